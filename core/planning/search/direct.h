#pragma once

#include "core/planning/search/plan_book.h"

namespace feederplan::planning {

/// Hands the whole MILP to CBC, prices each plan that it finds by the AC flow, and refines the model until that has no
/// better plan to offer. The model assumes how large flows can be, so its bound proves nothing.
/// False where it has no plan within the limits. The book must hold a first build. Throws `Stopped`.
bool searchDirectly(PlanBook& book);

} // namespace feederplan::planning
