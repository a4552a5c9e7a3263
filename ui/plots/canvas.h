#pragma once

#include "ui/plots/chart_frame.h"

#include <QPointF>
#include <QRectF>

class QWidget;

namespace feederplan::ui {

/// What of a chart is in view, as fractions of its axes.
struct Zoom {
    Span x;
    Span y;

    bool operator==(const Zoom&) const = default;
};

/// The widget that draws a chart, behind an interface that spares its users QCustomPlot's header.
class Canvas {
public:
    /// Owned by `parent`, whose palette and font it takes at each `display`.
    static Canvas* create(QWidget* parent);
    virtual ~Canvas() = default;

    [[nodiscard]] virtual QWidget& widget() = 0;
    /// `frame` must outlive its display.
    virtual void display(const ChartFrame& frame) = 0;
    virtual void setZoom(const Zoom& zoom) = 0;
    /// Rings a position, and redraws the chart's cursor.
    virtual void setMark(std::optional<QPointF> position) = 0;
    /// The area between the axes.
    [[nodiscard]] virtual QRectF plotArea() = 0;
};

} // namespace feederplan::ui
