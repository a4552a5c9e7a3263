#pragma once

#include "core/powerflow/sweep_solver.h"

namespace feederplan::powerflow {

inline constexpr int batchSize = 8;

/// Sweeps up to `batchSize` states of a radial network at once, one to a vector lane. A state that does not
/// converge is left without voltages, as are all where the network has loops or held voltages.
void sweepBatch(const SweepSolver& solver, std::span<State> states, double tolerancePu = 1e-10);

} // namespace feederplan::powerflow
