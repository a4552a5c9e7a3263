#pragma once

#include "core/study/fields.h"

namespace feederplan {

/// Sets a field as a user means it: a new name is carried to all that refers to it, a line takes the values of
/// its conductor and length, and a device takes the kind of its type.
/// Throws `InputError` with the allowed range, or for a name in use, and then changes nothing.
void editField(Inputs& inputs, const Section& section, int row, int field, const QJsonValue& value);

/// Removes a row with all that cannot stand without it, such as a bus's lines and devices.
void removeWithDependents(Inputs& inputs, const Section& section, int row);

} // namespace feederplan
