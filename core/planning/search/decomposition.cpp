#include "core/planning/search/decomposition.h"

#include "core/planning/purchases.h"
#include "core/planning/search/direct.h"
#include "core/planning/search/local_search.h"
#include "core/planning/search/relaxation.h"
#include "core/planning/search/rounding.h"
#include "core/planning/search/ties.h"
#include "core/study/text.h"

#include <set>

namespace feederplan::planning {

namespace {

constexpr int maxRelaxedSteps = 60;

/// Of the total cost. A move that saves less is not worth its power flows.
constexpr double leastSavingShare = 1.5e-5;
/// When solving again, moves that could save up to this many times that are left to the estimates.
constexpr double trustedSavings = 20;
/// For all local searches together, in `Evaluator::work`, on up to `busesOfThatWork`. Larger feeders get more.
constexpr double localSearchWork = 2e7;
constexpr double busesOfThatWork = 100;
constexpr double mostLocalSearchWork = 4e7;

// Allowances for the proof, in the same units.

/// The gap of the total is given up when this much has narrowed it by less than `worthwhileNarrowing`.
constexpr double patientWork = 2.5e7;
constexpr double worthwhileNarrowing = 0.9;
/// For the gap of investment, in a study whose plans take no more than `quickPlanWork` to operate.
constexpr double investmentGapWork = 1.6e7;
constexpr double quickPlanWork = 8e3;
/// Any study gets this share of what finding its plan took.
constexpr double shareOfSearchWork = 0.3;
/// Where some plan's own bound falls short, branching is only a way to find plans, and gets this share.
constexpr double shareWithoutProof = 0.25;

class Decomposition {
public:
    Decomposition(PlanBook& book, Standing& standing, Workings& workings, const SearchOptions& options)
        : m_book(book), m_problem(book.problem), m_standing(standing), m_workings(workings), m_options(options),
          m_pool(workings.pool), m_proof(book, [this](const Build& build) { improve(build); }),
          m_main(book, m_pool, m_problem.networkVaries ? Depth::Transport : Depth::Relaxed, &m_proof)
    {
    }

    void run()
    {
        const double before = m_book.evaluator.work();
        if (buysAnything()) {
            m_main.visit(m_book.best().build);
        }
        m_planWork = m_book.evaluator.work() - before;
        // Where a plan is priced in no time, look for smaller savings too.
        m_workings.firstWork = m_workings.firstWork.value_or(m_book.evaluator.work());
        m_savingShare *= std::clamp(*m_workings.firstWork / 3e4, 0.05, 1.0);
        if (buysAnything() && !resume()) {
            search();
        }
        m_workings.evaluations = m_main.latest();
        m_workings.bounds = m_proof.kept();
        if (!m_book.best().value.feasible()) {
            seekLimits();
        }
        prove();
        m_workings.plan = m_book.best().build;
        m_workings.budgets = m_problem.inputs.budgets;
        m_workings.movesExhausted = m_standing.movesExhausted;
    }

    /// It is safe after a stop too.
    void audit()
    {
        noteBound();
        m_standing.fault = m_proof.audit();
        log(m_standing.fault ? Text::tr("The audit failed, so the bound is withdrawn. %1").arg(*m_standing.fault)
                             : Text::tr("Audited the cuts and the bound against %1 priced plans, after %2 nodes.")
                                   .arg(count(m_book.priced()))
                                   .arg(m_proof.nodes()));
    }

private:
    [[nodiscard]] bool buysAnything() const { return std::ranges::any_of(m_problem.slotTable, &Slot::buyable); }
    [[nodiscard]] double goal() const { return m_book.goalFor(m_book.gaps().sought); }
    void log(const QString& text) const { m_options.log(text); }
    void noteBound() { m_standing.bound = std::max(m_standing.bound, m_proof.bound()); }

    /// Even fractions of devices leave most of the penalty, so no whole plan is likely to meet the limits at this
    /// price.
    [[nodiscard]] bool limitsOutOfReach() const
    {
        const Value& best = m_book.best().value;
        return !best.feasible() && !m_problem.networkVaries && m_main.bound() > best.cost + 0.5 * best.penalty;
    }

    /// Starts from an earlier search's cuts. True if a local search from its plan then ends near their optimum.
    bool resume()
    {
        if (m_workings.evaluations.empty()) {
            return false;
        }
        log(Text::tr("Starting from the cuts of the last solve."));
        m_resumed = true;
        m_main.adopt(m_workings.evaluations);
        m_proof.adopt(m_workings.bounds);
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
        return m_main.bound() >= m_book.goalFor(m_book.gaps().ofTotal) ||
               (m_problem.networkVaries && !roomChanged && m_book.best().value.feasible());
    }

    void search()
    {
        m_standing.stage = Stage::Relaxing;
        converge(m_main, 0.3);
        round(m_main, m_main.centre().values);
        m_proof.boundByCuts();
        noteBound();
        log(Text::tr("Sized the investments in fractions of devices, which would cost about %1, and rounded them.")
                .arg(QString::number(m_main.centre().merit + fixedCost(m_problem), 'f', 2)));
        if (m_problem.inputs.solver.method == Method::Direct && m_rises == 0 && searchDirectly(m_book)) {
            return;
        }
        if (m_problem.networkVaries) {
            if (const std::optional<Build> withTies = withBusiestTies(m_book)) {
                improve(*withTies);
            }
            tryPresentShape();
        }
        // Rounding can just break a limit. Mending that is a shorter way than from a dear plan that keeps it.
        if (const Value rounded = m_book.price(m_rounded, m_book.best().value).value;
            !rounded.feasible() && rounded.cost < m_book.best().value.cost) {
            improve(m_rounded);
        }
        improve(m_book.best().build);
        log(Text::tr("Ended the local search."));
    }

    /// The proof finds a plan within the limits or shows that there is none, unless the study is large.
    /// Then the search is run again at a higher penalty.
    void seekLimits()
    {
        m_standing.stage = Stage::Proving;
        m_standing.closest = m_book.best().build;
        const auto isSettled = [&] { return m_book.best().value.feasible() || m_proof.isFinished(); };
        m_proof.run([&] { return m_book.best().value.feasible() ? -milp::infinity : goal(); },
                    m_proof.work() + shareWithoutProof * allowance());
        while (!isSettled() && buysAnything() && m_rises < maxPenaltyRises &&
               !isHopeless(m_problem, m_book.best().value)) {
            const Priced before = m_book.best();
            ++m_rises;
            log(Text::tr("No plan has kept the limits, so their penalty rises."));
            m_book.raisePenalty(penaltyRise);
            m_main.revalueCentre();
            m_searchedFrom.clear();
            search();
            // Spending much more to miss the limits by a little less helps nobody.
            if (m_book.best().value.penalty > 0.95 * penaltyRise * before.value.penalty) {
                return;
            }
            m_standing.closest = m_book.best().build;
        }
        if (m_rises == 0) {
            m_standing.closest.reset();
        }
    }

    /// For the gap of investment, or for showing that no plan keeps the limits.
    [[nodiscard]] double allowance() const
    {
        const double quickness = std::min(1.0, quickPlanWork / std::max(m_planWork, 1.0));
        return std::max(shareOfSearchWork * m_proof.work(), investmentGapWork * quickness * quickness);
    }

    void prove()
    {
        m_standing.stage = Stage::Proving;
        const double allowed = allowance();
        if (buysAnything() && m_book.best().value.feasible() && m_proof.nodes() == 0) {
            m_main.visit(m_book.best().build);
            if (m_main.bound() < m_book.goalFor(m_book.gaps().ofTotal)) {
                converge(m_main, 0.03);
            }
            m_workings.evaluations = m_main.latest();
            m_workings.bounds = m_proof.kept();
        }
        m_proof.centreOn(m_main.centre().values);
        const auto goalFor = [&](double Gaps::*gap) {
            return [this, gap] {
                noteBound();
                return m_book.goalFor(m_book.gaps().*gap);
            };
        };
        const auto isOpen = [&](double Gaps::*gap) {
            return !m_proof.isFinished() && m_proof.lowestOpen() < goalFor(gap)();
        };
        const auto canBeProven = [&](double Gaps::*gap) { return m_proof.ceiling() >= goalFor(gap)(); };
        // In slices, since each may show that the rest is not worth its work.
        const auto runFor = [&](double Gaps::*gap, double work) {
            const double start = m_proof.work();
            for (int slice = 1;
                 isOpen(gap) && m_proof.work() < start + work * (canBeProven(gap) ? 1 : shareWithoutProof) &&
                 slice <= 16;
                 ++slice) {
                m_proof.run(goalFor(gap), start + work * slice / 16);
            }
        };
        for (double gap = milp::infinity; m_book.best().value.feasible() && isOpen(&Gaps::ofTotal);) {
            const double before = std::exchange(gap, m_book.best().value.cost - m_proof.bound());
            if (gap > worthwhileNarrowing * before || !canBeProven(&Gaps::ofTotal)) {
                break;
            }
            runFor(&Gaps::ofTotal, std::max(patientWork, allowed));
        }
        // Where the best plan's own switching was not searched in full, its bound cannot come any nearer.
        if (m_book.best().isExhaustive && (!isOpen(&Gaps::ofTotal) || !m_book.best().value.feasible())) {
            runFor(&Gaps::sought, allowed);
        }
        if (m_options.keepsProving && isOpen(&Gaps::sought)) {
            m_proof.run(goalFor(&Gaps::sought), milp::infinity);
        }
        m_standing.ranOutOfWork = isOpen(&Gaps::sought) && canBeProven(&Gaps::sought);
    }

    /// Until what the relaxation could still gain is `share` of the allowed gap.
    void converge(Relaxation& relaxation, double share)
    {
        const auto isEnough = [&] { return m_standing.stage == Stage::Proving && relaxation.bound() >= goal(); };
        for (int step = 0; step < maxRelaxedSteps && !isEnough(); ++step) {
            const bool moved = relaxation.step();
            m_book.throwIfStopped();
            const double merit = relaxation.centre().merit;
            const double gap = limitsOutOfReach() ? 0.02 : std::clamp(m_problem.inputs.solver.gap, 1e-4, 0.01);
            if (!moved || merit - relaxation.bound() < share * gap * std::abs(merit)) {
                return;
            }
            // No cuts can lift the bound above the best point, so branching has to do the rest.
            if (m_standing.stage == Stage::Proving && merit < goal() && merit - relaxation.bound() < goal() - merit) {
                return;
            }
            if (m_standing.stage == Stage::Relaxing && step % 8 == 1) {
                round(relaxation, relaxation.centre().values);
            }
        }
    }

    void round(Relaxation& relaxation, std::span<const double> values)
    {
        m_rounded = roundAlongFeeder(m_problem, relaxation.master.investments(), values);
        m_book.price(m_rounded, m_book.best().value);
    }

    /// The main cuts are blind to voltage where the network varies, so size the devices again on the real one.
    void tryPresentShape()
    {
        Relaxation onShape(m_book, m_pool, Depth::Relaxed, nullptr);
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
        const double total = std::abs(value.cost + fixedCost(m_problem));
        const double leastSaving = std::min(m_savingShare * total, m_book.gaps().sought);
        const double workBefore = m_book.evaluator.work();
        const double work = std::max(0.8 * m_workLeft, value.feasible() ? 0 : 0.3 * localSearchWork);
        const SearchLimits limits{.leastSaving = leastSaving,
                                  .mostWork = workBefore + work,
                                  .nearOptimum = m_main.bound() + m_problem.inputs.solver.gap * total,
                                  .trustedSaving = m_resumed ? trustedSavings * leastSaving : 0};
        const Build end = searchLocally(m_book, m_pool, start, limits, m_standing.movesExhausted);
        m_workLeft -= m_book.evaluator.work() - workBefore;
        m_searchedFrom.insert(end);
        if (m_problem.networkVaries) {
            m_pool.clear();
        }
        m_standing.stage = stage;
    }

    PlanBook& m_book;
    const Problem& m_problem;
    Standing& m_standing;
    Workings& m_workings;
    const SearchOptions& m_options;
    CutPool& m_pool;
    BranchAndCut m_proof;
    Relaxation m_main;
    Build m_rounded; ///< The last one.
    bool m_resumed = false;
    int m_rises = 0;
    double m_planWork = 0; ///< To operate and bound one plan.
    double m_savingShare = leastSavingShare;
    double m_workLeft = std::clamp(localSearchWork * m_problem.network.busCount() / busesOfThatWork, localSearchWork,
                                   mostLocalSearchWork);
    std::set<Build> m_searchedFrom;
};

} // namespace

void searchByDecomposition(PlanBook& book, Standing& standing, Workings& workings, const SearchOptions& options)
{
    Decomposition decomposition(book, standing, workings, options);
    try {
        decomposition.run();
    } catch (const Stopped&) {
        decomposition.audit();
        throw;
    }
    decomposition.audit();
}

} // namespace feederplan::planning
