#include "core/study/edits.h"

#include "core/study/implied.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QJsonArray>

namespace feederplan {

namespace {

Refers targetOf(const Section& section)
{
    static const QHash<QString, Refers> targets{{"feeder.buses", Refers::Bus},
                                                {"feeder.lines", Refers::Line},
                                                {"conductors", Refers::Conductor},
                                                {"catalog", Refers::Type}};
    return targets.value(section.path, Refers::Nothing);
}

bool pointsAt(const Inputs& inputs, const Section& section, int row, const Field& field, Refers target)
{
    if (field.refers != Refers::Site) {
        return field.refers == target;
    }
    std::optional<DeviceKind> kind = section.rowKind(inputs, row);
    if (!kind) {
        const Ban& ban = inputs.forbidden[row];
        if (const DeviceType* type = findNamed(inputs.catalog, ban.type)) {
            kind = type->kind;
        } else {
            return target == (findNamed(inputs.feeder.buses, ban.site) != nullptr ? Refers::Bus : Refers::Line);
        }
    }
    return target == (sitsOnLine(*kind) ? Refers::Line : Refers::Bus);
}

struct Reference {
    const Section* section;
    int row;
    int field;
};

/// Every field that names the element, last rows first.
std::vector<Reference> referencesTo(const Inputs& inputs, Refers target, const QString& name)
{
    std::vector<Reference> found;
    for (const Section* section : sections()) {
        for (int row = section->rowCount(inputs) - 1; target != Refers::Nothing && row >= 0; --row) {
            for (int field = 0; field < count(section->fields); ++field) {
                const Field& info = section->fields[field];
                if (info.refers == Refers::Nothing || !pointsAt(inputs, *section, row, info, target)) {
                    continue;
                }
                const QJsonValue value = section->get(inputs, row, field);
                if (value == name || value.toArray().contains(name)) {
                    found.push_back({section, row, field});
                }
            }
        }
    }
    return found;
}

/// Puts `replacement` where a reference has `name`. An empty one takes the name out of a list.
void redirect(Inputs& inputs, const Reference& at, const QString& name, const QString& replacement)
{
    if (at.section->fields[at.field].type != FieldType::Names) {
        at.section->set(inputs, at.row, at.field, replacement);
        return;
    }
    QJsonArray names;
    for (const auto& item : at.section->get(inputs, at.row, at.field).toArray()) {
        if (item != name) {
            names.append(item);
        } else if (!replacement.isEmpty()) {
            names.append(replacement);
        }
    }
    at.section->set(inputs, at.row, at.field, names);
    // An empty list of candidates would mean all sites.
    if (names.isEmpty() && targetOf(*at.section) == Refers::Type) {
        inputs.catalog[at.row].enabled = false;
    }
}

void rename(Inputs& inputs, const Section& section, int row, const QString& name)
{
    const QString old = section.rowName(inputs, row);
    for (int other = 0; other < section.rowCount(inputs); ++other) {
        if (other != row && section.rowName(inputs, other) == name) {
            throw InputError(Text::tr("The name \"%1\" is in use already.").arg(name));
        }
    }
    for (const Reference& reference : referencesTo(inputs, targetOf(section), old)) {
        redirect(inputs, reference, old, name);
    }
}

void carryThrough(Inputs& inputs, const Section& section, int row, const QString& key)
{
    if (targetOf(section) == Refers::Line && key.endsWith(QLatin1String("_ohm"))) {
        inputs.feeder.lines[row].conductor.clear();
    }
    for (Plan* devices : {&inputs.existing, &inputs.pinned}) {
        for (Device& device : *devices) {
            if (const DeviceType* type = findNamed(inputs.catalog, device.type)) {
                device.kind = type->kind;
            }
        }
    }
}

} // namespace

void editField(Inputs& inputs, const Section& section, int row, int field, const QJsonValue& value)
{
    const Field& info = section.fields[field];
    if (const auto refusal = info.refusal(value)) {
        throw InputError(Text::tr("%1 %2.").arg(info.label, *refusal));
    }
    if (section.hasNames() && field == 0) {
        rename(inputs, section, row, value.toString());
    }
    setWithImplied(inputs, section, row, field, value);
    carryThrough(inputs, section, row, info.key);
}

void removeWithDependents(Inputs& inputs, const Section& section, int row)
{
    const QString name = section.rowName(inputs, row);
    // Removing a dependent row shifts others, so look again each time.
    for (auto found = referencesTo(inputs, targetOf(section), name); !found.empty();
         found = referencesTo(inputs, targetOf(section), name)) {
        const Reference& first = found.front();
        const Field& field = first.section->fields[first.field];
        if (field.required || field.refers == Refers::Type) {
            removeWithDependents(inputs, *first.section, first.row);
        } else {
            redirect(inputs, first, name, {});
        }
    }
    section.removeRow(inputs, row);
}

} // namespace feederplan
