#include "core/scenarios/backward_reduction.h"

#include "core/study/named.h"

#include <cmath>
#include <numeric>

namespace feederplan::scenarios {

namespace {

using Distances = std::vector<std::vector<float>>;

Distances allDistances(const std::vector<Point>& points)
{
    Distances distances(points.size(), std::vector<float>(points.size()));
    for (std::size_t a = 0; a < points.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
            distances[a][b] = distances[b][a] = static_cast<float>(std::sqrt(squaredDistance(points[a], points[b])));
        }
    }
    return distances;
}

/// The survivor nearest to a point, apart from one.
int nearestOf(const std::vector<float>& distances, const std::vector<int>& survivors, int except)
{
    int nearest = -1;
    for (const int survivor : survivors) {
        if (survivor != except && (nearest < 0 || distances[survivor] < distances[nearest])) {
            nearest = survivor;
        }
    }
    return nearest;
}

} // namespace

double squaredDistance(const Point& a, const Point& b)
{
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0, std::plus{},
                                 [](double x, double y) { return (x - y) * (x - y); });
}

std::vector<Survivor> reduceBackward(const std::vector<Point>& points, const std::vector<double>& probabilities,
                                     int keep)
{
    const int size = count(points);
    const Distances distances = allDistances(points);
    std::vector<int> survivors(size);
    std::iota(survivors.begin(), survivors.end(), 0);
    std::vector<int> nearest = survivors;
    std::vector<int> second(size);
    for (int point = 0; point < size; ++point) {
        second[point] = nearestOf(distances[point], survivors, point);
    }
    while (count(survivors) > std::max(keep, 1)) {
        std::vector<double> added(size);
        for (int point = 0; point < size; ++point) {
            const std::vector<float>& to = distances[point];
            added[nearest[point]] += probabilities[point] * (to[second[point]] - to[nearest[point]]);
        }
        const int dropped = *std::ranges::min_element(survivors, {}, [&](int survivor) { return added[survivor]; });
        std::erase(survivors, dropped);
        for (int point = 0; point < size; ++point) {
            if (nearest[point] == dropped || second[point] == dropped) {
                nearest[point] = nearest[point] == dropped ? second[point] : nearest[point];
                second[point] = nearestOf(distances[point], survivors, nearest[point]);
            }
        }
    }
    std::vector<double> gathered(size);
    for (int point = 0; point < size; ++point) {
        gathered[nearest[point]] += probabilities[point];
    }
    std::vector<Survivor> result;
    result.reserve(survivors.size());
    for (const int survivor : survivors) {
        result.push_back({survivor, gathered[survivor]});
    }
    return result;
}

} // namespace feederplan::scenarios
