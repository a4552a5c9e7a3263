#pragma once

#include "core/milp/model.h"
#include "core/study/catalog.h"

namespace feederplan::planning {

struct StorageVariables {
    std::vector<milp::Variable> chargeMw;
    std::vector<milp::Variable> dischargeMw;
    std::vector<milp::Variable> energyMwh; ///< At the end of each step.
};

/// One day of one store. It may still charge and discharge within a step: the caller rules that out.
StorageVariables addStorage(milp::Model& model, const StorageTraits& traits, int steps, double stepHours,
                            const milp::Expression& sizeMw, const milp::Expression& sizeMwh);

/// A plane above a store's earnings over a day, as a function of its two sizes. It is in the prices' money for an
/// hour of each step.
struct StorageWorth {
    double perMw = 0;
    double perMwh = 0;
};

/// The most that `addStorage` can earn at these prices: exact for a store of `durationHours`, and an upper bound for
/// any other. `wearPerMwh` is paid on discharge.
StorageWorth storageWorth(const StorageTraits& traits, std::span<const double> prices, double stepHours,
                          double wearPerMwh, double durationHours);

} // namespace feederplan::planning
