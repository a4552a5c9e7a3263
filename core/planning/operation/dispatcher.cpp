#include "core/planning/operation/dispatcher.h"

#include "core/planning/devices/storage.h"

namespace feederplan::planning {

namespace {

constexpr int maxIterations = 40;

/// How far a dispatch may be above its bound, as a fraction of a typical cost. Its real error is far smaller.
constexpr double relativeTolerance = 4e-6;

double meritOf(std::span<const Moment> moments)
{
    double sum = 0;
    for (const Moment& moment : moments) {
        sum += moment.merit();
    }
    return sum;
}

void save(std::span<const Moment> moments, std::vector<Unit>& saved)
{
    saved.clear();
    for (const Moment& moment : moments) {
        saved.insert(saved.end(), moment.units.begin(), moment.units.end());
        saved.push_back({.resource = -2});
    }
}

void mix(Unit& unit, const Unit& other, double share)
{
    unit.output += share * (other.output - unit.output);
    unit.dischargeMw += share * (other.dischargeMw - unit.dischargeMw);
    unit.storedMwh += share * (other.storedMwh - unit.storedMwh);
    if (unit.isStore) {
        unit.from = unit.to = unit.output;
    }
}

/// Moves `share` of the way back to saved outputs, and runs the flows. Shedding added since then was at nothing.
bool retreat(std::span<Moment> moments, const std::vector<Unit>& saved, double share)
{
    bool solved = true;
    auto next = saved.begin();
    for (Moment& moment : moments) {
        for (Unit& unit : moment.units) {
            mix(unit, next->resource == -2 ? Unit() : *next++, share);
        }
        ++next;
        solved = moment.run() && solved;
    }
    return solved;
}

bool breaksLimits(std::span<const Moment> moments)
{
    return std::ranges::any_of(moments, [](const Moment& moment) { return !moment.broken.empty(); });
}

bool breaksOnlyPowerFactors(const Moment& moment)
{
    return std::ranges::all_of(moment.broken, isPowerFactor, &Reading::limit);
}

/// Whether the tangents leave any outputs that keep all the limits. If not, no price of excess will find some.
bool mayBeCured(std::span<const Moment> moments, std::span<const Store> stores)
{
    double leastExcess = 0;
    for (const Moment& moment : moments) {
        if (moment.carried < 1 || !moment.untracked.empty()) {
            return false;
        }
        double sum = 0;
        for (const Tangent& tangent : moment.tangents) {
            sum += tangent.multiplier * tangent.constant;
        }
        for (const Unit& unit : moment.units) {
            const Complex weight = moment.felt(moment.price, unit.bus, unit.capability) -
                                   moment.felt(moment.slope, unit.bus, unit.capability);
            sum += unit.isStore && !stores.empty() ? -std::abs(weight.real()) * unit.size : unit.least(weight);
        }
        if (!moment.broken.empty() && sum > 0) {
            return false;
        }
        leastExcess += sum;
    }
    return leastExcess < 0;
}

bool burnsEnergy(const Store& store, const Unit& unit)
{
    const double both = unit.dischargeMw - std::max(0.0, unit.output.real());
    return both * (1 / store.traits->dischargeEfficiency - store.traits->chargeEfficiency) > 2e-5 * store.mw;
}

} // namespace

Dispatcher::Dispatcher(const Problem& problem, const Capacity& capacity, const Prices& prices,
                       milp::ShouldStop shouldStop)
    : m_problem(problem), m_capacity(capacity), m_prices(prices), m_shouldStop(std::move(shouldStop))
{
    for (int index = 0; index < count(capacity); ++index) {
        const Role role = problem.resources[index].role;
        if (capacity[index] > 0 && (role == Role::Output || (role == Role::StoragePower && capacity[index + 1] > 0))) {
            m_resources.push_back(index);
        }
    }
}

double Dispatcher::merit() const
{
    return meritOf(moments());
}

void Dispatcher::dispatch(const OperatingDay& day, std::span<const TopologyPtr> topologies)
{
    m_stores.clear();
    for (int index = 0; index < count(m_resources); ++index) {
        const int at = m_resources[index];
        const Resource& resource = m_problem.resources[at];
        if (resource.role == Role::StoragePower && topologies.front()->tree().energised(resource.site)) {
            m_stores.push_back({index, &m_problem.typeOf(resource).storage, m_capacity[at], m_capacity[at + 1]});
        }
    }
    const int lastStep = m_steps - 1;
    m_steps = day.steps;
    m_moments.resize(std::max(count(m_moments), m_steps));
    for (int step = 0; step < m_steps; ++step) {
        const int earlier = step > 0 ? step - 1 : lastStep;
        Moment& moment = m_moments[step];
        moment.begin(m_problem, day, m_problem.periodsOf(day)[step], topologies[std::min(step, count(topologies) - 1)],
                     m_resources, m_capacity, m_prices, earlier < 0 ? nullptr : &m_moments[earlier]);
        moment.runSomehow();
        if (m_stores.empty()) {
            optimise({&moment, 1}, {});
        }
    }
    if (!m_stores.empty()) {
        optimise(std::span(m_moments).first(m_steps), m_stores);
    }
}

double Dispatcher::lowerBound(std::span<const Moment> moments, std::span<const Store> stores) const
{
    double bound = 0;
    for (const Moment& moment : moments) {
        bound += moment.idleBound() + moment.sheddingBound();
        for (const Unit& unit : moment.units) {
            if (unit.capability != nullptr) {
                bound += unit.least(moment.felt(moment.price, unit.bus, unit.capability) + unit.cost) +
                         unit.capability->idleCostPerMwh * unit.size;
            } else if (unit.isTrade) {
                bound += unit.least(moment.price[unit.bus] + unit.cost);
            } else if (unit.isStore && stores.empty()) {
                const double wear = m_problem.wearPrice(m_problem.typeOf(m_problem.resources[unit.resource]).storage);
                bound += dot(moment.price[unit.bus], unit.output) + wear * unit.dischargeMw;
            }
        }
    }
    std::vector<double> prices(stores.empty() ? 0 : moments.size());
    for (const Store& store : stores) {
        for (int step = 0; step < count(moments); ++step) {
            prices[step] = -moments[step].price[moments[step].units[store.unit].bus].real();
        }
        const StorageWorth worth = storageWorth(*store.traits, prices, moments.front().period->stepHours,
                                                m_problem.wearPrice(*store.traits), store.mwh / store.mw);
        bound -= worth.perMw * store.mw + worth.perMwh * store.mwh;
    }
    return bound;
}

void Dispatcher::optimise(std::span<Moment> moments, std::span<const Store> stores)
{
    converge(moments, stores);
    if (!breaksLimits(moments) || !mayBeCured(moments, stores)) {
        return;
    }
    const std::vector<Moment> closest(moments.begin(), moments.end());
    const double highest = std::pow(penaltyRise, maxPenaltyRises) * m_problem.firstPenalty / m_prices.penalty;
    while (moments.front().excessPrice * penaltyRise < 1.5 * highest * moments.front().penaltyPrice) {
        for (Moment& moment : moments) {
            moment.excessPrice *= penaltyRise;
            moment.runSomehow();
        }
        converge(moments, stores);
        if (!breaksLimits(moments)) {
            return;
        }
        if (!mayBeCured(moments, stores)) {
            break;
        }
    }
    std::ranges::copy(closest, moments.begin());
}

void Dispatcher::findMultipliers(std::span<Moment> moments)
{
    const StepSettings settings{.tolerance = relativeTolerance * m_problem.typicalHourlyCost * count(moments),
                                .leastPrice = 1e-3 * m_problem.typicalPrice};
    m_stepper.step(moments, count(moments) == m_steps ? std::span(m_stores) : std::span<Store>(), settings);
}

void Dispatcher::converge(std::span<Moment> moments, std::span<const Store> stores)
{
    StepSettings settings{.leastPrice = 0.1 * m_problem.typicalPrice};
    const double plainTolerance = relativeTolerance * m_problem.typicalHourlyCost * count(moments);
    double bestMerit = milp::infinity;
    double lastMerit = milp::infinity;
    int stalls = 0;
    for (int iteration = 0;; ++iteration) {
        double penalty = 0;
        double cost = 0;
        for (Moment& moment : moments) {
            moment.differentiate();
            penalty += moment.penalty;
            cost += moment.cost;
        }
        const double merit = cost + penalty;
        // An earlier step that shed more may have mended a power factor by that, which does not make it better.
        if (std::ranges::any_of(moments, &Moment::shedsBesideAPowerFactor) &&
            std::ranges::all_of(moments, breaksOnlyPowerFactors)) {
            bestMerit = milp::infinity;
        }
        const double tolerance = std::max(plainTolerance, relativeTolerance * std::abs(cost)) + 2e-5 * penalty;
        stalls = std::abs(merit - lastMerit) < 0.02 * tolerance ? stalls + 1 : 0;
        if (merit - lowerBound(moments, stores) <= tolerance || (stalls >= 2 && merit <= bestMerit + tolerance)) {
            return;
        }
        if (merit < bestMerit) {
            bestMerit = merit;
            save(moments, m_best);
        } else if (iteration >= 5) {
            settings.damping *= 1.5;
        }
        if (iteration == maxIterations || stopped()) {
            break;
        }
        for (Moment& moment : moments) {
            moment.offerShedding();
            moment.updateTangents();
        }
        save(moments, m_before);
        settings.tolerance = plainTolerance;
        settings.leastPrice = std::max(0.3 * settings.leastPrice, 1e-3 * m_problem.typicalPrice);
        m_stepper.step(moments, stores, settings);
        bool solved = retreat(moments, m_before, 0);
        for (int attempt = 0; !solved && attempt < 8; ++attempt) {
            solved = retreat(moments, m_before, 0.5);
        }
        if (!solved) {
            break;
        }
        lastMerit = merit;
    }
    if (!retreat(moments, m_best, 1)) {
        std::ranges::for_each(moments, &Moment::runSomehow);
    }
    std::ranges::for_each(moments, &Moment::differentiate);
}

/// Gives a direction to each step in which a store burns energy by doing both. True if there was any.
bool Dispatcher::settleDirections()
{
    bool burns = false;
    for (Store& store : m_stores) {
        store.direction.resize(m_steps);
        for (int step = 0; step < m_steps; ++step) {
            const Unit& unit = m_moments[step].units[store.unit];
            if (burnsEnergy(store, unit)) {
                store.direction[step] = unit.output.real() > 0 ? 1 : -1;
                burns = true;
            }
        }
    }
    return burns;
}

bool Dispatcher::isWhole() const
{
    return std::ranges::none_of(moments(), [&](const Moment& moment) {
        return std::ranges::any_of(moment.units, &Unit::isStepped) ||
               std::ranges::any_of(m_stores,
                                   [&](const Store& store) { return burnsEnergy(store, moment.units[store.unit]); });
    });
}

void Dispatcher::makeWhole()
{
    const std::span<Moment> day = std::span(m_moments).first(m_steps);
    const auto stopBurning = [&] {
        while (!stopped() && settleDirections()) {
            // The present schedule is no longer allowed, so start again from rest.
            for (Moment& moment : day) {
                for (const Store& store : m_stores) {
                    mix(moment.units[store.unit], {.storedMwh = store.traits->minStateOfCharge * store.mwh}, 1);
                }
                moment.runSomehow();
            }
            optimise(day, m_stores);
        }
    };
    stopBurning();
    bool rounded = false;
    for (Moment& moment : day) {
        if (std::ranges::any_of(moment.units, &Unit::isStepped)) {
            roundSteps(moment);
            rounded = true;
        }
    }
    if (rounded && !m_stores.empty()) {
        optimise(day, m_stores);
        stopBurning();
    }
}

void Dispatcher::blend(const Dispatcher& other, double share)
{
    const auto devices = [&](const Moment& moment) { return std::span(moment.units).first(m_resources.size()); };
    const auto sheds = [&](const Moment& moment) {
        return moment.units.size() > m_resources.size() || moment.carried < 1;
    };
    const auto opposed = [](const Unit& a, const Unit& b) {
        return a.isStore && a.output.real() * b.output.real() < -1e-12;
    };
    bool storesAgree = true;
    for (int step = 0; step < m_steps; ++step) {
        storesAgree = storesAgree && std::ranges::equal(devices(m_moments[step]), devices(other.m_moments[step]),
                                                        std::not_fn(opposed));
    }
    const std::vector<Moment> before(moments().begin(), moments().end());
    for (int step = 0; step < m_steps; ++step) {
        Moment& moment = m_moments[step];
        for (int index = 0; index < count(m_resources); ++index) {
            Unit& unit = moment.units[index];
            if (unit.isStore ? storesAgree : !unit.isFixed()) {
                mix(unit, other.m_moments[step].units[index], share);
            }
        }
        for (int index = count(m_resources); sheds(moment) && index < count(moment.units); ++index) {
            const auto& others = other.m_moments[step].units;
            const auto same = std::ranges::find_if(
                others, [&](const Unit& unit) { return unit.isShedding() && unit.bus == moment.units[index].bus; });
            mix(moment.units[index], same == others.end() ? Unit() : *same, share);
        }
        if (!moment.run() || (moment.penalty > 0 && before[step].penalty == 0)) {
            std::ranges::copy(before, m_moments.begin());
            return;
        }
    }
}

} // namespace feederplan::planning
