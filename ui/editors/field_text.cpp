#include "ui/editors/field_text.h"

#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/editors/text_grid.h"
#include "ui/theme/format.h"

#include <QJsonArray>
#include <QLocale>
#include <QRegularExpression>

namespace feederplan::ui {
namespace {

constexpr double unbounded = 1e12;
constexpr QChar currencySign(0x00A4);

/// Money may be typed as the results show it, "1.5 M$". Leaves the number, and returns its multiplier.
double takeMoneyMarks(QString& text)
{
    text.removeIf([](QChar letter) { return letter.category() == QChar::Symbol_Currency; });
    text = text.trimmed();
    const bool thousands = text.endsWith(u'k', Qt::CaseInsensitive);
    if (!thousands && !text.endsWith(u'M', Qt::CaseInsensitive)) {
        return 1;
    }
    text.chop(1);
    return thousands ? 1e3 : 1e6;
}

bool sameText(const QString& a, const QString& b)
{
    return a.compare(b, Qt::CaseInsensitive) == 0;
}

QString rangeText(const Field& field)
{
    if (field.min <= -unbounded) {
        return {};
    }
    return field.max >= unbounded ? Text::tr("%1 or more").arg(formatValue(field.min))
                                  : Text::tr("from %1 to %2").arg(formatValue(field.min), formatValue(field.max));
}

bool parseFlag(const Field& field, const QString& text)
{
    const QStringList yes{Text::tr("yes"), "yes", "y", "true", "1", "x", "on", "closed"};
    const QStringList no{Text::tr("no"), "no", "n", "false", "0", "", "off", "open"};
    if (!yes.contains(text, Qt::CaseInsensitive) && !no.contains(text, Qt::CaseInsensitive)) {
        throw InputError(Text::tr("%1 must be yes or no, not \"%2\".").arg(field.label, text));
    }
    return yes.contains(text, Qt::CaseInsensitive);
}

QString parseChoice(const Field& field, const QString& text)
{
    QStringList labels;
    for (const Choice& choice : field.choices) {
        if (sameText(choice.key, text) || sameText(choice.label, text)) {
            return choice.key;
        }
        labels.append(choice.label);
    }
    throw InputError(Text::tr("%1 must be one of: %2.").arg(field.label, labels.join(QStringLiteral(", "))));
}

QJsonArray parseNumbers(const Field& field, const QString& text)
{
    const bool commaIsDecimal = QLocale().decimalPoint() == u',';
    QJsonArray numbers;
    for (const QString& item :
         text.split(QRegularExpression(QLatin1String(commaIsDecimal ? ",?[;\\s]+" : "[,;\\s]+")), Qt::SkipEmptyParts)) {
        numbers.append(parseFieldNumber(field, item));
    }
    return numbers;
}

[[noreturn]] void refuseName(const Field& field, const QString& name)
{
    throw InputError(Text::tr("%1: the study has nothing named \"%2\" that fits here.").arg(field.label, name));
}

/// Names apart by commas. "2-10" stands for the numbered names from 2 to 10, unless it is a name itself.
QJsonArray parseNames(const Field& field, const QString& text, const QStringList& known)
{
    static const QRegularExpression span(QStringLiteral("^(\\d+) ?- ?(\\d+)$"));
    QStringList names;
    for (const QString& item : splitGrid(text, u',').value(0)) {
        const QString name = known.contains(item) ? item : item.trimmed();
        const auto match = span.match(name);
        const qsizetype before = names.size();
        if (known.contains(name)) {
            names.append(name);
        } else if (match.hasMatch()) {
            std::ranges::copy_if(known, std::back_inserter(names), [&](const QString& candidate) {
                bool numbered = false;
                const int number = candidate.toInt(&numbered);
                return numbered && number >= match.captured(1).toInt() && number <= match.captured(2).toInt();
            });
        }
        if (names.size() == before && !name.isEmpty()) {
            refuseName(field, name);
        }
    }
    names.removeDuplicates();
    return QJsonArray::fromStringList(names);
}

template <class List>
QStringList namesIn(const List& list)
{
    QStringList names;
    for (const auto& item : list) {
        names.append(item.name);
    }
    return names;
}

QJsonValue parseField(const Inputs& inputs, const Section& section, int row, int field, const QString& text)
{
    const Field& info = section.fields[field];
    const QString trimmed = text.trimmed();
    switch (info.type) {
    case FieldType::Number:
    case FieldType::Integer:
        return trimmed.isEmpty() && info.optional ? QJsonValue() : QJsonValue(parseFieldNumber(info, trimmed));
    case FieldType::Flag:
        return parseFlag(info, trimmed);
    case FieldType::Choice:
        return parseChoice(info, trimmed);
    case FieldType::Numbers:
        return parseNumbers(info, trimmed);
    case FieldType::Names:
        return parseNames(info, trimmed, namesFor(inputs, section, row, field));
    case FieldType::Text:
        break;
    }
    if (info.refers != Refers::Nothing && !trimmed.isEmpty()) {
        const QStringList known = namesFor(inputs, section, row, field);
        if (known.contains(text)) {
            return text;
        }
        if (!known.contains(trimmed)) {
            refuseName(info, trimmed);
        }
    }
    return trimmed;
}

/// "a number from 0 to 1", as a whole phrase for the sake of translators.
QString wantedNumber(const Field& field)
{
    const bool whole = field.type == FieldType::Integer;
    if (field.min <= -unbounded) {
        return whole ? Text::tr("a whole number") : Text::tr("a number");
    }
    if (field.max >= unbounded) {
        return (whole ? Text::tr("a whole number of %1 or more") : Text::tr("a number of %1 or more"))
            .arg(formatValue(field.min));
    }
    return (whole ? Text::tr("a whole number from %1 to %2") : Text::tr("a number from %1 to %2"))
        .arg(formatValue(field.min), formatValue(field.max));
}

} // namespace

QString fieldText(const Field& field, const QJsonValue& value)
{
    if (value.isBool()) {
        return value.toBool() ? Text::tr("yes") : Text::tr("no");
    }
    if (value.isDouble()) {
        return formatForEditing(value.toDouble());
    }
    if (value.isArray()) {
        QStringList items;
        for (const auto& item : value.toArray()) {
            items.append(item.isDouble() ? formatForEditing(item.toDouble()) : quotedCell(item.toString(), u','));
        }
        return items.join(QLatin1String(field.type == FieldType::Names ? ", " : "; "));
    }
    const auto choice = std::ranges::find(field.choices, value.toString(), &Choice::key);
    return choice == field.choices.end() ? value.toString() : choice->label;
}

double parseFieldNumber(const Field& field, const QString& text)
{
    QString digits = text.trimmed();
    const bool percent = digits.endsWith(u'%') && (field.unit.isEmpty() || field.unit == QLatin1String("1/year"));
    if (percent) {
        digits.chop(1);
    } else if (digits.endsWith(field.unit)) {
        digits.chop(field.unit.size());
    }
    const double scale = field.unit.startsWith(currencySign) ? takeMoneyMarks(digits) : 1;
    const auto number = parseNumber(digits);
    const double value = number.value_or(0) * scale / (percent ? 100 : 1);
    const bool whole = field.type == FieldType::Integer;
    if (!number || value < field.min || value > field.max || (whole && value != std::floor(value))) {
        const QString wanted =
            number && std::abs(value) > unbounded ? Text::tr("a number of a usable size") : wantedNumber(field);
        throw InputError(text.trimmed().isEmpty()
                             ? Text::tr("%1 must be %2.").arg(field.label, wanted)
                             : Text::tr("%1 must be %2, not %3.").arg(field.label, wanted, text.trimmed().left(40)));
    }
    return value;
}

void enterText(Inputs& inputs, const Section& section, int row, int field, const QString& text)
{
    // Text that stands as it was shown must not round the value, or detach a line from its conductor.
    if (text != fieldText(section.fields[field], section.get(inputs, row, field))) {
        editField(inputs, section, row, field, parseField(inputs, section, row, field, text));
    }
}

QStringList namesFor(const Inputs& inputs, const Section& section, int row, int field)
{
    switch (section.fields[field].refers) {
    case Refers::Bus:
        return namesIn(inputs.feeder.buses);
    case Refers::Line:
        return namesIn(inputs.feeder.lines);
    case Refers::Conductor:
        return namesIn(inputs.conductors);
    case Refers::Type:
        return namesIn(inputs.catalog);
    case Refers::Site:
        if (const auto kind = section.rowKind(inputs, row)) {
            return sitsOnLine(*kind) ? namesIn(inputs.feeder.lines) : namesIn(inputs.feeder.buses);
        }
        return namesIn(inputs.feeder.buses) + namesIn(inputs.feeder.lines);
    case Refers::Nothing:
        break;
    }
    return {};
}

QString fieldTitle(const Field& field, const QString& currency)
{
    return field.unit.isEmpty() ? field.label : QStringLiteral("%1 (%2)").arg(field.label, field.unitIn(currency));
}

QString fieldToolTip(const Field& field)
{
    const bool numeric =
        field.type == FieldType::Number || field.type == FieldType::Integer || field.type == FieldType::Numbers;
    if (numeric && !rangeText(field).isEmpty()) {
        return plainToolTip(Text::tr("%1\nAllowed: %2.").arg(field.help, rangeText(field)));
    }
    return plainToolTip(field.help);
}

int matchingRow(const Section& section, const Inputs& inputs, int row, const Inputs& other)
{
    const QString name = section.rowName(inputs, row);
    if (row < section.rowCount(other) && section.rowName(other, row) == name) {
        return row;
    }
    for (int candidate = 0; section.hasNames() && candidate < section.rowCount(other); ++candidate) {
        if (section.rowName(other, candidate) == name) {
            return candidate;
        }
    }
    return -1;
}

} // namespace feederplan::ui
