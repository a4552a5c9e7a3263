#include "core/milp/skyline.h"

#include <algorithm>
#include <numeric>

namespace feederplan::milp {

void Skyline::reshape(const std::vector<int>& first)
{
    m_first = first;
    m_offset.clear();
    std::ptrdiff_t size = 0;
    for (int row = 0; row < std::ssize(first); ++row) {
        m_offset.push_back(size - first[row]);
        size += row - first[row] + 1;
    }
    values.assign(size, 0);
    m_inversePivot.resize(first.size());
}

void Skyline::factorise()
{
    for (int row = 0; row < std::ssize(m_first); ++row) {
        const int first = m_first[row];
        double* own = &at(row, first);
        for (int column = first; column < row; ++column) {
            const int from = std::max(first, m_first[column]);
            own[column - first] -=
                std::transform_reduce(own + (from - first), own + (column - first), &at(column, from), 0.0);
        }
        const double diagonal = own[row - first];
        double pivot = diagonal;
        for (int column = first; column < row; ++column) {
            const double scaled = own[column - first] * m_inversePivot[column];
            pivot -= scaled * own[column - first];
            own[column - first] = scaled;
        }
        m_inversePivot[row] = diagonal > 0 ? 1 / std::max(pivot, 1e-14 * diagonal) : 0;
    }
}

void Skyline::solve(std::span<double> right) const
{
    const int size = static_cast<int>(m_first.size());
    for (int row = 0; row < size; ++row) {
        right[row] -= std::transform_reduce(right.begin() + m_first[row], right.begin() + row,
                                            &values[m_offset[row] + m_first[row]], 0.0);
    }
    for (int row = 0; row < size; ++row) {
        right[row] *= m_inversePivot[row];
    }
    for (int row = size - 1; row > 0; --row) {
        const double value = right[row];
        for (int column = m_first[row]; column < row; ++column) {
            right[column] -= values[m_offset[row] + column] * value;
        }
    }
}

} // namespace feederplan::milp
