#include "app/cli/results.h"

#include "app/cli/terminal.h"
#include "core/io/result_json.h"
#include "core/study/claims.h"
#include "core/study/finance.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <cmath>

namespace feederplan::cli {

namespace {

constexpr int limitsShown = 12;

double perYear(const Result& result, const Outcome& outcome, double YearFigures::*figure)
{
    return outcome.sum(figure) / result.inputs->economics.years;
}

QJsonObject figuresJson(const Result& result, const Outcome& outcome)
{
    return {{"loss_mwh_per_year", perYear(result, outcome, &YearFigures::lossMwh)},
            {"emissions_t_per_year", perYear(result, outcome, &YearFigures::emissionsT)},
            {"unserved_mwh_per_year", perYear(result, outcome, &YearFigures::unservedMwh)},
            {"curtailed_mwh_per_year", perYear(result, outcome, &YearFigures::curtailedMwh)},
            {"min_voltage_pu", outcome.minVoltagePu()}};
}

/// With cents, unless the study's sums are so large that they would be noise.
QString amount(const Result& result, double value)
{
    return fixed(value, std::abs(result.baseline.totalCost()) < 1e6 ? 2 : 0);
}

QString money(const Result& result, double value)
{
    return amount(result, value) + ' ' + result.inputs->economics.currency;
}

QString siteText(const Device& device)
{
    return (sitsOnLine(device.kind) ? Text::tr("line %1") : Text::tr("bus %1")).arg(device.site);
}

QString proofText(const Result& result)
{
    if (!result.planned.violations.empty()) {
        return result.proof == Proof::Proven ? Text::tr("Proven: no plan keeps the limits")
                                             : Text::tr("None: a plan that keeps the limits may exist");
    }
    return result.proof == Proof::Proven ? Text::tr("Proven within the gaps asked for")
           : result.proof == Proof::Open ? Text::tr("Open: the bound is true, but wider than asked for")
                                         : Text::tr("None: a cheaper plan may exist");
}

void printHeadline(const Result& result, bool searched)
{
    const Economics& economics = result.inputs->economics;
    const QString span = economics.costBasis == CostBasis::PerDay ? Text::tr("a day")
                         : economics.perpetualTail ? Text::tr("over %1 years and the tail").arg(economics.years)
                         : economics.years == 1    ? Text::tr("a year")
                                                   : Text::tr("over %1 years").arg(economics.years);
    TextTable table("ll");
    table.add(
        {Text::tr("Status"), Text::tr("%1, after %2 s").arg(statusLabel(result.status), fixed(result.seconds, 1))});
    table.add({Text::tr("Total cost"), money(result, result.planned.totalCost()) + ' ' + span});
    table.add({Text::tr("Doing nothing"), money(result, result.baseline.totalCost())});
    const double before = std::abs(result.baseline.totalCost());
    table.add(
        {result.saving() < 0 ? Text::tr("Extra cost") : Text::tr("Saving"),
         money(result, std::abs(result.saving())) +
             (before > 0 ? QStringLiteral(" (%1%)").arg(fixed(100 * std::abs(result.saving()) / before, 1)) : "")});
    if (searched) {
        table.add({Text::tr("Proof"), proofText(result)});
    }
    if (const std::optional<double> gap = provenGapInMoney(result)) {
        table.add({Text::tr("Gap"), Text::tr("%1%: no plan is more than %2 cheaper")
                                        .arg(fixed(100 * provenGap(result).value_or(0), 2), money(result, *gap))});
        if (const double investment = result.planned.costs[CostTerm::Investment]; investment > 0) {
            table.add({{},
                       Text::tr("That is %1% of the investment cost of %2")
                           .arg(fixed(100 * *gap / investment, 1), money(result, investment))});
        }
    }
    table.add({Text::tr("Independent check"),
               !result.verified ? Text::tr("Not run")
                                : Text::tr("%1: %2, voltages within %3 pu")
                                      .arg(*result.verified ? Text::tr("Verified") : Text::tr("Failed"),
                                           money(result, result.ac.totalCost),
                                           QString::number(result.ac.maxVoltageErrorPu, 'g', 1))});
    table.print();
}

void printPlan(const Result& result)
{
    if (result.planned.plan.empty()) {
        print(Text::tr("The plan buys nothing."));
        return;
    }
    TextTable table("llrrr", {Text::tr("Device"), Text::tr("Site"), Text::tr("Year"), Text::tr("Size"),
                              Text::tr("Price (%1)").arg(result.inputs->economics.currency)});
    for (const Device& device : result.planned.plan) {
        table.add({device.type, siteText(device), QString::number(device.year), describeSize(device),
                   amount(result, outlayOf(*result.inputs, device).capital)});
    }
    table.print();
}

void printBeforeAndAfter(const Result& result)
{
    const Outcome& before = result.baseline;
    const Outcome& after = result.planned;
    const QString inCurrency = " (" + result.inputs->economics.currency + ')';
    TextTable table("lrr", {{}, Text::tr("Doing nothing"), Text::tr("With the plan")});
    for (int index = 0; index < costTermCount; ++index) {
        if (const auto term = static_cast<CostTerm>(index); before.costs[term] != 0 || after.costs[term] != 0) {
            table.add(
                {costLabel(term) + inCurrency, amount(result, before.costs[term]), amount(result, after.costs[term])});
        }
    }
    table.add({Text::tr("Total") + inCurrency, amount(result, before.totalCost()), amount(result, after.totalCost())});
    table.add({});
    for (const auto& [label, figure] : {std::pair{Text::tr("Losses (MWh a year)"), &YearFigures::lossMwh},
                                        {Text::tr("Emissions (t a year)"), &YearFigures::emissionsT},
                                        {Text::tr("Curtailed (MWh a year)"), &YearFigures::curtailedMwh},
                                        {Text::tr("Unserved (MWh a year)"), &YearFigures::unservedMwh}}) {
        if (std::max(perYear(result, before, figure), perYear(result, after, figure)) >= 0.005) {
            table.add({label, fixed(perYear(result, before, figure), 1), fixed(perYear(result, after, figure), 1)});
        }
    }
    table.add({Text::tr("Lowest voltage (pu)"), fixed(before.minVoltagePu(), 4), fixed(after.minVoltagePu(), 4)});
    table.add({Text::tr("Limits broken"), fixed(count(before.violations)), fixed(count(after.violations))});
    table.print();
}

void printLimits(const QString& title, const std::vector<LimitReport>& limits)
{
    if (limits.empty()) {
        return;
    }
    print('\n' + title);
    for (int index = 0; index < std::min(count(limits), limitsShown); ++index) {
        print("- " + wrapped(limits[index].text, 2));
    }
    if (count(limits) > limitsShown) {
        print(Text::tr("- and %1 more, which --json lists").arg(count(limits) - limitsShown));
    }
}

void printAlternatives(const Result& result)
{
    if (!result.alternatives.empty()) {
        print('\n' + Text::tr("Alternatives"));
    }
    const auto onlyIn = [&](const Plan& plan, const Plan& other) {
        QStringList devices;
        for (const Device& device : plan) {
            if (std::ranges::find(other, device) == other.end()) {
                const QString year = result.inputs->economics.years > 1 ? Text::tr("in year %1").arg(device.year) : "";
                devices << Text::tr("%1 %2 at %3 %4")
                               .arg(device.type, describeSize(device), siteText(device), year)
                               .simplified();
            }
        }
        return devices.isEmpty() ? Text::tr("nothing") : devices.join(", ");
    };
    for (const Alternative& other : result.alternatives) {
        print("- " + wrapped(Text::tr("%1 more: %2 in place of %3")
                                 .arg(money(result, other.totalCost - result.planned.totalCost()),
                                      onlyIn(other.plan, result.planned.plan), onlyIn(result.planned.plan, other.plan)),
                             2));
    }
}

} // namespace

QJsonObject resultJson(const Result& result, bool searched)
{
    QJsonObject baseline = figuresJson(result, result.baseline);
    baseline.insert("costs", io::costsToJson(result.baseline.costs));
    baseline.insert("violations", io::limitsToJson(result.baseline.violations));
    QJsonObject json = figuresJson(result, result.planned);
    const QJsonObject rest{{"status", statusKey(result.status)},
                           {"currency", result.inputs->economics.currency},
                           {"total_cost", result.planned.totalCost()},
                           {"baseline_cost", result.baseline.totalCost()},
                           {"capital", result.planned.sum(&YearFigures::capital)},
                           {"payback_years", orNull(result.paybackYears())},
                           {"costs", io::costsToJson(result.planned.costs)},
                           {"devices", io::devicesToJson(result.planned.plan)},
                           {"violations", io::limitsToJson(result.planned.violations)},
                           {"existing_violations", io::limitsToJson(result.planned.existingViolations)},
                           {"verified", result.verified ? QJsonValue(*result.verified) : QJsonValue()},
                           {"discrepancies", QJsonArray::fromStringList(result.discrepancies)},
                           {"binding", io::limitsToJson(result.binding)},
                           {"baseline", baseline},
                           {"ac", QJsonObject{{"total_cost", result.ac.totalCost},
                                              {"max_voltage_error_pu", result.ac.maxVoltageErrorPu},
                                              {"periods", result.ac.periods},
                                              {"unsolved_periods", result.ac.unsolvedPeriods}}},
                           {"notes", QJsonArray::fromStringList(result.notes)},
                           {"seconds", result.seconds}};
    for (const QString& key : rest.keys()) {
        json.insert(key, rest[key]);
    }
    if (searched) {
        QJsonArray alternatives;
        for (const Alternative& other : result.alternatives) {
            alternatives.append(
                QJsonObject{{"total_cost", other.totalCost}, {"devices", io::devicesToJson(other.plan)}});
        }
        json.insert("proof", proofKey(result.proof));
        json.insert("lower_bound", orNull(provenBound(result)));
        json.insert("gap", orNull(provenGap(result)));
        json.insert("first_plan_seconds", result.firstPlanSeconds);
        json.insert("alternatives", alternatives);
    }
    return json;
}

void printResult(const Result& result, bool searched)
{
    printHeadline(result, searched);
    print();
    printPlan(result);
    print();
    printBeforeAndAfter(result);
    printLimits(Text::tr("Limits that the plan breaks"), result.planned.violations);
    printLimits(Text::tr("Limits that were broken before, and are no worse"), result.planned.existingViolations);
    printLimits(Text::tr("What binds"), result.binding);
    printAlternatives(result);
    for (const QString& note : result.notes) {
        print('\n' + wrapped(note));
    }
}

void warnOfDoubts(const Result& result)
{
    if (result.status == Status::Cancelled) {
        warn(interruptedNote());
    }
    for (const QString& discrepancy : result.discrepancies) {
        warn(Text::tr("The independent check disagrees. %1").arg(discrepancy));
    }
}

Exit exitFor(const Result& result)
{
    return result.planned.violations.empty() ? Exit::Done : Exit::LimitsViolated;
}

} // namespace feederplan::cli
