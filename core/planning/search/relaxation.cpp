#include "core/planning/search/relaxation.h"

#include "core/planning/search/gathering.h"

namespace feederplan::planning {

namespace {

constexpr int newStores = 3;
constexpr int manyStores = 6;
constexpr int visitsKept = 30;

} // namespace

Relaxation::Relaxation(PlanBook& book, CutPool& pool, Depth depth, BranchAndCut* proof)
    : master(book.problem, book.evaluator, typicalMerit(book.problem)), m_book(book), m_pool(pool), m_depth(depth),
      m_proof(proof)
{
}

double Relaxation::visit(const std::vector<double>& values, bool mayBeCentre)
{
    std::vector<Capacity> capacities = master.investments().capacitiesAt(values);
    BoundRequest request = m_proof != nullptr ? m_proof->request() : BoundRequest();
    if (m_depth == Depth::Relaxed) {
        request.sites = master.investments().sitesAt(values);
    }
    gatherSmallSites(m_book.problem, master.investments().settled(), false, capacities, request.sites);
    Evaluation evaluation = m_book.operate(capacities, m_depth, m_proof != nullptr ? &request : nullptr);
    if (m_proof != nullptr) {
        m_proof->adopt(std::exchange(evaluation.bounds, {}));
    }
    addCuts(evaluation);
    if (m_depth == Depth::Relaxed) {
        m_pool.add(evaluation);
    }
    const double merit =
        master.ownership(values) + (m_depth == Depth::Relaxed ? evaluation.value.merit() : master.operation(values));
    if (mayBeCentre && merit < m_centre.merit) {
        m_centre = {values, merit};
    }
    return merit;
}

void Relaxation::addCuts(const Evaluation& evaluation)
{
    master.addCuts(evaluation);
    m_trial.reset();
    m_latest.push_back(evaluation);
    if (count(m_latest) > visitsKept) {
        m_latest.erase(m_latest.begin());
    }
}

void Relaxation::adopt(const std::vector<Evaluation>& evaluations)
{
    std::ranges::for_each(evaluations, [this](const Evaluation& evaluation) { addCuts(evaluation); });
    findLowest();
}

std::optional<Point> Relaxation::lowestNear(const Build& build)
{
    const std::vector<bool> noneClosed(m_book.problem.slotTable.size());
    return master.relaxWithin(master.boxAround(master.investments().valuesOf(build), m_radius, noneClosed),
                              m_book.shouldStop);
}

void Relaxation::revalueCentre()
{
    m_centre.merit = milp::infinity;
    visit(std::vector(m_centre.values));
}

// A day's dispatch costs the cube of the number of stores, and a few stand in well for many.
std::vector<bool> Relaxation::closedStores() const
{
    const Problem& problem = m_book.problem;
    std::vector<bool> closed(problem.slotTable.size());
    std::vector<std::pair<double, int>> wanted;
    int open = 0;
    for (int index = 0; index < count(closed); ++index) {
        const Slot& slot = problem.slotTable[index];
        if (slot.units.most > 0 && problem.resources[slot.resource].role == Role::StoragePower) {
            const auto shareAt = [&](const Point& point) {
                return master.investments().amountAt(point.values, index, problem.stages()).units /
                       std::max(slot.units.most, 1);
            };
            closed[index] = shareAt(m_centre) < 1e-6;
            open += closed[index] || shareAt(m_centre) > 0.7 ? 0 : 1;
            if (closed[index] && shareAt(m_lowest) > 1e-6) {
                wanted.emplace_back(-shareAt(m_lowest), index);
            }
        }
    }
    std::ranges::sort(wanted);
    for (int rank = 0; rank < std::min(count(wanted), open < manyStores ? newStores : 1); ++rank) {
        closed[wanted[rank].second] = false;
    }
    return closed;
}

// The two LPs run side by side. The first tells which stores to open, so the second is solved again if that changes.
void Relaxation::look()
{
    m_lowest = m_lowest.values.empty() ? m_centre : m_lowest;
    std::vector<bool> closed = closedStores();
    const auto findTrial = [&] {
        m_trial = master.relaxWithin(master.boxAround(m_centre.values, m_radius, closed), m_book.shouldStop);
    };
    m_book.evaluator.threads().forEach(2, [&](int task) { task == 0 ? findLowest() : findTrial(); });
    if (std::vector<bool> now = closedStores(); now != closed) {
        closed = std::move(now);
        findTrial();
    }
}

void Relaxation::findLowest()
{
    if (std::optional<Point> lowest = master.relax(m_book.shouldStop)) {
        m_lowest = std::move(*lowest);
        m_bound = std::max(m_bound, m_lowest.merit);
    }
}

bool Relaxation::step()
{
    if (!m_trial) {
        look();
    }
    const std::optional<Point> trial = std::exchange(m_trial, std::nullopt);
    const double before = m_centre.merit;
    const double promised = trial ? before - trial->merit : 0;
    if (promised <= 1e-9 * std::abs(before)) {
        return false;
    }
    const double kept = (before - visit(trial->values)) / promised;
    m_radius = std::clamp(m_radius * (kept > 0.5 ? 2 : kept < -1 ? 0.5 : kept < 0 ? 0.8 : 1), 1e-3, 1.0);
    look();
    return true;
}

} // namespace feederplan::planning
