#include "core/planning/proof/node_problem.h"

namespace feederplan::planning {

namespace {

constexpr double maxStoredBytes = 80e6;
constexpr double maxCutsPerGroup = 3000;
/// In the model's cost units. A cut that is broken by less is not worth a row.
constexpr double leastViolation = 1e-4;
/// Of an excess's steepest term. The simplex cannot tell a smaller one from none.
constexpr double leastExcess = 5e-7;
/// No row has a coefficient above this, which keeps the simplex's tolerances meaningful.
constexpr double largestCoefficient = 100;
/// A term that can move its row by less than this only troubles the simplex.
constexpr double negligibleTerm = 1e-8;
/// A node hands so many slack cuts of its own to its children, who could not find them again.
constexpr int spareLocalCuts = 16;
/// Of what a bound lacks. Stored cuts that could add less are not worth another solve.
constexpr double worthwhileShare = 0.1;
constexpr int roundsForExtreme = 3;
/// In cost units. It only keeps the simplex going, and an optimum that rests on it is no bound.
constexpr double standInFloor = 1e7;
/// The status of a row that is slack, in a `milp::Basis`.
constexpr unsigned char slack = 1;

bool isUsable(const Cut& cut)
{
    // Beyond this a cut is the debris of prices that did not settle, and its sums would lose all their digits.
    constexpr double largest = 1e15;
    return std::abs(cut.constant) < largest &&
           std::ranges::all_of(cut.slope, [](double slope) { return std::abs(slope) < largest; });
}

/// Scaled so that a MW, or a line, changes it by 1 at most.
Cut normalised(Cut excess)
{
    double largest = std::abs(excess.constant) * 1e-3 + 1e-300;
    for (const double slope : excess.slope) {
        largest = std::max(largest, std::abs(slope));
    }
    excess.constant /= largest;
    std::ranges::for_each(excess.slope, [&](double& slope) { slope /= largest; });
    return excess;
}

} // namespace

NodeProblem::NodeProblem(const Problem& problem, const Evaluator& evaluator)
    : m_evaluator(evaluator), m_costUnit(typicalMerit(problem) / 1e4), m_investments(m_model, problem, m_costUnit),
      m_subtotals(problem, m_investments, m_model), m_ownRows(m_model.rowCount())
{
    const int resources = 2 * count(problem.resources);
    const double stores = evaluator.groups() + problem.years();
    const auto most =
        static_cast<int>(std::clamp(maxStoredBytes / (8 * stores * (resources + 1)), 8.0, maxCutsPerGroup));
    for (int group = 0; group < evaluator.groups(); ++group) {
        m_operation.push_back(m_model.addVariable("operation", -milp::infinity, milp::infinity));
        m_model.addCost(1, m_operation.back());
        m_costCuts.emplace_back(resources, most);
    }
    m_excessCuts.assign(problem.years(), {resources, most});
}

void NodeProblem::store(const Bounds& bounds)
{
    for (const Cut& cut : bounds.costs) {
        if (isUsable(cut)) {
            m_costCuts[cut.group].add(cut);
        }
    }
    for (const Cut& cut : bounds.excesses) {
        if (isUsable(cut)) {
            m_excessCuts[m_evaluator.yearOfGroup(cut.group) - 1].add(normalised(cut));
        }
    }
}

bool NodeProblem::hasCuts() const
{
    return std::ranges::none_of(m_costCuts, [](const CutStore& cuts) { return cuts.size() == 0; });
}

void NodeProblem::doWithoutCuts()
{
    for (const milp::Variable operation : m_operation) {
        m_model.columns[operation.index].lower = -standInFloor;
    }
    m_hasStandInFloors = true;
}

double NodeProblem::overstatement(const Build& build, double operatingCost) const
{
    const std::vector<Capacity> capacities = m_investments.capacitiesAndSitesAt(m_investments.valuesOf(build));
    double claimed = 0;
    for (int group = 0; group < count(m_costCuts); ++group) {
        const auto highest = m_costCuts[group].highestAt(capacities[m_evaluator.yearOfGroup(group) - 1]);
        claimed += highest ? highest->second : -milp::infinity;
    }
    for (int at = 0; at < count(m_excessCuts); ++at) {
        if (const auto highest = m_excessCuts[at].highestAt(capacities[at]); highest && highest->second > leastExcess) {
            return milp::infinity;
        }
    }
    return claimed - operatingCost;
}

NodeProblem::RowPtr NodeProblem::rowOf(const Cut& cut, bool isExcess, bool isStored) const
{
    const int year = m_evaluator.yearOfGroup(cut.group);
    const double unit = isExcess ? 1 / largestCoefficient : m_costUnit;
    milp::Expression plane = cut.constant / unit;
    for (int resource = 0; resource < count(cut.slope); ++resource) {
        if (cut.slope[resource] != 0) {
            m_investments.addCapacity(plane, cut.slope[resource] / unit, year, resource);
        }
    }
    double largest = largestCoefficient;
    std::erase_if(plane.terms, [&](const milp::Term& term) {
        const double most = term.coefficient * m_model.columns[term.column].upper;
        largest = std::max(largest, std::abs(term.coefficient));
        plane.constant += std::abs(most) < negligibleTerm ? std::min(most, 0.0) : 0;
        return std::abs(most) < negligibleTerm;
    });
    if (!isExcess) {
        plane.add(-1, m_operation[cut.group]);
    }
    std::ranges::sort(plane.terms, {}, &milp::Term::column);
    return std::make_shared<Row>(largestCoefficient / largest * std::move(plane) <= 0, false, isStored);
}

NodeProblem::RowPtr NodeProblem::branching(int subtotal, Interval range) const
{
    milp::Expression sum;
    for (const int column : m_subtotals.columnsOf(subtotal)) {
        sum.terms.push_back({column, 1});
    }
    std::ranges::sort(sum.terms, {}, &milp::Term::column);
    // The box has the range of a single site.
    return sum.terms.size() < 2 ? nullptr
                                : std::make_shared<Row>(milp::Constraint{std::move(sum), range.low, range.high}, true);
}

void NodeProblem::addRow(RowPtr row)
{
    if (row && m_model.add(row->constraint) >= 0) {
        m_work += 0.03 * count(row->constraint.expression.terms);
        m_rows.push_back(std::move(row));
    }
}

void NodeProblem::dropRowsFrom(int first)
{
    std::vector<bool> doomed(m_model.rowCount());
    std::fill(doomed.begin() + m_ownRows + first, doomed.end(), true);
    if (first < count(m_rows)) {
        m_lp.removeRows(doomed);
        m_model.removeRows(doomed);
        m_rows.resize(first);
    }
}

void NodeProblem::load(const Box& box, const Start& start)
{
    m_box = m_subtotals.columnBounds(box);
    const auto shared = std::ranges::mismatch(m_rows, start.rows);
    const auto kept = static_cast<int>(shared.in1 - m_rows.begin());
    dropRowsFrom(kept);
    for (const RowPtr& row : std::span(start.rows).subspan(kept)) {
        addRow(row);
    }
    m_basis = start.basis;
}

NodeProblem::Start NodeProblem::start() const
{
    Start start{.basis = m_basis};
    start.basis.rows.resize(m_ownRows, slack);
    int spare = std::ranges::count_if(m_rows, [](const RowPtr& row) { return !row->isStored && !row->isBranching; });
    for (int index = 0; index < count(m_rows); ++index) {
        const Row& row = *m_rows[index];
        const unsigned char status = m_ownRows + index < count(m_basis.rows) ? m_basis.rows[m_ownRows + index] : slack;
        const bool isRecent = !row.isStored && !row.isBranching && spare-- <= spareLocalCuts;
        if (status != slack || row.isBranching || isRecent) {
            start.rows.push_back(m_rows[index]);
            start.basis.rows.push_back(status);
        }
    }
    return start;
}

double NodeProblem::addCuts(std::span<const Bounds> bounds, const Solution& solution, bool areStored)
{
    std::vector<double> violations(m_operation.size());
    bool isExcluded = false;
    for (int at = 0; at < count(bounds); ++at) {
        for (const Cut& cut : bounds[at].costs) {
            const double violation =
                cut.at(solution.capacities[at]) / m_costUnit - solution.values[m_operation[cut.group].index];
            if (violation > leastViolation && isUsable(cut)) {
                addRow(rowOf(cut, false, areStored || !cut.isLocal));
                violations[cut.group] = std::max(violations[cut.group], violation);
            }
        }
        for (const Cut& cut : bounds[at].excesses) {
            if (const Cut excess = normalised(cut); excess.at(solution.capacities[at]) > leastExcess && isUsable(cut)) {
                addRow(rowOf(excess, true, areStored || !cut.isLocal));
                isExcluded = true;
            }
        }
    }
    double sum = 0;
    std::ranges::for_each(violations, [&](double violation) { sum += violation * m_costUnit; });
    return isExcluded ? milp::infinity : sum;
}

bool NodeProblem::addStoredCuts(const Solution& solution, double worthwhile)
{
    std::vector<RowPtr> rows;
    // Returns by how much the highest cut is above `value`.
    const auto findHighest = [&](const CutStore& cuts, int year, double value, bool isExcess) {
        const Capacity& capacity = solution.capacities[year - 1];
        m_work += 5e-4 * cuts.size() * (4 + std::ranges::count_if(capacity, [](double amount) { return amount != 0; }));
        const auto highest = cuts.highestAt(capacity);
        if (!highest || highest->second <= value + (isExcess ? leastExcess : leastViolation * m_costUnit)) {
            return 0.0;
        }
        RowPtr row = rowOf(cuts.cutAt(highest->first), isExcess, true);
        // A steep cut is scaled down, and the simplex may then hold it to be kept.
        if (row->constraint.expression.valueAt(solution.values) < 1e-6) {
            return 0.0;
        }
        rows.push_back(std::move(row));
        return isExcess ? milp::infinity : highest->second - value;
    };
    double gain = 0;
    for (int group = 0; group < count(m_costCuts); ++group) {
        gain += findHighest(m_costCuts[group], m_evaluator.yearOfGroup(group),
                            solution.values[m_operation[group].index] * m_costUnit, false);
    }
    for (int year = 1; year <= count(m_excessCuts); ++year) {
        gain += findHighest(m_excessCuts[year - 1], year, 0, true);
    }
    if (gain <= worthwhile) {
        return false;
    }
    std::ranges::for_each(rows, [this](const RowPtr& row) { addRow(row); });
    return true;
}

std::optional<milp::LpSolution> NodeProblem::solveOnce(const milp::ShouldStop& shouldStop)
{
    std::optional<milp::LpSolution> solution =
        m_lp.solve(m_model, shouldStop, {m_box, m_basis.columns.empty() ? nullptr : &m_basis});
    const auto restsOnFloor = [&](milp::Variable operation) { return solution->reducedCosts[operation.index] > 1e-9; };
    if (m_hasStandInFloors && solution && !solution->values.empty() && std::ranges::any_of(m_operation, restsOnFloor)) {
        solution->bound = -milp::infinity;
    }
    const double size = m_model.columnCount() + m_model.rowCount() + 0.05 * static_cast<double>(m_model.termCount());
    m_work += 100 + size * (1.2 + 0.06 * (solution ? solution->iterations : 100));
    return solution;
}

std::optional<NodeProblem::Solution> NodeProblem::solve(double goal, const milp::ShouldStop& shouldStop, int maxRounds)
{
    // Until a group has a row, its variable needs a floor. Any stored cut gives one, in the first box that is solved.
    if (m_model.columns.back().lower == -milp::infinity && hasCuts()) {
        std::vector<double> most;
        std::ranges::transform(m_model.columns, std::back_inserter(most), &milp::Column::upper);
        std::ranges::for_each(m_box, [&](const milp::Bounds& ends) { most[ends.column] = ends.upper; });
        for (int group = 0; group < count(m_operation); ++group) {
            milp::Column& column = m_model.columns[m_operation[group].index];
            const RowPtr row = rowOf(m_costCuts[group].cutAt(0), false, true);
            const milp::Expression& plane = row->constraint.expression;
            column.lower = plane.constant;
            for (const milp::Term& term : std::span(plane.terms).first(plane.terms.size() - 1)) {
                column.lower += std::min(0.0, term.coefficient * most[term.column]);
            }
            column.lower /= -plane.terms.back().coefficient;
        }
    }
    for (int round = 0;; ++round) {
        std::optional<milp::LpSolution> solved = solveOnce(shouldStop);
        if (!solved || solved->values.empty()) {
            return solved ? std::optional(Solution{milp::infinity}) : std::nullopt;
        }
        m_basis = std::move(solved->basis);
        Solution solution{solved->bound * m_costUnit, std::move(solved->values), std::move(solved->reducedCosts)};
        std::ranges::for_each(solution.reducedCosts, [&](double& cost) { cost *= m_costUnit; });
        for (const auto& [column, lower, upper] : m_box) {
            double& value = solution.values[column] = std::clamp(solution.values[column], lower, upper);
            value = std::abs(value - std::round(value)) <= wholeTolerance ? std::round(value) : value;
        }
        solution.values = m_investments.withSums(std::move(solution.values));
        solution.capacities = m_investments.capacitiesAndSitesAt(solution.values);
        const double lacking = goal < milp::infinity ? goal - solution.bound : 0;
        if (round == maxRounds || solution.bound >= goal || !addStoredCuts(solution, worthwhileShare * lacking)) {
            return solution;
        }
    }
}

std::optional<double> NodeProblem::probe(int subtotal, Interval range, const milp::ShouldStop& shouldStop)
{
    const int rows = count(m_rows);
    const std::size_t bounds = m_box.size();
    if (RowPtr row = branching(subtotal, range)) {
        addRow(std::move(row));
    } else {
        m_box.push_back({m_subtotals.columnsOf(subtotal).front(), range.low, range.high});
    }
    const std::optional<milp::LpSolution> solution = solveOnce(shouldStop);
    dropRowsFrom(rows);
    m_box.resize(bounds);
    return solution ? std::optional(solution->bound * m_costUnit) : std::nullopt;
}

std::optional<double> NodeProblem::extreme(int subtotal, bool highest, double mostCost,
                                           const milp::ShouldStop& shouldStop)
{
    const Start before = start();
    const std::vector<milp::Column> columns = m_model.columns;
    const double constantCost = std::exchange(m_model.constantCost, 0);
    milp::Expression cost = constantCost;
    for (int column = 0; column < m_model.columnCount(); ++column) {
        cost.add(std::exchange(m_model.columns[column].cost, 0), milp::Variable{column});
    }
    if (mostCost < milp::infinity) {
        addRow(std::make_shared<Row>(std::move(cost) <= mostCost / m_costUnit));
    }
    const double sign = highest ? -1 : 1;
    for (const int column : m_subtotals.columnsOf(subtotal)) {
        m_model.columns[column].cost = sign;
    }
    const std::optional<Solution> solution = solve(milp::infinity, shouldStop, roundsForExtreme);
    for (int column = 0; column < m_model.columnCount(); ++column) {
        m_model.columns[column].cost = columns[column].cost;
    }
    m_model.constantCost = constantCost;
    const auto shared = std::ranges::mismatch(m_rows, before.rows);
    dropRowsFrom(static_cast<int>(shared.in1 - m_rows.begin()));
    for (const RowPtr& row : std::span(before.rows).subspan(m_rows.size())) {
        addRow(row);
    }
    m_basis = before.basis;
    return solution ? std::optional(sign * solution->bound / m_costUnit) : std::nullopt;
}

} // namespace feederplan::planning
