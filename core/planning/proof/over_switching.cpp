#include "core/planning/proof/over_switching.h"

#include "core/planning/operation/switching_bound.h"
#include "core/study/finance.h"

#include <numeric>

namespace feederplan::planning {

double boundOverSwitching(const Evaluator& evaluator, const Problem& problem, const std::vector<Capacity>& capacities,
                          std::span<const Bounds> bounds, double goal, const milp::ShouldStop& shouldStop)
{
    std::vector<double> byGroup(evaluator.groups(), -milp::infinity);
    for (int at = 0; at < count(bounds); ++at) {
        for (const Cut& cut : bounds[at].costs) {
            if (cut.slope.size() == capacities[at].size()) {
                byGroup[cut.group] = std::max(byGroup[cut.group], cut.at(capacities[at]));
            }
        }
    }
    const auto raise = [&](int group) {
        const int year = evaluator.yearOfGroup(group);
        const auto [first, end] = evaluator.daysOfGroup(group);
        double sum = 0;
        for (const OperatingDay& day : std::span(problem.days).subspan(first, end - first)) {
            const auto hourly = switchingBound(problem, capacities[year - 1], day, evaluator.threads(), shouldStop);
            if (!hourly) {
                return;
            }
            sum += yearWeight(problem.inputs, year) * problem.periods[day.firstPeriod].hoursPerYear * *hourly;
        }
        byGroup[group] = std::max(byGroup[group], sum);
    };
    // Days with outages come first. Their bound gains most, and they have the fewest configurations.
    std::vector<int> order(evaluator.groups());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](int group) {
        return problem.days[evaluator.daysOfGroup(group).first].linesOut.size();
    });
    // In batches of a fixed size, so that the answer does not depend on the number of threads.
    constexpr int batch = 4;
    const auto total = [&] { return std::accumulate(byGroup.begin(), byGroup.end(), 0.0); };
    for (int first = 0; first < count(order) && total() < goal && !(shouldStop && shouldStop()); first += batch) {
        evaluator.threads().forEach(std::min(batch, count(order) - first), [&](int at) { raise(order[first + at]); });
    }
    return total();
}

} // namespace feederplan::planning
