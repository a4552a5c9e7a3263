#include "core/planning/assessor.h"

#include "core/planning/limit_reports.h"
#include "core/planning/outcome.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"
#include "core/study/text.h"
#include "core/verify/verify.h"

#include <numeric>

namespace feederplan::planning {

Assessor::Assessor(const Inputs& inputs, const Plan& given)
    : problem(inputs, given), pool(inputs.solver.threads), evaluator(problem, pool)
{
}

// A feeder left as it is does not shed load to mend its power factor, which could take all of it.
Recording Assessor::record(const Build& build, bool withVoltages, const milp::ShouldStop& shouldStop)
{
    const auto unservedKw = [](const Recording& recording) {
        return std::transform_reduce(recording.periods.begin(), recording.periods.end(), 0.0, std::plus{},
                                     [](const PeriodRecord& period) { return period.state.unservedKw; });
    };
    const std::vector<Capacity> capacities = capacitiesOf(problem, build);
    Recording keeping = evaluator.record(capacities, withVoltages, shouldStop);
    const Limits& limits = problem.inputs.limits;
    if (!build.empty() || (!limits.powerFactorLagging && !limits.powerFactorLeading) || unservedKw(keeping) == 0) {
        return keeping;
    }
    problem.keepsPowerFactor = false;
    Recording missing = evaluator.record(capacities, withVoltages, shouldStop);
    problem.keepsPowerFactor = true;
    return unservedKw(missing) < 0.99 * unservedKw(keeping) ? missing : keeping;
}

// A plan has one price, however it was found: that at the least penalty which meets the limits, or else at the first.
Recording Assessor::recordWithinLimits(const Build& build, bool withVoltages, const milp::ShouldStop& shouldStop)
{
    evaluator.setPenalty(problem.firstPenalty);
    Recording first = record(build, withVoltages, shouldStop);
    const bool canSteer =
        !build.empty() || !problem.existing.empty() || problem.reconfigures || problem.inputs.economics.lostLoadPerMwh;
    Value last = first.value;
    for (int rise = 0; canSteer && rise < maxPenaltyRises && !last.feasible() && !isHopeless(problem, last); ++rise) {
        evaluator.setPenalty(penaltyRise * evaluator.penalty());
        Recording stricter = record(build, withVoltages, shouldStop);
        if (stricter.value.feasible()) {
            return stricter;
        }
        last = stricter.value;
    }
    evaluator.setPenalty(problem.firstPenalty);
    return first;
}

std::shared_ptr<const Idle> Assessor::operateIdle(const milp::ShouldStop& shouldStop)
{
    const std::optional<double> fraction = problem.inputs.limits.maxEmissionsFraction;
    if (fraction) {
        problem.emissionCapT.reset();
        const std::vector<PeriodRecord> uncapped = record({}, false, shouldStop).periods;
        if (uncapped.empty()) {
            return nullptr;
        }
        problem.emissionCapT = std::min(*fraction * outcomeOf(problem, {}, uncapped).years.front().emissionsT,
                                        problem.inputs.limits.maxEmissionsT.value_or(milp::infinity));
    }
    Idle operated{record({}, false, shouldStop).periods, problem.emissionCapT};
    return operated.records.empty() ? nullptr : std::make_shared<Idle>(std::move(operated));
}

std::optional<Outcome> Assessor::baseline(const milp::ShouldStop& shouldStop)
{
    idle = idle ? idle : operateIdle(shouldStop);
    if (!idle) {
        return std::nullopt;
    }
    problem.emissionCapT = idle->emissionCapT;
    return outcomeOf(problem, {}, idle->records);
}

std::optional<Outcome> Assessor::outcome(const Build& build, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = recordWithinLimits(build, false, shouldStop).periods;
    return records.empty() ? std::nullopt : std::optional(outcomeOf(problem, build, records));
}

bool Assessor::describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = recordWithinLimits(build, true, shouldStop).periods;
    if (records.empty()) {
        return false;
    }
    result.planned = outcomeOf(problem, build, records);
    verify::checkInto(result, shouldStop);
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
