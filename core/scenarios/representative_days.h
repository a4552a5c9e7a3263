#pragma once

#include "core/scenarios/year.h"

namespace feederplan::scenarios {

struct DayOptions {
    int days = 8; ///< With the peak day.
    bool keepPeakDay = true;
    int seed = 1;
};

/// Groups the year's days by K-means. A group's highest hour is the mean of its days' highest hours, its second the
/// mean of their second highest, and so on, in the order in which they come on its most typical day. That keeps both
/// the energy and the daily swing that storage lives on. Throws `InputError` for a setting out of range.
Reduction representativeDays(const Year& year, const DayOptions& options = {});

} // namespace feederplan::scenarios
