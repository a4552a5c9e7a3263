#pragma once

#include "ui/diagram/free_space.h"
#include "ui/diagram/geometry.h"
#include "ui/diagram/scene.h"
#include "ui/diagram/viewport.h"

#include <QFont>

#include <functional>

class QPainter;

// One painter for the screen and the page. Strokes and text keep a readable size at every zoom.
namespace feederplan::ui {

struct Highlights {
    std::vector<int> buses;
    std::vector<int> lines;
    int hoveredBus = -1;
    int hoveredLine = -1;
};

/// All that one painting of a diagram reads.
struct Frame {
    const Geometry& geometry;
    const Scene& scene;
    const Viewport& viewport;
    const Highlights& highlights;
    bool onPaper = false;
};

/// Returns where each of the scene's badges went; an empty box for those out of view.
std::vector<QRectF> paintDiagram(QPainter& painter, const Frame& frame);

// The layers of `paintDiagram`.
void paintNetwork(QPainter& painter, const Frame& frame, FreeSpace& space);
std::vector<QRectF> paintBadges(QPainter& painter, const Frame& frame, FreeSpace& space);
/// Calls `paintBetween` once the names that badges should keep clear of have their places.
void paintLabels(QPainter& painter, const Frame& frame, FreeSpace& space, const std::function<void()>& paintBetween);

/// A badge's text is left out where `box` has no room for it.
void paintBadge(QPainter& painter, const Badge& badge, const QRectF& box, const Colours& colours);

/// The legend runs along the top of `area`, in as many rows as it needs.
void paintLegend(QPainter& painter, const QRectF& area, const Scene& scene);
double legendHeight(const Scene& scene, double width);

QFont diagramFont(int pixels, bool bold = false);

} // namespace feederplan::ui
