#pragma once

#include "core/planning/search/plan_book.h"
#include "core/planning/search/workings.h"

namespace feederplan::planning {

enum class Stage { Relaxing, Improving, Proving };

/// What a search has shown so far. It is kept up to date, so that it holds after a stop too.
struct Standing {
    Stage stage = Stage::Relaxing;
    /// No plan within the limits costs less to own and operate. It is infinite where there is no such plan.
    double bound = -milp::infinity;
    std::optional<QString> fault; ///< What the audit found wrong with the bound, which is then withdrawn.
    bool ranOutOfWork = false;    ///< The proof could go on, were it given more than its allowance.
    bool movesExhausted = true;   ///< False where the local search ran out of its allowance of work.
    std::optional<Build> closest; ///< Where no build meets the limits: the one to show, if not the book's best.
};

struct SearchOptions {
    bool keepsProving = false;
    std::function<void(const QString&)> log;
};

/// Benders decomposition with a local search, and then the proof. The book must hold a first build. It starts from
/// `workings`, and adds to them. Throws `Stopped`.
void searchByDecomposition(PlanBook& book, Standing& standing, Workings& workings, const SearchOptions& options);

} // namespace feederplan::planning
