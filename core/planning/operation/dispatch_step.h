#pragma once

#include "core/planning/operation/step_program.h"

namespace feederplan::planning {

/// Moves units to the optimum of a local model: the AC gradients, the limits' tangents, and the losses' curvature.
class Stepper {
public:
    /// Without stores the moments must be one.
    void step(std::span<Moment> moments, std::span<const Store> stores, const StepSettings& settings);

private:
    /// Fills `m_hessian` for the moment's units. It is the same for P and Q.
    void prepare(const Moment& moment, const StepSettings& settings);
    bool descend(Moment& moment, const StepSettings& settings);

    StepProgram m_program;
    TopologyPtr m_topology;
    std::vector<std::vector<double>> m_resistance; ///< By bus, for those asked for on `m_topology`.
    std::vector<double> m_hessian;
    std::vector<double> m_factor;
    std::vector<Complex> m_gradient;
    std::vector<Complex> m_start;
};

} // namespace feederplan::planning
