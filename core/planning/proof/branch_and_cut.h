#pragma once

#include "core/planning/proof/branching.h"
#include "core/planning/search/plan_book.h"

namespace feederplan::planning {

/// True cuts with the capacities that they hold for, kept for a later solve.
struct KeptBounds {
    std::vector<CapacityRange> ranges;
    std::vector<std::vector<Bounds>> visits; ///< The latest, each by year.
};

/// Proves how far the best plan can be from the optimum, or that no plan keeps the limits, and finds better plans on
/// the way. See "The proof" in docs/model.md. All of it throws `Stopped`, and `bound` stays true after that.
class BranchAndCut {
public:
    /// `improve` searches round a plan that has become the best.
    BranchAndCut(PlanBook& book, std::function<void(const Build&)> improve);

    /// For bounds that hold for every plan.
    [[nodiscard]] BoundRequest request() const { return {m_rootRanges}; }
    /// Takes the answer to that request.
    void adopt(const std::vector<Bounds>& bounds);
    /// Takes those that still hold.
    void adopt(const KeptBounds& earlier);
    [[nodiscard]] const KeptBounds& kept() const { return m_kept; }

    /// Gives the point, by column, round which cuts are first made.
    void centreOn(std::vector<double> values) { m_centre = std::move(values); }
    /// Sets the bound from the cuts so far, before the first `run`.
    void boundByCuts();
    /// Works until the bound reaches what `goal` gives, nothing is left to search, or `work` passes `mostWork`.
    void run(const std::function<double()>& goal, double mostWork);

    /// No plan that keeps the limits costs less to own and operate. It is infinite where there is no such plan.
    [[nodiscard]] double bound() const;
    /// What the bound can come to at best, since some plan's own bound is no higher.
    [[nodiscard]] double ceiling() const { return m_leastUndivided; }
    [[nodiscard]] double lowestOpen() const { return m_open.empty() ? milp::infinity : m_open.begin()->first; }
    [[nodiscard]] bool isFinished() const { return m_open.empty(); }
    /// All that the solve has done, in the units of `Evaluator::work`.
    [[nodiscard]] double work() const { return m_book.evaluator.work() + m_node.work(); }
    [[nodiscard]] int nodes() const { return m_nodes; }
    /// Tests the cuts and the bound against every priced plan. Returns what is wrong, if anything is.
    [[nodiscard]] std::optional<QString> audit() const;

private:
    struct Narrowing {
        int subtotal = 0;
        Interval range;
    };
    struct Node {
        double bound = -milp::infinity;
        std::vector<Narrowing> narrowings;
        std::map<int, std::vector<bool>> barredConfigurations; ///< As in a `CapacityRange`.
        std::shared_ptr<const NodeProblem::Start> start;
        NodeProblem::RowPtr branching;
        std::optional<Split> split; ///< That made it, until it is first solved.
        bool isAbove = false;
        double parentBound = 0;
    };
    /// Where the cutting at a node has ended.
    struct Outcome {
        NodeProblem::Solution solution;
        std::vector<double> values; ///< By subtotal.
        std::vector<Bounds> bounds; ///< The last ones made.
        bool isWhole = false;
    };

    void tightenRoot(double mostCost, bool withGroups);
    /// False where that settles the root.
    bool strengthenRoot(Node& root, double mostWork);
    /// None where the node needs no branching.
    std::optional<Outcome> cut(Node& node, const Box& box);
    /// Makes cuts at a point, adds those that the solution breaks, and returns what they would add to its cost.
    double addCutsAt(std::span<const double> point, Outcome& outcome, const Node& node, const Box& box, bool isLocal,
                     Thoroughness thoroughness);
    /// A point on the way from the last such point to the solution.
    const std::vector<double>& steadied(const Outcome& outcome, const Box& box);
    void tryPlans(const Outcome& outcome);
    void process(Node node);
    void settleLeaf(Node node, const Outcome& outcome);
    void branch(const Node& node, const Box& box, const Outcome& outcome, const Split& split);
    void branchOnConfiguration(const Node& node, const ConfigurationChoice& choice);
    void fixByReducedCost(Node& node, const Box& box, const NodeProblem::Solution& solution);
    void park(Node node);
    void auditLocally(const std::vector<Bounds>& bounds, std::span<const CapacityRange> ranges, const Box& box);

    PlanBook& m_book;
    const Problem& m_problem;
    std::function<void(const Build&)> m_improve;
    std::function<double()> m_goal;
    NodeProblem m_node;
    Brancher m_brancher;
    Box m_rootBox;
    std::vector<CapacityRange> m_rootRanges;
    std::vector<NodeProblem::RowPtr> m_rootRows;
    KeptBounds m_kept;
    std::vector<double> m_centre;       ///< By column.
    std::multimap<double, Node> m_open; ///< By bound.
    std::optional<Node> m_next;         ///< A child to go on with, which is among the open nodes in all but name.
    double m_present = milp::infinity;  ///< The bound of the node being worked on.
    double m_leastDiscarded = milp::infinity;
    double m_leastUndivided = milp::infinity;
    double m_heuristicWork = 0;
    double m_workAtStart = 0;
    bool m_needsLocalCuts = false;
    int m_nodes = 0;
    std::optional<QString> m_fault;
};

} // namespace feederplan::planning
