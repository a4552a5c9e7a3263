#pragma once

#include "core/study/catalog.h"

#include <QIcon>

class QPainter;

namespace feederplan::ui {

/// `resources/icons/NAME.svg`, sharp at any size and drawn in the palette's text colour of the moment.
QIcon icon(const QString& name);

/// The same in a colour of its own.
QIcon icon(const QString& name, const QColor& colour);

/// The same for a background in the accent colour.
QIcon iconOnAccent(const QString& name);

QIcon applicationIcon();

/// The symbol of a kind of device, in its colour.
QIcon deviceIcon(DeviceKind kind);

/// Paints an icon as vectors.
void paintSymbol(QPainter& painter, const QString& name, const QRectF& area, const QColor& colour);

} // namespace feederplan::ui
