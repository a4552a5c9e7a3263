#include "ui/diagram/print.h"

#include "ui/diagram/painting.h"

#include <QPainter>

namespace feederplan::ui {
namespace {

/// A page is seen from nearer than a screen, so it takes a finer drawing.
constexpr double paperScale = 0.8;

Scene sceneOf(const DiagramPrint& print, const Geometry& geometry)
{
    const Inputs& inputs = *print.inputs;
    Moment moment = print.outcome != nullptr
                        ? solvedMoment(inputs, operatingPeriods(inputs), *print.outcome, print.period)
                        : liveMoment(inputs, {}, 0, {});
    if (print.overlay != nullptr) {
        moment.plan.clear(); // The tags would hide what the overlay shows.
    }
    return buildScene(inputs, geometry.topology, moment, print.colouring, print.overlay, Colours::paper());
}

/// The automatic layout is as flat as a screen. A page has height to spare, which makes room for labels.
void spreadRows(Geometry& geometry, Viewport& viewport)
{
    const double height = std::max(geometry.bounds().height() * viewport.zoom, 1.0);
    const double factor = std::clamp((viewport.area.height() - 3 * Viewport::marginY) / height, 1.0, 1.5);
    for (QPointF& place : geometry.places) {
        place.ry() *= factor;
    }
    geometry.route();
    viewport.fit(geometry.bounds());
}

} // namespace

void printDiagram(QPainter& painter, const QRectF& area, const DiagramPrint& print)
{
    Geometry geometry(print.inputs->feeder);
    const Scene scene = sceneOf(print, geometry);
    const QSizeF size = area.size() / paperScale;
    const double legend = legendHeight(scene, size.width());
    Viewport viewport{QRectF(0, 0, size.width(), size.height() - legend)};
    viewport.fit(geometry.bounds());
    if (std::ranges::none_of(print.inputs->feeder.buses, [](const Bus& bus) { return bus.x.has_value(); })) {
        spreadRows(geometry, viewport);
    }

    painter.save();
    painter.translate(area.topLeft());
    painter.scale(paperScale, paperScale);
    paintDiagram(painter, {geometry, scene, viewport, {}, true});
    paintLegend(painter, {0, viewport.area.bottom(), size.width(), legend}, scene);
    painter.restore();
}

double diagramHeightFor(const DiagramPrint& print, double width)
{
    const Geometry geometry(print.inputs->feeder);
    Viewport viewport{QRectF(0, 0, width / paperScale, 1e9)};
    viewport.fit(geometry.bounds());
    return paperScale * (geometry.bounds().height() * viewport.zoom + 2 * Viewport::marginY +
                         legendHeight(sceneOf(print, geometry), width / paperScale));
}

} // namespace feederplan::ui
