#pragma once

#include "core/planning/search/cut_pool.h"

namespace feederplan::planning {

/// What a search learnt about operation. It holds for any study that differs only in what may be bought, and for how
/// much: budgets, device prices, pins and bans.
struct Workings {
    explicit Workings(const Problem& problem);

    [[nodiscard]] bool holdFor(const Problem& problem) const;

    std::vector<Evaluation> evaluations; ///< Whose cuts the master had, oldest first.
    CutPool pool;
    std::map<Build, double> switchingBounds; ///< On operation alone.
    bool movesExhausted = true;

private:
    Inputs m_operation;
    std::vector<std::array<int, 3>> m_layout;
};

} // namespace feederplan::planning
