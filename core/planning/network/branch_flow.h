#pragma once

#include "core/planning/devices/capability.h"
#include "core/planning/network/curves.h"
#include "core/powerflow/network.h"

namespace feederplan::planning {

/// One form that a line can have: as it is, or after some work.
struct Circuit {
    powerflow::Branch branch;
    double ratingMva = milp::infinity;
    milp::Expression on; ///< 1 where the line has this form and is closed.
};

/// What is the same in every period.
struct FlowSettings {
    const powerflow::Network& network;
    const Limits& limits;
    double reachMva = 1;    ///< No flow is larger.
    bool finePlanes = true; ///< Three times as many tangents to each loss curve.
    bool angles = false;    ///< For loops. Their equation is approximate, where all others only relax the AC flow.
};

/// One period of the branch flow model (Baran and Wu), linear but for the losses, which lie on tangent planes.
class BranchFlow {
public:
    /// `typicalFlow` is by line, from its From end: the planes are spread round it.
    BranchFlow(milp::Model& model, Curves& curves, const FlowSettings& settings,
               const std::vector<std::vector<Circuit>>& lines, std::span<const Complex> typicalFlow);

    void inject(int bus, const milp::Expression& mw, const milp::Expression& mvar);
    /// `amount` times the squared voltage of a bus, as far as its limits tell.
    milp::Expression timesVoltageSquared(const milp::Expression& amount, int bus);
    /// Adds the balance of each bus, once all is injected.
    void finish();

    std::vector<milp::Variable> voltageSquared;
    std::vector<Output> sources;
    std::vector<milp::Expression> currentsSquared; ///< Of all circuits.
    std::vector<milp::Expression> lineLossMw;
    std::vector<milp::Expression> sentMw; ///< By line, into its From end.

private:
    struct Drops {
        milp::Expression voltageSquared;
        milp::Expression angle;
    };

    void addBuses();
    void addLine(int line, std::span<const Circuit> circuits, Complex typicalFlow);
    void addCircuit(int line, const Circuit& circuit, Complex typicalFlow, Drops& drops);
    void addRating(const Circuit& circuit, const Output& sent, const milp::Expression& currentSquared);
    milp::Variable addSquare(const char* name, milp::Variable flow, double typical, const Circuit& circuit,
                             const milp::Expression& sendingSquared);
    milp::Expression voltageWhenOn(int bus, const milp::Expression& on);
    void addEqualWhenOn(const milp::Expression& difference, const milp::Expression& on, double reach);

    milp::Model& m_model;
    Curves& m_curves;
    const FlowSettings& m_settings;
    std::vector<Output> m_surplus; ///< By bus.
    std::vector<milp::Variable> m_angle;
};

/// The flow in each line at nominal load without losses, from its From end. 0 in those that close loops or are open.
std::vector<Complex> losslessFlows(const powerflow::Network& network);

} // namespace feederplan::planning
