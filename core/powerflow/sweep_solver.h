#pragma once

#include "core/powerflow/tree.h"

#include <span>

namespace feederplan::powerflow {

/// One operating point, in the scaled terms of `Tree`. Read it through `SweepSolver`.
struct State {
    std::vector<Complex> power;      ///< Input: the net power into each bus, in pu.
    std::vector<double> susceptance; ///< Input: further capacitive shunts by bus; may be empty.
    std::vector<Complex> voltage;    ///< If it holds an earlier solution of this network, that is the start.
    std::vector<Complex> current;    ///< Into each bus from its parent or source, then through each chord.
    std::vector<double> heldPower;   ///< The reactive power of each voltage-holding generator.
};

/// Backward and forward sweeps over a tree, with a dense correction for loops and held voltages.
/// Building it is the one factorisation; solving changes nothing in it, so threads may share it.
class SweepSolver {
public:
    explicit SweepSolver(Network network);

    /// False where it does not converge, as near collapse or in a heavily meshed grid: then see `newton.h`.
    bool solve(State& state, double tolerancePu = 1e-10) const;
    /// Fills in the currents of a state whose voltages and held powers were found another way.
    void completeCurrents(State& state) const;

    [[nodiscard]] const Network& network() const { return m_network; }
    [[nodiscard]] const Tree& tree() const { return m_tree; }

    [[nodiscard]] Complex voltage(const State& state, int bus) const { return m_tree.scale[bus] * state.voltage[bus]; }
    [[nodiscard]] Complex seriesCurrent(const State& state, int branch) const;
    /// The power into a branch at one of its ends.
    [[nodiscard]] Complex branchPower(const State& state, int branch, bool atFromEnd) const;
    [[nodiscard]] Complex sourcePower(const State& state, int slack) const;
    [[nodiscard]] double loss(const State& state) const;

    /// How each scaled voltage answers a unit of current into `bus`. Its real part is half the losses' curvature.
    [[nodiscard]] std::vector<Complex> impedanceColumn(int bus) const;

private:
    friend class Sensitivity;

    void factoriseLoops();
    void factoriseHeld();
    void drawnCurrents(const State& state, std::vector<Complex>& current) const;
    /// Turns the currents that buses draw into branch currents, and sets all voltages from those of the roots.
    void sweepTree(std::span<Complex> current, std::span<Complex> voltage, bool conjugate) const;
    void sweep(std::vector<Complex>& current, std::vector<Complex>& voltage) const;
    double correctHeld(State& state) const;

    Network m_network;
    Tree m_tree;
    std::vector<int> m_dead;
    std::vector<Complex> m_loopAdmittance; ///< The inverse of the loop impedance matrix, by rows.
    std::vector<double> m_heldGain;        ///< Reactive power for a unit of voltage error, by rows.
    bool m_usable = true;
};

} // namespace feederplan::powerflow
