#pragma once

#include "core/planning/capacitors/remainder.h"

// How fast the exact cost must rise above its tangent. "Why the bound is a proof" in docs/analyses.md derives it.
namespace feederplan::planning::capacitors {

/// The squared distance between two plans is the least sum of `weight * flow²` over the spans, among all flows in pu
/// that carry the difference of their kvar to the sources and the held voltages. So it is in money.
struct Metric {
    std::vector<double> weights;       ///< By span.
    std::vector<double> distancePerPu; ///< By bus, for reactive power there alone.
};

/// At a distance `d`, the cost is at least `share * d² / (1 + fade * d)` above its tangent.
struct Curvature {
    double share = 0;
    double fade = 0;

    /// The share of the squared distance that holds up to this distance.
    [[nodiscard]] double shareWithin(double distance) const;
    /// The distance beyond which the cost is more than `rise` above its tangent.
    [[nodiscard]] double reach(double rise) const;
    /// That of the sum of two costs.
    [[nodiscard]] Curvature operator+(const Curvature& other) const;
};

/// For banks of constant kvar at one load level. None where the cost's remainder there might be negative.
std::optional<Curvature> provenCurvature(const powerflow::Tree& tree, const std::vector<Span>& spans,
                                         const powerflow::State& state, const Remainder& remainder,
                                         const Metric& metric);

} // namespace feederplan::planning::capacitors
