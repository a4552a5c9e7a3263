#include "core/io/tables/block_reader.h"

#include "core/io/feeder_readers.h"
#include "core/study/named.h"

#include <QRegularExpression>

#include <cmath>
#include <numbers>

namespace feederplan::io {

namespace {

std::vector<int> numberColumns(const Block& block)
{
    std::vector<int> columns;
    for (int column = 0; column < count(block.meanings); ++column) {
        if (block.meanings[column].role >= Role::Resistance) {
            columns.push_back(column);
        }
    }
    return columns;
}

} // namespace

BlockReader::BlockReader(const Block& source, const Bases& bases, std::optional<QChar> decimalMark,
                         ImportedFeeder& summary)
    : block(source), m_bases(bases),
      m_numbers(*source.table, source.firstRow, source.endRow, numberColumns(source), decimalMark)
{
    checkColumns();
    settleUnits(summary);
    if (!m_numbers.note().isEmpty()) {
        summary.assumed += m_numbers.note();
    }
    if (const QStringList unused = unusedHeadings(); !unused.isEmpty()) {
        summary.leftOut += Text::tr("Columns of %1 that are not used: %2.").arg(block.name, listed(unused));
    }
}

ImportQuestion BlockReader::question(const QString& cause) const
{
    return {ImportQuestion::Needs::Columns, Text::tr("%1: %2").arg(block.name, cause)};
}

InputError BlockReader::error(const Row& row, const QString& cause) const
{
    return InputError(Text::tr("%1: %2.").arg(block.table->place(row), cause));
}

QStringList BlockReader::unusedHeadings() const
{
    QStringList unused;
    for (int column = 0; column < count(block.meanings); ++column) {
        if (block.meanings[column].role == Role::None && !block.headings[column].isEmpty()) {
            unused += u'"' + block.headings[column] + u'"';
        }
    }
    return unused;
}

void BlockReader::checkColumns() const
{
    static const QRegularExpression likeLoad(QStringLiteral("^[pq][ld]?($|[km]va|hp)|kw|mw|kvar|mvar|load|demand"));
    for (int column = 0; column < count(block.meanings); ++column) {
        const Role role = block.meanings[column].role;
        if (const int first = block.column(role); role != Role::None && first != column) {
            throw question(Text::tr("both \"%1\" (column %2) and \"%3\" (column %4) look like \"%5\".")
                               .arg(block.headings[first], QString::number(first + 1), block.headings[column],
                                    QString::number(column + 1), infoOf(role).label));
        }
        const QString plain = plainHeading(block.headings[column]);
        const bool lacking =
            !block.has(plain.contains(u"var") || plain.startsWith(u'q') ? Role::ReactiveLoad : Role::Load);
        if (role == Role::None && !block.chosen[column] && lacking && !block.has(Role::ApparentLoad) &&
            plain.contains(likeLoad) && !plain.contains(u"loss") && !plain.contains(u"loading")) {
            throw question(Text::tr("it is not clear whether \"%1\" is the load.").arg(block.headings[column]));
        }
    }
    for (const Role role : {Role::Resistance, Role::Reactance}) {
        if (block.ofLines() && !block.has(role)) {
            throw question(Text::tr("no column was recognised as \"%1\". The headings are: %2.")
                               .arg(infoOf(role).label, listed(block.headings)));
        }
    }
    if (block.has(Role::ApparentLoad) && !block.has(Role::Load) && !block.has(Role::PowerFactor)) {
        throw question(Text::tr("the load is in kVA, but no column gives its power factor."));
    }
}

double BlockReader::largest(Role role) const
{
    double most = 0;
    for (size_t row = block.firstRow; row < block.endRow; ++row) {
        most = std::max(most, std::abs(parseNumber(text(block.table->rows[row], role)).value_or(0)));
    }
    return most;
}

/// A heading without a unit takes that of its partner (x that of r), or else the usual one if its values allow it.
void BlockReader::assumeUnit(Role role, Role partner, ImportedFeeder& summary)
{
    const int column = block.column(role);
    if (column < 0 || block.meanings[column].unit != nullptr) {
        return;
    }
    const std::vector<Unit>& units = infoOf(role).units;
    const Unit* other = block.has(partner) ? block.meanings[block.column(partner)].unit : nullptr;
    const Unit* unit = other != nullptr ? &units[other - infoOf(partner).units.data()] : units.data();
    const double most = largest(role);
    const bool impedance = role == Role::Resistance || role == Role::Reactance;
    const bool likeMatpower = block.ofLines() && plainHeading(block.headings[block.column(Role::From)]) == u"fbus";
    const bool doubtful = impedance ? likeMatpower || m_bases.mva : role == Role::Voltage ? most >= 100 : most < 5;
    if (other == nullptr && most > 0 && doubtful) {
        throw question(Text::tr("the column \"%1\" gives no unit, and it may not be in %2.")
                           .arg(block.headings[column], unit->label));
    }
    block.meanings[column].unit = unit;
    if (most > 0) {
        summary.assumed +=
            Text::tr("The column \"%1\" gives no unit, and is read in %2.").arg(block.headings[column], unit->label);
    }
}

void BlockReader::settleUnits(ImportedFeeder& summary)
{
    assumeUnit(Role::Resistance, Role::Reactance, summary);
    assumeUnit(Role::Reactance, Role::Resistance, summary);
    assumeUnit(Role::Load, Role::ReactiveLoad, summary);
    assumeUnit(Role::ReactiveLoad, Role::Load, summary);
    assumeUnit(Role::Generation, Role::Load, summary);
    for (const Role role : {Role::ReactiveGeneration, Role::Shunt}) {
        assumeUnit(role, Role::ReactiveLoad, summary);
    }
    for (const Role role : {Role::Voltage, Role::ApparentLoad}) {
        // A bare "V" near 1 is a solved voltage, not a nominal one.
        if (block.has(role) && role == Role::Voltage && block.meanings[block.column(role)].unit == nullptr &&
            largest(role) < 1.5) {
            block.meanings[block.column(role)] = {};
        }
        assumeUnit(role, Role::None, summary);
    }
    for (const Role role : {Role::Susceptance, Role::Length, Role::Rating}) {
        if (block.has(role) && block.meanings[block.column(role)].unit == nullptr) {
            if (largest(role) > 0) {
                summary.leftOut +=
                    Text::tr("The column \"%1\" needs a unit to be used.").arg(block.headings[block.column(role)]);
            }
            block.meanings[block.column(role)] = {};
        }
    }
    for (int column = 0; column < count(block.meanings); ++column) {
        const Unit* unit = block.meanings[column].unit;
        if (unit != nullptr && unit->basis == Basis::PerKm && !block.has(Role::Length)) {
            throw question(Text::tr("\"%1\" is per length, but no column gives a length with its unit.")
                               .arg(block.headings[column]));
        }
        if (unit != nullptr && unit->basis == Basis::PerUnit && !m_bases.mva) {
            throw ImportQuestion(ImportQuestion::Needs::BaseMva,
                                 Text::tr("%1: \"%2\" is in per unit, but the base power is not given.")
                                     .arg(block.name, block.headings[column]));
        }
    }
}

QString BlockReader::text(const Row& row, Role role) const
{
    return row.cells.value(block.column(role));
}

QString BlockReader::busName(const Row& row, Role role) const
{
    static const QRegularExpression padded(QStringLiteral("^\\d+[.,]00?$"));
    const QString name = text(row, role);
    if (name.endsWith(u'0') && name.size() > 2 && name.contains(padded)) {
        return name.chopped(name[name.size() - 2] == u'0' ? 3 : 2);
    }
    return name.size() == 1 && isMissing(name) ? QString() : name;
}

std::optional<bool> BlockReader::flag(const Row& row, Role role) const
{
    static const QStringList yes{"1", "true", "yes", "y", "x", "wahr", "ja", "vrai"};
    static const QStringList no{"0", "false", "no", "n", "falsch", "nein", "faux"};
    static const QStringList closed{"closed", "close", "c", "nc", "on", "in", "inservice", "normallyclosed"};
    static const QStringList open{"open", "opened", "o", "off", "out", "outofservice", "normallyopen", "tie"};
    static const QRegularExpression punctuation(QStringLiteral("[ ./_-]"));
    const QString word = busName(row, role).toLower().remove(punctuation);
    if (word.isEmpty()) {
        return std::nullopt;
    }
    if (role == Role::Open && text(row, role).contains(u'.') && word == u"no") {
        return true; // Normally open.
    }
    if (yes.contains(word) || no.contains(word)) {
        return yes.contains(word);
    }
    if (role != Role::Switch && (closed.contains(word) || open.contains(word))) {
        return closed.contains(word) == (role == Role::Closed);
    }
    throw error(row, Text::tr("\"%1\" in the column \"%2\" is not one of 1, 0, yes, no, closed or open")
                         .arg(text(row, role).left(60), block.headings[block.column(role)]));
}

std::optional<double> BlockReader::number(const Row& row, Role role, double kv) const
{
    const int column = block.column(role);
    const auto value = column < 0 ? std::nullopt : m_numbers.at(row, column, block.headings[column]);
    const Unit* unit = value ? block.meanings[column].unit : nullptr;
    if (unit == nullptr) {
        return value;
    }
    double factor = unit->factor;
    if (unit->basis == Basis::Current) {
        factor *= std::numbers::sqrt3 * kv;
    } else if (unit->basis == Basis::PerKm) {
        const auto km = number(row, Role::Length);
        if (!km) {
            throw error(row, Text::tr("the length is missing"));
        }
        factor *= *km;
    } else if (unit->basis == Basis::PerUnit) {
        const double baseOhm = kv * kv / *m_bases.mva;
        factor *= role == Role::Susceptance ? 1e6 / baseOhm : role < Role::Susceptance ? baseOhm : 1e3 * *m_bases.mva;
    }
    return role == Role::Rating ? rating(*value, factor) : *value * factor;
}

bool BlockReader::holdsNumbers(const Row& row) const
{
    for (int column = 0; column < std::min(count(block.meanings), count(row.cells)); ++column) {
        if (block.meanings[column].role >= Role::Resistance && parseNumber(row.cells[column])) {
            return true;
        }
    }
    return false;
}

} // namespace feederplan::io
