#include "ui/findings/costs.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/investments.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

std::vector<CostTerm> termsOf(const Result& result)
{
    std::vector<CostTerm> terms;
    for (int index = 0; index < costTermCount; ++index) {
        const auto term = static_cast<CostTerm>(index);
        if (std::abs(result.baseline.costs[term]) >= 0.005 || std::abs(result.planned.costs[term]) >= 0.005) {
            terms.push_back(term);
        }
    }
    return terms;
}

Series yearSeries(const Outcome& outcome, double YearFigures::*figure, const QString& name, Ink ink)
{
    Series series{.name = name, .shape = Shape::MarkedLine, .ink = ink};
    for (const YearFigures& year : outcome.years) {
        series.x.push_back(year.year);
        series.y.push_back(year.*figure);
    }
    return series;
}

std::vector<Scenario> dearestFirst(std::vector<Scenario> list, double Scenario::*cost)
{
    std::erase_if(list, [](const Scenario& scenario) { return scenario.hoursPerYear <= 0; });
    std::ranges::stable_sort(list, std::greater{}, cost);
    return list;
}

double hoursOf(const std::vector<Scenario>& list)
{
    double hours = 0;
    for (const Scenario& scenario : list) {
        hours += scenario.hoursPerYear;
    }
    return std::max(hours, 1e-12);
}

QString scenarioCostText(double cost)
{
    return formatFixed(cost, 2);
}

} // namespace

Table costTable(const Solved& solved)
{
    const Result& result = solved.result;
    const double scale = std::max(std::abs(result.baseline.totalCost()), std::abs(result.planned.totalCost()));
    const auto row = [&](const QString& label, double before, double after, bool strong) {
        return Row{{label, amountText(before, scale), amountText(after, scale),
                    signedText(after - before, amountText(after - before, scale))},
                   strong};
    };
    Table table{Text::tr("Costs %1").arg(costBasisText(solved.inputs.economics)),
                {{Text::tr("Cost")},
                 solved.moneyColumn(beforeLabel()),
                 solved.moneyColumn(afterLabel()),
                 solved.moneyColumn(Text::tr("Change"))}};
    for (const CostTerm term : termsOf(result)) {
        table.rows.push_back(row(costLabel(term), result.baseline.costs[term], result.planned.costs[term], false));
    }
    table.rows.push_back(row(Text::tr("Total"), result.baseline.totalCost(), result.planned.totalCost(), true));
    return table;
}

Chart costChart(const Solved& solved)
{
    const Result& result = solved.result;
    Chart chart{.title = Text::tr("Cost breakdown"),
                .x = {.categories = {beforeLabel(), afterLabel()}},
                .y = {Text::tr("Cost"), solved.currency()}};
    // A term has the same colour in every study.
    const std::array<Ink, costTermCount> inks{Ink::numbered(0), Ink::numbered(2), Ink::numbered(5), Ink::numbered(6),
                                              Ink::numbered(7), Ink::numbered(1), Ink::numbered(3), Ink{Ink::Text},
                                              Ink{Ink::Good},   Ink::numbered(4), Ink{Ink::Muted}};
    for (const CostTerm term : termsOf(result)) {
        chart.series.push_back({.name = costLabel(term),
                                .shape = Shape::Stack,
                                .y = {result.baseline.costs[term], result.planned.costs[term]},
                                .ink = inks.at(static_cast<std::size_t>(term))});
    }
    return chart;
}

Chart costChangeChart(const Solved& solved)
{
    const Result& result = solved.result;
    Chart chart{.title = Text::tr("What the plan changes"), .y = {Text::tr("Change"), solved.currency()}};
    chart.series = {{.name = Text::tr("Costs more"), .shape = Shape::Stack, .ink = Ink::numbered(4)},
                    {.name = Text::tr("Costs less"), .shape = Shape::Stack, .ink = Ink::numbered(2)},
                    {.name = Text::tr("In all"), .shape = Shape::Stack, .ink = {Ink::Accent}}};
    const auto add = [&](const QString& label, double change, int series) {
        chart.x.categories << label;
        for (int index = 0; index < count(chart.series); ++index) {
            chart.series[index].y.push_back(index == series ? change : std::nan(""));
        }
    };
    for (const CostTerm term : termsOf(result)) {
        const double change = result.planned.costs[term] - result.baseline.costs[term];
        add(costLabel(term), change, change > 0 ? 0 : 1);
    }
    add(Text::tr("Total"), -result.saving(), 2);
    return chart;
}

Table energyTable(const Solved& solved)
{
    using Y = YearFigures;
    const std::array<std::pair<QString, double Y::*>, 11> lines{{{Text::tr("Demand"), &Y::demandMwh},
                                                                 {Text::tr("Losses"), &Y::lossMwh},
                                                                 {Text::tr("Into storage"), &Y::chargedMwh},
                                                                 {Text::tr("From the grid, net"), &Y::gridMwh},
                                                                 {Text::tr("From PV"), &Y::pvMwh},
                                                                 {Text::tr("From wind"), &Y::windMwh},
                                                                 {Text::tr("From generators"), &Y::generatorMwh},
                                                                 {Text::tr("From storage"), &Y::dischargedMwh},
                                                                 {Text::tr("Unserved"), &Y::unservedMwh},
                                                                 {Text::tr("Curtailed"), &Y::curtailedMwh},
                                                                 {Text::tr("CO₂ emitted (t)"), &Y::emissionsT}}};
    const bool several = solved.years() > 1;
    Table table{several ? Text::tr("Energy in the mean year") : Text::tr("Energy in a year"),
                {{several ? Text::tr("MWh, mean year") : Text::tr("MWh a year")},
                 {beforeLabel(), true},
                 {afterLabel(), true},
                 {Text::tr("Change"), true}}};
    for (const auto& [label, figure] : lines) {
        const double before = solved.yearly(solved.result.baseline, figure);
        const double after = solved.yearly(solved.result.planned, figure);
        if (std::max(std::abs(before), std::abs(after)) >= 0.005) {
            const int decimals = std::max(std::abs(before), std::abs(after)) < 10 ? 2 : 1;
            table.rows.push_back(
                {{label, formatFixed(before, decimals), formatFixed(after, decimals), changeText(before, after)}});
        }
    }
    return table;
}

Table yearTable(const Solved& solved)
{
    const Result& result = solved.result;
    const bool unserved = result.planned.sum(&YearFigures::unservedMwh) >= 0.005;
    Table table{Text::tr("Year by year, undiscounted"),
                {{Text::tr("Year"), true},
                 solved.moneyColumn(Text::tr("Invested")),
                 solved.moneyColumn(Text::tr("Running cost")),
                 solved.moneyColumn(Text::tr("Saved")),
                 {Text::tr("Losses (MWh)"), true},
                 {Text::tr("CO₂ (t)"), true},
                 {Text::tr("Lowest (pu)"), true}}};
    if (unserved) {
        table.columns.push_back({Text::tr("Unserved (MWh)"), true});
    }
    for (int index = 0; index < std::min(count(result.planned.years), count(result.baseline.years)); ++index) {
        const YearFigures& year = result.planned.years[index];
        Row row{{QString::number(year.year), formatFixed(year.capital), formatFixed(year.runningCost),
                 formatFixed(result.baseline.years[index].runningCost - year.runningCost), formatFixed(year.lossMwh, 1),
                 formatFixed(year.emissionsT), formatFixed(year.minVoltagePu, 3)}};
        if (unserved) {
            row.cells << formatFixed(year.unservedMwh, 2);
        }
        table.rows.push_back(row);
    }
    return table;
}

Chart yearChart(const Solved& solved, YearMeasure measure)
{
    const QString mwh = QStringLiteral("MWh");
    const std::array<std::pair<Axis, double YearFigures::*>, 5> measures{
        {{{Text::tr("Running cost"), solved.currency()}, &YearFigures::runningCost},
         {{Text::tr("Losses"), mwh}, &YearFigures::lossMwh},
         {{Text::tr("CO₂ emitted"), QStringLiteral("t")}, &YearFigures::emissionsT},
         {{Text::tr("Lowest voltage"), QStringLiteral("pu")}, &YearFigures::minVoltagePu},
         {{Text::tr("Unserved energy"), mwh}, &YearFigures::unservedMwh}}};
    const auto& [axis, figure] = measures.at(static_cast<std::size_t>(measure));
    const Outcome& baseline = solved.result.baseline;
    Chart chart{.title = Text::tr("%1 by year").arg(axis.label),
                .x = {.label = Text::tr("Year"), .ticks = Ticks::Whole},
                .y = axis,
                .series = {yearSeries(baseline, figure, beforeLabel(), {Ink::Muted}),
                           yearSeries(solved.result.planned, figure, afterLabel(), {Ink::Accent})}};
    chart.y.fromZero = measure != YearMeasure::LowestVoltage;
    const Limits& limits = solved.inputs.limits;
    std::optional<double> limit = measure == YearMeasure::LowestVoltage ? limits.minVoltagePu : std::nullopt;
    if (measure == YearMeasure::Emissions) {
        limit = limits.maxEmissionsT;
        if (limits.maxEmissionsFraction && !baseline.years.empty()) {
            const double cap = *limits.maxEmissionsFraction * baseline.years.front().emissionsT;
            limit = std::min(cap, limit.value_or(cap));
        }
    }
    if (limit) {
        chart.limits.push_back({Text::tr("Limit %1").arg(axis.describe(*limit)), *limit});
    } else {
        clearIfNil(chart, Text::tr("None in any year, with the plan or without it."));
    }
    return chart;
}

Chart cashFlowChart(const Solved& solved)
{
    const Result& result = solved.result;
    Series invested{.name = Text::tr("Invested"), .shape = Shape::Stack, .ink = Ink::numbered(4)};
    Series saved{.name = Text::tr("Saved"), .shape = Shape::Stack, .ink = Ink::numbered(2)};
    Series balance{.name = Text::tr("Added up"), .shape = Shape::MarkedLine, .ink = {Ink::Text}};
    for (int index = 0; index < std::min(count(result.planned.years), count(result.baseline.years)); ++index) {
        const YearFigures& year = result.planned.years[index];
        double paid = year.capital;
        for (const Device& device : result.planned.plan) {
            paid -= device.year == year.year ? subsidyOf(solved, device) : 0;
        }
        balance.x.push_back(year.year);
        invested.y.push_back(-paid);
        saved.y.push_back(result.baseline.years[index].runningCost - year.runningCost);
        balance.y.push_back((index > 0 ? balance.y.back() : 0) + saved.y.back() - paid);
    }
    invested.x = saved.x = balance.x;
    return {.title = Text::tr("Cash flow, undiscounted"),
            .x = {.label = Text::tr("Year"), .ticks = Ticks::Whole},
            .y = {Text::tr("Money"), solved.currency()},
            .series = {invested, saved, balance}};
}

Scenarios::Scenarios(const Solved& solved, int studyYear) : year(studyYear)
{
    const std::vector<Day>& days = solved.inputs.profiles.days;
    const auto lengthHours = [](const Day& day) { return day.steps() * day.stepHours; };
    const bool wholeDays =
        std::ranges::all_of(days, [&](const Day& day) { return std::abs(lengthHours(day) - 24) < 1e-6; });
    unit = (wholeDays ? Text::tr("%1 a day") : Text::tr("%1 an hour")).arg(solved.currency());
    when = solved.years() > 1 ? Text::tr(" in year %1").arg(year) : QString();
    const auto costsOf = [&](const Outcome& outcome) {
        std::map<int, double> costs;
        for (const DayCost& entry : outcome.dayCosts) {
            if (entry.year == year) {
                costs[entry.day] = entry.cost / (wholeDays ? 1 : lengthHours(days[entry.day]));
            }
        }
        return costs;
    };
    auto before = costsOf(solved.result.baseline);
    auto after = costsOf(solved.result.planned);
    for (int index = 0; index < count(solved.periods); ++index) {
        const Period& period = solved.periods[index];
        const PeriodState& state = solved.result.planned.periods[index];
        if (period.year != year) {
            continue;
        }
        if (period.step == 0) {
            list.push_back(
                {index, days[period.day].name, 0, before[period.day], after[period.day], state.minVoltagePu});
        }
        Scenario& scenario = list.back();
        scenario.hoursPerYear += period.hoursPerYear;
        scenario.minVoltagePu = std::min(scenario.minVoltagePu, state.minVoltagePu);
        scenario.unservedKwh += state.unservedKw * period.stepHours;
    }
}

Spread Scenarios::spread(double Scenario::*cost) const
{
    const std::vector<Scenario> sorted = dearestFirst(list, cost);
    const double hours = hoursOf(sorted);
    Spread made;
    double dearer = 0;
    for (const Scenario& scenario : sorted) {
        made.mean += scenario.*cost * scenario.hoursPerYear / hours;
        made.worst = dearer == 0 ? scenario.*cost : made.worst;
        made.high = dearer <= (0.05 + 1e-9) * hours ? scenario.*cost : made.high;
        made.low = dearer <= (0.95 + 1e-9) * hours ? scenario.*cost : made.low;
        dearer += scenario.hoursPerYear;
    }
    return made;
}

Table scenarioTable(const Scenarios& scenarios)
{
    const bool unserved =
        std::ranges::any_of(scenarios.list, [](const Scenario& one) { return one.unservedKwh >= 0.05; });
    Table table{Text::tr("Running cost of each scenario") + scenarios.when,
                {{Text::tr("Scenario")},
                 {Text::tr("Share"), true},
                 {Axis{Text::tr("Cost"), scenarios.unit}.title(), true},
                 {Axis{Text::tr("Saved"), scenarios.unit}.title(), true},
                 {Text::tr("Lowest (pu)"), true}}};
    if (unserved) {
        table.columns.push_back({Text::tr("Unserved (kWh)"), true});
    }
    const double hours = hoursOf(scenarios.list);
    for (const Scenario& scenario : scenarios.list) {
        Row row{{scenario.name, formatPercent(scenario.hoursPerYear / hours, 2), scenarioCostText(scenario.costAfter),
                 scenarioCostText(scenario.costBefore - scenario.costAfter), formatFixed(scenario.minVoltagePu, 3)}};
        if (unserved) {
            row.cells << formatFixed(scenario.unservedKwh, 1);
        }
        table.rows.push_back(row);
    }
    return table;
}

Table spreadTable(const Scenarios& scenarios)
{
    Table table{Text::tr("Spread of the running cost") + scenarios.when,
                {{scenarios.unit}, {beforeLabel(), true}, {afterLabel(), true}, {Text::tr("Change"), true}}};
    const Spread before = scenarios.spread(&Scenario::costBefore);
    const Spread after = scenarios.spread(&Scenario::costAfter);
    for (const auto& [label, figure] :
         {std::pair(Text::tr("5th percentile"), &Spread::low), std::pair(Text::tr("Mean"), &Spread::mean),
          std::pair(Text::tr("95th percentile"), &Spread::high), std::pair(Text::tr("Dearest"), &Spread::worst)}) {
        table.rows.push_back({{label, scenarioCostText(before.*figure), scenarioCostText(after.*figure),
                               changeText(before.*figure, after.*figure)}});
    }
    return table;
}

Chart spreadChart(const Scenarios& scenarios)
{
    const auto curve = [&](double Scenario::*cost, const QString& name, Ink ink) {
        const std::vector<Scenario> sorted = dearestFirst(scenarios.list, cost);
        const double hours = hoursOf(sorted);
        Series series{.name = name, .ink = ink};
        double share = 0;
        for (const Scenario& scenario : sorted) {
            const double end = share + 100 * scenario.hoursPerYear / hours;
            // Just short of the end, so that the points stay in order.
            series.x.insert(series.x.end(), {share, end - 1e-9 * (end - share)});
            series.y.insert(series.y.end(), 2, scenario.*cost);
            series.notes << scenario.name << scenario.name;
            share = end;
        }
        return series;
    };
    return {.title = Text::tr("Spread of cost"),
            .x = {.label = Text::tr("Share of the year"), .unit = QStringLiteral("%"), .min = 0, .max = 100},
            .y = {.label = Text::tr("Cost"), .unit = scenarios.unit, .fromZero = true},
            .series = {curve(&Scenario::costBefore, beforeLabel(), {Ink::Muted}),
                       curve(&Scenario::costAfter, afterLabel(), {Ink::Accent})}};
}

Chart scenarioChart(const Scenarios& scenarios)
{
    const Shape shape = barsOrPoints(scenarios.list.size());
    Chart chart{.title = Text::tr("Cost of each scenario"),
                .y = {.label = Text::tr("Cost"), .unit = scenarios.unit, .fromZero = true},
                .series = {{.name = beforeLabel(), .shape = shape, .ink = {Ink::Muted}},
                           {.name = afterLabel(), .shape = shape, .ink = {Ink::Accent}}}};
    for (const Scenario& scenario : scenarios.list) {
        chart.x.categories << scenario.name;
        chart.series[0].y.push_back(scenario.costBefore);
        chart.series[1].y.push_back(scenario.costAfter);
    }
    return chart;
}

} // namespace feederplan::ui
