#include "core/planning/search/master.h"

#include <numeric>

namespace feederplan::planning {

namespace {

constexpr int cutFamily = 1;
constexpr int idleVisits = 12;
constexpr std::size_t termsWorthDropping = 20'000;

} // namespace

Master::Master(const Problem& problem, const Evaluator& evaluator, double typicalMerit)
    : m_problem(problem), m_evaluator(evaluator), m_costUnit(typicalMerit / 1e4),
      m_investments(m_model, problem, m_costUnit), m_floor(evaluator.groups(), -milp::infinity)
{
    for (int group = 0; group < evaluator.groups(); ++group) {
        m_operation.push_back(m_model.addVariable("operation", -milp::infinity, milp::infinity));
        m_model.addCost(1, m_operation.back());
    }
}

milp::Expression Master::planeOf(const Cut& cut) const
{
    const int year = m_evaluator.yearOfGroup(cut.group);
    milp::Expression plane = cut.constant / m_costUnit;
    for (int resource = 0; resource < count(cut.slope); ++resource) {
        if (cut.slope[resource] != 0) {
            m_investments.addCapacity(plane, cut.slope[resource] / m_costUnit, year, resource);
        }
    }
    // Tiny terms only trouble the simplex. Their least goes into the constant, so the cut still holds.
    std::erase_if(plane.terms, [&](const milp::Term& term) {
        const double most = term.coefficient * m_model.columns[term.column].upper;
        plane.constant += std::abs(most) < 1e-7 ? std::min(most, 0.0) : 0;
        return std::abs(most) < 1e-7;
    });
    return plane;
}

double Master::extreme(const milp::Expression& expression, bool highest) const
{
    double sum = expression.constant;
    for (const milp::Term& term : expression.terms) {
        const milp::Column& column = m_model.columns[term.column];
        sum += term.coefficient * ((term.coefficient > 0) == highest ? column.upper : column.lower);
    }
    return sum;
}

void Master::addCuts(const Evaluation& evaluation)
{
    dropIdleCuts();
    ++m_visits;
    m_model.family = cutFamily;
    for (const auto& year : evaluation.years) {
        for (const Cut& cut : year->cuts) {
            milp::Expression plane = planeOf(cut);
            m_floor[cut.group] = std::max(m_floor[cut.group], extreme(plane, false));
            m_model.columns[m_operation[cut.group].index].lower = m_floor[cut.group];
            m_model.add(m_operation[cut.group] >= plane);
        }
    }
    m_model.family = 0;
}

void Master::fixShape(const Build& build)
{
    const std::vector<double> values = m_investments.valuesOf(build);
    for (const int column : m_investments.decisions()) {
        if (m_problem.resources[m_problem.slotTable[m_investments.slotOf(column)].resource].shapesNetwork) {
            m_model.columns[column].lower = m_model.columns[column].upper = values[column];
        }
    }
}

double Master::ownership(std::span<const double> values) const
{
    double sum = m_model.constantCost;
    for (const int column : m_investments.decisions()) {
        sum += m_model.columns[column].cost * values[column];
    }
    return sum * m_costUnit;
}

double Master::operation(std::vector<double> values) const
{
    values.resize(m_model.columnCount());
    for (const milp::Variable variable : m_operation) {
        values[variable.index] = m_model.columns[variable.index].lower;
    }
    for (int row = 0; row < m_model.rowCount(); ++row) {
        if (m_model.rows[row].family == cutFamily) {
            // The operation's variables come after the investments', so a cut's own is its last.
            const int own = std::ranges::max(m_model.terms(row), {}, &milp::Term::column).column;
            values[own] += std::max(0.0, m_model.rows[row].lower - m_model.activity(row, values));
        }
    }
    return m_costUnit *
           std::accumulate(m_operation.begin(), m_operation.end(), 0.0,
                           [&](double sum, milp::Variable variable) { return sum + values[variable.index]; });
}

void Master::dropIdleCuts()
{
    m_lastUsed.resize(m_model.rowCount(), m_visits);
    if (m_model.termCount() < termsWorthDropping) {
        return;
    }
    std::vector<bool> doomed(m_model.rowCount());
    std::vector<int> kept;
    for (int row = 0; row < m_model.rowCount(); ++row) {
        doomed[row] = m_model.rows[row].family == cutFamily && m_lastUsed[row] < m_visits - idleVisits;
        if (!doomed[row]) {
            kept.push_back(m_lastUsed[row]);
        }
    }
    if (count(kept) < m_model.rowCount()) {
        m_lp.removeRows(doomed);
        m_nearLp.removeRows(doomed);
        m_model.removeRows(doomed);
        m_lastUsed = std::move(kept);
    }
}

std::optional<Point> Master::relax(const milp::ShouldStop& shouldStop)
{
    return solve(m_lp, {}, shouldStop);
}

std::optional<Point> Master::relaxWithin(std::span<const milp::Bounds> box, const milp::ShouldStop& shouldStop)
{
    return solve(m_nearLp, box, shouldStop);
}

std::optional<Point> Master::solve(milp::LpSolver& lp, std::span<const milp::Bounds> box,
                                   const milp::ShouldStop& shouldStop)
{
    std::optional<milp::LpSolution> solution = lp.solve(m_model, shouldStop, {.box = box});
    if (!solution || solution->values.empty()) {
        return std::nullopt;
    }
    const std::scoped_lock lock(m_lastUsedMutex);
    m_lastUsed.resize(m_model.rowCount(), m_visits);
    for (int row = 0; row < m_model.rowCount(); ++row) {
        m_lastUsed[row] = solution->rowDuals[row] != 0 ? m_visits : m_lastUsed[row];
    }
    return Point{std::move(solution->values), solution->objective * m_costUnit};
}

std::vector<milp::Bounds> Master::boxAround(std::span<const double> centre, double radius,
                                            const std::vector<bool>& closed) const
{
    std::vector<milp::Bounds> box;
    for (const int index : m_investments.decisions()) {
        const milp::Column& column = m_model.columns[index];
        const bool isClosed = closed[m_investments.slotOf(index)];
        // A fraction of a line says little about the whole of it.
        const Slot& slot = m_problem.slotTable[m_investments.slotOf(index)];
        const bool isLine = sitsOnLine(m_problem.inputs.catalog[slot.type].kind);
        // A cap far above the load says nothing about how far to go, and the flow would collapse on the way.
        const double likePeak = std::max(1.0, 1000 * m_problem.peakLoadMw / slot.units.size);
        const double usefulShare = std::min(1.0, likePeak / std::max(slot.units.most, 1));
        const double reach = isClosed ? 0 : (isLine ? 1 : radius * usefulShare) * (column.upper - column.lower);
        const double middle = isClosed ? 0 : std::clamp(centre[index], column.lower, column.upper);
        box.push_back({index, middle - reach, middle + reach});
    }
    return box;
}

} // namespace feederplan::planning
