#include "ui/editors/text_grid.h"

#include "ui/theme/format.h"

namespace feederplan::ui {
namespace {

bool looksLikeFormula(const QString& text)
{
    return !text.isEmpty() && QStringLiteral("=+-@").contains(text.front()) && !parseNumber(text);
}

} // namespace

TextGrid splitGrid(const QString& text, QChar separator)
{
    TextGrid grid{{QString()}};
    bool quoted = false;
    for (qsizetype at = 0; at < text.size(); ++at) {
        const QChar letter = text[at];
        QString& cell = grid.back().back();
        if (quoted && letter == u'"') {
            quoted = at + 1 < text.size() && text[at + 1] == u'"';
            if (quoted) {
                cell += text[++at];
            }
        } else if (!quoted && letter == u'"' && cell.trimmed().isEmpty()) {
            cell.clear();
            quoted = true;
        } else if (!quoted && letter == separator) {
            grid.back().append(QString());
        } else if (!quoted && letter == u'\n') {
            grid.append(QStringList{QString()});
        } else if (quoted || letter != u'\r') {
            cell += letter;
        }
    }
    return grid;
}

QString quotedCell(const QString& text, QChar separator)
{
    if (!text.contains(separator) && !text.contains(u'"') && !text.contains(u'\n')) {
        return text;
    }
    return u'"' + QString(text).replace(u'"', QStringLiteral("\"\"")) + u'"';
}

QString toClipboardText(const TextGrid& grid)
{
    QString text;
    for (QStringList row : grid) {
        for (QString& cell : row) {
            cell = quotedCell(looksLikeFormula(cell) ? u'\'' + cell : cell);
        }
        text += row.join(u'\t') + u'\n';
    }
    return text;
}

TextGrid fromClipboardText(const QString& text)
{
    TextGrid grid = splitGrid(text);
    const auto isBlank = [](const QStringList& row) { return row.join(QString()).trimmed().isEmpty(); };
    // A blank row between others keeps its place, or the values below it would move up.
    while (!grid.isEmpty() && isBlank(grid.back())) {
        grid.removeLast();
    }
    for (QStringList& row : grid) {
        for (QString& cell : row) {
            if (cell.startsWith(u'\'') && looksLikeFormula(cell.mid(1))) {
                cell.remove(0, 1);
            }
        }
    }
    return grid;
}

} // namespace feederplan::ui
