#include "core/planning/proof/cut_store.h"

namespace feederplan::planning {

void CutStore::add(const Cut& cut)
{
    const int position = m_added++ % m_mostCuts;
    const auto put = [&](std::vector<double>& list, double value) {
        (position < count(list) ? list[position] : list.emplace_back()) = value;
    };
    m_group = cut.group;
    put(m_constants, cut.constant);
    for (int resource = 0; resource < count(m_slopes); ++resource) {
        put(m_slopes[resource], resource < count(cut.slope) ? cut.slope[resource] : 0);
    }
}

std::optional<std::pair<int, double>> CutStore::highestAt(const Capacity& capacity) const
{
    if (m_constants.empty()) {
        return std::nullopt;
    }
    thread_local std::vector<double> values;
    values = m_constants;
    for (int resource = 0; resource < count(capacity); ++resource) {
        if (const double amount = capacity[resource]; amount != 0) {
            std::ranges::transform(values, m_slopes[resource], values.begin(),
                                   [amount](double value, double slope) { return value + amount * slope; });
        }
    }
    const auto highest = std::ranges::max_element(values);
    return std::pair(static_cast<int>(highest - values.begin()), *highest);
}

Cut CutStore::cutAt(int position) const
{
    Cut cut{m_group, m_constants[position]};
    for (const std::vector<double>& slopes : m_slopes) {
        cut.slope.push_back(slopes[position]);
    }
    return cut;
}

} // namespace feederplan::planning
