#pragma once

#include "ui/diagram/free_space.h"
#include "ui/diagram/geometry.h"
#include "ui/diagram/scene.h"
#include "ui/diagram/viewport.h"

#include <QFont>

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

/// Where the words of one painting go. No two of its boxes overlap.
struct Lettering {
    struct Label {
        QString text;
        QRectF box;
        int pixels = 0;
        QColor colour;
    };

    /// Ties the badges of one site to it.
    struct Leader {
        QPolygonF path; ///< From the site.
        QColor colour;
    };

    std::vector<Label> labels;
    std::vector<QRectF> badgeBoxes; ///< By the scene's badges; empty for one that is not shown.
    std::vector<Leader> leaders;
};

Lettering paintDiagram(QPainter& painter, const Frame& frame);

// The layers of `paintDiagram`.
void paintNetwork(QPainter& painter, const Frame& frame, FreeSpace& space);
/// Adds the badges and their leaders, and drops any label that one of them has to cover.
void placeBadges(const Frame& frame, FreeSpace& space, Lettering& lettering);

/// A badge's text is left out where `box` has no room for it.
void paintBadge(QPainter& painter, const Badge& badge, const QRectF& box, const Colours& colours);

/// The legend runs along the top of `area`, in as many rows as it needs.
void paintLegend(QPainter& painter, const QRectF& area, const Scene& scene);
double legendHeight(const Scene& scene, double width);

QFont diagramFont(int pixels);
/// How far a load's arrow reaches past its bar.
double loadArrowLength(double zoom);

} // namespace feederplan::ui
