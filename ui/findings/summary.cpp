#include "ui/findings/summary.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/proof.h"
#include "ui/findings/verification.h"
#include "ui/theme/format.h"

#include <QLocale>

#include <cmath>

namespace feederplan::ui {
namespace {

/// "4 new lines", "an added circuit on line 7-8"
QStringList lineWorkOf(const Solved& solved)
{
    const std::array one{Text::tr("the new line %1"), Text::tr("an added circuit on line %1"),
                         Text::tr("a new conductor on line %1")};
    const std::array many{Text::tr("%1 new lines"), Text::tr("added circuits on %1 lines"),
                          Text::tr("new conductors on %1 lines")};
    std::array<QStringList, 3> sites;
    for (const Device& device : solved.result.planned.plan) {
        const DeviceType* type = findNamed(solved.inputs.catalog, device.type);
        if (device.kind == DeviceKind::Line && type != nullptr) {
            sites.at(static_cast<std::size_t>(type->line.work)) << device.site;
        }
    }
    QStringList texts;
    for (std::size_t work = 0; work < sites.size(); ++work) {
        if (const QStringList& lines = sites.at(work); !lines.isEmpty()) {
            texts << (lines.size() == 1 ? one.at(work).arg(lines.front()) : many.at(work).arg(lines.size()));
        }
    }
    return texts;
}

/// "1,200 kW of PV at 4 buses"; empty where the plan has none of that kind.
QString purchaseOf(const Plan& plan, DeviceKind kind)
{
    QStringList sites;
    for (const Device& device : plan) {
        if (device.kind == kind) {
            sites << device.site;
        }
    }
    sites.removeDuplicates();
    if (sites.isEmpty()) {
        return {};
    }
    const QString names = QLocale().createSeparatedList(sites);
    if (kind == DeviceKind::Switch) {
        return sites.size() == 1 ? Text::tr("a switch on line %1").arg(names)
                                 : Text::tr("switches on %1 lines").arg(sites.size());
    }
    const std::array nouns{Text::tr("PV"), Text::tr("wind"), Text::tr("generators"), Text::tr("storage"),
                           Text::tr("capacitors")};
    const QString noun =
        kind == DeviceKind::Substation ? Text::tr("substation capacity") : nouns.at(static_cast<std::size_t>(kind));
    const QString where = sites.size() == 1 ? Text::tr("bus %1").arg(names) : Text::tr("%1 buses").arg(sites.size());
    return Text::tr("%1 of %2 at %3").arg(installedText(plan, kind), noun, where);
}

QString purchaseSentence(const Solved& solved)
{
    const Result& result = solved.result;
    QStringList purchases;
    for (const DeviceKind kind : allDeviceKinds) {
        purchases << (kind == DeviceKind::Line ? lineWorkOf(solved)
                                               : QStringList{purchaseOf(result.planned.plan, kind)});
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
        const bool late = solved.years() > 1 && *payback > solved.years() && !solved.inputs.economics.perpetualTail;
        text += u' ' + (late ? Text::tr("Lower running costs would repay that in %1, after the study ends.")
                             : Text::tr("Lower running costs repay that in %1."))
                           .arg(paybackText(*payback));
    } else if (result.planned.sum(&YearFigures::capital) > 0) {
        text += u' ' + Text::tr("Running costs do not fall enough to repay that within the devices' life.");
    }
    return text;
}

/// Empty where the plan breaks a limit, which is a warning.
QString limitsSentence(const Outcome& before, const Outcome& after)
{
    if (!after.violations.empty()) {
        return {};
    }
    if (!after.existingViolations.empty()) {
        return Text::tr("The plan breaks no new limit.");
    }
    QStringList kinds;
    for (const auto* reports : {&before.violations, &before.existingViolations}) {
        for (const LimitReport& violation : *reports) {
            kinds << limitLabel(violation.limit).toLower();
        }
    }
    kinds.removeDuplicates();
    return kinds.isEmpty() ? Text::tr("The plan keeps every limit.")
                           : Text::tr("The plan keeps every limit, where doing nothing breaks those on %1.")
                                 .arg(QLocale().createSeparatedList(kinds));
}

QString putUpWithSentence(const Outcome& planned)
{
    const std::vector<LimitReport>& existing = planned.existingViolations;
    if (existing.empty()) {
        return {};
    }
    return existing.size() == 1
               ? Text::tr("One limit that is broken today stays broken, but gets no worse. %1")
                     .arg(existing.front().text)
               : Text::tr("%1 limits that are broken today stay broken, but get no worse. The worst: %2")
                     .arg(formatFixed(count(existing)), existing.front().text);
}

QString effectSentence(const Solved& solved)
{
    const Outcome& before = solved.result.baseline;
    const Outcome& after = solved.result.planned;
    QStringList sentences;
    const auto add = [&](double YearFigures::*figure, const QString& falls, const QString& rises) {
        const double change = relativeChange(before.sum(figure), after.sum(figure)).value_or(0);
        if (std::abs(change) >= 0.0005) {
            sentences << (change < 0 ? falls : rises).arg(formatPercent(std::abs(change)));
        }
    };
    add(&YearFigures::lossMwh, Text::tr("Losses fall by %1."), Text::tr("Losses rise by %1."));
    add(&YearFigures::emissionsT, Text::tr("Emissions fall by %1."), Text::tr("Emissions rise by %1."));
    const QString from = formatVoltage(before.minVoltagePu());
    const QString to = formatVoltage(after.minVoltagePu());
    sentences << (from == to ? Text::tr("The lowest voltage stays at %1.").arg(to)
                             : Text::tr("The lowest voltage goes from %1 to %2.").arg(from, to));
    sentences << limitsSentence(before, after);
    return sentences.join(u' ').trimmed();
}

/// Lost load can dwarf every other cost, and its value is not money that anyone pays.
QString lostLoadSentence(const Solved& solved)
{
    const Result& result = solved.result;
    const double before = solved.yearly(result.baseline, &YearFigures::unservedMwh);
    const double after = solved.yearly(result.planned, &YearFigures::unservedMwh);
    if (std::max(before, after) < 0.005) {
        return {};
    }
    const auto energy = [](double mwh) {
        return mwh < 0.005 ? Text::tr("none") : formatQuantity(mwh, QStringLiteral("MWh"), 3);
    };
    const QString text =
        Text::tr("Doing nothing leaves %1 unserved in a year, and the plan %2.").arg(energy(before), energy(after));
    const double avoided = result.baseline.costs[CostTerm::Unserved] - result.planned.costs[CostTerm::Unserved];
    if (avoided < 0.005 || result.saving() <= 0) {
        return text;
    }
    return text + u' ' +
           (avoided > result.saving() ? Text::tr("The difference is valued at %1, which is more than the whole saving.")
                                      : Text::tr("The difference is valued at %1, which is part of the saving."))
               .arg(solved.money(avoided) +
                    (solved.inputs.economics.costBasis == CostBasis::PerDay ? u' ' + Text::tr("a day") : QString()));
}

QString trustSentence(const Solved& solved)
{
    return (proofSentences(solved) << checkSentence(solved.result)).join(u' ').trimmed();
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
    } else if (const QString change = changeText(before, after); !change.isEmpty()) {
        detail = Text::tr("%1 from %2").arg(change, text(before));
    }
    return {label, text(after), detail, {same ? Ink::Text : (after < before ? Ink::Good : Ink::Warning)}};
}

/// Empty where doing nothing costs next to nothing.
QString savingPercent(const Result& result)
{
    const auto change = relativeChange(result.baseline.totalCost(), result.planned.totalCost());
    return change ? formatPercent(std::abs(*change)) : QString();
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
    const QString share = savingPercent(result);
    const QString money = solved.money(std::abs(saving));
    return (saving > 0 ? Text::tr("The plan saves %1 %2") : Text::tr("The plan costs an extra %1 %2"))
        .arg(share.isEmpty() ? money : Text::tr("%1 (%2)").arg(money, share), basis);
}

QStringList summarySentences(const Solved& solved)
{
    QStringList paragraphs{purchaseSentence(solved), effectSentence(solved), putUpWithSentence(solved.result.planned),
                           lostLoadSentence(solved), trustSentence(solved)};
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
        warnings << Text::tr(
                        "The search ended before it had closed the gap to %1. This is the best plan that it found.")
                        .arg(formatPercent(solved.inputs.solver.gap, 2));
    }
    return warnings + checkWarnings(result);
}

std::vector<Figure> headlineFigures(const Solved& solved)
{
    const Result& result = solved.result;
    const double saving = result.saving();
    const QString share = savingPercent(result);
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
             share.isEmpty() ? QString() : Text::tr("%1 of the cost").arg(share),
             {std::abs(saving) < 0.005 ? Ink::Text : (saving > 0 ? Ink::Good : Ink::Warning)}},
            {Text::tr("Payback"), payback ? paybackText(*payback) : Text::tr("None"),
             capital > 0
                 ? (payback ? Text::tr("on %1 invested") : Text::tr("%1 is not repaid")).arg(solved.money(capital))
                 : Text::tr("nothing invested")},
            amountFigure(solved, Text::tr("Losses a year"), &YearFigures::lossMwh, mwh),
            amountFigure(solved, Text::tr("CO₂ a year"), &YearFigures::emissionsT, QStringLiteral("t")),
            amountFigure(solved, Text::tr("Unserved a year"), &YearFigures::unservedMwh, mwh),
            {Text::tr("Lowest voltage"),
             formatVoltage(lowest),
             Text::tr("was %1").arg(formatVoltage(lowestBefore)),
             {tooLow ? Ink::Bad : (lowest > lowestBefore + 5e-4 ? Ink::Good : Ink::Text)}},
            checkFigure(result),
            gapFigure(solved)};
}

} // namespace feederplan::ui
