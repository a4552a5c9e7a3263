#pragma once

#include "core/planning/operation/evaluator.h"

namespace feederplan::planning {

/// Operates builds in full and writes them up as the parts of a `Result`.
class Assessor {
public:
    /// `given` is as for `Problem`. Throws `InputError`.
    explicit Assessor(const Inputs& inputs, const Plan& given = {});

    // After a stop these give none, or leave the result as it is.

    /// Doing nothing. It also fixes an emission cap that is relative to it, so it comes first.
    std::optional<Outcome> baseline(const milp::ShouldStop& shouldStop);
    std::optional<Outcome> outcome(const Build& build, const milp::ShouldStop& shouldStop);
    /// The planned outcome, its AC check, what binds, and the notes on its operation.
    bool describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop);
    /// Operates the build without each device in turn.
    void addWorth(const Build& build, Result& result, const milp::ShouldStop& shouldStop);

    Problem problem;
    ThreadPool pool;
    Evaluator evaluator;

private:
    std::vector<PeriodRecord> record(const Build& build, bool withVoltages, const milp::ShouldStop& shouldStop);
};

} // namespace feederplan::planning
