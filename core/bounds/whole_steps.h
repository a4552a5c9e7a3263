#pragma once

#include "core/bounds/radial_bound.h"

#include <span>

namespace feederplan::bounds {

/// What may be added to a radial bound where all reactive power comes from banks in whole steps, no load is shed, and
/// the touch point solves the power flow. `injectedMvar` is by bus. See "Whole steps" in docs/model.md.
double wholeStepsTerm(const RadialNetwork& network, const TouchPoint& point, const RadialBound& bound,
                      std::span<const double> injectedMvar, double stepMvar);

} // namespace feederplan::bounds
