#pragma once

#include "core/study/inputs.h"
#include "ui/document/document.h"

#include <QPointF>

// The edits that drawing makes. Those that refuse throw `InputError`.
namespace feederplan::ui {

/// Gives every bus the place where it is drawn now, so that an edit does not rearrange the diagram.
void keepPlaces(Inputs& inputs, const std::vector<QPointF>& places);

/// Returns its name, the next free number. The first bus of a feeder also gets its source.
QString addBus(Inputs& inputs, const std::optional<QPointF>& place);

/// Returns its name.
QString addLine(Inputs& inputs, const QString& from, const QString& to);

/// A new bus at the voltage of `from`, and a line to it. Returns the bus's name.
QString extendFrom(Inputs& inputs, const QString& from, const QPointF& place);

/// A new bus between the two halves of a line, of which the first keeps any switch. Returns the bus's name.
QString splitLine(Inputs& inputs, int line, const QPointF& place);
void addSource(Inputs& inputs, const QString& bus);

/// The least of a type that can be bought.
Device smallestDevice(const DeviceType& type, const QString& site);

/// Adds one unit to the existing or the pinned devices, or grows the device of that type which is there.
void addDevice(Inputs& inputs, const QString& type, const QString& site, bool existing);

/// With all that cannot stand without them.
void removeElements(Inputs& inputs, const Selection& selection);

/// The selected buses with the lines between them and what stands at them, as JSON.
QByteArray copyElements(const Inputs& inputs, const Selection& selection);

/// Adds copied elements under new names, with their top left corner at `corner`, and returns them.
Selection pasteElements(Inputs& inputs, const QByteArray& json, const QPointF& corner);

} // namespace feederplan::ui
