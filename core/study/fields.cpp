#include "core/study/fields.h"

#include "core/study/typed_section.h"

#include <QHash>
#include <cmath>

namespace feederplan {

namespace {

QString show(const QJsonValue& value)
{
    if (value.isDouble()) {
        return formatNumber(value.toDouble(), 10);
    }
    if (value.isString()) {
        return '"' + value.toString().left(40) + '"';
    }
    if (value.isBool()) {
        return QLatin1String(value.toBool() ? "true" : "false");
    }
    return value.isArray() ? Text::tr("a list") : value.isObject() ? Text::tr("an object") : Text::tr("empty");
}

std::optional<QString> numberRefusal(const Field& field, const QJsonValue& value)
{
    if (!value.isDouble() || !std::isfinite(value.toDouble())) {
        return Text::tr("must be a number, not %1").arg(show(value));
    }
    const double number = value.toDouble();
    if (field.type == FieldType::Integer && number != std::floor(number)) {
        return Text::tr("must be a whole number, not %1").arg(show(value));
    }
    if (number < field.min && field.max >= 1e12) {
        return Text::tr("must be %1 or more, not %2").arg(formatNumber(field.min), show(value));
    }
    if (number < field.min || number > field.max) {
        return Text::tr("must be from %1 to %2, not %3")
            .arg(formatNumber(field.min), formatNumber(field.max), show(value));
    }
    return std::nullopt;
}

std::optional<QString> listRefusal(const Field& field, const QJsonValue& value)
{
    if (!value.isArray()) {
        return Text::tr("must be a list, not %1").arg(show(value));
    }
    int position = 0;
    for (const auto& item : value.toArray()) {
        ++position;
        if (field.type == FieldType::Names && !item.isString()) {
            return Text::tr("entry %1 must be a name in quotes, not %2").arg(position).arg(show(item));
        }
        if (const auto refusal = field.type == FieldType::Numbers ? numberRefusal(field, item) : std::nullopt) {
            return Text::tr("entry %1 %2").arg(position).arg(*refusal);
        }
    }
    return std::nullopt;
}

std::optional<QString> choiceRefusal(const Field& field, const QJsonValue& value)
{
    QStringList keys;
    for (const Choice& choice : field.choices) {
        if (choice.key == value.toString()) {
            return std::nullopt;
        }
        keys << choice.key;
    }
    return Text::tr("must be one of %1, not %2").arg(keys.join(QLatin1String(", ")), show(value));
}

} // namespace

QString Field::unitIn(const QString& currency) const
{
    const QHash<QString, QString> words{
        {"year", Text::tr("year")}, {"years", Text::tr("years")}, {"day", Text::tr("day")}, {"unit", Text::tr("unit")}};
    QStringList parts = unit.split(u'/');
    for (QString& part : parts) {
        part = words.value(part, part);
    }
    return parts.join(u'/').replace(QChar(0x00A4), currency);
}

std::optional<QString> Field::refusal(const QJsonValue& value) const
{
    if (optional && value.isNull()) {
        return std::nullopt;
    }
    switch (type) {
    case FieldType::Number:
    case FieldType::Integer:
        return numberRefusal(*this, value);
    case FieldType::Names:
    case FieldType::Numbers:
        return listRefusal(*this, value);
    case FieldType::Choice:
        return choiceRefusal(*this, value);
    case FieldType::Flag:
        return value.isBool() ? std::nullopt
                              : std::optional(Text::tr("must be true or false, not %1").arg(show(value)));
    case FieldType::Text:
        if (!value.isString()) {
            return Text::tr("must be text in quotes, not %1").arg(show(value));
        }
        break;
    }
    return required && value.toString().isEmpty() ? std::optional(Text::tr("must not be empty")) : std::nullopt;
}

int Section::fieldIndex(const QString& key) const
{
    const auto found = std::ranges::find(fields, key, &Field::key);
    return found == fields.end() ? -1 : static_cast<int>(found - fields.begin());
}

QString Section::rowName(const Inputs& inputs, int row) const
{
    return hasNames() ? get(inputs, row, 0).toString() : QString::number(row + 1);
}

bool Section::applies(const Inputs& inputs, int row, int field) const
{
    const std::vector<DeviceKind>& kinds = fields[field].kinds;
    return kinds.empty() || std::ranges::find(kinds, rowKind(inputs, row)) != kinds.end();
}

const std::vector<const Section*>& sections()
{
    static const SectionList owned = [] {
        SectionList list;
        addFeederSections(list);
        addDeviceSections(list);
        addProfileSections(list);
        addSettingSections(list);
        return list;
    }();
    static const std::vector<const Section*> all = [] {
        std::vector<const Section*> pointers;
        for (const auto& item : owned) {
            pointers.push_back(item.get());
        }
        return pointers;
    }();
    return all;
}

const Section& section(const QString& path)
{
    const auto found = std::ranges::find(sections(), path, &Section::path);
    if (found == sections().end()) {
        throw std::logic_error("no section " + path.toStdString());
    }
    return **found;
}

} // namespace feederplan
