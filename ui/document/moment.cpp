#include "ui/document/moment.h"

#include "core/powerflow/replay.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <set>

namespace feederplan::ui {
namespace {

QString collapseText(double carriedFraction)
{
    return Text::tr("The voltage collapses at this load. The feeder can carry about %1 of it.")
        .arg(formatPercent(carriedFraction, 0));
}

void runFlow(Moment& moment, const powerflow::Loading& loading)
{
    if (moment.feeder.buses.empty()) {
        return;
    }
    if (moment.feeder.sources.empty()) {
        moment.trouble = Text::tr("The feeder has no source. Right-click a bus to add one.");
        return;
    }
    try {
        moment.flow = powerflow::solveFlow(moment.feeder, loading);
        if (!moment.flow.converged) {
            moment.trouble = collapseText(powerflow::carriedFraction(moment.feeder, loading));
        }
    } catch (const InputError& error) {
        moment.trouble = error.message();
    }
}

const Schedule* scheduleOf(const Outcome* outcome, const Device& device)
{
    if (outcome == nullptr) {
        return nullptr;
    }
    const auto found = std::ranges::find_if(outcome->schedules, [&](const Schedule& schedule) {
        return schedule.type == device.type && schedule.bus == device.site;
    });
    return found == outcome->schedules.end() ? nullptr : &*found;
}

void runByRule(const Inputs& inputs, const Device& device, int bus, const Period& period, Feeder& feeder,
               powerflow::Loading& loading)
{
    if (device.kind == DeviceKind::Capacitor) {
        const DeviceType* type = findNamed(inputs.catalog, device.type);
        if (type != nullptr && type->capacitor.followsVoltage) {
            feeder.buses[bus].shuntKvar += device.size;
        } else {
            loading.injections.push_back({bus, 0, device.size});
        }
    } else if (device.kind == DeviceKind::Pv || device.kind == DeviceKind::Wind) {
        loading.injections.push_back({bus, device.size * (device.kind == DeviceKind::Pv ? period.pv : period.wind), 0});
    }
}

double valueIn(const std::vector<double>& series, int period)
{
    return period < count(series) ? series[period] : 0;
}

} // namespace

Moment solvedMoment(const Inputs& inputs, const std::vector<Period>& periods, const Outcome& outcome, int period)
{
    if (period < 0 || period >= count(periods) || outcome.periods.size() != periods.size()) {
        return liveMoment(inputs, periods, period, outcome.plan);
    }
    powerflow::Snapshot snapshot = powerflow::snapshotOf(inputs, periods, outcome, period);
    Moment moment{std::move(snapshot.feeder), {}, outcome.plan, periods[period].year};
    runFlow(moment, snapshot.loading);
    moment.unservedKw = outcome.periods[period].unservedKw;
    for (const Schedule& schedule : outcome.schedules) {
        moment.deviceKw += valueIn(schedule.kw, period);
    }
    if (!outcome.periods[period].converged) {
        moment.trouble = collapseText(outcome.periods[period].carriedFraction);
    }
    return moment;
}

Moment liveMoment(const Inputs& inputs, const std::vector<Period>& periods, int period, const Plan& plan,
                  const Outcome* earlier)
{
    const Period now = period >= 0 && period < count(periods) ? periods[period] : Period{};
    Moment moment;
    moment.year = now.year;
    std::ranges::copy_if(plan, std::back_inserter(moment.plan), [&](const Device& device) {
        const bool sited = sitsOnLine(device.kind) ? findNamed(inputs.feeder.lines, device.site) != nullptr
                                                   : findNamed(inputs.feeder.buses, device.site) != nullptr;
        return sited && findNamed(inputs.catalog, device.type) != nullptr;
    });
    try {
        moment.feeder = feederInYear(inputs, moment.plan, now.year);
    } catch (const InputError&) {
        moment.feeder = inputs.feeder; // The list of problems names the device.
    }
    if (earlier != nullptr && earlier->periods.size() != periods.size()) {
        earlier = nullptr;
    }

    powerflow::Loading loading{now.loadFactor, now.reactiveLoadFactor, {}};
    const auto buses = indexByName(inputs.feeder.buses);
    std::set<const Schedule*> applied;
    const auto run = [&](const Device& device, const Schedule* schedule) {
        const int bus = buses.value(device.site, -1);
        if (bus < 0 || sitsOnLine(device.kind) || device.year > now.year) {
            return;
        }
        if (schedule == nullptr) {
            runByRule(inputs, device, bus, now, moment.feeder, loading);
        } else if (applied.insert(schedule).second) {
            loading.injections.push_back({bus, valueIn(schedule->kw, period), valueIn(schedule->kvar, period)});
        }
    };
    for (const Device& device : moment.plan) {
        const bool wasPlanned = earlier != nullptr && std::ranges::count(earlier->plan, device) > 0;
        run(device, wasPlanned ? scheduleOf(earlier, device) : nullptr);
    }
    for (const Device& device : inputs.existing) {
        const Schedule* shared = scheduleOf(earlier, device);
        run(device, applied.contains(shared) ? shared : nullptr);
    }
    runFlow(moment, loading);
    for (const powerflow::Injection& injection : loading.injections) {
        moment.deviceKw += injection.kw;
    }
    if (moment.flow.converged) {
        moment.unservedKw = now.loadFactor * inputs.feeder.loadKw() - moment.flow.loadKw;
    }
    return moment;
}

} // namespace feederplan::ui
