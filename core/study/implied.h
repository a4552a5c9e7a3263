#pragma once

#include "core/study/fields.h"

// Inputs that follow from others. Forms, variants, `--set` and sweeps all keep them in step through these.
namespace feederplan {

/// Sets a field, and with it what it implies: a line takes the values of its conductor and length, and a battery that
/// holds its type's duration goes on doing so. The value must be one that `Field::refusal` accepts.
void setWithImplied(Inputs& inputs, const Section& section, int row, int field, const QJsonValue& value);

/// Gives every line of that conductor its values.
void followConductor(Inputs& inputs, const QString& name);

/// Gives a battery that has no energy that of its type's duration.
void fillImpliedEnergy(const Inputs& inputs, Device& device);

/// The same for all existing and pinned ones.
void fillImpliedEnergy(Inputs& inputs);

} // namespace feederplan
