#include "core/planning/operation/moment.h"

#include "core/planning/operation/effort.h"
#include "core/powerflow/newton.h"
#include "core/study/finance.h"
#include "core/study/text.h"

namespace feederplan::planning {

namespace {

constexpr double flowTolerancePu = 2e-9;
/// Losses seldom make a MW at a bus cost this many times as much as at the source. Shedding is never priced below
/// that, so it is never chosen to save energy.
constexpr double dearestLossFactor = 1.5;

/// Keeps the worst reading of each group.
void keepWorst(const Problem& problem, std::vector<Reading>& readings)
{
    const auto group = [&](const Reading& reading) { return groupOf(problem, reading.limit); };
    std::ranges::sort(readings, {}, [&](const Reading& reading) {
        return std::tuple(group(reading), -reading.excess, reading.limit.element);
    });
    const auto rest = std::ranges::unique(readings, {}, group);
    readings.erase(rest.begin(), rest.end());
}

} // namespace

Complex Unit::nearest(Complex wanted) const
{
    return hasPolygon() ? capability->nearest(wanted, size) : nearestOnSegment(wanted, from, to);
}

double Unit::least(Complex slope) const
{
    return hasPolygon() ? size * capability->least(slope) : std::min(dot(slope, from), dot(slope, to));
}

void Moment::begin(const Problem& ofProblem, const OperatingDay& day, const Period& ofPeriod, TopologyPtr ofTopology,
                   std::span<const int> resources, const Capacity& capacity, const Prices& prices,
                   const Moment* earlier)
{
    const Economics& economics = ofProblem.inputs.economics;
    if (earlier == nullptr || earlier->topology != ofTopology) {
        state.voltage.clear();
    } else if (earlier != this) {
        state.voltage = earlier->state.voltage;
        state.heldPower = earlier->state.heldPower;
    }
    problem = &ofProblem;
    period = &ofPeriod;
    topology = std::move(ofTopology);
    carbonPrice = prices.emissionPerT + (economics.carbonPricePerT > 0 ? carbonPricePerT(economics, day.year) : 0);
    energyPrice = period->pricePerMwh + carbonPrice * economics.gridEmissionsTPerMwh;
    penaltyPrice = excessPrice = prices.penalty * day.penaltyScale;
    shedsForPowerFactor = prices.shedsForPowerFactor;
    carried = carriable = 1;
    tangents.clear();
    untracked.clear();
    units.resize(resources.size());
    for (int index = 0; index < count(resources); ++index) {
        const Resource& resource = problem->resources[resources[index]];
        const double earlierMvar = earlier != nullptr ? earlier->units[index].output.imag() : 0;
        Unit& unit = units[index] = {.resource = resources[index], .bus = resource.site};
        unit.size = topology->tree().energised(unit.bus)
                        ? capacity[unit.resource] * problem->available(resource, day, *period)
                        : 0;
        if (resource.role == Role::StoragePower) {
            unit.isStore = true;
            unit.storedMwh = problem->typeOf(resource).storage.minStateOfCharge * capacity[unit.resource + 1];
            continue;
        }
        unit.capability = &problem->capabilities[resource.type];
        unit.from = unit.size * unit.capability->corners.front();
        unit.to = unit.size * unit.capability->corners.back();
        unit.cost = unit.capability->netCost(carbonPrice);
        const double mw = unit.cost.real() < energyPrice ? unit.size : 0;
        unit.output = unit.nearest({mw, earlierMvar});
    }
}

Complex Moment::loadAt(int bus) const
{
    return carried * problem->loadIn(*period, bus);
}

Complex Moment::gridPower() const
{
    Complex sum;
    for (int source = 0; source < topology->gridSources(); ++source) {
        sum += topology->solver.sourcePower(state, source);
    }
    return sum;
}

Complex Moment::felt(const std::vector<Complex>& gradient, int bus, const Capability* capability) const
{
    const bool follows = capability != nullptr && capability->followsVoltage;
    return follows ? gradient[bus] * std::norm(topology->solver.voltage(state, bus)) : gradient[bus];
}

Complex Moment::injection(const Unit& unit) const
{
    const bool follows = unit.capability != nullptr && unit.capability->followsVoltage;
    return follows ? unit.output * std::norm(topology->solver.voltage(state, unit.bus)) : unit.output;
}

double Moment::sheddingPrice(int bus) const
{
    const Economics& economics = problem->inputs.economics;
    // An island has to shed what it cannot carry, which must cost less than leaning on its stand-in slack.
    if (!topology->tree().energised(bus) || topology->inIsland(bus)) {
        return economics.lostLoadPerMwh.value_or(penaltyPrice / 20);
    }
    return problem->shedsForLimits
               ? std::max(*economics.lostLoadPerMwh, dearestLossFactor * energyPrice + economics.lossPricePerMwh / 2)
               : milp::infinity;
}

Complex Moment::felt(const Tangent& tangent, const Unit& unit) const
{
    // Load is never shed to mend a power factor, so shedding is not shown what it would do for one.
    return unit.isShedding() && isHiddenFromShedding(tangent.limit) ? 0
                                                                    : felt(tangent.gradient, unit.bus, unit.capability);
}

bool Moment::run()
{
    problem->network.injections(carried * period->loadFactor, carried * period->reactiveLoadFactor, state.power);
    effort += 0.08 * count(state.power);
    state.susceptance.clear();
    for (const Unit& unit : units) {
        if (unit.capability != nullptr && unit.capability->followsVoltage) {
            state.susceptance.resize(state.power.size());
            state.susceptance[unit.bus] += unit.output.imag();
        } else {
            state.power[unit.bus] += unit.output;
        }
    }
    // Sweeps can fail to hold a voltage behind lines that are mostly resistive.
    if (!topology->solver.solve(state, flowTolerancePu) &&
        (topology->solver.network().held.empty() || !powerflow::solveByNewton(topology->solver, state))) {
        return false;
    }
    measure();
    return true;
}

void Moment::measure()
{
    const Economics& economics = problem->inputs.economics;
    const double gridMw = gridPower().real();
    const double lossMw = economics.lossPricePerMwh != 0 ? topology->solver.loss(state) : 0;
    m_networkCost = energyPrice * gridMw + economics.lossPricePerMwh * lossMw;
    steering = 0;
    const double deadMw = topology->deadLoadMw * period->loadFactor;
    m_networkCost += deadMw * economics.lostLoadPerMwh.value_or(penaltyPrice / 20);
    double forcedMw = deadMw;
    cost = m_networkCost;
    emissionsT = economics.gridEmissionsTPerMwh * gridMw;
    for (const Unit& unit : units) {
        cost += dot(unit.cost, unit.output);
        if (unit.capability != nullptr) {
            cost += unit.capability->idleCostPerMwh * unit.size;
            emissionsT += unit.capability->emissionsTPerMwh * unit.output.real();
        } else if (unit.isStore) {
            const StorageTraits& traits = problem->typeOf(problem->resources[unit.resource]).storage;
            cost += problem->wearPrice(traits) * unit.dischargeMw;
            steering += (problem->wearPrice(traits) - traits.dischargeCostPerMwh) * unit.dischargeMw;
        } else if (unit.isShedding()) {
            forcedMw += unit.output.real();
            steering += (unit.cost.real() - economics.lostLoadPerMwh.value_or(unit.cost.real())) * unit.output.real();
        }
    }
    penalty = 0;
    if (!economics.lostLoadPerMwh) {
        const double overMw = std::max(0.0, forcedMw - problem->limits.toleratedUnservedMw[period->day]);
        cost -= overMw * penaltyPrice / 20;
        steering += (forcedMw - overMw) * penaltyPrice / 20;
        penalty += overMw > excessTolerance(*problem) ? overMw * penaltyPrice / 20 : 0;
    }
    if (carried < 1) {
        penalty += 10 * penaltyPrice * (1 - carried) * problem->peakLoadMw;
    }
    gauge().scan(excessTolerance(*problem), broken);
    keepWorst(*problem, broken);
    for (const Reading& reading : broken) {
        penalty += excessPrice * reading.excess;
    }
}

void Moment::runSomehow()
{
    if (run()) {
        return;
    }
    for (const Complex pull : {Complex(0), Complex(1, 0.5)}) {
        for (Unit& unit : units) {
            unit.output = unit.nearest(pull * unit.size);
        }
        if (run()) {
            return;
        }
    }
    for (Unit& unit : units) {
        unit.output = unit.nearest(0);
    }
    for (int bus = 0; bus < problem->network.busCount(); ++bus) {
        if (topology->tree().energised(bus) && loadAt(bus).real() > 0 && sheddingPrice(bus) < milp::infinity) {
            addShedding(bus, true);
        }
    }
    if (!run()) {
        carryLess();
    }
}

void Moment::carryLess()
{
    const std::vector<Unit> whole = units;
    const auto runsAt = [&](double fraction) {
        carried = fraction;
        for (int index = 0; index < count(units); ++index) {
            units[index].from = units[index].to = units[index].output = fraction * whole[index].output;
            units[index].size = 0;
        }
        state.voltage.clear();
        return run();
    };
    double high = 1;
    carriable = 0;
    while (high - carriable > 1e-3) {
        const double middle = (carriable + high) / 2;
        (runsAt(middle) ? carriable : high) = middle;
    }
    // At the very nose of the curve the gradients are unbounded.
    if (!runsAt(0.99 * carriable)) {
        throw InputError(Text::tr("The power flow has no solution in %1, even without load. Check the fixed "
                                  "generation, the shunts and the taps.")
                             .arg(describePeriod(problem->inputs, *period)));
    }
}

double Moment::idleBound() const
{
    double bound = m_networkCost;
    for (const Unit& unit : units) {
        bound -= dot(felt(slope, unit.bus, unit.capability), unit.output);
    }
    for (const Tangent& tangent : tangents) {
        bound += tangent.multiplier * tangent.constant;
    }
    for (const Reading& reading : untracked) {
        bound += excessPrice * reading.excess;
    }
    return bound;
}

bool Moment::shedsBesideAPowerFactor() const
{
    return std::ranges::any_of(tangents, [&](const Tangent& tangent) { return isHiddenFromShedding(tangent.limit); }) &&
           std::ranges::any_of(units, &Unit::isShedding);
}

bool Moment::mayShed() const
{
    return topology->hasIslands() ||
           (problem->shedsForLimits &&
            (std::ranges::any_of(tangents, justifiesShedding, &Tangent::limit) ||
             (shedsForPowerFactor && !tangents.empty()) || std::ranges::any_of(units, &Unit::isShedding)));
}

double Moment::sheddingGain(int bus) const
{
    const Complex load = loadAt(bus);
    if (load.real() <= 0 || !topology->tree().energised(bus)) {
        return 0;
    }
    Complex worth = -price[bus];
    for (const Tangent& tangent : tangents) {
        worth += isHiddenFromShedding(tangent.limit) ? tangent.multiplier * tangent.gradient[bus] : 0;
    }
    return std::max(0.0, dot(worth, load) - sheddingPrice(bus) * load.real());
}

double Moment::sheddingBound() const
{
    double bound = 0;
    const int buses = mayShed() ? count(price) : 0;
    for (int bus = 0; bus < buses; ++bus) {
        bound -= sheddingGain(bus);
    }
    return bound;
}

void Moment::addShedding(int bus, bool inFull)
{
    const Complex load = loadAt(bus);
    units.push_back({.bus = bus, .to = load, .cost = sheddingPrice(bus), .output = inFull ? load : 0});
}

void Moment::offerShedding()
{
    if (sheddingBound() == 0 || carried < 1) {
        return;
    }
    std::vector<bool> offered(price.size());
    int shedding = 0;
    for (const Unit& unit : units) {
        offered[unit.bus] = offered[unit.bus] || unit.isShedding();
        shedding += unit.isShedding() ? 1 : 0;
    }
    std::vector<std::pair<double, int>> ranked;
    for (int bus = 0; bus < count(price); ++bus) {
        if (!offered[bus] && sheddingGain(bus) > 0) {
            ranked.emplace_back(-sheddingGain(bus) / loadAt(bus).real(), bus);
        }
    }
    std::ranges::sort(ranked);
    for (int rank = 0; rank < std::min(count(ranked), std::max(6, 2 * shedding)); ++rank) {
        addShedding(ranked[rank].second, false);
    }
}

void Moment::becomeProbe()
{
    std::erase_if(units, [&](const Unit& unit) { return unit.isShedding() && !topology->inIsland(unit.bus); });
    tangents.clear();
    carried = 1;
    excessPrice = std::min(penaltyPrice,
                           problem->shedsForLimits ? sheddingPrice(problem->network.slacks.front().bus) : penaltyPrice);
}

} // namespace feederplan::planning
