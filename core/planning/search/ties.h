#pragma once

#include "core/planning/search/plan_book.h"

namespace feederplan::planning {

/// A tie is of no use without a switch on its loop, which single moves cannot find. So this operates the best build
/// with every tie and switch, and gives it those that move most often. None where there are none to buy.
std::optional<Build> withBusiestTies(PlanBook& book);

} // namespace feederplan::planning
