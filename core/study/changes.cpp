#include "core/study/changes.h"

#include "core/study/implied.h"
#include "core/study/inputs_json.h"
#include "core/study/text.h"

#include <QHash>
#include <QJsonDocument>

namespace feederplan {

namespace {

[[noreturn]] void refuse(const QString& path, const QString& cause)
{
    throw InputError(path + QLatin1String(": ") + cause);
}

/// A path taken apart. `rest` is all that follows the section; it is `row.field` where `field` is not -1.
struct Address {
    const Section* section = nullptr;
    QString rest;
    QString row;
    int field = -1;
};

Address addressOf(const QString& path)
{
    Address address;
    // Later sections lie inside earlier ones, so the last match is the longest.
    for (const Section* section : sections()) {
        if (path == section->path || path.startsWith(section->path + '.')) {
            address.section = section;
        }
    }
    if (address.section != nullptr) {
        address.rest = path.mid(address.section->path.size() + 1);
        const qsizetype dot = address.section->isList ? address.rest.lastIndexOf('.') : -1;
        address.row = address.rest.left(std::max<qsizetype>(dot, 0));
        if (dot >= 0 || !address.section->isList) {
            address.field = address.section->fieldIndex(address.rest.mid(dot + 1));
        }
    }
    return address;
}

int findRow(const Section& section, const Inputs& inputs, const QString& name)
{
    for (int row = 0; row < section.rowCount(inputs); ++row) {
        if (section.rowName(inputs, row) == name) {
            return row;
        }
    }
    return -1;
}

[[noreturn]] void refuseUnknown(const QString& path, const Address& address, const Inputs& inputs)
{
    QStringList names;
    if (address.section == nullptr) {
        for (const Section* section : sections()) {
            names << section->path;
        }
        refuse(path, Text::tr("a path starts with one of %1").arg(names.join(QLatin1String(", "))));
    }
    const Section& section = *address.section;
    const QString row = address.row.isEmpty() ? address.rest : address.row;
    if (section.isList && row != '*' && findRow(section, inputs, row) < 0) {
        for (int index = 0; index < std::min(section.rowCount(inputs), 12); ++index) {
            names << section.rowName(inputs, index);
        }
        refuse(path, Text::tr("%1 has no row \"%2\". Its first rows: %3")
                         .arg(section.path, row, names.isEmpty() ? Text::tr("none") : names.join(QLatin1String(", "))));
    }
    for (const Field& field : section.fields) {
        names << field.key;
    }
    refuse(path, Text::tr("there is no such field. The fields are %1").arg(names.join(QLatin1String(", "))));
}

/// The rows that an address with a field means.
std::vector<int> rowsAt(const QString& path, const Address& address, const Inputs& inputs)
{
    if (address.field < 0) {
        refuseUnknown(path, address, inputs);
    }
    const Section& section = *address.section;
    if (const int row = section.isList ? findRow(section, inputs, address.row) : 0; row >= 0) {
        if (!section.applies(inputs, row, address.field)) {
            refuse(path, Text::tr("does not apply to the kind \"%1\"").arg(kindKey(*section.rowKind(inputs, row))));
        }
        return {row};
    }
    std::vector<int> rows;
    for (int row = 0; address.row == '*' && row < section.rowCount(inputs); ++row) {
        if (section.applies(inputs, row, address.field)) {
            rows.push_back(row);
        }
    }
    if (rows.empty()) {
        refuseUnknown(path, address, inputs);
    }
    return rows;
}

/// Typed text such as `bus=18` reads as a number, though the field wants a name.
QJsonValue asWanted(const Field& field, const QJsonValue& value)
{
    if (field.type == FieldType::Text && value.isDouble()) {
        return formatNumber(value.toDouble(), 15);
    }
    if (field.type == FieldType::Names && value.isArray()) {
        QJsonArray names;
        for (const auto& item : value.toArray()) {
            names.append(item.isDouble() ? QJsonValue(formatNumber(item.toDouble(), 15)) : QJsonValue(item));
        }
        return names;
    }
    return value;
}

void followNewConductors(Inputs& inputs, const std::vector<Conductor>& added)
{
    for (const Conductor& conductor : added) {
        followConductor(inputs, conductor.name);
    }
}

void putRow(Inputs& inputs, const Section& section, const QString& name, QJsonObject object)
{
    if (section.hasNames()) {
        object.insert(QLatin1String("name"), name);
    }
    Inputs trial;
    section.insertRow(trial, 0);
    readRow(section, trial, 0, object);

    int row = findRow(section, inputs, name);
    if (row >= 0) {
        section.removeRow(inputs, row);
    } else {
        row = section.rowCount(inputs);
    }
    section.insertRow(inputs, row);
    readRow(section, inputs, row, object);
    followNewConductors(inputs, trial.conductors);
}

void compareRows(const Section& section, const Inputs& from, int fromRow, const Inputs& to, int toRow,
                 std::vector<Change>& changes)
{
    if (section.sameRow(from, fromRow, to, toRow)) {
        return;
    }
    const QString path = section.isList ? section.path + '.' + section.rowName(to, toRow) : section.path;
    if (section.rowKind(from, fromRow) != section.rowKind(to, toRow)) {
        changes.push_back({path, rowToJson(section, to, toRow)});
        return;
    }
    for (int field = 0; field < std::ssize(section.fields); ++field) {
        const QJsonValue value = section.get(to, toRow, field);
        if (section.applies(to, toRow, field) && value != section.get(from, fromRow, field)) {
            changes.push_back({path + '.' + section.fields[field].key, value});
        }
    }
}

bool sameList(const Section& section, const Inputs& from, const Inputs& to)
{
    bool same = section.rowCount(from) == section.rowCount(to);
    for (int row = 0; same && row < section.rowCount(to); ++row) {
        same = section.sameRow(from, row, to, row);
    }
    return same;
}

/// Row by row, where that reproduces the list: the kept rows stay in order, and new ones come last.
std::optional<std::vector<Change>> compareByName(const Section& section, const Inputs& from, const Inputs& to)
{
    const auto readsAsField = [&](const QString& name) { return addressOf(section.path + '.' + name).field >= 0; };
    QHash<QString, int> dropped;
    for (int row = 0; row < section.rowCount(from); ++row) {
        const QString name = section.rowName(from, row);
        if (dropped.contains(name) || (name.contains('.') && readsAsField(name))) {
            return std::nullopt;
        }
        dropped.insert(name, row);
    }
    std::vector<Change> changes;
    QHash<QString, int> seen;
    int lastKept = -1;
    int kept = 0;
    for (int row = 0; row < section.rowCount(to); ++row) {
        const QString name = section.rowName(to, row);
        const int old = dropped.value(name, -1);
        if (seen.contains(name) || name.isEmpty() || (old >= 0 && (old < lastKept || kept < row))) {
            return std::nullopt;
        }
        seen.insert(name, row);
        if (old < 0) {
            changes.push_back({section.path + '.' + name, rowToJson(section, to, row)});
            continue;
        }
        compareRows(section, from, old, to, row, changes);
        dropped.remove(name);
        lastKept = old;
        ++kept;
    }
    for (int row = 0; row < section.rowCount(from); ++row) {
        if (dropped.contains(section.rowName(from, row))) {
            changes.push_back({section.path + '.' + section.rowName(from, row), QJsonValue()});
        }
    }
    const bool allNew = kept == 0 && !dropped.isEmpty();
    const bool mostlyNew = changes.size() > 50 && std::ssize(changes) > section.rowCount(to);
    return allNew || mostlyNew ? std::nullopt : std::optional(changes);
}

/// A change can imply values that `to` does not have, such as the rating of a line's new conductor. Whole rows imply
/// nothing, so they put those right.
void overruleImplied(const Inputs& from, const Inputs& to, std::vector<Change>& changes)
{
    const auto mayImply = [](const Change& change) {
        return change.path.startsWith("conductors") || change.path.endsWith(".conductor") ||
               change.path.endsWith(".length_km") || change.path.startsWith("catalog");
    };
    if (std::ranges::none_of(changes, mayImply)) {
        return;
    }
    Inputs reached = from;
    try {
        std::ranges::for_each(changes, [&](const Change& change) { applyChange(reached, change); });
        const Section& lines = section("feeder.lines");
        for (int row = 0; row < std::min(lines.rowCount(reached), lines.rowCount(to)); ++row) {
            if (!lines.sameRow(reached, row, to, row)) {
                changes.push_back({lines.path + '.' + lines.rowName(to, row), rowToJson(lines, to, row)});
                applyChange(reached, changes.back());
            }
        }
    } catch (const InputError&) {
        return; // Whoever applies these changes is told the same.
    }
    // Rows without a name of their own can only be put right all together.
    for (const char* path : {"feeder.lines", "existing", "pinned"}) {
        if (!sameList(section(path), reached, to)) {
            changes.push_back({path, listToJson(section(path), to)});
        }
    }
}

} // namespace

void applyChange(Inputs& inputs, const Change& change)
{
    const Address address = addressOf(change.path);
    if (address.section == nullptr) {
        refuseUnknown(change.path, address, inputs);
    }
    const Section& section = *address.section;
    if (section.isList && address.rest.isEmpty()) {
        Inputs trial;
        readList(section, trial, change.value);
        readList(section, inputs, change.value);
        followNewConductors(inputs, trial.conductors);
    } else if (section.isList && change.value.isObject()) {
        putRow(inputs, section, address.rest, change.value.toObject());
    } else if (section.isList && change.value.isNull() && address.field < 0) {
        const int row = findRow(section, inputs, address.rest);
        if (row < 0) {
            refuseUnknown(change.path, address, inputs);
        }
        section.removeRow(inputs, row);
    } else {
        const std::vector<int> rows = rowsAt(change.path, address, inputs);
        const QJsonValue value = asWanted(section.fields[address.field], change.value);
        if (const auto refusal = section.fields[address.field].refusal(value)) {
            refuse(change.path, *refusal);
        }
        for (const int row : rows) {
            setWithImplied(inputs, section, row, address.field, value);
        }
    }
    if (section.path == QLatin1String("catalog") && address.field < 0) {
        fillImpliedEnergy(inputs);
    }
}

Change parseChange(const QString& assignment)
{
    // Names may hold "=" themselves, so prefer the first one that follows a field's key.
    qsizetype equals = assignment.indexOf('=');
    for (qsizetype at = equals; at >= 0; at = assignment.indexOf('=', at + 1)) {
        if (addressOf(assignment.left(at).trimmed()).field >= 0) {
            equals = at;
            break;
        }
    }
    if (equals <= 0) {
        refuse(assignment, Text::tr("write a change as path=value, such as economics.years=5"));
    }
    const QString text = assignment.mid(equals + 1).trimmed();
    const QJsonArray parsed = QJsonDocument::fromJson('[' + text.toUtf8() + ']').array();
    return {assignment.left(equals).trimmed(), parsed.size() == 1 ? parsed.first() : QJsonValue(text)};
}

QJsonValue valueAt(const Inputs& inputs, const QString& path)
{
    const Address address = addressOf(path);
    const int row = rowsAt(path, address, inputs).front();
    return address.section->get(inputs, row, address.field);
}

std::vector<Change> changesBetween(const Inputs& from, const Inputs& to)
{
    std::vector<Change> changes;
    for (const Section* section : sections()) {
        if (!section->isList) {
            compareRows(*section, from, 0, to, 0, changes);
        } else if (sameList(*section, from, to)) {
            continue;
        } else if (const auto rows = section->hasNames() ? compareByName(*section, from, to) : std::nullopt) {
            changes.insert(changes.end(), rows->begin(), rows->end());
        } else {
            changes.push_back({section->path, listToJson(*section, to)});
        }
    }
    overruleImplied(from, to, changes);
    return changes;
}

QString describePath(const QString& path)
{
    const Address address = addressOf(path);
    if (address.section == nullptr) {
        return path;
    }
    const QString row = address.field >= 0 ? address.row : address.rest;
    const QString place = address.section->label + (row.isEmpty() ? QString() : QLatin1String(", ") + row);
    return address.field < 0 ? place : place + QLatin1String(": ") + address.section->fields[address.field].label;
}

} // namespace feederplan
