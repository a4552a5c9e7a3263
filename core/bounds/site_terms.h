#pragma once

#include "core/bounds/radial_bound.h"

namespace feederplan::bounds {

/// Active or reactive power at the devices of one period. Lists are by bus.
struct SiteUse {
    std::vector<double> injected;
    /// How many sites with such devices the bus has, in fractions. It is 1 or more wherever every plan has some.
    std::vector<double> sites;
};

/// What may be added to a radial bound: `constant`, plus `perInjection` times what each bus's devices inject, plus
/// `perSite` times the sites that it has. Lists are by bus.
struct SiteTerms {
    double constant = 0;
    std::vector<double> perInjection;
    std::vector<double> perSite;
};

/// A lateral has a whole device or none, and a whole one loses more than its share in many small ones.
/// These terms say so, for active or for reactive power. See "Whole sites" in docs/model.md.
SiteTerms siteTerms(const RadialNetwork& network, const TouchPoint& point, const RadialBound& bound,
                    const FlowIntervals& intervals, const SiteUse& use, bool isReactive);

} // namespace feederplan::bounds
