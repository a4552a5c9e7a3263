#include "core/planning/operation/limits.h"

namespace feederplan::planning {

namespace {

using powerflow::magnitude;

Complex directionOf(Complex value)
{
    return value == 0.0 ? 1 : value / magnitude(value);
}

} // namespace

bool isVoltage(const Limit& limit)
{
    return limit.kind == LimitKind::MinVoltage || limit.kind == LimitKind::MaxVoltage;
}

bool isRating(const Limit& limit)
{
    return limit.kind == LimitKind::LineRating || limit.kind == LimitKind::SourceRating;
}

bool isPowerFactor(const Limit& limit)
{
    return limit.kind == LimitKind::PowerFactorLagging || limit.kind == LimitKind::PowerFactorLeading;
}

bool justifiesShedding(const Limit& limit)
{
    return limit.kind == LimitKind::MinVoltage || limit.kind == LimitKind::Supply || isRating(limit);
}

double tangentOf(double powerFactor)
{
    return std::sqrt(1 - powerFactor * powerFactor) / powerFactor;
}

double voltageWeight(const Problem& problem)
{
    return 10 * problem.peakLoadMw;
}

double excessTolerance(const Problem& problem)
{
    return voltageTolerancePu * voltageWeight(problem);
}

double ratingWeight(const Problem& problem, int line)
{
    // A line rated above this share of the peak load is not small.
    constexpr double smallShare = 0.1;
    const double ratingMva = problem.inputs.feeder.lines[line].ratingKva.value_or(milp::infinity) / 1000;
    return std::clamp(smallShare * problem.peakLoadMw / ratingMva, 1.0, 1e3);
}

int groupOf(const Problem& problem, const Limit& limit)
{
    return static_cast<int>(limit.kind) +
           limitKindCount * (isVoltage(limit) ? problem.zone[limit.element] : limit.element);
}

bool isAtSource(const Limit& limit)
{
    return !isVoltage(limit) && limit.kind != LimitKind::LineRating && limit.kind != LimitKind::ReverseFlow;
}

LimitGauge::LimitGauge(const Problem& problem, const OperatingLimits& limits, const Topology& topology,
                       const powerflow::State& state)
    : m_problem(problem), m_limits(problem.inputs.limits), m_byPlace(limits), m_topology(topology), m_state(state)
{
}

double LimitGauge::ratingMva(int line) const
{
    return std::max(m_topology.year.lineRatingMva[line], m_byPlace.toleratedLineMva[line]);
}

double LimitGauge::voltage(int bus) const
{
    return magnitude(m_topology.solver.voltage(m_state, bus));
}

int LimitGauge::endOf(const Limit& limit) const
{
    const powerflow::Branch& branch = m_topology.solver.network().branches[limit.element];
    return limit.side == 1 ? branch.from : branch.to;
}

Complex LimitGauge::sourceSlope(const Limit& limit, Complex power) const
{
    switch (limit.kind) {
    case LimitKind::SourceRating:
        return directionOf(power);
    case LimitKind::PowerFactorLagging:
        return {-tangentOf(*m_limits.powerFactorLagging), 1};
    case LimitKind::PowerFactorLeading:
        return {-tangentOf(*m_limits.powerFactorLeading), -1};
    case LimitKind::Export:
        return -1;
    default:
        return std::array<Complex, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}.at(limit.side);
    }
}

Reading LimitGauge::read(const Limit& limit) const
{
    const auto atMost = [&](double value, double allowed) { return Reading{limit, value, allowed, value - allowed}; };
    if (isVoltage(limit)) {
        const bool lower = limit.kind == LimitKind::MinVoltage;
        Reading reading =
            atMost(voltage(limit.element), (lower ? m_byPlace.minVoltagePu : m_byPlace.maxVoltagePu)[limit.element]);
        reading.excess *= (lower ? -1 : 1) * voltageWeight(m_problem);
        return reading;
    }
    if (!isAtSource(limit)) {
        const Complex power = m_topology.solver.branchPower(m_state, limit.element, limit.side == 1);
        if (limit.kind == LimitKind::ReverseFlow) {
            return atMost(power.real(), m_byPlace.maxReverseMw[limit.element]);
        }
        const double divisor = m_limits.ratingMeasure == RatingMeasure::Current ? voltage(endOf(limit)) : 1;
        Reading reading = atMost(magnitude(power) / divisor, ratingMva(limit.element));
        reading.excess *= ratingWeight(m_problem, limit.element);
        return reading;
    }
    const Complex power = m_topology.solver.sourcePower(m_state, limit.element);
    const Complex slope = sourceSlope(limit, power);
    if (limit.kind == LimitKind::Supply) {
        return atMost(dot(slope, power), 0);
    }
    const SourceLimits& source = m_byPlace.sources[limit.element];
    if (isPowerFactor(limit)) {
        const bool lagging = limit.kind == LimitKind::PowerFactorLagging;
        return atMost(slope.imag() * power.imag(),
                      (lagging ? source.toleratedLaggingMvar : source.toleratedLeadingMvar) -
                          slope.real() * power.real());
    }
    return limit.kind == LimitKind::Export
               ? atMost(-power.real(), source.maxExportMw)
               : atMost(magnitude(power),
                        std::max(m_topology.year.sourceRatingMva[limit.element], source.toleratedMva));
}

Complex LimitGauge::direction(const Limit& limit) const
{
    if (isAtSource(limit)) {
        return sourceSlope(limit, m_topology.solver.sourcePower(m_state, limit.element));
    }
    return limit.kind == LimitKind::LineRating
               ? directionOf(m_topology.solver.branchPower(m_state, limit.element, limit.side == 1))
               : 1;
}

void LimitGauge::addGradient(const Limit& limit, double weight, powerflow::Sensitivity& sensitivity) const
{
    if (isVoltage(limit)) {
        sensitivity.addVoltage(limit.element,
                               (limit.kind == LimitKind::MinVoltage ? -weight : weight) * voltageWeight(m_problem));
    } else if (isAtSource(limit)) {
        sensitivity.addSourcePower(limit.element, weight * direction(limit));
    } else if (limit.kind == LimitKind::ReverseFlow) {
        sensitivity.addBranchPower(limit.element, limit.side == 1, weight);
    } else {
        const Complex power = m_topology.solver.branchPower(m_state, limit.element, limit.side == 1);
        weight *= ratingWeight(m_problem, limit.element);
        const bool byCurrent = m_limits.ratingMeasure == RatingMeasure::Current;
        const double divisor = byCurrent ? voltage(endOf(limit)) : 1;
        sensitivity.addBranchPower(limit.element, limit.side == 1, weight * directionOf(power) / divisor);
        sensitivity.addVoltage(endOf(limit), byCurrent ? -weight * magnitude(power) / (divisor * divisor) : 0);
    }
}

void LimitGauge::consider(const Limit& limit, double threshold, std::vector<Reading>& readings) const
{
    if (const Reading reading = read(limit); reading.excess > threshold) {
        readings.push_back(reading);
    }
}

void LimitGauge::scanNetwork(double threshold, std::vector<Reading>& readings) const
{
    const powerflow::Tree& tree = m_topology.tree();
    const double marginPu = threshold / voltageWeight(m_problem);
    const double reverse = m_limits.maxReverseFlowKw.value_or(milp::infinity) / 1000 + threshold;
    for (const powerflow::Tree::Link& link : tree.links) {
        const double squared = std::norm(tree.scale[link.bus]) * std::norm(m_state.voltage[link.bus]);
        const double low = m_byPlace.minVoltagePu[link.bus] - marginPu;
        const double high = m_byPlace.maxVoltagePu[link.bus] + marginPu;
        if (squared < low * low || squared > high * high) {
            consider({squared < low * low ? LimitKind::MinVoltage : LimitKind::MaxVoltage, link.bus}, threshold,
                     readings);
        }
        if (m_limits.maxReverseFlowKw &&
            (tree.hasShunts || -dot(m_state.voltage[link.bus], m_state.current[link.bus]) > reverse)) {
            const bool atFrom = m_topology.solver.network().branches[link.branch].from == link.bus;
            consider({LimitKind::ReverseFlow, link.branch, atFrom ? 1 : 0}, threshold, readings);
        }
    }
    for (const int line : m_topology.ratedLines) {
        const powerflow::Branch& branch = m_topology.solver.network().branches[line];
        // Most lines are far from their rating, which the series current alone shows.
        const double fromEnd = m_limits.ratingMeasure == RatingMeasure::Current ? 1 : runawayVoltagePu;
        const double near = (ratingMva(line) + threshold) * std::min(1.0, magnitude(branch.tap)) / fromEnd -
                            2 * runawayVoltagePu * magnitude(branch.halfShunt);
        if (near < 0 || std::norm(m_topology.solver.seriesCurrent(m_state, line)) > near * near) {
            const Reading atTo = read({LimitKind::LineRating, line, 0});
            const Reading atFrom = read({LimitKind::LineRating, line, 1});
            consider(atFrom.excess > atTo.excess + 1e-12 ? atFrom.limit : atTo.limit, threshold, readings);
        }
    }
}

void LimitGauge::scan(double threshold, std::vector<Reading>& readings) const
{
    readings.clear();
    if (!m_topology.sourceLimitsOnly) {
        scanNetwork(threshold, readings);
    }
    for (int source = 0; source < m_topology.gridSources(); ++source) {
        for (const auto& [kind, isSet] :
             {std::pair{LimitKind::SourceRating, m_topology.year.sourceRatingMva[source] < milp::infinity},
              std::pair{LimitKind::PowerFactorLagging, m_limits.powerFactorLagging.has_value()},
              std::pair{LimitKind::PowerFactorLeading, m_limits.powerFactorLeading.has_value()},
              std::pair{LimitKind::Export, m_limits.maxExportKw.has_value()}}) {
            if (isSet) {
                consider({kind, source}, threshold, readings);
            }
        }
    }
    for (int slack = m_topology.gridSources(); slack < count(m_topology.solver.network().slacks); ++slack) {
        for (int side = 0; side < 4; ++side) {
            consider({LimitKind::Supply, slack, side}, threshold, readings);
        }
    }
}

} // namespace feederplan::planning
