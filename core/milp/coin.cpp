#include "core/milp/coin.h"

#include <CbcEventHandler.hpp>
#include <CbcHeuristic.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcHeuristicDiveFractional.hpp>
#include <CbcModel.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <mutex>
#include <thread>

namespace feederplan::milp {

namespace {

double finite(double value)
{
    return std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX);
}

/// Remembers a stop, since CBC reports a false optimum after one.
struct StopFlag {
    const ShouldStop* shouldStop = nullptr;
    bool stopped = false;

    bool poll() { return stopped = stopped || (shouldStop != nullptr && *shouldStop && (*shouldStop)()); }
};

class SimplexStopper : public ClpEventHandler {
public:
    explicit SimplexStopper(StopFlag& flag) : m_flag(&flag) {}
    int event(Event whichEvent) override { return whichEvent == endOfIteration && m_flag->poll() ? 0 : -1; }
    [[nodiscard]] ClpEventHandler* clone() const override { return new SimplexStopper(*this); }

private:
    StopFlag* m_flag;
};

class SearchWatcher : public CbcEventHandler {
public:
    SearchWatcher(StopFlag& flag, std::vector<std::vector<double>>& found) : m_flag(&flag), m_found(&found) {}

    using CbcEventHandler::event;
    CbcAction event(CbcEvent whichEvent) override
    {
        const double* best = model_->bestSolution();
        if ((whichEvent == solution || whichEvent == heuristicSolution) && best != nullptr &&
            model_->parentModel() == nullptr) {
            m_found->emplace_back(best, best + model_->getNumCols());
        }
        return m_flag->poll() && whichEvent == node ? stop : noAction;
    }
    [[nodiscard]] CbcEventHandler* clone() const override { return new SearchWatcher(*this); }

private:
    StopFlag* m_flag;
    std::vector<std::vector<double>>* m_found;
};

/// Gives the simplex what it lacks of the model, and all bounds and costs.
void update(ClpSimplex& simplex, const Model& model)
{
    if (const int fresh = model.columnCount() - simplex.numberColumns(); fresh > 0) {
        const std::vector<CoinBigIndex> starts(fresh + 1);
        simplex.addColumns(fresh, nullptr, nullptr, nullptr, starts.data(), nullptr, nullptr);
    }
    for (int index = 0; index < model.columnCount(); ++index) {
        const Column& column = model.columns[index];
        simplex.setColumnBounds(index, finite(column.lower), finite(column.upper));
        simplex.setObjectiveCoefficient(index, column.cost);
    }
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> columns;
    std::vector<double> elements;
    std::vector<double> lower;
    std::vector<double> upper;
    for (int row = simplex.numberRows(); row < model.rowCount(); ++row) {
        for (const Term& term : model.terms(row)) {
            columns.push_back(term.column);
            elements.push_back(term.coefficient);
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
        lower.push_back(finite(model.rows[row].lower));
        upper.push_back(finite(model.rows[row].upper));
    }
    if (!lower.empty()) {
        simplex.addRows(static_cast<int>(lower.size()), lower.data(), upper.data(), starts.data(), columns.data(),
                        elements.data());
    }
}

void narrow(ClpSimplex& simplex, std::span<const Bounds> box)
{
    for (const auto& [column, lower, upper] : box) {
        simplex.setColumnBounds(column, std::max(lower, simplex.columnLower()[column]),
                                std::min(upper, simplex.columnUpper()[column]));
    }
}

void startFrom(ClpSimplex& simplex, Basis basis)
{
    basis.columns.resize(simplex.numberColumns(), ClpSimplex::atLowerBound);
    basis.rows.resize(simplex.numberRows(), ClpSimplex::basic);
    basis.columns.insert(basis.columns.end(), basis.rows.begin(), basis.rows.end());
    simplex.copyinStatus(basis.columns.data());
}

Basis basisOf(const ClpSimplex& simplex)
{
    Basis basis;
    for (int column = 0; column < simplex.numberColumns(); ++column) {
        basis.columns.push_back(simplex.getColumnStatus(column));
    }
    for (int row = 0; row < simplex.numberRows(); ++row) {
        basis.rows.push_back(simplex.getRowStatus(row));
    }
    return basis;
}

/// The Lagrangian bound of any duals, within the simplex's present bounds. With no weight on the costs, a bound above 0
/// shows that there is no point at all.
double dualBound(const ClpSimplex& simplex, const Model& model, std::span<const double> duals, double costWeight,
                 std::vector<double>& reducedCosts)
{
    // A basic column's reduced cost is only this near to 0, which matters where the column has no bound.
    constexpr double rounding = 1e-9;
    reducedCosts.clear();
    for (const Column& column : model.columns) {
        reducedCosts.push_back(costWeight * column.cost);
    }
    double bound = 0;
    for (int row = 0; row < model.rowCount(); ++row) {
        const double side = duals[row] > 0 ? model.rows[row].lower : model.rows[row].upper;
        if (duals[row] != 0 && std::isfinite(side)) {
            bound += duals[row] * side;
            for (const Term& term : model.terms(row)) {
                reducedCosts[term.column] -= duals[row] * term.coefficient;
            }
        }
    }
    for (int column = 0; column < model.columnCount(); ++column) {
        const double cost = reducedCosts[column];
        const double end = cost > 0 ? simplex.getColLower()[column] : simplex.getColUpper()[column];
        bound += std::abs(end) < COIN_DBL_MAX ? cost * end : std::abs(cost) > rounding ? -infinity : 0;
    }
    return bound;
}

bool rayProvesInfeasible(const ClpSimplex& simplex, const Model& model)
{
    constexpr double leastMiss = 1e-9;
    const std::unique_ptr<double[]> ray(simplex.infeasibilityRay());
    if (!ray) {
        return false;
    }
    std::vector<double> duals(ray.get(), ray.get() + model.rowCount());
    std::vector<double> unused;
    for (int sign = 0; sign < 2; ++sign) {
        std::ranges::transform(duals, duals.begin(), std::negate{});
        if (dualBound(simplex, model, duals, 0, unused) > leastMiss) {
            return true;
        }
    }
    return false;
}

void addSearchAids(CbcModel& search, SearchAids aids)
{
    search.setNumberStrong(aids == SearchAids::All ? 5 : 0);
    search.setNumberBeforeTrust(aids == SearchAids::All ? 5 : 0);
    CglKnapsackCover covers;
    CglMixedIntegerRounding2 rounding;
    search.addCutGenerator(&covers, -99, "covers");
    search.addCutGenerator(&rounding, -99, "rounding");
    search.setMaximumCutPassesAtRoot(5);
    CbcRounding simple(search);
    CbcHeuristicDiveCoefficient byLocks(search);
    CbcHeuristicDiveFractional byFraction(search);
    search.addHeuristic(&simple);
    search.addHeuristic(&byLocks);
    search.addHeuristic(&byFraction);
}

std::vector<std::vector<double>> checkedSolutions(const Model& model, std::vector<std::vector<double>> found)
{
    std::erase_if(found, [&](std::vector<double>& values) {
        if (std::ssize(values) != model.columnCount()) {
            return true;
        }
        for (int column = 0; column < model.columnCount(); ++column) {
            values[column] = model.columns[column].integer ? std::round(values[column]) : values[column];
        }
        return !(model.infeasibility(values) < 1e-4);
    });
    std::ranges::stable_sort(found, {}, [&](const std::vector<double>& values) { return model.objective(values); });
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

} // namespace

struct LpSolver::Parts {
    ClpSimplex simplex;
    StopFlag flag;
};

LpSolver::LpSolver(bool scales) : m_parts(std::make_unique<Parts>())
{
    const SimplexStopper stopper(m_parts->flag);
    m_parts->simplex.setLogLevel(0);
    m_parts->simplex.passInEventHandler(&stopper);
    if (!scales) {
        m_parts->simplex.scaling(0);
    }
}

LpSolver::~LpSolver() = default;

std::optional<LpSolution> LpSolver::solve(const Model& model, const ShouldStop& shouldStop, const LpOptions& options)
{
    ClpSimplex& simplex = m_parts->simplex;
    m_parts->flag = {&shouldStop, false};
    update(simplex, model);
    narrow(simplex, options.box);
    if (options.start != nullptr) {
        startFrom(simplex, *options.start);
    }
    simplex.dual();
    LpSolution solution{.iterations = simplex.numberIterations()};
    if (!m_parts->flag.stopped && simplex.isProvenPrimalInfeasible() && rayProvesInfeasible(simplex, model)) {
        solution.objective = solution.bound = infinity;
        return solution;
    }
    // A second status means that the optimum of the scaled problem does not hold unscaled.
    if (!m_parts->flag.stopped && (!simplex.isProvenOptimal() || simplex.secondaryStatus() != 0)) {
        const int scaling = simplex.scalingFlag();
        if (simplex.isProvenOptimal()) {
            simplex.scaling(0);
        } else {
            simplex.allSlackBasis(true);
        }
        simplex.primal();
        simplex.scaling(scaling);
    }
    if (!m_parts->flag.stopped && simplex.isProvenPrimalInfeasible()) {
        // The dual and the primal simplex agree, each from its own start.
        solution.objective = solution.bound = infinity;
        return solution;
    }
    if (m_parts->flag.stopped || !simplex.isProvenOptimal()) {
        return std::nullopt;
    }
    solution.values.assign(simplex.primalColumnSolution(), simplex.primalColumnSolution() + model.columnCount());
    solution.rowDuals.assign(simplex.dualRowSolution(), simplex.dualRowSolution() + model.rowCount());
    solution.objective = model.objective(solution.values);
    solution.bound = model.constantCost + dualBound(simplex, model, solution.rowDuals, 1, solution.reducedCosts);
    solution.basis = basisOf(simplex);
    return solution;
}

void LpSolver::removeRows(const std::vector<bool>& doomed)
{
    std::vector<int> rows;
    for (int row = 0; row < m_parts->simplex.numberRows(); ++row) {
        if (doomed[row]) {
            rows.push_back(row);
        }
    }
    m_parts->simplex.deleteRows(static_cast<int>(rows.size()), rows.data());
}

MipResult solveMip(const Model& model, const MipOptions& options)
{
    static std::mutex oneAtATime;
    StopFlag flag{&options.shouldStop, false};
    std::unique_lock lock(oneAtATime, std::defer_lock);
    while (!lock.try_lock()) {
        if (flag.poll()) {
            return {};
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    CoinSeedRandom(12345678);

    ClpSimplex simplex;
    const SimplexStopper stopper(flag);
    simplex.setLogLevel(0);
    simplex.passInEventHandler(&stopper);
    update(simplex, model);
    simplex.dual();
    if (flag.stopped) {
        return {};
    }
    OsiClpSolverInterface solver(&simplex);
    solver.messageHandler()->setLogLevel(0);
    ClpSolve noSignalHandler;
    noSignalHandler.setSpecialOption(2, 1);
    solver.setSolveOptions(noSignalHandler);
    for (int column = 0; column < model.columnCount(); ++column) {
        if (model.columns[column].integer) {
            solver.setInteger(column);
        }
    }

    std::vector<std::vector<double>> found;
    const SearchWatcher watcher(flag, found);
    CbcModel search(solver);
    search.setLogLevel(0);
    search.passInEventHandler(&watcher);
    search.setMaximumNodes(options.maxNodes);
    std::vector<int> priorities;
    for (int column = 0; column < model.columnCount(); ++column) {
        if (model.columns[column].integer) {
            priorities.push_back(column >= options.branchFirst.first && column < options.branchFirst.second ? 1 : 2);
        }
    }
    search.passInPriorities(priorities.data(), false);
    search.setAllowableGap(options.absoluteGap);
    search.setCutoffIncrement(1e-7);
    if (options.cutoff < infinity) {
        search.setCutoff(options.cutoff - model.constantCost);
    }
    addSearchAids(search, options.aids);
    search.branchAndBound();
    if (search.bestSolution() != nullptr) {
        found.emplace_back(search.bestSolution(), search.bestSolution() + search.getNumCols());
    }

    MipResult result{.solutions = checkedSolutions(model, std::move(found))};
    if (!flag.stopped && !search.isAbandoned()) {
        result.finished = search.status() == 0;
        const bool exhausted = result.finished && search.bestSolution() == nullptr;
        result.bound = exhausted ? options.cutoff
                                 : std::min(options.cutoff, search.getBestPossibleObjValue() + model.constantCost);
    }
    return result;
}

} // namespace feederplan::milp
