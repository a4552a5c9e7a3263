#pragma once

#include "core/planning/operation/dispatcher.h"

namespace feederplan::planning {

/// The cheapest choice of a configuration for each step of a day that repeats, with at most `maxOperations` changes
/// of state. `costs` is by configuration, then step.
std::vector<int> scheduleConfigurations(const std::vector<Configuration>& pool,
                                        const std::vector<std::vector<double>>& costs,
                                        std::optional<int> maxOperations);

/// Chooses the day's radial configurations step by step, and leaves the dispatcher dispatched on them.
/// Few configurations are all tried; otherwise branch exchange finds them. Returns whether all were.
bool dispatchWithSwitching(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                           const std::vector<int>& islands, Dispatcher& dispatcher);

} // namespace feederplan::planning
