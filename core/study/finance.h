#pragma once

#include "core/study/result.h"

namespace feederplan {

/// What 1 spent on running the feeder in `year` adds to the total: discounted, with the tail, on the cost basis.
double yearWeight(const Inputs& inputs, int year);

double carbonPricePerT(const Economics& economics, int year);

/// The undiscounted amounts that come with a device.
struct Outlay {
    double capital = 0;
    double upkeepPerYear = 0; ///< Before escalation.
    double disposal = 0;
};

/// Linear in the device's size and energy. Its type and site must exist. Line work is priced by the km where the
/// line's length is known and the type has such a price, and else by the ohm.
Outlay outlayOf(const Inputs& inputs, const Device& device);

double upkeepInYear(const Economics& economics, const Outlay& outlay, int year);

/// The share of the total that falls in `year`, for a device bought in `boughtYear`.
/// A device that wears out within the horizon is bought again. Its salvage value falls in the last year.
Costs ownershipCosts(const Inputs& inputs, const DeviceType& type, const Outlay& outlay, int boughtYear, int year);

/// All that buying and keeping a device adds to the total, apart from running it.
double ownershipCost(const Inputs& inputs, const Device& device);

/// What a device and its replacements within the horizon take from a budget. Of a budget for each year, it is what they
/// take from that of `year`; the other measures do not look at `year`.
double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device, int year);

/// The same, with the device's own year.
double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device);

/// What a plan takes from a budget; of a budget for each year, in the year that takes most.
double budgetUse(const Inputs& inputs, const Budget& budget, const Plan& plan);

// These two cannot see the profiles, so on the daily basis they take every year for 365 days, even a season.
// Pass the whole inputs wherever they are at hand.
double yearWeight(const Economics& economics, int year);
Costs ownershipCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int boughtYear,
                     int year);

} // namespace feederplan
