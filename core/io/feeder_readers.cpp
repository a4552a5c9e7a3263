#include "core/io/feeder_readers.h"

#include "core/io/import_limits.h"
#include "core/study/fields.h"
#include "core/study/named.h"

#include <QSet>

#include <cmath>

namespace feederplan::io {

namespace {

template <class List>
void makeNamesUnique(List& list)
{
    QSet<QString> taken;
    QHash<QString, int> lastNumber;
    for (auto& item : list) {
        const QString wanted = item.name;
        while (taken.contains(item.name)) {
            item.name = wanted + QStringLiteral(" (%1)").arg(++lastNumber[wanted] + 1);
        }
        taken.insert(item.name);
    }
}

void checkRanges(const Inputs& inputs, const Section& table, const QString& fileName)
{
    for (int row = 0; row < table.rowCount(inputs); ++row) {
        for (int field = 0; field < count(table.fields); ++field) {
            const QJsonValue value = table.get(inputs, row, field);
            const bool finite = !value.isDouble() || std::isfinite(value.toDouble());
            const auto refusal = finite ? table.fields[field].refusal(value) : Text::tr("is not a finite number");
            if (refusal) {
                throw InputError(
                    Text::tr("%1: %2, \"%3\": %4 %5.")
                        .arg(fileName, table.label, table.rowName(inputs, row), table.fields[field].key, *refusal));
            }
        }
    }
}

} // namespace

void finishImport(ImportedFeeder& imported, const QString& fileName)
{
    Inputs inputs;
    inputs.feeder = std::move(imported.feeder);
    Feeder& feeder = inputs.feeder;
    checkSize(count(feeder.buses), count(feeder.lines), fileName);
    if (feeder.buses.empty()) {
        throw InputError(Text::tr("%1 holds no buses.").arg(fileName));
    }
    for (Line& line : feeder.lines) {
        if (line.name.isEmpty()) {
            line.name = line.from + u'-' + line.to;
        }
    }
    makeNamesUnique(feeder.lines);
    makeNamesUnique(feeder.sources);
    makeNamesUnique(feeder.infeeds);
    for (const char* path : {"feeder.buses", "feeder.lines", "feeder.sources", "feeder.infeeds"}) {
        checkRanges(inputs, section(QLatin1String(path)), fileName);
    }
    imported.feeder = std::move(feeder);
}

void checkSize(qint64 buses, qint64 lines, const QString& fileName)
{
    if (buses > limit::buses || lines > limit::lines) {
        throw InputError(Text::tr("%1 has more than the %2 buses or %3 lines that can be imported. Import one feeder "
                                  "or substation area at a time.")
                             .arg(fileName, QString::number(limit::buses), QString::number(limit::lines)));
    }
}

std::optional<double> rating(double inFile, double kvaPerUnit)
{
    return inFile > 0 && inFile < 99999 ? std::optional(inFile * kvaPerUnit) : std::nullopt;
}

QString listed(const QStringList& names)
{
    constexpr int shown = 8;
    QStringList first = names.mid(0, shown);
    for (QString& name : first) {
        name = name.size() > 80 ? name.left(80) + u'…' : name;
    }
    const QString text = first.join(QLatin1String(", "));
    return names.size() > shown ? Text::tr("%1 and %2 more").arg(text, QString::number(names.size() - shown)) : text;
}

void fitCoordinates(Feeder& feeder)
{
    constexpr double usualLength = 80;
    const auto placed = [](const Bus& bus) {
        return bus.x && bus.y && std::abs(*bus.x) < 1e12 && std::abs(*bus.y) < 1e12;
    };
    const auto index = indexByName(feeder.buses);
    std::vector<double> lengths;
    for (const Line& line : feeder.lines) {
        const Bus& from = feeder.buses[index.value(line.from)];
        const Bus& to = feeder.buses[index.value(line.to)];
        if (placed(from) && placed(to) && std::hypot(*from.x - *to.x, *from.y - *to.y) > 1e-9) {
            lengths.push_back(std::hypot(*from.x - *to.x, *from.y - *to.y));
        }
    }
    std::ranges::sort(lengths);
    const bool useful = lengths.size() * 4 > feeder.lines.size();
    const double scale = useful ? usualLength / lengths[lengths.size() / 2] : 0;
    const Bus origin = useful ? *std::ranges::find_if(feeder.buses, placed) : Bus();
    QSet<std::pair<double, double>> taken;
    for (Bus& bus : feeder.buses) {
        const bool known = useful && placed(bus);
        const double x = known ? std::round((*bus.x - *origin.x) * scale) : 0;
        const double y = known ? std::round((*origin.y - *bus.y) * scale) : 0;
        // A bus that would hide another is left to the automatic layout.
        if (known && std::hypot(x, y) < 1e7 && !taken.contains({x, y})) {
            taken.insert({x, y});
            bus.x = x;
            bus.y = y;
        } else {
            bus.x = bus.y = std::nullopt;
        }
    }
}

void Remarks::add(const QString& sentence, const QString& name)
{
    QStringList& names = m_names[sentence];
    if (names.isEmpty()) {
        m_order += sentence;
    }
    if (names.isEmpty() || names.last() != name) {
        names += name;
    }
}

QStringList Remarks::sentences() const
{
    QStringList list;
    for (const QString& sentence : m_order) {
        list += sentence.arg(listed(m_names[sentence]));
    }
    return list;
}

} // namespace feederplan::io
