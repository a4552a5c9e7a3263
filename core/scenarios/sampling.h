#pragma once

#include "core/scenarios/quantities.h"
#include "core/study/inputs.h"

#include <stop_token>

namespace feederplan::scenarios {

inline constexpr int maxSamples = 5000;

struct SamplingOptions {
    int samples = 1000; ///< Drawn for each day.
    int keep = 20;
    double loadDeviation = 0.1; ///< Standard deviations, as fractions of the day's own values.
    double priceDeviation = 0.1;
    double correlation = 0.8;          ///< Between the deviations of steps an hour apart.
    double lineOutageRate = 0.01;      ///< The chance that a line is out for the day.
    double generatorOutageRate = 0.01; ///< The same for each bus that has or may get a dispatchable generator.
    int seed = 1;
};

/// Monte Carlo scenarios around each day of the study, cut down by simultaneous backward reduction and scaled so that
/// the expected load and price of every step stay the day's own. A group of scenarios counts as its mean day.
/// Throws `InputError` for a setting out of range. After a stop the result is incomplete.
Reduction sampleScenarios(const Inputs& inputs, const SamplingOptions& options = {}, const std::stop_token& stop = {});

} // namespace feederplan::scenarios
