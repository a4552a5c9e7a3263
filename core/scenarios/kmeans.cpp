#include "core/scenarios/kmeans.h"

#include "core/study/named.h"

#include <limits>
#include <utility>

namespace feederplan::scenarios {

namespace {

constexpr int restarts = 8;
constexpr int maxRounds = 200;
constexpr double far = std::numeric_limits<double>::infinity();

using Groups = std::vector<std::vector<int>>;

std::vector<Point> spreadCentres(const std::vector<Point>& points, int clusters, Random& random)
{
    std::vector<Point> centres{points[random.below(count(points))]};
    std::vector<double> nearest(points.size(), far);
    std::vector<double> running(points.size());
    while (count(centres) < clusters) {
        double total = 0;
        for (std::size_t point = 0; point < points.size(); ++point) {
            nearest[point] = std::min(nearest[point], squaredDistance(points[point], centres.back()));
            total += nearest[point];
            running[point] = total;
        }
        const auto drawn = std::ranges::upper_bound(running, random.uniform() * total);
        if (drawn == running.end()) {
            break;
        }
        centres.push_back(points[drawn - running.begin()]);
    }
    return centres;
}

/// Gives each point to its nearest centre, and returns the sum of the squared distances.
double assign(const std::vector<Point>& points, const std::vector<Point>& centres, Groups& groups)
{
    groups.assign(centres.size(), {});
    double spread = 0;
    for (int point = 0; point < count(points); ++point) {
        std::pair best{far, 0};
        for (int centre = 0; centre < count(centres); ++centre) {
            best = std::min(best, {squaredDistance(points[point], centres[centre]), centre});
        }
        groups[best.second].push_back(point);
        spread += best.first;
    }
    std::erase(groups, std::vector<int>{});
    return spread;
}

} // namespace

Point centreOf(const std::vector<Point>& points, const std::vector<int>& members)
{
    Point centre(points.front().size());
    for (const int member : members) {
        std::ranges::transform(centre, points[member], centre.begin(), std::plus{});
    }
    for (double& value : centre) {
        value /= count(members);
    }
    return centre;
}

Groups kMeans(const std::vector<Point>& points, int clusters, Random& random)
{
    Groups best;
    double leastSpread = far;
    for (int run = 0; run < restarts && !points.empty(); ++run) {
        std::vector<Point> centres = spreadCentres(points, clusters, random);
        Groups groups;
        double spread = far;
        for (int round = 0; round < maxRounds; ++round) {
            const double before = std::exchange(spread, assign(points, centres, groups));
            if (spread >= before) {
                break;
            }
            centres.clear();
            for (const std::vector<int>& group : groups) {
                centres.push_back(centreOf(points, group));
            }
        }
        if (spread < leastSpread) {
            leastSpread = spread;
            best = groups;
        }
    }
    return best;
}

} // namespace feederplan::scenarios
