#pragma once

#include "core/planning/operation/limits.h"

namespace feederplan::planning {

/// Something whose output is chosen in one period: a device, a store, or the shedding of a bus's load.
struct Unit {
    int resource = -1; ///< -1 for shedding.
    int bus = 0;
    const Capability* capability = nullptr; ///< Null for stores and shedding.
    double size = 0;                        ///< Available.
    Complex from;                           ///< Unless it has a polygon, its output lies between these.
    Complex to;
    Complex cost;
    Complex output; ///< At 1 pu, for a bank that follows the voltage.
    bool isStore = false;
    bool isTrade = false; ///< Power bought or sold at a fixed price, which only the search for a bound adds.
    double dischargeMw = 0;
    double storedMwh = 0;

    [[nodiscard]] bool hasPolygon() const
    {
        return capability != nullptr && capability->corners.size() > 2 && size > 0;
    }
    [[nodiscard]] bool isShedding() const { return resource < 0 && !isTrade; }
    [[nodiscard]] bool isFixed() const { return !hasPolygon() && from == to; }
    /// A switched bank whose step is still to be chosen.
    [[nodiscard]] bool isStepped() const { return capability != nullptr && capability->stepMvar > 0 && !isFixed(); }
    [[nodiscard]] Complex nearest(Complex wanted) const;
    [[nodiscard]] double least(Complex slope) const;
};

/// A limit's tangent plane: its excess is about `constant` plus the sum of `dot(gradient[bus], injection)`.
struct Tangent {
    Limit limit;
    double constant = 0;
    std::vector<Complex> gradient;
    double multiplier = 0;
    Complex direction; ///< Of the power that it limits, where it was taken.
};

/// Where limits stay broken, their penalty may rise by this factor, this many times.
inline constexpr double penaltyRise = 100;
inline constexpr int maxPenaltyRises = 2;

/// What the limits and emissions cost in one evaluation.
struct Prices {
    double penalty = 0;      ///< For a MW of excess for an hour.
    double emissionPerT = 0; ///< Stands in for the emission cap.
    /// Lets load be shed for a power factor too. No plan is operated so, but a bound has to allow for it wherever a
    /// voltage or a rating could justify the shedding, and is tight only at the prices of this dispatch.
    bool shedsForPowerFactor = false;
};

/// One period while it is being dispatched. Money is for one hour of it.
class Moment {
public:
    /// Sets up the period with a unit for each of `resources`. Outputs start from `earlier`, which may be this.
    void begin(const Problem& problem, const OperatingDay& day, const Period& period, TopologyPtr topology,
               std::span<const int> resources, const Capacity& capacity, const Prices& prices, const Moment* earlier);

    /// Runs the flow at the units' outputs and prices it. False where it has no solution.
    bool run();
    /// The same, but it falls back on other outputs, shedding, and at last less load.
    void runSomehow();
    /// Takes `slope` and the tangents at the last run, and from them and their multipliers, `price`.
    void differentiate();
    /// Adds tangents for the limits that have come to matter.
    void updateTangents();
    /// Adds units for the buses where shedding would pay most.
    void offerShedding();
    /// For trying other switch states: drops shedding, and prices any excess as if shedding were to cure it.
    void becomeProbe();

    [[nodiscard]] double merit() const { return cost + penalty; }
    /// It may shed load, and has a limit on a power factor that the shedding must not serve.
    [[nodiscard]] bool shedsBesideAPowerFactor() const;
    /// The Lagrangian with no unit running. Adding each unit's best response to `price` gives a lower bound.
    [[nodiscard]] double idleBound() const;
    /// What shedding wherever it pays would add to that bound.
    [[nodiscard]] double sheddingBound() const;
    [[nodiscard]] double sheddingPrice(int bus) const;
    /// A gradient by bus as a unit at `bus` feels it.
    [[nodiscard]] Complex felt(const std::vector<Complex>& gradient, int bus, const Capability* capability) const;
    [[nodiscard]] Complex felt(const Tangent& tangent, const Unit& unit) const;
    [[nodiscard]] Complex injection(const Unit& unit) const;
    [[nodiscard]] Complex loadAt(int bus) const;
    [[nodiscard]] Complex gridPower() const;
    [[nodiscard]] LimitGauge gauge() const { return {*problem, problem->limits, *topology, state}; }

    const Problem* problem = nullptr;
    const Period* period = nullptr;
    TopologyPtr topology;
    double energyPrice = 0; ///< With carbon.
    double carbonPrice = 0;
    double penaltyPrice = 0;
    double excessPrice = 0; ///< The penalty price, or more where that was too little to keep the limits.
    bool shedsForPowerFactor = false;
    double carried = 1;   ///< Below 1 where the flow collapses at full load.
    double carriable = 1; ///< The most that could be carried then.

    std::vector<Unit> units;
    std::vector<Tangent> tangents;
    powerflow::State state;
    std::vector<Reading> broken;
    /// Broken limits beyond the number that may have tangents. Their penalty is part of `slope`.
    std::vector<Reading> untracked;
    double cost = 0;
    double steering = 0; ///< The part of `cost` that nobody pays: see `Problem::wearPrice` and `sheddingPrice`.
    double penalty = 0;
    double emissionsT = 0;
    std::vector<Complex> slope; ///< Of `cost` without the units' own, by injection at each bus.
    std::vector<Complex> price; ///< The same with the limits' multipliers.

private:
    void addShedding(int bus, bool inFull);
    void touch(Tangent& tangent) const;
    void carryLess();
    void measure();
    [[nodiscard]] double sheddingGain(int bus) const;
    [[nodiscard]] bool mayShed() const;
    [[nodiscard]] bool isHiddenFromShedding(const Limit& limit) const
    {
        return isPowerFactor(limit) && !shedsForPowerFactor;
    }
    /// How many more limits may have tangents.
    [[nodiscard]] int roomForLimits() const;
    void findUntracked();

    double m_networkCost = 0;
};

} // namespace feederplan::planning
