#pragma once

#include "core/bounds/flow_intervals.h"
#include "core/planning/operation/capacity_range.h"
#include "core/planning/operation/topology.h"

namespace feederplan::planning {

/// A radial topology and a range of capacities, as `core/bounds` takes them. Each limit is widened by its tolerance.
class RadialModel {
public:
    RadialModel(const Problem& problem, const Topology& topology, const CapacityRange& range);

    [[nodiscard]] bounds::DemandRanges demandIn(const Period& period) const;

    bounds::RadialNetwork network;
    /// By segment, then form: the line work that gives it that form, or -1 for the line as it is.
    std::vector<std::vector<int>> formResources;
    bool rootsAreSettled = true; ///< Every plan in the range holds its islands at the same buses.

private:
    void addRoots();
    void addSegments();
    /// By type and bus. It is worked out on first use.
    [[nodiscard]] const std::vector<std::vector<Interval>>& downstreamMw() const;

    const Problem& m_problem;
    const Topology& m_topology;
    const CapacityRange& m_range;
    mutable std::vector<std::vector<Interval>> m_downstreamMw;
};

/// The MVA that the plans in a range add to a source.
Interval addedToSource(const Problem& problem, const CapacityRange& range, int source);

/// The least and the most power that a MW of a type can inject in a period, with the squared voltage in `voltage`.
bounds::PowerRange outputPerMw(const Problem& problem, int type, const Period& period, Interval voltage);

bool carriesIsland(const Problem& problem, const Resource& resource);

} // namespace feederplan::planning
