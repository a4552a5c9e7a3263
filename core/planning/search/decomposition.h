#pragma once

#include "core/planning/search/plan_book.h"
#include "core/planning/search/workings.h"

namespace feederplan::planning {

enum class Stage { Relaxing, Improving, Proving };

/// What a search has shown so far. It is kept up to date, so that it holds after a stop too.
struct Standing {
    Stage stage = Stage::Relaxing;
    double bound = -milp::infinity; ///< No build has less merit.
    bool movesExhausted = true;     ///< False where the local search ran out of its allowance of work.
    std::optional<Build> closest;   ///< Where no build meets the limits: the one to show, if not the book's best.
};

/// Benders decomposition with a local search. The book must hold a first build. It starts from `workings`, and adds
/// to them. Throws `Stopped`.
void searchByDecomposition(PlanBook& book, Standing& standing, Workings& workings);

} // namespace feederplan::planning
