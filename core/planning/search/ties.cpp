#include "core/planning/search/ties.h"

#include "core/planning/purchases.h"
#include "core/planning/search/moves.h"

namespace feederplan::planning {

std::optional<Build> withBusiestTies(PlanBook& book)
{
    const Problem& problem = book.problem;
    Build everything = book.best().build;
    std::erase_if(everything, [&](const Purchase& purchase) {
        return problem.slotTable[purchase.slot].buyable() && shapesNetwork(problem, {purchase});
    });
    Build chosen = everything;
    Move extras;
    for (int slot = 0; slot < count(problem.slotTable); ++slot) {
        const Purchase purchase{slot, 1, 1, 0};
        const Resource& resource = problem.resources[problem.slotTable[slot].resource];
        if (problem.slotTable[slot].buyable() &&
            (resource.role == Role::Switch ||
             (resource.role == Role::LineWork && !problem.inputs.feeder.lines[resource.site].built))) {
            extras.push_back(purchase);
        }
    }
    if (extras.empty() || !problem.reconfigures) {
        return std::nullopt;
    }
    std::vector<int> toggles(problem.network.branches.size());
    for (const PeriodRecord& record :
         book.evaluator.record(capacitiesOf(problem, after(everything, extras)), book.shouldStop).periods) {
        std::ranges::for_each(record.state.toggledLines, [&](int line) { ++toggles[line]; });
    }
    const auto togglesOf = [&](const Purchase& purchase) { return toggles[problem.slotTable[purchase.slot].site]; };
    std::ranges::stable_sort(extras, std::greater{}, togglesOf);
    for (const Purchase& extra : extras) {
        if (Build with = after(chosen, {extra}); togglesOf(extra) > 0 && isAllowed(problem, with)) {
            chosen = std::move(with);
        }
    }
    return chosen;
}

} // namespace feederplan::planning
