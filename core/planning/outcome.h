#pragma once

#include "core/planning/operation/record.h"

namespace feederplan::planning {

/// Prices an operated build in real money, with no penalty in it.
Outcome outcomeOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records);

} // namespace feederplan::planning
