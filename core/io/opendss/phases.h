#pragma once

#include "core/io/opendss/network.h"

namespace feederplan::io::opendss {

/// Follows each conductor from the sources, to find the buses that all three phases reach.
class PhaseTracer {
public:
    explicit PhaseTracer(const BusList& buses) : m_buses(buses) {}

    /// Connections are as in the script, such as "650.1.2", at buses of the list.
    void addSource(const QString& connection, int phases);
    void addBranch(const QString& from, const QString& to, int phases);
    void addTransformer(const Transformer& unit);

    /// By bus.
    [[nodiscard]] std::vector<bool> threePhase() const;

private:
    /// The node of a conductor, numbered from 1 over all buses. None for a neutral or earth.
    [[nodiscard]] std::optional<int> nodeOf(const QString& connection, int conductor) const;
    void join(std::optional<int> first, std::optional<int> second);

    const BusList& m_buses;
    std::vector<std::pair<int, int>> m_joined;
};

} // namespace feederplan::io::opendss
