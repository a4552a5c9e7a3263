#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// Fills a problem's slots, resources, rules, and existing and pinned purchases.
void addSlots(Problem& problem, const Plan& given);

} // namespace feederplan::planning
