#include "core/planning/planner.h"

#include "core/planning/assessor.h"
#include "core/planning/capacitors/capacitor_search.h"
#include "core/planning/purchases.h"
#include "core/planning/search/decomposition.h"
#include "core/planning/search/modest_caps.h"
#include "core/planning/search/moves.h"
#include "core/study/text.h"

namespace feederplan::planning {

namespace {

using Clock = std::chrono::steady_clock;

/// How long the pricing of doing nothing may go on after a cancel. Without it there is no result at all.
constexpr double graceSeconds = 1.5;
constexpr double secondsBetweenReports = 0.05;
/// Of a typical total. A bound that is above a cost by less is equal to it but for rounding.
constexpr double boundRounding = 2e-7;
constexpr double secondsBetweenLogLines = 1;
/// Each device and the alternatives are priced only until this share of the time limit, and these seconds more.
constexpr double explainingShare = 1.1;
constexpr double explainingSeconds = 1.5;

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
    Run(const Inputs& inputs, const SolveOptions& options, bool triesModestCaps = true)
        : m_result{.inputs = std::make_shared<Inputs>(inputs)}, m_inputs(*m_result.inputs), m_options(options),
          m_assessor(m_inputs), m_problem(m_assessor.problem),
          m_book(
              m_problem, m_assessor.evaluator, [this] { return cancelled() || seconds() > m_inputs.solver.timeLimitS; },
              [this] { report(stageText(m_standing.stage)); }),
          m_workings(workingsAfter(options.previous.get(), m_problem)), m_triesModestCaps(triesModestCaps)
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
        log(Text::tr("The study has %1 buses, %2 periods and %3 sites to choose from. Doing nothing costs %4, and "
                     "breaks %5 limits.")
                .arg(m_problem.network.busCount())
                .arg(count(m_problem.periods))
                .arg(std::ranges::count_if(m_problem.slotTable, &Slot::buyable))
                .arg(money(m_result.baseline.totalCost()))
                .arg(count(m_result.baseline.violations)));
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
    [[nodiscard]] bool mustEnd() const
    {
        return cancelled() || seconds() > explainingShare * m_inputs.solver.timeLimitS + explainingSeconds;
    }
    [[nodiscard]] bool hasPlan() const { return m_book.best().isWhole; }

    [[nodiscard]] static QString money(double amount) { return QString::number(amount, 'f', 2); }

    void log(const QString& text)
    {
        m_lastLogSeconds = seconds();
        m_result.log << QStringLiteral("%1 s  %2").arg(m_lastLogSeconds, 8, 'f', 2).arg(text);
        if (m_options.onLog) {
            m_options.onLog(m_result.log.back());
        }
    }

    void search()
    {
        m_book.price(m_problem.pinned);
        if (m_options.previous) {
            m_book.price(withWhatFits(m_problem, buildOf(m_problem, m_options.previous->planned.plan)));
        }
        if (m_inputs.solver.method == Method::Automatic && suitsCapacitorSearch(m_inputs) && placeCapacitors()) {
            return;
        }
        if (std::optional<Inputs> modest = m_triesModestCaps ? withModestCaps(m_problem) : std::nullopt) {
            log(Text::tr("Some caps are far above the load, so the study is first solved with lower ones."));
            modest->solver.timeLimitS = std::max(0.0, (m_inputs.solver.timeLimitS - seconds()) / 2);
            const SolveOptions options{.stop = m_options.stop, .explains = false};
            const Plan plan = Run(*modest, options, false).solve().planned.plan;
            m_book.price(withWhatFits(m_problem, buildOf(m_problem, plan)));
        }
        searchByDecomposition(m_book, m_standing, *m_workings,
                              {m_options.keepsProving, [this](const QString& text) { log(text); }});
    }

    /// Returns whether that settles the study.
    bool placeCapacitors()
    {
        const auto deadline = m_start + std::chrono::duration_cast<Clock::duration>(
                                            std::chrono::duration<double>(m_inputs.solver.timeLimitS));
        const CapacitorPlans plans = searchCapacitors(m_inputs, m_options.stop, deadline);
        if (!plans.withinLimits) {
            m_standing.bound = plans.exhaustive ? milp::infinity : m_standing.bound;
            return false;
        }
        for (const Alternative& ranked : plans.ranked) {
            m_ranked.push_back(buildOf(m_problem, ranked.plan));
            m_book.enter(m_ranked.back(), {ranked.totalCost - fixedCost(m_problem)});
        }
        m_standing.bound = plans.lowerBound.value_or(-milp::infinity) - fixedCost(m_problem);
        log(Text::tr("Ended the search for fixed capacitor banks."));
        return m_standing.bound >= m_book.goalFor(m_book.gaps().sought);
    }

    void report(const QString& stage, double fraction = 0)
    {
        const Priced& best = m_book.best();
        const bool isNew = hasPlan() && (!m_progress.bestPlan || best.build != m_reported);
        if (isNew) {
            m_reported = best.build;
            m_progress.bestPlan = std::make_shared<Plan>(planOf(m_problem, best.build));
            m_progress.bestCost = best.value.cost + fixedCost(m_problem);
            log((best.value.feasible() ? Text::tr("Found a plan of %1 devices that costs %2.")
                                       : Text::tr("Found a plan of %1 devices that costs %2, but breaks a limit."))
                    .arg(count(best.build))
                    .arg(money(*m_progress.bestCost)));
            // Doing nothing does not count as a first plan unless nothing better comes.
            if (m_plansSeen++ < 2) {
                m_result.firstPlanSeconds = seconds();
            }
        }
        const bool bounds = hasPlan() && best.value.feasible() && m_standing.bound > -milp::infinity;
        m_progress.lowerBound =
            bounds ? std::optional(std::min(m_standing.bound + fixedCost(m_problem), *m_progress.bestCost))
                   : std::nullopt;
        if (bounds && m_loggedBound != m_progress.lowerBound && seconds() > m_lastLogSeconds + secondsBetweenLogLines) {
            m_loggedBound = m_progress.lowerBound;
            log(Text::tr("No plan costs less than %1.").arg(money(*m_loggedBound)));
        }
        const ConvergencePoint point{seconds(), best.value.feasible() ? m_progress.bestCost : std::nullopt,
                                     m_progress.lowerBound};
        std::vector<ConvergencePoint>& convergence = m_result.convergence;
        // The bound rises with every node, which is far more often than a chart can show.
        const auto hasRisen = [&](const ConvergencePoint& last) {
            return last.lowerBound != point.lowerBound && (!last.lowerBound || point.seconds > 1.02 * last.seconds);
        };
        if (point.bestCost &&
            (convergence.empty() || convergence.back().bestCost != point.bestCost || hasRisen(convergence.back()))) {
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
        report(Text::tr("Checking the plan independently"), 0.9);
        m_assessor.describe(build, m_result, {});
        const bool withinLimits = m_result.planned.violations.empty();
        judge(wasCancelled);
        addNotes(stopped);
        if (hasPlan() && m_options.explains && !mustEnd()) {
            report(Text::tr("Pricing each device and the alternatives"), 0.93);
            m_assessor.addWorth(build, m_result, [this] { return mustEnd(); });
            addAlternatives(build);
        }
        if (m_options.explains && mustEnd() && !cancelled() && !build.empty()) {
            m_result.notes << Text::tr("The time limit left no time to price each device and all the alternatives.");
        }
        m_result.seconds = seconds();
        if (withinLimits) {
            m_result.convergence.push_back({m_result.seconds, m_result.planned.totalCost(), m_result.lowerBound});
        }
        m_result.firstPlanSeconds = m_plansSeen > 0 ? m_result.firstPlanSeconds : m_result.seconds;
    }

    /// Sets the status, the bound and the proof, from the plan as it was finally priced and checked.
    void judge(bool wasCancelled)
    {
        const Outcome& planned = m_result.planned;
        const bool withinLimits = planned.violations.empty();
        const double total = planned.totalCost();
        const double bound = m_standing.bound + fixedCost(m_problem);
        const Gaps gaps = gapsFor(m_problem, total, planned.costs[CostTerm::Investment]);
        if (!m_standing.fault && withinLimits &&
            bound > total + boundRounding * (std::abs(total) + typicalMerit(m_problem))) {
            m_standing.fault = Text::tr("The bound lies above the cost of the plan.");
        }
        const bool isTrue = !m_standing.fault && m_result.verified != false && bound > -milp::infinity;
        if (isTrue && withinLimits) {
            m_result.lowerBound = std::min(bound, total);
            m_result.proof = total - bound <= gaps.sought ? Proof::Proven : Proof::Open;
        } else if (isTrue && bound == milp::infinity) {
            m_result.proof = Proof::Proven;
        }
        m_result.status = wasCancelled                              ? Status::Cancelled
                          : !withinLimits                           ? Status::LimitsViolated
                          : isTrue && total - bound <= gaps.ofTotal ? Status::WithinGap
                                                                    : Status::TimeLimit;
        log(m_result.verified != false
                ? Text::tr("The independent check agrees.")
                : Text::tr("The independent check disagrees. %1").arg(m_result.discrepancies.join(' ')));
        log(m_result.lowerBound ? Text::tr("The plan costs %1, and no plan costs less than %2. The gap sought was %3.")
                                      .arg(money(total), money(*m_result.lowerBound), money(gaps.sought))
            : m_result.proof == Proof::Proven
                ? Text::tr("No plan keeps the limits. The closest found costs %1.").arg(money(total))
                : Text::tr("The plan costs %1. No bound is claimed.").arg(money(total)));
    }

    void addAlternatives(const Build& build)
    {
        const bool keepsRanking = !m_ranked.empty() && m_ranked.front() == build;
        for (const Build& other : keepsRanking ? std::vector(m_ranked.begin() + 1, m_ranked.end())
                                               : m_book.runnersUp(m_inputs.solver.alternatives)) {
            const std::optional<Evaluation> operated = m_assessor.evaluator.evaluate(
                capacitiesOf(m_problem, other), Depth::Whole, [this] { return mustEnd(); });
            if (operated && operated->value.feasible()) {
                m_result.alternatives.push_back(
                    {operated->value.cost + ownershipCost(m_problem, other) + fixedCost(m_problem),
                     planOf(m_problem, other)});
            }
        }
        std::ranges::stable_sort(m_result.alternatives, {}, &Alternative::totalCost);
    }

    void addNotes(bool stopped)
    {
        if (m_standing.fault) {
            m_result.notes << Text::tr("The lower bound failed its audit and is withdrawn. %1").arg(*m_standing.fault);
        } else if (m_result.proof == Proof::Open && !stopped) {
            m_result.notes << (m_standing.ranOutOfWork
                                   ? Text::tr("The search for a proof used up its allowance of work. The plan may be "
                                              "closer to the optimum than the gap says, and proving can go on.")
                                   : Text::tr(
                                         "The lower bound can rise no further, because it has to allow for ways to "
                                         "operate the feeder that may not exist. The plan may be closer to the "
                                         "optimum than the gap says."));
        }
        if (m_result.status == Status::LimitsViolated) {
            m_result.notes
                << (m_result.proof == Proof::Proven
                        ? Text::tr("No plan keeps the limits with this catalog and these budgets. This is "
                                   "the closest that was found.")
                    : stopped
                        ? Text::tr("No plan within the limits was found before the time limit. This one came closest.")
                        : Text::tr(
                              "No plan within the limits was found, though one may exist. This one came closest."));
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
    bool m_triesModestCaps;
    std::vector<Build> m_ranked; ///< By the capacitor search.
    Progress m_progress;
    Build m_reported;
    int m_plansSeen = 0;
    double m_lastLogSeconds = 0;
    std::optional<double> m_loggedBound;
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
    const bool limitsAreRelative =
        inputs.limits.maxEmissionsFraction || inputs.limits.existingViolations == ExistingViolations::NoWorse;
    if (limitsAreRelative && !assessor.baseline(shouldStop)) {
        return {};
    }
    return assessor.outcome(buildOf(assessor.problem, plan), shouldStop).value_or(Outcome());
}

} // namespace feederplan::planning
