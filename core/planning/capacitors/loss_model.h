#pragma once

#include "core/planning/capacitors/ac_pricer.h"

namespace feederplan::planning::capacitors {

/// The cost of the losses as a quadratic in the kvar at the sites: `plane + share * kvar' H kvar`.
/// With a share of 1 it predicts. With a proven share it lies below the exact cost of every plan that matters.
class LossModel {
public:
    /// H is the matrix of the `Metric` with these weights by span.
    LossModel(const Choices& choices, const AcPricer& pricer, std::vector<double> weights);

    [[nodiscard]] const Metric& metric() const { return m_metric; }
    [[nodiscard]] const BySite& row(int site) const { return m_curvature[site]; }
    [[nodiscard]] double curvature(const Banks& banks) const;
    /// Where the feeder is radial and holds no voltage, H is the sum over the tree's links of this times the square
    /// of the kvar below the link. Elsewhere it is empty.
    [[nodiscard]] const std::vector<double>& linkWeights() const { return m_linkWeights; }

    /// The plane that makes `kvar' H kvar` the squared distance from this kvar.
    [[nodiscard]] Plane distanceFrom(const BySite& kvar) const;
    /// The plane with which the model touches the exact cost at a sample.
    [[nodiscard]] Plane planeAt(const Sample& sample, double share) const;
    /// A share at which the model from a sample lies below every plan whose total is at most `target`.
    /// It is 0 where the sample has no proven curvature, and then proves nothing.
    [[nodiscard]] double provenShare(const Sample& sample, double target) const;

    struct Relaxed {
        BySite kvar;
        double lowerBound = 0;
    };
    /// The model's least total with any amount at every site, at the lowest price of a kvar.
    [[nodiscard]] Relaxed relax(const Plane& plane, double share, BySite start) const;

private:
    [[nodiscard]] BySite times(const BySite& kvar) const;

    const Choices& m_choices;
    Metric m_metric;
    std::vector<BySite> m_curvature;
    std::vector<double> m_linkWeights;
};

} // namespace feederplan::planning::capacitors
