#include "core/io/spreadsheet.h"

#include "core/io/files.h"
#include "core/study/text.h"

#include <QFile>
#include <QRegularExpression>
#include <QTemporaryDir>

#include <xlsxwriter.h>

#include <array>
#include <cmath>

namespace feederplan::io {

namespace {

using Cell = OutputSheet::Cell;

constexpr qsizetype maxCellCharacters = 32767;
constexpr qsizetype widestColumn = 60;

const double* finiteNumber(const Cell& cell)
{
    const double* number = std::get_if<double>(&cell);
    return number != nullptr && std::isfinite(*number) ? number : nullptr;
}

QByteArray csvCell(const Cell& cell)
{
    if (const double* number = finiteNumber(cell)) {
        return QByteArray::number(*number + 0.0, 'g', 12);
    }
    QString text = std::holds_alternative<QString>(cell) ? std::get<QString>(cell) : QString();
    // Spreadsheets that split at semicolons or tabs see a new cell after each of those too.
    static const QRegularExpression formula(QStringLiteral(R"((^|[;\t\r\n])(?=\s*[=+\-@]))"));
    static const QRegularExpression needsQuotes(QStringLiteral(R"([",;\t\r\n]|^\s|\s$)"));
    text.replace(formula, QStringLiteral("\\1'"));
    return (text.contains(needsQuotes) ? '"' + text.replace('"', "\"\"") + '"' : text).toUtf8();
}

QByteArray csvLine(const auto& cells)
{
    QByteArrayList texts;
    for (const auto& cell : cells) {
        texts << csvCell(cell);
    }
    return texts.join(',') + "\r\n";
}

QByteArray xlsxText(QString text)
{
    // In xlsx, "_x0041_" stands for "A" unless its first underscore is itself escaped.
    static const QRegularExpression escape(QStringLiteral("_(?=x[0-9A-Fa-f]{4}_)"));
    return text.replace(escape, QStringLiteral("_x005F_")).replace(QChar(0), ' ').left(maxCellCharacters).toUtf8();
}

struct Formats {
    lxw_format* heading = nullptr;
    lxw_format* large = nullptr;
    lxw_format* medium = nullptr;
    lxw_format* small = nullptr;

    explicit Formats(lxw_workbook* book) : heading(workbook_add_format(book))
    {
        format_set_bold(heading);
        format_set_bottom(heading, LXW_BORDER_THIN);
        for (const auto& [format, code] : {std::pair{&large, "#,##0"}, {&medium, "#,##0.00"}, {&small, "0.0000"}}) {
            *format = workbook_add_format(book);
            format_set_num_format(*format, code);
        }
    }

    /// Only how a number shows: the cell keeps every digit.
    [[nodiscard]] lxw_format* forColumn(const OutputSheet& sheet, std::size_t column) const
    {
        double largest = 0;
        bool whole = true;
        for (const OutputSheet::Row& row : sheet.rows) {
            if (column >= row.size()) {
                continue;
            }
            if (const double* number = finiteNumber(row[column])) {
                largest = std::max(largest, std::abs(*number));
                whole = whole && *number == std::round(*number);
            } else if (std::holds_alternative<QString>(row[column])) {
                return nullptr;
            }
        }
        return whole ? large : largest >= 10 ? medium : small;
    }
};

lxw_error addSheet(lxw_workbook* book, const Formats& formats, const OutputSheet& sheet)
{
    lxw_worksheet* page = workbook_add_worksheet(book, sheet.title.toUtf8().constData());
    if (page == nullptr) {
        return LXW_ERROR_PARAMETER_VALIDATION;
    }
    worksheet_freeze_panes(page, 1, 0);
    lxw_error error = LXW_NO_ERROR;
    for (lxw_col_t column = 0; column < sheet.columns.size() && error == LXW_NO_ERROR; ++column) {
        lxw_format* format = formats.forColumn(sheet, column);
        qsizetype width = std::max<qsizetype>(sheet.columns[column].size(), 6);
        error = worksheet_write_string(page, 0, column, xlsxText(sheet.columns[column]).constData(), formats.heading);
        for (lxw_row_t row = 0; row < sheet.rows.size() && error == LXW_NO_ERROR; ++row) {
            const Cell cell = column < sheet.rows[row].size() ? sheet.rows[row][column] : Cell();
            if (const double* number = finiteNumber(cell)) {
                error = worksheet_write_number(page, row + 1, column, *number, format);
                width = std::max<qsizetype>(width, std::abs(*number) < 1000 ? 7 : 16);
            } else if (const QString* text = std::get_if<QString>(&cell)) {
                error = worksheet_write_string(page, row + 1, column, xlsxText(*text).constData(), nullptr);
                width = std::max(width, text->size());
            }
        }
        worksheet_set_column(page, column, column, static_cast<double>(std::min(width, widestColumn) + 2), nullptr);
    }
    return error;
}

} // namespace

QByteArray csvBytes(const std::vector<OutputSheet>& sheets)
{
    QByteArrayList blocks;
    for (const OutputSheet& sheet : sheets) {
        QByteArray block =
            (sheets.size() > 1 ? csvLine(std::array{sheet.title}) : QByteArray()) + csvLine(sheet.columns);
        for (const OutputSheet::Row& row : sheet.rows) {
            block += csvLine(row);
        }
        blocks << block;
    }
    return "\xEF\xBB\xBF" + blocks.join("\r\n");
}

QByteArray xlsxBytes(const std::vector<OutputSheet>& sheets)
{
    for (const OutputSheet& sheet : sheets) {
        if (sheet.rows.size() >= LXW_ROW_MAX || sheet.columns.size() > LXW_COL_MAX) {
            throw InputError(Text::tr("The table \"%1\" has more rows or columns than xlsx allows. Write it as CSV.")
                                 .arg(sheet.title));
        }
    }
    // The library only writes to a path, and not at one stroke.
    const QTemporaryDir folder;
    if (!folder.isValid()) {
        throw InputError(Text::tr("No temporary folder could be made: %1").arg(folder.errorString()));
    }
    const QString path = folder.filePath(QStringLiteral("tables.xlsx"));
    QByteArray scratch = QFile::encodeName(folder.path());
    lxw_workbook_options options{};
    options.tmpdir = scratch.data();
    lxw_workbook* book = workbook_new_opt(QFile::encodeName(path).constData(), &options);
    if (book == nullptr) {
        throw std::bad_alloc();
    }
    const Formats formats(book);
    lxw_error error = LXW_NO_ERROR;
    for (const OutputSheet& sheet : sheets) {
        error = error == LXW_NO_ERROR ? addSheet(book, formats, sheet) : error;
    }
    const lxw_error closing = workbook_close(book);
    error = error == LXW_NO_ERROR ? closing : error;
    if (error != LXW_NO_ERROR) {
        throw InputError(Text::tr("The workbook could not be made: %1").arg(QString::fromUtf8(lxw_strerror(error))));
    }
    return readFile(path);
}

} // namespace feederplan::io
