#pragma once

#include "core/planning/search/cut_pool.h"

namespace feederplan::planning {

/// `atOneSite` marks the moves that resize, replace or retime one device, which are worth trying in pairs.
using MoveVisitor = std::function<void(const Move& move, bool atOneSite)>;

/// Every way to add, remove, resize, replace, retime or relocate one device, or to shift steps between two sites.
/// Some break a rule or a size limit: see `isAllowed`.
void visitMoves(const Problem& problem, const Build& build, const MoveVisitor& visit);

Build after(Build build, const Move& move);

/// The pinned devices, and as much of each purchase in turn as is still allowed.
Build withWhatFits(const Problem& problem, const Move& purchases);

bool shapesNetwork(const Problem& problem, const Move& move);

} // namespace feederplan::planning
