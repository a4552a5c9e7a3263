#pragma once

#include "core/planning/operation/evaluator.h"

namespace feederplan::planning {

/// A lower bound on operating one plan, where its configurations are too many to dispatch them all.
/// It starts from the plan's `bounds`, and raises group after group until it reaches `goal`.
double boundOverSwitching(const Evaluator& evaluator, const Problem& problem, const std::vector<Capacity>& capacities,
                          std::span<const Bounds> bounds, double goal, const milp::ShouldStop& shouldStop);

} // namespace feederplan::planning
