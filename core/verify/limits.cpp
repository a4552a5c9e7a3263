#include "core/verify/limits.h"

namespace feederplan::verify {

namespace {

/// An excess of this many tolerances is past doubt: one for the planner's rounding, one for that of an eased limit, and
/// one for the difference between two solutions of a flow.
constexpr double pastDoubt = 3;

} // namespace

LimitAudit::LimitAudit(const Subject& subject, const Concessions& concessions, bool isBaseline)
    : m_subject(subject), m_concessions(concessions), m_isBaseline(isBaseline),
      m_partOf(SwitchedNetwork(subject, subject.inputs.feeder, {}).partOf)
{
    for (const auto* reports : {&subject.outcome.violations, &subject.outcome.existingViolations}) {
        for (const LimitReport& report : *reports) {
            if (isOfNetwork(report.limit)) {
                m_cited.insert({report.period, {&report, std::nullopt}});
            }
        }
    }
}

std::vector<Reading> LimitAudit::add(const SolvedPeriod& solved)
{
    // A period that collapses is reported as that, and its figures are not those of the full load.
    if (!solved.flow.converged || !m_subject.outcome.periods[solved.period].converged) {
        return {};
    }
    std::vector<Reading> readings = readLimits(m_subject, solved);
    const auto [first, last] = m_cited.equal_range(solved.period);
    for (const Reading& reading : readings) {
        auto& [overLimit, overEased] =
            m_worst.try_emplace({reading.kind, reading.element}, std::array{reading, reading}).first->second;
        overLimit = reading.excess() > overLimit.excess() ? reading : overLimit;
        overEased = m_concessions.excessOf(reading) > m_concessions.excessOf(overEased) ? reading : overEased;
        for (auto cited = first; cited != last; ++cited) {
            auto& [report, found] = cited->second;
            if (report->limit == reading.kind && report->place == placeOf(m_subject.inputs.feeder, reading)) {
                found = reading;
            }
        }
    }
    return readings;
}

// One report stands for all voltages of a part of the feeder. A bus that is in no part today may be counted with any.
bool LimitAudit::concerns(const LimitReport& report, const Reading& reading) const
{
    if (report.limit != reading.kind || !isVoltage(reading.kind)) {
        return report.limit == reading.kind && report.place == placeOf(m_subject.inputs.feeder, reading);
    }
    const int bus = m_subject.buses.value(report.place, -1);
    const int part = m_partOf[reading.element];
    return bus >= 0 && (m_partOf[bus] == part || m_partOf[bus] < 0 || part < 0);
}

void LimitAudit::checkReport(const LimitReport& report, bool isExisting, Findings& findings) const
{
    const auto [first, last] = m_cited.equal_range(report.period);
    const std::optional<Reading>& reading =
        std::find_if(first, last, [&](const auto& cited) { return cited.second.first == &report; })->second.second;
    const QString name = limitLabel(report.limit);
    if (!reading) {
        findings.add(QT_TRANSLATE_NOOP("Text", "%1 at %2 is reported as broken, but is kept in that period."), name,
                     report.place);
        return;
    }
    const auto where = [&] { return QStringList{name, report.place, m_subject.when(report.period)}.join(", "); };
    const double tolerance = reading->tolerance + voltageTolerancePu * std::abs(reading->value);
    findings.compare(Text::tr("The value at a broken limit"), where, report.value, reading->value, tolerance);
    // An eased limit's shortfall may be counted from either.
    const double overEased = m_concessions.excessOf(*reading);
    const bool fromEased = std::abs(report.shortfall - overEased) < std::abs(report.shortfall - reading->excess());
    findings.compare(Text::tr("The shortfall at a broken limit"), where, report.shortfall,
                     fromEased ? overEased : reading->excess(), pastDoubt * tolerance);
    if (isExisting && !m_concessions.covers(*reading)) {
        findings.add(QT_TRANSLATE_NOOP("Text", "%1 at %2 is reported as an existing violation, but is not one."), name,
                     report.place);
    } else if (!isExisting && !m_isBaseline && overEased <= 0) {
        findings.add(
            QT_TRANSLATE_NOOP("Text", "%1 at %2 is reported as broken by the plan, but is no worse than before."), name,
            report.place);
    }
}

void LimitAudit::checkReported(const Reading& reading, Findings& findings) const
{
    const Limits& limits = m_subject.inputs.limits;
    if ((reading.kind == LimitKind::MinVoltage && !limits.minVoltagePu) ||
        (reading.kind == LimitKind::MaxVoltage && !limits.maxVoltagePu)) {
        return;
    }
    // A source's own voltage is a setting that no plan moves. The study's checks warn of one outside the limits.
    const Feeder& feeder = m_subject.inputs.feeder;
    if (isVoltage(reading.kind) &&
        std::ranges::find(feeder.sources, placeOf(feeder, reading), &Source::bus) != feeder.sources.end()) {
        return;
    }
    const Outcome& outcome = m_subject.outcome;
    const double doubt = pastDoubt * reading.tolerance + voltageTolerancePu * std::abs(reading.value);
    const double overEased = m_concessions.excessOf(reading);
    const auto names = [&](const LimitReport& report) { return concerns(report, reading); };
    const auto namesInFull = [&](const LimitReport& report) {
        return names(report) && report.shortfall >= overEased - doubt;
    };
    const bool isReported = overEased > doubt
                                ? std::ranges::any_of(outcome.violations, namesInFull)
                                : reading.excess() <= doubt || std::ranges::any_of(outcome.violations, names) ||
                                      std::ranges::any_of(outcome.existingViolations, names);
    if (!isReported) {
        findings.add(
            QT_TRANSLATE_NOOP("Text", "%1 at %2 (%3) is %4, past its limit of %5. The result does not say so."),
            limitLabel(reading.kind), placeOf(m_subject.inputs.feeder, reading), m_subject.when(reading.period),
            reading.value, reading.allowed);
    }
}

void LimitAudit::finish(Findings& findings) const
{
    for (const bool isExisting : {false, true}) {
        for (const LimitReport& report :
             isExisting ? m_subject.outcome.existingViolations : m_subject.outcome.violations) {
            if (isOfNetwork(report.limit)) {
                checkReport(report, isExisting, findings);
            } else if (isExisting && report.limit != LimitKind::Supply) {
                findings.add(QT_TRANSLATE_NOOP("Text", "%1 is reported as an existing violation, but is never eased."),
                             limitLabel(report.limit));
            }
        }
    }
    for (const auto& [place, readings] : m_worst) {
        for (const Reading& reading : readings) {
            checkReported(reading, findings);
        }
    }
}

} // namespace feederplan::verify
