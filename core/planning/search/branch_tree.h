#pragma once

#include "core/milp/coin.h"
#include "core/planning/thread_pool.h"

#include <array>
#include <map>

namespace feederplan::planning {

/// A column that must be whole.
struct WholeColumn {
    int column = 0;
    double stake = 0; ///< Roughly what a unit of it costs, until branching has shown what it is worth.
    int rank = 0;     ///< A higher rank is branched on only when all lower ones are whole.
};

struct BranchLimits {
    double cutoff = milp::infinity; ///< Only solutions below this are of interest.
    double absoluteGap = 0;
    int maxNodes = std::numeric_limits<int>::max();
    int maxLeaves = 60'000; ///< Over all searches. Each holds some kilobytes.
};

/// Branch and bound, lowest bound first, for a model that only tightens between searches.
///
/// CBC would start afresh after each new cut, on one core. Here the leaves stay, since their bounds still hold, and a
/// fixed number of them is solved at once, so the answer does not depend on the number of threads.
class BranchTree {
public:
    explicit BranchTree(ThreadPool& pool) : m_pool(pool) {}

    /// Between calls the model may gain columns and rows and narrow its bounds, and `wholes` may grow.
    milp::MipResult search(const milp::Model& model, std::span<const WholeColumn> wholes, const BranchLimits& limits,
                           const milp::ShouldStop& shouldStop);

private:
    static constexpr int lanes = 4;

    struct Leaf {
        double bound = -milp::infinity;
        std::vector<milp::Bounds> box; ///< In the order of branching.
        std::shared_ptr<const milp::Basis> basis;
        double shift = 0; ///< How far the last branching moves its column, until the leaf is first solved.
    };
    /// What branching on a column one way has added to bounds, and over what distance.
    struct Gain {
        double rise = 0;
        double distance = 0;
    };

    void learnFrom(Leaf& leaf, double objective);
    [[nodiscard]] std::optional<int> columnToBranchOn(std::span<const WholeColumn> wholes,
                                                      std::span<const double> values) const;

    ThreadPool& m_pool;
    std::array<milp::LpSolver, lanes> m_solvers;
    std::vector<Leaf> m_leaves{1};
    std::map<std::pair<int, bool>, Gain> m_gains; ///< By column, and whether upwards.
};

} // namespace feederplan::planning
