#include "core/planning/operation/switching.h"

#include <map>
#include <numeric>
#include <set>

namespace feederplan::planning {

namespace {

/// So many configurations are always all tried, and more while their flows in a day cover no more buses than this.
constexpr int alwaysListed = 40;
constexpr int listedBusSteps = 40'000;
/// The schedule under a limit on operations takes the cube of the number of configurations.
constexpr int listedUnderALimit = 80;
constexpr double unsolvable = 1e30;

int operationsBetween(const Configuration& a, const Configuration& b)
{
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0, std::plus{}, std::not_equal_to{});
}

/// The radial configurations of one day, which differ by closing one line and opening another on its loop.
class Configurations {
public:
    Configurations(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                   const std::vector<int>& islands)
        : m_year(year), m_islands(islands), m_start(startingConfiguration(problem, year, day)),
          m_maxListed(std::max(alwaysListed, listedBusSteps / (problem.network.busCount() * day.steps)))
    {
        if (problem.inputs.switching.maxOperationsPerDay && day.steps > 1) {
            m_maxListed = std::min(m_maxListed, listedUnderALimit);
        }
        for (int line = 0; line < count(year.built); ++line) {
            m_movable.push_back(year.built[line] && year.switchable[line] &&
                                std::ranges::find(day.linesOut, line) == day.linesOut.end());
        }
    }

    [[nodiscard]] const Configuration& start() const { return m_start; }

    const TopologyPtr& topology(const Configuration& closed)
    {
        TopologyPtr& known = m_topologies[closed];
        return known ? known : known = std::make_shared<Topology>(m_year, m_year.network, closed, m_islands);
    }

    [[nodiscard]] std::vector<int> ties(const Configuration& closed) const
    {
        std::vector<int> open;
        for (int line = 0; line < count(closed); ++line) {
            if (m_movable[line] && !closed[line]) {
                open.push_back(line);
            }
        }
        return open;
    }

    /// For each side of the loop that `tie` closes, the exchanges in order of their distance from it.
    std::array<std::vector<Configuration>, 2> exchanges(const Configuration& closed, int tie)
    {
        const Topology& present = *topology(closed);
        const powerflow::Tree& tree = present.tree();
        std::array<int, 2> at{m_year.network.branches[tie].from, m_year.network.branches[tie].to};
        std::array<std::vector<Configuration>, 2> found;
        const auto supplied = [&](int bus) { return tree.energised(bus) && !present.inIsland(bus); };
        while (supplied(at[0]) && supplied(at[1]) && at[0] != at[1] &&
               std::max(tree.linkOf[at[0]], tree.linkOf[at[1]]) >= 0) {
            const int side = tree.linkOf[at[0]] > tree.linkOf[at[1]] ? 0 : 1;
            const powerflow::Tree::Link& link = tree.links[tree.linkOf[at.at(side)]];
            if (m_movable[link.branch]) {
                Configuration& next = found.at(side).emplace_back(closed);
                next[tie] = true;
                next[link.branch] = false;
            }
            at.at(side) = link.parent;
        }
        return found;
    }

    /// All of them, or none where there are too many.
    std::vector<Configuration> listAll()
    {
        std::vector<Configuration> all{m_start};
        std::set<Configuration> seen{m_start};
        for (std::size_t next = 0; next < all.size(); ++next) {
            for (const int tie : ties(all[next])) {
                for (const auto& side : exchanges(all[next], tie)) {
                    std::ranges::copy_if(side, std::back_inserter(all),
                                         [&](const Configuration& closed) { return seen.insert(closed).second; });
                }
                if (count(all) > m_maxListed) {
                    return {};
                }
            }
        }
        return all;
    }

    /// With the devices' outputs as they are.
    double score(Moment& probe, const Configuration& closed)
    {
        probe.topology = topology(closed);
        return probe.run() ? probe.merit() : unsolvable;
    }

    /// Shifts each open point along its loop for as long as that helps.
    Configuration descend(Moment& probe, Configuration closed)
    {
        double best = score(probe, closed);
        for (bool improved = true; improved;) {
            improved = false;
            for (const int tie : ties(closed)) {
                for (const auto& side : exchanges(closed, tie)) {
                    int worse = 0;
                    for (auto next = side.begin(); next != side.end() && (worse < 3 || best >= unsolvable);
                         ++next, ++worse) {
                        if (const double cost = score(probe, *next);
                            cost < best - 1e-7 * probe.problem->typicalHourlyCost) {
                            best = cost;
                            closed = *next;
                            improved = true;
                            worse = 0;
                        }
                    }
                }
            }
        }
        return closed;
    }

private:
    const YearNetwork& m_year;
    const std::vector<int>& m_islands;
    Configuration m_start;
    int m_maxListed;
    std::vector<bool> m_movable;
    std::map<Configuration, TopologyPtr> m_topologies;
};

/// The best configurations of the dearest step and of a few others, each found from the one before.
std::vector<Configuration> searchPool(Configurations& configurations, std::vector<Moment>& probes, Configuration from)
{
    std::vector<int> order(probes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int step) { return -probes[step].gridPower().real(); });
    std::vector<Configuration> pool{from};
    const int stride = (count(order) + 4) / 5;
    for (int rank = 0; rank < count(order); ++rank) {
        if (rank % stride == 0 || rank + 1 == count(order)) {
            from = configurations.descend(probes[order[rank]], from);
            if (std::ranges::find(pool, from) == pool.end()) {
                pool.push_back(from);
            }
        }
    }
    return pool;
}

struct Route {
    double cost = milp::infinity;
    int before = 0;
};

/// Dynamic programming over (configuration, operations so far), for a day that starts and ends at `first`.
std::pair<double, std::vector<int>> scheduleFrom(int first, const std::vector<std::vector<int>>& distance,
                                                 const std::vector<std::vector<double>>& costs, int budget)
{
    const int size = count(costs);
    const int steps = count(costs.front());
    const int width = budget + 1;
    std::vector<std::vector<Route>> routes(steps + 1, std::vector<Route>(static_cast<std::size_t>(size) * width));
    routes[0][static_cast<std::size_t>(first) * width].cost = 0;
    for (int step = 0; step < steps; ++step) {
        for (int state = 0; state < size * width; ++state) {
            const double cost = routes[step][state].cost + costs[state / width][step];
            for (int next = 0; cost < milp::infinity && next < size; ++next) {
                const int used = state % width + distance[state / width][next];
                if (used <= budget && cost < routes[step + 1][next * width + used].cost) {
                    routes[step + 1][next * width + used] = {cost, state};
                }
            }
        }
    }
    const auto ends = routes[steps].begin() + static_cast<std::ptrdiff_t>(first) * width;
    const auto end = std::ranges::min_element(ends, ends + width, {}, &Route::cost);
    std::vector<int> chosen(steps);
    int state = static_cast<int>(end - routes[steps].begin());
    for (int step = steps; step > 0; --step) {
        state = routes[step][state].before;
        chosen[step - 1] = state / width;
    }
    return {end->cost, chosen};
}

/// The cheapest choice of a configuration for each step of a day that repeats, with at most `maxOperations` changes
/// of state. `costs` is by configuration, then step.
std::vector<int> scheduleConfigurations(const std::vector<Configuration>& pool,
                                        const std::vector<std::vector<double>>& costs, std::optional<int> maxOperations)
{
    const int steps = count(costs.front());
    std::vector<int> chosen(steps);
    for (int step = 0; step < steps; ++step) {
        int& best = chosen[step] = chosen[std::max(step - 1, 0)];
        for (int other = 0; other < count(pool); ++other) {
            best = costs[other][step] < costs[best][step] - 1e-9 * std::abs(costs[best][step]) ? other : best;
        }
    }
    int operations = 0;
    for (int step = 0; step < steps; ++step) {
        operations += operationsBetween(pool[chosen[step]], pool[chosen[(step + 1) % steps]]);
    }
    if (operations <= maxOperations.value_or(operations)) {
        return chosen;
    }
    std::vector<std::vector<int>> distance(pool.size());
    for (int from = 0; from < count(pool); ++from) {
        for (const Configuration& to : pool) {
            distance[from].push_back(operationsBetween(pool[from], to));
        }
    }
    std::pair<double, std::vector<int>> best{milp::infinity, {}};
    for (int first = 0; first < count(pool); ++first) {
        best = std::min(best, scheduleFrom(first, distance, costs, *maxOperations));
    }
    return best.second;
}

/// A configuration that breaks a limit at the present outputs may keep it at others, and then be the cheapest.
void scoreWithOtherOutputs(Configurations& configurations, const std::vector<Configuration>& pool, const Moment& probe,
                           int step, Dispatcher& dispatcher, std::vector<std::vector<double>>& costs)
{
    if (std::ranges::all_of(probe.units, [](const Unit& unit) { return unit.isFixed() || unit.isShedding(); })) {
        return;
    }
    double least = std::ranges::min(costs, {}, [&](const std::vector<double>& byStep) { return byStep[step]; })[step];
    for (int index = 0; index < count(pool); ++index) {
        Moment trial = probe;
        configurations.score(trial, pool[index]);
        if (costs[index][step] < unsolvable && (trial.penalty == 0 || trial.cost < least)) {
            trial.excessPrice = trial.penaltyPrice;
            trial.runSomehow();
            dispatcher.optimiseAlone(trial);
            least = std::min(least, costs[index][step] = trial.merit());
        }
    }
}

} // namespace

std::vector<TopologyPtr> allConfigurations(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                                           const std::vector<int>& islands)
{
    Configurations configurations(problem, year, day, islands);
    std::vector<TopologyPtr> topologies;
    for (const Configuration& closed : configurations.listAll()) {
        topologies.push_back(configurations.topology(closed));
    }
    return topologies;
}

bool dispatchWithSwitching(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                           const std::vector<int>& islands, Dispatcher& dispatcher)
{
    Configurations configurations(problem, year, day, islands);
    const std::vector<Configuration> all = configurations.listAll();
    std::vector<TopologyPtr> best(day.steps, configurations.topology(configurations.start()));
    Configuration from = configurations.start();
    dispatcher.dispatch(day, best);
    // The outputs were chosen for the old switch states, so a second round may find more.
    for (int round = 0; round < 2 && all.size() != 1; ++round) {
        std::vector<Moment> probes(dispatcher.moments().begin(), dispatcher.moments().end());
        std::ranges::for_each(probes, &Moment::becomeProbe);
        const std::vector<Configuration> pool = all.empty() ? searchPool(configurations, probes, from) : all;
        std::vector<std::vector<double>> costs;
        for (const Configuration& closed : pool) {
            costs.emplace_back();
            for (Moment& probe : probes) {
                costs.back().push_back(configurations.score(probe, closed));
            }
        }
        for (int step = 0; !all.empty() && step < day.steps; ++step) {
            if (!dispatcher.moments()[step].tangents.empty()) {
                scoreWithOtherOutputs(configurations, pool, probes[step], step, dispatcher, costs);
            }
        }
        std::vector<TopologyPtr> chosen;
        for (const int index : scheduleConfigurations(pool, costs, problem.inputs.switching.maxOperationsPerDay)) {
            chosen.push_back(configurations.topology(from = pool[index]));
        }
        if (chosen == best) {
            break;
        }
        const double before = dispatcher.merit();
        dispatcher.dispatch(day, chosen);
        if (dispatcher.merit() > before) {
            dispatcher.dispatch(day, best);
            break;
        }
        best = chosen;
        if (std::ranges::all_of(probes,
                                [](const Moment& probe) { return std::ranges::all_of(probe.units, &Unit::isFixed); })) {
            break;
        }
    }
    return !all.empty();
}

} // namespace feederplan::planning
