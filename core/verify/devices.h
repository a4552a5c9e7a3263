#pragma once

#include "core/verify/findings.h"
#include "core/verify/flows.h"

namespace feederplan::verify {

/// The most active power that a plant could give in a period, in kW. It is 0 at a bus without supply.
double availableKw(const Subject& subject, const Plant& plant, const SolvedPeriod& solved);

/// What a bank's output would be at 1 pu.
double nominalKvar(const Plant& plant, const SolvedPeriod& solved);

/// Whether each device does only what it can in a period, and each island has a generator that can hold it.
void checkDevices(const Subject& subject, const SolvedPeriod& solved, Findings& findings);

/// Whether each store's energy follows from its power, keeps its bounds, and ends each day where it began.
void checkStoredEnergy(const Subject& subject, Findings& findings);

} // namespace feederplan::verify
