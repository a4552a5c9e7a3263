#pragma once

#include <QStringList>

#include <variant>
#include <vector>

namespace feederplan::io {

/// A table of values for a spreadsheet.
struct OutputSheet {
    /// Nothing, a number or a text. A number that is not finite is written as nothing.
    using Cell = std::variant<std::monostate, double, QString>;
    using Row = std::vector<Cell>;

    QString title; ///< At most 31 characters, and none of `[]:*?/\`.
    QStringList columns;
    std::vector<Row> rows;
};

/// UTF-8 with its mark, commas and decimal points. Several sheets follow each other, each under its title.
/// A text that a spreadsheet would run as a formula gets an apostrophe before it.
QByteArray csvBytes(const std::vector<OutputSheet>& sheets);

/// Texts are stored as texts, so none runs as a formula. Throws `InputError` where a sheet is too large for xlsx.
QByteArray xlsxBytes(const std::vector<OutputSheet>& sheets);

} // namespace feederplan::io
