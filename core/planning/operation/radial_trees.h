#pragma once

#include "core/powerflow/tree.h"

#include <functional>
#include <span>

namespace feederplan::planning {

/// Calls `visit` with the links of each radial configuration that feeds all that the lines in service can reach.
/// Parents come before their children. Stops and returns false once `visit` does.
/// The configurations are dealt out in turn to `hands`, and only those of `hand` are visited.
bool visitRadialTrees(const powerflow::Network& network, const std::vector<bool>& mayOpen,
                      const std::function<bool(std::span<const powerflow::Tree::Link>)>& visit, int hand = 0,
                      int hands = 1);

/// How many there are, counting no further than `most`. 0 where a loop has no line that may open.
int countRadialTrees(const powerflow::Network& network, const std::vector<bool>& mayOpen, int most);

} // namespace feederplan::planning
