#include "core/planning/assessor.h"

#include "core/planning/limit_reports.h"
#include "core/planning/outcome.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"
#include "core/study/text.h"

#include <numeric>

namespace feederplan::planning {

Assessor::Assessor(const Inputs& inputs, const Plan& given)
    : problem(inputs, given), pool(inputs.solver.threads), evaluator(problem, pool)
{
}

// A feeder left as it is does not shed load to mend its power factor, which could take all of it.
std::vector<PeriodRecord> Assessor::record(const Build& build, bool withVoltages, const milp::ShouldStop& shouldStop)
{
    const auto unservedKw = [](const std::vector<PeriodRecord>& records) {
        return std::transform_reduce(records.begin(), records.end(), 0.0, std::plus{},
                                     [](const PeriodRecord& period) { return period.state.unservedKw; });
    };
    const std::vector<Capacity> capacities = capacitiesOf(problem, build);
    std::vector<PeriodRecord> keeping = evaluator.record(capacities, withVoltages, shouldStop);
    const Limits& limits = problem.inputs.limits;
    if (!build.empty() || (!limits.powerFactorLagging && !limits.powerFactorLeading) || unservedKw(keeping) == 0) {
        return keeping;
    }
    problem.keepsPowerFactor = false;
    std::vector<PeriodRecord> missing = evaluator.record(capacities, withVoltages, shouldStop);
    problem.keepsPowerFactor = true;
    return unservedKw(missing) < 0.99 * unservedKw(keeping) ? missing : keeping;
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
    const std::vector<PeriodRecord> records = record(build, false, shouldStop);
    return records.empty() ? std::nullopt : std::optional(outcomeOf(problem, build, records));
}

bool Assessor::describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = record(build, true, shouldStop);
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
