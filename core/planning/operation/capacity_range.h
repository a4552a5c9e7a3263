#pragma once

#include "core/planning/problem.h"

#include <map>

namespace feederplan::planning {

using bounds::Interval;

/// The MW that one type of device at buses can have.
struct TypeRange {
    int type = 0;
    std::vector<Interval> atBus;
    std::vector<Interval> downstream; ///< At a bus and all that it feeds, with every line in its normal state.
    Interval total;

    bool operator==(const TypeRange&) const = default;
};

/// The capacities that a set of plans can have in one year, with the existing and pinned devices.
struct CapacityRange {
    std::vector<Interval> byResource;
    std::vector<TypeRange> types; ///< Those that inject power.
    /// By period: the configurations that it may not use, as positions in `allConfigurations`.
    std::map<int, std::vector<bool>> barredConfigurations;

    bool operator==(const CapacityRange&) const = default;
};

} // namespace feederplan::planning
