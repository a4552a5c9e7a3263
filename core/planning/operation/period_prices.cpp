// The part of `PeriodBounder` that is the same for every kind of network: sources, loads and devices.

#include "core/planning/operation/period_bound.h"
#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

double carbonCharge(const Moment& moment, const Charges& charges)
{
    const Economics& economics = moment.problem->inputs.economics;
    return charges.emissionPrice +
           (economics.carbonPricePerT > 0 ? charges.money * carbonPricePerT(economics, moment.period->year) : 0);
}

/// A switched bank's unit, where the moment allows it only some of its steps.
const Unit* restrictedBank(const Moment& moment, int resource)
{
    for (const Unit& unit : moment.units) {
        if (unit.resource == resource && (unit.from.imag() > 0 || unit.to.imag() < unit.size)) {
            return &unit;
        }
    }
    return nullptr;
}

} // namespace

std::vector<PricedLimit> pricedLimitsOf(const Moment& moment, const Charges& charges)
{
    std::vector<PricedLimit> priced;
    if (charges.withLimits) {
        for (const Tangent& tangent : moment.tangents) {
            priced.push_back({tangent.limit, tangent.multiplier, tangent.direction});
        }
        for (const Reading& reading : moment.untracked) {
            priced.push_back({reading.limit, moment.excessPrice, moment.gauge().direction(reading.limit)});
        }
    }
    for (PricedLimit& each : priced) {
        each.multiplier *=
            each.limit.kind == LimitKind::LineRating ? ratingWeight(*moment.problem, each.limit.element) : 1;
    }
    return priced;
}

double gridCharge(const Moment& moment, const Charges& charges)
{
    return charges.money * moment.period->pricePerMwh +
           carbonCharge(moment, charges) * moment.problem->inputs.economics.gridEmissionsTPerMwh;
}

std::vector<Complex> PeriodBounder::addSources(const Moment& moment, const Charges& charges, PricePlane& plane) const
{
    std::vector<Complex> charged(moment.topology->solver.network().slacks.size());
    std::fill_n(charged.begin(), moment.topology->gridSources(), gridCharge(moment, charges));
    for (const auto& [limit, multiplier, direction] : pricedLimitsOf(moment, charges)) {
        if (!isAtSource(limit)) {
            continue;
        }
        charged[limit.element] += multiplier * direction;
        plane.constant -= multiplier * excessTolerance(m_problem);
        if (limit.kind == LimitKind::Supply) {
            continue;
        }
        const SourceLimits& limits = m_problem.limits.sources[limit.element];
        if (limit.kind != LimitKind::SourceRating) {
            plane.constant -=
                multiplier * (limit.kind == LimitKind::Export               ? limits.maxExportMw
                              : limit.kind == LimitKind::PowerFactorLagging ? limits.toleratedLaggingMvar
                                                                            : limits.toleratedLeadingMvar);
            continue;
        }
        // What is put up with can hide the first of the added capacity. The secant lies above that bend.
        const double ratingMva = *m_problem.inputs.feeder.sources[limit.element].ratingKva / 1000;
        const Interval added = addedToSource(m_problem, m_range, limit.element);
        const double least = std::max(ratingMva + added.low, limits.toleratedMva);
        const double most = std::max(ratingMva + added.high, limits.toleratedMva);
        const double perMva = added.isPoint() ? 1 : (most - least) / added.width();
        plane.constant -= multiplier * (least - perMva * added.low);
        plane.isLocal = plane.isLocal || limits.toleratedMva > ratingMva;
        for (const int index : m_problem.substations) {
            if (m_problem.resources[index].site == m_problem.network.slacks[limit.element].bus) {
                plane.slopes.emplace_back(index, -multiplier * perMva);
            }
        }
    }
    return charged;
}

double PeriodBounder::cutOffPrice(const Moment& moment, const Charges& charges) const
{
    if (const std::optional<double> lostLoad = m_problem.inputs.economics.lostLoadPerMwh) {
        return charges.money * *lostLoad;
    }
    // Without a price, lost load is a limit, and this is its multiplier.
    const bool isFree = charges.money > 0 && m_problem.limits.toleratedUnservedMw[moment.period->day] > 0;
    return charges.withLimits && !isFree ? moment.penaltyPrice / 20 : 0;
}

void PeriodBounder::addLoads(const Moment& moment, const Charges& charges, const std::function<bool()>& mayShedAtGrid,
                             PricePlane& plane) const
{
    const double lostLoadPrice = cutOffPrice(moment, charges);
    double savedAtGrid = 0;
    bool mayLoseSupply = false;
    for (int bus = 0; bus < count(plane.price); ++bus) {
        const Complex load = m_problem.loadIn(*moment.period, bus);
        const int supply = plane.mayHaveSupply.empty() ? 0 : plane.mayHaveSupply[bus];
        const double served = dot(plane.price[bus], load) - dot(plane.price[bus], m_problem.network.infeed[bus]);
        const double lost = lostLoadPrice * std::max(load.real(), 0.0);
        const double saved = load.real() > 0 ? std::max(0.0, dot(plane.price[bus], load) - lost) : 0;
        if (supply != 0 || moment.topology->inIsland(bus)) {
            plane.constant += supply < 0 ? lost : supply > 0 ? std::min(lost, served - saved) : served - saved;
            mayLoseSupply = true;
        } else {
            plane.constant += served;
            savedAtGrid += saved;
        }
    }
    if (m_problem.shedsForLimits && savedAtGrid > 0 && mayShedAtGrid()) {
        plane.constant -= savedAtGrid;
    }
    if (mayLoseSupply && !m_problem.inputs.economics.lostLoadPerMwh) {
        plane.constant -=
            lostLoadPrice * (m_problem.limits.toleratedUnservedMw[moment.period->day] + excessTolerance(m_problem));
    }
}

// A generator bought at a dead bus could serve load there. At one price for all such buses, lines can only lose.
void PeriodBounder::priceDeadBuses(const Moment& moment, const Charges& charges, const Topology* leftDead,
                                   PricePlane& plane) const
{
    const powerflow::Tree& tree = moment.topology->tree();
    if (std::ranges::find(tree.source, -1) == tree.source.end()) {
        return;
    }
    const auto isOpenToIslands = [&](int bus) {
        return !tree.energised(bus) && !(leftDead != nullptr && leftDead->inIsland(bus));
    };
    std::vector<int> carriers;
    const bool hasOutage = !m_problem.inputs.profiles.days[moment.period->day].linesOut.empty();
    for (int index = 0; m_problem.islandsPossible && hasOutage && index < count(m_problem.resources); ++index) {
        const Resource& resource = m_problem.resources[index];
        plane.isLocal = true;
        if (carriesIsland(m_problem, resource) && m_range.byResource[index].high > 0 &&
            isOpenToIslands(resource.site)) {
            carriers.push_back(index);
        }
    }
    const double price = cutOffPrice(moment, charges);
    double deadMw = 0;
    plane.mayHaveSupply.assign(tree.source.size(), 0);
    for (int bus = 0; bus < count(tree.source); ++bus) {
        if (tree.energised(bus)) {
            continue;
        }
        const bool mayHaveSupply = !carriers.empty() && isOpenToIslands(bus);
        plane.mayHaveSupply[bus] = mayHaveSupply ? 1 : -1;
        plane.price[bus] = mayHaveSupply ? price : 0;
        plane.constant += plane.price[bus].real() * std::min(0.0, m_problem.network.shunt[bus].real()) *
                          std::pow(runawayVoltagePu, 2);
        deadMw += std::abs(m_problem.loadIn(*moment.period, bus).real());
    }
    for (const int index : carriers) {
        plane.looseness.emplace_back(index, price * deadMw / count(carriers));
    }
}

// A bank gives b v. The network's bound has the operated b, and this bounds what another b changes.
void PeriodBounder::priceSusceptance(const Moment& moment, const std::function<Interval(int)>& voltageSquared,
                                     PricePlane& plane) const
{
    if (m_problem.voltageFollowers.empty()) {
        return;
    }
    std::map<int, Interval> byBus;
    for (const int index : m_problem.voltageFollowers) {
        const Resource& bank = m_problem.resources[index];
        Interval mvar = m_range.byResource[index];
        mvar.low *= m_problem.capabilities[bank.type].least({0, 1});
        const bool isStepped = m_problem.capabilities[bank.type].stepMvar > 0;
        if (const Unit* unit = isStepped ? restrictedBank(moment, index) : nullptr) {
            mvar = {unit->from.imag(), unit->to.imag() < unit->size ? unit->to.imag() : mvar.high};
        }
        byBus[bank.site] += mvar;
    }
    plane.susceptanceCost.assign(plane.price.size(), 0);
    for (const auto& [bus, mvar] : byBus) {
        const double price = plane.price[bus].imag();
        if (!moment.topology->tree().energised(bus)) {
            continue;
        }
        const double operated = moment.state.susceptance.empty() ? 0 : moment.state.susceptance[bus];
        const double squared = std::norm(moment.topology->solver.voltage(moment.state, bus));
        plane.susceptanceCost[bus] = -price * squared;
        plane.constant += price * squared * operated;
        plane.isLocal = true;
        if (mvar == bounds::exactly(operated)) {
            continue;
        }
        const Interval change = price * (voltageSquared(bus) - bounds::exactly(squared));
        const auto gain = [&](double at) { return -change.least(operated - at); };
        const double slope = mvar.isPoint() ? 0 : (gain(mvar.high) - gain(mvar.low)) / mvar.width();
        plane.susceptanceCost[bus] -= slope;
        plane.constant -= gain(mvar.low) - slope * mvar.low;
        const double lost = gain(mvar.low) + slope * (operated - mvar.low);
        for (const int index : lost > 0 ? m_problem.voltageFollowers : std::vector<int>()) {
            if (m_problem.resources[index].site == bus) {
                plane.looseness.emplace_back(index, lost);
            }
        }
    }
}

void PeriodBounder::addToCut(const PricePlane& plane, const Moment& moment, const OperatingDay& day,
                             const Charges& charges, double weight, Cut& cut) const
{
    cut.constant += weight * plane.constant;
    cut.isLocal = cut.isLocal || plane.isLocal;
    for (const auto& [resource, slope] : plane.slopes) {
        cut.slope[resource] += weight * slope;
    }
    const double carbon = carbonCharge(moment, charges);
    for (int index = 0; index < count(m_problem.resources); ++index) {
        const Resource& resource = m_problem.resources[index];
        const double available = resource.role == Role::Output ? m_problem.available(resource, day, *moment.period) : 0;
        const int supply = plane.mayHaveSupply.empty() ? 0 : plane.mayHaveSupply[resource.site];
        if (available <= 0 || supply < 0) {
            continue;
        }
        const Capability& capability = m_problem.capabilities[resource.type];
        const Complex cost = charges.money * capability.netCost(0) +
                             (plane.outputCharge.empty() ? 0 : plane.outputCharge[resource.site]) +
                             carbon * capability.emissionsTPerMwh +
                             (capability.followsVoltage ? Complex(0, plane.susceptanceCost[resource.site])
                                                        : -plane.price[resource.site]);
        const Unit* bank = capability.stepMvar > 0 && supply == 0 ? restrictedBank(moment, index) : nullptr;
        if (bank != nullptr && (cost.imag() >= 0 || bank->to.imag() < bank->size)) {
            cut.constant += weight * bank->least(cost);
            continue;
        }
        const double least = capability.least(cost) + charges.money * capability.idleCostPerMwh;
        cut.slope[index] += weight * available * (supply > 0 ? std::min(least, 0.0) : least);
    }
}

} // namespace feederplan::planning
