#pragma once

#include "core/scenarios/year.h"
#include "core/study/inputs.h"

namespace feederplan::scenarios {

struct StagedOptions {
    int seasons = 2; ///< 1, 2 (summer is April to September), 3, 4, 6 or 12.
    int blocks = 4;  ///< Of demand, in each season.
    int demandLevels = 3;
    int windLevels = 3;
    int pvLevels = 3;
    int seed = 1;
};

/// The staged K-means of Tanaka and Ohmori. Each season's hours fall into blocks by demand; in each block demand,
/// wind and PV fall into levels, and every combination of levels is a scenario. They have no order in time.
/// Throws `InputError` for a setting out of range.
Reduction stagedScenarios(const Year& year, const StagedOptions& options = {});

/// Storage cannot run on such scenarios. What the catalog only offers can be turned off; what is there cannot.
enum class StorageUse { None, Offered, Present };

StorageUse storageUse(const Inputs& inputs);
void turnStorageOff(Catalog& catalog);

} // namespace feederplan::scenarios
