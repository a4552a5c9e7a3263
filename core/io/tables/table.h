#pragma once

#include <QStringList>

#include <optional>
#include <vector>

namespace feederplan::io {

struct Row {
    int line = 0;      ///< In the file or sheet, from 1.
    QStringList cells; ///< Trimmed, and without the empty ones at the end.
    QList<int> typed;  ///< Of a worksheet: the cells that hold text with a point or comma, which may mark either way.
};

/// The rows of a CSV file, a worksheet or the clipboard that hold anything, with titles and footers still in them.
struct Table {
    QString name;    ///< "lines.csv", or "feeder.xlsx, sheet Lines".
    QChar separator; ///< Null for a worksheet.
    std::vector<Row> rows;

    /// "lines.csv, line 7"
    [[nodiscard]] QString place(const Row& row) const;
};

/// The sheets of an xlsx workbook, or the one table of a text. Throws `InputError`.
std::vector<Table> readTables(const QByteArray& bytes, const QString& fileName);
Table parseDelimited(const QString& text, const QString& name);
std::vector<Table> readWorkbook(const QByteArray& bytes, const QString& fileName);
bool isZip(const QByteArray& bytes);

/// -1 where the list lacks it.
qsizetype indexIgnoringCase(const QStringList& list, const QString& text);

/// Empty, or one of the usual ways to say so: "N/A", "-", "null".
bool isMissing(const QString& cell);

/// A number with the given decimal mark, and perhaps groups of thousands. A cell that can be read only with the other
/// mark is read with that.
std::optional<double> parseNumber(const QString& cell, QChar decimalMark = u'.');

/// Reads the numbers in some columns of a table. A cell such as "1,250" follows the other cells of its column, or
/// else those of the other columns, or else the custom that goes with the separator.
class NumberReader {
public:
    NumberReader(const Table& table, size_t firstRow, size_t endRow, const std::vector<int>& columns,
                 std::optional<QChar> decimalMark);

    /// Nothing for a missing value. Throws for other text, and `ImportQuestion` where the mark cannot be told.
    [[nodiscard]] std::optional<double> at(const Row& row, int column, const QString& heading) const;
    /// Says how doubtful cells were read where only custom decided, or is empty.
    [[nodiscard]] QString note() const { return m_note; }

private:
    const Table& m_table;
    std::vector<QChar> m_marks; ///< By column; null where unknown.
    QString m_note;
};

} // namespace feederplan::io
