#pragma once

#include "core/planning/operation/moment.h"

namespace feederplan::planning {

/// A store that has both power and energy, and its place among each moment's units.
struct Store {
    int unit = 0;
    const StorageTraits* traits = nullptr;
    double mw = 0;
    double mwh = 0;
    std::vector<int> direction; ///< By step, once settled: 1 may only discharge, -1 only charge.
};

/// Moves units to the optimum of a local model: the AC gradients, the limits' tangents, and the losses' curvature.
class Stepper {
public:
    /// `damping` multiplies the curvature, which is at least that of losses at `leastPrice`.
    struct Settings {
        double tolerance = 0;
        double damping = 1;
        double leastPrice = 0;
    };

    /// Without stores the moments must be one.
    void step(std::span<Moment> moments, std::span<const Store> stores, const Settings& settings);

private:
    /// Fills `m_hessian` for the moment's units. It is the same for P and Q.
    void prepare(const Moment& moment, const Settings& settings);
    void descend(Moment& moment, const Settings& settings);
    void solveProgram(std::span<Moment> moments, std::span<const Store> stores, const Settings& settings);

    TopologyPtr m_topology;
    std::vector<std::vector<double>> m_resistance; ///< By bus, for those asked for on `m_topology`.
    std::vector<double> m_hessian;
    std::vector<double> m_factor;
    std::vector<Complex> m_gradient;
};

} // namespace feederplan::planning
