#pragma once

#include "core/io/series.h"

// For a series that is still being read, with NaN at the steps that have no value. Both note what they did.
namespace feederplan::io {

/// A download of the running year has rows for days that are still to come.
void trimEmptyDays(TimeSeries& series);

/// Throws `InputError` where too much is missing.
void fillGaps(TimeSeries& series);

} // namespace feederplan::io
