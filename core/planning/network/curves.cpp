#include "core/planning/network/curves.h"

#include <cmath>
#include <numbers>

namespace feederplan::planning {

void Curves::addPlane(milp::Model& model, const Parabola& parabola, double point)
{
    model.add(parabola.square >= 2 * point * parabola.flow - point * point * parabola.voltageSquared);
}

void Curves::addPlane(milp::Model& model, const Circle& circle, double angle)
{
    const auto clean = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
    model.add(clean(std::cos(angle)) * circle.mw + clean(std::sin(angle)) * circle.mvar <= circle.radius);
}

void Curves::addParabola(milp::Model& model, milp::Variable square, milp::Variable flow,
                         const milp::Expression& voltageSquared, std::span<const double> points)
{
    Parabola parabola{square, flow, voltageSquared};
    for (const double point : points) {
        addPlane(model, parabola, point);
    }
    if (m_keep) {
        m_parabolas.push_back(std::move(parabola));
    }
}

void Curves::addCircle(milp::Model& model, const milp::Expression& mw, const milp::Expression& mvar,
                       const milp::Expression& radius)
{
    Circle circle{mw, mvar, radius};
    for (const double degrees : {0, 18, 36, 90}) {
        addPlane(model, circle, degrees * std::numbers::pi / 180);
        addPlane(model, circle, (degrees + 180) * std::numbers::pi / 180);
    }
    if (m_keep) {
        m_circles.push_back(std::move(circle));
    }
}

int Curves::refine(milp::Model& model, std::span<const double> values, double tolerance) const
{
    // Below this the simplex method cannot tell whether a row holds.
    constexpr double noise = 2e-7;
    const int before = model.rowCount();
    for (const Parabola& parabola : m_parabolas) {
        const double flow = values[parabola.flow.index];
        const double point = flow / std::max(parabola.voltageSquared.valueAt(values), 0.05);
        const double plane = 2 * point * flow - point * point * parabola.voltageSquared.valueAt(values);
        if ((1 - tolerance) * plane > values[parabola.square.index] + noise) {
            addPlane(model, parabola, point);
        }
    }
    for (const Circle& circle : m_circles) {
        const double mw = circle.mw.valueAt(values);
        const double mvar = circle.mvar.valueAt(values);
        if ((1 - tolerance) * std::hypot(mw, mvar) > circle.radius.valueAt(values) + noise) {
            addPlane(model, circle, std::atan2(mvar, mw));
        }
    }
    return model.rowCount() - before;
}

} // namespace feederplan::planning
