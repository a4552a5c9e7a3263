#include "core/planning/search/relaxation.h"

namespace feederplan::planning {

Relaxation::Relaxation(PlanBook& book, CutPool& pool, Depth depth, double typicalMerit)
    : master(book.problem, book.evaluator, typicalMerit), m_book(book), m_pool(pool), m_depth(depth)
{
}

double Relaxation::visit(const std::vector<double>& values)
{
    const std::vector<Capacity> capacities = master.investments().capacitiesAt(values);
    const Evaluation evaluation = m_book.operate(capacities, m_depth);
    master.addCuts(evaluation);
    if (m_depth == Depth::Relaxed) {
        m_pool.add(evaluation);
    }
    const double merit = master.ownership(values) + valueOfCuts(evaluation, capacities);
    if (merit < m_centre.merit) {
        m_centre = {values, merit};
    }
    return merit;
}

void Relaxation::revalueCentre()
{
    m_centre.merit = milp::infinity;
    visit(std::vector(m_centre.values));
}

bool Relaxation::step()
{
    const std::optional<Point> trial = master.relaxNear(m_centre.values, m_radius, m_book.shouldStop);
    const double before = m_centre.merit;
    const double promised = trial ? before - trial->merit : 0;
    const bool promising = promised > 1e-9 * std::abs(before);
    if (promising) {
        const double kept = (before - visit(trial->values)) / promised;
        m_radius = std::clamp(m_radius * (kept > 0.5 ? 2 : kept < -1 ? 0.5 : kept < 0 ? 0.8 : 1), 1e-3, 1.0);
    }
    if (const std::optional<Point> lowest = master.relax(m_book.shouldStop)) {
        m_bound = std::max(m_bound, lowest->merit);
    }
    return promising;
}

} // namespace feederplan::planning
