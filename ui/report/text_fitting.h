#pragma once

#include "ui/plots/table.h"

#include <QFont>

// Makes text and tables fit a width on paper.
namespace feederplan::ui {

double textWidth(const QString& text, const QFont& font);

/// At least one line. Words that are wider than a line are broken.
QStringList wrapText(const QString& text, const QFont& font, double width);

/// The columns of a table that go across a page together.
struct TablePart {
    static constexpr double padding = 6; ///< On each side of a cell.

    QFont font;
    QFont strongFont;
    std::vector<int> columns;
    std::vector<double> widths; ///< They add up to the width asked for.
};

/// Sets a column of text in from the figures that end just before it.
double indentOf(const Table& table, int column);

/// One part where wrapping and smaller type make the table fit; else several, which repeat the first column.
std::vector<TablePart> fitTable(const Table& table, double width);

} // namespace feederplan::ui
