#pragma once

#include "core/study/result.h"
#include "ui/diagram/overlay.h"

#include <QRectF>

class QPainter;

namespace feederplan::ui {

enum class Colouring { None, Voltage, Loading, Loss };

struct DiagramPrint {
    const Inputs* inputs = nullptr;
    /// Its whole plan is drawn, with the flow and switch states of `period`. Null gives the flow at nominal load.
    const Outcome* outcome = nullptr;
    int period = 0;
    Colouring colouring = Colouring::Voltage;
    const Overlay* overlay = nullptr;
};

/// Paints the single-line diagram and its legend as vectors, dark on white, fitted into `area`.
/// Sizes suit a painter with 96 units to the inch. Labels that would be too small to read are left out.
void printDiagram(QPainter& painter, const QRectF& area, const DiagramPrint& print);

/// The height that the diagram fills at a given width, legend included.
double diagramHeightFor(const DiagramPrint& print, double width);

} // namespace feederplan::ui
