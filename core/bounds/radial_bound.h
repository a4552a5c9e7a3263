#pragma once

#include "core/bounds/flow_intervals.h"

#include <functional>

namespace feederplan::bounds {

/// The multipliers of the limits at one end of a line.
struct EndPrices {
    Complex onPower;     ///< Of the power into the line there: each multiplier times the direction that it limits.
    Complex byRating;    ///< The part of `onPower` that is due to the rating.
    double onRating = 0; ///< The sum of the rating's multipliers.
};

/// What the Lagrangian charges. Any values give a true bound, so long as no limit's multiplier is negative.
struct Multipliers {
    double lossPrice = 0;
    // By bus.
    std::vector<Complex> onSupply;        ///< At roots: the price of the power that they supply.
    std::vector<double> onVoltageSquared; ///< Positive for a highest voltage, and negative for a lowest.
    std::vector<EndPrices> atParentEnd;   ///< Of the segment that feeds the bus.
    std::vector<EndPrices> atBusEnd;

    explicit Multipliers(std::size_t buses = 0)
        : onSupply(buses), onVoltageSquared(buses), atParentEnd(buses), atBusEnd(buses)
    {
    }
};

/// The operating point at which the bound should be tight. It need not solve the power flow. Lists are by bus.
struct TouchPoint {
    std::vector<Complex> received;
    std::vector<double> voltageSquared;
    std::vector<double> susceptance; ///< Of the banks that follow the voltage; may be empty.
};

/// A plane above or below a segment's squared current, in the power that it delivers and its bus's squared voltage.
struct CurrentPlane {
    Complex perPower;
    double perVoltageSquared = 0;
    double constant = 0;

    [[nodiscard]] double at(Complex received, double voltageSquared) const
    {
        return dot(perPower, received) + perVoltageSquared * voltageSquared + constant;
    }
};

/// At every operating point within the limits, all that the multipliers charge is at least `constant`, plus
/// `dot(price, demand)` at each bus, plus the cost of each segment's form.
struct RadialBound {
    double constant = 0;
    std::vector<Complex> price;                 ///< By bus; 0 where it hangs from no root.
    std::vector<std::vector<double>> formCosts; ///< By segment, then form; empty where no segment has forms.
    /// By bus: how far the bound falls short at the touch point because losses in its segment would pay.
    std::vector<double> concavityGap;
    std::vector<double> currentPrices; ///< By bus: of its segment's squared current.
    std::vector<CurrentPlane> planes;  ///< By bus: what stood in for the squared current.
};

/// Asked only where the bound needs intervals, which is seldom.
using IntervalSource = std::function<const FlowIntervals&()>;

/// The Lagrangian of the branch-flow model, minimised line by line. See "The bound" in docs/model.md.
RadialBound radialBound(const RadialNetwork& network, const TouchPoint& point, const Multipliers& multipliers,
                        const IntervalSource& intervals);

/// The same charges on the linear network that `planes` make. This is no bound, but shows a dispatch what a bound sees.
RadialBound linearisedCharges(const RadialNetwork& network, const TouchPoint& point, const Multipliers& multipliers,
                              const std::vector<CurrentPlane>& planes);

} // namespace feederplan::bounds
