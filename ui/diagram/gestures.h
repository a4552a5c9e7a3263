#pragma once

#include <QPointF>

#include <memory>

class QPainter;

namespace feederplan::ui {

class DiagramCanvas;

/// One drag. It changes the study only in `finish`, so dropping it at any time is safe. Points are the widget's.
class Gesture {
public:
    Gesture() = default;
    Gesture(const Gesture&) = delete;
    Gesture& operator=(const Gesture&) = delete;
    virtual ~Gesture() = default;

    virtual void move(const QPointF& point) = 0;
    virtual void finish(const QPointF& point) = 0;
    virtual void paint(QPainter& /*painter*/) const {}
};

std::unique_ptr<Gesture> panGesture(DiagramCanvas& canvas, const QPointF& start);
/// Adds what a rubber band encloses to the selection.
std::unique_ptr<Gesture> bandGesture(DiagramCanvas& canvas, const QPointF& start);
/// Moves the selected buses, keeping `bus` on the grid.
std::unique_ptr<Gesture> moveGesture(DiagramCanvas& canvas, const QPointF& start, int bus);
/// Draws a line from `bus` to another, or to a new one where it ends in the open.
std::unique_ptr<Gesture> lineGesture(DiagramCanvas& canvas, int bus);
/// Carries one of the scene's badges to another site.
std::unique_ptr<Gesture> deviceGesture(DiagramCanvas& canvas, const QPointF& start, int badge);

} // namespace feederplan::ui
