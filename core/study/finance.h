#pragma once

#include "core/study/result.h"

namespace feederplan {

/// What 1 spent on running the feeder in `year` adds to the total: discounted, with the tail, on the cost basis.
double yearWeight(const Economics& economics, int year);

double carbonPricePerT(const Economics& economics, int year);

/// The undiscounted amounts that come with a device.
struct Outlay {
    double capital = 0;
    double upkeepPerYear = 0; ///< Before escalation.
    double disposal = 0;
};

/// Linear in the device's size and energy. Its type and site must exist.
Outlay outlayOf(const Inputs& inputs, const Device& device);

double upkeepInYear(const Economics& economics, const Outlay& outlay, int year);

/// The share of the total that falls in `year`, for a device bought in `boughtYear`.
/// A device that wears out within the horizon is bought again.
Costs ownershipCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int boughtYear,
                     int year);

/// All that buying and keeping a device adds to the total, apart from running it.
double ownershipCost(const Inputs& inputs, const Device& device);

/// What a device takes from a budget; for a budget of each year, from that of its own year.
double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device);

} // namespace feederplan
