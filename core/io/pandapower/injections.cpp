#include "core/io/pandapower/reader.h"

namespace feederplan::io::pandapower {

Complex NetReader::powerKva(const Element& row)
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

void NetReader::readLoads()
{
    for (const char* table : {"load", "asymmetric_load"}) {
        atBuses(table, [&](const Element& row, Bus& bus) {
            const Complex kva = powerKva(row);
            bus.loadKw += kva.real();
            bus.loadKvar += kva.imag();
            for (const char* share : {"z", "i", "z_p", "z_q", "i_p", "i_q"}) {
                if (row.maybe(QStringLiteral("const_%1_percent").arg(share)).value_or(0) != 0) {
                    m_assumed.add(Text::tr("Loads that depend on the voltage draw constant power: %1."), row.name());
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

void NetReader::addSource(const Element& row, const Bus& bus)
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

void NetReader::readGenerators()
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

void NetReader::readShunts()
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

} // namespace feederplan::io::pandapower
