// The part of `Dispatcher` that gives switched banks whole steps.

#include "core/planning/operation/dispatcher.h"

namespace feederplan::planning {

namespace {

/// The dispatches that the search may take once it has a setting within the limits, and while it has none.
constexpr int dispatchesToImprove = 24;
constexpr int dispatchesToKeepLimits = 400;
/// Of a step. The interior point method leaves an output about this far from the end of its range.
constexpr double wholeTolerance = 2e-3;

struct Neighbours {
    double belowMvar = 0;
    double aboveMvar = 0;
    double distance = 0; ///< To the nearer one, in steps.
    bool aboveIsNearer = false;
};

/// The settings on either side of a bank's output. Its last step may be a part of one.
Neighbours neighboursOf(const Unit& unit)
{
    const double step = unit.capability->stepMvar;
    const double mvar = unit.output.imag();
    const double below = std::max(step * std::floor(mvar / step), unit.from.imag());
    const double above = std::min(below + step, unit.to.imag());
    return {below, above, std::min(mvar - below, above - mvar) / step, above - mvar < mvar - below};
}

} // namespace

void Dispatcher::branchOnSteps(Moment moment, StepSearch& search)
{
    int chosen = -1;
    double furthest = wholeTolerance;
    for (int index = 0; index < count(moment.units); ++index) {
        if (moment.units[index].isStepped() && neighboursOf(moment.units[index]).distance > furthest) {
            furthest = neighboursOf(moment.units[index]).distance;
            chosen = index;
        }
    }
    const bool seeksLimits = search.mayKeepLimits && search.best && search.best->penalty > 0;
    const bool isOver =
        search.best && (moment.merit() >= search.best->merit() || (seeksLimits && moment.penalty > 0) || stopped() ||
                        search.dispatches >= (seeksLimits ? dispatchesToKeepLimits : dispatchesToImprove));
    if (search.leaves != nullptr && (isOver || chosen < 0)) {
        search.leaves->push_back(moment);
    }
    if (isOver) {
        return;
    }
    if (chosen < 0) {
        for (Unit& unit : moment.units) {
            if (unit.isStepped()) {
                const Neighbours near = neighboursOf(unit);
                unit.from = unit.to = unit.output = {0, near.aboveIsNearer ? near.aboveMvar : near.belowMvar};
            }
        }
        moment.runSomehow();
        optimiseAlone(moment);
        if (!search.best ||
            std::pair(moment.penalty > 0, moment.merit()) < std::pair(search.best->penalty > 0, search.best->merit())) {
            search.best = std::move(moment);
        }
        return;
    }
    const Neighbours near = neighboursOf(moment.units[chosen]);
    for (const bool upwards : {near.aboveIsNearer, !near.aboveIsNearer}) {
        Moment trial = moment;
        Unit& bank = trial.units[chosen];
        (upwards ? bank.from : bank.to) = bank.output = {0, upwards ? near.aboveMvar : near.belowMvar};
        trial.runSomehow();
        ++search.dispatches;
        optimiseAlone(trial);
        branchOnSteps(std::move(trial), search);
    }
}

void Dispatcher::roundSteps(Moment& moment)
{
    StepSearch search{.mayKeepLimits = moment.penalty == 0};
    branchOnSteps(moment, search);
    moment = std::move(*search.best);
}

std::vector<Moment> Dispatcher::rangesOfSteps(const Moment& moment)
{
    std::vector<Moment> leaves;
    StepSearch search{.mayKeepLimits = moment.penalty == 0, .leaves = &leaves};
    branchOnSteps(moment, search);
    return leaves;
}

} // namespace feederplan::planning
