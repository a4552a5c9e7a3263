#include "ui/plots/chart_header.h"

#include "core/study/named.h"
#include "ui/theme/theme.h"

#include <QFontMetricsF>
#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr double margin = 6;
constexpr double swatchWidth = 16;
constexpr double entrySpacing = 14;

int firstOfName(const Chart& chart, int series)
{
    const QString& name = chart.series[series].name;
    return name.isEmpty() ? series : static_cast<int>(findNamed(chart.series, name) - chart.series.data());
}

void paintSwatch(QPainter& painter, const Series& series, const QColor& colour, const QPointF& centre)
{
    const bool line = series.shape == Shape::Line || series.shape == Shape::MarkedLine || series.shape == Shape::Steps;
    if (line) {
        QPen pen(colour, 2, Qt::SolidLine, Qt::FlatCap);
        if (series.dashed) {
            pen.setDashPattern({3.25, 1.5}); // Two dashes fill the swatch.
        }
        painter.setPen(pen);
        painter.drawLine(centre - QPointF(swatchWidth / 2, 0), centre + QPointF(swatchWidth / 2, 0));
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(series.shape == Shape::Band ? withAlpha(colour, 0.35) : colour);
    if (series.shape == Shape::Points || series.shape == Shape::MarkedLine) {
        painter.drawEllipse(centre, 3, 3);
    } else if (!line) {
        painter.drawRoundedRect(QRectF(centre - QPointF(4, 5), QSizeF(10, 10)), 2, 2);
    }
}

/// `title` on one line, or on two where it is too wide.
QString fittedTitle(const QString& title, const QFontMetricsF& metrics, double width)
{
    qsizetype end = title.size();
    while (end > 0 && metrics.horizontalAdvance(title.left(end)) > width) {
        end = title.lastIndexOf(u' ', end - 1);
    }
    if (end <= 0 || end == title.size()) {
        return metrics.elidedText(title, Qt::ElideRight, width);
    }
    return title.left(end) + u'\n' + metrics.elidedText(title.mid(end + 1), Qt::ElideRight, width);
}

} // namespace

QColor seriesColour(const Chart& chart, int series, const Colours& colours)
{
    return chart.series[series].ink.in(colours, firstOfName(chart, series));
}

ChartHeader::ChartHeader(const Chart& chart, const QFont& font, double width)
    : m_chart(chart), m_font(font), m_titleFont(font), m_lineHeight(QFontMetricsF(font).height() + 3)
{
    m_titleFont.setBold(true);
    const QFontMetricsF metrics(font);
    const QFontMetricsF titleMetrics(m_titleFont);
    m_title = fittedTitle(chart.title.simplified(), titleMetrics, width - margin);
    double legendWidth = 0;
    for (int index = 0; index < count(chart.series); ++index) {
        if (!chart.series[index].name.isEmpty() && firstOfName(chart, index) == index) {
            const QString name = metrics.elidedText(chart.series[index].name, Qt::ElideMiddle, width - 2 * swatchWidth);
            m_entries.push_back({index, name, {0, 0, swatchWidth + 5 + metrics.horizontalAdvance(name), m_lineHeight}});
            legendWidth += m_entries.back().area.width() + entrySpacing;
        }
    }
    if (m_entries.size() == 1 && !m_title.isEmpty()) {
        m_entries.clear();
    }
    const bool twoLines = m_title.contains(u'\n');
    QPointF at(margin, twoLines ? 3 + m_lineHeight : 3);
    if (!m_title.isEmpty() && !m_entries.empty()) {
        const bool beside = !twoLines && margin + titleMetrics.horizontalAdvance(m_title) + legendWidth + 8 <= width;
        at = beside ? QPointF(width - legendWidth + entrySpacing - 1, 3) : QPointF(margin, at.y() + m_lineHeight);
    }
    for (Entry& entry : m_entries) {
        if (at.x() > margin && at.x() + entry.area.width() > width) {
            at = {margin, at.y() + m_lineHeight};
        }
        entry.area.moveTopLeft(at);
        at.rx() += entry.area.width() + entrySpacing;
    }
    m_height = m_title.isEmpty() && m_entries.empty() ? 0 : at.y() + m_lineHeight;
}

void ChartHeader::paint(QPainter& painter, const Colours& colours) const
{
    const QFontMetricsF metrics(m_font);
    const double baseline = (m_lineHeight + metrics.ascent() - metrics.descent()) / 2;
    painter.setFont(m_titleFont);
    painter.setPen(colours.text);
    double y = 3 + baseline;
    for (const QString& line : m_title.split(u'\n')) {
        painter.drawText(QPointF(margin, y), line);
        y += m_lineHeight;
    }
    painter.setFont(m_font);
    for (const Entry& entry : m_entries) {
        paintSwatch(painter, m_chart.series[entry.series], seriesColour(m_chart, entry.series, colours),
                    {entry.area.left() + swatchWidth / 2, entry.area.center().y()});
        painter.setPen(colours.text);
        painter.drawText(entry.area.topLeft() + QPointF(swatchWidth + 5, baseline), entry.name);
    }
}

} // namespace feederplan::ui
