#pragma once

#include "core/powerflow/flow.h"
#include "core/study/result.h"

namespace feederplan::analysis {

/// One period of the year.
struct Condition {
    QString name; ///< "Summer, 14:00"
    double hoursPerYear = 8760;
    double pv = 1;
    double wind = 1;
    powerflow::Loading loading;                   ///< With every device but the dispatchable generators.
    std::vector<powerflow::Injection> dispatched; ///< Those generators.
    std::vector<int> toggledLines;                ///< Switched away from their normal state.
    bool hasOutage = false;
};

struct Generator {
    int bus = 0;
    double kva = 0;
    double powerFactor = 1; ///< The lowest at which it supplies reactive power.
    bool carriesIsland = false;
};

/// A feeder through one year, with or without a plan.
struct Situation {
    Feeder feeder; ///< With that year's lines, in their normal states.
    Limits limits;
    Switching switching;
    std::vector<Generator> generators;
    std::vector<Condition> conditions;
};

/// The outcome's devices follow its schedules. Throws `InputError` for a faulty feeder or a year outside the horizon.
/// Inputs without days give one condition, at nominal load.
Situation situationOf(const Inputs& inputs, const Outcome& outcome, int year);

/// Throws `InputError` for a year outside the horizon.
void checkYear(const Inputs& inputs, int year);

/// The period with the highest load in a year, as a position in `operatingPeriods`; 0 where there is none.
int peakPeriod(const Inputs& inputs, int year);

} // namespace feederplan::analysis
