#include "core/planning/capacitors/loss_model.h"

#include "core/study/named.h"

#include <numeric>

namespace feederplan::planning::capacitors {

namespace {

constexpr double relaxationWork = 3e7;

double dot(const BySite& a, const BySite& b)
{
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void addMultiple(BySite& sum, double factor, const BySite& values)
{
    for (std::size_t index = 0; factor != 0 && index < sum.size(); ++index) {
        sum[index] += factor * values[index];
    }
}

/// By bus, the weight of the links that its path to the source shares with that of `bus`.
std::vector<double> sharedPath(const powerflow::Tree& tree, const std::vector<double>& linkWeights, int bus)
{
    std::vector<double> shared(tree.source.size());
    for (int link = tree.linkOf[bus]; link >= 0; link = tree.linkOf[tree.links[link].parent]) {
        shared[tree.links[link].bus] = linkWeights[link];
    }
    for (const powerflow::Tree::Link& link : tree.links) {
        shared[link.bus] += shared[link.parent];
    }
    return shared;
}

} // namespace

LossModel::LossModel(const Choices& choices, const AcPricer& pricer) : m_choices(choices)
{
    const powerflow::Tree& tree = pricer.solver().tree();
    const std::vector<double> weights = pricer.lossWeights();
    if (tree.chords.empty()) {
        for (const powerflow::Tree::Link& link : tree.links) {
            m_linkWeights.push_back(std::max(0.0, link.impedance.real()) * weights[link.bus]);
        }
    }
    for (const Site& site : choices.sites) {
        BySite& entries = m_curvature.emplace_back();
        if (tree.chords.empty()) {
            const std::vector<double> shared = sharedPath(tree, m_linkWeights, site.bus);
            for (const Site& other : choices.sites) {
                entries.push_back(shared[other.bus]);
            }
        } else {
            const auto column = pricer.solver().impedanceColumn(site.bus);
            for (const Site& other : choices.sites) {
                entries.push_back(column[other.bus].real() * std::sqrt(weights[site.bus] * weights[other.bus]));
            }
        }
    }
}

double LossModel::curvature(const Banks& banks) const
{
    double sum = 0;
    for (const Bank& a : banks) {
        for (const Bank& b : banks) {
            sum += m_curvature[a.site][b.site] * m_choices.sizes[a.size].kvar * m_choices.sizes[b.size].kvar;
        }
    }
    return sum;
}

BySite LossModel::times(const BySite& kvar) const
{
    BySite product(kvar.size());
    for (std::size_t site = 0; site < kvar.size(); ++site) {
        addMultiple(product, kvar[site], m_curvature[site]);
    }
    return product;
}

Plane LossModel::planeAt(const Sample& sample, double share) const
{
    const BySite pull = times(sample.kvar);
    Plane plane{sample.cost - dot(sample.gradient, sample.kvar) + share * dot(pull, sample.kvar), sample.gradient};
    addMultiple(plane.slope, -2 * share, pull);
    return plane;
}

double LossModel::safeShare(const std::vector<Sample>& samples) const
{
    struct Anchor {
        Plane tangent;
        BySite pull;
        double square = 0;
    };
    std::vector<Anchor> anchors;
    for (const Sample& sample : samples) {
        if (!sample.gradient.empty()) {
            const BySite pull = times(sample.kvar);
            anchors.push_back({planeAt(sample, 0), pull, dot(pull, sample.kvar)});
        }
    }
    double share = 1;
    for (const Sample& sample : samples) {
        std::vector<int> used;
        for (int site = 0; site < count(sample.kvar); ++site) {
            if (sample.kvar[site] != 0) {
                used.push_back(site);
            }
        }
        const double square = dot(times(sample.kvar), sample.kvar);
        const double noise = 1e-8 * std::abs(sample.cost) + 1e-9;
        for (const Anchor& anchor : anchors) {
            double aboveTangent = sample.cost - anchor.tangent.constant + noise;
            double distance = square + anchor.square;
            for (const int site : used) {
                aboveTangent -= anchor.tangent.slope[site] * sample.kvar[site];
                distance -= 2 * anchor.pull[site] * sample.kvar[site];
            }
            share = std::min(share, aboveTangent / std::max(distance, noise / 2));
        }
    }
    return share;
}

LossModel::Relaxed LossModel::relax(const Plane& plane, double share, BySite start) const
{
    const int sites = count(m_choices.sites);
    double pricePerKvar = 1e300;
    for (const Size& size : m_choices.sizes) {
        pricePerKvar = std::min(pricePerKvar, size.cost / size.kvar);
    }
    BySite most(sites);
    for (int site = 0; site < sites; ++site) {
        for (const int size : m_choices.sites[site].sizes) {
            most[site] = m_choices.sizes[size].kvar + (m_choices.oneBankPerSite ? 0 : most[site]);
        }
    }
    BySite kvar = std::move(start);
    BySite pull = times(kvar);
    const auto slope = [&](int site) { return plane.slope[site] + pricePerKvar + 2 * share * pull[site]; };
    const int rounds = std::clamp(static_cast<int>(relaxationWork / (1.0 * sites * sites + 1)), 5, 2000);
    for (int round = 0; round < rounds; ++round) {
        for (int site = 0; site < sites; ++site) {
            const double step = -slope(site) / std::max(2 * share * m_curvature[site][site], 1e-30);
            const double moved = std::clamp(kvar[site] + step, 0.0, most[site]);
            addMultiple(pull, moved - kvar[site], m_curvature[site]);
            kvar[site] = moved;
        }
    }
    // The descent stops short of the minimum, so the bound is that of the tangent where it stopped.
    double bound = plane.constant - share * dot(pull, kvar);
    for (int site = 0; site < sites; ++site) {
        bound += std::min(0.0, slope(site)) * most[site];
    }
    return {kvar, bound};
}

} // namespace feederplan::planning::capacitors
