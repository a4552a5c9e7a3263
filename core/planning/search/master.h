#pragma once

#include "core/planning/operation/evaluator.h"
#include "core/planning/search/investments.h"

#include <mutex>

namespace feederplan::planning {

/// A choice of investments, whole or not, with the merit that the cuts so far give it.
struct Point {
    std::vector<double> values;
    double merit = 0;
};

/// The master problem that guides the search: the investments, and a variable above the tangents of each group of days.
/// Tangents are no bounds, so it proves nothing. `NodeProblem` is its counterpart that does.
class Master {
public:
    /// `typicalMerit` only sets the scale of the numbers.
    Master(const Problem& problem, const Evaluator& evaluator, double typicalMerit);

    [[nodiscard]] const Investments& investments() const { return m_investments; }

    void addCuts(const Evaluation& evaluation);
    /// Allows only this build's lines and switches, where they shape the network.
    void fixShape(const Build& build);

    /// The cost of owning a point's investments.
    [[nodiscard]] double ownership(std::span<const double> values) const;

    /// The least that the cuts allow its operation to cost.
    [[nodiscard]] double operation(std::vector<double> values) const;

    /// Keeps each decision within `radius` of `centre`, as a fraction of its range.
    /// `closed` marks the slots that are to have nothing.
    [[nodiscard]] std::vector<milp::Bounds> boxAround(std::span<const double> centre, double radius,
                                                      const std::vector<bool>& closed) const;

    // These give none, or nothing, after a stop.

    /// The optimum with nothing whole.
    std::optional<Point> relax(const milp::ShouldStop& shouldStop);
    /// The same inside a box. It may run on one thread while `relax` runs on another.
    std::optional<Point> relaxWithin(std::span<const milp::Bounds> box, const milp::ShouldStop& shouldStop);

private:
    [[nodiscard]] milp::Expression planeOf(const Cut& cut) const;
    [[nodiscard]] double extreme(const milp::Expression& expression, bool highest) const;
    void dropIdleCuts();
    std::optional<Point> solve(milp::LpSolver& lp, std::span<const milp::Bounds> box,
                               const milp::ShouldStop& shouldStop);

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
};

} // namespace feederplan::planning
