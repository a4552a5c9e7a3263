#pragma once

#include "ui/diagram/topology.h"

#include <QPointF>

namespace feederplan::ui {

// In the diagram's own units, which are pixels at a zoom of 1.
inline constexpr double gridStep = 20;
inline constexpr double columnStep = 60;
inline constexpr double rowStep = 100;

QPointF snapToGrid(const QPointF& point);

/// The trunk runs straight from the source, and laterals branch off above and below it without crossing.
std::vector<QPointF> automaticLayout(const Topology& topology, double columnWidth);

/// Where each bus is drawn: at its own coordinates, brought to the diagram's scale if they come from a map.
/// Buses without any go beside their neighbours, or all by `automaticLayout` where most have none.
std::vector<QPointF> placesOf(const Feeder& feeder, const Topology& topology);

/// The first spot to the right of `beside` with room for a bus.
QPointF freePlaceBeside(const std::vector<QPointF>& places, const QPointF& beside);

} // namespace feederplan::ui
