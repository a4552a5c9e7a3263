#pragma once

#include "core/io/feeder_readers.h"
#include "core/io/pandapower/net.h"

#include <QSet>

#include <complex>
#include <functional>

namespace feederplan::io::pandapower {

using Complex = std::complex<double>;

/// Makes a feeder of a network, by the element models of pandapower's own power flow.
class NetReader {
public:
    NetReader(const QString& text, const QString& fileName, const ImportOptions& options);
    ImportedFeeder read();

private:
    std::vector<Element> elements(const QString& table);
    /// Null for a bus that is out of service. Valid until a bus is added.
    Bus* busOf(const Element& element, const QString& column);
    /// Calls `take` with each element in service and its bus.
    void atBuses(const QString& table, const std::function<void(const Element&, Bus&)>& take);
    Bus addInnerBus(QString name, double kv);
    void readBuses();

    void readSwitches();
    /// A branch that is open at one end still draws its charging or magnetising current at the other.
    void addBranch(Line line, const Element& element, const QString& kind, const std::array<const char*, 2>& ends);
    void readLines();
    void noteCharacteristics(const Element& row);
    void readTransformers();
    void readThreeWindings();
    void readImpedances();

    /// Scaled, and with the phases of an asymmetric element added up.
    Complex powerKva(const Element& row);
    void readLoads();
    void addSource(const Element& row, const Bus& bus);
    void readGenerators();
    void readShunts();

    const Net m_net;
    const QString m_file;
    const ImportOptions& m_options;
    QStringList m_read;
    QHash<double, int> m_positions; ///< By index; -1 for a bus that is out of service.
    QSet<QString> m_names;
    QSet<QString> m_fedBuses;
    /// For each branch that has switches, by its kind and index: the buses at which one is open.
    QHash<std::pair<QString, double>, QSet<double>> m_openEnds;
    Remarks m_assumed;
    Remarks m_leftOut;
    ImportedFeeder m_out;
};

} // namespace feederplan::io::pandapower
