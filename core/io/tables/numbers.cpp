#include "core/io/feeder_import.h"
#include "core/io/tables/table.h"

#include <algorithm>
#include <cmath>

namespace feederplan::io {

namespace {

bool isDigit(QChar c)
{
    return c >= u'0' && c <= u'9';
}

/// Strictly with this mark. Groups of thousands must be whole, so that "1,5" is never 15.
std::optional<double> withMark(QStringView cell, QChar mark)
{
    QString plain;
    int digits = 0;
    QChar grouping;
    bool whole = true;
    for (QChar c : cell) {
        const bool groups = (c == u'.' || c == u',' || c == u'\'' || c == u'’' || c.isSpace()) && c != mark;
        if (whole && !isDigit(c) && !grouping.isNull() && (digits != 3 || (groups && c != grouping))) {
            return std::nullopt;
        }
        if (groups) {
            if (!whole || digits < 1 || digits > 3 || (grouping.isNull() && plain[plain.size() - digits] == u'0')) {
                return std::nullopt;
            }
            grouping = c;
            digits = 0;
            continue;
        }
        c = c == u'−' || c == u'–' ? u'-' : c == mark ? u'.' : c;
        if (!isDigit(c) && !QStringView(u"+-.eE").contains(c)) {
            return std::nullopt;
        }
        whole = whole && (isDigit(c) || (plain.isEmpty() && c != u'.'));
        digits += static_cast<int>(isDigit(c));
        plain += c;
    }
    bool ok = false;
    const double value = plain.toDouble(&ok);
    return ok && std::isfinite(value) && (!whole || grouping.isNull() || digits == 3) ? std::optional(value)
                                                                                      : std::nullopt;
}

/// Which marks the cells can only be read with, and a cell that can be read with both.
struct Evidence {
    bool point = false;
    bool comma = false;
    QString doubtful;

    void add(const QString& cell)
    {
        if (!cell.contains(u'.') && !cell.contains(u',')) {
            return;
        }
        const bool withPoint = withMark(cell, u'.').has_value();
        const bool withComma = withMark(cell, u',').has_value();
        point = point || (withPoint && !withComma);
        comma = comma || (withComma && !withPoint);
        if (withPoint && withComma && doubtful.isEmpty()) {
            doubtful = cell;
        }
    }

    [[nodiscard]] QChar mark() const { return point == comma ? QChar() : point ? u'.' : u','; }
};

/// A worksheet keeps its numbers with a point, whatever it shows.
bool isExact(const Table& table, const Row& row, int column)
{
    return table.separator.isNull() && !std::ranges::binary_search(row.typed, column);
}

QChar customaryMark(QChar separator, const QString& doubtful)
{
    if (separator == u',' || doubtful.contains(u'.')) {
        return u'.';
    }
    return separator == u';' ? u',' : QChar();
}

} // namespace

bool isMissing(const QString& cell)
{
    static const QStringList words{"-", "--", "–", "—", "n/a", "na", "n/e", "#n/a", "nan", "null", "none", "n.a."};
    return cell.isEmpty() || (cell.size() <= 4 && !isDigit(cell.back()) && words.contains(cell, Qt::CaseInsensitive));
}

std::optional<double> parseNumber(const QString& cell, QChar decimalMark)
{
    // Accountants' negatives: "(4.08)" and "4.08-".
    const bool bracketed = cell.startsWith(u'(') && cell.endsWith(u')');
    if (cell.size() > 1 && (bracketed || cell.endsWith(u'-'))) {
        const QString size = cell.chopped(1).mid(static_cast<int>(bracketed));
        const bool plain = !size.isEmpty() && isDigit(size.front()) && isDigit(size.back());
        return plain && (size.contains(u'.') || size.contains(u',')) ? parseNumber(u'-' + size, decimalMark)
                                                                     : std::nullopt;
    }
    const auto value = withMark(cell, decimalMark);
    return value ? value : withMark(cell, decimalMark == u'.' ? u',' : u'.');
}

NumberReader::NumberReader(const Table& table, size_t firstRow, size_t endRow, const std::vector<int>& columns,
                           std::optional<QChar> decimalMark)
    : m_table(table), m_marks(columns.empty() ? 0 : std::ranges::max(columns) + 1, decimalMark.value_or(QChar()))
{
    if (decimalMark) {
        return;
    }
    std::vector<Evidence> evidence(m_marks.size());
    Evidence all;
    for (size_t row = firstRow; row < endRow; ++row) {
        for (const int column : columns) {
            if (column >= table.rows[row].cells.size()) {
                break;
            }
            if (isExact(table, table.rows[row], column)) {
                continue;
            }
            evidence[column].add(table.rows[row].cells[column]);
            all.point = all.point || evidence[column].point;
            all.comma = all.comma || evidence[column].comma;
        }
    }
    for (const int column : columns) {
        const Evidence& own = evidence[column];
        m_marks[column] = own.point || own.comma ? own.mark() : all.mark();
        if (!all.point && !all.comma && !own.doubtful.isEmpty()) {
            m_marks[column] = customaryMark(table.separator, own.doubtful);
            if (!m_marks[column].isNull() && (table.separator != u',' || own.doubtful.contains(u','))) {
                m_note = Text::tr("\"%1\" and its like are read as %2.")
                             .arg(own.doubtful, formatNumber(*withMark(own.doubtful, m_marks[column]), 10));
            }
        }
    }
}

std::optional<double> NumberReader::at(const Row& row, int column, const QString& heading) const
{
    const QString cell = row.cells.value(column);
    if (isMissing(cell)) {
        return std::nullopt;
    }
    const QChar mark = isExact(m_table, row, column) ? u'.' : m_marks[column];
    const auto value = parseNumber(cell, mark.isNull() ? u'.' : mark);
    if (!value) {
        throw InputError(
            Text::tr("%1, column \"%2\": \"%3\" is not a number.").arg(m_table.place(row), heading, cell.left(60)));
    }
    if (mark.isNull() && value != parseNumber(cell, u',')) {
        throw ImportQuestion(ImportQuestion::Needs::DecimalMark,
                             Text::tr("%1, column \"%2\": the decimal mark of \"%3\" cannot be told from the rest.")
                                 .arg(m_table.place(row), heading, cell));
    }
    return *value + 0.0; // "-0.0" is 0.
}

} // namespace feederplan::io
