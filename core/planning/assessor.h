#pragma once

#include "core/planning/operation/evaluator.h"

namespace feederplan::planning {

/// The feeder as it is. No price of a device and no budget changes this.
struct Idle {
    std::vector<PeriodRecord> records;
    std::optional<double> emissionCapT;
    OperatingLimits limits;
};

/// Operates builds in full and writes them up as the parts of a `Result`.
class Assessor {
public:
    /// `given` is as for `Problem`. Throws `InputError`.
    explicit Assessor(const Inputs& inputs, const Plan& given = {});

    // After a stop these give none, or leave the result as it is.

    /// Doing nothing. It also fixes the limits that are relative to it, so it comes first.
    std::optional<Outcome> baseline(const milp::ShouldStop& shouldStop);
    std::optional<Outcome> outcome(const Build& build, const milp::ShouldStop& shouldStop);
    /// The planned outcome, its independent check, and what binds.
    bool describe(const Build& build, Result& result, const milp::ShouldStop& shouldStop);
    /// Operates the build without each device in turn.
    void addWorth(const Build& build, Result& result, const milp::ShouldStop& shouldStop);

    Problem problem;
    ThreadPool pool;
    Evaluator evaluator;
    std::shared_ptr<const Idle> idle; ///< `baseline` sets it, unless it was given that of a like study.

private:
    [[nodiscard]] std::shared_ptr<const Idle> operateIdle(const milp::ShouldStop& shouldStop);
    /// False after a stop.
    bool putUpWithExistingViolations(const milp::ShouldStop& shouldStop);
    /// Empty after a stop.
    std::vector<PeriodRecord> record(const Build& build, const milp::ShouldStop& shouldStop);
};

} // namespace feederplan::planning
