#pragma once

#include "core/planning/operation/evaluator.h"

namespace feederplan::planning {

/// A change to a build: purchases to add, which may be negative.
using Move = std::vector<Purchase>;

/// The merit of operation after a move.
struct Outlook {
    double bound = 0;
    double estimate = 0; ///< Never below the bound, and seldom above the truth.
};

/// The latest cuts of each year. They rule out most moves of the local search without a power flow.
///
/// A cut weakens as the search moves away from it. But losses are nearly quadratic, so what a move costs beyond its
/// tangent is nearly the same wherever it starts. The pool learns that curvature too, for the estimates.
class CutPool {
public:
    explicit CutPool(const Problem& problem);

    void add(const Evaluation& evaluation);
    /// From a move of the centre to `capacities`. Curvature that adds less than `noise` to the merit is left out.
    void learnCurvature(const std::vector<Capacity>& capacities, const Evaluation& evaluation, double noise);
    void clear();

    /// Moves start from these capacities from now on. `evaluation` is theirs.
    void centreOn(const std::vector<Capacity>& capacities, const Evaluation& evaluation);
    /// The least merit of operation at the centre.
    [[nodiscard]] double boundAtCentre() const { return m_atCentre; }
    /// The least that a purchase changes that by, from the centre's own cuts. It adds up over a move.
    [[nodiscard]] double quickChange(const Problem& problem, const Purchase& purchase) const;
    [[nodiscard]] Outlook outlook(const Problem& problem, const Move& move) const;

private:
    /// Linear functions of a year's capacities. The oldest gives way to the newest.
    struct Planes {
        std::vector<std::vector<double>> slopes; ///< By resource, then plane.
        std::vector<double> atCentre;

        int added = 0;

        /// Returns its place.
        int add(std::span<const double> slope, double valueAtCentre, int most);
        /// Valid until this thread's next call.
        [[nodiscard]] std::span<const double> after(const Problem& problem, const Move& move, int year) const;
    };
    struct Year {
        Planes cuts;
        std::vector<double> constants; ///< Of the cuts.
        std::vector<std::weak_ptr<const YearEvaluation>> sources;
        Planes bends; ///< 0 at the centre. The merit rises above the tangent by about the square of the largest.
        Capacity centre;
        Cut tangent;
    };

    int m_capacity;
    std::vector<Year> m_years;
    std::vector<std::vector<double>> m_slopeFrom; ///< By year less 1, then resource: the sum over that year and later.
    double m_atCentre = 0;
};

} // namespace feederplan::planning
