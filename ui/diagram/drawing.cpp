#include "ui/diagram/drawing.h"

#include "core/study/edits.h"
#include "core/study/inputs_json.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/layout.h"

#include <QJsonDocument>
#include <QPolygonF>
#include <QSet>

#include <cmath>

namespace feederplan::ui {
namespace {

qint64 highestBusNumber(const Feeder& feeder)
{
    qint64 highest = 0;
    for (const Bus& bus : feeder.buses) {
        highest = std::max<qint64>(highest, bus.name.toInt());
    }
    return highest;
}

/// Takes the doomed rows out of a list, and returns them.
template <class Row, class Doomed>
std::vector<Row> extract(std::vector<Row>& rows, Doomed doomed)
{
    std::vector<Row> taken;
    std::ranges::copy_if(rows, std::back_inserter(taken), doomed);
    std::erase_if(rows, doomed);
    return taken;
}

} // namespace

void keepPlaces(Inputs& inputs, const std::vector<QPointF>& places)
{
    for (int bus = 0; bus < count(places); ++bus) {
        inputs.feeder.buses[bus].x = places[bus].x();
        inputs.feeder.buses[bus].y = places[bus].y();
    }
}

QString addBus(Inputs& inputs, const std::optional<QPointF>& place)
{
    auto& buses = inputs.feeder.buses;
    Bus bus;
    bus.name = unusedName(buses, QString::number(highestBusNumber(inputs.feeder) + 1));
    bus.nominalKv = buses.empty() ? bus.nominalKv : buses.back().nominalKv;
    if (place) {
        bus.x = snapToGrid(*place).x();
        bus.y = snapToGrid(*place).y();
        if (std::ranges::any_of(buses, [&](const Bus& other) { return other.x == bus.x && other.y == bus.y; })) {
            throw InputError(Text::tr("There is a bus at that place already."));
        }
    }
    buses.push_back(bus);
    if (buses.size() == 1 && inputs.feeder.sources.empty()) {
        addSource(inputs, bus.name);
    }
    return bus.name;
}

QString addLine(Inputs& inputs, const QString& from, const QString& to)
{
    Line line;
    line.name = unusedName(inputs.feeder.lines, from + u'-' + to);
    line.from = from;
    line.to = to;
    inputs.feeder.lines.push_back(line);
    return line.name;
}

QString extendFrom(Inputs& inputs, const QString& from, const QPointF& place)
{
    QString name = addBus(inputs, place);
    inputs.feeder.buses.back().nominalKv = findNamed(inputs.feeder.buses, from)->nominalKv;
    addLine(inputs, from, name);
    return name;
}

QString splitLine(Inputs& inputs, int line, const QPointF& place)
{
    Line half = inputs.feeder.lines[line];
    const double kv = findNamed(inputs.feeder.buses, half.to)->nominalKv;
    const auto onIt = [&](const Device& device) { return sitsOnLine(device.kind) && device.site == half.name; };
    if (kv != findNamed(inputs.feeder.buses, half.from)->nominalKv || half.tapRatio != 1 || half.shiftDeg != 0 ||
        !half.built || std::ranges::any_of(inputs.existing, onIt) || std::ranges::any_of(inputs.pinned, onIt)) {
        throw InputError(
            Text::tr("%1 cannot be split: it is a transformer, is not built yet, or has a device.").arg(half.name));
    }
    QString name = addBus(inputs, place);
    inputs.feeder.buses.back().nominalKv = kv;
    for (double* value : {&half.rOhm, &half.xOhm, &half.susceptanceUs, &half.conductanceUs}) {
        *value /= 2;
    }
    if (half.lengthKm) {
        *half.lengthKm /= 2;
    }
    if (half.failuresPerYear) {
        *half.failuresPerYear /= 2;
    }
    auto& lines = inputs.feeder.lines;
    lines[line] = half;
    lines[line].to = name;
    if (half.name == half.from + u'-' + half.to) {
        editField(inputs, section(QStringLiteral("feeder.lines")), line, 0, unusedName(lines, half.from + u'-' + name));
    }
    half.name = unusedName(lines, name + u'-' + half.to);
    half.from = name;
    half.closed = true;
    half.hasSwitch = false;
    lines.push_back(half);
    return name;
}

void addSource(Inputs& inputs, const QString& bus)
{
    auto& sources = inputs.feeder.sources;
    if (std::ranges::count(sources, bus, &Source::bus) > 0) {
        throw InputError(Text::tr("Bus %1 has a source already.").arg(bus));
    }
    sources.push_back({unusedName(sources, Text::tr("Substation")), bus});
}

Device smallestDevice(const DeviceType& type, const QString& site)
{
    Device device{type.kind, type.name, site, 1, sitsOnLine(type.kind) ? 0 : type.unitSize};
    if (type.kind == DeviceKind::Storage) {
        const StorageTraits& storage = type.storage;
        const auto inSteps = [](double least, double step) { return std::max(1.0, std::ceil(least / step)) * step; };
        device.size = inSteps(storage.minKw, storage.stepKw);
        device.kwh =
            storage.durationHours ? device.size * *storage.durationHours : inSteps(storage.minKwh, storage.stepKwh);
    }
    return device;
}

void addDevice(Inputs& inputs, const QString& type, const QString& site, bool existing)
{
    const DeviceType* entry = findNamed(inputs.catalog, type);
    if (entry == nullptr) {
        throw InputError(Text::tr("The catalog has no type \"%1\".").arg(type));
    }
    const Device unit = smallestDevice(*entry, site);
    if (const auto refusal = deviceRefusal(inputs, unit)) {
        throw InputError(*refusal);
    }
    Plan& devices = existing ? inputs.existing : inputs.pinned;
    const auto same =
        std::ranges::find_if(devices, [&](const Device& device) { return device.type == type && device.site == site; });
    if (same == devices.end()) {
        devices.push_back(unit);
    } else {
        same->size += unit.size;
        same->kwh += unit.kwh;
    }
    if (!existing) {
        std::erase(inputs.forbidden, Ban{type, site});
    }
}

void removeElements(Inputs& inputs, const Selection& selection)
{
    const QSet<QString> buses(selection.buses.begin(), selection.buses.end());
    const QSet<QString> lines(selection.lines.begin(), selection.lines.end());
    Feeder& feeder = inputs.feeder;
    const auto doomedLines = extract(feeder.lines, [&](const Line& line) {
        return lines.contains(line.name) || buses.contains(line.from) || buses.contains(line.to);
    });
    const auto doomedBuses = extract(feeder.buses, [&](const Bus& bus) { return buses.contains(bus.name); });

    // The rows that stay are set aside meanwhile: searching them for each removal would take seconds.
    auto keptLines = std::exchange(feeder.lines, {});
    auto keptBuses = std::exchange(feeder.buses, {});
    for (const Line& line : doomedLines) {
        feeder.lines = {line};
        removeWithDependents(inputs, section(QStringLiteral("feeder.lines")), 0);
    }
    for (const Bus& bus : doomedBuses) {
        feeder.buses = {bus};
        removeWithDependents(inputs, section(QStringLiteral("feeder.buses")), 0);
    }
    feeder.lines = std::move(keptLines);
    feeder.buses = std::move(keptBuses);
}

QByteArray copyElements(const Inputs& inputs, const Selection& selection)
{
    const QSet<QString> buses(selection.buses.begin(), selection.buses.end());
    Inputs part;
    const auto copy = [](const auto& from, auto& to, auto wanted) {
        std::ranges::copy_if(from, std::back_inserter(to), wanted);
    };
    copy(inputs.feeder.buses, part.feeder.buses, [&](const Bus& bus) { return buses.contains(bus.name); });
    copy(inputs.feeder.lines, part.feeder.lines,
         [&](const Line& line) { return buses.contains(line.from) && buses.contains(line.to); });
    copy(inputs.feeder.infeeds, part.feeder.infeeds, [&](const Infeed& infeed) { return buses.contains(infeed.bus); });
    copy(inputs.existing, part.existing,
         [&](const Device& device) { return !sitsOnLine(device.kind) && buses.contains(device.site); });
    return QJsonDocument(inputsToJson(part)).toJson(QJsonDocument::Compact);
}

Selection pasteElements(Inputs& inputs, const QByteArray& json, const QPointF& corner)
{
    Inputs part = inputsFromJson(QJsonDocument::fromJson(json).object());
    QPolygonF places;
    for (const Bus& bus : part.feeder.buses) {
        places.append({bus.x.value_or(0), bus.y.value_or(0)});
    }
    places.translate(snapToGrid(corner) - places.boundingRect().topLeft());

    Selection pasted;
    QHash<QString, QString> newNames;
    const auto taken = indexByName(inputs.feeder.buses);
    qint64 number = std::max(highestBusNumber(inputs.feeder), highestBusNumber(part.feeder));
    for (Bus& bus : part.feeder.buses) {
        QString name = bus.name;
        if (taken.contains(name)) {
            name = name.toInt() != 0 ? QString::number(++number) : name;
        }
        name = unusedName(inputs.feeder.buses, name);
        newNames.insert(std::exchange(bus.name, name), name);
        bus.x = places[pasted.buses.size()].x();
        bus.y = places[pasted.buses.size()].y();
        inputs.feeder.buses.push_back(bus);
        pasted.buses.append(name);
    }
    for (Line& line : part.feeder.lines) {
        line.from = newNames.value(line.from);
        line.to = newNames.value(line.to);
        line.name = addLine(inputs, line.from, line.to);
        if (findNamed(inputs.conductors, line.conductor) == nullptr) {
            line.conductor.clear();
        }
        inputs.feeder.lines.back() = line;
        pasted.lines.append(line.name);
    }
    for (Infeed& infeed : part.feeder.infeeds) {
        infeed.bus = newNames.value(infeed.bus);
        infeed.name = unusedName(inputs.feeder.infeeds, infeed.name);
        inputs.feeder.infeeds.push_back(infeed);
    }
    for (Device& device : part.existing) {
        device.site = newNames.value(device.site);
        if (!deviceRefusal(inputs, device)) {
            inputs.existing.push_back(device);
        }
    }
    return pasted;
}

} // namespace feederplan::ui
