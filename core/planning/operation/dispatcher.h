#pragma once

#include "core/milp/coin.h"
#include "core/planning/operation/dispatch_step.h"

namespace feederplan::planning {

/// Operates one day after another for fixed capacities, on the exact AC flow.
///
/// It alternates flows with steps of a local model until the cost meets the lower bound that the prices give.
/// Each day starts from the one before, so the same days in the same order give the same answer.
class Dispatcher {
public:
    Dispatcher(const Problem& problem, const Capacity& capacity, const Prices& prices,
               milp::ShouldStop shouldStop = {});

    /// Capacitor steps may be fractions, and a store may share a step between charging and discharging.
    /// `topologies` has one entry, or one for each step.
    void dispatch(const OperatingDay& day, std::span<const TopologyPtr> topologies);
    [[nodiscard]] bool isWhole() const;
    /// Turns that into what can really be done. The moments' prices are no longer optimal afterwards.
    void makeWhole();
    /// Moves `share` of the way to another dispatch of the same day, where the two can be mixed.
    void blend(const Dispatcher& other, double share);

    /// Dispatches one period again, as on another topology. Its stores keep their output.
    void optimiseAlone(Moment& moment) { optimise({&moment, 1}, {}); }
    /// Dispatches of one period that between them allow every setting of its switched banks, each within some steps.
    std::vector<Moment> rangesOfSteps(const Moment& moment);
    /// Sets the multipliers by one step on the moments' gradients and tangents, whoever has set those.
    void findMultipliers(std::span<Moment> moments);

    [[nodiscard]] std::span<const Moment> moments() const { return std::span(m_moments).first(m_steps); }
    [[nodiscard]] double merit() const;

private:
    /// Branch and bound over the steps of one period's banks.
    struct StepSearch {
        std::optional<Moment> best;
        int dispatches = 0;
        bool mayKeepLimits = true;
        std::vector<Moment>* leaves = nullptr;
    };

    /// Raises the price of excess where that is what it takes to keep the limits.
    void optimise(std::span<Moment> moments, std::span<const Store> stores);
    void converge(std::span<Moment> moments, std::span<const Store> stores);
    [[nodiscard]] double lowerBound(std::span<const Moment> moments, std::span<const Store> stores) const;
    [[nodiscard]] bool stopped() const { return m_shouldStop && m_shouldStop(); }
    void roundSteps(Moment& moment);
    void branchOnSteps(Moment moment, StepSearch& search);
    bool settleDirections();

    const Problem& m_problem;
    const Capacity& m_capacity;
    Prices m_prices;
    milp::ShouldStop m_shouldStop;
    std::vector<int> m_resources;
    std::vector<Store> m_stores;
    std::vector<Moment> m_moments;
    int m_steps = 0;
    Stepper m_stepper;
    std::vector<Unit> m_before;
    std::vector<Unit> m_best;
};

} // namespace feederplan::planning
