#pragma once

#include "core/milp/coin.h"
#include "core/planning/operation/topology.h"
#include "core/planning/thread_pool.h"

namespace feederplan::planning {

/// A lower bound on what a day costs, summed over an hour of each step, however it is switched.
///
/// It goes through every radial configuration. In a feeder that only draws power, flows without losses understate both
/// the losses and the voltage drops, and so the load that must be shed. None where the feeder has anything that
/// supplies power or changes the voltage, where there are too many configurations, or after a stop.
std::optional<double> switchingBound(const Problem& problem, const Capacity& capacity, const OperatingDay& day,
                                     ThreadPool& threads, const milp::ShouldStop& shouldStop);

} // namespace feederplan::planning
