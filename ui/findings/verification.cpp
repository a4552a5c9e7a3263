#include "ui/findings/verification.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>

namespace feederplan::ui {
namespace {

// A result from version 1 of the file has no verdict, but has these figures of its own replay.
constexpr double agreedCostFraction = 1e-3;
constexpr double agreedVoltagePu = 1e-3;

enum class Verdict { NotRun, Passed, Failed };

/// As a fraction of the total cost.
double costError(const Result& result)
{
    const double total = result.planned.totalCost();
    return std::abs(result.ac.totalCost - total) / std::max(std::abs(total), 1e-9);
}

Verdict verdictOn(const Result& result)
{
    const bool figuresDiffer = result.ac.periods > 0 && (costError(result) > agreedCostFraction ||
                                                         result.ac.maxVoltageErrorPu > agreedVoltagePu);
    if (figuresDiffer || result.verified == false) {
        return Verdict::Failed;
    }
    return result.verified ? Verdict::Passed : Verdict::NotRun;
}

QString verdictLabel(Verdict verdict)
{
    return std::array{Text::tr("Not run"), Text::tr("Passed"), Text::tr("Failed")}.at(
        static_cast<std::size_t>(verdict));
}

} // namespace

QString checkSentence(const Result& result)
{
    if (verdictOn(result) != Verdict::Passed || result.ac.unsolvedPeriods > 0) {
        return {};
    }
    return result.ac.periods == 1 ? Text::tr("An independent check confirms the figures.")
                                  : Text::tr("An independent check of all %1 periods confirms the figures.")
                                        .arg(formatFixed(result.ac.periods));
}

QStringList checkWarnings(const Result& result)
{
    QStringList warnings;
    if (result.ac.unsolvedPeriods > 0) {
        warnings << Text::tr("The AC power flow has no solution in %1 of %2 periods.")
                        .arg(formatFixed(result.ac.unsolvedPeriods), formatFixed(result.ac.periods));
    }
    if (verdictOn(result) == Verdict::Failed) {
        const QString first = result.discrepancies.value(
            0, Text::tr("It differs by %1 in cost and %2 in voltage.")
                   .arg(formatPercent(costError(result), 2), smallVoltage(result.ac.maxVoltageErrorPu)));
        warnings
            << (result.discrepancies.size() > 1
                    ? Text::tr(
                          "Do not rely on this result: the independent check disagrees on %1 points. The first: %2")
                          .arg(formatFixed(count(result.discrepancies)), first)
                    : Text::tr("Do not rely on this result: the independent check disagrees. %1").arg(first));
    }
    return warnings;
}

Figure checkFigure(const Result& result)
{
    const QString label = Text::tr("Independent check");
    const Verdict verdict = verdictOn(result);
    if (verdict == Verdict::Failed) {
        return {label, verdictLabel(verdict), Text::tr("figures in doubt"), {Ink::Bad}};
    }
    if (const int broken = count(result.planned.violations); broken > 0) {
        return {label, Text::tr("Limits broken"), Text::tr("%1 in all").arg(formatFixed(broken)), {Ink::Bad}};
    }
    if (verdict == Verdict::NotRun) {
        return {label, verdictLabel(verdict), Text::tr("solve again to run it"), {Ink::Muted}};
    }
    const int periods = result.ac.periods;
    return {label,
            verdictLabel(verdict),
            periods == 1 ? Text::tr("1 period") : Text::tr("all %1 periods").arg(formatFixed(periods)),
            {Ink::Good}};
}

Table checkTable(const Solved& solved)
{
    const Result& result = solved.result;
    Table table{Text::tr("Independent check"), {{Text::tr("Check")}, {Text::tr("Value"), true}}};
    const auto add = [&](const QString& label, const QString& value, bool fine = true) {
        table.rows.push_back({{label, value}, false, {fine ? Ink::Text : Ink::Bad}});
    };
    const Verdict verdict = verdictOn(result);
    add(Text::tr("Verdict"), verdictLabel(verdict), verdict != Verdict::Failed);
    if (result.ac.periods > 0) {
        add(Text::tr("Periods replayed"), formatFixed(result.ac.periods));
        add(Text::tr("Periods without a solution"), formatFixed(result.ac.unsolvedPeriods),
            result.ac.unsolvedPeriods == 0);
        add(Text::tr("Total cost by the planner"), solved.exactMoney(result.planned.totalCost()));
        add(Text::tr("Total cost in the replay"), solved.exactMoney(result.ac.totalCost));
        add(Text::tr("Difference in cost"), formatPercent(costError(result), 4),
            costError(result) <= agreedCostFraction);
        add(Text::tr("Largest difference in voltage"), smallVoltage(result.ac.maxVoltageErrorPu),
            result.ac.maxVoltageErrorPu <= agreedVoltagePu);
    }
    add(Text::tr("Limits broken"), formatFixed(count(result.planned.violations)), result.planned.violations.empty());
    if (!result.planned.existingViolations.empty()) {
        add(Text::tr("Limits put up with"), formatFixed(count(result.planned.existingViolations)));
    }
    return table;
}

Table discrepancyTable(const Result& result)
{
    const QString title = Text::tr("What the check disagrees with");
    Table table{title, {{title}}};
    for (const QString& sentence : result.discrepancies) {
        table.rows.push_back({{sentence}, false, {Ink::Bad}});
    }
    return table;
}

QString smallVoltage(double errorPu)
{
    return errorPu < 1e-6 ? Text::tr("under %1 pu").arg(formatFixed(1e-6, 6))
                          : formatQuantity(errorPu, QStringLiteral("pu"), 2);
}

} // namespace feederplan::ui
