#include "core/verify/supply.h"

#include "core/verify/readings.h"

namespace feederplan::verify {

namespace {

/// A flow with all voltages this close to 1 pu is nowhere near collapse.
constexpr double soundVoltageRangePu = 0.25;
/// In tolerances: less shedding than this is not questioned, and a limit this near is reason enough for it.
constexpr double trifle = 100;
/// In tolerances: an imbalance or a shed load above this must be reported.
constexpr double pastDoubt = 3;

bool isSound(const powerflow::Flow& flow)
{
    return flow.converged && flow.minVoltagePu > 1 - soundVoltageRangePu && flow.maxVoltagePu < 1 + soundVoltageRangePu;
}

bool has(const std::vector<LimitReport>& reports, LimitKind kind)
{
    return std::ranges::count(reports, kind, &LimitReport::limit) > 0;
}

} // namespace

SupplyAudit::SupplyAudit(const Subject& subject, const std::set<int>& putUpWith)
    : m_subject(subject), m_putUpWith(putUpWith)
{
}

void SupplyAudit::checkCollapse(const SolvedPeriod& solved, Findings& findings) const
{
    const PeriodState& state = m_subject.outcome.periods[solved.period];
    const auto citesIt = [&](const LimitReport& report) {
        return report.limit == LimitKind::Collapse && report.period == solved.period;
    };
    if (state.carriedFraction == 0 || std::ranges::none_of(m_subject.outcome.violations, citesIt)) {
        return;
    }
    // A bank that follows the voltage can run away, which its output at a part of the load does not show.
    const auto runsAway = [](const Plant& plant) {
        return plant.type->kind == DeviceKind::Capacitor && plant.type->capacitor.followsVoltage;
    };
    powerflow::Loading full = loadingOf(m_subject, solved.period);
    full.loadFactor /= state.carriedFraction;
    full.reactiveLoadFactor /= state.carriedFraction;
    for (powerflow::Injection& injection : full.injections) {
        injection.kw /= state.carriedFraction;
        injection.kvar /= state.carriedFraction;
    }
    if (std::ranges::none_of(m_subject.plants, runsAway) &&
        isSound(powerflow::solveFlow(solved.network.feeder, full))) {
        findings.add(
            QT_TRANSLATE_NOOP("Text", "The voltage is said to collapse (%1), but the full load can be carried."),
            m_subject.when(solved.period));
    }
}

void SupplyAudit::checkShedding(const SolvedPeriod& solved, Findings& findings) const
{
    const Inputs& inputs = m_subject.inputs;
    double chosenKw = 0;
    for (const Shedding& shed : m_subject.outcome.periods[solved.period].shedding) {
        if (const int source = solved.network.sourceOf[shed.bus];
            source >= 0 && source < count(inputs.feeder.sources)) {
            chosenKw += shed.fraction * m_subject.steps[solved.period].load * inputs.feeder.buses[shed.bus].loadKw;
        }
    }
    if (!inputs.economics.lostLoadPerMwh && chosenKw > pastDoubt * m_subject.powerToleranceKw) {
        findings.add(QT_TRANSLATE_NOOP("Text", "%1 kW of load is shed (%2), but the study allows none to be."),
                     chosenKw, m_subject.when(solved.period));
    } else if (chosenKw > trifle * m_subject.powerToleranceKw) {
        const powerflow::Flow served =
            powerflow::solveFlow(solved.network.feeder, loadingOf(m_subject, solved.period, false));
        const auto isReason = [](const Reading& reading) {
            return isVoltage(reading.kind) || reading.kind == LimitKind::LineRating ||
                   reading.kind == LimitKind::SourceRating;
        };
        if (isSound(served) &&
            std::ranges::none_of(readLimits(m_subject, {solved.period, solved.network, served}, trifle), isReason)) {
            findings.add(
                QT_TRANSLATE_NOOP("Text", "%1 kW of load is shed (%2), but no voltage or rating calls for it."),
                chosenKw, m_subject.when(solved.period));
        }
    }
}

void SupplyAudit::add(const SolvedPeriod& solved, Findings& findings)
{
    const Feeder& feeder = m_subject.inputs.feeder;
    const PeriodState& state = m_subject.outcome.periods[solved.period];
    const double doubtKw = pastDoubt * m_subject.powerToleranceKw;
    state.converged ? checkShedding(solved, findings) : checkCollapse(solved, findings);
    const auto lose = [&](int bus, double share) {
        const double kw = share * m_subject.steps[solved.period].load * feeder.buses[bus].loadKw;
        if (kw > 0 && !m_subject.inputs.economics.lostLoadPerMwh) {
            m_shortPeriods.insert(solved.period);
            if (kw > doubtKw) {
                m_cutOff.insert(bus);
            }
        }
    };
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        if (solved.network.sourceOf[bus] < 0) {
            lose(bus, 1);
        }
    }
    for (const Shedding& shed : state.shedding) {
        lose(shed.bus, shed.fraction * state.carriedFraction);
    }
    // An island's generator is a source in the flow. Whatever that supplies comes from nowhere.
    for (int source = count(feeder.sources); source < count(solved.flow.sources) && state.converged; ++source) {
        const powerflow::SourceFlow& flow = solved.flow.sources[source];
        const double imbalanceKw = std::max(std::abs(flow.kw), std::abs(flow.kvar));
        if (imbalanceKw > m_subject.powerToleranceKw / pastDoubt) {
            m_shortPeriods.insert(solved.period);
        }
        if (imbalanceKw > doubtKw) {
            m_unbalancedPeriod = solved.period;
        }
    }
}

void SupplyAudit::finish(Findings& findings) const
{
    const Outcome& outcome = m_subject.outcome;
    if (std::ranges::all_of(outcome.periods, &PeriodState::converged) == has(outcome.violations, LimitKind::Collapse)) {
        findings.add(has(outcome.violations, LimitKind::Collapse)
                         ? QT_TRANSLATE_NOOP("Text", "A collapse is reported, but every period carries its load.")
                         : QT_TRANSLATE_NOOP("Text", "A period does not carry its load. The result does not say so."));
    }
    const bool isReported = has(outcome.violations, LimitKind::Supply);
    const bool isPutUpWith = has(outcome.existingViolations, LimitKind::Supply);
    for (const int bus : m_cutOff) {
        if (!isReported && !(isPutUpWith && m_putUpWith.contains(bus))) {
            findings.add(QT_TRANSLATE_NOOP("Text", "Load at bus %1 has no supply. The result does not say so."),
                         m_subject.inputs.feeder.buses[bus].name);
        }
    }
    if (m_unbalancedPeriod && !isReported) {
        findings.add(QT_TRANSLATE_NOOP("Text", "An island is out of balance (%1). The result does not say so."),
                     m_subject.when(*m_unbalancedPeriod));
    }
    for (const auto* reports : {&outcome.violations, &outcome.existingViolations}) {
        for (const LimitReport& report : *reports) {
            if (report.limit == LimitKind::Supply && !m_shortPeriods.contains(report.period)) {
                findings.add(
                    QT_TRANSLATE_NOOP("Text", "Supply is reported as lost at bus %1, but is kept in that period."),
                    report.place);
            }
        }
    }
}

} // namespace feederplan::verify
