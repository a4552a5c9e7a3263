#pragma once

#include "ui/plots/chart.h"

namespace feederplan::ui {

struct Column {
    QString title;
    bool numeric = false; ///< Set to the right, never wrapped, and sorted by value.

    bool operator==(const Column&) const = default;
};

struct Row {
    QStringList cells;
    bool strong = false; ///< For totals.
    Ink ink{Ink::Text};

    bool operator==(const Row&) const = default;
};

/// A table to read, on screen or in the report. Cells are plain text.
struct Table {
    QString title;
    std::vector<Column> columns;
    std::vector<Row> rows;

    bool operator==(const Table&) const = default;
};

/// A headline number.
struct Figure {
    QString label;
    QString value;
    QString detail;
    Ink ink{Ink::Text};
};

/// `text` as a cell of a spreadsheet, with an apostrophe before it where it would run as a formula.
QString spreadsheetText(const QString& text);

} // namespace feederplan::ui
