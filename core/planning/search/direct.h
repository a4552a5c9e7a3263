#pragma once

#include "core/planning/search/decomposition.h"

namespace feederplan::planning {

/// Hands the whole MILP to CBC, prices each plan that it finds by the AC flow, and refines the model until the gap is
/// proven. False where no plan meets the limits. The book must hold a first build. Throws `Stopped`.
bool searchDirectly(PlanBook& book, Standing& standing);

} // namespace feederplan::planning
