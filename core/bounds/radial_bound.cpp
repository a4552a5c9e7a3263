#include "core/bounds/radial_bound.h"

#include "core/bounds/squared_current.h"

#include <cmath>
#include <ranges>

namespace feederplan::bounds {

namespace {

/// The prices settle as a power flow does. Stopping early only loosens the bound.
constexpr int maxSweeps = 40;
/// Of the largest price. What is left of the voltages' prices below this is not worth another sweep.
constexpr double settledShare = 2e-7;

/// A rating of 1 MVA allows at most `constant + perVoltageSquared * v` at a bus.
struct Allowance {
    double constant = 1;
    double perVoltageSquared = 0;
};

class Lagrangian {
public:
    Lagrangian(const RadialNetwork& network, const TouchPoint& point, const Multipliers& multipliers)
        : m_network(network), m_point(point), m_multipliers(multipliers), m_dropPrice(point.received.size()),
          m_voltagePrice(point.received.size())
    {
        result.price.resize(point.received.size());
        result.currentPrices.resize(point.received.size());
        for (const Root& root : network.roots) {
            result.price[root.bus] = multipliers.onSupply[root.bus];
        }
    }

    /// `planeFor` gives the plane of a bus's segment, from the price of its squared current.
    void settle(const auto& planeFor)
    {
        for (int sweep = 0;; ++sweep) {
            double largest = 0;
            for (const Segment& segment : m_network.segments) {
                priceBus(segment, planeFor);
                largest = std::max(largest, std::norm(result.price[segment.bus]));
            }
            const double left = priceVoltages();
            if (sweep == maxSweeps || !(left * left > settledShare * settledShare * largest)) {
                return;
            }
            // Each drop's price takes up what is left at its bus, and passes that on upstream.
            for (const Segment& segment : m_network.segments | std::views::reverse) {
                m_dropPrice[segment.bus] -= m_voltagePrice[segment.bus];
                m_voltagePrice[segment.parent] += m_voltagePrice[segment.bus];
            }
        }
    }

    void addConstants()
    {
        const auto addVoltage = [&](int bus) {
            result.constant += m_network.voltageSquared[bus].least(m_voltagePrice[bus]);
        };
        for (const Root& root : m_network.roots) {
            addVoltage(root.bus);
        }
        for (const Segment& segment : m_network.segments) {
            const int bus = segment.bus;
            addVoltage(bus);
            result.constant += result.currentPrices[bus] * result.planes[bus].constant -
                               ratingCharge(m_multipliers.atParentEnd[bus], segment.parent, segment.operated).constant -
                               ratingCharge(m_multipliers.atBusEnd[bus], bus, segment.operated).constant;
        }
    }

    /// The least by which a segment's term changes if it has another form, its flow being anywhere in the intervals.
    [[nodiscard]] double formCost(const Segment& segment, const LineForm& form, const FlowIntervals& intervals) const
    {
        if (form == segment.operated) {
            return 0;
        }
        const int bus = segment.bus;
        const bool rated = m_multipliers.atParentEnd[bus].onRating + m_multipliers.atBusEnd[bus].onRating > 0;
        // A stronger form may be better bounded by the flow that can reach it than by its rating.
        const double unrated = formCost(segment, form, intervals, false);
        return rated && form.ratingMva < unlimited ? std::max(unrated, formCost(segment, form, intervals, true))
                                                   : unrated;
    }

    RadialBound result;

private:
    /// What a unit of power into a line costs at one end.
    [[nodiscard]] Complex endPrice(const EndPrices& end, int bus) const
    {
        return result.price[bus] + m_multipliers.lossPrice + end.onPower;
    }

    /// The rating's multipliers times what the rating allows. The square root of v lies below its tangent.
    [[nodiscard]] Allowance ratingCharge(const EndPrices& end, int bus, const LineForm& form) const
    {
        if (end.onRating == 0) {
            return {0, 0};
        }
        const double charge = end.onRating * form.ratingMva;
        if (!m_network.ratesCurrent) {
            return {charge, 0};
        }
        const double voltage = std::sqrt(m_point.voltageSquared[bus]);
        const double half = charge * m_network.voltageScale[bus] / 2;
        return {half * voltage, half / voltage};
    }

    void priceBus(const Segment& segment, const auto& planeFor)
    {
        const int bus = segment.bus;
        const Complex impedance = segment.operated.impedance;
        const Complex sending = endPrice(m_multipliers.atParentEnd[bus], segment.parent);
        const double price = result.currentPrices[bus] =
            dot(sending, impedance) + m_dropPrice[bus] * std::norm(impedance);
        result.planes[bus] = planeFor(bus, price);
        // At this price the line's flow drops out of the Lagrangian.
        result.price[bus] = sending - m_multipliers.lossPrice - m_multipliers.atBusEnd[bus].onPower +
                            2 * m_dropPrice[bus] * impedance + price * result.planes[bus].perPower;
    }

    /// Adds up all that multiplies each squared voltage, and returns the sum of its sizes away from the roots.
    double priceVoltages()
    {
        for (std::size_t bus = 0; bus < m_voltagePrice.size(); ++bus) {
            const double banks = m_point.susceptance.empty() ? 0 : m_point.susceptance[bus];
            m_voltagePrice[bus] = m_multipliers.onVoltageSquared[bus] +
                                  dot(result.price[bus], std::conj(m_network.shunt[bus]) - Complex(0, banks));
        }
        double left = 0;
        for (const Segment& segment : m_network.segments | std::views::reverse) {
            const int bus = segment.bus;
            const auto atEnd = [&](const EndPrices& end, int at) {
                return dot(endPrice(end, at), std::conj(segment.operated.halfShunt)) -
                       ratingCharge(end, at, segment.operated).perVoltageSquared;
            };
            m_voltagePrice[segment.parent] += atEnd(m_multipliers.atParentEnd[bus], segment.parent) - m_dropPrice[bus];
            m_voltagePrice[bus] += atEnd(m_multipliers.atBusEnd[bus], bus) + m_dropPrice[bus] +
                                   result.currentPrices[bus] * result.planes[bus].perVoltageSquared;
            left += std::abs(m_voltagePrice[bus]);
        }
        return left;
    }

    [[nodiscard]] double formCost(const Segment& segment, const LineForm& form, const FlowIntervals& intervals,
                                  bool withRating) const
    {
        const int bus = segment.bus;
        const LineForm& operated = segment.operated;
        struct Change {
            Complex price; ///< Of the power into the line, in the new form.
            Allowance byVoltage;
        };
        const auto changeAt = [&](const EndPrices& end, int at) {
            const Complex before = endPrice(end, at);
            const Complex after = withRating ? before : before - end.byRating;
            const Allowance lost = ratingCharge(end, at, operated);
            const Allowance gained = withRating ? ratingCharge(end, at, form) : Allowance{0, 0};
            return Change{after,
                          {lost.constant - gained.constant, lost.perVoltageSquared - gained.perVoltageSquared +
                                                                dot(after, std::conj(form.halfShunt)) -
                                                                dot(before, std::conj(operated.halfShunt))}};
        };
        const EndPrices& parentEnd = m_multipliers.atParentEnd[bus];
        const EndPrices& busEnd = m_multipliers.atBusEnd[bus];
        const Change sending = changeAt(parentEnd, segment.parent);
        const Change receiving = changeAt(busEnd, bus);
        const CurrentPlane& plane = result.planes[bus];
        const double before = result.currentPrices[bus];
        const CurrentPlane linear{(withRating ? 0 : busEnd.byRating - parentEnd.byRating) +
                                      2 * m_dropPrice[bus] * (form.impedance - operated.impedance) -
                                      before * plane.perPower,
                                  receiving.byVoltage.perVoltageSquared - before * plane.perVoltageSquared,
                                  sending.byVoltage.constant + receiving.byVoltage.constant - before * plane.constant};
        const double weight = dot(sending.price, form.impedance) + m_dropPrice[bus] * std::norm(form.impedance);
        return leastInBox(weight, linear, intervals.received[bus], intervals.voltageSquared[bus],
                          m_point.voltageSquared[bus]) +
               intervals.voltageSquared[segment.parent].least(sending.byVoltage.perVoltageSquared);
    }

    const RadialNetwork& m_network;
    const TouchPoint& m_point;
    const Multipliers& m_multipliers;
    // By bus.
    std::vector<double> m_dropPrice;    ///< The multiplier of its segment's voltage drop.
    std::vector<double> m_voltagePrice; ///< What is left on its squared voltage.
};

} // namespace

RadialBound radialBound(const RadialNetwork& network, const TouchPoint& point, const Multipliers& multipliers,
                        const IntervalSource& intervals)
{
    Lagrangian lagrangian(network, point, multipliers);
    RadialBound& bound = lagrangian.result;
    bound.planes.resize(point.received.size());
    const FlowIntervals* known = nullptr;
    lagrangian.settle([&](int bus, double currentPrice) {
        if (currentPrice >= 0) {
            return tangentAt(point.received[bus], point.voltageSquared[bus]);
        }
        known = known != nullptr ? known : &intervals();
        return secantAt(point.received[bus], point.voltageSquared[bus], known->received[bus],
                        known->voltageSquared[bus]);
    });
    lagrangian.addConstants();
    for (std::size_t index = 0; index < network.segments.size(); ++index) {
        const Segment& segment = network.segments[index];
        if (const int bus = segment.bus; bound.currentPrices[bus] < 0) {
            const double squared = point.voltageSquared[bus];
            const double invented =
                bound.planes[bus].at(point.received[bus], squared) - std::norm(point.received[bus]) / squared;
            bound.concavityGap.resize(point.received.size());
            bound.concavityGap[bus] = -bound.currentPrices[bus] * std::max(invented, 0.0);
        }
        for (const LineForm& form : segment.forms) {
            known = known != nullptr ? known : &intervals();
            bound.formCosts.resize(network.segments.size());
            bound.formCosts[index].push_back(lagrangian.formCost(segment, form, *known));
        }
    }
    return std::move(bound);
}

RadialBound linearisedCharges(const RadialNetwork& network, const TouchPoint& point, const Multipliers& multipliers,
                              const std::vector<CurrentPlane>& planes)
{
    Lagrangian lagrangian(network, point, multipliers);
    lagrangian.result.planes.resize(planes.size());
    lagrangian.settle([&](int bus, double /*currentPrice*/) { return planes[bus]; });
    lagrangian.addConstants();
    return std::move(lagrangian.result);
}

} // namespace feederplan::bounds
