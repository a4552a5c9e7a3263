#pragma once

#include "core/planning/assessor.h"
#include "core/planning/proof/branch_and_cut.h"

namespace feederplan::planning {

/// What a search learnt about operation. It holds for any study that differs only in what may be bought, and for how
/// much: budgets, device prices, pins and bans.
struct Workings {
    explicit Workings(const Problem& problem);

    [[nodiscard]] bool holdFor(const Problem& problem) const;
    /// Gives an assessor what has been operated already.
    void lendTo(Assessor& assessor);
    /// Takes it back with what is new, as far as that is worth the memory.
    void takeFrom(const Assessor& assessor);

    std::vector<Evaluation> evaluations; ///< Whose cuts the master had, oldest first.
    CutPool pool;
    Build plan;
    std::vector<Budget> budgets; ///< That the plan was made for.
    KeptBounds bounds;
    bool movesExhausted = true;
    std::optional<double> firstWork; ///< What doing nothing and the first build took to operate.

private:
    std::shared_ptr<const Idle> m_idle;
    SeenYears m_seen;
    Inputs m_operation;
    std::vector<std::array<int, 3>> m_layout;
};

} // namespace feederplan::planning
