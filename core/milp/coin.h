#pragma once

// The solvers, Clp and CBC. No other code includes COIN-OR.

#include "core/milp/model.h"

#include <functional>
#include <memory>
#include <optional>

namespace feederplan::milp {

/// Polled during a solve. Once it is true, the solve returns within some tens of milliseconds.
using ShouldStop = std::function<bool()>;

/// Where a solve ended. It still serves once the model has gained columns or rows.
struct Basis {
    std::vector<unsigned char> columns;
    std::vector<unsigned char> rows;
};

struct LpSolution {
    double objective = 0;
    /// No point costs less. It follows from the duals by plain sums, so the solver's tolerances cannot make it false.
    double bound = -infinity;
    std::vector<double> values; ///< Empty where there is no point at all. The bound is then infinite.
    std::vector<double> rowDuals;
    std::vector<double> reducedCosts;
    Basis basis;
    int iterations = 0;
};

struct Bounds {
    int column = 0;
    double lower = -infinity;
    double upper = infinity;
};

struct LpOptions {
    std::span<const Bounds> box; ///< Narrows the model's own bounds.
    const Basis* start = nullptr;
};

/// Solves the relaxation of a model again and again, each time from the last basis.
class LpSolver {
public:
    /// A model whose rows are all of one size is solved sooner without scaling.
    explicit LpSolver(bool scales = true);
    ~LpSolver();

    /// Between calls the model may gain columns and rows and change bounds and costs.
    /// None where it failed or was stopped.
    std::optional<LpSolution> solve(const Model& model, const ShouldStop& shouldStop, const LpOptions& options = {});
    /// Call this beside `Model::removeRows`.
    void removeRows(const std::vector<bool>& doomed);

private:
    struct Parts;
    std::unique_ptr<Parts> m_parts;
};

enum class SearchAids {
    Dives, ///< Cuts at the root, and dives for solutions.
    All    ///< Strong branching too.
};

struct MipOptions {
    double cutoff = infinity; ///< Only solutions below this are of interest.
    double absoluteGap = 0;
    int maxNodes = std::numeric_limits<int>::max();
    std::pair<int, int> branchFirst; ///< The columns from the first up to the second are branched on before the others.
    SearchAids aids = SearchAids::All;
    ShouldStop shouldStop;
};

struct MipResult {
    std::vector<std::vector<double>> solutions; ///< Best first, each checked against the rows.
    double bound = -infinity;                   ///< No more than the cutoff; no use after a stop.
    bool finished = false;                      ///< Searched to the end, within the gap.
};

/// One runs at a time in the whole program, since CBC keeps global state.
MipResult solveMip(const Model& model, const MipOptions& options);

} // namespace feederplan::milp
