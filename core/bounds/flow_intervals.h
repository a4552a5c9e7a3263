#pragma once

#include "core/bounds/radial_network.h"

namespace feederplan::bounds {

/// What the buses can draw in one period, under any plan and any dispatch. The lists are by bus.
struct DemandRanges {
    std::vector<PowerRange> atBus;
    /// At a bus and all that it feeds. Caps and budgets make this narrower than the sum of the parts.
    std::vector<PowerRange> downstream;
    std::vector<PowerRange> downstreamLoad; ///< The same without the devices.
};

/// Intervals that hold at every operating point within the limits. See "Intervals" in docs/model.md.
struct FlowIntervals {
    // By bus.
    std::vector<PowerRange> received;       ///< Out of the series impedance that feeds the bus.
    std::vector<PowerRange> besidesDevices; ///< That, and what the devices at the bus and downstream inject.
    std::vector<Interval> voltageSquared;

    bool isEmpty = false; ///< No operating point keeps the limits.
    /// A lowest voltage, a line's rating or a source's rating could be reached.
    bool loadMayReachALimit = false;
};

FlowIntervals flowIntervals(const RadialNetwork& network, const DemandRanges& demand);

} // namespace feederplan::bounds
