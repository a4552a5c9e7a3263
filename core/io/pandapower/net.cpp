#include "core/io/pandapower/net.h"

#include "core/io/import_limits.h"

#include <QJsonDocument>

#include <algorithm>
#include <cmath>

namespace feederplan::io::pandapower {

namespace {

/// Python writes NaN and Infinity, which JSON lacks. They become null.
QByteArray strictJson(const QByteArray& text, const QString& place)
{
    QByteArray strict;
    strict.reserve(text.size());
    bool inString = false;
    int depth = 0;
    qint64 values = 0;
    for (qsizetype i = 0; i < text.size(); ++i) {
        const char c = text[i];
        const QByteArrayView rest = QByteArrayView(text).sliced(i);
        if (inString) {
            strict += c;
            inString = c != '"';
            if (c == '\\' && i + 1 < text.size()) {
                strict += text[++i];
            }
        } else if (rest.startsWith("NaN") || rest.startsWith("Infinity") || rest.startsWith("-Infinity")) {
            strict += "null";
            i += c == 'N' ? 2 : c == 'I' ? 7 : 8;
        } else {
            strict += c;
            inString = c == '"';
            depth += static_cast<int>(c == '[' || c == '{') - static_cast<int>(c == ']' || c == '}');
            values += static_cast<int>(c == ',');
        }
        if (depth > limit::nesting || values > limit::cells) {
            throw InputError(Text::tr("%1 is nested more than %2 deep, or has more than %3 values.")
                                 .arg(place, QString::number(limit::nesting), QString::number(limit::cells)));
        }
    }
    return strict;
}

QJsonValue parse(const QString& text, const QString& place)
{
    const QByteArray json = '[' + strictJson(text.toUtf8(), place) + ']';
    QJsonParseError error;
    const QJsonDocument document = QJsonDocument::fromJson(json, &error);
    if (document.isNull()) {
        throw InputError(
            Text::tr("%1, line %2: the JSON is damaged or cut short (%3).")
                .arg(place, QString::number(json.left(error.offset).count('\n') + 1), error.errorString()));
    }
    return document.array().at(0);
}

/// What stands inside the wrappers, which may be JSON in a string.
QJsonObject unwrapped(QJsonValue value, const QString& place)
{
    for (int depth = 0; depth < 4; ++depth) {
        if (value.isString() && value.toString().trimmed().startsWith(u'{')) {
            value = parse(value.toString(), place);
        } else if (value.toObject().contains(u"_object")) {
            value = value.toObject().value(u"_object");
        }
    }
    return value.toObject();
}

QString presentName(QString column)
{
    static const QHash<QString, QString> renamed{{"tp_mid", "tap_neutral"},
                                                 {"tp_st_percent", "tap_step_percent"},
                                                 {"tp_st_degree", "tap_step_degree"},
                                                 {"imax_ka", "max_i_ka"}};
    if (renamed.contains(column)) {
        return renamed[column];
    }
    return column.startsWith(u"tp_")   ? column.replace(0, 2, "tap")
           : column.startsWith(u"vsc") ? column.replace(0, 3, "vk")
                                       : column;
}

/// The oldest files hold a column at a time: {"vn_kv": {"0": 20}}.
QJsonObject byRows(const QJsonObject& byColumns, const QString& place)
{
    QJsonArray index;
    QJsonArray data;
    const QStringList keys = byColumns.isEmpty() ? QStringList() : byColumns.begin()->toObject().keys();
    if (keys.size() * byColumns.size() > limit::cells) {
        throw InputError(Text::tr("%1 has more than %2 values.").arg(place, QString::number(limit::cells)));
    }
    for (const QString& key : keys) {
        QJsonArray row;
        for (const auto& column : byColumns) {
            row += column.toObject().value(key);
        }
        index += key.toLongLong();
        data += QJsonValue(row);
    }
    return {{"columns", QJsonArray::fromStringList(byColumns.keys())}, {"index", index}, {"data", data}};
}

} // namespace

Element::Element(std::shared_ptr<const Table> table, qint64 position, QJsonArray cells)
    : index(position), m_table(std::move(table)), m_cells(std::move(cells))
{
}

QJsonValue Element::cell(const QString& column) const
{
    const QJsonValue value = hasColumn(column) ? m_cells.at(m_table->columns[column]) : QJsonValue();
    return value.isObject() && value.toObject().contains(u"_object") ? value[u"_object"] : value;
}

std::optional<double> Element::maybe(const QString& column) const
{
    // Before version 2, powers were in kW, and generation was negative.
    if (!hasColumn(column) && (column.endsWith(u"_mw") || column.endsWith(u"_mvar") || column.endsWith(u"_mva"))) {
        QString old = column;
        old[old.lastIndexOf(u'_') + 1] = u'k';
        const bool generates = (m_table->name == u"sgen" || m_table->name == u"gen") && !column.endsWith(u"_mva");
        const auto value = maybe(old);
        return value ? std::optional(*value / (generates ? -1e3 : 1e3)) : std::nullopt;
    }
    const QJsonValue value = cell(column);
    if (value.isNull() || value.isUndefined()) {
        return std::nullopt;
    }
    bool ok = value.isDouble() || value.isBool();
    const double number = value.isBool() ? value.toBool() : ok ? value.toDouble() : value.toString().toDouble(&ok);
    if (!ok) {
        throw error(Text::tr("%1 is not a number").arg(column));
    }
    return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

double Element::number(const QString& column) const
{
    const auto value = maybe(column);
    if (!value) {
        throw error(Text::tr("%1 is missing").arg(column));
    }
    return *value;
}

double Element::positive(const QString& column) const
{
    if (number(column) <= 0) {
        throw error(Text::tr("%1 must be above 0").arg(column));
    }
    return number(column);
}

bool Element::flag(const QString& column, bool otherwise) const
{
    if (const QString word = cell(column).toString().toLower(); word == u"true" || word == u"false") {
        return word == u"true";
    }
    return maybe(column).value_or(otherwise ? 1 : 0) != 0;
}

QString Element::text(const QString& column) const
{
    const QJsonValue value = cell(column);
    return value.isDouble() ? QString::number(value.toDouble(), 'g', 15) : value.toString().trimmed();
}

QString Element::name() const
{
    const QString own = text(QStringLiteral("name"));
    return own.isEmpty() ? m_table->name + u' ' + QString::number(index) : own;
}

InputError Element::error(const QString& cause) const
{
    return InputError(Text::tr("%1, %2 %3: %4.").arg(m_table->file, m_table->name, QString::number(index), cause));
}

Net::Net(const QString& text, const QString& fileName)
    : m_file(fileName), m_fields(unwrapped(parse(text, fileName), fileName))
{
    if (!m_fields.contains(u"bus")) {
        throw InputError(Text::tr("%1 is JSON, but no pandapower network: it has no table \"bus\".").arg(fileName));
    }
}

std::vector<Element> Net::elements(const QString& table) const
{
    const QString place = Text::tr("%1, table %2").arg(m_file, table);
    QJsonObject frame = unwrapped(m_fields[table], place);
    if (!frame[u"data"].isArray()) {
        frame = byRows(frame, place);
    }
    const QJsonArray columns = frame[u"columns"].toArray();
    const QJsonArray index = frame[u"index"].toArray();
    const QJsonArray data = frame[u"data"].toArray();
    auto shared = std::make_shared<Element::Table>(Element::Table{m_file, table, {}});
    for (int column = 0; column < columns.size(); ++column) {
        shared->columns.insert(presentName(columns[column].toString()), column);
    }
    if (data.size() > limit::rows) {
        throw InputError(Text::tr("%1 has more than %2 rows.").arg(place, QString::number(limit::rows)));
    }
    std::vector<Element> list;
    for (qsizetype row = 0; row < data.size(); ++row) {
        const QJsonValue number = index.at(row);
        list.emplace_back(shared, number.isString() ? number.toString().toLongLong() : number.toInteger(row),
                          data[row].toArray());
        if (data[row].toArray().size() != columns.size()) {
            throw list.back().error(Text::tr("the row does not have one value for each column"));
        }
    }
    std::ranges::stable_sort(list, {}, &Element::index);
    return list;
}

QStringList Net::tables() const
{
    QStringList names;
    for (auto field = m_fields.begin(); field != m_fields.end(); ++field) {
        const QJsonObject object = field->toObject();
        if (object[u"_class"].toString().endsWith(u"DataFrame") || object.contains(u"in_service")) {
            names += field.key();
        }
    }
    return names;
}

double Net::frequencyHz() const
{
    const QJsonValue value = m_fields[u"f_hz"];
    return (value.isObject() ? value[u"_object"] : value).toDouble(50);
}

} // namespace feederplan::io::pandapower
