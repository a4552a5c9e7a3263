#pragma once

#include "core/planning/operation/dispatch_step.h"

namespace feederplan::planning {

/// Operates one day after another for fixed capacities, on the exact AC flow.
///
/// It alternates flows with steps of a local model until the cost meets the lower bound that the prices give.
/// Each day starts from the one before, so the same days in the same order give the same answer.
class Dispatcher {
public:
    Dispatcher(const Problem& problem, const Capacity& capacity, const Prices& prices);

    /// Capacitor steps may be fractions, and a store may share a step between charging and discharging.
    /// `topologies` has one entry, or one for each step.
    void dispatch(const OperatingDay& day, std::span<const TopologyPtr> topologies);
    [[nodiscard]] bool isWhole() const;
    /// Turns that into what can really be done. The moments' prices are no longer optimal afterwards.
    void makeWhole();
    /// Moves `share` of the way to another dispatch of the same day, where the two can be mixed.
    void blend(const Dispatcher& other, double share);

    [[nodiscard]] std::span<const Moment> moments() const { return std::span(m_moments).first(m_steps); }
    [[nodiscard]] double merit() const;

private:
    void optimise(std::span<Moment> moments, std::span<const Store> stores);
    [[nodiscard]] double lowerBound(std::span<const Moment> moments, std::span<const Store> stores) const;
    void roundSteps(Moment& moment);
    void branchOnSteps(Moment& moment, std::optional<Moment>& best, int& budget);
    bool settleDirections();

    const Problem& m_problem;
    const Capacity& m_capacity;
    Prices m_prices;
    std::vector<int> m_resources;
    std::vector<Store> m_stores;
    std::vector<Moment> m_moments;
    int m_steps = 0;
    Stepper m_stepper;
    std::vector<Unit> m_before;
    std::vector<Unit> m_best;
};

} // namespace feederplan::planning
