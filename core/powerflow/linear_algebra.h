#pragma once

// All that the power flow needs of Eigen, which is slow to compile and so stays in one file.

#include <complex>
#include <memory>
#include <vector>

namespace feederplan::powerflow {

/// Square matrices are stored by rows.
std::vector<std::complex<double>> inverse(const std::vector<std::complex<double>>& matrix, int size);
/// Also for a singular matrix, whose dependent rows it leaves out.
std::vector<double> generalisedInverse(const std::vector<double>& matrix, int size);

struct MatrixEntry {
    int row = 0;
    int column = 0;
    std::complex<double> value;
};

/// For a sparse Hermitian matrix. Entries at the same place add up.
bool isPositiveDefinite(const std::vector<MatrixEntry>& entries, int size);

/// A square sparse system that is solved several times with the same pattern.
class SparseSystem {
public:
    explicit SparseSystem(int size);
    ~SparseSystem();

    /// Entries at the same place add up.
    void add(int row, int column, double value);
    /// Overwrites the right-hand side with the solution, and forgets the entries. False where it is singular.
    bool solve(std::vector<double>& values);

private:
    struct Parts;
    std::unique_ptr<Parts> m_parts;
};

} // namespace feederplan::powerflow
