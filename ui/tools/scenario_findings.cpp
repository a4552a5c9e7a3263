#include "ui/tools/findings.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/solved.h"
#include "ui/theme/format.h"

namespace feederplan::ui {

using namespace analysis;

namespace {

constexpr int maxCurvePoints = 600;

Series spreadSeries(const CostSpread& spread, const QString& name, Ink ink)
{
    Series series{.name = name, .shape = Shape::Steps, .ink = ink};
    double share = 0;
    for (const CostSpread::Entry& entry : std::vector(spread.entries.rbegin(), spread.entries.rend())) {
        series.x.push_back(100 * share);
        series.y.push_back(entry.costPerDay);
        series.notes << entry.name;
        share += entry.share;
    }
    if (!series.y.empty()) {
        // The last step would otherwise be as long as the one before it.
        for (const double end : {99.999, 100.0}) {
            series.x.push_back(std::max(end, series.x.back()));
            series.y.push_back(series.y.back());
            series.notes << series.notes.back();
        }
    }
    return series;
}

Series durationSeries(const scenarios::DurationCurve& curve, const QString& name, Ink ink)
{
    Series series{.name = name, .ink = ink};
    const int size = count(curve.values);
    const auto add = [&](double hours, int index) {
        series.x.push_back(hours);
        series.y.push_back(curve.values[index]);
    };
    for (int index = 0; index < size; ++index) {
        // A short curve is drawn as the steps that it is. A long one is thinned, but not at its steep ends.
        if (size <= maxCurvePoints) {
            add(index == 0 ? 0 : curve.hours[index - 1], index);
            add(curve.hours[index], index);
        } else if (index % (size / maxCurvePoints) == 0 || std::min(index, size - index) < 30) {
            add(curve.hours[index], index);
        }
    }
    return series;
}

Table replayTable(const Result& result, int year, const YearReplay* replay, const CostSpread& own,
                  const CostSpread& whole)
{
    const QString& currency = result.inputs->economics.currency;
    Table table{
        Text::tr("The plan in year %1").arg(year), {{Text::tr("Figure")}, {Text::tr("Study's days"), true}}, {}};
    if (replay != nullptr) {
        table.columns.insert(table.columns.end(), {{Text::tr("Whole year"), true}, {Text::tr("Difference"), true}});
    }
    const auto add = [&](const QString& label, double reduced, double replayed, int decimals) {
        Row row{{label, formatFixed(reduced, decimals)}};
        if (replay != nullptr) {
            const bool showsAsZero = row.cells.back() == formatFixed(0, decimals);
            row.cells << formatFixed(replayed, decimals) << (showsAsZero ? QString() : changeText(reduced, replayed));
        }
        table.rows.push_back(row);
    };
    const YearFigures& mine = result.planned.years.at(year - 1);
    const YearFigures all = replay != nullptr ? replay->planned.years.at(0) : YearFigures();
    add(Text::tr("Running cost (%1)").arg(currency), mine.runningCost, all.runningCost, 0);
    add(Text::tr("Saved in running (%1)").arg(currency),
        result.baseline.years.at(year - 1).runningCost - mine.runningCost,
        replay != nullptr ? replay->baseline.years.at(0).runningCost - all.runningCost : 0, 0);
    add(Text::tr("Lowest voltage (pu)"), mine.minVoltagePu, all.minVoltagePu, 4);
    add(Text::tr("Highest voltage (pu)"), mine.maxVoltagePu, all.maxVoltagePu, 4);
    add(Text::tr("Demand (MWh)"), mine.demandMwh, all.demandMwh, 1);
    add(Text::tr("Losses (MWh)"), mine.lossMwh, all.lossMwh, 1);
    add(Text::tr("Curtailed (MWh)"), mine.curtailedMwh, all.curtailedMwh, 1);
    add(Text::tr("Unserved (MWh)"), mine.unservedMwh, all.unservedMwh, 1);
    add(Text::tr("Emissions (t)"), mine.emissionsT, all.emissionsT, 1);
    add(Text::tr("A day, 5th percentile (%1)").arg(currency), own.quantile(0.05), whole.quantile(0.05), 0);
    add(Text::tr("A day, mean (%1)").arg(currency), own.mean, whole.mean, 0);
    add(Text::tr("A day, 95th percentile (%1)").arg(currency), own.quantile(0.95), whole.quantile(0.95), 0);
    return table;
}

QString replaySummary(const Result& result, const YearReplay& replay)
{
    const QString& currency = result.inputs->economics.currency;
    const double reduced = result.planned.years.at(replay.year - 1).runningCost;
    const double whole = replay.planned.years.at(0).runningCost;
    const QString cost = Text::tr("Over all %1 hours the plan costs %2 to run, against %3 on the study's days (%4). ")
                             .arg(formatFixed(count(replay.planned.periods)), formatMoney(whole, currency),
                                  formatMoney(reduced, currency), changeText(reduced, whole));
    const QString limits =
        replay.hidden.empty()
            ? (replay.planned.existingViolations.empty() ? Text::tr("It breaks no limit in any hour.")
                                                         : Text::tr("It breaks no new limit in any hour."))
            : Text::tr("Limits broken: %1, of which the study's days hid %2.")
                  .arg(formatFixed(count(replay.hidden)), formatFixed(replay.hiddenCount()));
    // Where load may be shed, a hard hour shows as unserved energy and not as a broken limit.
    const double unserved = replay.planned.years.at(0).unservedMwh;
    return cost + limits +
           (unserved < 0.0005
                ? QString()
                : Text::tr(" It leaves %1 unserved, against %2.")
                      .arg(formatQuantity(unserved, "MWh", 3),
                           formatQuantity(result.planned.years.at(replay.year - 1).unservedMwh, "MWh", 3)));
}

} // namespace

Finding replayFinding(const Result& result, int year, const YearReplay* replay)
{
    const QString& currency = result.inputs->economics.currency;
    const CostSpread own = costSpread(*result.inputs, result.planned, year);
    const CostSpread whole = replay != nullptr ? costSpread(replay->inputs, replay->planned, 1) : CostSpread();
    Finding finding{{},
                    replayTable(result, year, replay, own, whole),
                    {.title = Text::tr("Spread of the running cost"),
                     .x = {.label = Text::tr("Share of the year at or above"), .unit = "%", .min = 0, .max = 100},
                     .y = {.label = Text::tr("Cost"), .unit = Text::tr("%1/day").arg(currency)}}};
    if (replay != nullptr) {
        finding.summary = replaySummary(result, *replay);
        finding.chart.series.push_back(spreadSeries(whole, Text::tr("Whole year"), {Ink::Muted}));
    } else if (own.entries.size() > 1) {
        finding.summary =
            Text::tr("Across the study's %1 days or scenarios, running the feeder with the plan costs from "
                     "%2 to %3 a day, with a mean of %4 and a standard deviation of %5.")
                .arg(formatFixed(count(own.entries)), formatMoney(own.quantile(0), currency),
                     formatMoney(own.quantile(1), currency), formatMoney(own.mean, currency),
                     formatMoney(own.deviation, currency));
    } else {
        finding.summary = Text::tr("The study has one day, so its cost has no spread.");
    }
    finding.chart.series.push_back(spreadSeries(own, Text::tr("Study's days"), {Ink::Accent}));
    return finding;
}

Table replayViolations(const YearReplay& replay)
{
    Table table{Text::tr("Limits broken over the whole year"),
                {{Text::tr("Study's days")}, {Text::tr("Hours"), true}, {Text::tr("At its worst")}},
                {}};
    for (int index = 0; index < count(replay.hidden); ++index) {
        const LimitReport& violation = replay.planned.violations[index];
        table.rows.push_back({{replay.hidden[index] ? Text::tr("Hid it") : Text::tr("Showed it"),
                               violation.periods > 0 ? formatFixed(violation.periods) : QString(), violation.text},
                              false,
                              {replay.hidden[index] ? Ink::Bad : Ink::Text}});
    }
    return table;
}

std::vector<Chart> durationCharts(const std::vector<Day>& original, const std::vector<Day>& reduced,
                                  const QString& currency)
{
    std::vector<Chart> charts;
    for (const scenarios::Quantity quantity : scenarios::allQuantities) {
        if (!scenarios::hasQuantity(original, quantity)) {
            continue;
        }
        const bool isPrice = quantity == &Day::pricePerMwh;
        charts.push_back(
            {.title = scenarios::quantityLabel(quantity),
             .x = {.label = Text::tr("Time at or above"), .unit = Text::tr("h/year")},
             .y = {.label = isPrice ? Text::tr("Price") : Text::tr("Factor"),
                   .unit = isPrice ? Text::tr("%1/MWh").arg(currency) : "pu"},
             .series = {
                 durationSeries(scenarios::durationCurve(original, quantity), Text::tr("Original"), {Ink::Muted}),
                 durationSeries(scenarios::durationCurve(reduced, quantity), Text::tr("Reduced"), {Ink::Accent})}});
    }
    return charts;
}

Chart daysChart(const std::vector<Day>& days, int chosen)
{
    Chart chart{.title = Text::tr("Load of each day"),
                .x = {.label = Text::tr("Time of day"), .ticks = Ticks::Clock},
                .y = {.label = Text::tr("Load"), .unit = "pu"}};
    if (std::ranges::all_of(days, [](const Day& day) { return day.steps() == 1; })) {
        chart.title = Text::tr("Load of each scenario");
        chart.x = {.label = Text::tr("Scenario"), .ticks = Ticks::Whole};
        Series series{.shape = Shape::Points, .ink = {Ink::Accent}};
        for (const Day& day : days) {
            series.x.push_back(count(series.x) + 1);
            series.y.push_back(day.load.front());
            series.notes << day.name;
        }
        chart.series = {series};
        chart.cursor = chosen < 0 ? std::nullopt : std::optional<double>(chosen + 1);
        return chart;
    }
    const auto add = [&](const Day& day, const QString& name, Ink ink) {
        Series& series = chart.series.emplace_back(Series{.name = name, .y = day.load, .ink = ink});
        for (int step = 0; step < day.steps(); ++step) {
            series.x.push_back(step * day.stepHours);
            series.notes << day.name + QLatin1String(", ") + formatClock(series.x.back());
        }
    };
    int group = -1;
    for (int index = 0; index < count(days); ++index) {
        const Day& day = days[index];
        group += index == 0 || day.group.isEmpty() || day.group != days[index - 1].group ? 1 : 0;
        add(day, {}, chosen < 0 ? Ink::numbered(group) : Ink{Ink::Muted});
    }
    if (chosen >= 0) {
        add(days.at(chosen), days.at(chosen).name, {Ink::Accent});
    }
    return chart;
}

Table daysTable(const std::vector<Day>& days)
{
    const std::array<QString, scenarios::allQuantities.size()> titles{
        Text::tr("Mean load"), Text::tr("Reactive"), Text::tr("Price"), Text::tr("PV"), Text::tr("Wind")};
    Table table{{}, {{Text::tr("Name")}, {Text::tr("h/year"), true}}, {}};
    for (const Day& day : days) {
        table.rows.push_back({{day.name, formatFixed(day.hoursPerStep() * day.steps(), 1)}});
    }
    for (int column = 0; column < count(titles); ++column) {
        const scenarios::Quantity quantity = scenarios::allQuantities.at(column);
        if (scenarios::hasQuantity(days, quantity)) {
            table.columns.push_back({titles.at(column), true});
            for (int day = 0; day < count(days); ++day) {
                double sum = 0;
                for (int step = 0; step < days[day].steps(); ++step) {
                    sum += scenarios::valueAt(days[day], quantity, step);
                }
                table.rows[day].cells << formatFixed(sum / days[day].steps(), quantity == &Day::pricePerMwh ? 1 : 3);
            }
        }
    }
    if (std::ranges::any_of(days, [](const Day& day) { return !(day.linesOut + day.generatorsOut).isEmpty(); })) {
        table.columns.insert(table.columns.end(), {{Text::tr("Lines out")}, {Text::tr("Generators out")}});
        for (int day = 0; day < count(days); ++day) {
            table.rows[day].cells << days[day].linesOut.join(", ") << days[day].generatorsOut.join(", ");
        }
    }
    return table;
}

Table reductionTable(const std::vector<Day>& original, const std::vector<Day>& reduced)
{
    Table table{Text::tr("What the reduction keeps"),
                {{Text::tr("Series")},
                 {Text::tr("Mean"), true},
                 {Text::tr("Reduced"), true},
                 {Text::tr("Peak"), true},
                 {Text::tr("Reduced"), true},
                 {Text::tr("Curve error"), true}},
                {}};
    for (const scenarios::Quantity quantity : scenarios::allQuantities) {
        if (scenarios::hasQuantity(original, quantity)) {
            const scenarios::DurationCurve whole = scenarios::durationCurve(original, quantity);
            const scenarios::DurationCurve part = scenarios::durationCurve(reduced, quantity);
            table.rows.push_back(
                {{scenarios::quantityLabel(quantity), formatValue(whole.mean), formatValue(part.mean),
                  formatValue(whole.peak()), formatValue(part.peak()), formatPercent(durationError(whole, part))}});
        }
    }
    return table;
}

} // namespace feederplan::ui
