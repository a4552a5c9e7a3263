#pragma once

#include "core/milp/model.h"

#include <string>

namespace feederplan::milp {

// Names are made of the formulation's own words and numbers, so no user's text gets into a file.
// `families` names the rows by `Row::family`. A column fixed at 1 carries the constant cost.

/// Free-format MPS.
std::string toMps(const Model& model, std::span<const char* const> families);

/// CPLEX's LP format.
std::string toLp(const Model& model, std::span<const char* const> families);

} // namespace feederplan::milp
