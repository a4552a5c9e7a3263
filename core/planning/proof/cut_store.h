#pragma once

#include "core/planning/operation/cuts.h"

namespace feederplan::planning {

/// The cuts of one group of days that hold for every plan, stored so that all can be tested at a point at once.
/// The oldest gives way to the newest.
class CutStore {
public:
    CutStore(int resources, int mostCuts) : m_slopes(resources), m_mostCuts(mostCuts) {}

    void add(const Cut& cut);
    /// The cut that is highest at these capacities. None while there is no cut.
    [[nodiscard]] std::optional<std::pair<int, double>> highestAt(const Capacity& capacity) const;
    [[nodiscard]] Cut cutAt(int position) const;
    [[nodiscard]] int size() const { return count(m_constants); }

private:
    std::vector<std::vector<double>> m_slopes; ///< By resource, then cut.
    std::vector<double> m_constants;
    int m_mostCuts;
    int m_added = 0;
    int m_group = 0;
};

} // namespace feederplan::planning
