#include "core/analysis/before_after.h"

#include "core/planning/planner.h"

namespace feederplan::analysis {

namespace {

/// The planner runs only if there is something to operate.
Outcome doingNothing(const Inputs& inputs, const std::stop_token& stop)
{
    if (inputs.profiles.days.empty() || (inputs.existing.empty() && !inputs.switching.reconfigure)) {
        return {};
    }
    Inputs unplanned = inputs;
    unplanned.pinned.clear();
    return planning::operate(unplanned, {}, stop);
}

template <class Found, class Analyse>
BeforeAfter<Found> compare(const Inputs& inputs, const Result* result, int year, const Control& control,
                           Analyse analyse)
{
    const bool solved = result != nullptr && sameProblem(*result->inputs, inputs);
    const bool planned = solved && !result->planned.plan.empty();
    const Situation before = situationOf(inputs, solved ? result->baseline : doingNothing(inputs, control.stop), year);
    BeforeAfter<Found> found{year, analyse(before, control.part(0, planned ? 0.5 : 1)), {}};
    if (planned) {
        found.after = analyse(situationOf(inputs, result->planned, year), control.part(0.5, 1));
    }
    return found;
}

} // namespace

BeforeAfter<Reliability> compareReliability(const Inputs& inputs, const Result* result, int year,
                                            const ReliabilityOptions& options, const Control& control)
{
    return compare<Reliability>(inputs, result, year, control, [&](const Situation& situation, const Control& part) {
        return assessReliability(situation, options, part);
    });
}

BeforeAfter<std::vector<BusHosting>> compareHosting(const Inputs& inputs, const Result* result, int year, Hosted hosted,
                                                    const Control& control)
{
    return compare<std::vector<BusHosting>>(
        inputs, result, year, control,
        [&](const Situation& situation, const Control& part) { return hostingCapacity(situation, hosted, part); });
}

} // namespace feederplan::analysis
