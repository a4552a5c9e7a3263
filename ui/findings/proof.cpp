#include "ui/findings/proof.h"

#include "core/study/claims.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>

namespace feederplan::ui {
namespace {

/// Less than this shows as no money.
constexpr double halfACent = 0.005;

/// A saving below this share of the cost of doing nothing raises the question whether more was to be had.
constexpr double smallSavingShare = 0.01;

bool breaksLimits(const Result& result)
{
    return !result.planned.violations.empty();
}

bool provesThatNoPlanExists(const Result& result)
{
    return result.status == Status::LimitsViolated && result.proof == Proof::Proven;
}

/// Not so for a plan that was given and priced.
bool wasSearched(const Result& result)
{
    return result.status != Status::Evaluated &&
           (result.status != Status::LimitsViolated || result.proof != Proof::None || !result.convergence.empty() ||
            !result.log.isEmpty());
}

/// On the cost basis, as the gap is.
double investmentCost(const Result& result)
{
    return result.planned.costs[CostTerm::Investment];
}

QString gapSentence(const Solved& solved, double gap)
{
    const Result& result = solved.result;
    const bool proven = result.proof == Proof::Proven;
    if (proven && gap < halfACent) {
        return Text::tr("It is proven that no plan within the limits costs less.");
    }
    const QString claim = (proven ? Text::tr("It is proven that no plan within the limits is more than %1 cheaper.")
                                  : Text::tr("The proof is open: a plan that is up to %1 cheaper may exist."))
                              .arg(solved.money(gap));
    const QString ofTotal = formatPercent(result.gap().value_or(0), 2);
    if (investmentCost(result) < halfACent) {
        return claim + u' ' + Text::tr("That is %1 of the total.").arg(ofTotal);
    }
    return claim + u' ' +
           Text::tr("That is %1 of the investment cost, which is %2 %3, and %4 of the total.")
               .arg(formatPercent(gap / investmentCost(result)), solved.money(investmentCost(result)),
                    costBasisText(solved.inputs.economics), ofTotal);
}

/// Empty where the plan saves much, and most of what could be saved.
QString mostSavingSentence(const Solved& solved, double gap)
{
    const Result& result = solved.result;
    if (result.saving() > std::max(gap, smallSavingShare * std::abs(result.baseline.totalCost()))) {
        return {};
    }
    const double most = result.saving() + gap;
    if (std::abs(most) < halfACent) {
        return Text::tr("No plan from this catalog can save anything.");
    }
    return (most > 0 ? Text::tr("The most that any plan from this catalog could save is %1 %2.")
                     : Text::tr("Every plan within the limits costs at least %1 more than doing nothing, %2."))
        .arg(solved.money(std::abs(most)), costBasisText(solved.inputs.economics));
}

} // namespace

std::optional<double> gapInMoney(const Result& result)
{
    return breaksLimits(result) ? std::nullopt : provenGapInMoney(result);
}

QString standingLabel(const Result& result)
{
    if (provesThatNoPlanExists(result)) {
        return Text::tr("No plan keeps the limits");
    }
    if (result.status != Status::WithinGap) {
        return statusLabel(result.status);
    }
    return std::array{Text::tr("Solved, without proof"), Text::tr("Solved, proof open"),
                      Text::tr("Proven within the gap")}
        .at(static_cast<std::size_t>(result.proof));
}

QStringList proofSentences(const Solved& solved)
{
    const Result& result = solved.result;
    if (provesThatNoPlanExists(result)) {
        return {Text::tr("It is proven that no plan from this catalog keeps the limits within the budgets.")};
    }
    if (const auto gap = gapInMoney(result)) {
        QStringList sentences{gapSentence(solved, *gap), mostSavingSentence(solved, *gap)};
        sentences.removeAll(QString());
        return sentences;
    }
    if (result.status == Status::Evaluated) {
        return {Text::tr("This plan was given and priced, so a search may find a better one.")};
    }
    return {breaksLimits(result) ? Text::tr("No plan within the limits was found, but one may exist.")
                                 : Text::tr("This result has no bound, so a cheaper plan may exist.")};
}

QString openProofText(const Result& result)
{
    if (result.proof != Proof::Open) {
        return {};
    }
    const auto gap = gapInMoney(result);
    return gap ? Text::tr("The proof is open by %1. More search may find a cheaper plan, or show that there is none.")
                     .arg(formatMoney(*gap, result.inputs->economics.currency))
               : Text::tr(
                     "The proof is open. More search may find a plan within the limits, or show that there is none.");
}

Figure gapFigure(const Solved& solved)
{
    const Result& result = solved.result;
    const auto gap = gapInMoney(result);
    if (!gap) {
        return {Text::tr("Gap"),
                provesThatNoPlanExists(result) ? Text::tr("None") : Text::tr("Not known"),
                standingLabel(result).toLower(),
                {Ink::Muted}};
    }
    const bool proven = result.proof == Proof::Proven;
    return {proven ? Text::tr("Gap, proven") : Text::tr("Gap, still open"),
            solved.money(*gap),
            investmentCost(result) < halfACent
                ? Text::tr("%1 of the total").arg(formatPercent(result.gap().value_or(0), 2))
                : Text::tr("%1 of the investment").arg(formatPercent(*gap / investmentCost(result))),
            {proven ? Ink::Text : Ink::Warning}};
}

Table searchTable(const Solved& solved)
{
    const Result& result = solved.result;
    const SolverSettings& solver = solved.inputs.solver;
    const auto seconds = [](double value) { return formatFixed(value, value < 10 ? 2 : 1) + QLatin1String(" s"); };
    Table table{Text::tr("Search"), {{Text::tr("Search")}, {Text::tr("Value"), true}}};
    const auto add = [&](const QString& label, const QString& value) { table.rows.push_back({{label, value}}); };
    add(Text::tr("Status"), standingLabel(result));
    add(Text::tr("Cost of the plan"), solved.exactMoney(result.planned.totalCost()));
    if (const auto gap = gapInMoney(result)) {
        add(Text::tr("No plan costs less than"), solved.exactMoney(result.lowerBound.value_or(0)));
        add(Text::tr("Gap"), solved.exactMoney(*gap));
        add(Text::tr("Investment cost"), solved.exactMoney(investmentCost(result)));
        const auto share = [](double reached, std::optional<double> sought) {
            return sought ? Text::tr("%1 (%2 sought)").arg(formatPercent(reached, 2), formatPercent(*sought, 2))
                          : formatPercent(reached, 2);
        };
        if (investmentCost(result) >= halfACent) {
            const double finest = finestGap * std::abs(result.planned.totalCost()) / investmentCost(result);
            const auto sought =
                solver.gapOfInvestment ? std::optional(std::max(*solver.gapOfInvestment, finest)) : std::nullopt;
            add(Text::tr("Gap, of the investment"), share(*gap / investmentCost(result), sought));
        }
        add(Text::tr("Gap, of the total"), share(result.gap().value_or(0), solver.gap));
    }
    if (wasSearched(result)) {
        add(Text::tr("First plan after"), seconds(result.firstPlanSeconds));
    }
    add(Text::tr("Time in all"), seconds(result.seconds));
    return table;
}

Chart convergenceChart(const Solved& solved)
{
    const Result& result = solved.result;
    Series best{.name = Text::tr("Best plan"), .shape = Shape::MarkedLine, .ink = {Ink::Accent}};
    Series bound{.name = Text::tr("Lower bound"), .shape = Shape::MarkedLine, .ink = Ink::numbered(1)};
    for (const ConvergencePoint& point : result.convergence) {
        for (const auto& [series, value] : {std::pair(&best, point.bestCost), std::pair(&bound, point.lowerBound)}) {
            series->x.push_back(point.seconds);
            series->y.push_back(value.value_or(std::nan("")));
        }
    }
    Chart chart{.title = Text::tr("Convergence"),
                .x = {.label = Text::tr("Time"), .unit = QStringLiteral("s"), .fromZero = true},
                .y = {Text::tr("Total cost"), solved.currency()},
                .series = result.proof == Proof::None ? std::vector{best} : std::vector{bound, best},
                .emptyText = wasSearched(result)
                                 ? Text::tr("The search found no plan within the limits, and no bound.")
                                 : Text::tr("This plan was priced without a search. Press Solve to search.")};
    // The first plans and bounds can lie so far off that they would flatten all the rest.
    if (const auto last = provenBound(result)) {
        const double total = result.planned.totalCost();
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
