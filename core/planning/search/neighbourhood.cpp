#include "core/planning/search/neighbourhood.h"

#include "core/planning/purchases.h"

namespace feederplan::planning {

namespace {

constexpr int maxBlockedMoves = 40;
/// An estimate can be far too high, so a move keeps its turn by at least this share of what its cuts promise.
constexpr double leastKeptPromise = 0.05;
constexpr int movesPerTask = 32;
constexpr int largestBatch = 1024;

} // namespace

Neighbourhood::Neighbourhood(const PlanBook& book, const CutPool& pool, const Priced& from, double goal,
                             double trustedSaving)
    : m_problem(book.problem), m_threads(book.evaluator.threads()), m_pool(pool), m_build(from.build), m_goal(goal),
      m_trustedSaving(trustedSaving), m_owned(ownershipCost(m_problem, m_build)),
      m_slack(from.value.merit() - m_owned - pool.boundAtCentre()), m_used(ruleUse(m_problem, m_build)),
      m_extra(m_used.size())
{
    std::vector<Candidate> atOneSite;
    visitMoves(m_problem, m_build, [&](const Move& move, bool isAtOneSite) {
        if (shapesNetwork(m_problem, move)) {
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
    std::make_heap(m_heap.begin(), m_heap.end());
}

double Neighbourhood::quickChange(const Move& move) const
{
    double change = ownershipCost(m_problem, move);
    for (const Purchase& purchase : move) {
        change += m_pool.quickChange(m_problem, purchase);
    }
    return change;
}

// Under a tight budget that is true of most promising moves, and this is far quicker than `allows`.
bool Neighbourhood::surelyBreaksRule(const Move& move)
{
    for (const Purchase& purchase : move) {
        for (const RuleUse& use : m_problem.slotTable[purchase.slot].uses) {
            m_extra[use.rule] += (use.year == 0 || use.year == purchase.year ? purchase.times(use.rate) : 0) -
                                 (purchase.size < 0 ? use.perSite : 0);
        }
    }
    bool breaks = false;
    for (const Purchase& purchase : move) {
        for (const RuleUse& use : m_problem.slotTable[purchase.slot].uses) {
            const double used = m_used[use.rule];
            breaks = used + std::exchange(m_extra[use.rule], 0) >
                         std::max(used, m_problem.rules[use.rule].allowed) * (1 + 1e-6) + 1e-6 ||
                     breaks;
        }
    }
    return breaks;
}

bool Neighbourhood::allows(const Move& move) const
{
    return isAllowed(m_problem, after(m_build, move));
}

void Neighbourhood::consider(const Move& move, double change)
{
    if (promises(change) && !surelyBreaksRule(move)) {
        m_heap.push_back({m_owned + m_pool.boundAtCentre() + change, move, count(m_heap)});
    }
}

// An addition that the cap on a bus blocks may fit once another type there gives up just enough.
void Neighbourhood::makeRoomFor(const Purchase& addition)
{
    const Slot& wanted = m_problem.slotTable[addition.slot];
    const auto couldGiveWay = [&](const Purchase& there) {
        const Slot& slot = m_problem.slotTable[there.slot];
        return slot.site == wanted.site && slot.type != wanted.type && there.kwh == 0 && slot.buyable();
    };
    if (std::ranges::none_of(m_build, couldGiveWay) || allows({addition})) {
        return;
    }
    for (const Purchase& there : m_build) {
        if (!couldGiveWay(there)) {
            continue;
        }
        const double step = m_problem.slotTable[there.slot].units.size;
        const auto giving = [&](int units) { return Move{addition, {there.slot, there.year, -units * step, 0}}; };
        int tooFew = 0;
        int enough = static_cast<int>(std::lround(there.size / step));
        while (enough - tooFew > 1) {
            const int middle = (tooFew + enough) / 2;
            (!surelyBreaksRule(giving(middle)) && allows(giving(middle)) ? enough : tooFew) = middle;
        }
        consider(giving(enough), quickChange(giving(enough)));
    }
}

// A large unit may be worth many small ones. This gives up those that do least for the money, until the move fits.
void Neighbourhood::payFor(const Move& wanted)
{
    const std::vector<double> used = ruleUse(m_problem, after(m_build, wanted));
    int rule = 0;
    while (rule < count(used) &&
           !(m_problem.rules[rule].kind == LimitKind::Budget && used[rule] > m_problem.rules[rule].allowed)) {
        ++rule;
    }
    struct Offer {
        double costPerFreed = 0;
        double freed = 0;
        Purchase step;
        double steps = 0;
    };
    std::vector<Offer> offers;
    for (const Purchase& purchase : m_build) {
        const Slot& slot = m_problem.slotTable[purchase.slot];
        const Purchase step{purchase.slot, purchase.year, -slot.units.size, 0};
        double freed = 0;
        for (const RuleUse& use : slot.uses) {
            freed -= use.rule == rule && (use.year == 0 || use.year == step.year) ? step.times(use.rate) : 0;
        }
        if (freed > 0 && purchase.kwh == 0 && slot.buyable() &&
            slot.type != m_problem.slotTable[wanted.back().slot].type) {
            offers.push_back({quickChange({step}) / freed, freed, step, std::round(purchase.size / slot.units.size)});
        }
    }
    std::ranges::stable_sort(offers, {}, &Offer::costPerFreed);
    // The first offer may be one that the limits need, so the move is also tried without it.
    for (int first = 0; first < std::min(count(offers), 1 + count(m_build) / 3); ++first) {
        Move move = wanted;
        double lacking = used[rule] - m_problem.rules[rule].allowed;
        for (auto offer = offers.begin() + first; offer != offers.end() && lacking > 0; ++offer) {
            const double steps = std::min(offer->steps, std::ceil(lacking / offer->freed));
            move.push_back({offer->step.slot, offer->step.year, steps * offer->step.size, 0});
            lacking -= steps * offer->freed;
        }
        consider(move, quickChange(move));
    }
}

// A move that a budget blocks may fit together with one that frees some of it. The estimates here are changes.
void Neighbourhood::addPairs(std::vector<Candidate> moves)
{
    std::ranges::stable_sort(moves, {}, &Candidate::estimate);
    int blocked = 0;
    Move both;
    for (auto first = moves.begin(); first != moves.end() && promises(first->estimate) && blocked < maxBlockedMoves;
         ++first) {
        const Build wanted = after(m_build, first->move);
        if (!sizesFit(m_problem, wanted) || isAllowed(m_problem, wanted)) {
            continue;
        }
        ++blocked;
        payFor(first->move);
        for (auto second = moves.begin(); second != moves.end() && promises(first->estimate + second->estimate);
             ++second) {
            both = first->move;
            both.insert(both.end(), second->move.begin(), second->move.end());
            consider(both, first->estimate + second->estimate);
        }
    }
}

Neighbourhood::Candidate Neighbourhood::pop()
{
    std::pop_heap(m_heap.begin(), m_heap.end());
    Candidate top = std::move(m_heap.back());
    m_heap.pop_back();
    return top;
}

// Brings the estimates of the first candidates up to date, and drops those that are now ruled out.
void Neighbourhood::lookAtNextBatch(int size)
{
    std::vector<Candidate> batch;
    while (!m_heap.empty() && count(batch) < size && m_heap.front().lookedAt < m_turn) {
        batch.push_back(pop());
    }
    const auto look = [&](Candidate& candidate) {
        if (std::exchange(candidate.lookedAt, m_turn) < 0 && !allows(candidate.move)) {
            candidate.estimate = milp::infinity;
            return;
        }
        const double owned = m_owned + ownershipCost(m_problem, candidate.move);
        const Outlook outlook = m_pool.outlook(m_problem, candidate.move);
        const double promise = m_goal - owned - outlook.bound;
        const bool isExpected = owned + outlook.estimate + m_slack < m_goal;
        candidate.estimate = promise > (isExpected ? 0 : m_trustedSaving)
                                 ? std::min(owned + outlook.estimate, m_goal - leastKeptPromise * promise)
                                 : milp::infinity;
    };
    m_threads.forEach((count(batch) + movesPerTask - 1) / movesPerTask, [&](int task) {
        for (int at = task * movesPerTask; at < std::min(count(batch), (task + 1) * movesPerTask); ++at) {
            look(batch[at]);
        }
    });
    for (Candidate& candidate : batch) {
        if (candidate.estimate < milp::infinity) {
            m_heap.push_back(std::move(candidate));
            std::push_heap(m_heap.begin(), m_heap.end());
        }
    }
}

std::optional<Move> Neighbourhood::next()
{
    ++m_turn;
    for (int size = 8; !m_heap.empty(); size = std::min(2 * size, largestBatch)) {
        if (m_heap.front().lookedAt == m_turn) {
            return pop().move;
        }
        lookAtNextBatch(size);
    }
    // Cuts say nothing about these, so they come last.
    while (!m_reshapings.empty()) {
        Move move = std::move(m_reshapings.back());
        m_reshapings.pop_back();
        if (allows(move)) {
            return move;
        }
    }
    return std::nullopt;
}

} // namespace feederplan::planning
