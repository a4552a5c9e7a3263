#include "core/planning/planner.h"

#include "core/planning/assessor.h"
#include "core/planning/capacitors/capacitor_search.h"
#include "core/planning/purchases.h"
#include "core/planning/search/decomposition.h"
#include "core/planning/search/direct.h"
#include "core/planning/search/moves.h"
#include "core/study/text.h"

namespace feederplan::planning {

namespace {

using Clock = std::chrono::steady_clock;

/// How long the pricing of doing nothing may go on after a cancel. Without it there is no result at all.
constexpr double graceSeconds = 1.5;
constexpr double secondsBetweenReports = 0.05;

QString stageText(Stage stage)
{
    return stage == Stage::Relaxing    ? Text::tr("Sizing the investments")
           : stage == Stage::Improving ? Text::tr("Moving and resizing devices")
                                       : Text::tr("Proving the gap");
}

std::shared_ptr<Workings> workingsAfter(const Result* previous, const Problem& problem)
{
    const auto* earlier = static_cast<const Workings*>(previous != nullptr ? previous->workings.get() : nullptr);
    return earlier != nullptr && earlier->holdFor(problem) ? std::make_shared<Workings>(*earlier)
                                                           : std::make_shared<Workings>(problem);
}

/// One solve, from the inputs to the result.
class Run {
public:
    Run(const Inputs& inputs, const SolveOptions& options)
        : m_result{.inputs = std::make_shared<Inputs>(inputs)}, m_inputs(*m_result.inputs), m_options(options),
          m_assessor(m_inputs), m_problem(m_assessor.problem),
          m_book(
              m_problem, m_assessor.evaluator, [this] { return cancelled() || seconds() > m_inputs.solver.timeLimitS; },
              [this] { report(stageText(m_standing.stage)); }),
          m_workings(workingsAfter(options.previous.get(), m_problem))
    {
        m_workings->lendTo(m_assessor);
    }

    Result solve()
    {
        report(Text::tr("Pricing the feeder as it is"));
        std::optional<Outcome> baseline =
            m_assessor.baseline([this] { return cancelled() && seconds() > graceSeconds; });
        if (!baseline) {
            m_result.status = Status::Cancelled;
            return m_result;
        }
        m_result.baseline = std::move(*baseline);
        bool stopped = false;
        try {
            search();
        } catch (const Stopped&) {
            stopped = true;
        }
        // What was learnt at a raised penalty does not hold at the first one.
        const auto atFirstPenalty = [this] { return m_assessor.evaluator.penalty() == m_problem.firstPenalty; };
        const bool learnt = !stopped && atFirstPenalty();
        finish(stopped);
        if (learnt && atFirstPenalty()) {
            m_workings->takeFrom(m_assessor);
            m_result.workings = m_workings;
        }
        return std::move(m_result);
    }

private:
    [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - m_start).count(); }
    [[nodiscard]] bool cancelled() const { return m_options.stop.stop_requested(); }
    [[nodiscard]] bool hasPlan() const { return m_book.best().isWhole; }

    void search()
    {
        m_book.price(m_problem.pinned);
        if (m_options.previous) {
            m_book.price(withWhatFits(m_problem, buildOf(m_problem, m_options.previous->planned.plan)));
        }
        if (m_inputs.solver.method == Method::Automatic && suitsCapacitorSearch(m_inputs) && placeCapacitors()) {
            return;
        }
        // Only the decomposition can find the plan that comes closest to limits that cannot be met.
        if (m_inputs.solver.method != Method::Direct || !searchDirectly(m_book, m_standing)) {
            searchByDecomposition(m_book, m_standing, *m_workings);
        }
    }

    /// Returns whether that settles the study.
    bool placeCapacitors()
    {
        const auto deadline = m_start + std::chrono::duration_cast<Clock::duration>(
                                            std::chrono::duration<double>(m_inputs.solver.timeLimitS));
        const CapacitorPlans plans = searchCapacitors(m_inputs, m_options.stop, deadline);
        if (!plans.withinLimits) {
            return false;
        }
        for (const Alternative& ranked : plans.ranked) {
            m_ranked.push_back(buildOf(m_problem, ranked.plan));
            m_book.enter(m_ranked.back(), {ranked.totalCost - fixedCost(m_problem)});
        }
        m_standing.bound = plans.lowerBound.value_or(-milp::infinity) - fixedCost(m_problem);
        return m_standing.bound >= m_book.provingBound();
    }

    void report(const QString& stage, double fraction = 0)
    {
        const Priced& best = m_book.best();
        const bool isNew = hasPlan() && (!m_progress.bestPlan || best.build != m_reported);
        if (isNew) {
            m_reported = best.build;
            m_progress.bestPlan = std::make_shared<Plan>(planOf(m_problem, best.build));
            m_progress.bestCost = best.value.money() + fixedCost(m_problem);
            // Doing nothing does not count as a first plan unless nothing better comes.
            if (m_plansSeen++ < 2) {
                m_result.firstPlanSeconds = seconds();
            }
        }
        const bool bounds = hasPlan() && best.value.feasible() && m_standing.bound > -milp::infinity;
        m_progress.lowerBound =
            bounds ? std::optional(*m_progress.bestCost - std::max(0.0, best.value.merit() - m_standing.bound))
                   : std::nullopt;
        const ConvergencePoint point{seconds(), best.value.feasible() ? m_progress.bestCost : std::nullopt,
                                     m_progress.lowerBound};
        std::vector<ConvergencePoint>& convergence = m_result.convergence;
        if (point.bestCost && (convergence.empty() || convergence.back().bestCost != point.bestCost ||
                               convergence.back().lowerBound != point.lowerBound)) {
            convergence.push_back(point);
        }
        if (m_options.onProgress &&
            (isNew || stage != m_progress.stage || point.seconds > m_progress.seconds + secondsBetweenReports)) {
            // Each stage creeps towards its end, since nobody knows how long it will take.
            const double end = !hasPlan()                             ? 0.05
                               : m_standing.stage == Stage::Relaxing  ? 0.35
                               : m_standing.stage == Stage::Improving ? 0.75
                                                                      : 0.9;
            m_progress.fraction =
                std::max(fraction, m_progress.fraction + 0.04 * std::max(0.0, end - m_progress.fraction));
            m_progress.stage = stage;
            m_progress.seconds = point.seconds;
            m_options.onProgress(m_progress);
        }
    }

    void finish(bool stopped)
    {
        const bool wasCancelled = stopped && cancelled();
        const Priced& best = m_book.best();
        const Build build = !hasPlan()              ? m_problem.pinned
                            : best.value.feasible() ? best.build
                                                    : m_standing.closest.value_or(best.build);
        report(Text::tr("Checking the plan by AC power flow"), 0.9);
        m_assessor.describe(build, m_result, {});
        const bool withinLimits = m_result.planned.violations.empty();
        const bool proven = hasPlan() && m_standing.bound >= m_book.provingBound();
        m_result.status = wasCancelled    ? Status::Cancelled
                          : !withinLimits ? Status::LimitsViolated
                          : proven        ? Status::WithinGap
                                          : Status::TimeLimit;
        if (withinLimits && hasPlan() && m_standing.bound > -milp::infinity) {
            m_result.lowerBound = m_result.planned.totalCost() - std::max(0.0, best.value.merit() - m_standing.bound);
        }
        addNotes(stopped);
        if (hasPlan() && m_options.explains && !cancelled()) {
            report(Text::tr("Pricing each device and the alternatives"), 0.93);
            addAlternatives(build);
            m_assessor.addWorth(build, m_result, [this] { return cancelled(); });
        }
        m_result.seconds = seconds();
        if (withinLimits) {
            m_result.convergence.push_back({m_result.seconds, m_result.planned.totalCost(), m_result.lowerBound});
        }
        m_result.firstPlanSeconds = m_plansSeen > 0 ? m_result.firstPlanSeconds : m_result.seconds;
    }

    void addAlternatives(const Build& build)
    {
        const bool keepsRanking = !m_ranked.empty() && m_ranked.front() == build;
        for (const Build& other : keepsRanking ? std::vector(m_ranked.begin() + 1, m_ranked.end())
                                               : m_book.runnersUp(m_inputs.solver.alternatives)) {
            const std::optional<Evaluation> operated = m_assessor.evaluator.evaluate(
                capacitiesOf(m_problem, other), Depth::Whole, [this] { return cancelled(); });
            if (operated && operated->value.feasible()) {
                m_result.alternatives.push_back(
                    {operated->value.money() + ownershipCost(m_problem, other) + fixedCost(m_problem),
                     planOf(m_problem, other)});
            }
        }
        std::ranges::stable_sort(m_result.alternatives, {}, &Alternative::totalCost);
    }

    void addNotes(bool stopped)
    {
        if (m_result.status == Status::TimeLimit && !stopped) {
            m_result.notes << Text::tr("The search ended before the time limit, because its lower bound had stopped "
                                       "rising. The plan may be closer to the optimum than the gap says.");
        }
        if (m_result.status == Status::LimitsViolated) {
            m_result.notes
                << (stopped
                        ? Text::tr("No plan within the limits was found before the time limit. This one came closest.")
                        : Text::tr("No plan was found that meets the limits with this catalog and these budgets. This "
                                   "one comes closest."));
        }
        if (!m_standing.movesExhausted) {
            m_result.notes << Text::tr("This study is too large to try every move of every device, so a small saving "
                                       "may remain within the gap.");
        }
    }

    Clock::time_point m_start = Clock::now();
    Result m_result;
    const Inputs& m_inputs;
    const SolveOptions& m_options;
    Assessor m_assessor;
    const Problem& m_problem;
    Standing m_standing;
    PlanBook m_book;
    std::shared_ptr<Workings> m_workings;
    std::vector<Build> m_ranked; ///< By the capacitor search.
    Progress m_progress;
    Build m_reported;
    int m_plansSeen = 0;
};

} // namespace

Result solve(const Inputs& inputs, const SolveOptions& options)
{
    return Run(inputs, options).solve();
}

Result evaluate(const Inputs& inputs, const Plan& plan, const std::stop_token& stop)
{
    const Clock::time_point start = Clock::now();
    const milp::ShouldStop shouldStop = [&] { return stop.stop_requested(); };
    Assessor assessor(inputs, plan);
    const Build build = buildOf(assessor.problem, plan);
    Result result{.inputs = std::make_shared<Inputs>(inputs), .status = Status::Cancelled};
    result.baseline = assessor.baseline(shouldStop).value_or(Outcome());
    if (!result.baseline.periods.empty() && assessor.describe(build, result, shouldStop)) {
        result.status = result.planned.violations.empty() ? Status::Evaluated : Status::LimitsViolated;
        assessor.addWorth(build, result, shouldStop);
    }
    result.seconds = std::chrono::duration<double>(Clock::now() - start).count();
    return result;
}

Outcome operate(const Inputs& inputs, const Plan& plan, const std::stop_token& stop)
{
    const milp::ShouldStop shouldStop = [&] { return stop.stop_requested(); };
    Assessor assessor(inputs, plan);
    if (inputs.limits.maxEmissionsFraction && !assessor.baseline(shouldStop)) {
        return {};
    }
    return assessor.outcome(buildOf(assessor.problem, plan), shouldStop).value_or(Outcome());
}

} // namespace feederplan::planning
