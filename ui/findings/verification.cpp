#include "ui/findings/verification.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double agreedCostFraction = 1e-3;
constexpr double agreedVoltagePu = 1e-3;

} // namespace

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
                .emptyText = solved.result.status == Status::Evaluated
                                 ? Text::tr("This plan was priced without a search. Press Solve to search.")
                                 : Text::tr("The search found no plan within the limits, and no bound.")};
    // The first plans and bounds can lie so far off that they would flatten all the rest.
    if (const auto last = solved.result.lowerBound) {
        const double total = solved.result.planned.totalCost();
        const double reach = std::max(8 * (total - *last), 0.01 * std::abs(total));
        if (std::ranges::any_of(bound.y, [&](double value) { return value < *last - reach; }) ||
            std::ranges::any_of(best.y, [&](double value) { return value > total + reach; })) {
            chart.y.min = *last - reach;
            chart.y.max = total + reach;
        }
    }
    return chart;
}

} // namespace feederplan::ui
