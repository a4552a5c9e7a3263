#pragma once

#include "core/powerflow/sweep_solver.h"

namespace feederplan::powerflow {

/// Newton's method in polar form, for where the sweeps do not converge. It fills the state as they do.
bool solveByNewton(const SweepSolver& solver, State& state);

/// Solves by sweeps, and by Newton's method where they fail.
bool solveState(const SweepSolver& solver, State& state);

} // namespace feederplan::powerflow
