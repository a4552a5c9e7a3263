#include "ui/findings/summary.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <QLocale>

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double agreedCostFraction = 1e-3;
constexpr double agreedVoltagePu = 1e-3;

double acCostError(const Result& result)
{
    const double total = result.planned.totalCost();
    return std::abs(result.ac.totalCost - total) / std::max(std::abs(total), 1e-9);
}

bool acAgrees(const Result& result)
{
    return acCostError(result) <= agreedCostFraction && result.ac.maxVoltageErrorPu <= agreedVoltagePu &&
           result.ac.unsolvedPeriods == 0;
}

double gapMoney(const Result& result)
{
    return std::max(0.0, result.planned.totalCost() - result.lowerBound.value_or(0));
}

QString smallVoltage(double errorPu)
{
    return errorPu < 1e-6 ? Text::tr("under %1 pu").arg(formatFixed(1e-6, 6))
                          : formatQuantity(errorPu, QStringLiteral("pu"), 2);
}

/// "1,200 kW of PV at 4 buses"; empty where the plan has none of that kind.
QString purchaseOf(const Plan& plan, DeviceKind kind)
{
    Device sum{.kind = kind};
    QStringList sites;
    for (const Device& device : plan) {
        if (device.kind == kind) {
            sum.size += device.size;
            sum.kwh += device.kwh;
            sites << device.site;
        }
    }
    sites.removeDuplicates();
    if (sites.isEmpty()) {
        return {};
    }
    const QString names = QLocale().createSeparatedList(sites);
    if (sitsOnLine(kind)) {
        const QString where =
            sites.size() == 1 ? Text::tr("line %1").arg(names) : Text::tr("%1 lines").arg(sites.size());
        const QString switches = sites.size() == 1 ? Text::tr("a switch on %1") : Text::tr("switches on %1");
        return (kind == DeviceKind::Line ? Text::tr("work on %1") : switches).arg(where);
    }
    const std::array nouns{Text::tr("PV"), Text::tr("wind"), Text::tr("generators"), Text::tr("storage"),
                           Text::tr("capacitors")};
    const QString noun =
        kind == DeviceKind::Substation ? Text::tr("substation capacity") : nouns.at(static_cast<std::size_t>(kind));
    const QString where = sites.size() == 1 ? Text::tr("bus %1").arg(names) : Text::tr("%1 buses").arg(sites.size());
    return Text::tr("%1 of %2 at %3").arg(sizeText(sum), noun, where);
}

QString purchaseSentence(const Solved& solved)
{
    const Result& result = solved.result;
    QStringList purchases;
    for (const DeviceKind kind : allDeviceKinds) {
        purchases << purchaseOf(result.planned.plan, kind);
    }
    purchases.removeAll(QString());
    if (purchases.isEmpty()) {
        return result.status == Status::WithinGap
                   ? Text::tr("The plan buys nothing: no device that the catalog and budgets allow was found to pay.")
                   : Text::tr("The plan buys nothing.");
    }
    QString text =
        Text::tr("The plan invests %1 in %2.")
            .arg(solved.money(result.planned.sum(&YearFigures::capital)), QLocale().createSeparatedList(purchases));
    if (const auto payback = result.paybackYears()) {
        text += u' ' + Text::tr("Lower running costs repay that in %1 years.").arg(formatFixed(*payback, 1));
    }
    return text;
}

QString effectSentence(const Solved& solved)
{
    const Outcome& before = solved.result.baseline;
    const Outcome& after = solved.result.planned;
    QStringList sentences;
    const auto add = [&](double YearFigures::*figure, const QString& falls, const QString& rises) {
        const double change = after.sum(figure) / before.sum(figure) - 1;
        if (before.sum(figure) > 1e-9 && std::abs(change) >= 0.0005) {
            sentences << (change < 0 ? falls : rises).arg(formatPercent(std::abs(change)));
        }
    };
    add(&YearFigures::lossMwh, Text::tr("Losses fall by %1."), Text::tr("Losses rise by %1."));
    add(&YearFigures::emissionsT, Text::tr("Emissions fall by %1."), Text::tr("Emissions rise by %1."));
    add(&YearFigures::unservedMwh, Text::tr("Unserved energy falls by %1."), Text::tr("Unserved energy rises by %1."));
    const QString from = formatVoltage(before.minVoltagePu());
    const QString to = formatVoltage(after.minVoltagePu());
    sentences << (from == to ? Text::tr("The lowest voltage stays at %1.").arg(to)
                             : Text::tr("The lowest voltage goes from %1 to %2.").arg(from, to));
    if (after.violations.empty() && !before.violations.empty()) {
        QStringList kinds;
        for (const LimitReport& violation : before.violations) {
            kinds << limitLabel(violation.limit).toLower();
        }
        kinds.removeDuplicates();
        sentences << Text::tr("The plan keeps every limit, where doing nothing breaks those on %1.")
                         .arg(QLocale().createSeparatedList(kinds));
    } else if (after.violations.empty()) {
        sentences << Text::tr("The plan keeps every limit.");
    }
    return sentences.join(u' ');
}

QString trustSentence(const Solved& solved)
{
    const Result& result = solved.result;
    QStringList sentences;
    if (const auto gap = result.gap()) {
        sentences << (gapMoney(result) < 0.005 ? Text::tr("No plan within the limits costs less.")
                                               : Text::tr("No plan within the limits can be more than %1 (%2) cheaper.")
                                                     .arg(solved.money(gapMoney(result)), formatPercent(*gap, 2)));
    } else if (result.status == Status::Evaluated) {
        sentences << Text::tr("This plan was given and priced, so a search may find a cheaper one.");
    }
    if (acAgrees(result)) {
        sentences << (result.ac.periods == 1
                          ? Text::tr("An exact AC power flow confirms the figures.")
                          : Text::tr("An exact AC power flow of all %1 periods confirms the figures.")
                                .arg(formatFixed(result.ac.periods)));
    }
    return sentences.join(u' ');
}

/// A yearly amount with the plan, where less is better.
Figure amountFigure(const Solved& solved, const QString& label, double YearFigures::*figure, const QString& unit)
{
    const double before = solved.yearly(solved.result.baseline, figure);
    const double after = solved.yearly(solved.result.planned, figure);
    const bool same = std::abs(after - before) <= std::max(1e-6, 5e-4 * std::abs(before));
    const auto text = [&](double value) { return formatQuantity(std::abs(value) < 1e-6 ? 0 : value, unit, 3); };
    QString detail = Text::tr("was %1").arg(text(before));
    if (same) {
        detail = Text::tr("unchanged");
    } else if (before > 1e-6) {
        detail = Text::tr("%1 from %2").arg(changeText(before, after), text(before));
    }
    return {label, text(after), detail, {same ? Ink::Text : (after < before ? Ink::Good : Ink::Warning)}};
}

Figure gapFigure(const Solved& solved)
{
    const Result& result = solved.result;
    const QString label = Text::tr("Gap to the optimum");
    if (const auto gap = result.gap()) {
        return {label,
                solved.money(gapMoney(result)),
                Text::tr("at most, or %1").arg(formatPercent(*gap, 2)),
                {result.status == Status::WithinGap ? Ink::Text : Ink::Warning}};
    }
    return {label, Text::tr("Not known"), statusLabel(result.status).toLower(), {Ink::Muted}};
}

Figure acFigure(const Result& result)
{
    const QString label = Text::tr("AC check");
    const int broken = count(result.planned.violations);
    if (broken > 0) {
        return {label, Text::tr("Limits broken"), Text::tr("%1 in all").arg(formatFixed(broken)), {Ink::Bad}};
    }
    if (!acAgrees(result)) {
        return {
            label, Text::tr("Differs"), Text::tr("%1 in cost").arg(formatPercent(acCostError(result), 2)), {Ink::Bad}};
    }
    const int periods = result.ac.periods;
    return {label,
            Text::tr("Passed"),
            periods == 1 ? Text::tr("1 period") : Text::tr("all %1 periods").arg(formatFixed(periods)),
            {Ink::Good}};
}

QString savingPercent(const Result& result)
{
    return formatPercent(std::abs(result.saving()) / std::max(std::abs(result.baseline.totalCost()), 1e-9));
}

} // namespace

QString headline(const Solved& solved)
{
    const Result& result = solved.result;
    const QString basis = costBasisText(solved.inputs.economics);
    const double saving = result.saving();
    if (std::abs(saving) < 0.005) {
        return Text::tr("The plan costs the same as doing nothing: %1 %2")
            .arg(solved.money(result.planned.totalCost()), basis);
    }
    return (saving > 0 ? Text::tr("The plan saves %1 (%2) %3")
                       : Text::tr("The plan costs %1 (%2) more than doing nothing %3"))
        .arg(solved.money(std::abs(saving)), savingPercent(result), basis);
}

QStringList summarySentences(const Solved& solved)
{
    QStringList paragraphs{purchaseSentence(solved), effectSentence(solved), trustSentence(solved)};
    paragraphs.removeAll(QString());
    return paragraphs;
}

QStringList summaryWarnings(const Solved& solved)
{
    const Result& result = solved.result;
    const auto& violations = result.planned.violations;
    QStringList warnings;
    if (violations.size() == 1) {
        warnings << Text::tr("The plan breaks a limit. %1").arg(violations.front().text);
    } else if (!violations.empty()) {
        warnings << Text::tr("The plan breaks %1 limits. The worst: %2")
                        .arg(formatFixed(count(violations)), violations.front().text);
    }
    if (result.status == Status::Cancelled) {
        warnings << Text::tr("The search was cancelled. This is the best plan that it had found.");
    } else if (result.status == Status::TimeLimit) {
        warnings << Text::tr("The search reached its time limit. This is the best plan that it had found.");
    }
    if (result.ac.unsolvedPeriods > 0) {
        warnings << Text::tr("The AC power flow has no solution in %1 of %2 periods.")
                        .arg(formatFixed(result.ac.unsolvedPeriods), formatFixed(result.ac.periods));
    } else if (!acAgrees(result)) {
        warnings << Text::tr("The AC check differs from the planner's figures by %1 in cost and %2 in voltage.")
                        .arg(formatPercent(acCostError(result), 2), smallVoltage(result.ac.maxVoltageErrorPu));
    }
    return warnings;
}

std::vector<Figure> headlineFigures(const Solved& solved)
{
    const Result& result = solved.result;
    const double saving = result.saving();
    const auto payback = result.paybackYears();
    const double capital = result.planned.sum(&YearFigures::capital);
    const double lowest = result.planned.minVoltagePu();
    const double lowestBefore = result.baseline.minVoltagePu();
    const bool tooLow = std::ranges::count(result.planned.violations, LimitKind::MinVoltage, &LimitReport::limit) > 0;
    const QString mwh = QStringLiteral("MWh");
    return {{Text::tr("Total cost"), solved.money(result.planned.totalCost()),
             Text::tr("was %1").arg(solved.money(result.baseline.totalCost()))},
            {saving > -0.005 ? Text::tr("Saving") : Text::tr("Extra cost"),
             solved.money(std::abs(saving) < 0.005 ? 0 : std::abs(saving)),
             Text::tr("%1 of the cost").arg(savingPercent(result)),
             {std::abs(saving) < 0.005 ? Ink::Text : (saving > 0 ? Ink::Good : Ink::Warning)}},
            {Text::tr("Payback"), payback ? Text::tr("%1 years").arg(formatFixed(*payback, 1)) : Text::tr("None"),
             capital > 0 ? Text::tr("on %1 invested").arg(solved.money(capital)) : Text::tr("nothing invested")},
            amountFigure(solved, Text::tr("Losses a year"), &YearFigures::lossMwh, mwh),
            amountFigure(solved, Text::tr("CO₂ a year"), &YearFigures::emissionsT, QStringLiteral("t")),
            amountFigure(solved, Text::tr("Unserved a year"), &YearFigures::unservedMwh, mwh),
            {Text::tr("Lowest voltage"),
             formatVoltage(lowest),
             Text::tr("was %1").arg(formatVoltage(lowestBefore)),
             {tooLow ? Ink::Bad : (lowest > lowestBefore + 5e-4 ? Ink::Good : Ink::Text)}},
            acFigure(result),
            gapFigure(solved)};
}

Table acCheckTable(const Solved& solved)
{
    const Result& result = solved.result;
    const auto unless = [](bool fine) { return Ink{fine ? Ink::Text : Ink::Bad}; };
    return {Text::tr("AC check"),
            {{Text::tr("AC check")}, {Text::tr("Value"), true}},
            {{{Text::tr("Periods replayed"), formatFixed(result.ac.periods)}},
             {{Text::tr("Periods without a solution"), formatFixed(result.ac.unsolvedPeriods)},
              false,
              unless(result.ac.unsolvedPeriods == 0)},
             {{Text::tr("Total cost by the planner"), solved.exactMoney(result.planned.totalCost())}},
             {{Text::tr("Total cost by the AC power flow"), solved.exactMoney(result.ac.totalCost)}},
             {{Text::tr("Difference in cost"), formatPercent(acCostError(result), 4)},
              false,
              unless(acCostError(result) <= agreedCostFraction)},
             {{Text::tr("Largest difference in voltage"), smallVoltage(result.ac.maxVoltageErrorPu)},
              false,
              unless(result.ac.maxVoltageErrorPu <= agreedVoltagePu)},
             {{Text::tr("Limits broken"), formatFixed(count(result.planned.violations))},
              false,
              unless(result.planned.violations.empty())}}};
}

Table searchTable(const Solved& solved)
{
    const Result& result = solved.result;
    const auto seconds = [](double value) { return formatFixed(value, value < 10 ? 2 : 1) + QLatin1String(" s"); };
    Table table{Text::tr("Search"), {{Text::tr("Search")}, {Text::tr("Value"), true}}};
    table.rows = {{{Text::tr("Status"), statusLabel(result.status)}},
                  {{Text::tr("Cost of the plan"), solved.exactMoney(result.planned.totalCost())}}};
    if (const auto gap = result.gap()) {
        table.rows.push_back({{Text::tr("No plan costs less than"), solved.exactMoney(result.lowerBound.value_or(0))}});
        table.rows.push_back(
            {{Text::tr("Gap"), Text::tr("%1 (%2)").arg(solved.exactMoney(gapMoney(result)), formatPercent(*gap, 3))}});
        table.rows.push_back({{Text::tr("Gap asked for"), formatPercent(solved.inputs.solver.gap, 3)}});
    }
    if (result.status != Status::Evaluated) {
        table.rows.push_back({{Text::tr("First plan after"), seconds(result.firstPlanSeconds)}});
    }
    table.rows.push_back({{Text::tr("Time in all"), seconds(result.seconds)}});
    return table;
}

Chart convergenceChart(const Solved& solved)
{
    Series best{.name = Text::tr("Best plan"), .shape = Shape::MarkedLine, .ink = {Ink::Accent}};
    Series bound{.name = Text::tr("Lower bound"), .shape = Shape::MarkedLine, .ink = Ink::numbered(1)};
    for (const ConvergencePoint& point : solved.result.convergence) {
        for (const auto& [series, value] : {std::pair(&best, point.bestCost), std::pair(&bound, point.lowerBound)}) {
            series->x.push_back(point.seconds);
            series->y.push_back(value.value_or(std::nan("")));
        }
    }
    Chart chart{.title = Text::tr("Convergence"),
                .x = {.label = Text::tr("Time"), .unit = QStringLiteral("s"), .fromZero = true},
                .y = {Text::tr("Total cost"), solved.currency()},
                .series = {bound, best},
                .emptyText = Text::tr("This plan was priced without a search. Press Solve to search.")};
    // The first bounds can lie so far down that they would flatten all the rest.
    if (const auto last = solved.result.lowerBound) {
        double top = solved.result.planned.totalCost();
        for (const double cost : best.y) {
            top = std::fmax(top, cost);
        }
        const double floor = *last - (top - *last);
        if (floor < *last && std::ranges::any_of(bound.y, [&](double value) { return value < floor; })) {
            chart.y.min = floor;
            chart.y.max = top + 0.1 * (top - *last);
        }
    }
    return chart;
}

} // namespace feederplan::ui
