#pragma once

#include "core/io/opendss/transformers.h"

namespace feederplan::io::opendss {

/// The buses of a circuit, which OpenDSS knows only by the elements that name them, and their nominal voltages.
class BusList {
public:
    struct Level {
        double kv = 0;           ///< 0 until a source is found to reach it.
        bool splitPhase = false; ///< Behind a centre-tapped transformer.
        int order = 0;           ///< In which the sources reach the buses.
    };

    /// The position of the bus of a connection such as "650.1.2", which is added if it is new.
    int at(const QString& connection, const Place& place);
    /// -1 for a bus that no branch or source has named.
    [[nodiscard]] int find(const QString& connection) const;
    /// A line has no rated voltages.
    void link(int from, int to, double fromKv = 0, double toKv = 0, bool splitsPhase = false);
    /// Carries the voltages from the sources across all links, taking the nearest of `bases` where one is near.
    void spreadVoltages(const std::vector<std::pair<int, double>>& sources, const std::vector<double>& bases);

    QStringList names;
    std::vector<Level> levels;

private:
    struct Link {
        int to = 0;
        double ownKv = 0;
        double otherKv = 0;
        bool splitsPhase = false;
    };

    QHash<QString, int> m_positions;
    std::vector<std::vector<Link>> m_links;
};

/// Adds the loads, capacitors, shunt reactors and generators to the buses of `out`, which are in the order of `buses`.
/// Returns whether any has fewer than three phases.
bool addShuntElements(const Circuit& circuit, const BusList& buses, Feeder& out, Remarks& assumed, Remarks& leftOut);

/// The impedance of a source at its own voltage, from whichever of its descriptions came last.
Complex sourceOhm(const Object& source, double kv);

bool isDelta(const Object& object);

/// The kW that a capacitor or reactor to earth draws at 1 pu, and the kvar that it supplies.
Complex shuntKva(const Object& object, Complex ohm, double nominalKv);

/// Whether a capacitor or reactor lies between two buses.
bool inSeries(const Object& object);

/// Of one phase of a capacitor or reactor, as if in star. Nothing for a capacitor that is switched out.
std::optional<Complex> passiveOhm(const Object& object, double hz);

} // namespace feederplan::io::opendss
