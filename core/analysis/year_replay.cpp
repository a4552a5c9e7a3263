#include "core/analysis/year_replay.h"

#include "core/analysis/situation.h"
#include "core/planning/planner.h"
#include "core/scenarios/year.h"
#include "core/study/finance.h"
#include "core/study/named.h"
#include "core/study/periods.h"

#include <cmath>

namespace feederplan::analysis {

namespace {

void addExisting(Inputs& inputs, const Plan& devices, int year)
{
    for (Device device : devices) {
        if (device.year <= year) {
            device.year = 1;
            inputs.existing.push_back(device);
        }
    }
}

/// One year of the horizon as a study of its own, over all its days and with nothing to buy.
Inputs wholeYear(const Result& result, int year)
{
    const Inputs& from = *result.inputs;
    Inputs inputs = from;
    inputs.profiles = {.days = scenarios::keptYear(from.profiles).days};
    inputs.profiles.hoursPerYear = count(inputs.profiles.days) * scenarios::hoursPerDay;
    inputs.existing.clear();
    addExisting(inputs, from.existing, year);
    inputs.pinned.clear();
    inputs.budgets.clear();

    const Economics& was = from.economics;
    Economics& economics = inputs.economics;
    economics.years = 1;
    economics.lastInvestmentYear = 1;
    economics.perpetualTail = false;
    economics.demandFactors = {yearFactor(was.demandGrowth, was.demandFactors, year)};
    economics.priceFactors = {yearFactor(was.priceGrowth, was.priceFactors, year)};
    economics.upkeepFactors = {yearFactor(was.upkeepGrowth, was.upkeepFactors, year)};
    economics.carbonPricePerT = carbonPricePerT(was, year);

    // The cap stays the one that the plan was made for, not a fraction of this year's emissions.
    if (Limits& limits = inputs.limits; limits.maxEmissionsFraction) {
        const double capT = *limits.maxEmissionsFraction * std::max(0.0, result.baseline.years.at(0).emissionsT);
        limits.maxEmissionsT = std::min(capT, limits.maxEmissionsT.value_or(capT));
        limits.maxEmissionsFraction.reset();
    }
    return inputs;
}

} // namespace

int YearReplay::hiddenCount() const
{
    return static_cast<int>(std::ranges::count(hidden, true));
}

YearReplay replayYear(const Result& result, int year, const Control& control)
{
    checkYear(*result.inputs, year);
    const Inputs unplanned = wholeYear(result, year);
    YearReplay replay{.year = year, .inputs = unplanned};
    addExisting(replay.inputs, result.planned.plan, year);
    replay.planned = planning::operate(replay.inputs, {}, control.stop);
    control.report(0.7);
    replay.baseline = planning::operate(unplanned, {}, control.stop);
    for (const LimitReport& found : replay.planned.violations) {
        replay.hidden.push_back(std::ranges::none_of(result.planned.violations, [&](const LimitReport& known) {
            return known.limit == found.limit && known.place == found.place;
        }));
    }
    return replay;
}

double CostSpread::quantile(double share) const
{
    double reached = 0;
    for (const Entry& entry : entries) {
        reached += entry.share;
        if (reached >= share - 1e-12) {
            return entry.costPerDay;
        }
    }
    return entries.empty() ? 0 : entries.back().costPerDay;
}

CostSpread costSpread(const Inputs& inputs, const Outcome& outcome, int year)
{
    CostSpread spread;
    double hours = 0;
    for (const DayCost& cost : outcome.dayCosts) {
        const Day& day = inputs.profiles.days.at(cost.day);
        if (cost.year == year && day.hoursPerStep() > 0) {
            const double lengthHours = day.steps() * day.stepHours;
            spread.entries.push_back({day.name, cost.cost * 24 / lengthHours, day.hoursPerStep() * day.steps()});
            hours += spread.entries.back().share;
        }
    }
    std::ranges::stable_sort(spread.entries, {}, &CostSpread::Entry::costPerDay);
    for (CostSpread::Entry& entry : spread.entries) {
        entry.share /= hours;
        spread.mean += entry.share * entry.costPerDay;
    }
    double variance = 0;
    for (const CostSpread::Entry& entry : spread.entries) {
        variance += entry.share * std::pow(entry.costPerDay - spread.mean, 2);
    }
    spread.deviation = std::sqrt(variance);
    return spread;
}

} // namespace feederplan::analysis
