#pragma once

#include "core/verify/subject.h"

// What devices cost to own, worked out from their dates of purchase.
namespace feederplan::verify {

/// What 1 that is paid in `year` adds to the total. The last year's stands for the tail too.
double worthOfYear(const Inputs& inputs, int year);

/// Before subsidy.
double priceOf(const Subject& subject, const Device& device);

/// Undiscounted. 0 before the device's year.
double upkeepOf(const Subject& subject, const Device& device, int year);

/// Its investment, subsidy, disposal and salvage value over the whole study.
Costs capitalCostsOf(const Subject& subject, const Device& device);

/// What the plan takes from a budget, by year. A budget for the whole horizon has its sum at 0.
std::vector<double> spendingUnder(const Subject& subject, const Budget& budget);

} // namespace feederplan::verify
