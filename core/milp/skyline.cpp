#include "core/milp/skyline.h"

#include <algorithm>
#include <cmath>

namespace feederplan::milp {

namespace {

/// Four sums, so that the additions do not wait for each other.
inline double dot(const double* a, const double* b, int size)
{
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int at = 0;
    for (; at + 4 <= size; at += 4) {
        s0 += a[at] * b[at];
        s1 += a[at + 1] * b[at + 1];
        s2 += a[at + 2] * b[at + 2];
        s3 += a[at + 3] * b[at + 3];
    }
    for (; at < size; ++at) {
        s0 += a[at] * b[at];
    }
    return (s0 + s2) + (s1 + s3);
}

} // namespace

Skyline::Skyline(std::vector<int> first) : m_first(std::move(first)), m_inversePivot(m_first.size())
{
    std::ptrdiff_t size = 0;
    for (int row = 0; row < std::ssize(m_first); ++row) {
        m_offset.push_back(size - m_first[row]);
        size += row - m_first[row] + 1;
    }
    values.resize(size);
}

void Skyline::factorise(const std::vector<bool>& negative)
{
    for (int row = 0; row < std::ssize(m_first); ++row) {
        const int first = m_first[row];
        for (int column = first + 1; column < row; ++column) {
            const int from = std::max(first, m_first[column]);
            at(row, column) -= dot(&at(row, from), &at(column, from), column - from);
        }
        double pivot = at(row, row);
        for (int column = first; column < row; ++column) {
            const double entry = at(row, column);
            at(row, column) = entry * m_inversePivot[column];
            pivot -= entry * at(row, column);
        }
        // A pivot lost to rounding marks a direction that is pinned already, so it gets no step.
        const bool lost = (negative[row] ? -pivot : pivot) <= 1e-15 * std::abs(at(row, row));
        m_inversePivot[row] = lost ? 0 : 1 / pivot;
    }
}

void Skyline::solve(std::span<double> right) const
{
    const int size = static_cast<int>(m_first.size());
    for (int row = 0; row < size; ++row) {
        const int first = m_first[row];
        right[row] -= dot(&values[m_offset[row] + first], &right[first], row - first);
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
