#pragma once

#include "core/planning/operation/evaluator.h"
#include "core/planning/search/branch_tree.h"
#include "core/planning/search/investments.h"

namespace feederplan::planning {

/// A choice of investments, whole or not, with the merit that the cuts so far give it.
struct Point {
    std::vector<double> values;
    double merit = 0;
};

/// What must be whole.
enum class Wholeness {
    Totals, ///< The units of each type, wherever they stand. Sites are near alike, so this holds most of the gap.
    All
};

struct Proposals {
    std::vector<Point> points; ///< Best first.
    double bound = -milp::infinity;
    bool finished = false;
};

/// The master problem of the decomposition: the investments, and a variable above the cuts of each group of days.
class Master {
public:
    /// `typicalMerit` only sets the scale of the numbers.
    Master(const Problem& problem, const Evaluator& evaluator, double typicalMerit);

    [[nodiscard]] const Investments& investments() const { return m_investments; }

    /// For cuts that hold for every build that is still allowed.
    void addCuts(const Evaluation& evaluation);
    /// For cuts that hold only while the network has the shape that it has in `capacities`.
    /// Needs `addCuts` to have been called.
    void addCutsOfShape(const Evaluation& evaluation, const std::vector<Capacity>& capacities);
    /// Allows only this build's lines and switches, where they shape the network.
    void fixShape(const Build& build);
    void exclude(const Build& build) { m_investments.exclude(m_model, build); }

    /// The cost of owning a point's investments.
    [[nodiscard]] double ownership(std::span<const double> values) const;

    /// The least that the cuts allow its operation to cost.
    [[nodiscard]] double operation(std::vector<double> values) const;

    /// Keeps each decision within `radius` of `centre`, as a fraction of its range.
    /// `closed` marks the slots that are to have nothing.
    [[nodiscard]] std::vector<milp::Bounds> boxAround(std::span<const double> centre, double radius,
                                                      const std::vector<bool>& closed) const;

    // These give none, or nothing, after a stop.

    /// The optimum with nothing whole. Its merit is a lower bound.
    std::optional<Point> relax(const milp::ShouldStop& shouldStop);
    /// The same inside a box. It may run on one thread while `relax` runs on another.
    std::optional<Point> relaxWithin(std::span<const milp::Bounds> box, const milp::ShouldStop& shouldStop);
    /// Branch and bound for points of less merit than `cutoff`.
    Proposals propose(Wholeness wholeness, double cutoff, double tolerance, int maxNodes,
                      const milp::ShouldStop& shouldStop);

private:
    [[nodiscard]] milp::Expression planeOf(const Cut& cut) const;
    [[nodiscard]] double extreme(const milp::Expression& expression, bool highest) const;
    void dropIdleCuts();
    std::optional<Point> solve(milp::LpSolver& lp, std::span<const milp::Bounds> box,
                               const milp::ShouldStop& shouldStop);
    void addTotals();
    [[nodiscard]] std::vector<WholeColumn> wholeColumns(Wholeness wholeness) const;

    const Problem& m_problem;
    const Evaluator& m_evaluator;
    double m_costUnit;
    milp::Model m_model;
    Investments m_investments;
    milp::LpSolver m_lp;
    milp::LpSolver m_nearLp;                 ///< Its own basis, since its optimum is far from the other's.
    std::vector<milp::Variable> m_operation; ///< By group.
    std::vector<double> m_floor;             ///< By group: no build's operation costs less.
    std::vector<int> m_lastUsed;             ///< By row: the last visit after which it had a price.
    std::mutex m_lastUsedMutex;
    int m_visits = 0;
    BranchTree m_tree;
    std::vector<WholeColumn> m_totals; ///< Added when branching starts. No cut is dropped from then on.
};

} // namespace feederplan::planning
