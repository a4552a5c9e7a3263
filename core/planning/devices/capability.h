#pragma once

#include "core/bounds/interval.h"
#include "core/milp/model.h"
#include "core/study/periods.h"

namespace feederplan::planning {

using bounds::Complex;
using bounds::dot;

/// For an edge of a polygon that is listed anticlockwise. It is as long as the edge.
inline Complex outwardNormal(Complex from, Complex to)
{
    return {to.imag() - from.imag(), from.real() - to.real()};
}

/// What a device without memory can do in a period, for each unit of its available size.
/// The dispatch, the cuts and the whole MILP all read this one description.
struct Capability {
    std::vector<Complex> corners; ///< A point, a segment, or a convex polygon listed anticlockwise.
    Complex costPerMwh;
    double idleCostPerMwh = 0; ///< For active power that is available and not made.
    double emissionsTPerMwh = 0;
    double stepMvar = 0; ///< Above 0 where the output comes in whole steps.
    bool followsVoltage = false;

    /// The cost of output with the idle cost that it spares and its emissions.
    [[nodiscard]] Complex netCost(double carbonPrice) const
    {
        return costPerMwh - idleCostPerMwh + carbonPrice * emissionsTPerMwh;
    }
    /// The least of `dot(slope, output)`.
    [[nodiscard]] double least(Complex slope) const;
    /// The output of the polygon scaled by `size` that is nearest to `wanted`.
    [[nodiscard]] Complex nearest(Complex wanted, double size) const;
    bool operator==(const Capability&) const = default;
};

Capability generationCapability(const DeviceType& type);
Capability capacitorCapability(const DeviceType& type);

/// The fraction of a type's size that the weather allows.
double availability(const DeviceType& type, const Period& period);

Complex nearestOnSegment(Complex wanted, Complex from, Complex to);

struct Output {
    milp::Expression mw;
    milp::Expression mvar;
};

/// Any output that `size` MVA of available capacity allows, with steps not yet made whole.
Output addOutput(milp::Model& model, const Capability& capability, const milp::Expression& size);

} // namespace feederplan::planning
