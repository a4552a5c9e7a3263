#pragma once

#include "core/planning/proof/branch_and_cut.h"
#include "core/planning/search/master.h"

namespace feederplan::planning {

/// Gathers cuts around the optimum of a master problem in which nothing need be whole.
/// Each trial stays in a box round the best point so far, since far from its cuts the master knows little.
class Relaxation {
public:
    /// `depth` says which cuts. Those of `Depth::Relaxed` go into the pool too. `proof` gets the true cuts of each
    /// visit.
    Relaxation(PlanBook& book, CutPool& pool, Depth depth, BranchAndCut* proof);

    /// Operates a point, adds its cuts, and returns its merit. The best point becomes the centre.
    double visit(const std::vector<double>& values, bool mayBeCentre = true);
    void visit(const Build& build) { visit(master.investments().valuesOf(build)); }
    /// One trial. False where there is none to make. Something must have been visited.
    bool step();
    /// Takes over the cuts of another search of the same operation.
    void adopt(const std::vector<Evaluation>& evaluations);
    /// The best point near a build, by the cuts so far. The build need not be allowed.
    std::optional<Point> lowestNear(const Build& build);
    /// After the penalty has risen.
    void revalueCentre();

    [[nodiscard]] const Point& centre() const { return m_centre; }
    /// The least merit that the tangents allow.
    [[nodiscard]] double bound() const { return m_bound; }
    /// The last visits, oldest first.
    [[nodiscard]] const std::vector<Evaluation>& latest() const { return m_latest; }

    Master master;

private:
    [[nodiscard]] std::vector<bool> closedStores() const;
    void look();
    void findLowest();
    void addCuts(const Evaluation& evaluation);

    PlanBook& m_book;
    CutPool& m_pool;
    Depth m_depth;
    BranchAndCut* m_proof; ///< May be null.
    Point m_centre{.merit = milp::infinity};
    std::vector<Evaluation> m_latest;
    Point m_lowest;               ///< The master's last optimum.
    std::optional<Point> m_trial; ///< Its optimum near the centre, until a visit outdates that.
    double m_bound = -milp::infinity;
    double m_radius = 0.1;
};

} // namespace feederplan::planning
