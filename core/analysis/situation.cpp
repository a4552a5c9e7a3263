#include "core/analysis/situation.h"

#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/periods.h"
#include "core/study/text.h"

namespace feederplan::analysis {

namespace {

std::vector<Generator> generatorsOf(const Inputs& inputs, const Plan& plan, int year)
{
    const auto buses = indexByName(inputs.feeder.buses);
    std::vector<Generator> generators;
    for (const Plan* devices : {&inputs.existing, &plan}) {
        for (const Device& device : *devices) {
            const DeviceType* type = findNamed(inputs.catalog, device.type);
            if (device.kind == DeviceKind::Generator && device.year <= year && type != nullptr &&
                buses.contains(device.site)) {
                generators.push_back({buses[device.site], device.size, type->generation.powerFactorSupplying,
                                      type->generation.carriesIsland});
            }
        }
    }
    return generators;
}

} // namespace

void checkYear(const Inputs& inputs, int year)
{
    if (year < 1 || year > inputs.economics.years) {
        throw InputError(Text::tr("The year must be from 1 to %1, not %2.").arg(inputs.economics.years).arg(year));
    }
}

int peakPeriod(const Inputs& inputs, int year)
{
    const std::vector<Period> periods = operatingPeriods(inputs);
    const auto rank = [&](const Period& period) {
        return std::tuple(period.year == year, inputs.profiles.days[period.day].linesOut.isEmpty(), period.loadFactor);
    };
    return static_cast<int>(std::ranges::max_element(periods, {}, rank) - periods.begin());
}

Situation situationOf(const Inputs& inputs, const Outcome& outcome, int year)
{
    throwOnErrors(checkFeeder(inputs.feeder));
    checkYear(inputs, year);
    Situation situation{feederInYear(inputs, outcome.plan, year),
                        inputs.limits,
                        inputs.switching,
                        generatorsOf(inputs, outcome.plan, year),
                        {}};
    const auto buses = indexByName(inputs.feeder.buses);
    const std::vector<Period> periods = operatingPeriods(inputs);
    for (int index = 0; index < count(periods); ++index) {
        const Period& period = periods[index];
        if (period.year != year) {
            continue;
        }
        Condition condition{.name = describePeriod(inputs, period),
                            .hoursPerYear = period.hoursPerYear,
                            .pv = period.pv,
                            .wind = period.wind,
                            .loading = {period.loadFactor, period.reactiveLoadFactor, {}},
                            .hasOutage = !inputs.profiles.days[period.day].linesOut.isEmpty()};
        if (index < count(outcome.periods) && !condition.hasOutage) {
            condition.toggledLines = outcome.periods[index].toggledLines;
        }
        for (const Schedule& schedule : outcome.schedules) {
            (schedule.kind == DeviceKind::Generator ? condition.dispatched : condition.loading.injections)
                .push_back({buses.value(schedule.bus), schedule.kw.at(index), schedule.kvar.at(index)});
        }
        situation.conditions.push_back(std::move(condition));
    }
    if (situation.conditions.empty()) {
        situation.conditions.push_back({.name = Text::tr("nominal load")});
    }
    return situation;
}

} // namespace feederplan::analysis
