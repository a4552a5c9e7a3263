#include "core/bounds/site_terms.h"

#include <numeric>
#include <ranges>

namespace feederplan::bounds {

namespace {

/// Less than this of a site is none, and so much less than a whole one is one.
constexpr double siteRounding = 1e-4;

/// The least of `(flow - ratio * v)² / v`.
double leastDeviation(Interval flow, double ratio, Interval voltageSquared)
{
    return (flow - ratio * voltageSquared).squared().low / voltageSquared.high;
}

} // namespace

SiteTerms siteTerms(const RadialNetwork& network, const TouchPoint& point, const RadialBound& bound,
                    const FlowIntervals& intervals, const SiteUse& use, bool isReactive)
{
    SiteUse downstream = use;
    for (const Segment& segment : network.segments | std::views::reverse) {
        downstream.injected[segment.parent] += downstream.injected[segment.bus];
        downstream.sites[segment.parent] += downstream.sites[segment.bus];
    }
    // A lateral with no site yet is judged by a device like those elsewhere.
    const double allSites = std::reduce(use.sites.begin(), use.sites.end());
    const double usual = std::reduce(use.injected.begin(), use.injected.end()) / std::max(allSites, siteRounding);

    SiteTerms terms{0, std::vector<double>(use.sites.size()), std::vector<double>(use.sites.size())};
    for (const Segment& segment : network.segments) {
        const int bus = segment.bus;
        terms.perInjection[bus] = terms.perInjection[segment.parent];
        terms.perSite[bus] = terms.perSite[segment.parent];
        const double price = bound.currentPrices[bus];
        const double sites = downstream.sites[bus];
        if (price <= 0 || !segment.forms.empty() || sites > 1 - siteRounding) {
            continue;
        }
        const Interval voltage = intervals.voltageSquared[bus];
        const Interval drawn = isReactive ? intervals.besidesDevices[bus].mvar : intervals.besidesDevices[bus].mw;
        const double flow = isReactive ? point.received[bus].imag() : point.received[bus].real();
        const double ratio = flow / point.voltageSquared[bus];
        const double whole = sites > siteRounding ? downstream.injected[bus] / sites : usual;
        // The tangent of the deviation is taken where a whole device would put the flow.
        const double slope = (Interval{whole + flow, whole + flow} - drawn).clamp(0) / point.voltageSquared[bus];
        const double withSite = drawn.least(-2 * slope) + voltage.least(2 * slope * ratio - slope * slope);
        const double without = leastDeviation(drawn, ratio, voltage);
        const double perSite = std::min(withSite - without, 0.0);
        if (sites <= siteRounding || 2 * slope * downstream.injected[bus] + without + perSite * sites > 0) {
            terms.constant += price * without;
            terms.perInjection[bus] += 2 * price * slope;
            terms.perSite[bus] += price * perSite;
        }
    }
    return terms;
}

} // namespace feederplan::bounds
