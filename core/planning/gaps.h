#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// The gaps that a study asks for, in money.
struct Gaps {
    double ofTotal = 0; ///< From `solver.gap`.
    double sought = 0;  ///< The narrower of that and the gap of investment.
    double finest = 0;  ///< What `sought` would be for a plan that invests nothing.
};

Gaps gapsFor(const Problem& problem, double totalCost, double investmentCost);

/// The investment term of a build's cost.
double investmentCost(const Problem& problem, const Build& build);

} // namespace feederplan::planning
