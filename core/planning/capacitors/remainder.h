#pragma once

#include "core/powerflow/sweep_solver.h"

// What is left of a figure of the AC flow once its tangent is taken away. "Why the bound is a proof" in
// docs/analyses.md derives it, with the symbols used here.
namespace feederplan::planning::capacitors {

/// The series impedance of a line that carries current, in the scaled terms of `powerflow::Tree`.
struct Span {
    int from = 0;
    int to = 0;
    int branch = 0;
    int current = 0; ///< Its position among a state's currents.
    powerflow::Complex impedance;
    powerflow::Complex ratio = 1;
    std::vector<int> loop; ///< For a chord, the spans of the loop that it closes, with itself. Sources count as one.
};

/// The tree's links in their order, and then its chords.
std::vector<Span> spansOf(const powerflow::Tree& tree);

/// The parts of a figure that its bus prices do not show. The sources' powers need no entry.
struct Figure {
    double lossWeight = 0;
    int bus = -1;
    double voltageWeight = 0; ///< For a relative rise of that bus's voltage.
    int branch = -1;
    powerflow::Complex powerWeight; ///< On the power into that branch at that bus.
};

/// At any other solution of the flow, the figure is at least its tangent plus the sum of `weight * |E|²` over the
/// spans. E is the change of a span's power in pu, apart from what the change of its voltage explains.
struct Remainder {
    std::vector<double> weights;
    bool holds = false; ///< False where the prices had not converged, as can happen close to collapse.
};

/// `prices` is the figure's gradient by bus at the state, with no price on Q where a voltage is held.
Remainder remainderOf(const powerflow::SweepSolver& solver, const std::vector<Span>& spans,
                      const powerflow::State& state, const Figure& figure,
                      const std::vector<powerflow::Complex>& prices);

/// The least factor on the cost's remainder that makes up for all that is negative in a limit's, if one does.
std::optional<double> bendOf(const Remainder& limit, const Remainder& cost);

} // namespace feederplan::planning::capacitors
