#include "core/io/migration.h"

#include "core/study/finance.h"
#include "core/study/implied.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QRegularExpression>

#include <cmath>

namespace feederplan::io {

namespace {

/// Sums that were worked out in the same way differ by far less than this share.
constexpr double rounding = 1e-9;

bool differ(double a, double b)
{
    return std::abs(a - b) > rounding * std::max(std::abs(a), std::abs(b));
}

/// Whether today's rules of money give the stored plan the stored price, and the stored verdict on its budgets.
bool moneyStillHolds(const Result& result)
{
    const Inputs& inputs = *result.inputs;
    const Outcome& planned = result.planned;
    double investment = 0;
    for (const Device& device : planned.plan) {
        const DeviceType& type = *findNamed(inputs.catalog, device.type);
        const Outlay outlay = outlayOf(inputs, device);
        for (int year = device.year; year <= inputs.economics.years; ++year) {
            investment += ownershipCosts(inputs, type, outlay, device.year, year)[CostTerm::Investment];
        }
    }
    const auto isOverspent = [&](const Budget& budget) {
        return budgetUse(inputs, budget, planned.plan) > budget.amount * (1 + rounding) &&
               std::ranges::count(planned.violations, LimitKind::Budget, &LimitReport::limit) == 0;
    };
    return !differ(investment, planned.costs[CostTerm::Investment]) &&
           !differ(yearWeight(inputs, 1), yearWeight(inputs.economics, 1)) &&
           std::ranges::none_of(inputs.budgets, isOverspent);
}

bool holdsSubsidisedResults(const Study& study)
{
    const auto variantHas = [](const Variant& variant) {
        return variant.result && std::ranges::any_of(variant.result->inputs->catalog,
                                                     [](const DeviceType& type) { return type.subsidyFraction > 0; });
    };
    const auto sweepHas = [](const Sweep& sweep) {
        return std::ranges::any_of(sweep.points,
                                   [](const SweepPoint& point) { return point.figures.value("cost_subsidy") != 0; });
    };
    return std::ranges::any_of(study.variants, variantHas) || std::ranges::any_of(study.sweeps, sweepHas);
}

/// Version 1 paid every subsidy at purchase. A study with results that rest on that goes on doing so, and they stay up
/// to date. Where the study itself asks for the other way, they are out of date.
void keepSubsidiesAtPurchase(Study& study, bool studySaysHow)
{
    if (!studySaysHow) {
        study.base.economics.subsidyPaid = SubsidyPaid::AtPurchase;
    }
    for (Variant& variant : study.variants) {
        if (variant.result) {
            Inputs asSolved = *variant.result->inputs;
            asSolved.economics.subsidyPaid = SubsidyPaid::AtPurchase;
            auto result = std::make_shared<Result>(*variant.result);
            result->inputs = std::make_shared<const Inputs>(std::move(asSolved));
            variant.result = std::move(result);
        }
    }
}

/// No setting brings back the other rules of version 1, so a result that rests on one of them says so.
void noteOtherRules(Variant& variant)
{
    if (variant.result && !moneyStillHolds(*variant.result)) {
        auto result = std::make_shared<Result>(*variant.result);
        result->notes << Text::tr("This result is out of date: an earlier FeederPlan made it, which counted line work, "
                                  "replacements or the days of a season in another way. It is kept as it was. Solve "
                                  "again for today's figures.");
        variant.result = std::move(result);
    }
}

/// In version 1 a change of conductor or length set nothing else, so the window wrote the line's impedance and rating
/// beside it. They are said again wherever today's change of conductor would overwrite them.
void keepStatedLineValues(const Study& study, Variant& variant)
{
    static const QRegularExpression ofLine(R"(^feeder\.lines\.[^*].*\.(r_ohm|x_ohm|rating_kva|susceptance_us)$)");
    QMap<QString, QJsonValue> stated;
    for (const Change& change : variant.changes) {
        if (ofLine.match(change.path).hasMatch()) {
            stated.insert(change.path, change.value);
        }
    }
    try {
        const Inputs inputs = stated.isEmpty() ? Inputs() : study.inputsOf(variant);
        for (const auto& [path, value] : stated.asKeyValueRange()) {
            if (valueAt(inputs, path) != value) {
                variant.changes.push_back({path, value});
            }
        }
    } catch (const InputError&) {
        // A variant that no longer fits its study is reported where it is used.
    }
}

} // namespace

void migrate(Study& study, const QJsonObject& file)
{
    if (file["version"].toInt() < 2) {
        if (holdsSubsidisedResults(study)) {
            keepSubsidiesAtPurchase(study, !file["inputs"]["economics"]["subsidy_paid"].isUndefined());
        }
        // Version 1 saved a battery whose energy had been left out as having none.
        fillImpliedEnergy(study.base);
        for (Variant& variant : study.variants) {
            noteOtherRules(variant);
            keepStatedLineValues(study, variant);
        }
    }
}

} // namespace feederplan::io
