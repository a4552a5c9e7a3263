#include "core/planning/search/decomposition.h"

#include "core/planning/purchases.h"
#include "core/planning/search/left_out.h"
#include "core/planning/search/local_search.h"
#include "core/planning/search/relaxation.h"
#include "core/planning/search/rounding.h"
#include "core/planning/search/ties.h"

#include <set>

namespace feederplan::planning {

namespace {

constexpr int maxRelaxedSteps = 60;
constexpr int firstNodes = 100;
/// With more types and years than this, branching on their totals takes longer than the local search that it spares.
constexpr int fewTotals = 24;
constexpr int maxNodes = 100'000;

/// Of the total cost. A move that saves less is not worth its power flows.
constexpr double leastSavingShare = 1.5e-5;
/// When solving again, moves that could save up to this many times that are left to the estimates.
constexpr double trustedSavings = 20;
/// For all local searches together, in `Evaluator::work`, on up to `busesOfThatWork`. Larger feeders get more.
constexpr double localSearchWork = 2e7;
constexpr double busesOfThatWork = 100;

class Decomposition {
public:
    Decomposition(PlanBook& book, Standing& standing, Workings& workings)
        : m_book(book), m_problem(book.problem), m_standing(standing), m_workings(workings), m_pool(workings.pool),
          m_main(book, m_pool, m_problem.networkVaries ? Depth::Transport : Depth::Relaxed, typicalMerit(m_problem)),
          m_leftOut(book, m_main.master, workings.switchingBounds)
    {
    }

    void run()
    {
        m_main.visit(m_book.best().build);
        // Where a plan is priced in no time, look for smaller savings too.
        m_workings.firstWork = m_workings.firstWork.value_or(m_book.evaluator.work());
        m_savingShare *= std::clamp(*m_workings.firstWork / 3e4, 0.05, 1.0);
        if (!resume()) {
            search();
        }
        m_workings.evaluations = m_main.latest();
        m_workings.plan = m_book.best().build;
        m_workings.budgets = m_problem.inputs.budgets;
        m_workings.movesExhausted = m_standing.movesExhausted;
        while (!m_book.best().value.feasible() && m_rises < maxPenaltyRises) {
            const Priced before = m_book.best();
            if (isHopeless(m_problem, before.value)) {
                return;
            }
            m_standing.closest = before.build;
            raisePenalty();
            search();
            // Spending much more to miss the limits by a little less helps nobody.
            if (m_book.best().value.penalty > 0.95 * penaltyRise * before.value.penalty) {
                return;
            }
            m_standing.closest.reset();
        }
    }

private:
    [[nodiscard]] bool proven() const { return m_standing.bound >= m_book.provingBound(); }

    /// Even fractions of devices leave most of the penalty, so no branching can meet the limits at this price.
    [[nodiscard]] bool limitsOutOfReach() const
    {
        const Value& best = m_book.best().value;
        return !best.feasible() && !m_problem.networkVaries && m_standing.bound > best.cost + 0.5 * best.penalty;
    }

    void raisePenalty()
    {
        ++m_rises;
        m_book.raisePenalty(penaltyRise);
        m_main.revalueCentre();
        m_searchedFrom.clear();
    }

    /// Starts from an earlier search's cuts. True if a local search from its plan then settles the study.
    bool resume()
    {
        if (m_workings.evaluations.empty()) {
            return false;
        }
        m_resumed = true;
        m_main.adopt(m_workings.evaluations);
        raiseBound(m_main.bound());
        // Single moves from the old plan cannot trade one large unit for many small ones, as a new budget may call for.
        const bool roomChanged =
            m_workings.budgets != m_problem.inputs.budgets || !isAllowed(m_problem, m_workings.plan);
        if (const std::optional<Point> near = roomChanged ? m_main.lowestNear(m_workings.plan) : std::nullopt) {
            m_main.visit(near->values);
            converge(m_main, 0.3);
            round(m_main, m_main.centre().values);
        }
        // The plan has had one full allowance of work already.
        m_workLeft *= m_workings.movesExhausted ? 1 : 0.25;
        improve(m_book.best().build);
        m_leftOut.leaveOutKnown();
        return proven();
    }

    void search()
    {
        m_standing.stage = Stage::Relaxing;
        converge(m_main, 0.3);
        round(m_main, m_main.centre().values);
        if (limitsOutOfReach()) {
            improve(m_book.best().build);
            return;
        }
        if (m_problem.networkVaries) {
            if (const std::optional<Build> withTies = withBusiestTies(m_book)) {
                improve(*withTies);
            }
            tryPresentShape();
        } else if (count(m_main.master.investments().decisionsByType()) <= fewTotals) {
            branch(Wholeness::Totals);
        }
        improve(m_book.best().build);
        m_standing.stage = Stage::Proving;
        converge(m_main, 0.03);
        branch(Wholeness::Totals);
        if (!proven()) {
            m_leftOut.leaveOutBest();
        }
        branch(Wholeness::All);
        improve(m_book.best().build);
    }

    /// Until what the relaxation could still gain is `share` of the allowed gap.
    void converge(Relaxation& relaxation, double share)
    {
        const bool isMain = &relaxation == &m_main;
        for (int step = 0; step < maxRelaxedSteps && !(m_standing.stage == Stage::Proving && proven()); ++step) {
            const bool moved = relaxation.step();
            m_book.throwIfStopped();
            raiseBound(isMain ? relaxation.bound() : -milp::infinity);
            const double merit = relaxation.centre().merit;
            const double gap = limitsOutOfReach() ? 0.02 : std::clamp(m_problem.inputs.solver.gap, 1e-4, 0.01);
            if (!moved || merit - relaxation.bound() < share * gap * std::abs(merit)) {
                return;
            }
            if (m_standing.stage == Stage::Relaxing && step % 8 == 1) {
                round(relaxation, relaxation.centre().values);
            }
        }
    }

    void round(Relaxation& relaxation, std::span<const double> values)
    {
        m_book.price(roundAlongFeeder(m_problem, relaxation.master.investments(), values), m_book.best().value);
    }

    /// The main cuts are blind to voltage where the network varies, so size the devices again on the real one.
    void tryPresentShape()
    {
        Relaxation onShape(m_book, m_pool, Depth::Relaxed, typicalMerit(m_problem));
        onShape.master.fixShape(m_book.best().build);
        onShape.visit(m_book.best().build);
        converge(onShape, 0.3);
        round(onShape, onShape.centre().values);
        m_pool.clear();
    }

    void improve(Build start) // NOLINT(performance-unnecessary-value-param): the book's best changes on the way.
    {
        if (!m_searchedFrom.insert(start).second) {
            return;
        }
        const Stage stage = std::exchange(m_standing.stage, Stage::Improving);
        const Value value = m_book.best().value;
        const double total = std::abs(value.money() + fixedCost(m_problem));
        const double leastSaving = std::min(m_savingShare * total, m_book.allowance());
        const double workBefore = m_book.evaluator.work();
        const double work = std::max(0.8 * m_workLeft, value.feasible() ? 0 : 0.3 * localSearchWork);
        const SearchLimits limits{.leastSaving = leastSaving,
                                  .mostWork = workBefore + work,
                                  .nearOptimum = m_standing.bound + m_problem.inputs.solver.gap * total,
                                  .trustedSaving = m_resumed ? trustedSavings * leastSaving : 0};
        const Build end = searchLocally(m_book, m_pool, start, limits, m_standing.movesExhausted);
        m_workLeft -= m_book.evaluator.work() - workBefore;
        m_searchedFrom.insert(end);
        if (m_problem.networkVaries) {
            m_pool.clear();
        }
        learn(end);
        m_standing.stage = stage;
    }

    /// Gives the master a build's cuts. False if it had them.
    bool learn(const Build& build)
    {
        if (!m_learnt.emplace(m_rises, build).second) {
            return false;
        }
        m_main.visit(build);
        if (m_problem.networkVaries && !m_problem.reconfigures) {
            const std::vector<Capacity> capacities = capacitiesOf(m_problem, build);
            m_main.master.addCutsOfShape(m_book.operate(capacities, Depth::Relaxed), capacities);
        }
        return true;
    }

    /// The rounds of branching that may pass without narrowing the gap.
    [[nodiscard]] int patience(Wholeness wholeness) const
    {
        if (wholeness == Wholeness::Totals || m_leftOut.hasUnbounded()) {
            return 6;
        }
        return !m_book.best().value.feasible() ? 12 : m_problem.networkVaries ? 60 : 200;
    }

    /// Where the gap cannot be proven, branching is only a way to find plans.
    [[nodiscard]] int nodeLimit() const
    {
        return m_book.best().value.feasible() && !m_leftOut.hasUnbounded() ? maxNodes : 16 * firstNodes;
    }

    void branch(Wholeness wholeness)
    {
        int nodes = firstNodes;
        double openGap = milp::infinity;
        for (int idle = 0; !proven() && idle < patience(wholeness) && nodes <= nodeLimit(); ++idle) {
            const Proposals proposals =
                m_main.master.propose(wholeness, m_book.cutoff(), 0.05 * m_book.allowance(), nodes, m_book.shouldStop);
            m_book.throwIfStopped();
            raiseBound(proposals.bound);
            if (proven() || m_standing.bound >= m_leftOut.least()) {
                break;
            }
            if (proposals.points.empty()) {
                nodes = proposals.finished ? maxNodes + 1 : 4 * nodes;
            } else if (!(wholeness == Wholeness::Totals ? followTotals(proposals.points.front(), proposals.bound)
                                                        : followBuilds(proposals.points))) {
                break;
            }
            if (const double gap = m_book.provingBound() - m_standing.bound; gap < 0.9 * openGap) {
                openGap = gap;
                idle = 0;
            }
        }
    }

    /// False once whole totals have no more to show.
    bool followTotals(const Point& point, double bound)
    {
        // The master's siting is at the edge of what its cuts know. The centre's is better.
        const std::vector<double> likeCentre =
            m_main.master.investments().withTotalsOf(m_main.centre().values, point.values);
        double merit = m_main.visit(likeCentre, false);
        if (merit < m_book.best().value.merit() || !m_book.best().value.feasible()) {
            round(m_main, likeCentre);
        }
        if (m_main.master.ownership(point.values) + m_main.master.operation(point.values) <
            (point.merit + std::min(merit, m_book.provingBound())) / 2) {
            merit = std::min(merit, m_main.visit(point.values));
        }
        return m_standing.stage == Stage::Proving ? merit > m_book.provingBound()
                                                  : merit - bound > 0.6 * m_book.allowance();
    }

    /// False where the master can learn no more.
    bool followBuilds(const std::vector<Point>& points)
    {
        bool learnt = false;
        for (const Point& point : std::span(points).first(std::min(count(points), 3))) {
            const Build build = m_main.master.investments().buildAt(point.values);
            if (isAllowed(m_problem, build)) {
                const Priced priced = m_book.price(build, m_book.best().value);
                if (learn(build)) {
                    learnt = true;
                    continue;
                }
                if (!priced.value.feasible() && m_book.best().value.feasible() && m_rises < maxPenaltyRises) {
                    raisePenalty();
                    return true;
                }
                if (!priced.isExhaustive && !m_leftOut.bound(build, point.merit)) {
                    continue;
                }
            }
            m_main.master.exclude(build);
            learnt = true;
        }
        improve(m_book.best().build);
        return learnt;
    }

    void raiseBound(double bound) { m_standing.bound = std::max(m_standing.bound, std::min(bound, m_leftOut.least())); }

    PlanBook& m_book;
    const Problem& m_problem;
    Standing& m_standing;
    Workings& m_workings;
    CutPool& m_pool;
    Relaxation m_main;
    LeftOut m_leftOut;
    bool m_resumed = false;
    int m_rises = 0;
    double m_savingShare = leastSavingShare;
    double m_workLeft = localSearchWork * std::max(1.0, m_problem.network.busCount() / busesOfThatWork);
    std::set<std::pair<int, Build>> m_learnt; ///< With the rises of the penalty by then.
    std::set<Build> m_searchedFrom;
};

} // namespace

void searchByDecomposition(PlanBook& book, Standing& standing, Workings& workings)
{
    if (std::ranges::none_of(book.problem.slotTable, &Slot::buyable)) {
        standing.bound = book.best().value.merit();
    } else {
        Decomposition(book, standing, workings).run();
    }
}

} // namespace feederplan::planning
