#include "core/io/decoding.h"
#include "core/io/import_limits.h"
#include "core/io/tables/table.h"
#include "core/study/text.h"

#include <algorithm>

namespace feederplan::io {

namespace {

/// Splits text into rows as RFC 4180 does. A space as the separator stands for any run of blanks.
class Splitter {
public:
    Splitter(QStringView text, QChar separator) : m_text(text), m_separator(separator) {}

    [[nodiscard]] bool atEnd() const { return m_at >= m_text.size(); }

    /// With the empty cells at its end.
    Row next()
    {
        Row row{m_line, {}};
        skipBlanks();
        // A comment may hold quotes that never close, but "#" alone is also a heading.
        const bool comment = peek() == u'#' && m_text.sliced(m_at + 1).startsWith(u' ');
        while (!atEnd() && peek() != u'\n' && row.cells.size() <= limit::columns) {
            row.cells += peek() == u'"' && !comment ? quoted() : plain();
            m_at += static_cast<int>(peek() != u'\n');
            skipBlanks();
        }
        ++m_at;
        ++m_line;
        return row;
    }

    int unclosedLine = 0;

private:
    [[nodiscard]] QChar peek() const { return atEnd() ? u'\n' : m_text[m_at]; }
    [[nodiscard]] bool atCellEnd() const
    {
        return peek() == m_separator || peek() == u'\n' || (m_separator == u' ' && peek() == u'\t');
    }

    void skipBlanks()
    {
        while (peek() == u' ' || (peek() == u'\t' && m_separator != u'\t')) {
            ++m_at;
        }
    }

    QString plain()
    {
        const qsizetype start = m_at;
        while (!atCellEnd()) {
            ++m_at;
        }
        return m_text.sliced(start, m_at - start).trimmed().toString();
    }

    QString quoted()
    {
        const int opened = m_line;
        QString cell;
        for (++m_at; !atEnd(); ++m_at) {
            if (peek() == u'"' && (++m_at, peek() != u'"')) {
                return (cell + plain()).trimmed();
            }
            m_line += static_cast<int>(peek() == u'\n');
            cell += peek();
        }
        unclosedLine = opened;
        return cell;
    }

    QStringView m_text;
    QChar m_separator;
    qsizetype m_at = 0;
    int m_line = 1;
};

/// How many of the first rows the separator splits, less where it leaves other separators in the cells.
double fitness(QStringView text, QChar separator)
{
    Splitter splitter(text.left(200'000), separator);
    double score = 0;
    for (int i = 0; i < 300 && !splitter.atEnd(); ++i) {
        const QStringList cells = splitter.next().cells;
        const bool clean = std::ranges::none_of(cells, [&](const QString& cell) {
            return cell.contains(u';') || cell.contains(u'\t') ||
                   (cell.contains(u' ') && cell[0].isDigit() && separator == u',' && !cell.contains(u':'));
        });
        score += cells.size() < 2 ? 0 : clean ? 1 : 0.6;
    }
    return score;
}

/// A line end for a table of one column, which commas split only as decimal marks and blanks only in its titles.
QChar findSeparator(QStringView text)
{
    QChar best = u'\n';
    double bestScore = 0;
    for (const QChar separator : QStringView(u"\t;|,")) {
        if (const double score = fitness(text, separator); score > bestScore * 1.1) {
            best = separator;
            bestScore = score;
        }
    }
    Splitter lines(text.left(200'000), u'\n');
    int count = 0;
    int numbers = 0;
    int commaHeadings = 0;
    int blankSplit = 0;
    for (; count < 300 && !lines.atEnd();) {
        const QString line = lines.next().cells.value(0);
        const bool number = parseNumber(line).has_value();
        count += static_cast<int>(!line.isEmpty());
        numbers += static_cast<int>(number);
        commaHeadings += static_cast<int>(!number && line.contains(u','));
        const QStringList words = line.simplified().split(u' ');
        blankSplit += static_cast<int>(words.size() > 1 && parseNumber(words.last()) &&
                                       (words.size() > 2 || !words.first().endsWith(u',')) &&
                                       !words[words.size() - 2].endsWith(u','));
    }
    if (best == u',' && commaHeadings == 0 && numbers * 2 > count) {
        return u'\n';
    }
    const bool weak = bestScore * (best == u',' ? 1.3 : 2) < blankSplit;
    return weak && blankSplit * 2 >= count ? u' ' : best;
}

} // namespace

QString Table::place(const Row& row) const
{
    return (separator.isNull() ? Text::tr("%1, row %2") : Text::tr("%1, line %2")).arg(name, QString::number(row.line));
}

qsizetype indexIgnoringCase(const QStringList& list, const QString& text)
{
    const auto found =
        std::ranges::find_if(list, [&](const QString& each) { return each.compare(text, Qt::CaseInsensitive) == 0; });
    return found == list.end() ? -1 : found - list.begin();
}

Table parseDelimited(const QString& text, const QString& name)
{
    // Excel's own hint, on a line of its own.
    const bool hinted = text.startsWith(QLatin1String("sep="), Qt::CaseInsensitive) && text.indexOf(u'\n') == 5;
    Table table{name, hinted ? text[4] : findSeparator(text), {}};
    Splitter splitter(text, table.separator);
    if (hinted) {
        splitter.next();
    }
    for (qint64 cells = 0; !splitter.atEnd();) {
        Row row = splitter.next();
        if (row.cells.size() > limit::columns) {
            throw InputError(Text::tr("%1 has more than %2 columns.").arg(table.place(row)).arg(limit::columns));
        }
        while (!row.cells.isEmpty() && row.cells.last().isEmpty()) {
            row.cells.removeLast();
        }
        cells += row.cells.size();
        if (cells > limit::cells || std::ssize(table.rows) >= limit::rows) {
            throw InputError(Text::tr("%1 has more than the %2 rows or %3 cells that can be read. Keep only the rows "
                                      "and columns that are needed.")
                                 .arg(name, QString::number(limit::rows), QString::number(limit::cells)));
        }
        if (!row.cells.isEmpty()) {
            table.rows.push_back(std::move(row));
        }
    }
    if (splitter.unclosedLine > 0) {
        throw InputError(
            Text::tr("%1: a quote opens here and never closes.").arg(table.place({splitter.unclosedLine, {}})));
    }
    return table;
}

std::vector<Table> readTables(const QByteArray& bytes, const QString& fileName)
{
    if (isZip(bytes)) {
        return readWorkbook(bytes, fileName);
    }
    std::vector<Table> tables;
    tables.push_back(parseDelimited(decodeText(bytes, fileName), fileName));
    return tables;
}

} // namespace feederplan::io
