#include "core/io/tables/catalog_table.h"

#include "core/io/feeder_readers.h"
#include "core/io/tables/headings.h"
#include "core/study/fields.h"
#include "core/study/named.h"

#include <QJsonArray>
#include <QRegularExpression>

#include <map>

namespace feederplan::io {

namespace {

constexpr int mostTypes = 2000;

struct Column {
    int position = 0;
    QString heading;
    QString key; ///< Of a field, or one of the price list's own: "size", "kwh", "cost_per_size", "upkeep_per_size".
    double factor = 1;
};

const Section& catalogSection()
{
    return section(QStringLiteral("catalog"));
}

/// Sizes, and prices for each kW, mean the same for every kind, whichever field they end up in.
QHash<QString, QString> keysByHeading()
{
    static const QHash<QString, QString> general{{"unit_kw", "size"},
                                                 {"unit_kva", "size"},
                                                 {"unit_kvar", "size"},
                                                 {"cost_per_kw", "cost_per_size"},
                                                 {"upkeep_per_kw_year", "upkeep_per_size"}};
    QHash<QString, QString> keys;
    for (const Field& field : catalogSection().fields) {
        keys[plainHeading(field.key)] = keys[plainHeading(field.label + u' ' + field.unit)] =
            general.value(field.key, field.key);
        if (!general.contains(field.key)) {
            keys[plainHeading(field.label)] = field.key;
        }
    }
    return keys;
}

Column columnFor(const QString& heading)
{
    struct Alias {
        QRegularExpression pattern;
        const char* key;
        double factor;
    };
    const auto alias = [](const char* pattern, const char* key, double factor = 1) {
        return Alias{QRegularExpression(QRegularExpression::anchoredPattern(QLatin1String(pattern))), key, factor};
    };
    static const QRegularExpression money(QStringLiteral("usd|eur|gbp|chf|capital|investment|capex|price|costs?"));
    static const std::vector<Alias> aliases{
        alias("type|model|device|product", "name"),
        alias("technology|category", "kind"),
        alias("(unit)?(size|rating|power|capacity|q|p)?(kw|kvar|kva)", "size"),
        alias("(unit)?(size|rating|power|capacity|q|p)?(mw|mvar|mva)", "size", 1e3),
        alias("(size|energy|capacity)?kwh", "kwh"),
        alias("(size|energy|capacity)?mwh", "kwh", 1e3),
        alias("(unit)?(pu|each)?", "cost_per_unit"),
        alias("per(kw|kvar|kva)", "cost_per_size"),
        alias("per(mw|mvar|mva)", "cost_per_size", 1e-3),
        alias("perkwh", "cost_per_kwh"),
        alias("(upkeep|om|opex|maintenance|annual)?(pu)?(per)?(year|yr)", "upkeep_per_unit_year"),
        alias("(upkeep|om|opex|maintenance|annual)?per(kw|kvar|kva)(per)?(year|yr|a)", "upkeep_per_size"),
        alias("life(time)?(years|yr|a)?", "lifetime_years")};
    QString plain = plainHeading(heading);
    const bool percent = plain.endsWith(u"percent");
    plain.chop(percent ? 7 : 0);
    static const QRegularExpression currency(QStringLiteral("usd|eur|gbp|chf"));
    static const QHash<QString, QString> fields = keysByHeading();
    if (const QString key = fields.value(QString(plain).remove(currency)); !key.isEmpty()) {
        return {0, heading, key, percent ? 0.01 : 1};
    }
    const QString rest = QString(plain).remove(money);
    for (const Alias& each : aliases) {
        if (!percent && !plain.isEmpty() && each.pattern.match(rest).hasMatch() &&
            (rest == plain || !QStringList{"size", "kwh"}.contains(QLatin1String(each.key)))) {
            return {0, heading, QLatin1String(each.key), each.factor};
        }
    }
    return {0, heading, {}, 1};
}

std::optional<DeviceKind> kindNamed(const QString& text)
{
    static const QHash<QString, DeviceKind> others{
        {"solar", DeviceKind::Pv},         {"photovoltaic", DeviceKind::Pv},
        {"solarpv", DeviceKind::Pv},       {"battery", DeviceKind::Storage},
        {"bess", DeviceKind::Storage},     {"ess", DeviceKind::Storage},
        {"windturbine", DeviceKind::Wind}, {"capacitorbank", DeviceKind::Capacitor},
        {"diesel", DeviceKind::Generator}};
    const QString plain = plainHeading(text);
    for (const DeviceKind kind : allDeviceKinds) {
        if (plain == kindKey(kind) || plain == plainHeading(kindLabel(kind))) {
            return kind;
        }
    }
    return others.contains(plain) ? std::optional(others[plain]) : std::nullopt;
}

class CatalogReader {
public:
    CatalogReader(std::optional<DeviceKind> kind, std::optional<QChar> decimalMark) : m_kind(kind), m_mark(decimalMark)
    {
    }

    void read(const Table& table)
    {
        size_t row = 0;
        while (row < std::min<size_t>(table.rows.size(), 100) && !takeHeadings(table, table.rows[row])) {
            ++row;
        }
        if (m_columns.empty()) {
            m_leftOut.add(Text::tr("Tables without the headings of a catalog: %1."), table.name);
            return;
        }
        std::vector<int> positions;
        for (const Column& column : m_columns) {
            positions.push_back(column.position);
        }
        const NumberReader numbers(table, row + 1, table.rows.size(), positions, m_mark);
        while (++row < table.rows.size()) {
            const Row& cells = table.rows[row];
            const bool numeric =
                std::ranges::any_of(positions, [&](int at) { return parseNumber(cells.cells.value(at)).has_value(); });
            if (cells.cells.size() > 1 && !cells.cells[0].startsWith(u"total", Qt::CaseInsensitive) &&
                (numeric || kindNamed(text(cells, "kind")))) {
                readType(table, cells, numbers);
            } else {
                m_leftOut.add(Text::tr("Rows that are titles, notes or totals: %1."), table.place(cells));
            }
        }
        if (!numbers.note().isEmpty()) {
            m_assumed.add(QStringLiteral("%1"), numbers.note());
        }
        m_columns.clear();
    }

    ImportedCatalog result() { return {std::move(m_inputs.catalog), m_assumed.sentences(), m_leftOut.sentences()}; }

private:
    bool takeHeadings(const Table& table, const Row& row)
    {
        QStringList unknown;
        for (int position = 0; position < std::min(count(row.cells), 200); ++position) {
            Column column = columnFor(row.cells[position]);
            column.position = position;
            if (!column.key.isEmpty()) {
                m_columns.push_back(column);
            } else if (!column.heading.isEmpty()) {
                unknown += u'"' + column.heading + u'"';
            }
        }
        if (m_columns.size() < 2) {
            m_columns.clear();
            return false;
        }
        // Beside a name, a "type" is the kind.
        if (std::ranges::count(m_columns, QString("name"), &Column::key) == 2 &&
            std::ranges::count(m_columns, QString("kind"), &Column::key) == 0) {
            for (Column& column : m_columns) {
                column.key = plainHeading(column.heading) == u"type" ? QStringLiteral("kind") : column.key;
            }
        }
        if (!unknown.isEmpty()) {
            m_leftOut.add(Text::tr("Columns that are not used: %1."),
                          Text::tr("%1 of %2").arg(listed(unknown), table.name));
        }
        return true;
    }

    [[nodiscard]] QString text(const Row& row, const char* key) const
    {
        const auto found = std::ranges::find(m_columns, QLatin1String(key), &Column::key);
        return found == m_columns.end() ? QString() : row.cells.value(found->position);
    }

    DeviceKind kindOf(const Table& table, const Row& row)
    {
        const QString named = text(row, "kind");
        auto kind = named.isEmpty() ? m_kind : kindNamed(named);
        if (!kind && named.isEmpty()) {
            kind = kindNamed(text(row, "name"));
            kind = kind ? kind : kindNamed(table.name.section(u' ', -1));
            for (const Column& column : m_columns) {
                const QString plain =
                    isMissing(row.cells.value(column.position)) ? QString() : plainHeading(column.heading);
                kind = kind                     ? kind
                       : plain.contains(u"var") ? DeviceKind::Capacitor
                       : plain.contains(u"kwh") ? DeviceKind::Storage
                                                : kind;
            }
            if (kind) {
                m_assumed.add(Text::tr("Rows that name no kind are, by their names or units: %1."), kindLabel(*kind));
            }
        }
        if (!kind) {
            throw InputError(
                Text::tr("%1: the kind must be one of pv, wind, generator, storage, capacitor, line, switch "
                         "or substation, not \"%2\".")
                    .arg(table.place(row), named.left(60)));
        }
        return *kind;
    }

    /// False where this kind has no such field.
    bool set(const QString& place, const QString& key, const QJsonValue& value)
    {
        const Section& types = catalogSection();
        const int row = count(m_inputs.catalog) - 1;
        const int field = types.fieldIndex(key);
        if (field < 0 || !types.applies(m_inputs, row, field)) {
            return false;
        }
        if (const auto refusal = types.fields[field].refusal(value)) {
            throw InputError(Text::tr("%1: %2 %3.").arg(place, key, *refusal));
        }
        types.set(m_inputs, row, field, value);
        return true;
    }

    static QJsonValue valueOf(const Column& column, const Row& row, const NumberReader& numbers)
    {
        const int index = catalogSection().fieldIndex(column.key);
        const Field* field = index < 0 ? nullptr : &catalogSection().fields[index];
        const QString& cell = row.cells[column.position];
        const QString word = plainHeading(cell);
        switch (field != nullptr ? field->type : FieldType::Number) {
        case FieldType::Flag:
            return QStringList{"1", "true", "yes"}.contains(word)   ? QJsonValue(true)
                   : QStringList{"0", "false", "no"}.contains(word) ? QJsonValue(false)
                                                                    : QJsonValue(cell);
        case FieldType::Choice:
            for (const Choice& choice : field->choices) {
                if (word == plainHeading(choice.key) || word == plainHeading(choice.label)) {
                    return choice.key;
                }
            }
            return cell;
        case FieldType::Names:
            return QJsonArray::fromStringList(
                cell.split(QRegularExpression(cell.contains(u',') || cell.contains(u';') ? "\\s*[,;]\\s*" : "\\s+"),
                           Qt::SkipEmptyParts));
        case FieldType::Text:
            return cell;
        default:
            break;
        }
        // A price may carry its currency's sign, and a fraction may be in percent.
        static const QRegularExpression signs(QStringLiteral("[%$€£]"));
        Row bare = row;
        bare.cells[column.position] = QString(cell).remove(signs).trimmed();
        return numbers.at(bare, column.position, column.heading).value_or(0) *
               (cell.endsWith(u'%') ? 0.01 : column.factor);
    }

    /// A price list gives a size, and prices for each kW of it. What that sets depends on the kind.
    void applySizes(const QString& place, const std::map<QString, double>& listed)
    {
        const DeviceType& type = m_inputs.catalog.back();
        const bool storage = type.kind == DeviceKind::Storage;
        for (const auto& [key, unit] : {std::pair{"size", "kw"}, std::pair{"kwh", "kwh"}}) {
            if (const auto size = listed.find(key); size != listed.end() && storage) {
                set(place, QStringLiteral("step_") + unit, size->second);
                set(place, QStringLiteral("max_") + unit, size->second);
            }
        }
        if (listed.contains("size") && !storage) {
            set(place, "unit_" + sizeUnit(type.kind).toLower(), listed.at("size"));
        }
        if (storage && listed.contains("size") && listed.contains("kwh")) {
            set(place, "duration_hours", listed.at("kwh") / listed.at("size"));
        }
        if (storage && listed.contains("cost_per_unit")) {
            if (!listed.contains("kwh")) {
                throw InputError(Text::tr("%1: the price of a whole battery needs its kWh.").arg(place));
            }
            set(place, "cost_per_kwh", type.storage.costPerKwh + listed.at("cost_per_unit") / listed.at("kwh"));
        }
        if (listed.contains("cost_per_size")) {
            set(place, storage ? "cost_per_kw" : "cost_per_unit",
                listed.at("cost_per_size") * (storage ? 1 : type.unitSize) + type.costPerUnit);
        }
        if (listed.contains("upkeep_per_size")) {
            set(place, storage ? "upkeep_per_kw_year" : "upkeep_per_unit_year",
                listed.at("upkeep_per_size") * (storage ? 1 : type.unitSize) + type.upkeepPerUnitYear);
        }
    }

    void readType(const Table& table, const Row& row, const NumberReader& numbers)
    {
        const QString place = table.place(row);
        if (count(m_inputs.catalog) >= mostTypes) {
            throw InputError(
                Text::tr("%1: a catalog may have at most %2 types.").arg(place, QString::number(mostTypes)));
        }
        DeviceType& type = m_inputs.catalog.emplace_back(DeviceType{.kind = kindOf(table, row)});
        type.storage.costPerKw = type.kind == DeviceKind::Storage ? 0 : type.storage.costPerKw;
        type.storage.costPerKwh = type.kind == DeviceKind::Storage ? 0 : type.storage.costPerKwh;
        std::map<QString, double> given;
        for (const Column& column : m_columns) {
            if (column.key == u"kind" || isMissing(row.cells.value(column.position))) {
                continue;
            }
            const QJsonValue value = valueOf(column, row, numbers);
            if (!given.emplace(column.key, value.toDouble()).second) {
                throw InputError(Text::tr("%1: \"%2\" gives %3 a second time.").arg(place, column.heading, column.key));
            }
            const bool ofPriceList = catalogSection().fieldIndex(column.key) < 0 || column.key == u"cost_per_unit";
            if (!set(place, column.key, value) && !ofPriceList) {
                m_leftOut.add(Text::tr("Values that do not apply to the row's kind: %1."),
                              Text::tr("\"%1\" (%2)").arg(column.heading, place));
            }
        }
        applySizes(place, given);
        if (type.name.isEmpty()) {
            const QString size =
                given.contains("size") ? u' ' + formatNumber(given["size"]) + u' ' + sizeUnit(type.kind) : QString();
            type.name = unusedName(m_inputs.catalog, kindLabel(type.kind) + size);
        } else if (std::ranges::count(m_inputs.catalog, type.name, &DeviceType::name) > 1) {
            throw InputError(Text::tr("%1: the name \"%2\" is used twice.").arg(place, type.name));
        }
        if (std::ranges::none_of(given, [](const auto& each) {
                return each.first.startsWith(u"cost") || each.first.startsWith(u"upkeep");
            })) {
            m_assumed.add(Text::tr("Types without a price cost nothing: %1."), type.name);
        }
        if (!given.contains("size") && type.kind != DeviceKind::Storage && !sitsOnLine(type.kind)) {
            throw InputError(
                Text::tr("%1: the size of \"%2\" is missing, or its heading gives no unit.").arg(place, type.name));
        }
        if (!given.contains("lifetime_years")) {
            m_assumed.add(Text::tr("Types without a lifetime last 20 years: %1."), type.name);
        }
    }

    std::optional<DeviceKind> m_kind;
    std::optional<QChar> m_mark;
    std::vector<Column> m_columns;
    Inputs m_inputs;
    Remarks m_assumed;
    Remarks m_leftOut;
};

} // namespace

ImportedCatalog catalogFromTables(const std::vector<Table>& tables, std::optional<DeviceKind> kind,
                                  std::optional<QChar> decimalMark)
{
    CatalogReader reader(kind, decimalMark);
    for (const Table& table : tables) {
        reader.read(table);
    }
    ImportedCatalog imported = reader.result();
    if (imported.types.empty()) {
        throw InputError(
            Text::tr("%1 holds no catalog. It needs a row for each type, under headings such as name, kind, "
                     "size (kW) and price.")
                .arg(tables.front().name));
    }
    return imported;
}

} // namespace feederplan::io
