#pragma once

#include "core/planning/proof/node_problem.h"

#include <map>

namespace feederplan::planning {

/// Divides a box in two: a subtotal is at most `lastBelow`, or above that.
struct Split {
    int subtotal = 0;
    double lastBelow = 0;
    double value = 0;                                               ///< In the solution that was branched on.
    std::array<double, 2> bounds{-milp::infinity, -milp::infinity}; ///< Of the two parts, where they are known.
};

/// Chooses where to divide a box.
class Brancher {
public:
    Brancher(const Problem& problem, NodeProblem& node) : m_problem(problem), m_node(node) {}

    /// On a subtotal that is not whole, by what such branchings have gained before. Untried ones are probed.
    /// `gap` is how far the solution's bound has to rise.
    std::optional<Split> onFraction(const Box& box, const NodeProblem::Solution& solution, double gap,
                                    const milp::ShouldStop& shouldStop);
    /// On the range that loosens the cuts most, if all together loosen them by more than `worthwhile`.
    [[nodiscard]] std::optional<Split> onLooseness(const Box& box, std::span<const double> values,
                                                   std::span<const Bounds> bounds, double worthwhile) const;
    /// On a line or switch that changes which loops and paths there are.
    [[nodiscard]] std::optional<Split> onShape(const Box& box, std::span<const double> values) const;
    /// On anything that helps to single out a plan. None where the box holds only that one.
    [[nodiscard]] std::optional<Split> onAnything(const Box& box, std::span<const double> values) const;

    /// What one part of a split added to the bound.
    void learn(const Split& split, bool isAbove, double gain);

private:
    struct Gain {
        double sum = 0;
        int times = 0;
    };
    using Gains = std::array<Gain, 2>; ///< Below and above, for each unit that the value has to move.

    [[nodiscard]] double expectedGain(const Split& split, bool isAbove) const;

    const Problem& m_problem;
    NodeProblem& m_node;
    std::map<int, Gains> m_bySubtotal;
    std::map<int, Gains> m_byFamily;
};

} // namespace feederplan::planning
