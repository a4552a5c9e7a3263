#pragma once

#include "core/powerflow/flow.h"
#include "core/study/periods.h"
#include "core/study/result.h"

#include <functional>

namespace feederplan::powerflow {

/// The network and its loading in one period of an outcome.
struct Snapshot {
    Feeder feeder; ///< With the year's lines, the period's switch states, and a further source for each island.
    Loading loading;
};

/// `index` is a position in `periods`, which is `operatingPeriods(inputs)`.
Snapshot snapshotOf(const Inputs& inputs, const std::vector<Period>& periods, const Outcome& outcome, int index);

/// Voltages and flows in every period of an outcome, from its schedules alone.
std::vector<Flow> replay(const Inputs& inputs, const Outcome& outcome);

/// The same one period at a time, in no set order, for when they need not all be kept.
void replay(const Inputs& inputs, const Outcome& outcome, const std::function<void(int, Flow&&)>& take);

/// Nominal load with the existing capacitors fully on, and other existing devices idle.
Snapshot nominalSnapshot(const Inputs& inputs);

} // namespace feederplan::powerflow
