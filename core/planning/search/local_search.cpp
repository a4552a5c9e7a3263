#include "core/planning/search/local_search.h"

#include "core/planning/purchases.h"
#include "core/planning/search/neighbourhood.h"

namespace feederplan::planning {

namespace {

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
        const Priced from = present;
        const Value& rival = from.value;
        const bool isNear = rival.feasible() && rival.merit() <= limits.nearOptimum;
        Neighbourhood neighbourhood(book, pool, from, goal, isNear ? limits.trustedSaving : 0);
        while (const std::optional<Move> move = neighbourhood.next()) {
            if (book.evaluator.work() > limits.mostWork) {
                exhausted = false;
                return present.build;
            }
            const Build build = after(from.build, *move);
            const bool reshapes = shapesNetwork(problem, *move);
            if (book.find(build) == nullptr && !reshapes) {
                const std::vector<Capacity> changed = capacitiesOf(problem, build);
                const Evaluation evaluation = book.operate(changed, Depth::Relaxed);
                pool.add(evaluation);
                if (isNear && evaluation.value.feasible()) {
                    pool.learnCurvature(changed, evaluation, 0.2 * limits.leastSaving);
                }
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
