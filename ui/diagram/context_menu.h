#pragma once

#include "ui/diagram/diagram_canvas.h"

class QMenu;

namespace feederplan::ui {

/// What can be done with the element at `point` of the canvas.
void fillContextMenu(QMenu& menu, DiagramCanvas& canvas, DiagramHooks& hooks, const Hit& hit, const QPoint& point);

/// What can be done with a device or a ban: pin it, forbid it, remove it.
void addBadgeActions(QMenu& menu, Document& document, const Badge& badge);

} // namespace feederplan::ui
