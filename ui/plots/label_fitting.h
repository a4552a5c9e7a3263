#pragma once

#include "ui/plots/chart_frame.h"

#include <QMap>
#include <QRectF>

class QFontMetricsF;

// Where a chart's texts go, so that they keep clear of each other and of the data.
namespace feederplan::ui {

struct TickLabels {
    QMap<double, QString> labels;
    bool slanted = false;
};

/// As many as fit along an axis of that length.
TickLabels fitTicks(const Axis& axis, const Span& span, const QFontMetricsF& metrics, double lengthPx,
                    Qt::Orientation orientation);

/// The place along a level line where its label hides least. `area` shows the spans `x` and `y`.
QRectF limitLabelBox(const ChartFrame& frame, const Span& x, const Span& y, const QRectF& area, double levelPx,
                     const QSizeF& size);

} // namespace feederplan::ui
