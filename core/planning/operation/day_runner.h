#pragma once

#include "core/planning/operation/day_bound.h"

namespace feederplan::planning {

/// Gives each day its switch states and islands, and dispatches it. It reuses the last topology where it can.
class DayRunner {
public:
    DayRunner(const Problem& problem, const YearNetwork& year, const Prices& prices,
              const milp::ShouldStop& shouldStop);

    /// An island that cannot keep its limits is left without supply.
    Dispatcher& operate(const OperatingDay& day);
    /// Whether the last day operated left no configuration untried.
    [[nodiscard]] bool wasExhaustive() const { return m_wasExhaustive; }
    /// Adds a day to the bounds, and returns the dispatch that gave its prices.
    Dispatcher& bound(const OperatingDay& day, DayBounder& bounder, const CapacityRange& range, bool byTransport);

private:
    void dispatch(const OperatingDay& day, const std::vector<int>& islands);
    void dropFailingIslands(const OperatingDay& day);

    const Problem& m_problem;
    const YearNetwork& m_year;
    Dispatcher m_dispatcher;
    Dispatcher m_transport;
    const OperatingDay* m_dispatched = nullptr;
    bool m_wasExhaustive = true;
    TopologyPtr m_topology;
    std::pair<std::vector<int>, std::vector<int>> m_outagesAndIslands; ///< Of that topology.
};

} // namespace feederplan::planning
