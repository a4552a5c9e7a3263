#include "core/planning/search/local_search.h"

#include "core/planning/purchases.h"
#include "core/planning/search/moves.h"

#include <queue>

namespace feederplan::planning {

namespace {

constexpr int maxBlockedMoves = 40;

struct Candidate {
    double bound = 0; ///< The least merit after it.
    Move move;
    int order = 0;

    /// For a heap with the lowest bound on top.
    bool operator<(const Candidate& other) const { return std::tie(bound, order) > std::tie(other.bound, other.order); }
};

/// The moves from one build that the cuts do not rule out.
class Neighbourhood {
public:
    Neighbourhood(const Problem& problem, const CutPool& pool, const Build& build, double goal)
        : m_problem(problem), m_pool(pool), m_build(build), m_goal(goal), m_owned(ownershipCost(problem, build))
    {
        std::vector<Candidate> atOneSite;
        visitMoves(problem, build, [&](const Move& move, bool isAtOneSite) {
            if (shapesNetwork(problem, move)) {
                m_reshapings.push_back(move);
                return;
            }
            const double change = quickChange(move);
            consider(move, change);
            if (move.size() == 1 && move.front().size > 0 && promises(change)) {
                makeRoomFor(move.front());
            }
            if (isAtOneSite) {
                atOneSite.push_back({change, move});
            }
        });
        addPairs(std::move(atOneSite));
    }

    /// The next build worth pricing, if any.
    std::optional<Move> next()
    {
        while (!m_heap.empty()) {
            Candidate candidate = m_heap.top();
            m_heap.pop();
            candidate.bound = std::max(candidate.bound, m_owned + ownershipCost(m_problem, candidate.move) +
                                                            m_pool.bound(m_problem, candidate.move));
            if (candidate.bound >= m_goal) {
                continue;
            }
            if (m_heap.empty() || !(candidate < m_heap.top())) {
                return std::move(candidate.move);
            }
            m_heap.push(std::move(candidate));
        }
        // Cuts say nothing about these, so they come last.
        while (!m_reshapings.empty()) {
            Move move = std::move(m_reshapings.back());
            m_reshapings.pop_back();
            if (isAllowed(m_problem, after(m_build, move))) {
                return move;
            }
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] double quickChange(const Move& move) const
    {
        double change = ownershipCost(m_problem, move);
        for (const Purchase& purchase : move) {
            change += m_pool.quickChange(m_problem, purchase);
        }
        return change;
    }

    [[nodiscard]] bool promises(double change) const { return m_owned + m_pool.boundAtCentre() + change < m_goal; }

    void consider(const Move& move, double change)
    {
        if (promises(change) && isAllowed(m_problem, after(m_build, move))) {
            m_heap.push({m_owned + m_pool.boundAtCentre() + change, move, count(m_heap)});
        }
    }

    /// An addition that the cap on a bus blocks may fit once another type there gives up just enough.
    void makeRoomFor(const Purchase& addition)
    {
        const Slot& wanted = m_problem.slotTable[addition.slot];
        for (const Purchase& there : m_build) {
            const Slot& slot = m_problem.slotTable[there.slot];
            if (slot.site != wanted.site || slot.type == wanted.type || there.kwh != 0 || !slot.buyable() ||
                isAllowed(m_problem, after(m_build, {addition}))) {
                continue;
            }
            const auto giving = [&](int units) {
                return Move{addition, {there.slot, there.year, -units * slot.units.size, 0}};
            };
            int tooFew = 0;
            int enough = static_cast<int>(std::lround(there.size / slot.units.size));
            while (enough - tooFew > 1) {
                const int middle = (tooFew + enough) / 2;
                (isAllowed(m_problem, after(m_build, giving(middle))) ? enough : tooFew) = middle;
            }
            consider(giving(enough), quickChange(giving(enough)));
        }
    }

    /// A move that a budget blocks may fit together with one that frees some of it.
    void addPairs(std::vector<Candidate> moves)
    {
        std::ranges::stable_sort(moves, {}, &Candidate::bound);
        int blocked = 0;
        for (auto first = moves.begin(); first != moves.end() && promises(first->bound) && blocked < maxBlockedMoves;
             ++first) {
            const Build wanted = after(m_build, first->move);
            if (!sizesFit(m_problem, wanted) || isAllowed(m_problem, wanted)) {
                continue;
            }
            ++blocked;
            for (auto second = moves.begin(); second != moves.end() && promises(first->bound + second->bound);
                 ++second) {
                Move both = first->move;
                both.insert(both.end(), second->move.begin(), second->move.end());
                consider(both, first->bound + second->bound);
            }
        }
    }

    const Problem& m_problem;
    const CutPool& m_pool;
    const Build& m_build;
    double m_goal;
    double m_owned;
    std::priority_queue<Candidate> m_heap;
    std::vector<Move> m_reshapings;
};

/// Beside a penalty, the price of a device that does nothing is too small for the search to see.
Build withoutIdleDevices(PlanBook& book, Priced present)
{
    for (int index = count(present.build) - 1; index >= 0; --index) {
        Build rest = present.build;
        rest.erase(rest.begin() + index);
        if (isAllowed(book.problem, rest) && isBetter(book.price(rest, present.value).value, present.value)) {
            present = *book.find(rest);
        }
    }
    return present.build;
}

} // namespace

Build searchLocally(PlanBook& book, CutPool& pool, const Build& start, const SearchLimits& limits, bool& exhausted)
{
    const Problem& problem = book.problem;
    Priced present = book.price(start);
    for (bool moved = true; moved;) {
        moved = false;
        const std::vector<Capacity> capacities = capacitiesOf(problem, present.build);
        pool.centreOn(capacities, book.operate(capacities, Depth::Relaxed));
        const double goal = present.value.merit() - limits.leastSaving - 1e-3 * present.value.penalty;
        // Moves that cannot save enough are not priced, but any saving that has been priced is taken.
        const Value rival = present.value;
        const Build from = present.build;
        Neighbourhood neighbourhood(problem, pool, from, goal);
        while (const std::optional<Move> move = neighbourhood.next()) {
            if (book.evaluator.work() > limits.mostWork) {
                exhausted = false;
                return present.build;
            }
            const Build build = after(from, *move);
            const bool reshapes = shapesNetwork(problem, *move);
            if (book.find(build) == nullptr && !reshapes) {
                pool.add(book.operate(capacitiesOf(problem, build), Depth::Relaxed));
            }
            if (const Priced& priced = book.price(build, rival);
                isBetter(priced.value, rival, 1e-3 * limits.leastSaving)) {
                present = priced;
                moved = true;
                if (reshapes) {
                    pool.clear();
                }
                break;
            }
        }
    }
    exhausted = true;
    return present.value.feasible() ? present.build : withoutIdleDevices(book, present);
}

} // namespace feederplan::planning
