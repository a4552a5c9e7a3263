#include "core/planning/capacitors/curvature.h"

#include "core/study/named.h"

#include <limits>

namespace feederplan::planning::capacitors {

using powerflow::Complex;

namespace {

double square(double value)
{
    return value * value;
}

/// Adds up what can lie between the change of the banks' kvar and the spans' deviations E, as
/// `distance <= alpha * sqrt(R) + beta * R`, where R is the remainder. Each term is the Cauchy-Schwarz inequality.
class DistanceBound {
public:
    /// A bus's voltage changes by at most the fraction `swing * sqrt(R)`. This is for the `from` end.
    void addFlow(double metricWeight, double weight, double reactivePower, double swing)
    {
        const double ratio = metricWeight / weight;
        m_direct = std::max(m_direct, ratio);
        m_directBySwing = std::max(m_directBySwing, ratio * square(swing));
        m_carried += metricWeight * square(reactivePower * swing);
        m_carriedBySwing += metricWeight * square(reactivePower * swing * swing);
    }

    /// `distance` is how far the span's reactive loss moves a plan for each pu² of the power that it carries.
    void addReactiveLoss(double distance, double weight, Complex power, double swing)
    {
        const double factor = square(distance) / weight;
        m_lossByP += factor * square(power.real());
        m_lossByQ += factor * square(power.imag());
        m_lossBySwing += factor * std::norm(power) * square(swing);
        m_lossByDeviation = std::max(m_lossByDeviation, distance / weight);
        addShunt(distance * std::norm(power), swing);
    }

    /// Reactive power that follows the square of a voltage, and how far all of it would move a plan.
    void addShunt(double distance, double swing)
    {
        m_shunts += distance * swing;
        m_shuntsBySwing += distance * square(swing);
    }

    [[nodiscard]] Curvature curvature() const
    {
        // The deviations of P and of Q share one remainder, so their parts add at right angles.
        const double alpha = std::hypot(std::sqrt(m_direct) + 2 * std::sqrt(m_lossByQ), 2 * std::sqrt(m_lossByP)) +
                             2 * std::sqrt(m_carried) + 2 * m_shunts;
        const double beta = std::sqrt(m_directBySwing) + std::sqrt(m_carriedBySwing) + 2 * std::sqrt(m_lossBySwing) +
                            m_lossByDeviation + m_shuntsBySwing;
        return alpha > 0 ? Curvature{1 / square(alpha), 2 * beta / square(alpha)} : Curvature{};
    }

private:
    double m_direct = 0;
    double m_directBySwing = 0;
    double m_carried = 0;
    double m_carriedBySwing = 0;
    double m_lossByP = 0;
    double m_lossByQ = 0;
    double m_lossBySwing = 0;
    double m_lossByDeviation = 0;
    double m_shunts = 0;
    double m_shuntsBySwing = 0;
};

} // namespace

double Curvature::shareWithin(double distance) const
{
    return std::isfinite(distance) ? share / (1 + fade * distance) : 0;
}

double Curvature::reach(double rise) const
{
    if (share == 0 || std::isinf(rise)) {
        return std::numeric_limits<double>::infinity();
    }
    const double squared = std::max(rise, 0.0) / share;
    const double half = squared * fade / 2;
    return half + std::sqrt(square(half) + squared);
}

Curvature Curvature::operator+(const Curvature& other) const
{
    // The share is convex in the fade, so the mean fade errs on the safe side.
    const double sum = share + other.share;
    return {sum, sum > 0 ? (share * fade + other.share * other.fade) / sum : 0};
}

std::optional<Curvature> provenCurvature(const powerflow::Tree& tree, const std::vector<Span>& spans,
                                         const powerflow::State& state, const Remainder& remainder,
                                         const Metric& metric)
{
    if (!remainder.holds) {
        return std::nullopt;
    }
    // A level that costs nothing has no remainder, and adds no curvature.
    if (std::ranges::all_of(remainder.weights, [](double weight) { return weight == 0; })) {
        return Curvature{};
    }
    DistanceBound bound;
    std::vector<double> swing(state.voltage.size());
    for (int index = 0; index < count(spans); ++index) {
        const Span& span = spans[index];
        const double weight = remainder.weights[index];
        const Complex voltage = span.ratio * state.voltage[span.from];
        double squaredSwing = square(swing[span.from]);
        if (span.impedance != 0.0) {
            if (!(weight > 0)) {
                return std::nullopt;
            }
            const Complex power = voltage * std::conj(state.current[span.current]);
            bound.addFlow(metric.weights[index], weight, power.imag(), swing[span.from]);
            bound.addReactiveLoss(metric.distancePerPu[span.to] * std::abs(span.impedance.imag()) / std::norm(voltage),
                                  weight, power, swing[span.from]);
            squaredSwing += std::norm(span.impedance) / (weight * std::norm(voltage * state.voltage[span.to]));
        }
        if (span.loop.empty()) {
            swing[span.to] = std::sqrt(squaredSwing);
            const double shuntPower = std::abs(tree.shunt[span.to].imag()) * std::norm(state.voltage[span.to]);
            bound.addShunt(metric.distancePerPu[span.to] * shuntPower, swing[span.to]);
        }
    }
    return bound.curvature();
}

} // namespace feederplan::planning::capacitors
