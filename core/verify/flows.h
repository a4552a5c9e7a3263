#pragma once

#include "core/powerflow/flow.h"
#include "core/verify/subject.h"

#include <functional>

namespace feederplan::verify {

/// The network as it is switched in some period.
struct SwitchedNetwork {
    SwitchedNetwork(const Subject& subject, Feeder ofYear, const PeriodState& state);

    Feeder feeder;             ///< A generator that holds an island is a further source, after the grid's.
    std::vector<int> farBusOf; ///< By line: its end away from the source, or -1 where it is idle or closes a loop.
    std::vector<int> sourceOf; ///< By bus: a position in `feeder.sources`, or -1 without supply.
    std::vector<int> partOf;   ///< By bus: the line out of a source that it hangs from, or -1.
};

/// One period, solved again from its schedules.
struct SolvedPeriod {
    int period = 0;
    const SwitchedNetwork& network;
    const powerflow::Flow& flow;
};

/// The load and the devices' output in a period, as the result has them.
powerflow::Loading loadingOf(const Subject& subject, int period, bool withShedding = true);

/// Solves each period and hands it to `take`, year by year. False where `shouldStop` ended it.
bool solvePeriods(const Subject& subject, const std::function<void(const SolvedPeriod&)>& take,
                  const std::function<bool()>& shouldStop);

} // namespace feederplan::verify
