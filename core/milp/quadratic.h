#pragma once

#include "core/milp/model.h"

namespace feederplan::milp {

/// One entry of a symmetric, positive semidefinite H, given once for each pair. The cost gains ½ xᵀ H x.
struct Curvature {
    int first = 0;
    int second = 0;
    double value = 0;
};

struct QpSolution {
    std::vector<double> values;
    std::vector<double> rowPrices; ///< What loosening each inequality would save; never negative.
};

/// A primal-dual interior point method for small convex problems that are feasible by construction. Every column
/// needs two finite bounds, and every row is an equation or has one side. It starts cold, so its answer depends on
/// nothing but the problem. It stops when the cost is within `tolerance` of the least.
QpSolution solveQuadratic(const Model& model, std::span<const Curvature> curvature, double tolerance);

} // namespace feederplan::milp
