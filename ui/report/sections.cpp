#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/variant_edits.h"
#include "ui/findings/comparison.h"
#include "ui/findings/costs.h"
#include "ui/findings/investments.h"
#include "ui/findings/network.h"
#include "ui/findings/operation.h"
#include "ui/findings/proof.h"
#include "ui/findings/summary.h"
#include "ui/findings/switching.h"
#include "ui/findings/untouched_defaults.h"
#include "ui/findings/verification.h"
#include "ui/report/assumptions.h"
#include "ui/report/report.h"
#include "ui/theme/format.h"

#include <QLocale>

#include <map>

namespace feederplan::ui {
namespace {

using Style = Paragraph::Style;
using Maker = std::function<Blocks(const ReportSubject&)>;

constexpr int mostRows = 40;
constexpr int mostOldViolations = 8;
constexpr int mostStorageUnits = 4;

/// A section of the result, left out where there is none. Only some need the flows, which take time.
Maker ofResult(Blocks (*make)(const Solved&), bool withFlows = false)
{
    return [make, withFlows](const ReportSubject& subject) {
        if (!subject.result) {
            return Blocks();
        }
        const auto flows = [&](const Outcome& outcome) {
            return withFlows ? powerflow::replay(*subject.inputs, outcome) : std::vector<powerflow::Flow>();
        };
        return make(Solved(*subject.result, flows(subject.result->baseline), flows(subject.result->planned)));
    };
}

void addShortened(Blocks& blocks, Table table, int most = mostRows)
{
    const int rows = count(table.rows);
    table.rows.resize(std::min(rows, most));
    blocks.emplace_back(std::move(table));
    if (rows > most) {
        blocks.emplace_back(Paragraph{Text::tr("These are the first %1 rows of %2. The workbench shows them all.")
                                          .arg(formatFixed(most), formatFixed(rows)),
                                      Style::Note});
    }
}

bool isOutOfDate(const Variant& variant, const Inputs& inputs)
{
    return variant.result && !sameProblem(*variant.result->inputs, inputs);
}

Blocks summaryBlocks(const Solved& solved)
{
    Blocks blocks{Heading{headline(solved), 2}};
    for (const QString& warning : summaryWarnings(solved)) {
        blocks.emplace_back(Paragraph{warning, Style::Warning});
    }
    for (const QString& sentence : summarySentences(solved)) {
        blocks.emplace_back(Paragraph{sentence});
    }
    if (const QString synthetic = untouchedDefaultsSentence(solved.inputs); !synthetic.isEmpty()) {
        blocks.emplace_back(Paragraph{synthetic});
    }
    blocks.emplace_back(Figures{headlineFigures(solved)});
    for (const QString& note : solved.result.notes) {
        blocks.emplace_back(Paragraph{note, Style::Note});
    }
    return blocks;
}

Blocks summarySection(const ReportSubject& subject)
{
    if (!subject.result) {
        return {Paragraph{Text::tr("This variant has not been solved, so the report shows only its inputs."),
                          Style::Warning}};
    }
    Blocks blocks = ofResult(summaryBlocks)(subject);
    if (isOutOfDate(subject.variant, fittingInputs(subject.study, subject.variant))) {
        blocks.insert(blocks.begin(), Paragraph{Text::tr("The study has changed since it was solved. This report shows "
                                                         "the earlier inputs and their result."),
                                                Style::Warning});
    }
    return blocks;
}

Blocks diagramSection(const ReportSubject& subject)
{
    if (subject.inputs->feeder.buses.empty()) {
        return {};
    }
    if (!subject.result) {
        return {Diagram{Text::tr("The feeder, coloured by its voltage at nominal load."), subject.inputs}};
    }
    // Buses that were moved since the solve are drawn where they are now.
    auto inputs = std::make_shared<Inputs>(*subject.inputs);
    const Inputs now = fittingInputs(subject.study, subject.variant);
    if (sameProblem(now, *inputs)) {
        inputs->feeder = now.feeder;
    }
    const std::vector<powerflow::Flow> unused;
    const Solved solved(*subject.result, unused, unused);
    const int period = solved.hardestPeriod();
    return {Diagram{Text::tr("The feeder with the planned devices, coloured by voltage at the time when doing nothing "
                             "has its lowest: %1.")
                        .arg(solved.when(period)),
                    inputs, subject.result, period}};
}

Blocks planBlocks(const Solved& solved)
{
    Blocks blocks{planTable(solved)};
    if (solved.result.planned.plan.empty()) {
        blocks.emplace_back(Paragraph{Text::tr("The plan buys nothing.")});
    }
    if (solved.isStaged()) {
        blocks.emplace_back(investmentChart(solved));
    }
    blocks.emplace_back(budgetTable(solved));
    return blocks;
}

Blocks costBlocks(const Solved& solved)
{
    return {costTable(solved), costChangeChart(solved)};
}

Blocks yearBlocks(const Solved& solved)
{
    if (solved.years() == 1) {
        return {};
    }
    Blocks blocks{yearTable(solved), cashFlowChart(solved)};
    if (const Chart emissions = yearChart(solved, YearMeasure::Emissions); !emissions.limits.empty()) {
        blocks.emplace_back(emissions);
    }
    return blocks;
}

Blocks voltageBlocks(const Solved& solved)
{
    const Ruler ruler(solved.inputs.feeder);
    Blocks blocks{voltageProfile(solved, ruler, solved.hardestPeriod())};
    if (solved.periods.size() > 1) {
        blocks.emplace_back(voltageEnvelope(solved, ruler));
    }
    if (const Chart loading = loadingChart(solved); !loading.limits.empty()) {
        blocks.emplace_back(loading);
    }
    return blocks;
}

Blocks storageBlocks(const Solved& solved)
{
    const std::vector<int> units = schedulesOf(solved, DeviceKind::Storage);
    if (units.empty()) {
        return {};
    }
    Stretch stretch = solved.stretchAround(busiestStoragePeriod(solved));
    Blocks blocks;
    if (!stretch.name.isEmpty()) {
        blocks.emplace_back(
            Paragraph{Text::tr("The charts show the day on which storage gives most energy: %1.").arg(stretch.name)});
        stretch.name.clear();
    }
    const auto add = [&](const QString& name, const std::vector<int>& shown) {
        blocks.insert(blocks.end(), {Heading{name, 2}, ChartPair{storagePowerChart(solved, stretch, shown),
                                                                 storageChargeChart(solved, stretch, shown)}});
    };
    if (count(units) > mostStorageUnits) {
        add(Text::tr("All %1 units together").arg(count(units)), units);
        return blocks;
    }
    for (const int unit : units) {
        add(scheduleName(solved.result.planned.schedules[unit]), {unit});
    }
    return blocks;
}

Blocks energyBlocks(const Solved& solved)
{
    Blocks blocks{energyTable(solved)};
    if (const Stretch stretch = solved.stretchAround(solved.hardestPeriod()); stretch.periods.size() > 1) {
        blocks.emplace_back(powerBalanceChart(solved, stretch));
    }
    blocks.emplace_back(unservedByBusChart(solved));
    if (solved.periods.size() > 1) {
        addShortened(blocks, scheduleTable(solved));
    }
    return blocks;
}

Blocks scenarioBlocks(const Solved& solved)
{
    const Scenarios scenarios(solved, solved.years());
    if (scenarios.list.size() < 3) {
        return {};
    }
    Blocks blocks{Paragraph{Text::tr("What it costs to run the feeder varies with demand, price and weather. The curve "
                                     "shows for what share of the year it costs at least so much.")},
                  spreadChart(scenarios), spreadTable(scenarios)};
    if (count(scenarios.list) <= mostRows) {
        blocks.emplace_back(scenarioTable(scenarios));
    }
    return blocks;
}

Blocks switchingBlocks(const Solved& solved)
{
    const std::vector<SwitchingEvent> events = switchingEvents(solved, solved.years());
    if (events.empty()) {
        return {};
    }
    Table table = switchingTable(solved, events);
    if (solved.years() > 1) {
        table.title = Text::tr("%1 in year %2").arg(table.title, QString::number(solved.years()));
    }
    Blocks blocks;
    addShortened(blocks, std::move(table));
    std::map<int, int> eventsByDay;
    for (const SwitchingEvent& event : events) {
        ++eventsByDay[event.firstPeriod - solved.periods[event.firstPeriod].step];
    }
    const int busiest = std::ranges::max_element(eventsByDay, {}, &std::pair<const int, int>::second)->first;
    blocks.emplace_back(switchingChart(solved.stretchAround(busiest), events));
    return blocks;
}

Blocks whyBlocks(const Solved& solved)
{
    Blocks blocks;
    if (!solved.result.worth.empty()) {
        blocks = {Paragraph{Text::tr("A device's net worth is what it saves %1, less what it costs: how much dearer "
                                     "the plan would be without it.")
                                .arg(costBasisText(solved.inputs.economics))},
                  worthTable(solved)};
    }
    addShortened(blocks, bindingTable(solved));
    return blocks;
}

Blocks alternativeBlocks(const Solved& solved)
{
    Table table = alternativesTable(solved);
    table.title.clear();
    return {table};
}

Blocks comparisonSection(const ReportSubject& subject)
{
    Contenders variants;
    QStringList unsolved;
    for (const Variant& variant : subject.study.variants) {
        if (!variant.result) {
            unsolved << Text::tr("“%1”").arg(variant.name);
            continue;
        }
        const Inputs& solvedInputs = *variant.result->inputs;
        const Envelope envelope(powerflow::replay(solvedInputs, variant.result->planned),
                                count(solvedInputs.feeder.buses));
        variants.push_back({variant.name, solvedInputs, variant.result,
                            isOutOfDate(variant, fittingInputs(subject.study, variant)), envelope.lowest,
                            count(variants)});
    }
    if (variants.size() < 2) {
        return {};
    }
    Blocks blocks;
    if (const QString verdict = comparisonVerdict(variants); !verdict.isEmpty()) {
        blocks.emplace_back(Paragraph{verdict});
    }
    if (!unsolved.isEmpty()) {
        blocks.emplace_back(Paragraph{
            Text::tr("Not solved, and so left out: %1.").arg(QLocale().createSeparatedList(unsolved)), Style::Note});
    }
    addShortened(blocks, inputComparison(variants));
    blocks.insert(blocks.end(), {figureComparison(variants), savingComparison(variants), deviceComparison(variants),
                                 voltageComparison(variants)});
    return blocks;
}

Blocks assumptionsSection(const ReportSubject& subject)
{
    Blocks blocks = assumptionBlocks(*subject.inputs);
    // The description's first paragraph opens the report.
    const QString notes = subject.study.description.trimmed().section(QLatin1String("\n\n"), 1).trimmed();
    if (!notes.isEmpty()) {
        blocks.insert(blocks.end(), {Heading{Text::tr("Notes on the study"), 2}, Paragraph{notes, Style::Note}});
    }
    return blocks;
}

void addBrokenLimits(Blocks& blocks, const Result& result)
{
    const Outcome& planned = result.planned;
    const std::vector<LimitReport> before = allViolations(result.baseline);
    addShortened(blocks, violationTable(planned.violations, Text::tr("Limits that the plan breaks"), {Ink::Bad}));
    addShortened(blocks,
                 violationTable(planned.existingViolations,
                                Text::tr("Limits that are broken today, and put up with, as they are with the plan"),
                                {Ink::Text}),
                 mostOldViolations);
    addShortened(blocks, violationTable(before, Text::tr("Limits that doing nothing breaks"), {Ink::Text}),
                 mostOldViolations);
}

Blocks checkBlocks(const Solved& solved)
{
    const Result& result = solved.result;
    Blocks blocks{
        Paragraph{result.verified
                      ? Text::tr("The check reads only the study, the devices and their schedules. It runs an "
                                 "AC power flow of every period, and has its own arithmetic for money, stored "
                                 "energy, device limits and budgets.")
                      : Text::tr("The independent check was not run on this result. Solve again to run it.")},
        checkTable(solved)};
    addShortened(blocks, discrepancyTable(result));
    addBrokenLimits(blocks, result);
    return blocks;
}

Blocks searchBlocks(const Solved& solved)
{
    return {searchTable(solved), convergenceChart(solved)};
}

} // namespace

std::vector<ReportSection> reportSections(const std::vector<ReportSection>& extraSections)
{
    std::vector<ReportSection> list{
        {QStringLiteral("summary"), Text::tr("Summary"), summarySection},
        {QStringLiteral("compare"), Text::tr("Comparison of variants"), comparisonSection},
        {QStringLiteral("diagram"), Text::tr("Diagram"), diagramSection},
        {QStringLiteral("plan"), Text::tr("Plan"), ofResult(planBlocks)},
        {QStringLiteral("costs"), Text::tr("Costs"), ofResult(costBlocks)},
        {QStringLiteral("years"), Text::tr("Years"), ofResult(yearBlocks)},
        {QStringLiteral("voltage"), Text::tr("Voltage and loading"), ofResult(voltageBlocks, true)},
        {QStringLiteral("storage"), Text::tr("Storage"), ofResult(storageBlocks)},
        {QStringLiteral("energy"), Text::tr("Energy"), ofResult(energyBlocks, true)},
        {QStringLiteral("spread"), Text::tr("Spread of cost"), ofResult(scenarioBlocks)},
        {QStringLiteral("switching"), Text::tr("Switching"), ofResult(switchingBlocks)},
        {QStringLiteral("why"), Text::tr("Why this plan"), ofResult(whyBlocks)},
        {QStringLiteral("alternatives"), Text::tr("Alternatives"), ofResult(alternativeBlocks)}};
    list.insert(list.end(), extraSections.begin(), extraSections.end());
    list.push_back({QStringLiteral("assumptions"), Text::tr("Assumptions"), assumptionsSection});
    list.push_back({QStringLiteral("ac-check"), Text::tr("Check and limits"), ofResult(checkBlocks)});
    list.push_back({QStringLiteral("convergence"), Text::tr("Convergence"), ofResult(searchBlocks), false});
    return list;
}

} // namespace feederplan::ui
