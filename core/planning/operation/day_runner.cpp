#include "core/planning/operation/day_runner.h"

#include "core/planning/operation/switching.h"

namespace feederplan::planning {

namespace {

/// The bus that a limit is at or next to. None for those of the grid's sources.
std::optional<int> busOf(const Moment& moment, const Limit& limit)
{
    if (isAtSource(limit)) {
        return limit.kind == LimitKind::Supply
                   ? std::optional(moment.topology->solver.network().slacks[limit.element].bus)
                   : std::nullopt;
    }
    return isVoltage(limit) ? limit.element : moment.gauge().endOf(limit);
}

/// The buses that hold those islands in which every limit is kept.
std::vector<int> soundIslands(const Moment& moment)
{
    const Topology& topology = *moment.topology;
    const std::vector<powerflow::Slack>& slacks = topology.solver.network().slacks;
    std::vector<Reading> broken;
    moment.gauge().scan(excessTolerance(*moment.problem), broken);
    std::vector<int> sound;
    for (int slack = topology.gridSources(); moment.carried >= 1 && slack < count(slacks); ++slack) {
        if (std::ranges::none_of(broken, [&](const Reading& reading) {
                const std::optional<int> bus = busOf(moment, reading.limit);
                return bus && topology.tree().source[*bus] == slack;
            })) {
            sound.push_back(slacks[slack].bus);
        }
    }
    return sound;
}

} // namespace

DayRunner::DayRunner(const Problem& problem, const YearNetwork& year, const Prices& prices,
                     const milp::ShouldStop& shouldStop)
    : m_problem(problem), m_year(year), m_dispatcher(problem, year.capacity, prices, shouldStop),
      m_transport(problem, year.capacity, prices, shouldStop)
{
}

void DayRunner::dispatch(const OperatingDay& day, const std::vector<int>& islands)
{
    if (std::exchange(m_dispatched, &day) == &day) {
        return;
    }
    if (m_problem.reconfigures) {
        m_wasExhaustive = dispatchWithSwitching(m_problem, m_year, day, islands, m_dispatcher);
        return;
    }
    if (!m_topology || m_outagesAndIslands != std::pair(day.linesOut, islands)) {
        m_outagesAndIslands = {day.linesOut, islands};
        m_topology =
            std::make_shared<Topology>(m_year, m_year.network, startingConfiguration(m_problem, m_year, day), islands);
    }
    m_dispatcher.dispatch(day, {&m_topology, 1});
}

void DayRunner::dropFailingIslands(const OperatingDay& day)
{
    // A store in an island ties the steps together, so then the island is dropped for the whole day.
    for (bool dropped = true; dropped;) {
        dropped = false;
        const std::span<const Moment> moments = m_dispatcher.moments();
        const auto isInIsland = [&](const Unit& unit) {
            return unit.isStore && moments.front().topology->inIsland(unit.bus);
        };
        const bool isTied = std::ranges::any_of(moments.front().units, isInIsland);
        std::vector<std::vector<int>> sound;
        std::ranges::transform(moments, std::back_inserter(sound), soundIslands);
        std::vector<TopologyPtr> topologies;
        for (int step = 0; step < day.steps; ++step) {
            std::vector<int> kept = sound[step];
            std::erase_if(kept, [&](int bus) {
                return isTied && std::ranges::any_of(sound, [&](const std::vector<int>& buses) {
                           return std::ranges::find(buses, bus) == buses.end();
                       });
            });
            const TopologyPtr& topology = moments[step].topology;
            const bool keepsAll = count(kept) + topology->gridSources() == count(topology->solver.network().slacks);
            topologies.push_back(keepsAll ? topology : topology->withOnly(kept));
            dropped = dropped || !keepsAll;
        }
        if (dropped) {
            m_dispatcher.dispatch(day, topologies);
        }
    }
}

Dispatcher& DayRunner::operate(const OperatingDay& day)
{
    const std::vector<int> islands = islandCandidates(m_problem, day, m_year.capacity);
    dispatch(day, islands);
    if (!islands.empty()) {
        dropFailingIslands(day);
    }
    return m_dispatcher;
}

Dispatcher& DayRunner::bound(const OperatingDay& day, DayBounder& bounder, const CapacityRange& range, bool byTransport)
{
    const std::vector<int> islands = islandCandidates(m_problem, day, m_year.capacity);
    if (!byTransport && bounder.knowsTopologies(day, islands)) {
        dispatch(day, islands);
        if (bounder.add(day, m_dispatcher)) {
            return m_dispatcher;
        }
    }
    const TopologyPtr topology = transportTopology(m_problem, m_year, range, day, islands);
    m_transport.dispatch(day, {&topology, 1});
    bounder.addTransport(day, m_transport);
    return m_transport;
}

} // namespace feederplan::planning
