#include "core/planning/gaps.h"

#include "core/planning/purchases.h"
#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

/// Of the total. A dispatch stops this near to its optimum, so a narrower gap cannot be told from none.
constexpr double roundingGap = 1e-5;

} // namespace

Gaps gapsFor(const Problem& problem, double totalCost, double investmentCost)
{
    const SolverSettings& solver = problem.inputs.solver;
    const double total = std::abs(totalCost);
    // Where exports cancel the costs, the rounding is still that of the costs.
    const double rounding =
        roundingGap * (solver.gap > 0 && total > 0 ? total : std::max(total, typicalMerit(problem)));
    const double ofTotal = std::max(solver.gap * total, rounding);
    if (!solver.gapOfInvestment) {
        return {ofTotal, ofTotal, ofTotal};
    }
    const double finest = std::min(ofTotal, std::max(finestGap * total, rounding));
    return {ofTotal, std::clamp(*solver.gapOfInvestment * investmentCost, finest, ofTotal), finest};
}

double investmentCost(const Problem& problem, const Build& build)
{
    double sum = 0;
    for (const Purchase& purchase : build) {
        const DeviceType& type = problem.inputs.catalog[problem.slotTable[purchase.slot].type];
        const Outlay outlay = outlayOf(problem.inputs, deviceOf(problem, purchase));
        for (int year = purchase.year; year <= problem.years(); ++year) {
            sum += ownershipCosts(problem.inputs, type, outlay, purchase.year, year)[CostTerm::Investment];
        }
    }
    return sum;
}

} // namespace feederplan::planning
