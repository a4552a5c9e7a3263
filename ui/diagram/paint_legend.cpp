#include "ui/diagram/painting.h"

#include <QFontMetricsF>
#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr int legendPixels = 11;
constexpr double rowHeight = 22;
constexpr double scaleWidth = 96;
constexpr double sampleWidth = 20;
constexpr double gap = 6;
constexpr double itemGap = 18;

/// The top left corner of each entry, from that of the legend.
std::vector<QPointF> arrange(const Legend& legend, double width)
{
    const QFontMetricsF metrics(diagramFont(legendPixels));
    QPointF next;
    if (!legend.title.isEmpty()) {
        next.rx() = metrics.horizontalAdvance(legend.title + legend.low + legend.high) + scaleWidth + 4 * gap + itemGap;
    }
    std::vector<QPointF> corners;
    for (const Legend::Entry& entry : legend.entries) {
        const double entryWidth = sampleWidth + gap + metrics.horizontalAdvance(entry.label);
        if (next.x() > 0 && next.x() + entryWidth > width) {
            next = {0, next.y() + rowHeight};
        }
        corners.push_back(next);
        next.rx() += entryWidth + itemGap;
    }
    return corners;
}

/// Returns where the text ends.
double write(QPainter& painter, const QPointF& corner, const QString& text, const QColor& colour)
{
    const QFontMetricsF metrics(painter.font(), painter.device());
    painter.setPen(colour);
    painter.drawText(corner + QPointF(0, (rowHeight + metrics.capHeight()) / 2), text);
    return corner.x() + metrics.horizontalAdvance(text);
}

void paintScale(QPainter& painter, const QPointF& corner, const Scene& scene)
{
    const Legend& legend = scene.legend;
    double x = write(painter, corner, legend.title, scene.colours.text) + 2 * gap;
    x = write(painter, {x, corner.y()}, legend.low, scene.colours.muted) + gap;
    constexpr int slices = 32;
    for (int slice = 0; slice < slices; ++slice) {
        const double fraction = slice / (slices - 1.0);
        const double left = scaleWidth * slice / slices;
        painter.fillRect(QRectF(x + left, corner.y() + 7, scaleWidth - left, 8),
                         scene.colours.scale(legend.reversed ? 1 - fraction : fraction));
    }
    write(painter, {x + scaleWidth + gap, corner.y()}, legend.high, scene.colours.muted);
}

void paintSample(QPainter& painter, const QPointF& corner, const Legend::Entry& entry, const Colours& colours)
{
    using Sample = Legend::Sample;
    const QRectF box(corner + QPointF(0, 6), QSizeF(sampleWidth, 10));
    QPen pen(entry.colour, 1.1, entry.sample == Sample::Pending ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap);
    if (entry.sample == Sample::Dashed || entry.sample == Sample::Dotted) {
        pen.setDashPattern(entry.sample == Sample::Dashed ? QList<qreal>{4, 3} : QList<qreal>{1.5, 3});
        painter.setPen(pen);
        painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()));
        return;
    }
    const double fill = entry.sample == Sample::Filled ? 1 : (entry.sample == Sample::Halo ? 0.45 : 0);
    painter.setPen(pen);
    painter.setBrush(mix(colours.background, entry.colour, fill));
    painter.drawRoundedRect(box, 5, 5);
}

} // namespace

double legendHeight(const Scene& scene, double width)
{
    const std::vector<QPointF> corners = arrange(scene.legend, width);
    return rowHeight + (corners.empty() ? 0 : corners.back().y());
}

void paintLegend(QPainter& painter, const QRectF& area, const Scene& scene)
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(diagramFont(legendPixels));
    if (!scene.legend.title.isEmpty()) {
        paintScale(painter, area.topLeft(), scene);
    }
    const std::vector<QPointF> corners = arrange(scene.legend, area.width());
    for (std::size_t index = 0; index < corners.size(); ++index) {
        const QPointF corner = area.topLeft() + corners[index];
        paintSample(painter, corner, scene.legend.entries[index], scene.colours);
        write(painter, corner + QPointF(sampleWidth + gap, 0), scene.legend.entries[index].label, scene.colours.muted);
    }
    painter.restore();
}

} // namespace feederplan::ui
