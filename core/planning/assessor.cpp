#include "core/planning/assessor.h"

#include "core/planning/limit_reports.h"
#include "core/planning/outcome.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"
#include "core/study/text.h"

namespace feederplan::planning {

Assessor::Assessor(const Inputs& inputs, const Plan& given)
    : problem(inputs, given), pool(inputs.solver.threads), evaluator(problem, pool)
{
}

std::optional<Outcome> Assessor::baseline(const milp::ShouldStop& shouldStop)
{
    const std::optional<double> fraction = problem.inputs.limits.maxEmissionsFraction;
    if (fraction) {
        problem.emissionCapT.reset();
        const std::optional<Outcome> uncapped = outcome({}, shouldStop);
        if (!uncapped) {
            return std::nullopt;
        }
        problem.emissionCapT = std::min(*fraction * uncapped->years.front().emissionsT,
                                        problem.inputs.limits.maxEmissionsT.value_or(milp::infinity));
    }
    return outcome({}, shouldStop);
}

std::optional<Outcome> Assessor::outcome(const Build& build, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = evaluator.record(capacitiesOf(problem, build), false, shouldStop);
    return records.empty() ? std::nullopt : std::optional(outcomeOf(problem, build, records));
}

bool Assessor::describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = evaluator.record(capacitiesOf(problem, build), true, shouldStop);
    if (records.empty()) {
        return false;
    }
    result.planned = outcomeOf(problem, build, records);
    result.ac = checkByAcFlow(problem, result.planned, records);
    result.binding = bindingLimitsOf(problem, build, records, result.planned.years);
    if (std::ranges::any_of(problem.periods, [&](const Period& period) {
            return period.pricePerMwh + problem.inputs.economics.lossPricePerMwh < 0;
        })) {
        result.notes << Text::tr("Some prices are negative. Losses are priced as they occur, but no device is bought "
                                 "or run in order to raise them.");
    }
    return true;
}

void Assessor::addWorth(const Build& build, Result& result, const milp::ShouldStop& shouldStop)
{
    const std::optional<Evaluation> with = evaluator.evaluate(capacitiesOf(problem, build), Depth::Whole, shouldStop);
    std::vector<DeviceWorth> worth;
    for (int index = 0; with && index < count(build); ++index) {
        Build rest = build;
        rest.erase(rest.begin() + index);
        const std::optional<Evaluation> without =
            evaluator.evaluate(capacitiesOf(problem, rest), Depth::Whole, shouldStop);
        if (!without) {
            return;
        }
        worth.push_back(
            {.capital = outlayOf(problem.inputs, deviceOf(problem, build[index])).capital,
             .removalCost = without->value.money() - with->value.money() - ownershipCost(problem, {build[index]}),
             .neededForLimits = without->value.penalty > 1.001 * with->value.penalty});
    }
    result.worth = std::move(worth);
}

} // namespace feederplan::planning
