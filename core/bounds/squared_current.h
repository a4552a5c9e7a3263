#pragma once

// A line's squared current is |S|² / v. That is convex, so it lies above its tangents and below its secants.

#include "core/bounds/radial_bound.h"

namespace feederplan::bounds {

inline CurrentPlane tangentAt(Complex received, double voltageSquared)
{
    const Complex ratio = received / voltageSquared;
    return {2.0 * ratio, -std::norm(ratio), 0};
}

/// A plane above the squared current throughout a box, and as low as such a plane can be at the point.
CurrentPlane secantAt(Complex received, double voltageSquared, const PowerRange& box, Interval voltage);

/// No more than the least of `weight * squared current + linear` in a box. It is nearest at `likelyVoltageSquared`.
double leastInBox(double weight, const CurrentPlane& linear, const PowerRange& box, Interval voltage,
                  double likelyVoltageSquared);

} // namespace feederplan::bounds
