#include "core/io/opendss/phases.h"

#include "core/io/connected_sets.h"
#include "core/study/named.h"

namespace feederplan::io::opendss {

namespace {

/// Stands for all sources.
constexpr int supplyNode = 0;

} // namespace

void PhaseTracer::addSource(const QString& connection, int phases)
{
    for (int conductor = 1; conductor <= phases; ++conductor) {
        join(supplyNode, nodeOf(connection, conductor));
    }
}

void PhaseTracer::addBranch(const QString& from, const QString& to, int phases)
{
    for (int conductor = 1; conductor <= phases; ++conductor) {
        join(nodeOf(from, conductor), nodeOf(to, conductor));
    }
}

void PhaseTracer::addTransformer(const Transformer& unit)
{
    const QString& first = unit.windings[0].bus;
    for (const Winding& winding : unit.windings) {
        addBranch(first, winding.bus, unit.phases);
        // A single winding between two phases feeds both, as in an open delta.
        if (unit.phases == 1 && winding.bus.count(u'.') > 1) {
            join(nodeOf(first, 1), nodeOf(winding.bus, 2));
        }
    }
}

std::vector<bool> PhaseTracer::threePhase() const
{
    ConnectedSets nodes(3 * count(m_buses.names) + 1);
    for (const auto& [first, second] : m_joined) {
        nodes.join(first, second);
    }
    const auto live = [&](int node) { return nodes.setOf(node) == nodes.setOf(supplyNode); };
    std::vector<bool> found(m_buses.names.size());
    for (int bus = 0; bus < count(found); ++bus) {
        found[bus] = live(3 * bus + 1) && live(3 * bus + 2) && live(3 * bus + 3);
    }
    return found;
}

std::optional<int> PhaseTracer::nodeOf(const QString& connection, int conductor) const
{
    const QString given = connection.section(u'.', conductor, conductor);
    const int phase = given.isEmpty() ? conductor : given.toInt();
    return phase >= 1 && phase <= 3 ? std::optional(3 * m_buses.find(connection) + phase) : std::nullopt;
}

void PhaseTracer::join(std::optional<int> first, std::optional<int> second)
{
    if (first && second) {
        m_joined.emplace_back(*first, *second);
    }
}

} // namespace feederplan::io::opendss
