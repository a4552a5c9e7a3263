#pragma once

#include "core/scenarios/backward_reduction.h"
#include "core/scenarios/random.h"

namespace feederplan::scenarios {

/// The positions of the points in each of up to `clusters` groups: the tightest of several K-means++ runs.
/// No group is empty, so there are fewer where the points have fewer distinct values.
std::vector<std::vector<int>> kMeans(const std::vector<Point>& points, int clusters, Random& random);

Point centreOf(const std::vector<Point>& points, const std::vector<int>& members);

} // namespace feederplan::scenarios
