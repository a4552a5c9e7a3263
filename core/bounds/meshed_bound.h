#pragma once

#include "core/bounds/interval.h"
#include "core/powerflow/sweep_solver.h"

#include <span>

namespace feederplan::bounds {

/// What the Lagrangian charges for the power into a branch at each of its ends.
struct BranchPrices {
    Complex atFrom;
    Complex atTo;
};

/// Whether a Lagrangian that is stationary at `state` has its least value there, so that its tangent is a true bound.
/// It suits any network, with loops and held voltages too. `prices` is by branch. See "Meshes" in docs/model.md.
bool isLeastAt(const powerflow::SweepSolver& solver, const powerflow::State& state,
               std::span<const BranchPrices> prices);

/// The least that a line adds to a Lagrangian that leaves the voltage drops out. The line may also be open.
/// No end's squared voltage is outside `voltageSquared`, and no current is above `mostCurrentPu`.
double transportCost(const powerflow::Branch& branch, BranchPrices prices, Interval voltageSquared,
                     double mostCurrentPu);

} // namespace feederplan::bounds
