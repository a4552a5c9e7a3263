#include "core/verify/flows.h"

#include <map>
#include <span>

namespace feederplan::verify {

namespace {

/// Periods that are solved together. It bounds the memory, and the wait for a stop.
constexpr std::size_t periodsAtOnce = 48;

} // namespace

SwitchedNetwork::SwitchedNetwork(const Subject& subject, Feeder ofYear, const PeriodState& state)
    : feeder(std::move(ofYear)), farBusOf(feeder.lines.size(), -1), sourceOf(feeder.buses.size(), -1), partOf(sourceOf)
{
    for (const int line : state.toggledLines) {
        feeder.lines[line].closed = !feeder.lines[line].closed;
    }
    for (const int bus : state.islandBuses) {
        feeder.sources.push_back({.name = feeder.buses[bus].name, .bus = feeder.buses[bus].name});
    }
    std::vector<std::vector<std::pair<int, int>>> linesAt(feeder.buses.size());
    for (int line = 0; line < count(feeder.lines); ++line) {
        if (feeder.lines[line].inService()) {
            const int from = subject.buses[feeder.lines[line].from];
            const int to = subject.buses[feeder.lines[line].to];
            linesAt[from].emplace_back(line, to);
            linesAt[to].emplace_back(line, from);
        }
    }
    std::vector<int> reached;
    for (int source = 0; source < count(feeder.sources); ++source) {
        if (const int bus = subject.buses[feeder.sources[source].bus]; sourceOf[bus] < 0) {
            sourceOf[bus] = source;
            reached.push_back(bus);
        }
    }
    // Breadth first, so that in a mesh the way to the source is the one with the fewest lines.
    for (std::size_t next = 0; next < reached.size(); ++next) {
        const int bus = reached[next];
        for (const auto& [line, other] : linesAt[bus]) {
            if (sourceOf[other] < 0) {
                sourceOf[other] = sourceOf[bus];
                partOf[other] = partOf[bus] < 0 ? line : partOf[bus];
                farBusOf[line] = other;
                reached.push_back(other);
            }
        }
    }
}

powerflow::Loading loadingOf(const Subject& subject, int period, bool withShedding)
{
    const Step& step = subject.steps[period];
    const PeriodState& state = subject.outcome.periods[period];
    powerflow::Loading loading{step.load * state.carriedFraction, step.reactiveLoad * state.carriedFraction, {}};
    for (const Plant& plant : subject.plants) {
        loading.injections.push_back({plant.bus, plant.kw(period), plant.kvar(period)});
    }
    for (const Shedding& shed : withShedding ? std::span(state.shedding) : std::span<const Shedding>()) {
        const Bus& bus = subject.inputs.feeder.buses[shed.bus];
        loading.injections.push_back({shed.bus, shed.fraction * loading.loadFactor * bus.loadKw,
                                      shed.fraction * loading.reactiveLoadFactor * bus.loadKvar});
    }
    return loading;
}

bool solvePeriods(const Subject& subject, const std::function<void(const SolvedPeriod&)>& take,
                  const std::function<bool()>& shouldStop)
{
    std::map<std::tuple<int, std::vector<int>, std::vector<int>>, std::vector<int>> byNetwork;
    for (int period = 0; period < count(subject.steps); ++period) {
        const PeriodState& state = subject.outcome.periods[period];
        byNetwork[{subject.steps[period].year, state.toggledLines, state.islandBuses}].push_back(period);
    }
    for (const auto& [key, periods] : byNetwork) {
        const SwitchedNetwork network(subject, subject.feederIn(std::get<0>(key)),
                                      subject.outcome.periods[periods.front()]);
        for (std::size_t first = 0; first < periods.size(); first += periodsAtOnce) {
            if (shouldStop && shouldStop()) {
                return false;
            }
            std::vector<powerflow::Loading> loadings;
            for (std::size_t at = first; at < std::min(first + periodsAtOnce, periods.size()); ++at) {
                loadings.push_back(loadingOf(subject, periods[at]));
            }
            const std::vector<powerflow::Flow> flows = powerflow::solveFlows(network.feeder, loadings);
            for (std::size_t at = 0; at < flows.size(); ++at) {
                take({periods[first + at], network, flows[at]});
            }
        }
    }
    return true;
}

} // namespace feederplan::verify
