#pragma once

#include "core/planning/operation/dispatcher.h"

namespace feederplan::planning {

/// Every radial configuration that a day's switching can reach. None where there are too many to try them all.
std::vector<TopologyPtr> allConfigurations(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                                           const std::vector<int>& islands);

/// Chooses the day's radial configurations step by step, and leaves the dispatcher dispatched on them.
/// Few configurations are all tried; otherwise branch exchange finds them. Returns whether all were.
bool dispatchWithSwitching(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                           const std::vector<int>& islands, Dispatcher& dispatcher);

} // namespace feederplan::planning
