#pragma once

#include "core/study/result.h"

#include <chrono>
#include <stop_token>

namespace feederplan::planning {

/// Whether fixed capacitor banks are all that can be bought, for one year, with nothing to dispatch, shed or switch.
/// Where existing violations are put up with, there may be no pinned device and no limit on the power factor.
/// The inputs must pass `checkInputs`.
bool suitsCapacitorSearch(const Inputs& inputs);

struct CapacitorPlans {
    /// Plans within the limits, cheapest first, with the pinned devices: the best and `solver.alternatives` more.
    /// Where none was found it holds the one that comes closest, or nothing if the feeder's flow has no solution.
    std::vector<Alternative> ranked;
    bool withinLimits = false;
    /// No plan within the limits costs less. This and `exhaustive` are proofs: see "Why the bound is a proof" in
    /// docs/analyses.md. Unless `exhaustive`, it takes no account of budgets and limits.
    std::optional<double> lowerBound;
    bool exhaustive = false; ///< Every plan not in `ranked` was ruled out, so the bound is the best plan's cost.
};

/// A quadratic model of the losses screens buses and sizes, and AC flows price the leaders.
/// The work is bounded, and the answer is the same every time unless a stop or the deadline cuts it short.
CapacitorPlans
searchCapacitors(const Inputs& inputs, const std::stop_token& stop = {},
                 std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max());

} // namespace feederplan::planning
