#pragma once

#include "core/planning/network/branch_flow.h"
#include "core/planning/search/investments.h"

namespace feederplan::planning {

/// Which lines are built and closed in one step, and which buses have supply.
struct LineStates {
    std::vector<milp::Expression> closed;       ///< By line.
    std::vector<std::vector<Circuit>> circuits; ///< By line; none for one that cannot be closed.
    std::vector<milp::Expression> supplied;     ///< By bus; empty where all always are.
};

/// The states of a day: one for each step where switches move, else one for all steps.
std::vector<LineStates> addLineStates(milp::Model& model, const Problem& problem, const Investments& investments,
                                      const OperatingDay& day);

} // namespace feederplan::planning
