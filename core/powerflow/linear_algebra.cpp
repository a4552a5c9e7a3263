#include "core/powerflow/linear_algebra.h"

#include <Eigen/LU>
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

namespace feederplan::powerflow {

std::vector<std::complex<double>> inverse(const std::vector<std::complex<double>>& matrix, int size)
{
    // The inverse of the transpose is the transpose of the inverse, so the storage order does not matter.
    std::vector<std::complex<double>> result(matrix.size());
    if (size > 0) {
        Eigen::Map<Eigen::MatrixXcd>(result.data(), size, size) =
            Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size).partialPivLu().inverse();
    }
    return result;
}

std::vector<double> generalisedInverse(const std::vector<double>& matrix, int size)
{
    std::vector<double> result(matrix.size());
    if (size > 0) {
        Eigen::FullPivLU<Eigen::MatrixXd> factors(Eigen::Map<const Eigen::MatrixXd>(matrix.data(), size, size));
        factors.setThreshold(1e-10);
        Eigen::Map<Eigen::MatrixXd>(result.data(), size, size) = factors.solve(Eigen::MatrixXd::Identity(size, size));
    }
    return result;
}

bool isPositiveDefinite(const std::vector<MatrixEntry>& entries, int size)
{
    using Matrix = Eigen::SparseMatrix<std::complex<double>>;
    std::vector<Eigen::Triplet<std::complex<double>>> triplets;
    triplets.reserve(entries.size());
    for (const MatrixEntry& entry : entries) {
        triplets.emplace_back(entry.row, entry.column, entry.value);
    }
    Matrix matrix(size, size);
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    return size == 0 || Eigen::SimplicialLLT<Matrix>(matrix).info() == Eigen::Success;
}

struct SparseSystem::Parts {
    int size = 0;
    bool analysed = false;
    std::vector<Eigen::Triplet<double>> entries;
    Eigen::SparseLU<Eigen::SparseMatrix<double>> factors;
};

SparseSystem::SparseSystem(int size) : m_parts(std::make_unique<Parts>())
{
    m_parts->size = size;
}

SparseSystem::~SparseSystem() = default;

void SparseSystem::add(int row, int column, double value)
{
    m_parts->entries.emplace_back(row, column, value);
}

bool SparseSystem::solve(std::vector<double>& values)
{
    Parts& parts = *m_parts;
    if (parts.size == 0) {
        return true;
    }
    Eigen::SparseMatrix<double> matrix(parts.size, parts.size);
    matrix.setFromTriplets(parts.entries.begin(), parts.entries.end());
    parts.entries.clear();
    if (!parts.analysed) {
        parts.factors.analyzePattern(matrix);
        parts.analysed = true;
    }
    parts.factors.factorize(matrix);
    if (parts.factors.info() != Eigen::Success) {
        return false;
    }
    Eigen::Map<Eigen::VectorXd> right(values.data(), parts.size);
    const Eigen::VectorXd solution = parts.factors.solve(right);
    right = solution;
    return solution.allFinite();
}

} // namespace feederplan::powerflow
