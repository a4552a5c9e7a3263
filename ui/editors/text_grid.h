#pragma once

#include <QStringList>

// Cells as spreadsheets put them on the clipboard.
namespace feederplan::ui {

using TextGrid = QList<QStringList>;

TextGrid splitGrid(const QString& text, QChar separator = u'\t');

/// In quotes where it holds the separator, a quote or a line break.
QString quotedCell(const QString& text, QChar separator = u'\t');

/// For a spreadsheet: text that it would run as a formula gets the apostrophe that keeps it text.
QString toClipboardText(const TextGrid& grid);

/// Undoes `toClipboardText`, and leaves out empty rows at the end.
TextGrid fromClipboardText(const QString& text);

} // namespace feederplan::ui
