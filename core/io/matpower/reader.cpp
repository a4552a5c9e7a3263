#include "core/io/feeder_readers.h"
#include "core/io/matpower/script.h"
#include "core/study/named.h"

#include <QSet>

#include <cmath>

namespace feederplan::io {

namespace {

using matpower::Value;

enum BusColumn { Number, Type, Pd, Qd, Gs, Bs, Area, Vm, Va, BaseKv };
enum GenColumn { GenBus, Pg, Qg, Qmax, Qmin, Vg, MachineBase, GenStatus };
enum BranchColumn { From, To, R, X, B, RateA, RateB, RateC, Tap, Shift, Status };

constexpr double loadBus = 1;
constexpr double heldBus = 2;
constexpr double referenceBus = 3;
constexpr double isolatedBus = 4;

class CaseReader {
public:
    CaseReader(const QString& text, const QString& fileName, const ImportOptions& options)
        : m_script(matpower::evaluate(text, fileName)), m_file(fileName), m_options(options)
    {
        // Version 1 returns plain variables instead of a structure.
        for (const QString& prefix : QStringList{m_script.result + u'.', "mpc.", ""}) {
            if (m_script.variables.contains(prefix + "bus")) {
                m_prefix = prefix;
                break;
            }
        }
    }

    ImportedFeeder read()
    {
        const Value& buses = matrix("bus", BaseKv, {Number, Type, Pd, Qd, Gs, Bs, Va, BaseKv});
        const Value& branches = matrix("branch", Status, {From, To, R, X, B, Tap, Shift, Status});
        const Value& generators = matrix("gen", GenStatus, {GenBus, Pg, Qg, Vg, GenStatus});
        const Value& base = matrix("baseMVA", 0, {0});
        if (!base.isScalar() || base.at(0, 0) <= 0) {
            throw InputError(Text::tr("%1: baseMVA must be one number above 0.").arg(m_file));
        }
        checkSize(buses.rows, branches.rows, m_file);
        m_out.format = Text::tr("MATPOWER case");
        readBuses(buses);
        readBranches(branches, base.at(0, 0));
        readGenerators(generators, buses);
        if (m_script.conversions > 0) {
            m_out.assumed += Text::tr("The statements that follow the matrices were applied, as MATLAB would.");
        }
        for (const char* other : {"gencost", "dcline"}) {
            if (m_script.variables.value(m_prefix + other).rows > 0) {
                m_out.leftOut += other[0] == 'g' ? Text::tr("Generator costs (gencost): prices belong to the study.")
                                                 : Text::tr("DC lines (dcline), with the power that they carry.");
            }
        }
        m_out.assumed += m_assumed.sentences();
        m_out.leftOut += m_leftOut.sentences();
        return std::move(m_out);
    }

private:
    [[nodiscard]] InputError error(const Value& table, int row, const QString& cause) const
    {
        return InputError(row < count(table.rowLines)
                              ? Text::tr("%1, line %2: %3.").arg(m_file, QString::number(table.rowLines[row]), cause)
                              : Text::tr("%1: %2.").arg(m_file, cause));
    }

    const Value& matrix(const QString& name, int lastColumn, std::initializer_list<int> used) const
    {
        const auto found = m_script.variables.constFind(m_prefix + name);
        if (found == m_script.variables.cend() || !found->texts.isEmpty()) {
            throw InputError(Text::tr("%1 is not a whole MATPOWER case: it has no matrix mpc.%2.").arg(m_file, name));
        }
        if (found->rows > 0 && found->columns <= lastColumn) {
            throw error(*found, 0,
                        Text::tr("mpc.%1 has %2 columns, but needs at least %3")
                            .arg(name)
                            .arg(found->columns)
                            .arg(lastColumn + 1));
        }
        for (int row = 0; row < found->rows; ++row) {
            for (const int column : used) {
                if (!std::isfinite(found->at(row, column))) {
                    throw error(*found, row,
                                Text::tr("column %1 of mpc.%2 is not a finite number").arg(column + 1).arg(name));
                }
            }
        }
        return *found;
    }

    /// Other programs' names are labels beside the numbers. Only a case that asks for it is addressed by them.
    [[nodiscard]] QStringList names(const QString& field, int rows) const
    {
        const QStringList list = m_script.variables.value(m_prefix + field).texts;
        const bool usable = m_script.variables.contains(m_prefix + "use_names") && list.size() == rows &&
                            QSet<QString>(list.begin(), list.end()).size() == rows && !list.contains(QString());
        return usable ? list : QStringList();
    }

    void readBuses(const Value& table)
    {
        const QStringList given = names("bus_name", table.rows);
        for (int row = 0; row < table.rows; ++row) {
            const QString name = given.value(row, QString::number(table.at(row, Number), 'g', 15));
            const double type = table.at(row, Type);
            if (m_rowOfNumber.contains(table.at(row, Number))) {
                throw error(table, row, Text::tr("bus %1 is listed twice").arg(name));
            }
            if (type != loadBus && type != heldBus && type != referenceBus && type != isolatedBus) {
                throw error(table, row, Text::tr("the type of bus %1 must be 1, 2, 3 or 4").arg(name));
            }
            m_rowOfNumber.insert(table.at(row, Number), row);
            m_busOfRow.push_back(type == isolatedBus ? -1 : count(m_out.feeder.buses));
            if (type == isolatedBus) {
                m_leftOut.add(Text::tr("Isolated buses (type 4), with their loads and branches: %1."), name);
                continue;
            }
            double kv = table.at(row, BaseKv);
            if (kv == 0 && !m_options.kv) {
                throw ImportQuestion(ImportQuestion::Needs::Kv,
                                     error(table, row, Text::tr("bus %1 has no base voltage").arg(name)).message());
            }
            if (kv == 0) {
                kv = *m_options.kv;
                m_assumed.add(
                    Text::tr("Buses without a base voltage are at %2 kV: %1.").replace("%2", formatNumber(kv)), name);
            }
            m_out.feeder.buses.push_back({.name = name,
                                          .nominalKv = kv,
                                          .loadKw = 1e3 * table.at(row, Pd),
                                          .loadKvar = 1e3 * table.at(row, Qd),
                                          .shuntKw = 1e3 * table.at(row, Gs),
                                          .shuntKvar = 1e3 * table.at(row, Bs)});
        }
    }

    [[nodiscard]] int busRow(const Value& table, int row, int column) const
    {
        const int found = m_rowOfNumber.value(table.at(row, column), -1);
        if (found < 0) {
            throw error(table, row, Text::tr("bus %1 is not in mpc.bus").arg(table.at(row, column), 0, 'g', 15));
        }
        return found;
    }

    void readBranches(const Value& table, double baseMva)
    {
        const QStringList given = names("branch_name", table.rows);
        for (int row = 0; row < table.rows; ++row) {
            const int from = m_busOfRow[busRow(table, row, From)];
            const int to = m_busOfRow[busRow(table, row, To)];
            if (from < 0 || to < 0) {
                continue;
            }
            const Bus& end = m_out.feeder.buses[to];
            const double baseOhm = end.nominalKv * end.nominalKv / baseMva;
            m_out.feeder.lines.push_back({.name = given.value(row),
                                          .from = m_out.feeder.buses[from].name,
                                          .to = end.name,
                                          .rOhm = table.at(row, R) * baseOhm,
                                          .xOhm = table.at(row, X) * baseOhm,
                                          .susceptanceUs = 1e6 * table.at(row, B) / baseOhm,
                                          .tapRatio = table.at(row, Tap) == 0 ? 1 : table.at(row, Tap),
                                          .shiftDeg = table.at(row, Shift),
                                          .ratingKva = rating(table.at(row, RateA), 1e3),
                                          .closed = table.at(row, Status) != 0});
        }
    }

    void readGenerators(const Value& table, const Value& buses)
    {
        // Where generators share a bus, MATPOWER holds the voltage of the last.
        QHash<int, double> heldPu;
        for (int row = 0; row < table.rows; ++row) {
            if (const int at = busRow(table, row, GenBus); table.at(row, GenStatus) > 0) {
                heldPu[at] = table.at(row, Vg);
            }
        }
        for (int row = 0; row < table.rows; ++row) {
            const int at = busRow(table, row, GenBus);
            const double type = buses.at(at, Type);
            if (type == isolatedBus) {
                continue;
            }
            const QString& bus = m_out.feeder.buses[m_busOfRow[at]].name;
            if (table.at(row, GenStatus) <= 0) {
                m_leftOut.add(Text::tr("Generators out of service, at buses %1."), bus);
            } else if (type != referenceBus) {
                Infeed infeed{
                    Text::tr("Generator %1").arg(bus), bus, 1e3 * table.at(row, Pg), 1e3 * table.at(row, Qg), {}};
                if (type == heldBus) {
                    infeed.voltagePu = heldPu[at];
                    m_assumed.add(Text::tr("Generators hold their voltage without reactive limits, at buses %1."), bus);
                }
                m_out.feeder.infeeds.push_back(infeed);
            }
        }
        readSources(buses, heldPu);
    }

    void readSources(const Value& buses, const QHash<int, double>& heldPu)
    {
        std::vector<Source> idle;
        for (int row = 0; row < buses.rows; ++row) {
            if (buses.at(row, Type) == referenceBus) {
                const QString& bus = m_out.feeder.buses[m_busOfRow[row]].name;
                (heldPu.contains(row) ? m_out.feeder.sources : idle)
                    .push_back({Text::tr("Grid"), bus, heldPu.value(row, buses.at(row, Vm)), buses.at(row, Va), {}});
            }
        }
        const bool fed = !m_out.feeder.sources.empty();
        for (const Source& source : idle) {
            m_assumed.add(fed ? Text::tr("Reference buses without a generator are ordinary buses: %1.")
                              : Text::tr("Reference buses without a generator are sources at their own Vm: %1."),
                          source.bus);
            if (!fed) {
                m_out.feeder.sources.push_back(source);
            }
        }
        if (m_out.feeder.sources.empty()) {
            throw InputError(Text::tr("%1 has no reference bus (type 3) to be the source.").arg(m_file));
        }
    }

    const matpower::Script m_script;
    const QString m_file;
    const ImportOptions& m_options;
    QString m_prefix;
    QHash<double, int> m_rowOfNumber;
    std::vector<int> m_busOfRow; ///< -1 for a bus that is left out.
    Remarks m_assumed;
    Remarks m_leftOut;
    ImportedFeeder m_out;
};

} // namespace

ImportedFeeder readMatpower(const QString& text, const QString& fileName, const ImportOptions& options)
{
    ImportedFeeder imported = CaseReader(text, fileName, options).read();
    if (text.contains(QLatin1String("single-phase MW"), Qt::CaseInsensitive)) {
        imported.assumed += Text::tr("The file's comments speak of single-phase powers. They are read as they stand, "
                                     "so all results are per phase too.");
    }
    return imported;
}

} // namespace feederplan::io
