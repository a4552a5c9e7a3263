#pragma once

#include <vector>

namespace feederplan::scenarios {

using Point = std::vector<double>;

double squaredDistance(const Point& a, const Point& b);

struct Survivor {
    int index = 0;
    double probability = 0;
};

/// Simultaneous backward reduction: drops, one at a time, the point whose loss adds least to the expected distance
/// from all dropped points to their nearest survivors. Each survivor takes the probability of those nearest to it.
std::vector<Survivor> reduceBackward(const std::vector<Point>& points, const std::vector<double>& probabilities,
                                     int keep);

} // namespace feederplan::scenarios
