#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/paper.h"
#include "ui/report/pages.h"
#include "ui/report/text_fitting.h"
#include "ui/theme/theme.h"

#include <QFontMetricsF>
#include <QPageSize>

#include <cmath>
#include <span>

namespace feederplan::ui {
namespace {

constexpr double sideMargin = 64;
constexpr double topMargin = 60;
constexpr double bottomMargin = 72;
constexpr double chartHeight = 220;
constexpr double shortTableHeight = 500; ///< Up to this, which is about half a page, a table stays in one piece.
constexpr double tagRoom = 56;           ///< For the tags of devices above and below a diagram.
constexpr double blockSpacing = 16;
constexpr double cellSpacing = 3.5;
constexpr double wellFilled = 0.6; ///< The share of a page from which it may end early.
constexpr int mostLinesInCell = 30;

double lineHeight(const QFont& font)
{
    return std::ceil(font.pixelSize() * 1.4);
}

/// A map of an analysis is read by its colours, but the plan by its labels.
bool takesAPage(const Diagram& diagram)
{
    return diagram.inputs->feeder.buses.size() > (diagram.overlay ? 80 : 24);
}

/// Sets blocks one below the other. A heading waits for the block after it, so that it never ends a page.
class Typesetter {
public:
    explicit Typesetter(Paper paper)
        : m_upright(QPageSize::size(paper == Paper::A4 ? QPageSize::A4 : QPageSize::Letter, QPageSize::Inch) * 96)
    {
        newPage(m_upright);
    }

    void masthead(const Masthead& masthead)
    {
        fill({sideMargin, m_y, 44, 4}, m_colours.accent);
        m_y += 14;
        int size = 25;
        while (size > 19 && textWidth(masthead.title, paperFont(size, QFont::Bold)) > width()) {
            --size;
        }
        flow(masthead.title, paperFont(size, QFont::Bold), m_colours.text);
        flow(masthead.subtitle, paperFont(13), m_colours.muted);
        m_y += 8;
        if (!masthead.description.isEmpty()) {
            flow(masthead.description, paperFont(11), m_colours.muted);
        }
        m_y += 8;
    }

    void chapter(const Chapter& chapter)
    {
        (*this)(Heading{chapter.title});
        for (auto block = chapter.blocks.begin(); block != chapter.blocks.end(); ++block) {
            if (!m_headings.empty() && std::holds_alternative<Paragraph>(*block)) {
                need(openingHeight({block, chapter.blocks.end()}));
            }
            std::visit(*this, *block);
        }
        m_headings.clear();
    }

    /// The share of the last page that is used.
    [[nodiscard]] double filled() const { return (m_y - topMargin) / (bottom() - topMargin); }

    /// Leaves room for the contents, which `finish` fills in.
    void reserveContents(int entries)
    {
        const int rows = (entries + 1) / 2;
        (*this)(Heading{Text::tr("Contents"), 2});
        need(rows * lineHeight(m_body));
        m_contents = {count(m_pages) - 1, m_y};
        m_y += rows * lineHeight(m_body) + blockSpacing;
    }

    std::vector<Page> finish(const QString& footer)
    {
        const int rows = (count(m_chapters) + 1) / 2;
        const double columnWidth = (m_upright.width() - 2 * sideMargin - 40) / 2;
        for (int index = 0; m_contents && index < count(m_chapters); ++index) {
            const int column = index / rows;
            const QRectF area(sideMargin + column * (columnWidth + 40),
                              m_contents->second + (index % rows) * lineHeight(m_body), columnWidth, 0);
            bothEnds(m_pages[m_contents->first], area, m_chapters[index].first,
                     QString::number(m_chapters[index].second + 1), m_body, m_colours.text);
        }
        for (int index = 0; index < count(m_pages); ++index) {
            Page& page = m_pages[index];
            const QRectF area(sideMargin, page.size.height() - 48, page.size.width() - 2 * sideMargin, 0.6);
            page.marks.push_back({area, Fill{m_colours.grid}});
            bothEnds(page, area.translated(0, 5), footer, Text::tr("Page %1 of %2").arg(index + 1).arg(count(m_pages)),
                     paperFont(9), m_colours.muted);
        }
        return std::move(m_pages);
    }

    void operator()(const Heading& heading) { m_headings.push_back(heading); }

    void operator()(const Paragraph& paragraph)
    {
        using Style = Paragraph::Style;
        const QFont font = paragraph.style == Style::Note ? paperFont(10) : m_body;
        const double indent = paragraph.style == Style::Warning ? 14 : 0;
        const QStringList lines = wrapText(paragraph.text, font, width() - indent);
        need(std::min(3, count(lines)) * lineHeight(font));
        for (const QString& line : lines) {
            need(lineHeight(font));
            if (paragraph.style == Style::Warning) {
                fill({sideMargin, m_y, 3, lineHeight(font) + 0.3}, m_colours.bad);
            }
            write(m_pages.back(), {sideMargin + indent, m_y}, line, font,
                  paragraph.style == Style::Note ? m_colours.muted : m_colours.text);
            m_y += lineHeight(font);
        }
        m_y += 9;
    }

    void operator()(const Figures& figures)
    {
        constexpr double height = 66;
        constexpr double gap = 8;
        const int across = count(figures.figures) == 4 || count(figures.figures) == 8 ? 4 : 3;
        for (int index = 0; index < count(figures.figures); ++index) {
            if (index % across == 0) {
                need(height);
                m_y += height + gap;
            }
            const Figure& figure = figures.figures[index];
            const double pitch = (width() + gap) / across;
            const QRectF card(sideMargin + (index % across) * pitch, m_y - height - gap, pitch - gap, height);
            fill(card, m_colours.panel, 5);
            const auto line = [&](double top, const QString& text, QFont font, const QColor& colour) {
                while (font.pixelSize() > 8 && textWidth(text, font) > card.width() - 22) {
                    font.setPixelSize(font.pixelSize() - 1);
                }
                write(m_pages.back(), card.topLeft() + QPointF(11, top), elided(text, font, card.width() - 22), font,
                      colour);
            };
            line(6, figure.label, paperFont(10), m_colours.muted);
            line(20, figure.value, paperFont(18, QFont::DemiBold), figure.ink.in(m_colours));
            line(46, figure.detail, paperFont(10), m_colours.muted);
        }
        m_y += blockSpacing - gap;
    }

    void operator()(const Table& table)
    {
        if (!table.rows.empty()) {
            for (const TablePart& part : fitTable(table, width())) {
                setTable(table, part);
            }
        }
    }

    void operator()(const Chart& chart)
    {
        if (!chart.isEmpty()) {
            need(chartHeight);
            // The chart's own margin would set its title in from the text.
            m_pages.back().marks.push_back({{sideMargin - 6, m_y, width() + 12, chartHeight}, chart});
            m_y += chartHeight + blockSpacing;
        }
    }

    void operator()(const ChartPair& pair)
    {
        need(chartHeight);
        const double leftWidth = 0.56 * (width() + 12);
        m_pages.back().marks.push_back({{sideMargin - 6, m_y, leftWidth - 4, chartHeight}, pair.left});
        m_pages.back().marks.push_back(
            {{sideMargin - 6 + leftWidth, m_y, width() + 12 - leftWidth, chartHeight}, pair.right});
        m_y += chartHeight + blockSpacing;
    }

    void operator()(const Diagram& diagram)
    {
        const QFont font = paperFont(10);
        const QStringList caption = wrapText(diagram.caption, font, width());
        const double captionHeight = count(caption) * lineHeight(font) + 4;
        const DiagramPrint print = printOf(diagram);
        const double wanted = diagramHeightFor(print, width());
        const bool large = takesAPage(diagram);
        if (large) {
            newPage(wanted < width() ? m_upright.transposed() : m_upright);
        }
        need(large ? 0 : std::min(wanted + tagRoom, 420.0) + captionHeight);
        const double room = bottom() - m_y - captionHeight;
        const double height = large ? room : std::min(wanted + tagRoom, room);
        m_pages.back().marks.push_back({{sideMargin, m_y, pageWidth(), height}, diagram});
        m_y += height + 4;
        for (const QString& line : caption) {
            write(m_pages.back(), {sideMargin, m_y}, line, font, m_colours.muted);
            m_y += lineHeight(font);
        }
        m_y = m_pages.back().size == m_upright ? m_y + blockSpacing : m_pages.back().size.height();
    }

private:
    [[nodiscard]] double width() const { return m_upright.width() - 2 * sideMargin; }
    [[nodiscard]] double pageWidth() const { return m_pages.back().size.width() - 2 * sideMargin; }
    [[nodiscard]] double bottom() const { return m_pages.back().size.height() - bottomMargin; }

    /// A long table also starts a new page, where that costs little room and spares it a break.
    [[nodiscard]] bool staysWhole(double rowsHeight, double top) const
    {
        const double room = m_upright.height() - topMargin - bottomMargin;
        return rowsHeight < shortTableHeight || (rowsHeight + 160 < room && top - topMargin > wellFilled * room);
    }

    /// What must fit below a heading so that the words which open its part stay with what they introduce.
    [[nodiscard]] double openingHeight(std::span<const Block> blocks) const
    {
        double height = 0;
        for (const Block& block : blocks) {
            if (const auto* paragraph = std::get_if<Paragraph>(&block)) {
                height += count(wrapText(paragraph->text, m_body, width())) * lineHeight(m_body) + 9;
            } else if (std::holds_alternative<Heading>(block)) {
                height += 54;
            } else {
                const auto* table = std::get_if<Table>(&block);
                const double rows = table == nullptr ? 0 : 23.0 * count(table->rows);
                height += table == nullptr ? chartHeight : 46 + (staysWhole(rows, m_y + 54 + height) ? rows : 70);
                break;
            }
        }
        return std::min(height, 850.0);
    }

    void newPage(const QSizeF& size)
    {
        m_pages.push_back({size});
        m_y = topMargin;
    }

    /// Makes room for the waiting headings and `height` more, and sets the headings.
    void need(double height)
    {
        if (m_y > topMargin && m_y + height + 54.0 * count(m_headings) > bottom()) {
            newPage(m_upright);
        }
        for (const Heading& heading : std::exchange(m_headings, {})) {
            QString text = heading.text;
            if (heading.level == 1) {
                text = QStringLiteral("%1. %2").arg(QString::number(count(m_chapters) + 1), text);
                m_chapters.emplace_back(text, count(m_pages) - 1);
            }
            const QFont font = paperFont(heading.level == 1 ? 17 : 13, QFont::DemiBold);
            m_y += m_y > topMargin ? (heading.level == 1 ? 12 : 4) : 0;
            write(m_pages.back(), {sideMargin, m_y}, elided(text, font, width()), font,
                  heading.level == 1 ? m_colours.accent : m_colours.text);
            m_y += lineHeight(font) + 6;
        }
    }

    static QString elided(const QString& text, const QFont& font, double room)
    {
        return QFontMetricsF(font).elidedText(text.simplified(), Qt::ElideRight, room);
    }

    static void write(Page& page, const QPointF& at, const QString& text, const QFont& font, const QColor& colour)
    {
        if (!text.isEmpty()) {
            page.marks.push_back({{at, QSizeF(textWidth(text, font), lineHeight(font))}, Words{text, font, colour}});
        }
    }

    static void bothEnds(Page& page, const QRectF& area, const QString& left, const QString& right, const QFont& font,
                         const QColor& colour)
    {
        const double rightWidth = textWidth(right, font);
        write(page, area.topLeft(), elided(left, font, area.width() - rightWidth - 16), font, colour);
        write(page, {area.right() - rightWidth, area.top()}, right, font, colour);
    }

    void fill(const QRectF& area, const QColor& colour, double radius = 0)
    {
        m_pages.back().marks.push_back({area, Fill{colour, radius}});
    }

    void flow(const QString& text, const QFont& font, const QColor& colour)
    {
        for (const QString& line : wrapText(text, font, width())) {
            need(lineHeight(font));
            write(m_pages.back(), {sideMargin, m_y}, line, font, colour);
            m_y += lineHeight(font);
        }
    }

    struct WrappedRow {
        std::vector<QStringList> cells;
        QFont font;
        QColor colour;
        double height = 0;
    };

    [[nodiscard]] WrappedRow wrapRow(const Row& row, const Table& table, const TablePart& part) const
    {
        WrappedRow wrapped{{}, row.strong ? part.strongFont : part.font, row.ink.in(m_colours)};
        for (int at = 0; at < count(part.columns); ++at) {
            QStringList lines = wrapText(row.cells.value(part.columns[at]), wrapped.font,
                                         part.widths[at] - 2 * TablePart::padding - indentOf(table, part.columns[at]));
            if (count(lines) > mostLinesInCell) {
                lines = lines.first(mostLinesInCell - 1) << QStringLiteral("…");
            }
            wrapped.height = std::max(wrapped.height, count(lines) * lineHeight(wrapped.font) + 2 * cellSpacing);
            wrapped.cells.push_back(lines);
        }
        return wrapped;
    }

    void setRow(const WrappedRow& row, const Table& table, const TablePart& part)
    {
        double left = sideMargin;
        for (int at = 0; at < count(part.columns); ++at) {
            double top = m_y + cellSpacing;
            for (const QString& line : row.cells[at]) {
                const double x = table.columns[part.columns[at]].numeric
                                     ? left + part.widths[at] - TablePart::padding - textWidth(line, row.font)
                                     : left + TablePart::padding + indentOf(table, part.columns[at]);
                write(m_pages.back(), {x, top}, line, row.font, row.colour);
                top += lineHeight(row.font);
            }
            left += part.widths[at];
        }
        m_y += row.height;
        fill({sideMargin, m_y - 0.6, width(), 0.6}, m_colours.grid);
    }

    void setTable(const Table& table, const TablePart& part)
    {
        Row titles{.strong = true};
        for (const Column& column : table.columns) {
            titles.cells << column.title;
        }
        const WrappedRow header = wrapRow(titles, table, part);
        std::vector<WrappedRow> rows;
        double whole = 0;
        for (const Row& row : table.rows) {
            rows.push_back(wrapRow(row, table, part));
            whole += rows.back().height;
        }
        const QFont titleFont = paperFont(11, QFont::Bold);
        // A table whose header says what its title does needs no title.
        const bool titled = !table.title.isEmpty() && !titles.cells.contains(table.title);
        const auto open = [&](const QString& title, double rowsHeight) {
            need(lineHeight(titleFont) + 4 + header.height + rowsHeight);
            if (titled) {
                write(m_pages.back(), {sideMargin, m_y}, elided(title, titleFont, width()), titleFont, m_colours.text);
                m_y += lineHeight(titleFont) + 4;
            }
            fill({sideMargin, m_y, width(), header.height}, m_colours.panel);
            setRow(header, table, part);
        };
        open(table.title, staysWhole(whole, m_y) ? whole : std::max(70.0, rows.front().height));
        for (int index = 0; index < count(rows); ++index) {
            const bool beforeLast = index + 2 == count(rows) && index > 2;
            const double height = rows[index].height + (beforeLast ? std::min(60.0, rows.back().height) : 0);
            if (m_y + height > bottom()) {
                newPage(m_upright);
                open(Text::tr("%1 (continued)").arg(table.title), 0);
            }
            setRow(rows[index], table, part);
        }
        m_y += blockSpacing;
    }

    const QSizeF m_upright;
    const Colours m_colours = Colours::paper();
    const QFont m_body = paperFont(12);
    std::vector<Page> m_pages;
    double m_y = 0;
    std::vector<Heading> m_headings;
    std::vector<std::pair<QString, int>> m_chapters;  ///< Title and page.
    std::optional<std::pair<int, double>> m_contents; ///< Page and top.
};

/// A chapter that is one full-page diagram ends the page before it, so a few later ones may go first to fill that.
void postponeDiagram(const Typesetter& typesetter, std::span<const Chapter*> chapters)
{
    const Blocks& blocks = chapters.front()->blocks;
    const auto* diagram = std::get_if<Diagram>(&blocks.front());
    if (diagram == nullptr || !takesAPage(*diagram)) {
        return;
    }
    constexpr int mostPassed = 3;
    Typesetter trial = typesetter;
    double best = trial.filled();
    int passed = 0;
    for (int next = 1; best < wellFilled && next <= mostPassed && next < std::ssize(chapters); ++next) {
        trial.chapter(*chapters[next]);
        if (trial.filled() > best) {
            best = trial.filled();
            passed = next;
        }
    }
    std::ranges::rotate(chapters.first(passed + 1), chapters.begin() + 1);
}

} // namespace

bool Chapter::isEmpty() const
{
    return std::ranges::none_of(blocks, [](const Block& block) {
        const auto* table = std::get_if<Table>(&block);
        const auto* chart = std::get_if<Chart>(&block);
        return !std::holds_alternative<Heading>(block) && (table == nullptr || !table->rows.empty()) &&
               (chart == nullptr || !chart->isEmpty());
    });
}

std::vector<Page> typeset(const Masthead& masthead, const std::vector<Chapter>& chapters, Paper paper)
{
    Typesetter typesetter(paper);
    typesetter.masthead(masthead);
    std::vector<const Chapter*> shown;
    for (const Chapter& chapter : chapters) {
        if (!chapter.isEmpty()) {
            shown.push_back(&chapter);
        }
    }
    for (int index = 0; index < count(shown); ++index) {
        // One that has been postponed stays where it was put.
        if (index == 0 || shown[index] > shown[index - 1]) {
            postponeDiagram(typesetter, std::span(shown).subspan(index));
        }
        typesetter.chapter(*shown[index]);
        // After the first chapter, so that the summary is the first thing read.
        if (index == 0 && shown.size() >= 5) {
            typesetter.reserveContents(count(shown));
        }
    }
    return typesetter.finish(masthead.footer);
}

} // namespace feederplan::ui
