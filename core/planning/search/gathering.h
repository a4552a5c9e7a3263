#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// Each bus's place in a walk that finishes one lateral before it starts the next.
std::vector<int> walkOrder(const powerflow::Tree& tree);

/// Fractions spread devices over many sites, and a dispatch costs the cube of the number of stores or of binding
/// limits. This moves the smallest to their neighbours. The prices there are nearly the same, and give true cuts too.
/// `sites` is as in a `BoundRequest`, and may be empty.
void gatherSmallSites(const Problem& problem, std::span<const Capacity> settled, bool withStores,
                      std::vector<Capacity>& capacities, std::vector<std::vector<double>>& sites);

} // namespace feederplan::planning
