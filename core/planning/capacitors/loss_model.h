#pragma once

#include "core/planning/capacitors/ac_pricer.h"

namespace feederplan::planning::capacitors {

/// Some kvar at the sites, with its exact cost, and the cost's gradient where that was asked for.
struct Sample {
    BySite kvar;
    double cost = 0;
    BySite gradient;
};

/// The cost of the losses as a quadratic in the kvar at the sites: `plane + share * kvar' H kvar`.
/// With a share of 1 it predicts. With a smaller one it lies below the exact cost, and bounds it.
class LossModel {
public:
    /// At the voltages last priced.
    LossModel(const Choices& choices, const AcPricer& pricer);

    [[nodiscard]] const BySite& row(int site) const { return m_curvature[site]; }
    [[nodiscard]] double curvature(const Banks& banks) const;
    /// On a radial feeder, H is the sum over the tree's links of this times the square of the kvar below the link.
    [[nodiscard]] const std::vector<double>& linkWeights() const { return m_linkWeights; }

    /// The plane with which the model touches the exact cost at a sample.
    [[nodiscard]] Plane planeAt(const Sample& sample, double share) const;
    /// The largest share, up to 1, at which the model from no sample rises above the exact cost of any other.
    [[nodiscard]] double safeShare(const std::vector<Sample>& samples) const;

    struct Relaxed {
        BySite kvar;
        double lowerBound = 0;
    };
    /// The model's least total with any amount at every site, at the lowest price of a kvar.
    [[nodiscard]] Relaxed relax(const Plane& plane, double share, BySite start) const;

private:
    [[nodiscard]] BySite times(const BySite& kvar) const;

    const Choices& m_choices;
    std::vector<BySite> m_curvature;
    std::vector<double> m_linkWeights;
};

} // namespace feederplan::planning::capacitors
