#pragma once

#include "core/study/result.h"

#include <functional>
#include <stop_token>

namespace feederplan::planning {

struct Progress {
    QString stage; ///< What the planner is doing, in words for the user.
    double seconds = 0;
    double fraction = 0; ///< A rough share of the work done; it never falls.
    std::optional<double> bestCost;
    std::optional<double> lowerBound;
    std::shared_ptr<const Plan> bestPlan; ///< Operated under the AC flow. Null until there is one.
};

struct SolveOptions {
    std::stop_token stop;
    std::function<void(const Progress&)> onProgress; ///< Called on the thread that called `solve`.
    /// The result for similar inputs, whose plans are tried first.
    std::shared_ptr<const Result> previous;
    /// Whether to price each device and the alternatives, which can take as long as solving again.
    bool explains = true;
    /// Seeks the gaps until the time limit, past the usual allowance of work.
    bool keepsProving = false;
    std::function<void(const QString&)> onLog; ///< Each line of the solver's log, on the thread that called `solve`.
};

// These may run on several threads at once. They throw `InputError` where `checkInputs` finds an error.

/// Plans. After a stop it returns promptly with the best plan so far.
Result solve(const Inputs& inputs, const SolveOptions& options = {});

/// Operates and prices a given plan, beside doing nothing. Broken budgets and siting rules are violations.
Result evaluate(const Inputs& inputs, const Plan& plan, const std::stop_token& stop = {});

/// Only the plan's own outcome, which is quicker.
Outcome operate(const Inputs& inputs, const Plan& plan, const std::stop_token& stop = {});

} // namespace feederplan::planning
