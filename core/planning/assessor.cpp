#include "core/planning/assessor.h"

#include "core/planning/limit_reports.h"
#include "core/planning/outcome.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"
#include "core/verify/verify.h"

namespace feederplan::planning {

Assessor::Assessor(const Inputs& inputs, const Plan& given)
    : problem(inputs, given), pool(inputs.solver.threads), evaluator(problem, pool)
{
}

// A plan has one price, however it was found.
std::vector<PeriodRecord> Assessor::record(const Build& build, const milp::ShouldStop& shouldStop)
{
    evaluator.setPenalty(problem.firstPenalty);
    return evaluator.record(capacitiesOf(problem, build), shouldStop).periods;
}

bool Assessor::putUpWithExistingViolations(const milp::ShouldStop& shouldStop)
{
    // What is broken today shows only if no load is shed to hide it.
    const bool sheds = std::exchange(problem.shedsForLimits, false);
    const std::vector<PeriodRecord> records = record({}, shouldStop);
    problem.shedsForLimits = sheds;
    OperatingLimits& limits = problem.limits;
    for (int index = 0; index < count(records) && problem.periods[index].year == 1; ++index) {
        const PeriodRecord& period = records[index];
        for (const Reading& reading : period.pastStated) {
            limits.easeTo(reading.limit.kind, reading.limit.element, reading.value, reading.allowed);
        }
        double& unservedMw = limits.toleratedUnservedMw[problem.periods[index].day];
        unservedMw =
            std::max(unservedMw, period.cutOffBus >= 0 && period.state.converged ? period.state.unservedKw / 1000 : 0);
    }
    return !records.empty();
}

std::shared_ptr<const Idle> Assessor::operateIdle(const milp::ShouldStop& shouldStop)
{
    const Limits& limits = problem.inputs.limits;
    problem.emissionCapT.reset();
    if (limits.existingViolations == ExistingViolations::NoWorse && !putUpWithExistingViolations(shouldStop)) {
        return nullptr;
    }
    std::optional<double> capT = limits.maxEmissionsT;
    if (limits.maxEmissionsFraction) {
        const std::vector<PeriodRecord> uncapped = record({}, shouldStop);
        if (uncapped.empty()) {
            return nullptr;
        }
        capT = std::min(*limits.maxEmissionsFraction * outcomeOf(problem, {}, uncapped).years.front().emissionsT,
                        capT.value_or(milp::infinity));
    }
    problem.emissionCapT = capT;
    Idle operated{record({}, shouldStop), capT, problem.limits};
    return operated.records.empty() ? nullptr : std::make_shared<Idle>(std::move(operated));
}

std::optional<Outcome> Assessor::baseline(const milp::ShouldStop& shouldStop)
{
    idle = idle ? idle : operateIdle(shouldStop);
    if (!idle) {
        return std::nullopt;
    }
    problem.emissionCapT = idle->emissionCapT;
    problem.limits = idle->limits;
    return outcomeOf(problem, {}, idle->records);
}

std::optional<Outcome> Assessor::outcome(const Build& build, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = record(build, shouldStop);
    return records.empty() ? std::nullopt : std::optional(outcomeOf(problem, build, records));
}

bool Assessor::describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop)
{
    const std::vector<PeriodRecord> records = build.empty() && idle ? idle->records : record(build, shouldStop);
    if (records.empty()) {
        return false;
    }
    result.planned = outcomeOf(problem, build, records);
    verify::checkInto(result, shouldStop);
    result.binding = bindingLimitsOf(problem, build, records, result.planned.years);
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
        worth.push_back({.capital = outlayOf(problem.inputs, deviceOf(problem, build[index])).capital,
                         .removalCost = without->value.cost - with->value.cost - ownershipCost(problem, {build[index]}),
                         .neededForLimits = without->value.penalty > 1.001 * with->value.penalty});
    }
    result.worth = std::move(worth);
}

} // namespace feederplan::planning
