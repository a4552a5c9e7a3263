#pragma once

#include "core/study/result.h"

#include <functional>

// The independent check. It reads only a result's inputs, plans, schedules and period states, and does its own sums.
// Of the planner's code it shares only the power flow, which it runs on the full network.
namespace feederplan::verify {

struct Verdict {
    AcCheck ac;                ///< The plan's cost by this check's own sums.
    QStringList discrepancies; ///< In whole sentences: the first of each kind. None means that the result is verified.
};

/// Checks the plan and doing nothing. The inputs must pass `checkInputs`. None where `shouldStop` ended it.
std::optional<Verdict> check(const Result& result, const std::function<bool()>& shouldStop = {});

/// The same, which fills in `ac`, `verified` and `discrepancies`. A stop leaves them as they were.
void checkInto(Result& result, const std::function<bool()>& shouldStop = {});

} // namespace feederplan::verify
