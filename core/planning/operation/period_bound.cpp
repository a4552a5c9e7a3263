#include "core/planning/operation/period_bound.h"

#include "core/bounds/meshed_bound.h"
#include "core/planning/operation/effort.h"

namespace feederplan::planning {

namespace {

/// Relative to the largest price. What is left enters a mesh's bound squared, so it is below rounding.
constexpr double meshPriceTolerance = 1e-8;

bounds::TouchPoint touchPointOf(const Moment& moment, const Charges& charges)
{
    const powerflow::State& state = moment.state;
    const powerflow::Tree& tree = moment.topology->tree();
    bounds::TouchPoint point{.susceptance = state.susceptance};
    point.received.reserve(state.voltage.size());
    point.voltageSquared.reserve(state.voltage.size());
    for (int bus = 0; bus < count(state.voltage); ++bus) {
        point.received.push_back(
            charges.isLossless && moment.carried < 1 ? 0 : state.voltage[bus] * std::conj(state.current[bus]));
        point.voltageSquared.push_back(std::norm(state.voltage[bus]));
    }
    for (int index = 0; index < count(tree.chords) && !(charges.isLossless && moment.carried < 1); ++index) {
        const int bus = moment.topology->chordFeeds[index];
        const Complex current = state.current[count(state.voltage) + index];
        point.received[bus] += state.voltage[bus] * std::conj(tree.chords[index].to == bus ? current : -current);
    }
    for (int bus = 0; bus < count(point.susceptance); ++bus) {
        point.susceptance[bus] *= std::norm(tree.scale[bus]);
    }
    return point;
}

/// A limit on a voltage, as a charge on its square: `perSquare * (squared - limitSquared)`.
struct VoltageCharge {
    double perSquare = 0;
    double limitSquared = 0;
};

VoltageCharge voltageChargeOf(const Moment& moment, const PricedLimit& priced)
{
    const OperatingLimits& limits = moment.problem->limits;
    const int bus = priced.limit.element;
    const bool isLowest = priced.limit.kind == LimitKind::MinVoltage;
    double limitPu =
        isLowest ? limits.minVoltagePu[bus] - voltageTolerancePu : limits.maxVoltagePu[bus] + voltageTolerancePu;
    if (moment.topology->inIsland(bus)) {
        limitPu = isLowest ? std::min(limitPu, 1.0) : std::max(limitPu, 1.0);
    }
    const double voltagePu = powerflow::magnitude(moment.topology->solver.voltage(moment.state, bus));
    return {(isLowest ? -1 : 1) * priced.multiplier * voltageWeight(*moment.problem) / (2 * voltagePu),
            limitPu * limitPu};
}

/// The multiplier of a line's limit, for the power at its end. A current's limit is multiplied out by the voltage.
double powerMultiplierOf(const Moment& moment, const PricedLimit& priced)
{
    if (priced.limit.kind != LimitKind::LineRating ||
        moment.problem->inputs.limits.ratingMeasure != RatingMeasure::Current) {
        return priced.multiplier;
    }
    const int end = moment.gauge().endOf(priced.limit);
    return priced.multiplier / powerflow::magnitude(moment.topology->solver.voltage(moment.state, end));
}

} // namespace

PeriodBounder::Known& PeriodBounder::knownFor(const Moment& moment)
{
    auto found = m_known.find(moment.topology.get());
    if (found == m_known.end()) {
        Known known{moment.topology, RadialModel(m_problem, *moment.topology, m_range)};
        found = m_known.emplace(moment.topology.get(), std::move(known)).first;
    }
    return found->second;
}

const bounds::FlowIntervals& PeriodBounder::intervalsAt(const Moment& moment)
{
    Known& known = knownFor(moment);
    if (std::exchange(known.period, moment.period) != moment.period) {
        known.intervals = bounds::flowIntervals(known.model.network, known.model.demandIn(*moment.period));
        effort += 0.4 * m_problem.network.busCount();
    }
    return known.intervals;
}

bounds::Multipliers PeriodBounder::multipliersOf(const Moment& moment, const Charges& charges, PricePlane& plane)
{
    const powerflow::Tree& tree = moment.topology->tree();
    const RadialModel& model = knownFor(moment).model;
    bounds::Multipliers multipliers(tree.source.size());
    multipliers.lossPrice = charges.money * m_problem.inputs.economics.lossPricePerMwh;
    const std::vector<Complex> atSlacks = addSources(moment, charges, plane);
    for (const bounds::Root& root : model.network.roots) {
        multipliers.onSupply[root.bus] = atSlacks[tree.source[root.bus]];
    }
    for (const PricedLimit& priced : pricedLimitsOf(moment, charges)) {
        const Limit& limit = priced.limit;
        if (isVoltage(limit)) {
            const VoltageCharge charge = voltageChargeOf(moment, priced);
            multipliers.onVoltageSquared[limit.element] += charge.perSquare * std::norm(tree.scale[limit.element]);
            plane.constant -= charge.perSquare * charge.limitSquared;
        } else if (!isAtSource(limit) && !moment.topology->runsBesideAnother(limit.element)) {
            const int bus = tree.branchSlots[limit.element].index;
            bounds::EndPrices& end =
                (moment.gauge().endOf(limit) == bus ? multipliers.atBusEnd : multipliers.atParentEnd)[bus];
            const double multiplier = powerMultiplierOf(moment, priced);
            const double reverseMw = model.network.segments[tree.linkOf[bus]].maxReverseMw;
            if (limit.kind == LimitKind::LineRating) {
                end.onPower += multiplier * priced.direction;
                end.byRating += multiplier * priced.direction;
                end.onRating += multiplier;
            } else if (reverseMw < milp::infinity) {
                end.onPower += multiplier;
                plane.constant -= multiplier * reverseMw;
            }
        }
    }
    return multipliers;
}

void PeriodBounder::addRadial(const Moment& moment, const Charges& charges, PricePlane& plane)
{
    const RadialModel& model = knownFor(moment).model;
    const auto intervals = [&]() -> const bounds::FlowIntervals& {
        plane.isLocal = true;
        plane.isImpossible = intervalsAt(moment).isEmpty;
        return intervalsAt(moment);
    };
    m_lastPoint = touchPointOf(moment, charges);
    bounds::RadialBound& bound = m_lastBound =
        bounds::radialBound(model.network, m_lastPoint, multipliersOf(moment, charges, plane), intervals);
    effort += 0.2 * m_problem.network.busCount();
    plane.constant += bound.constant;
    plane.price = std::move(bound.price);
    plane.concavityGap = std::move(bound.concavityGap);
    for (int segment = 0; segment < count(bound.formCosts); ++segment) {
        const std::vector<double>& costs = bound.formCosts[segment];
        plane.constant += costs.empty() ? 0 : costs.front();
        for (int form = 1; form < count(costs); ++form) {
            plane.slopes.emplace_back(model.formResources[segment][form], costs[form] - costs.front());
        }
    }
    plane.isLocal = plane.isLocal || moment.topology->hasIslands() || m_problem.buysLineWork;
    for (int index = 0; !model.rootsAreSettled && index < count(m_problem.resources); ++index) {
        const Resource& resource = m_problem.resources[index];
        if (carriesIsland(m_problem, resource) && moment.topology->inIsland(resource.site)) {
            plane.looseness.emplace_back(index, 1e-3 * m_problem.typicalHourlyCost);
        }
    }
    if (moment.penalty > 0) {
        plane.isImpossible = intervalsAt(moment).isEmpty;
    }
}

bool PeriodBounder::addMeshed(const Moment& moment, const Charges& charges, PricePlane& plane) const
{
    const powerflow::SweepSolver& solver = moment.topology->solver;
    const double lossPrice = charges.money * m_problem.inputs.economics.lossPricePerMwh;
    std::vector<bounds::BranchPrices> prices(solver.network().branches.size(), {lossPrice, lossPrice});
    powerflow::Sensitivity sensitivity;
    sensitivity.begin(solver, moment.state);
    sensitivity.addLoss(lossPrice);
    plane.constant += lossPrice * solver.loss(moment.state);
    const std::vector<Complex> atSlacks = addSources(moment, charges, plane);
    for (int slack = 0; slack < count(atSlacks); ++slack) {
        sensitivity.addSourcePower(slack, atSlacks[slack]);
        plane.constant += dot(atSlacks[slack], solver.sourcePower(moment.state, slack));
    }
    for (const PricedLimit& priced : pricedLimitsOf(moment, charges)) {
        const Limit& limit = priced.limit;
        if (isVoltage(limit)) {
            const VoltageCharge charge = voltageChargeOf(moment, priced);
            const double squared = std::norm(solver.voltage(moment.state, limit.element));
            sensitivity.addVoltage(limit.element, 2 * charge.perSquare * std::sqrt(squared));
            plane.constant += charge.perSquare * (squared - charge.limitSquared);
        } else if (!isAtSource(limit)) {
            const double multiplier = powerMultiplierOf(moment, priced);
            const double allowed =
                moment.gauge().read(limit).allowed +
                excessTolerance(m_problem) /
                    (limit.kind == LimitKind::LineRating ? ratingWeight(m_problem, limit.element) : 1);
            const Complex onPower = multiplier * priced.direction;
            (limit.side == 1 ? prices[limit.element].atFrom : prices[limit.element].atTo) += onPower;
            sensitivity.addBranchPower(limit.element, limit.side == 1, onPower);
            sensitivity.addVoltage(moment.gauge().endOf(limit),
                                   multiplier != priced.multiplier ? -multiplier * allowed : 0);
            plane.constant += dot(onPower, solver.branchPower(moment.state, limit.element, limit.side == 1)) -
                              priced.multiplier * allowed;
        }
    }
    if (!sensitivity.gradient(plane.price, meshPriceTolerance)) {
        return false;
    }
    for (int bus = 0; bus < count(plane.price); ++bus) {
        plane.price[bus] = -plane.price[bus];
        plane.constant += dot(plane.price[bus], moment.state.power[bus]);
    }
    for (int line = 0; line < count(prices); ++line) {
        prices[line].atFrom += plane.price[solver.network().branches[line].from];
        prices[line].atTo += plane.price[solver.network().branches[line].to];
    }
    effort += 1.5 * m_problem.network.busCount();
    plane.isLocal = plane.isLocal || m_problem.buysLineWork;
    return moment.carried >= 1 && !moment.topology->hasIslands() && bounds::isLeastAt(solver, moment.state, prices);
}

std::optional<PricePlane> PeriodBounder::planeAt(const Moment& moment, const Charges& charges, const Topology* leftDead)
{
    PricePlane plane;
    const bool radial = moment.topology->isRadial();
    if (radial) {
        addRadial(moment, charges, plane);
    } else if (!addMeshed(moment, charges, plane)) {
        return std::nullopt;
    }
    priceDeadBuses(moment, charges, leftDead, plane);
    const auto mayShedAtGrid = [&] {
        if (!radial || std::ranges::any_of(moment.units, &Unit::isShedding) || intervalsAt(moment).loadMayReachALimit) {
            return true;
        }
        plane.isLocal = true;
        return false;
    };
    addLoads(moment, charges, mayShedAtGrid, plane);
    const auto voltageSquared = [&](int bus) {
        const Interval limits{m_problem.limits.minVoltagePu[bus] - voltageTolerancePu,
                              m_problem.limits.maxVoltagePu[bus] + voltageTolerancePu};
        const powerflow::Tree& tree = moment.topology->tree();
        return radial                 ? std::norm(tree.scale[bus]) * intervalsAt(moment).voltageSquared[bus]
               : tree.linkOf[bus] < 0 ? bounds::exactly(std::norm(tree.noLoad[bus]))
                                      : limits.squared();
    };
    priceSusceptance(moment, voltageSquared, plane);
    return plane;
}

void PeriodBounder::relax(Moment& moment, const Charges& charges)
{
    if (!moment.topology->isRadial() || !moment.untracked.empty()) {
        return;
    }
    const bounds::RadialNetwork& network = knownFor(moment).model.network;
    const bounds::TouchPoint point = touchPointOf(moment, charges);
    PricePlane unused;
    const std::vector<bounds::CurrentPlane> planes =
        bounds::radialBound(network, point, multipliersOf(moment, charges, unused),
                            [&]() -> const bounds::FlowIntervals& { return intervalsAt(moment); })
            .planes;
    std::vector<Tangent> tangents = std::exchange(moment.tangents, {});
    // Returns the charges with no unit running, and sets their gradient.
    const auto linearise = [&](const Charges& charged, std::vector<Complex>& gradient) {
        PricePlane plane;
        const bounds::RadialBound linear =
            bounds::linearisedCharges(network, point, multipliersOf(moment, charged, plane), planes);
        double constant = plane.constant + linear.constant;
        for (const auto& [resource, slope] : plane.slopes) {
            constant += slope * moment.topology->year.capacity[resource];
        }
        for (int bus = 0; bus < count(gradient); ++bus) {
            gradient[bus] = -linear.price[bus];
            constant += dot(linear.price[bus], moment.loadAt(bus) - m_problem.network.infeed[bus]);
        }
        for (int bus = 0; bus < count(point.susceptance); ++bus) {
            constant += linear.price[bus].imag() * point.susceptance[bus] * point.voltageSquared[bus];
        }
        effort += 0.15 * count(gradient);
        return constant;
    };
    linearise(charges, moment.slope);
    for (Tangent& tangent : tangents) {
        moment.tangents = {{.limit = tangent.limit, .multiplier = 1, .direction = tangent.direction}};
        tangent.constant = linearise({.money = 0}, tangent.gradient);
    }
    moment.tangents = std::move(tangents);
}

} // namespace feederplan::planning
