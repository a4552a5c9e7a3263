#include "core/planning/search/left_out.h"

#include "core/planning/purchases.h"

namespace feederplan::planning {

bool LeftOut::bound(const Build& build, double byMaster)
{
    if (m_unbounded.contains(build)) {
        return false;
    }
    const double owned = ownershipCost(m_book.problem, build);
    const double goal = std::min(m_book.cutoff(), m_least);
    const std::optional<double> operation =
        m_book.evaluator.boundOverSwitching(capacitiesOf(m_book.problem, build), goal - owned, m_book.shouldStop);
    m_book.throwIfStopped();
    if (!operation || owned + *operation < std::min(goal, byMaster + 0.01 * m_book.allowance())) {
        m_unbounded.insert(build);
        return false;
    }
    m_known[build] = *operation;
    m_gone.insert(build);
    m_least = std::min(m_least, owned + *operation);
    return true;
}

void LeftOut::leaveOutKnown()
{
    for (const auto& [build, operation] : m_known) {
        if (const double merit = ownershipCost(m_book.problem, build) + operation; merit > m_book.provingBound()) {
            m_gone.insert(build);
            m_least = std::min(m_least, merit);
            m_master.exclude(build);
        }
    }
}

void LeftOut::leaveOutBest()
{
    const Priced best = m_book.best();
    if (best.isExhaustive || !best.value.feasible() || m_gone.contains(best.build)) {
        return;
    }
    const std::vector<double> values = m_master.investments().valuesOf(best.build);
    const double byMaster = m_master.ownership(values) + m_master.operation(values);
    if (byMaster < m_book.provingBound() && bound(best.build, byMaster)) {
        m_master.exclude(best.build);
    }
}

} // namespace feederplan::planning
