#pragma once

#include "core/powerflow/sweep_solver.h"

namespace feederplan::powerflow {

/// The exact gradient of a weighted sum of a flow's figures with respect to the power put into every bus.
/// It runs the sweeps backwards (the adjoint method), so it costs about as much as one flow.
///
/// A complex weight or gradient holds the part for P in its real part and that for Q in its imaginary part.
class Sensitivity {
public:
    /// Starts a new sum, at a solved state. Both must outlive the sum.
    void begin(const SweepSolver& solver, const State& state);

    void addVoltage(int bus, double weight);
    void addSourcePower(int slack, Complex weight);
    void addBranchPower(int branch, bool atFromEnd, Complex weight);
    void addLoss(double weight);

    /// By bus; 0 where a bus has no supply. `tolerance` is relative to the gradient's largest entry.
    /// False where it has not settled to that.
    bool gradient(std::vector<Complex>& byBus, double tolerance = 1e-7);

private:
    void pullBackSweep();
    void correctHeld(const std::vector<Complex>& byBus);

    const SweepSolver* m_solver = nullptr;
    const State* m_state = nullptr;
    std::vector<Complex> m_voltageWeight;
    std::vector<Complex> m_currentWeight;
    std::vector<Complex> m_pathWeight; ///< The current weights added up from each bus to its source.
    std::vector<Complex> m_work;
    std::vector<Complex> m_injected; ///< The gradient with respect to injected currents.
    std::vector<Complex> m_loops;
};

} // namespace feederplan::powerflow
