#pragma once

#include "core/planning/network/line_states.h"

namespace feederplan::planning {

/// The whole study as one MILP, whose objective is the total cost. Its limits are hard.
class WholeModel {
public:
    enum class Use {
        Reading, ///< As exported: in money, with angles for loops, and enough planes to stand alone.
        Bounding ///< A relaxation of the AC study, whose planes are refined as it is solved.
    };

    /// Throws `InputError` where the model would not fit in memory.
    WholeModel(const Problem& problem, Use use);

    double costUnit; ///< The money in one unit of the objective.
    milp::Model model;
    Curves curves;
    Investments investments;

private:
    /// A store's variables for a day.
    struct Store {
        int resource = 0;
        std::vector<milp::Expression> mw; ///< By step.
    };

    void addDay(const OperatingDay& day, milp::Expression& emissionsT);
    std::vector<Store> addStores(const OperatingDay& day);
    /// These return what they emit in an hour.
    milp::Expression addDevices(BranchFlow& flow, const OperatingDay& day, const Period& period);
    milp::Expression addSources(BranchFlow& flow, const OperatingDay& day, const Period& period);
    void addLoads(BranchFlow& flow, const LineStates& states, const OperatingDay& day, const Period& period);
    void limitReverseFlow(const BranchFlow& flow);
    void addHourlyCost(const OperatingDay& day, double price, const milp::Expression& amount);
    [[nodiscard]] double carbonPrice(const OperatingDay& day) const;

    const Problem& m_problem;
    FlowSettings m_settings;
    std::vector<Complex> m_nominalFlow;
};

/// Whether the planes of a model of this many lines in all periods together are the fine ones.
bool hasFinePlanes(double linePeriods);

} // namespace feederplan::planning
