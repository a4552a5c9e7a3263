#pragma once

#include "ui/plots/chart.h"

class QPainter;
class QRectF;

namespace feederplan::ui {

/// Paints a chart as vectors, dark on white. Sizes suit a painter with 96 units to the inch.
void paintChart(QPainter& painter, const QRectF& area, const Chart& chart);

} // namespace feederplan::ui
