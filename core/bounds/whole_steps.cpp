#include "core/bounds/whole_steps.h"

#include <cmath>
#include <ranges>

namespace feederplan::bounds {

namespace {

/// While the Lagrangian is no more than R above its least, a quantity moves by at most `perRoot * sqrt(R) + linear *
/// R`.
struct Movement {
    double perRoot = 0;
    double linear = 0;

    [[nodiscard]] double within(double remainder) const { return perRoot * std::sqrt(remainder) + linear * remainder; }
    void add(double factor, Movement other)
    {
        *this = {perRoot + factor * other.perRoot, linear + factor * other.linear};
    }
};

/// By bus: how far all but the banks can move the reactive flow from where the tangent was taken.
std::vector<Movement> movementsOf(const RadialNetwork& network, const TouchPoint& point, const RadialBound& bound)
{
    const std::size_t buses = point.received.size();
    std::vector<Movement> voltage(buses);
    for (const Segment& segment : network.segments) {
        const int bus = segment.bus;
        const Complex impedance = segment.operated.impedance;
        const Complex ratio = point.received[bus] / point.voltageSquared[bus];
        const double damping = std::norm(1.0 + impedance * std::conj(ratio));
        const double own = 4 * std::norm(impedance + std::norm(impedance) * ratio) * network.voltageSquared[bus].high;
        const Movement above = voltage[segment.parent];
        voltage[bus] = {std::sqrt(above.perRoot * above.perRoot + own / bound.currentPrices[bus]) / damping,
                        std::max(above.linear, std::norm(impedance) / bound.currentPrices[bus]) / damping};
    }
    std::vector<Movement> byVoltages(buses);
    std::vector<Movement> byFlows(buses); // Its first part is squared, until the end.
    std::vector<Movement> movements(buses);
    for (const Segment& segment : network.segments | std::views::reverse) {
        const int bus = segment.bus;
        const Complex ratio = point.received[bus] / point.voltageSquared[bus];
        const double reactance = std::abs(segment.operated.impedance.imag());
        const double charging = std::abs(segment.operated.halfShunt.imag());
        byVoltages[bus].add(std::abs(network.shunt[bus].imag()) + charging, voltage[bus]);
        movements[bus] = {std::sqrt(byFlows[bus].perRoot), byFlows[bus].linear};
        movements[bus].add(1, byVoltages[bus]);
        movements[bus].add(std::abs(ratio.imag()), voltage[bus]);

        byVoltages[segment.parent].add(1, byVoltages[bus]);
        byVoltages[segment.parent].add(reactance * std::norm(ratio), voltage[bus]);
        byVoltages[segment.parent].add(charging, voltage[segment.parent]);
        const double perPrice = reactance / bound.currentPrices[bus];
        Movement& above = byFlows[segment.parent];
        above.perRoot +=
            byFlows[bus].perRoot + 4 * reactance * perPrice * std::norm(ratio) * network.voltageSquared[bus].high;
        above.linear = std::max({above.linear, byFlows[bus].linear, perPrice});
    }
    return movements;
}

} // namespace

double wholeStepsTerm(const RadialNetwork& network, const TouchPoint& point, const RadialBound& bound,
                      std::span<const double> injectedMvar, double stepMvar)
{
    std::vector<double> downstream(injectedMvar.begin(), injectedMvar.end());
    for (const Segment& segment : network.segments | std::views::reverse) {
        if (bound.currentPrices[segment.bus] <= 0 || !segment.forms.empty()) {
            return 0;
        }
        downstream[segment.parent] += downstream[segment.bus];
    }
    const std::vector<Movement> movements = movementsOf(network, point, bound);
    const auto leastWithin = [&](double remainder) {
        double sum = 0;
        for (const Segment& segment : network.segments) {
            const int bus = segment.bus;
            const double offStep = std::abs(std::remainder(downstream[bus], stepMvar));
            const double deviation = std::max(0.0, offStep - movements[bus].within(remainder));
            sum += bound.currentPrices[bus] * deviation * deviation / network.voltageSquared[bus].high;
        }
        return sum;
    };
    // The remainder is above a guess, or else at least what the guess implies. So the lesser of the two holds.
    const double low = leastWithin(leastWithin(0));
    const double guess = (low + leastWithin(low)) / 2;
    return std::max(low, std::min(guess, leastWithin(guess)));
}

} // namespace feederplan::bounds
