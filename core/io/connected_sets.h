#pragma once

#include <numeric>
#include <vector>

namespace feederplan::io {

/// Which of the items 0 to `size` - 1 are joined, directly or through others.
class ConnectedSets {
public:
    explicit ConnectedSets(int size) : m_parents(size) { std::iota(m_parents.begin(), m_parents.end(), 0); }

    void join(int first, int second) { m_parents[setOf(first)] = setOf(second); }

    /// One of the items, the same for all that are joined.
    int setOf(int item)
    {
        while (m_parents[item] != item) {
            item = m_parents[item] = m_parents[m_parents[item]];
        }
        return item;
    }

private:
    std::vector<int> m_parents;
};

} // namespace feederplan::io
