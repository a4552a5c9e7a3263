#include "ui/findings/field_values.h"

#include "core/study/changes.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/solved.h"
#include "ui/theme/format.h"

#include <QHash>
#include <QJsonArray>

namespace feederplan::ui {
namespace {

QString shortList(const QStringList& items, const QString& separator, int most)
{
    if (items.isEmpty()) {
        return Text::tr("none");
    }
    return items.size() <= most ? items.join(separator)
                                : Text::tr("%1 and %2 more")
                                      .arg(items.first(most - 1).join(separator), formatFixed(count(items) - most + 1));
}

QString readableList(const Inputs& inputs, const Section& section)
{
    QStringList items;
    if (section.path == u"pinned" || section.path == u"existing") {
        for (const Device& device : section.path == u"pinned" ? inputs.pinned : inputs.existing) {
            items << deviceText(device, device.year > 1);
        }
    } else if (section.path == u"forbidden") {
        for (const Ban& ban : inputs.forbidden) {
            items << Text::tr("%1 at %2").arg(ban.type.isEmpty() ? Text::tr("anything") : ban.type, ban.site);
        }
    } else {
        for (int row = 0; row < section.rowCount(inputs); ++row) {
            items << section.rowName(inputs, row);
        }
    }
    return shortList(items, QStringLiteral("; "), 4);
}

/// The fields of a row that are not at their defaults.
QString readableRow(const Inputs& inputs, const Section& section, int row)
{
    QStringList items;
    for (int index = 1; index < count(section.fields); ++index) {
        const Field& field = section.fields[index];
        const QJsonValue value = section.get(inputs, row, index);
        if (section.applies(inputs, row, index) && value != section.defaultValue(index)) {
            items << Text::tr("%1: %2").arg(field.label, readableValue(field, value, inputs.economics.currency));
        }
    }
    return items.isEmpty() ? Text::tr("present") : shortList(items, QStringLiteral("; "), 4);
}

} // namespace

QString readableValue(const Field& field, const QJsonValue& value, const QString& currency)
{
    if (value.isNull()) {
        return Text::tr("none");
    }
    if (value.isBool()) {
        return value.toBool() ? Text::tr("yes") : Text::tr("no");
    }
    if (value.isDouble() && (field.key.endsWith(u"_rate") || field.key.endsWith(u"_growth"))) {
        return Text::tr("%1% a year").arg(formatValue(100 * value.toDouble()));
    }
    if (value.isDouble() && (field.key.endsWith(u"_fraction") || field.key.endsWith(u"_efficiency") ||
                             field.key.startsWith(u"gap") || field.key == u"min_state_of_charge")) {
        return Text::tr("%1%").arg(formatValue(100 * value.toDouble()));
    }
    if (value.isDouble()) {
        const QHash<QString, QString> spoken{
            {QStringLiteral("1/year"), Text::tr("a year")},
            {QStringLiteral("1/day"), Text::tr("a day")},
            {QStringLiteral("years"), value == 1 ? Text::tr("year") : Text::tr("years")}};
        const QString unit = spoken.value(field.unit, field.unitIn(currency));
        return formatQuantity(value.toDouble(), unit, 6);
    }
    if (value.isArray()) {
        QStringList items;
        for (const auto& item : value.toArray()) {
            items << (item.isDouble() ? formatValue(item.toDouble()) : item.toString());
        }
        const bool all = items.isEmpty() && field.key == u"candidates";
        return all ? Text::tr("all candidate sites") : shortList(items, QStringLiteral("; "), 12);
    }
    const auto choice = std::ranges::find(field.choices, value.toString(), &Choice::key);
    return choice == field.choices.end() ? value.toString() : choice->label;
}

QString readableValueAt(const Inputs& inputs, const QString& path)
{
    const Section* found = nullptr;
    for (const Section* section : sections()) {
        const bool holds = path == section->path || path.startsWith(section->path + u'.');
        found = holds && (found == nullptr || section->path.size() > found->path.size()) ? section : found;
    }
    if (found == nullptr || path == found->path) {
        return found == nullptr ? QString() : readableList(inputs, *found);
    }
    const QString rest = path.mid(found->path.size() + 1);
    for (int row = 0; row < found->rowCount(inputs); ++row) {
        const QString name = found->isList ? found->rowName(inputs, row) : QString();
        if (found->isList && rest == name) {
            return readableRow(inputs, *found, row);
        }
        if (!found->isList || rest.startsWith(name + u'.')) {
            if (const int field = found->fieldIndex(rest.mid(found->isList ? name.size() + 1 : 0)); field >= 0) {
                return readableValue(found->fields[field], found->get(inputs, row, field), inputs.economics.currency);
            }
        }
    }
    return Text::tr("absent");
}

} // namespace feederplan::ui
