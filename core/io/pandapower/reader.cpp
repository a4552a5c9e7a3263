#include "core/io/feeder_readers.h"
#include "core/io/pandapower/net.h"
#include "core/study/named.h"

#include <QJsonDocument>
#include <QSet>

#include <array>
#include <complex>
#include <numbers>

namespace feederplan::io {

namespace {

using pandapower::Element;
using Complex = std::complex<double>;

constexpr double degree = std::numbers::pi / 180;

/// A winding's voltage as its tap sets it, as a complex factor on the rated one.
Complex tapFactor(const Element& transformer, const QString& side)
{
    Complex factor = 1;
    for (const QString& tap : {QStringLiteral("tap"), QStringLiteral("tap2")}) {
        const auto position = transformer.maybe(tap + "_pos");
        const auto neutral = transformer.maybe(tap + "_neutral");
        const QString type = transformer.text(tap + "_changer_type");
        if (transformer.text(tap + "_side") != side || !position || !neutral ||
            (transformer.hasColumn(tap + "_changer_type") && type.isEmpty())) {
            continue;
        }
        const double steps = *position - *neutral;
        const double rise = steps * transformer.maybe(tap + "_step_percent").value_or(0) / 100;
        const double angle = transformer.maybe(tap + "_step_degree").value_or(0) * degree;
        if (type == u"Ideal" || transformer.flag(tap + "_phase_shifter", false)) {
            factor *= std::exp(Complex(0, angle != 0 ? steps * angle : 2 * std::asin(rise / 2)));
        } else {
            factor *= 1.0 + rise * std::exp(Complex(0, angle));
        }
    }
    return factor;
}

Complex shortCircuitPu(const Element& transformer, const QString& pair)
{
    const double size = transformer.number("vk" + pair + "_percent") / 100;
    const double real = transformer.number("vkr" + pair + "_percent") / 100;
    if (std::abs(real) > std::abs(size)) {
        throw transformer.error(Text::tr("vkr%1_percent is above vk%1_percent").arg(pair));
    }
    return {real, std::copysign(std::sqrt(size * size - real * real), size)};
}

Complex magnetisingPu(const Element& transformer, double mva)
{
    const double real = transformer.maybe("pfe_kw").value_or(0) / 1e3 / mva;
    const double size = transformer.maybe("i0_percent").value_or(0) / 100;
    return {real, -std::sqrt(std::max(size * size - real * real, 0.0))};
}

/// Two windings, with their tapped voltages as complex kV, and the T section between them on `mva`.
struct Windings {
    Complex fromKv;
    Complex toKv;
    double mva = 1;
    Complex seriesPu;
    Complex shuntPu;
    double shiftDeg = 0;
};

class NetReader {
public:
    NetReader(const QString& text, const QString& fileName, const ImportOptions& options)
        : m_net(text, fileName), m_file(fileName), m_options(options)
    {
    }

    ImportedFeeder read()
    {
        m_out.format = Text::tr("pandapower network");
        readBuses();
        readSwitches();
        readLines();
        readTransformers();
        readThreeWindings();
        readImpedances();
        readLoads();
        readGenerators();
        readShunts();
        static const QStringList withoutPower{"poly_cost", "pwl_cost", "polynomial_cost", "piecewise_linear_cost",
                                              "line_geodata"};
        for (const QString& table : m_net.tables()) {
            if (!m_read.contains(table) && !withoutPower.contains(table) && !table.startsWith(u"res_") &&
                !table.startsWith(u'_')) {
                for (const Element& element : m_net.elements(table)) {
                    m_leftOut.add(table == u"controller"
                                      ? Text::tr("Controllers, so taps and outputs stay as stored: %1.")
                                      : Text::tr("The table \"%2\", which has no counterpart here: %1.")
                                            .replace("%2", QString(table).remove(u'%')),
                                  element.name());
                }
            }
        }
        if (m_out.feeder.sources.empty()) {
            throw InputError(
                Text::tr("%1 has no external grid or slack generator in service to be the source.").arg(m_file));
        }
        fitCoordinates(m_out.feeder);
        m_out.assumed += m_assumed.sentences();
        m_out.leftOut += m_leftOut.sentences();
        return std::move(m_out);
    }

private:
    std::vector<Element> elements(const QString& table)
    {
        m_read += table;
        return m_net.elements(table);
    }

    /// Null for a bus that is out of service. Valid until a bus is added.
    Bus* busOf(const Element& element, const QString& column)
    {
        const auto found = m_positions.constFind(element.number(column));
        if (found == m_positions.cend()) {
            throw element.error(Text::tr("%1 %2 is not in the table of buses").arg(column, element.text(column)));
        }
        if (*found < 0) {
            m_leftOut.add(Text::tr("Elements at buses that are out of service: %1."), element.name());
        }
        return *found < 0 ? nullptr : &m_out.feeder.buses[*found];
    }

    /// Calls `take` with each element in service and its bus.
    template <class Take>
    void atBuses(const QString& table, Take take)
    {
        for (const Element& element : elements(table)) {
            if (!element.flag("in_service", true)) {
                m_leftOut.add(Text::tr("Elements out of service: %1."), element.name());
            } else if (Bus* bus = busOf(element, "bus")) {
                take(element, *bus);
            }
        }
    }

    Bus addInnerBus(QString name, double kv)
    {
        while (m_names.contains(name)) {
            name += u' ' + QString::number(m_names.size());
        }
        m_names += name;
        return m_out.feeder.buses.emplace_back(Bus{.name = name, .nominalKv = kv});
    }

    void readBuses()
    {
        const std::vector<Element> buses = elements("bus");
        checkSize(count(buses), 0, m_file);
        QSet<QString> given;
        for (const Element& bus : buses) {
            given += bus.text("name");
        }
        const bool named = given.size() == count(buses) && !given.contains(QString());
        if (!named && given.size() > 1) {
            m_out.assumed += Text::tr("Buses go by their indices, since some have no name of their own.");
        }
        for (const Element& row : buses) {
            Bus bus{.name = named ? row.text("name") : QString::number(row.index),
                    .nominalKv = row.maybe("vn_kv").value_or(0)};
            const bool inService = row.flag("in_service", true);
            if (m_positions.contains(static_cast<double>(row.index))) {
                throw row.error(Text::tr("this index is used twice"));
            }
            m_positions.insert(static_cast<double>(row.index), inService ? count(m_out.feeder.buses) : -1);
            if (!inService) {
                m_leftOut.add(Text::tr("Buses out of service: %1."), bus.name);
                continue;
            }
            if (bus.nominalKv == 0 && !m_options.kv) {
                throw ImportQuestion(ImportQuestion::Needs::Kv,
                                     row.error(Text::tr("the bus has no nominal voltage")).message());
            }
            if (bus.nominalKv == 0) {
                bus.nominalKv = *m_options.kv;
                m_assumed.add(Text::tr("Buses without a nominal voltage have the one that was given: %1."), bus.name);
            }
            const QJsonValue geo = row.cell("geo");
            const QJsonValue point =
                (geo.isString() ? QJsonDocument::fromJson(geo.toString().toUtf8()).object() : geo.toObject())
                    .value(u"coordinates");
            if (point[1].isDouble()) {
                bus.x = point[0].toDouble();
                bus.y = point[1].toDouble();
            }
            m_names += bus.name;
            m_out.feeder.buses.push_back(bus);
        }
        for (const Element& place : elements("bus_geodata")) {
            if (const int at = m_positions.value(static_cast<double>(place.index), -1); at >= 0) {
                m_out.feeder.buses[at].x = place.maybe("x");
                m_out.feeder.buses[at].y = place.maybe("y");
            }
        }
    }

    void readSwitches()
    {
        for (const Element& each : elements("switch")) {
            const bool closed = each.flag("closed", true);
            if (const QString kind = each.text("et"); kind != u"b") {
                QSet<double>& openAt = m_openEnds[{kind, each.number("element")}];
                if (!closed) {
                    openAt += each.number("bus");
                }
                continue;
            }
            const Bus* from = busOf(each, "bus");
            const Bus* to = busOf(each, "element");
            if (from != nullptr && to != nullptr && from != to) {
                // pandapower splits a switch's impedance with R/X = 2.
                const double x = each.maybe("z_ohm").value_or(0) / std::sqrt(5.0);
                m_out.feeder.lines.push_back({.name = each.name(),
                                              .from = from->name,
                                              .to = to->name,
                                              .rOhm = 2 * x,
                                              .xOhm = x,
                                              .closed = closed,
                                              .hasSwitch = true});
            }
        }
    }

    /// A branch that is open at one end still draws its charging or magnetising current at the other.
    void addBranch(Line line, const Element& element, const QString& kind, const std::array<const char*, 2>& ends)
    {
        const auto switches = m_openEnds.constFind({kind, static_cast<double>(element.index)});
        line.hasSwitch = switches != m_openEnds.cend();
        const auto openAt = [&](const char* end) { return line.hasSwitch && switches->contains(element.number(end)); };
        const bool inService = element.flag("in_service", true);
        line.closed = inService && !openAt(ends[0]) && !openAt(ends[1]);
        const Complex half = Complex(line.conductanceUs, line.susceptanceUs) / 2e6;
        if (inService && openAt(ends[0]) != openAt(ends[1]) && half != 0.0) {
            const bool atFrom = openAt(ends[1]);
            const double kv = busOf(element, ends[1])->nominalKv / (atFrom ? line.tapRatio : 1);
            const Complex drawn = 1e3 * kv * kv * (half + half / (1.0 + half * Complex(line.rOhm, line.xOhm)));
            Bus& live = *busOf(element, ends[atFrom ? 0 : 1]);
            live.shuntKw += drawn.real();
            live.shuntKvar += drawn.imag();
            m_assumed.add(
                Text::tr("Branches that are open at one end are open, and their charging is a shunt at the other: %1."),
                element.name());
        }
        if (!inService) {
            m_assumed.add(Text::tr("Branches out of service are open: %1."), element.name());
        }
        m_out.feeder.lines.push_back(std::move(line));
    }

    void readLines()
    {
        const double usPerNf = 2 * std::numbers::pi * m_net.frequencyHz() / 1e3;
        for (const Element& row : elements("line")) {
            const Bus* from = busOf(row, "from_bus");
            const Bus* to = busOf(row, "to_bus");
            if (from == nullptr || to == nullptr) {
                continue;
            }
            const double km = row.number("length_km");
            const double parallel = row.maybe("parallel").value_or(1);
            const double perKm = km / parallel * std::pow(to->nominalKv / from->nominalKv, 2);
            const double shuntPerKm = km * parallel * std::pow(from->nominalKv / to->nominalKv, 2);
            const double kvaPerKa = 1e3 * std::numbers::sqrt3 * to->nominalKv * parallel * row.maybe("df").value_or(1);
            addBranch({.name = row.text("name"),
                       .from = from->name,
                       .to = to->name,
                       .rOhm = row.number("r_ohm_per_km") * perKm,
                       .xOhm = row.number("x_ohm_per_km") * perKm,
                       .susceptanceUs = row.maybe("c_nf_per_km").value_or(0) * usPerNf * shuntPerKm,
                       .conductanceUs = row.maybe("g_us_per_km").value_or(0) * shuntPerKm,
                       .ratingKva = rating(row.maybe("max_i_ka").value_or(0), kvaPerKa),
                       .lengthKm = km},
                      row, "l", {"from_bus", "to_bus"});
        }
    }

    static Line transformerLine(const QString& name, const Bus& from, const Bus& to, const Windings& windings)
    {
        const double baseOhm = std::norm(windings.toKv) / windings.mva;
        const Complex toPi = 1.0 + windings.seriesPu * windings.shuntPu / 4.0;
        const Complex ohm = windings.seriesPu * toPi * baseOhm;
        const Complex us = 1e6 * windings.shuntPu / toPi / baseOhm;
        const Complex ratio = windings.fromKv / windings.toKv * to.nominalKv / from.nominalKv;
        return {.name = name,
                .from = from.name,
                .to = to.name,
                .rOhm = ohm.real(),
                .xOhm = ohm.imag(),
                .susceptanceUs = us.imag(),
                .conductanceUs = us.real(),
                .tapRatio = std::abs(ratio),
                .shiftDeg = std::remainder(windings.shiftDeg + std::arg(ratio) / degree, 360),
                .ratingKva = 1e3 * windings.mva};
    }

    void noteCharacteristics(const Element& row)
    {
        if (row.flag("tap_dependent_impedance", false) || row.flag("tap_dependency_table", false) ||
            row.flag("tap_at_star_point", false)) {
            m_leftOut.add(
                Text::tr("Tap tables and taps at the star point, for which a plain tap at the terminal stands: %1."),
                row.name());
        }
    }

    void readTransformers()
    {
        for (const Element& row : elements("trafo")) {
            const Bus* from = busOf(row, "hv_bus");
            const Bus* to = busOf(row, "lv_bus");
            if (from == nullptr || to == nullptr) {
                continue;
            }
            const double mva = row.positive("sn_mva");
            Line line = transformerLine(row.text("name"), *from, *to,
                                        {row.positive("vn_hv_kv") * tapFactor(row, "hv"),
                                         row.positive("vn_lv_kv") * tapFactor(row, "lv"),
                                         mva * row.maybe("parallel").value_or(1), shortCircuitPu(row, ""),
                                         magnetisingPu(row, mva), row.maybe("shift_degree").value_or(0)});
            line.ratingKva = rating(*line.ratingKva / 1e3, 1e3 * row.maybe("df").value_or(1));
            noteCharacteristics(row);
            addBranch(line, row, "t", {"hv_bus", "lv_bus"});
        }
    }

    void readThreeWindings()
    {
        const std::array<QString, 3> sides{"hv", "mv", "lv"};
        for (const Element& row : elements("trafo3w")) {
            if (std::ranges::any_of(sides, [&](const QString& side) { return busOf(row, side + "_bus") == nullptr; })) {
                continue;
            }
            // Each short-circuit voltage is between a winding and the next, on the smaller rating of the two.
            std::array<double, 3> mva{};
            std::array<Complex, 3> between;
            std::ranges::transform(sides, mva.begin(),
                                   [&](const QString& side) { return row.positive("sn_" + side + "_mva"); });
            for (size_t i = 0; i < 3; ++i) {
                between[i] = shortCircuitPu(row, u'_' + sides[i]) / std::min(mva[i], mva[(i + 1) % 3]);
            }
            const double starKv = row.positive("vn_hv_kv");
            const Bus star = addInnerBus(Text::tr("%1 star").arg(row.name()), busOf(row, "hv_bus")->nominalKv);
            const QSet<double> openAt = m_openEnds.value({"t3", static_cast<double>(row.index)});
            for (size_t i = 0; i < 3; ++i) {
                const Bus& end = *busOf(row, sides[i] + "_bus");
                const Complex kv = row.positive("vn_" + sides[i] + "_kv") * tapFactor(row, sides[i]);
                const Complex own = (between[i] + between[(i + 2) % 3] - between[(i + 1) % 3]) / 2.0 * mva[i];
                const QString name = row.name() + u' ' + sides[i];
                Line line =
                    i == 0 ? transformerLine(name, end, star, {kv, starKv, mva[i], own, magnetisingPu(row, mva[i]), 0})
                           : transformerLine(
                                 name, star, end,
                                 {starKv, kv, mva[i], own, 0, row.maybe("shift_" + sides[i] + "_degree").value_or(0)});
                line.closed = row.flag("in_service", true) && !openAt.contains(row.number(sides[i] + "_bus"));
                m_out.feeder.lines.push_back(line);
            }
            noteCharacteristics(row);
            m_assumed.add(
                Text::tr("Three-winding transformers (trafo3w) become three branches that meet at a new bus: %1."),
                row.name());
        }
    }

    void readImpedances()
    {
        for (const Element& row : elements("impedance")) {
            Bus* from = busOf(row, "from_bus");
            Bus* to = busOf(row, "to_bus");
            if (from == nullptr || to == nullptr) {
                continue;
            }
            const Complex there(row.number("rft_pu"), row.number("xft_pu"));
            const Complex back(row.number("rtf_pu"), row.number("xtf_pu"));
            const double mva = row.positive("sn_mva");
            const Complex ohm = (there + back) / 2.0 * to->nominalKv * to->nominalKv / mva;
            const bool closed = row.flag("in_service", true);
            for (const auto& [bus, end] :
                 {std::pair{from, QStringLiteral("f_pu")}, std::pair{to, QStringLiteral("t_pu")}}) {
                bus->shuntKw += closed ? 1e3 * mva * row.maybe(u'g' + end).value_or(0) : 0;
                bus->shuntKvar += closed ? 1e3 * mva * row.maybe(u'b' + end).value_or(0) : 0;
            }
            m_out.feeder.lines.push_back({.name = row.name(),
                                          .from = from->name,
                                          .to = to->name,
                                          .rOhm = ohm.real(),
                                          .xOhm = ohm.imag(),
                                          .closed = closed});
            m_assumed.add(there == back
                              ? Text::tr("Impedance elements become lines: %1.")
                              : Text::tr("Impedance elements that differ by direction become lines with the mean: %1."),
                          row.name());
        }
    }

    /// Scaled, and with the phases of an asymmetric element added up.
    Complex powerKva(const Element& row)
    {
        Complex mva;
        if (row.hasColumn("p_a_mw")) {
            for (const QChar phase : QStringView(u"abc")) {
                mva += Complex(row.number(QStringLiteral("p_%1_mw").arg(phase)),
                               row.number(QStringLiteral("q_%1_mvar").arg(phase)));
            }
            m_assumed.add(Text::tr("Unbalanced elements are spread evenly over the phases: %1."), row.name());
        } else {
            mva = {row.number("p_mw"), row.maybe("q_mvar").value_or(0)};
        }
        const double scaling = row.maybe("scaling").value_or(1);
        if (scaling != 1 && scaling != 0) {
            m_assumed.add(Text::tr("Powers are multiplied by their scaling: %1."), row.name());
        }
        return 1e3 * scaling * mva;
    }

    void readLoads()
    {
        for (const char* table : {"load", "asymmetric_load"}) {
            atBuses(table, [&](const Element& row, Bus& bus) {
                const Complex kva = powerKva(row);
                bus.loadKw += kva.real();
                bus.loadKvar += kva.imag();
                for (const char* share : {"z", "i", "z_p", "z_q", "i_p", "i_q"}) {
                    if (row.maybe(QStringLiteral("const_%1_percent").arg(share)).value_or(0) != 0) {
                        m_assumed.add(Text::tr("Loads that depend on the voltage draw constant power: %1."),
                                      row.name());
                    }
                }
            });
        }
        atBuses("motor", [&](const Element& row, Bus& bus) {
            const double kw = 1e3 * row.number("pn_mech_mw") * row.maybe("loading_percent").value_or(100) /
                              row.maybe("efficiency_percent").value_or(100) * row.maybe("scaling").value_or(1);
            bus.loadKw += kw;
            bus.loadKvar += kw * std::tan(std::acos(row.positive("cos_phi")));
            m_assumed.add(Text::tr("Motors become loads: %1."), row.name());
        });
    }

    void addSource(const Element& row, const Bus& bus)
    {
        if (m_fedBuses.contains(bus.name)) {
            m_leftOut.add(Text::tr("Further sources at a bus that has one: %1."), row.name());
            return;
        }
        m_fedBuses += bus.name;
        const QString name = row.text("name");
        m_out.feeder.sources.push_back({name.isEmpty() ? Text::tr("Grid") : name,
                                        bus.name,
                                        row.number("vm_pu"),
                                        row.maybe("va_degree").value_or(0),
                                        {}});
    }

    void readGenerators()
    {
        atBuses("ext_grid", [&](const Element& row, const Bus& bus) { addSource(row, bus); });
        atBuses("gen", [&](const Element& row, const Bus& bus) {
            if (row.flag("slack", false)) {
                addSource(row, bus);
                return;
            }
            m_out.feeder.infeeds.push_back({row.name(), bus.name, powerKva(row).real(), 0, row.number("vm_pu")});
            m_assumed.add(Text::tr("Generators hold their voltage without reactive limits: %1."), row.name());
        });
        for (const QString& table : QStringList{"sgen", "asymmetric_sgen", "storage"}) {
            atBuses(table, [&](const Element& row, const Bus& bus) {
                const Complex kva = powerKva(row) * (table == u"storage" ? -1.0 : 1.0);
                if (kva == 0.0) {
                    m_leftOut.add(Text::tr("Generators and storage whose output or scaling is 0: %1."), row.name());
                    return;
                }
                m_out.feeder.infeeds.push_back({row.name(), bus.name, kva.real(), kva.imag(), {}});
                m_assumed.add(Text::tr("Static generators and storage keep their stored output at all hours: %1."),
                              row.name());
            });
        }
    }

    void readShunts()
    {
        atBuses("shunt", [&](const Element& row, Bus& bus) {
            const double factor = 1e3 * row.maybe("step").value_or(1) *
                                  std::pow(bus.nominalKv / row.maybe("vn_kv").value_or(bus.nominalKv), 2);
            bus.shuntKw += factor * row.maybe("p_mw").value_or(0);
            bus.shuntKvar -= factor * row.number("q_mvar");
            if (row.flag("step_dependency_table", false)) {
                m_leftOut.add(Text::tr("The step tables of shunts, for which equal steps stand: %1."), row.name());
            }
        });
        for (const QString& table : QStringList{"ward", "xward"}) {
            atBuses(table, [&](const Element& row, Bus& bus) {
                bus.loadKw += 1e3 * row.number("ps_mw");
                bus.loadKvar += 1e3 * row.number("qs_mvar");
                bus.shuntKw += 1e3 * row.number("pz_mw");
                bus.shuntKvar -= 1e3 * row.number("qz_mvar");
                if (table == u"ward") {
                    m_assumed.add(Text::tr("Ward equivalents become a load and a shunt: %1."), row.name());
                    return;
                }
                const QString at = bus.name;
                const Bus inner = addInnerBus(row.name(), bus.nominalKv);
                m_out.feeder.lines.push_back({.name = row.name(),
                                              .from = at,
                                              .to = inner.name,
                                              .rOhm = row.number("r_ohm"),
                                              .xOhm = row.number("x_ohm")});
                m_out.feeder.infeeds.push_back({row.name(), inner.name, 0, 0, row.number("vm_pu")});
                m_assumed.add(Text::tr("Extended Ward equivalents (xward) become a load, a shunt and a new bus that "
                                       "holds its voltage: %1."),
                              row.name());
            });
        }
    }

    const pandapower::Net m_net;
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

} // namespace

ImportedFeeder readPandapower(const QString& text, const QString& fileName, const ImportOptions& options)
{
    return NetReader(text, fileName, options).read();
}

} // namespace feederplan::io
