#pragma once

#include "core/study/fields.h"

namespace feederplan::ui {

/// A cap on all purchases to start from: the study's own, or else what its caps by kind add up to.
double usualTotalBudget(const Inputs& inputs);

/// Adds a row that is valid as it stands, and returns its position. Throws `InputError` saying what must come first.
int appendRow(Inputs& inputs, const Section& section);

/// Adds a copy of a row under a new name, and returns its position.
int duplicateRow(Inputs& inputs, const Section& section, int row);

/// With all that cannot stand without them.
void removeRows(Inputs& inputs, const Section& section, std::vector<int> rows);

} // namespace feederplan::ui
