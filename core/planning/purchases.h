#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

const QString& siteName(const Inputs& inputs, DeviceKind kind, int site);

/// Sorts, adds up what shares a slot and year, and drops what comes to nothing.
Build tidied(Build build);

/// The problem must have slots for the plan's devices.
Build buildOf(const Problem& problem, const Plan& plan);
Device deviceOf(const Problem& problem, const Purchase& purchase);
Plan planOf(const Problem& problem, const Build& build);

/// With the existing devices.
Capacity capacityIn(const Problem& problem, const Build& build, int year);
/// The MW, or the lines, in one unit of a slot's size.
double capacityPerSize(const Problem& problem, const Slot& slot);

/// The cost of buying and keeping a build, without the existing devices' upkeep.
double ownershipCost(const Problem& problem, const Build& build);
double existingUpkeep(const Problem& problem, int year);
/// What the existing devices add to every total.
double fixedCost(const Problem& problem);

/// How much of each rule a build takes.
std::vector<double> ruleUse(const Problem& problem, const Build& build);

/// Whether each site's sizes are in whole steps and within its type's limits in every year, and the pins are kept.
bool sizesFit(const Problem& problem, const Build& build);

/// Whether the planner may choose this build. A rule that the pinned devices break alone only has to get no worse.
bool isAllowed(const Problem& problem, const Build& build);

} // namespace feederplan::planning
