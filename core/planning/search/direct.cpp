#include "core/planning/search/direct.h"

#include "core/planning/purchases.h"
#include "core/planning/whole/whole_model.h"

#include <set>

namespace feederplan::planning {

namespace {

constexpr int maxRefinements = 12;
constexpr double curveTolerance = 1e-4;

/// Adds planes until the relaxation lies on its curves, with the integers as in `values`, or free if that is empty.
void refineAround(WholeModel& whole, milp::LpSolver& lp, std::span<const double> values, const PlanBook& book)
{
    const std::vector<milp::Column> free = whole.model.columns;
    for (int column = 0; column < count(values); ++column) {
        if (free[column].integer) {
            whole.model.columns[column].lower = whole.model.columns[column].upper = std::round(values[column]);
        }
    }
    for (int round = 0; round < maxRefinements; ++round) {
        const std::optional<milp::LpSolution> solution = lp.solve(whole.model, book.shouldStop);
        if (!solution || solution->values.empty() ||
            whole.curves.refine(whole.model, solution->values, curveTolerance) == 0) {
            break;
        }
    }
    whole.model.columns = free;
}

} // namespace

bool searchDirectly(PlanBook& book)
{
    const Problem& problem = book.problem;
    WholeModel whole(problem, WholeModel::Use::Bounding);
    milp::LpSolver lp;
    refineAround(whole, lp, {}, book);
    const double fixed = fixedCost(problem);
    const auto goal = [&] { return book.goalFor(book.gaps().sought); };
    std::set<Build> seen;
    for (bool more = true; more;) {
        const milp::MipResult result =
            milp::solveMip(whole.model, {.cutoff = (goal() + fixed) / whole.costUnit,
                                         .absoluteGap = 0.5 * book.gaps().sought / whole.costUnit,
                                         .branchFirst = {0, whole.investments.columnCount()},
                                         .shouldStop = book.shouldStop});
        book.throwIfStopped();
        if (result.solutions.empty()) {
            break;
        }
        const Build build = whole.investments.buildAt(result.solutions.front());
        if (isAllowed(problem, build)) {
            book.price(build);
        }
        // Seen twice, it is cheap in the model only because the model relaxes the AC flow.
        if (seen.insert(build).second) {
            refineAround(whole, lp, result.solutions.front(), book);
        } else {
            whole.investments.exclude(whole.model, build);
        }
        more = result.bound * whole.costUnit - fixed < goal();
    }
    return book.best().value.feasible();
}

} // namespace feederplan::planning
