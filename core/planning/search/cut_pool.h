#pragma once

#include "core/planning/operation/evaluator.h"

namespace feederplan::planning {

/// A change to a build: purchases to add, which may be negative.
using Move = std::vector<Purchase>;

/// The latest cuts of each year. They rule out most moves of the local search without a power flow.
class CutPool {
public:
    explicit CutPool(const Problem& problem);

    void add(const Evaluation& evaluation);
    void clear();

    /// Bounds are for changes to these capacities from now on. `evaluation` is theirs.
    void centreOn(const std::vector<Capacity>& capacities, const Evaluation& evaluation);
    /// The least merit of operation at the centre.
    [[nodiscard]] double boundAtCentre() const { return m_atCentre; }
    /// The least that a purchase changes that by, from the centre's own cuts. It adds up over a move.
    [[nodiscard]] double quickChange(const Problem& problem, const Purchase& purchase) const;
    /// The least merit of operation after a move, from all cuts.
    [[nodiscard]] double bound(const Problem& problem, const Move& move) const;

private:
    struct Year {
        std::vector<std::vector<double>> slopes; ///< By resource, then cut.
        std::vector<double> constants;
        std::vector<double> atCentre;
        int added = 0;
        std::vector<std::weak_ptr<const YearEvaluation>> sources;
    };

    void add(int at, const Cut& cut);

    int m_capacity;
    std::vector<Year> m_years;
    std::vector<Capacity> m_centre;
    std::vector<std::vector<double>> m_slopeFrom; ///< By year less 1, then resource: the sum over that year and later.
    double m_atCentre = 0;
};

} // namespace feederplan::planning
