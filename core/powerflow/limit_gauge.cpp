#include "core/powerflow/limit_gauge.h"

#include "core/powerflow/sensitivity.h"
#include "core/study/named.h"

namespace feederplan::powerflow {

namespace {

constexpr double notInPlay = -1;

bool aboutBus(LimitKind limit)
{
    return limit == LimitKind::MinVoltage || limit == LimitKind::MaxVoltage;
}

bool aboutLine(LimitKind limit)
{
    return limit == LimitKind::LineRating || limit == LimitKind::ReverseFlow;
}

/// Whether the `from` end of a line is the one nearer its source. None where it is idle or closes a loop.
std::optional<bool> fedAtFromEnd(const SweepSolver& solver, int line)
{
    const int fed = solver.tree().branchSlots[line].index;
    if (fed < 0 || fed >= solver.network().busCount()) {
        return std::nullopt;
    }
    return solver.network().branches[line].to == fed;
}

/// What a source's P and Q each add to the excess.
Complex sourceWeight(const LimitGauge::Check& check, Complex power)
{
    switch (check.limit) {
    case LimitKind::SourceRating:
        return power / std::max(magnitude(power), 1e-12);
    case LimitKind::PowerFactorLagging:
        return {-check.bound, 1};
    case LimitKind::PowerFactorLeading:
        return {-check.bound, -1};
    default:
        return -1;
    }
}

} // namespace

LimitGauge::LimitGauge(const Feeder& feeder, const Limits& limits)
    : m_ratesCurrent(limits.ratingMeasure == RatingMeasure::Current)
{
    const auto add = [&](LimitKind limit, int element, const std::optional<double>& bound, double base) {
        if (bound) {
            const bool factor = limit == LimitKind::PowerFactorLagging || limit == LimitKind::PowerFactorLeading;
            m_checks.push_back({limit, element, factor ? std::tan(std::acos(*bound)) : *bound / base});
        }
    };
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        add(LimitKind::MinVoltage, bus, limits.minVoltagePu, 1);
        add(LimitKind::MaxVoltage, bus, limits.maxVoltagePu, 1);
    }
    for (int line = 0; line < count(feeder.lines); ++line) {
        add(LimitKind::LineRating, line, feeder.lines[line].ratingKva, baseKva);
        add(LimitKind::ReverseFlow, line, limits.maxReverseFlowKw, baseKva);
    }
    for (int source = 0; source < count(feeder.sources); ++source) {
        add(LimitKind::SourceRating, source, feeder.sources[source].ratingKva, baseKva);
        add(LimitKind::PowerFactorLagging, source, limits.powerFactorLagging, 1);
        add(LimitKind::PowerFactorLeading, source, limits.powerFactorLeading, 1);
        add(LimitKind::Export, source, limits.maxExportKw, baseKva);
    }
}

QString LimitGauge::place(const Feeder& feeder, int check) const
{
    const Check& at = m_checks[check];
    if (aboutBus(at.limit)) {
        return feeder.buses[at.element].name;
    }
    return aboutLine(at.limit) ? feeder.lines[at.element].name : feeder.sources[at.element].name;
}

double LimitGauge::loading(const SweepSolver& solver, const State& state, int line, bool atFromEnd) const
{
    const Branch& branch = solver.network().branches[line];
    const double power = std::norm(solver.branchPower(state, line, atFromEnd));
    return std::sqrt(m_ratesCurrent ? power / std::norm(solver.voltage(state, atFromEnd ? branch.from : branch.to))
                                    : power);
}

double LimitGauge::excess(const SweepSolver& solver, const State& state, int check) const
{
    const auto& [limit, element, bound, eased] = m_checks[check];
    if (aboutBus(limit)) {
        const double above = magnitude(solver.voltage(state, element)) - bound;
        return solver.tree().energised(element) ? (limit == LimitKind::MaxVoltage ? above : -above) - eased : notInPlay;
    }
    if (limit == LimitKind::LineRating) {
        return std::max(loading(solver, state, element, true), loading(solver, state, element, false)) - bound - eased;
    }
    if (limit == LimitKind::ReverseFlow) {
        const std::optional<bool> end = fedAtFromEnd(solver, element);
        return end ? -solver.branchPower(state, element, *end).real() - bound - eased : notInPlay;
    }
    const Complex power = solver.sourcePower(state, element);
    const double weighted = (std::conj(sourceWeight(m_checks[check], power)) * power).real();
    return weighted - (limit == LimitKind::SourceRating || limit == LimitKind::Export ? bound : 0) - eased;
}

LimitGauge::Reading LimitGauge::worst(const SweepSolver& solver, const State& state) const
{
    Reading worst;
    for (int check = 0; check < count(m_checks); ++check) {
        if (const double found = excess(solver, state, check); found > worst.excess) {
            worst = {check, found};
        }
    }
    return worst;
}

void LimitGauge::tolerate(const SweepSolver& solver, const State& state, double slackPu)
{
    for (int check = 0; check < count(m_checks); ++check) {
        if (const double found = excess(solver, state, check); found > 0) {
            m_checks[check].eased += found + slackPu;
        }
    }
}

void LimitGauge::addExcess(const SweepSolver& solver, const State& state, int check, Sensitivity& sum) const
{
    const LimitKind limit = m_checks[check].limit;
    const int element = m_checks[check].element;
    if (aboutBus(limit)) {
        sum.addVoltage(element, limit == LimitKind::MaxVoltage ? 1 : -1);
    } else if (limit == LimitKind::ReverseFlow) {
        sum.addBranchPower(element, fedAtFromEnd(solver, element).value_or(true), -1);
    } else if (limit == LimitKind::LineRating) {
        const bool end = loading(solver, state, element, true) >= loading(solver, state, element, false);
        const double load = loading(solver, state, element, end);
        const Complex power = solver.branchPower(state, element, end);
        sum.addBranchPower(element, end, power * (load / std::max(std::norm(power), 1e-24)));
        if (m_ratesCurrent) {
            const Branch& branch = solver.network().branches[element];
            const int bus = end ? branch.from : branch.to;
            sum.addVoltage(bus, -load / magnitude(solver.voltage(state, bus)));
        }
    } else {
        sum.addSourcePower(element, sourceWeight(m_checks[check], solver.sourcePower(state, element)));
    }
}

} // namespace feederplan::powerflow
