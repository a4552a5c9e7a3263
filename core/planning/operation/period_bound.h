#pragma once

#include "core/bounds/radial_bound.h"
#include "core/planning/operation/cuts.h"
#include "core/planning/operation/radial_model.h"

#include <map>

namespace feederplan::planning {

/// What a bound is about. With no money in it, a bound above 0 proves that the limits cannot be kept.
struct Charges {
    double money = 1;         ///< The weight of all real costs.
    double emissionPrice = 0; ///< The multiplier of the emission cap.
    bool withLimits = true;   ///< Whether to use the dispatch's multipliers of the network's limits.
    bool isLossless = false;  ///< Takes the tangents at no flow, where those at the dispatch are too steep.
};

/// For an hour of one period: the charges are at least `constant`, plus the devices' own costs, less the worth of what
/// they inject, plus the terms of the resources that change the network.
struct PricePlane {
    double constant = 0;
    std::vector<Complex> price;          ///< By bus: the worth of a MW and of a Mvar.
    std::vector<double> susceptanceCost; ///< By bus: of a Mvar of banks that follow the voltage. Empty without any.
    std::vector<std::pair<int, double>> slopes; ///< Line work, substations and sites, as in a `Cut`.
    /// By bus, where some have no supply: 1 if a plan in the range might energise it, and -1 if none does.
    std::vector<signed char> mayHaveSupply;
    std::vector<double> outputCharge; ///< By bus: on each MW that is generated. May be empty.
    bool isLocal = false;
    bool isImpossible = false;                     ///< No plan in the range can keep the limits.
    std::vector<double> concavityGap;              ///< By bus; may be empty.
    std::vector<std::pair<int, double>> looseness; ///< By resource: what narrowing its range could gain.
};

/// Turns dispatched periods into true bounds for a range of capacities.
class PeriodBounder {
public:
    PeriodBounder(const Problem& problem, const CapacityRange& range) : m_problem(problem), m_range(range) {}

    /// It holds on the moment's topology. None where that has loops and the bound cannot be shown.
    /// `leftDead` has the islands that the operator may choose not to energise.
    std::optional<PricePlane> planeAt(const Moment& moment, const Charges& charges, const Topology* leftDead = nullptr);
    /// Makes the plane that `planeAt` gave last tell whole sites from fractions. `sites` is by resource.
    /// It leaves the plane as it is where the network has loops.
    void addSiteTerms(const Moment& moment, std::span<const double> sites, PricePlane& plane);
    /// What may be added to the plane that `planeAt` gave last, since banks come in whole steps. It does not go with
    /// the terms for the sites.
    double wholeStepsTerm(const Moment& moment);
    /// Gives a moment the gradients and tangents of the relaxed network that its bound stands on.
    void relax(Moment& moment, const Charges& charges);

    /// Adds the plane and the best responses of all devices but stores.
    void addToCut(const PricePlane& plane, const Moment& moment, const OperatingDay& day, const Charges& charges,
                  double weight, Cut& cut) const;

    // What the bound that ignores switching shares.

    /// Adds the sources' limits, and returns what each slack's power is charged.
    std::vector<Complex> addSources(const Moment& moment, const Charges& charges, PricePlane& plane) const;
    /// Adds loads, less what may be shed, and fixed generation. `mayShedAtGrid` is asked only if that would pay.
    void addLoads(const Moment& moment, const Charges& charges, const std::function<bool()>& mayShedAtGrid,
                  PricePlane& plane) const;
    [[nodiscard]] double cutOffPrice(const Moment& moment, const Charges& charges) const;

private:
    struct Known {
        TopologyPtr topology;
        RadialModel model;
        const Period* period = nullptr;
        bounds::FlowIntervals intervals;
    };

    Known& knownFor(const Moment& moment);
    const bounds::FlowIntervals& intervalsAt(const Moment& moment);
    bounds::Multipliers multipliersOf(const Moment& moment, const Charges& charges, PricePlane& plane);
    void addRadial(const Moment& moment, const Charges& charges, PricePlane& plane);
    bool addMeshed(const Moment& moment, const Charges& charges, PricePlane& plane) const;
    void addCurtailmentTerms(const Moment& moment, std::span<const double> sites, PricePlane& plane);
    void priceDeadBuses(const Moment& moment, const Charges& charges, const Topology* leftDead,
                        PricePlane& plane) const;
    void priceSusceptance(const Moment& moment, const std::function<Interval(int)>& voltageSquared,
                          PricePlane& plane) const;

    const Problem& m_problem;
    const CapacityRange& m_range;
    std::map<const Topology*, Known> m_known;
    bounds::TouchPoint m_lastPoint;
    bounds::RadialBound m_lastBound;
};

/// A limit with its multiplier, and the direction of the power that it limits.
struct PricedLimit {
    Limit limit;
    double multiplier = 0;
    Complex direction;
};

std::vector<PricedLimit> pricedLimitsOf(const Moment& moment, const Charges& charges);

/// The charge for a MWh from the grid.
double gridCharge(const Moment& moment, const Charges& charges);

} // namespace feederplan::planning
