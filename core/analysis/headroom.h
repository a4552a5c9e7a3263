#pragma once

#include "core/analysis/situation.h"
#include "core/powerflow/limit_gauge.h"

#include <functional>

namespace feederplan::analysis {

/// The net power into each bus, in pu.
std::vector<powerflow::Complex> busPowers(const powerflow::Network& network, const powerflow::Loading& loading,
                                          const std::vector<powerflow::Injection>& more = {});

struct Headroom {
    double amount = 0;
    bool limited = false; ///< False where all that was asked for fits.
    int check = -1;       ///< The gauge's check that sets it; -1 where the flow has no solution beyond.
};

/// The largest amount up to `most` at which no limit is broken, to within `tolerance` plus a millionth of itself.
/// `load(amount, state)` sets the state's powers. The voltages of `start`, if it has any, are where flows begin.
Headroom findHeadroom(const powerflow::SweepSolver& solver, const powerflow::LimitGauge& gauge,
                      const powerflow::State& start, const std::function<void(double, powerflow::State&)>& load,
                      double most, double tolerance);

} // namespace feederplan::analysis
