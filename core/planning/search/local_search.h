#pragma once

#include "core/planning/search/plan_book.h"

namespace feederplan::planning {

struct SearchLimits {
    double leastSaving = 0; ///< A move that saves no more is not made.
    double mostWork = 0;    ///< It gives up when `Evaluator::work` passes this.
    /// At builds of more merit than this, limits bind that will not in the end, so their curvature would mislead.
    double nearOptimum = -milp::infinity;
    /// Near the optimum, a move that could save up to this much is left out if it is not expected to.
    double trustedSaving = 0;
};

/// Improves a build one move at a time under the AC flow, the most promising move first.
/// `exhausted` is set to whether it ended because no move saves enough.
Build searchLocally(PlanBook& book, CutPool& pool, const Build& start, const SearchLimits& limits, bool& exhausted);

} // namespace feederplan::planning
