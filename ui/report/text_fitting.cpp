#include "ui/report/text_fitting.h"

#include "core/study/named.h"
#include "ui/plots/paper.h"
#include "ui/theme/format.h"

#include <QFontMetricsF>
#include <QTextLayout>

namespace feederplan::ui {
namespace {

struct Need {
    double least = 0;  ///< With everything wrapped that may be.
    double cells = 0;  ///< With only the header wrapped.
    double wanted = 0; ///< With nothing wrapped.
};

std::vector<Need> needsOf(const Table& table, const QFont& font, const QFont& strongFont, double width)
{
    std::vector<Need> needs;
    for (int column = 0; column < count(table.columns); ++column) {
        const Column& head = table.columns[column];
        Need need{.wanted = textWidth(head.title, strongFont)};
        for (const QString& word : head.title.split(u' ')) {
            need.least = std::max(need.least, std::min(textWidth(word, strongFont), width / 6));
        }
        for (const Row& row : table.rows) {
            need.cells = std::max(need.cells, textWidth(row.cells.value(column), row.strong ? strongFont : font));
        }
        need.least = std::max(need.least, std::min(need.cells, head.numeric ? width / 3 : width / 6));
        need.cells = std::max(need.cells, need.least);
        need.wanted = std::max(need.wanted, need.cells);
        const double margins = 2 * TablePart::padding + indentOf(table, column) + 1;
        needs.push_back({need.least + margins, need.cells + margins, need.wanted + margins});
    }
    return needs;
}

/// Widens the columns towards a need, the smallest wants first, so that short texts stay on one line.
void widen(TablePart& part, const std::vector<Need>& needs, double Need::*need, double& spare)
{
    std::vector<std::pair<double, int>> wants;
    for (int at = 0; at < count(part.columns); ++at) {
        wants.emplace_back(std::max(0.0, needs[part.columns[at]].*need - part.widths[at]), at);
    }
    std::ranges::sort(wants);
    int left = count(wants);
    for (const auto& [want, at] : wants) {
        const double given = std::min(want, spare / left--);
        part.widths[at] += given;
        spare -= given;
    }
}

} // namespace

double textWidth(const QString& text, const QFont& font)
{
    return QFontMetricsF(font).horizontalAdvance(text);
}

QStringList wrapText(const QString& text, const QFont& font, double width)
{
    QStringList lines;
    for (const QString& part : text.split(u'\n')) {
        const QString paragraph = part.simplified();
        if (textWidth(paragraph, font) <= width) {
            lines << paragraph;
            continue;
        }
        QTextLayout layout(withUnitsKept(paragraph), font);
        QTextOption option;
        option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
        option.setUseDesignMetrics(true);
        layout.setTextOption(option);
        layout.beginLayout();
        for (QTextLine line = layout.createLine(); line.isValid(); line = layout.createLine()) {
            line.setLineWidth(width);
            lines << paragraph.mid(line.textStart(), line.textLength()).trimmed();
        }
        layout.endLayout();
    }
    return lines;
}

double indentOf(const Table& table, int column)
{
    return column > 0 && table.columns[column - 1].numeric && !table.columns[column].numeric ? 12 : 0;
}

std::vector<TablePart> fitTable(const Table& table, double width)
{
    TablePart blank;
    std::vector<Need> needs;
    for (const int size : {11, 10, 9}) {
        blank = {paperFont(size), paperFont(size, QFont::DemiBold)};
        needs = needsOf(table, blank.font, blank.strongFont, width);
        double least = 0;
        for (const Need& need : needs) {
            least += need.least;
        }
        if (least <= width) {
            break;
        }
    }
    std::vector<TablePart> parts;
    for (int next = 1; !needs.empty() && (parts.empty() || next < count(needs));) {
        TablePart part = blank;
        double spare = width;
        const auto take = [&](int column) {
            part.columns.push_back(column);
            part.widths.push_back(needs[column].least);
            spare -= needs[column].least;
        };
        for (take(0); next < count(needs) && needs[next].least <= spare; ++next) {
            take(next);
        }
        widen(part, needs, &Need::cells, spare);
        widen(part, needs, &Need::wanted, spare);
        for (double& columnWidth : part.widths) {
            columnWidth += spare / count(part.widths);
        }
        parts.push_back(std::move(part));
    }
    return parts;
}

} // namespace feederplan::ui
