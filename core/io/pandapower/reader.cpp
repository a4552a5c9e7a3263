#include "core/io/pandapower/reader.h"

#include "core/study/named.h"

#include <QJsonDocument>

namespace feederplan::io::pandapower {

NetReader::NetReader(const QString& text, const QString& fileName, const ImportOptions& options)
    : m_net(text, fileName), m_file(fileName), m_options(options)
{
}

ImportedFeeder NetReader::read()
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
                m_leftOut.add(table == u"controller" ? Text::tr("Controllers, so taps and outputs stay as stored: %1.")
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

std::vector<Element> NetReader::elements(const QString& table)
{
    m_read += table;
    return m_net.elements(table);
}

Bus* NetReader::busOf(const Element& element, const QString& column)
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

void NetReader::atBuses(const QString& table, const std::function<void(const Element&, Bus&)>& take)
{
    for (const Element& element : elements(table)) {
        if (!element.flag("in_service", true)) {
            m_leftOut.add(Text::tr("Elements out of service: %1."), element.name());
        } else if (Bus* bus = busOf(element, "bus")) {
            take(element, *bus);
        }
    }
}

Bus NetReader::addInnerBus(QString name, double kv)
{
    while (m_names.contains(name)) {
        name += u' ' + QString::number(m_names.size());
    }
    m_names += name;
    return m_out.feeder.buses.emplace_back(Bus{.name = name, .nominalKv = kv, .isCandidate = false});
}

void NetReader::readBuses()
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

} // namespace feederplan::io::pandapower

namespace feederplan::io {

ImportedFeeder readPandapower(const QString& text, const QString& fileName, const ImportOptions& options)
{
    return pandapower::NetReader(text, fileName, options).read();
}

} // namespace feederplan::io
