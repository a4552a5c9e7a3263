#pragma once

#include "ui/diagram/topology.h"

#include <QLineF>
#include <QPolygonF>

namespace feederplan::ui {

struct Bar {
    bool horizontal = false;
    double halfLength = 14;
    bool linesBehind = false; ///< To the left of an upright bar, or above a horizontal one.
    bool linesAhead = false;
};

/// The shape of a diagram, in its own units.
struct Geometry {
    Geometry() = default;
    explicit Geometry(const Feeder& feeder);

    Topology topology;
    std::vector<QPointF> places;
    std::vector<Bar> bars;
    std::vector<QPolygonF> routes; ///< Orthogonal; empty for a line that cannot be drawn.

    /// Derives `bars` and `routes` from `places`.
    void route();

    [[nodiscard]] QRectF bounds() const;
    [[nodiscard]] QLineF barLine(int bus) const;
    /// The longest straight piece of a line, which carries its symbols.
    [[nodiscard]] QLineF mainRun(int line) const;
    /// The nearest within `reach`, or -1.
    [[nodiscard]] int busAt(const QPointF& point, double reach) const;
    [[nodiscard]] int lineAt(const QPointF& point, double reach) const;
};

} // namespace feederplan::ui
