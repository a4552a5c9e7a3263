#pragma once

#include "core/planning/operation/dispatcher.h"

namespace feederplan::planning {

/// Chooses the day's radial configurations step by step, and leaves the dispatcher dispatched on them.
/// Few configurations are all tried; otherwise branch exchange finds them. Returns whether all were.
bool dispatchWithSwitching(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                           const std::vector<int>& islands, Dispatcher& dispatcher);

} // namespace feederplan::planning
