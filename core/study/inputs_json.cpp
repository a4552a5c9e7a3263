#include "core/study/inputs_json.h"

#include "core/study/implied.h"
#include "core/study/text.h"

namespace feederplan {

namespace {

[[noreturn]] void refuse(const QString& place, const QString& cause)
{
    throw InputError(place + QLatin1String(": ") + cause);
}

bool isSection(const QString& path)
{
    return std::ranges::find(sections(), path, &Section::path) != sections().end();
}

QString placeOf(const Section& section, int row, const QJsonObject& object)
{
    if (!section.isList) {
        return section.path;
    }
    const QString name = object[QLatin1String("name")].toString();
    return section.path + '.' + (name.isEmpty() ? QString::number(row + 1) : name);
}

void refuseUnknownParts(const QJsonObject& json)
{
    for (const QString& key : json.keys()) {
        if (key != QLatin1String("feeder") && (!isSection(key) || key.contains('.'))) {
            refuse(key, Text::tr("there is no such part of a study"));
        }
    }
    if (json.contains(QLatin1String("feeder")) && !json[QLatin1String("feeder")].isObject()) {
        refuse(QStringLiteral("feeder"), Text::tr("must be an object"));
    }
    for (const QString& key : json[QLatin1String("feeder")].toObject().keys()) {
        if (!isSection("feeder." + key)) {
            refuse("feeder." + key, Text::tr("there is no such part of a study"));
        }
    }
}

} // namespace

QJsonObject rowToJson(const Section& section, const Inputs& inputs, int row)
{
    QJsonObject object;
    for (int index = 0; index < std::ssize(section.fields); ++index) {
        if (!section.applies(inputs, row, index)) {
            continue;
        }
        const Field& field = section.fields[index];
        const QJsonValue value = section.get(inputs, row, index);
        const bool mayGo = field.rare || (section.isList && value.isNull());
        if (!mayGo || value != section.defaultValue(index)) {
            object.insert(field.key, value);
        }
    }
    return object;
}

QJsonArray listToJson(const Section& section, const Inputs& inputs)
{
    QJsonArray rows;
    for (int row = 0; row < section.rowCount(inputs); ++row) {
        rows.append(rowToJson(section, inputs, row));
    }
    return rows;
}

QJsonObject inputsToJson(const Inputs& inputs)
{
    QJsonObject json;
    for (const Section* section : sections()) {
        const QJsonValue value =
            section->isList ? QJsonValue(listToJson(*section, inputs)) : rowToJson(*section, inputs, 0);
        const QStringList keys = section->path.split('.');
        if (keys.size() == 1) {
            json.insert(keys[0], value);
        } else {
            QJsonObject parent = json.take(keys[0]).toObject();
            parent.insert(keys[1], value);
            json.insert(keys[0], parent);
        }
    }
    return json;
}

void readRow(const Section& section, Inputs& inputs, int row, const QJsonValue& json)
{
    const QJsonObject object = json.toObject();
    if (!json.isObject()) {
        refuse(placeOf(section, row, object), Text::tr("must be an object"));
    }
    const auto fail = [&](const QString& key, const QString& cause) {
        refuse(placeOf(section, row, object) + '.' + key, cause);
    };
    qsizetype known = 0;
    // In table order, which has a row's kind before the fields that depend on it.
    for (int index = 0; index < std::ssize(section.fields); ++index) {
        const Field& field = section.fields[index];
        const QJsonValue value = object[field.key];
        if (value.isUndefined()) {
            if (field.required) {
                fail(field.key, Text::tr("is missing"));
            }
            continue;
        }
        if (!section.applies(inputs, row, index)) {
            fail(field.key, Text::tr("does not apply to the kind \"%1\"").arg(kindKey(*section.rowKind(inputs, row))));
        }
        if (const auto refusal = field.refusal(value)) {
            fail(field.key, *refusal);
        }
        section.set(inputs, row, index, value);
        ++known;
    }
    if (section.rowKind(inputs, row) == DeviceKind::Storage && section.fieldIndex(QStringLiteral("kwh")) >= 0 &&
        !object.contains(QLatin1String("kwh"))) {
        fillImpliedEnergy(inputs, (section.path == QLatin1String("pinned") ? inputs.pinned : inputs.existing)[row]);
    }
    for (const QString& key : known == object.size() ? QStringList() : object.keys()) {
        if (section.fieldIndex(key) < 0 && !isSection(section.path + '.' + key)) {
            fail(key, Text::tr("there is no such field"));
        }
    }
}

void readList(const Section& section, Inputs& inputs, const QJsonValue& json)
{
    if (!json.isArray()) {
        refuse(section.path, Text::tr("must be a list"));
    }
    for (int row = section.rowCount(inputs) - 1; row >= 0; --row) {
        section.removeRow(inputs, row);
    }
    int row = 0;
    for (const auto& item : json.toArray()) {
        section.insertRow(inputs, row);
        readRow(section, inputs, row++, item);
    }
}

Inputs inputsFromJson(const QJsonObject& json)
{
    refuseUnknownParts(json);
    Inputs inputs;
    for (const Section* section : sections()) {
        QJsonValue value = json;
        for (const QString& key : section->path.split('.')) {
            value = value.toObject().value(key);
        }
        if (value.isUndefined()) {
            continue;
        }
        if (section->isList) {
            readList(*section, inputs, value);
        } else {
            readRow(*section, inputs, 0, value);
        }
    }
    return inputs;
}

} // namespace feederplan
