#include "core/planning/devices/capability.h"

namespace feederplan::planning {

namespace {

/// Any output between two, scaled by `size`.
Output addSegment(milp::Model& model, Complex from, Complex to, const milp::Expression& size)
{
    Output output{from.real() * size, from.imag() * size};
    if (from != to) {
        const milp::Variable along = model.addBetween("output", 0, size);
        output.mw.add((to - from).real(), along);
        output.mvar.add((to - from).imag(), along);
    }
    return output;
}

} // namespace

double Capability::least(Complex slope) const
{
    double best = milp::infinity;
    for (const Complex corner : corners) {
        best = std::min(best, dot(slope, corner));
    }
    return best;
}

Complex nearestOnSegment(Complex wanted, Complex from, Complex to)
{
    const Complex along = to - from;
    const double reach = dot(wanted - from, along);
    return reach <= 0 ? from : reach >= std::norm(along) ? to : from + along * (reach / std::norm(along));
}

Complex Capability::nearest(Complex wanted, double size) const
{
    Complex best = wanted;
    double distance = milp::infinity;
    Complex from = size * corners.back();
    for (const Complex corner : corners) {
        const Complex to = size * corner;
        if (dot(outwardNormal(from, to), wanted - from) > 0) {
            const Complex onEdge = nearestOnSegment(wanted, from, to);
            if (std::norm(onEdge - wanted) < distance) {
                distance = std::norm(onEdge - wanted);
                best = onEdge;
            }
        }
        from = to;
    }
    return best;
}

Output addOutput(milp::Model& model, const Capability& capability, const milp::Expression& size)
{
    const std::vector<Complex>& corners = capability.corners;
    if (corners.size() <= 2) {
        return addSegment(model, corners.front(), corners.back(), size);
    }
    const auto within = [&](const char* name, Complex axis) {
        return size.isConstant()
                   ? model.addVariable(name, size.constant * capability.least(axis),
                                       -size.constant * capability.least(-axis))
                   : model.addVariable(name, capability.least(axis) < 0 ? -milp::infinity : 0, milp::infinity);
    };
    const milp::Variable mw = within("output_p", {1, 0});
    const milp::Variable mvar = within("output_q", {0, 1});
    Complex from = corners.back();
    for (const Complex to : corners) {
        const Complex normal = outwardNormal(from, to) / std::sqrt(std::norm(to - from));
        model.add(normal.real() * mw + normal.imag() * mvar <= dot(normal, from) * size);
        from = to;
    }
    return {mw, mvar};
}

} // namespace feederplan::planning
