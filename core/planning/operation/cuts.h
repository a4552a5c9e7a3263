#pragma once

#include "core/planning/operation/moment.h"

namespace feederplan::planning {

/// A plane below the cost of operating a group of days, as a function of that year's capacities.
///
/// The prices of any dispatch give one: the network's cost is above its tangent, and against fixed prices each
/// device can do no better than its best response, which is proportional to its size.
struct Cut {
    int group = 0;
    double constant = 0;
    std::vector<double> slope; ///< By resource.

    Cut& operator+=(const Cut& other);
    [[nodiscard]] double at(const Capacity& capacity) const;
};

/// One dispatched day, with the weight of an hour of it in the total.
struct PricedDay {
    const OperatingDay& day;
    std::span<const Moment> moments;
    const Capacity& capacity;
    double weight = 0;
};

/// Adds a day to a cut that touches its cost. It holds while the same lines are closed.
void addTangentCut(const Problem& problem, const PricedDay& priced, Cut& cut);

/// The network on which prices for `addTransportCut` are found: every line that could be closed is, and power takes
/// the paths of least loss at the highest voltage allowed.
TopologyPtr transportTopology(const Problem& problem, const YearNetwork& year, const OperatingDay& day,
                              const std::vector<int>& islands);

/// Adds a day, dispatched on `transportTopology`, to a cut that holds however lines are built and switched.
/// It is blind to the lowest voltage and to line ratings.
void addTransportCut(const Problem& problem, const PricedDay& priced, Cut& cut);

/// What both kinds share: the best responses of devices and substations. `prices` are by step and bus.
/// `mayBeOff` lets even a fixed device do nothing, as it does when its bus is cut off.
void addDeviceSlopes(const Problem& problem, const PricedDay& priced, std::span<const std::vector<Complex>> prices,
                     bool mayBeOff, Cut& cut);

} // namespace feederplan::planning
