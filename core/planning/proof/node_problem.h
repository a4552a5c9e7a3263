#pragma once

#include "core/planning/operation/evaluator.h"
#include "core/planning/proof/cut_store.h"
#include "core/planning/proof/subtotals.h"

namespace feederplan::planning {

/// The master problem of one node of the search: the investments within a box, and a variable above the true cuts of
/// each group of days. Its optimum is a lower bound for the plans in the box.
class NodeProblem {
public:
    /// A cut or a branching, in the model's columns.
    struct Row {
        milp::Constraint constraint;
        bool isBranching = false;
        bool isStored = false; ///< It can be found again among the cuts that hold for every plan.
    };
    using RowPtr = std::shared_ptr<const Row>;

    /// What a child takes over from its parent.
    struct Start {
        std::vector<RowPtr> rows;
        milp::Basis basis;
    };

    struct Solution {
        double bound = 0;           ///< In money. Infinite where the box holds no plan that keeps the limits.
        std::vector<double> values; ///< By column.
        std::vector<double> reducedCosts;
        std::vector<Capacity> capacities; ///< By year, each followed by its sites.
    };

    NodeProblem(const Problem& problem, const Evaluator& evaluator);

    [[nodiscard]] const Investments& investments() const { return m_investments; }
    [[nodiscard]] const Subtotals& subtotals() const { return m_subtotals; }
    /// In the units of `Evaluator::work`.
    [[nodiscard]] double work() const { return m_work; }

    /// Keeps cuts that hold for every plan that is still of interest.
    void store(const Bounds& bounds);
    /// Whether each group of days has a cut, without which there is no bound.
    [[nodiscard]] bool hasCuts() const;
    /// Lets the search go on where the first box is too wide for any cut. A box has no bound until it has its own.
    void doWithoutCuts();
    /// By how much the stored cuts overstate the operation of a plan that keeps the limits. They never should.
    [[nodiscard]] double overstatement(const Build& build, double operatingCost) const;

    void load(const Box& box, const Start& start);
    /// Keeps a subtotal within a range from now on, in this node and its children.
    [[nodiscard]] RowPtr branching(int subtotal, Interval range) const;
    /// The present rows, without those that are slack and can be done without.
    [[nodiscard]] Start start() const;
    /// Adds the cuts that a solution breaks. Returns what that would add to its cost, which may be infinite.
    double addCuts(std::span<const Bounds> bounds, const Solution& solution, bool areStored);

    // These give none after a stop, or where the simplex fails.

    /// Adds stored cuts until the bound reaches `goal`, or those that are left are of little help towards it.
    std::optional<Solution> solve(double goal, const milp::ShouldStop& shouldStop, int maxRounds = 50);
    /// The bound with one more branching and no more cuts.
    std::optional<double> probe(int subtotal, Interval range, const milp::ShouldStop& shouldStop);
    /// The least or the most of a subtotal over the plans that cost no more than `mostCost`.
    std::optional<double> extreme(int subtotal, bool highest, double mostCost, const milp::ShouldStop& shouldStop);

private:
    [[nodiscard]] RowPtr rowOf(const Cut& cut, bool isExcess, bool isStored) const;
    void addRow(RowPtr row);
    void dropRowsFrom(int first);
    std::optional<milp::LpSolution> solveOnce(const milp::ShouldStop& shouldStop);
    bool addStoredCuts(const Solution& solution, double worthwhile);

    const Evaluator& m_evaluator;
    double m_costUnit;
    milp::Model m_model;
    Investments m_investments;
    Subtotals m_subtotals;
    std::vector<milp::Variable> m_operation; ///< By group.
    int m_ownRows = 0;
    std::vector<CutStore> m_costCuts;   ///< By group.
    std::vector<CutStore> m_excessCuts; ///< By year. Each is scaled to its largest term.
    milp::LpSolver m_lp{false};
    std::vector<milp::Bounds> m_box;
    std::vector<RowPtr> m_rows;
    milp::Basis m_basis;
    double m_work = 0;
    bool m_hasStandInFloors = false;
};

} // namespace feederplan::planning
