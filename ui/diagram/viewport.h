#pragma once

#include <QLineF>
#include <QRectF>

#include <algorithm>

namespace feederplan::ui {

/// Maps the diagram's units into an area of a screen or a page.
struct Viewport {
    QRectF area;
    double zoom = 1;
    QPointF origin; ///< Where the diagram's (0, 0) falls.

    /// Room for the source, labels and devices around the outermost buses.
    static constexpr double marginX = 44;
    static constexpr double marginY = 46;
    static constexpr double largestFitZoom = 1.5;

    [[nodiscard]] QPointF toView(const QPointF& point) const { return origin + point * zoom; }
    [[nodiscard]] QLineF toView(const QLineF& line) const { return {toView(line.p1()), toView(line.p2())}; }
    [[nodiscard]] QPointF toDiagram(const QPointF& point) const { return (point - origin) / zoom; }
    void centreOn(const QPointF& point) { origin = area.center() - point * zoom; }

    void fit(const QRectF& bounds)
    {
        zoom = std::min({largestFitZoom, std::max(area.width() - 2 * marginX, 40.0) / std::max(bounds.width(), 1.0),
                         std::max(area.height() - 2 * marginY, 40.0) / std::max(bounds.height(), 1.0)});
        centreOn(bounds.center());
    }
};

} // namespace feederplan::ui
