#pragma once

#include "core/milp/tree_program.h"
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

/// `damping` multiplies the curvature, which is at least that of losses at `leastPrice`.
struct StepSettings {
    double tolerance = 0;
    double damping = 1;
    double leastPrice = 0;
};

/// One step of a dispatch as a quadratic program: the AC gradients, the limits' tangents, the losses' curvature, and
/// the stores' energy from step to step.
class StepProgram {
public:
    /// Moves the units to its optimum, and sets the tangents' multipliers.
    void solve(std::span<Moment> moments, std::span<const Store> stores, const StepSettings& settings);

private:
    /// Where one moment is in the program. Its rows are for tangents, then loops, then stores.
    struct Place {
        int firstRow = 0;
        int firstStoreRow = 0;
        std::vector<int> cells; ///< By unit; -1 where it is fixed.
        std::vector<int> energyCells;
    };

    void addTree(const Moment& moment, const StepSettings& settings);
    void addRows(const Moment& moment, Place& place, int stores);
    int addUnitCell(const Moment& moment, const Place& place, const Unit& unit, milp::TreeProgram::Cell cell,
                    Complex origin);
    void addUnits(const Moment& moment, Place& place);
    void addStore(const Moment& moment, int step, Place& place, const Store& store, int row);
    void addExcesses(const Moment& moment, const Place& place);
    void addLoops(const Moment& moment, const Place& place, const StepSettings& settings);
    void addEnergy(std::span<const Moment> moments, const Store& store, int index);
    void read(Moment& moment, int step, std::span<const Store> stores) const;

    milp::TreeProgram m_program;
    std::vector<Place> m_places;
    std::vector<int> m_nodeOf; ///< By bus.
    std::vector<int> m_branches;
    std::vector<double> m_weightAbove;
};

} // namespace feederplan::planning
