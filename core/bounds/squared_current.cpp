#include "core/bounds/squared_current.h"

namespace feederplan::bounds {

namespace {

/// In MW. Across a narrower interval the slope of a secant is only rounding.
constexpr double leastWidth = 1e-9;

/// For one of the active and the reactive power, which is then the plane's real part.
CurrentPlane secantOfOne(double flow, double voltageSquared, Interval range, Interval voltage)
{
    // The plane follows one edge of the box exactly, and clears both corners of the other.
    const auto along = [&](double edge, double other) {
        const double perVoltage = -edge * edge / (voltage.low * voltage.high);
        const auto height = [&](double at) {
            return std::max(at * at / voltage.low - perVoltage * voltage.low,
                            at * at / voltage.high - perVoltage * voltage.high);
        };
        if (range.width() < leastWidth) {
            return CurrentPlane{0, perVoltage, std::max(height(edge), height(other))};
        }
        const double perFlow = (height(other) - height(edge)) / (other - edge);
        return CurrentPlane{perFlow, perVoltage, height(edge) - perFlow * edge};
    };
    const CurrentPlane alongLow = along(range.low, range.high);
    const CurrentPlane alongHigh = along(range.high, range.low);
    return alongLow.at(flow, voltageSquared) <= alongHigh.at(flow, voltageSquared) ? alongLow : alongHigh;
}

} // namespace

CurrentPlane secantAt(Complex received, double voltageSquared, const PowerRange& box, Interval voltage)
{
    const CurrentPlane active = secantOfOne(received.real(), voltageSquared, box.mw, voltage);
    const CurrentPlane reactive = secantOfOne(received.imag(), voltageSquared, box.mvar, voltage);
    return {{active.perPower.real(), reactive.perPower.real()},
            active.perVoltageSquared + reactive.perVoltageSquared,
            active.constant + reactive.constant};
}

double leastInBox(double weight, const CurrentPlane& linear, const PowerRange& box, Interval voltage,
                  double likelyVoltageSquared)
{
    const auto valueAt = [&](Complex received, double squared) {
        return weight * std::norm(received) / squared + linear.at(received, squared);
    };
    if (weight > 0) {
        // The least over the powers is convex in the voltage, so its tangent lies below it.
        const double squared = voltage.clamp(likelyVoltageSquared);
        const Complex wanted = -linear.perPower * (squared / (2 * weight));
        const Complex best(box.mw.clamp(wanted.real()), box.mvar.clamp(wanted.imag()));
        const double slope = linear.perVoltageSquared - weight * std::norm(best) / (squared * squared);
        return valueAt(best, squared) + voltage.least(slope) - slope * squared;
    }
    double least = unlimited;
    for (const double squared : {voltage.low, voltage.high}) {
        for (const double mw : {box.mw.low, box.mw.high}) {
            for (const double mvar : {box.mvar.low, box.mvar.high}) {
                least = std::min(least, valueAt({mw, mvar}, squared));
            }
        }
    }
    return least;
}

} // namespace feederplan::bounds
