#pragma once

#include <span>
#include <vector>

namespace feederplan::milp {

/// A positive definite matrix stored from each row's first entry to its diagonal, and factorised in place as L D Lᵀ.
/// A day's dispatch is a chain of small dense blocks, which this handles at the speed of dense code.
class Skyline {
public:
    /// `first` is the first column of each row.
    void reshape(const std::vector<int>& first);

    /// Needs `first[row] <= column <= row`.
    double& at(int row, int column) { return values[m_offset[row] + column]; }

    /// A pivot that rounding has eaten gets a floor, so rows may depend on each other.
    void factorise();
    void solve(std::span<double> right) const;

    std::vector<double> values;

private:
    std::vector<int> m_first;
    std::vector<std::ptrdiff_t> m_offset;
    std::vector<double> m_inversePivot;
};

} // namespace feederplan::milp
