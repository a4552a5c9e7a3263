#include "core/planning/search/gathering.h"

#include <ranges>

namespace feederplan::planning {

namespace {

/// Sites of one type that are left, beyond those that a plan may have.
constexpr int spareStores = 2;
constexpr int spareGenerators = 8;
/// For a type with no cap on its sites.
constexpr int usualSites = 6;

} // namespace

std::vector<int> walkOrder(const powerflow::Tree& tree)
{
    const int buses = count(tree.linkOf);
    std::vector<int> below(buses, 1);
    for (const auto& link : tree.links | std::views::reverse) {
        below[link.parent] += below[link.bus];
    }
    std::vector<int> place(buses);
    std::vector<int> next(buses);
    for (int bus = 0, used = 0; bus < buses; ++bus) {
        if (tree.linkOf[bus] < 0) {
            place[bus] = std::exchange(used, used + below[bus]);
            next[bus] = place[bus] + 1;
        }
    }
    for (const powerflow::Tree::Link& link : tree.links) {
        place[link.bus] = std::exchange(next[link.parent], next[link.parent] + below[link.bus]);
        next[link.bus] = place[link.bus] + 1;
    }
    return place;
}

void gatherSmallSites(const Problem& problem, std::span<const Capacity> settled, bool withStores,
                      std::vector<Capacity>& capacities, std::vector<std::vector<double>>& sites)
{
    const std::vector<int> place = walkOrder(problem.normalTree);
    const auto placeOf = [&](int resource) { return place[problem.resources[resource].site]; };
    for (int type = 0; type < count(problem.inputs.catalog); ++type) {
        const DeviceType& data = problem.inputs.catalog[type];
        const bool stores = data.kind == DeviceKind::Storage;
        // Under a limit on reverse flow, each small generator brings a binding limit of its own.
        if (stores ? !withStores : !generates(data.kind) || !problem.inputs.limits.maxReverseFlowKw || !data.maxSites) {
            continue;
        }
        const int most = data.maxSites.value_or(usualSites) + (stores ? spareStores : spareGenerators);
        for (int at = 0; at < count(capacities); ++at) {
            Capacity& capacity = capacities[at];
            std::vector<int> used;
            for (int index = 0; index < count(capacity); ++index) {
                const Resource& resource = problem.resources[index];
                if (resource.type == type && resource.role != Role::StorageEnergy && capacity[index] > 0 &&
                    settled[at][index] == 0) {
                    used.push_back(index);
                }
            }
            std::ranges::sort(used, {}, placeOf);
            while (count(used) > most) {
                const auto distanceTo = [&](int from, int to) {
                    return to < 0 || to >= count(used) ? milp::infinity
                                                       : std::abs(placeOf(used[to]) - placeOf(used[from]));
                };
                const auto harmOf = [&](int from) {
                    return capacity[used[from]] * std::min(distanceTo(from, from - 1), distanceTo(from, from + 1));
                };
                const int from = std::ranges::min(std::views::iota(0, count(used)), {}, harmOf);
                const int to = used[distanceTo(from, from - 1) <= distanceTo(from, from + 1) ? from - 1 : from + 1];
                for (int part = 0; part < (stores ? 2 : 1); ++part) {
                    capacity[to + part] += std::exchange(capacity[used[from] + part], 0);
                }
                if (!sites.empty()) {
                    sites[at][to] += std::exchange(sites[at][used[from]], 0);
                }
                used.erase(used.begin() + from);
            }
        }
    }
}

} // namespace feederplan::planning
