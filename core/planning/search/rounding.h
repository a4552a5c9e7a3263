#pragma once

#include "core/planning/search/investments.h"

namespace feederplan::planning {

/// An allowed build that is like a fractional choice of investments.
///
/// A relaxation spreads each type thinly over many sites. This walks the feeder and gathers those fractions into whole
/// devices as it goes, so each part of the feeder keeps about what it had.
Build roundAlongFeeder(const Problem& problem, const Investments& investments, std::span<const double> values);

} // namespace feederplan::planning
