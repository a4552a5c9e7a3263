#include "core/planning/capacitors/loss_model.h"

#include "core/study/named.h"

#include <numeric>

namespace feederplan::planning::capacitors {

namespace {

constexpr double relaxationWork = 3e7;
constexpr int roundsBetweenChecks = 10;
/// The descent ends once its bound is this close to its value, relative to the model's quadratic part.
constexpr double relaxationTolerance = 1e-4;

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

/// The feeder as a network of resistors, grounded at the sources and the held voltages. Its currents spread so that
/// the sum of `resistance * current²` is least, as the flows of a `Metric` do.
powerflow::Network resistorsOf(const AcPricer& pricer, const std::vector<double>& weights, double weightPerPu)
{
    const powerflow::Network& feeder = pricer.solver().network();
    const std::vector<powerflow::Complex> nothing(feeder.busCount());
    powerflow::Network network{.load = nothing, .infeed = nothing, .shunt = nothing, .slacks = feeder.slacks};
    for (const powerflow::HeldVoltage& held : feeder.held) {
        network.slacks.push_back({.bus = held.bus});
    }
    for (int index = 0; index < count(weights); ++index) {
        const Span& span = pricer.spans()[index];
        network.branches.push_back({.from = span.from, .to = span.to, .impedance = weights[index] / weightPerPu});
    }
    return network;
}

/// No plan's own cost and value on the plane add up to less.
double leastOnPlane(const Choices& choices, const Plane& plane)
{
    BySite least(choices.sites.size());
    for (int site = 0; site < count(least); ++site) {
        for (const int size : choices.sites[site].sizes) {
            const double value = choices.sizes[size].cost + plane.slope[site] * choices.sizes[size].kvar;
            least[site] = std::min(least[site], value + (choices.oneBankPerSite ? 0 : least[site]));
        }
    }
    std::ranges::sort(least);
    least.resize(std::min(count(least), choices.banksLeft));
    return std::accumulate(least.begin(), least.end(), plane.constant);
}

} // namespace

LossModel::LossModel(const Choices& choices, const AcPricer& pricer, std::vector<double> weights)
    : m_choices(choices), m_metric{.weights = std::move(weights)}, m_curvature(choices.sites.size())
{
    constexpr double kvarSquared = powerflow::baseKva * powerflow::baseKva;
    const double weightPerPu = std::accumulate(m_metric.weights.begin(), m_metric.weights.end(), 1e-30);
    const powerflow::SweepSolver resistors(resistorsOf(pricer, m_metric.weights, weightPerPu));
    for (int bus = 0, site = 0; bus < resistors.network().busCount(); ++bus) {
        const std::vector<powerflow::Complex> column = resistors.impedanceColumn(bus);
        m_metric.distancePerPu.push_back(std::sqrt(std::max(0.0, column[bus].real()) * weightPerPu));
        if (site < count(choices.sites) && choices.sites[site].bus == bus) {
            for (const Site& other : choices.sites) {
                m_curvature[site].push_back(column[other.bus].real() * weightPerPu / kvarSquared);
            }
            ++site;
        }
    }
    for (int link = 0; resistors.tree().chords.empty() && link < count(m_metric.weights); ++link) {
        m_linkWeights.push_back(m_metric.weights[link] / kvarSquared);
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

Plane LossModel::distanceFrom(const BySite& kvar) const
{
    const BySite pull = times(kvar);
    Plane plane{dot(pull, kvar), BySite(kvar.size())};
    addMultiple(plane.slope, -2, pull);
    return plane;
}

Plane LossModel::planeAt(const Sample& sample, double share) const
{
    Plane plane{sample.cost - dot(sample.gradient, sample.kvar), sample.gradient};
    if (share != 0) {
        const Plane distance = distanceFrom(sample.kvar);
        plane.constant += share * distance.constant;
        addMultiple(plane.slope, share, distance.slope);
    }
    return plane;
}

double LossModel::provenShare(const Sample& sample, double target) const
{
    const Curvature curvature = sample.curvature.value_or(Curvature{});
    const double share = curvature.shareWithin(curvature.reach(target - leastOnPlane(m_choices, planeAt(sample, 0))));
    if (share == 0) {
        return 0;
    }
    // Under large caps the tangent falls far. Half of the share keeps it up, and the other half limits the distance.
    const double half = share / 2;
    const double rise = target - relax(planeAt(sample, half), half, sample.kvar).lowerBound;
    return std::max(share, curvature.shareWithin(std::sqrt(std::max(rise, 0.0) / half)));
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
    for (int round = 1;; ++round) {
        for (int site = 0; site < sites; ++site) {
            const double step = -slope(site) / std::max(2 * share * m_curvature[site][site], 1e-30);
            const double moved = std::clamp(kvar[site] + step, 0.0, most[site]);
            addMultiple(pull, moved - kvar[site], m_curvature[site]);
            kvar[site] = moved;
        }
        if (round < rounds && round % roundsBetweenChecks != 0) {
            continue;
        }
        // The descent stops short of the minimum, so the bound is that of the tangent where it stopped.
        const double quadratic = share * dot(pull, kvar);
        double bound = plane.constant - quadratic;
        double shortfall = 0;
        for (int site = 0; site < sites; ++site) {
            bound += std::min(0.0, slope(site)) * most[site];
            shortfall += slope(site) * kvar[site] - std::min(0.0, slope(site)) * most[site];
        }
        if (round == rounds || shortfall <= relaxationTolerance * quadratic) {
            return {kvar, bound};
        }
    }
}

} // namespace feederplan::planning::capacitors
