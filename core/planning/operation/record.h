#pragma once

#include "core/planning/operation/moment.h"

namespace feederplan::planning {

struct UnitRecord {
    int resource = 0;
    Complex output;           ///< As injected.
    double outputAtOnePu = 1; ///< The output at 1 pu over that.
    double storedMwh = 0;
};

/// What a result keeps of a dispatched moment. Money and emissions are for one hour.
struct PeriodRecord {
    PeriodRecord() = default;
    explicit PeriodRecord(const Moment& moment);

    PeriodState state;
    std::vector<UnitRecord> units;
    double runningCost = 0;
    double curtailmentCost = 0;
    double emissionsT = 0;
    double carriable = 1;
    int cutOffBus = -1;              ///< The largest load that is not fully served, where nothing prices that.
    std::vector<Reading> tight;      ///< Limits that are broken or nearly so.
    std::vector<Reading> pastStated; ///< Limits that are broken as the study states them, where some are eased.
};

} // namespace feederplan::planning
