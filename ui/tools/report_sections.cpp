#include "ui/tools/report_sections.h"

#include "core/analysis/sweeps.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"
#include "ui/tools/findings.h"

#include <cmath>
#include <numeric>

namespace feederplan::ui {

using namespace analysis;

namespace {

constexpr int rowsShown = 10;

Paragraph note(const QString& text)
{
    return {text, Paragraph::Style::Note};
}

Table firstRows(Table table, const QString& title)
{
    if (count(table.rows) > rowsShown) {
        table.title = title.arg(rowsShown).arg(table.rows.size());
        table.rows.resize(rowsShown);
    }
    return table;
}

Diagram diagramWith(const ReportSubject& subject, const QString& caption, Overlay overlay)
{
    return {caption,         subject.inputs,
            subject.result,  peakPeriod(*subject.inputs, subject.inputs->economics.years),
            Colouring::None, std::move(overlay)};
}

Blocks scenarioBlocks(const ReportSubject& subject)
{
    const Profiles& profiles = subject.inputs->profiles;
    const bool uncertain = std::ranges::any_of(profiles.days, [](const Day& day) { return day.probability < 1; });
    if (profiles.history.empty() && !uncertain) {
        return {};
    }
    Blocks blocks{Paragraph{profiles.origin}};
    if (profiles.history.empty()) {
        blocks.emplace_back(daysChart(profiles.days, -1));
    } else {
        blocks.emplace_back(reductionTable(profiles.history, profiles.days));
        std::ranges::copy(durationCharts(profiles.history, profiles.days, subject.inputs->economics.currency),
                          std::back_inserter(blocks));
    }
    std::vector<Day> days = profiles.days;
    std::ranges::stable_sort(days, std::greater(), [](const Day& day) { return day.hoursPerStep() * day.steps(); });
    Table table = daysTable(days);
    table.title = Text::tr("The days and scenarios");
    blocks.emplace_back(firstRows(table, Text::tr("The %1 of %2 days and scenarios that stand for most hours")));
    return blocks;
}

Blocks reliabilityBlocks(const ReportSubject& subject)
{
    const Inputs& inputs = *subject.inputs;
    const ReliabilityOptions options;
    const ReliabilityFound found =
        compareReliability(inputs, subject.result.get(), inputs.economics.years, options, {subject.stop, {}});
    const Finding finding = reliabilityFinding(inputs, found);
    return {Paragraph{finding.summary},
            note(Text::tr("From all single line faults. Lines without figures of their own fail %1 times a year and "
                          "take %2 h to repair. Ties close after %3 h, and carry what the ratings and %4 allow.")
                     .arg(formatValue(inputs.switching.failuresPerYear), formatValue(inputs.switching.repairHours),
                          formatValue(inputs.switching.switchingHours), formatVoltage(options.minVoltagePu))),
            firstRows(finding.table, Text::tr("The %1 of %2 line faults that cost most energy in a year")),
            diagramWith(subject,
                        found.after ? Text::tr("Time without supply, with the plan") : Text::tr("Time without supply"),
                        reliabilityOverlay(inputs.feeder, found.latest()))};
}

Blocks reconfigurationBlocks(const ReportSubject& subject)
{
    const powerflow::Snapshot snapshot = powerflow::nominalSnapshot(*subject.inputs);
    const Reconfiguration found = reconfigure(snapshot.feeder, snapshot.loading, {}, {subject.stop, {}});
    if (found.open.empty()) {
        return {};
    }
    Finding finding = reconfigurationFinding(subject.inputs->limits, found);
    finding.table.rows.resize(found.toClose.size() + found.toOpen.size()); // Without the lines that stay open.
    Blocks blocks{Paragraph{finding.summary},
                  note(Text::tr("At nominal load, without the plan, and where any line may open."))};
    if (!finding.table.rows.empty()) {
        blocks.insert(blocks.end(),
                      {finding.table, Diagram{Text::tr("The configuration with least loss"), subject.inputs, nullptr, 0,
                                              Colouring::None, reconfigurationOverlay(found)}});
    }
    return blocks;
}

Blocks hostingBlocks(const ReportSubject& subject)
{
    const Inputs& inputs = *subject.inputs;
    const HostingFound found =
        compareHosting(inputs, subject.result.get(), inputs.economics.years, Hosted::Generation, {subject.stop, {}});
    const Finding finding = hostingFinding(inputs, found, Hosted::Generation);
    if (std::ranges::none_of(found.latest(),
                             [](const BusHosting& bus) { return bus.kw && bus.limit != LimitKind::Collapse; })) {
        return {Paragraph{Text::tr("The study sets no voltage limit or rating that further generation would reach.")}};
    }
    std::vector<int> order(found.before.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int bus) {
        return std::pair(std::round(found.latest()[bus].kw.value_or(1e99)), found.before[bus].kw.value_or(1e99));
    });
    Table weakest = finding.table;
    std::ranges::transform(order, weakest.rows.begin(), [&](int bus) { return finding.table.rows[bus]; });
    return {Paragraph{finding.summary}, firstRows(weakest, Text::tr("The %1 of %2 buses with least room")),
            diagramWith(subject,
                        found.after ? Text::tr("Hosting capacity, with the plan") : Text::tr("Hosting capacity"),
                        hostingOverlay(inputs.feeder, found.latest(), Hosted::Generation))};
}

Blocks replayBlocks(const ReportSubject& subject)
{
    if (!subject.result) {
        return {};
    }
    const YearReplay replay = replayYear(*subject.result, subject.inputs->economics.years, {subject.stop, {}});
    const Finding finding = replayFinding(*subject.result, replay.year, &replay);
    Blocks blocks{Paragraph{finding.summary}, finding.table, finding.chart};
    if (!replay.hidden.empty()) {
        blocks.emplace_back(firstRows(replayViolations(replay), Text::tr("The worst %1 of %2 limits broken")));
    }
    return blocks;
}

Blocks sweepBlocks(const ReportSubject& subject)
{
    Blocks blocks;
    for (const Sweep& sweep : subject.study.sweeps) {
        const Finding finding = sweepFinding(sweep, sweep.figure, subject.inputs->economics.currency);
        blocks.insert(blocks.end(), {Heading{sweep.name, 2}, Paragraph{finding.summary}});
        if (isOutOfDate(sweep, subject.study)) {
            blocks.emplace_back(
                Paragraph{Text::tr("The variant has changed since this sweep was solved."), Paragraph::Style::Warning});
        }
        blocks.insert(blocks.end(), {finding.chart, finding.table});
    }
    return blocks;
}

} // namespace

std::vector<ReportSection> analysisSections()
{
    return {{"scenarios", Text::tr("Scenarios"), scenarioBlocks},
            {"replay", Text::tr("Replay over the whole year"), replayBlocks, false},
            {"reliability", Text::tr("Reliability"), reliabilityBlocks, false},
            {"reconfiguration", Text::tr("Least-loss reconfiguration"), reconfigurationBlocks, false},
            {"hosting", Text::tr("Hosting capacity"), hostingBlocks, false},
            {"sweeps", Text::tr("Sweeps"), sweepBlocks}};
}

} // namespace feederplan::ui
