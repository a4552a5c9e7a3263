#include "app/cli/plan_file.h"

#include "core/io/files.h"
#include "core/io/json_text.h"
#include "core/io/result_json.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QFile>

#include <cstdio>

namespace feederplan::cli {

namespace {

/// The type that a device of this kind and size must mean: the only one of its kind, or the only one of its size.
const DeviceType* impliedType(const QJsonObject& device, const Catalog& catalog)
{
    std::vector<const DeviceType*> types;
    for (const DeviceType& type : catalog) {
        if (kindKey(type.kind) == device["kind"].toString()) {
            types.push_back(&type);
        }
    }
    if (types.size() > 1) {
        std::erase_if(types, [&](const DeviceType* type) {
            return type->unitSize != device[sizeUnit(type->kind).toLower()].toDouble();
        });
    }
    return types.size() == 1 ? types.front() : nullptr;
}

/// Fills in what a plan that was typed by hand may leave out.
QJsonValue completed(const QJsonValue& json, const Catalog& catalog)
{
    if (!json.isObject()) {
        return json;
    }
    QJsonObject device = json.toObject();
    const auto unlessGiven = [&](const QString& key, const QJsonValue& value) {
        if (!device.contains(key)) {
            device.insert(key, value);
        }
    };
    unlessGiven("year", 1);
    if (const QJsonValue bus = device.value("bus"); bus.isDouble()) {
        device.insert("bus", formatNumber(bus.toDouble(), 15));
    }
    const DeviceType* type =
        device.contains("type") ? findNamed(catalog, device.value("type").toString()) : impliedType(device, catalog);
    if (type != nullptr) {
        unlessGiven("type", type->name);
        unlessGiven("kind", kindKey(type->kind));
        if (type->kind == DeviceKind::Storage && type->storage.durationHours) {
            unlessGiven("kwh", device.value("kw").toDouble() * *type->storage.durationHours);
        }
    }
    return device;
}

QByteArray standardInput()
{
    QFile input;
    QByteArray bytes;
    for (bool more = input.open(stdin, QFile::ReadOnly); more && bytes.size() < io::maxFileBytes;) {
        const QByteArray part = input.read(1 << 16);
        bytes += part;
        more = !part.isEmpty();
    }
    return bytes;
}

Plan planFromJson(const QJsonObject& json, const Inputs& inputs)
{
    if (!json["devices"].isArray()) {
        throw InputError(Text::tr("a plan is {\"devices\": [...]}, as solve --json prints it"));
    }
    QJsonArray devices;
    for (const auto& device : json["devices"].toArray()) {
        devices.append(completed(device, inputs.catalog));
    }
    Plan plan = io::devicesFromJson(devices, "devices");
    for (int index = 0; index < count(plan); ++index) {
        if (const std::optional<QString> refusal = deviceRefusal(inputs, plan[index])) {
            throw InputError(QStringLiteral("devices.%1: ").arg(index + 1) + *refusal);
        }
    }
    return plan;
}

} // namespace

Plan readPlan(const QString& path, const Inputs& inputs)
{
    const QByteArray text = path == "-" ? standardInput() : io::readFile(path);
    try {
        return planFromJson(io::parseJsonObject(text), inputs);
    } catch (const InputError& error) {
        throw InputError((path == "-" ? Text::tr("standard input") : path) + ": " + error.message());
    }
}

} // namespace feederplan::cli
