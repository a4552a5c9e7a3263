#include "core/powerflow/replay.h"

#include "core/study/named.h"

#include <map>

namespace feederplan::powerflow {

namespace {

Feeder feederIn(const Inputs& inputs, const Plan& plan, int year, const PeriodState& state)
{
    Feeder feeder = feederInYear(inputs, plan, year);
    for (const int line : state.toggledLines) {
        feeder.lines.at(line).closed = !feeder.lines.at(line).closed;
    }
    for (const int bus : state.islandBuses) {
        const QString& name = feeder.buses.at(bus).name;
        feeder.sources.push_back({.name = unusedName(feeder.sources, name), .bus = name});
    }
    return feeder;
}

Loading loadingIn(const Feeder& feeder, const QHash<QString, int>& buses, const Period& period, const Outcome& outcome,
                  int index)
{
    const PeriodState& state = outcome.periods.at(index);
    Loading loading{period.loadFactor * state.carriedFraction, period.reactiveLoadFactor * state.carriedFraction, {}};
    for (const Schedule& schedule : outcome.schedules) {
        if (const int bus = buses.value(schedule.bus, -1); bus >= 0) {
            loading.injections.push_back({bus, schedule.kw.at(index), schedule.kvar.at(index)});
        }
    }
    for (const Shedding& shed : state.shedding) {
        const Bus& bus = feeder.buses.at(shed.bus);
        loading.injections.push_back({shed.bus, shed.fraction * loading.loadFactor * bus.loadKw,
                                      shed.fraction * loading.reactiveLoadFactor * bus.loadKvar});
    }
    return loading;
}

} // namespace

Snapshot snapshotOf(const Inputs& inputs, const std::vector<Period>& periods, const Outcome& outcome, int index)
{
    const Period& period = periods.at(index);
    return {feederIn(inputs, outcome.plan, period.year, outcome.periods.at(index)),
            loadingIn(inputs.feeder, indexByName(inputs.feeder.buses), period, outcome, index)};
}

void replay(const Inputs& inputs, const Outcome& outcome, const std::function<void(int, Flow&&)>& take)
{
    constexpr int periodsAtOnce = 512;
    const std::vector<Period> periods = operatingPeriods(inputs);
    std::map<std::tuple<int, int, std::vector<int>, std::vector<int>>, std::vector<int>> byNetwork;
    for (int index = 0; index < std::min(count(periods), count(outcome.periods)); ++index) {
        const PeriodState& state = outcome.periods[index];
        byNetwork[{periods[index].year, index / periodsAtOnce, state.toggledLines, state.islandBuses}].push_back(index);
    }
    const auto buses = indexByName(inputs.feeder.buses);
    for (const auto& [network, indices] : byNetwork) {
        std::vector<Loading> loadings;
        for (const int index : indices) {
            loadings.push_back(loadingIn(inputs.feeder, buses, periods[index], outcome, index));
        }
        const Feeder feeder = feederIn(inputs, outcome.plan, std::get<0>(network), outcome.periods[indices.front()]);
        std::vector<Flow> solved = solveFlows(feeder, loadings);
        for (int at = 0; at < count(indices); ++at) {
            take(indices[at], std::move(solved[at]));
        }
    }
}

std::vector<Flow> replay(const Inputs& inputs, const Outcome& outcome)
{
    std::vector<Flow> flows(outcome.periods.size());
    replay(inputs, outcome, [&](int index, Flow&& flow) { flows[index] = std::move(flow); });
    return flows;
}

Snapshot nominalSnapshot(const Inputs& inputs)
{
    Snapshot snapshot{feederInYear(inputs, {}, 1), {}};
    const auto buses = indexByName(inputs.feeder.buses);
    for (const Device& device : inputs.existing) {
        const int bus = buses.value(device.site, -1);
        const DeviceType* type = findNamed(inputs.catalog, device.type);
        if (device.kind != DeviceKind::Capacitor || device.year > 1 || bus < 0) {
            continue;
        }
        if (type != nullptr && type->capacitor.followsVoltage) {
            snapshot.feeder.buses[bus].shuntKvar += device.size;
        } else {
            snapshot.loading.injections.push_back({bus, 0, device.size});
        }
    }
    return snapshot;
}

} // namespace feederplan::powerflow
