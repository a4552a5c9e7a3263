#pragma once

#include "core/planning/operation/record.h"

namespace feederplan::planning {

/// Each broken limit at each place, worst first. Voltages are reported once for each line out of a source.
std::vector<LimitReport> violationsOf(const Problem& problem, const Build& build,
                                      const std::vector<PeriodRecord>& records, const std::vector<YearFigures>& years);

/// The limits, budgets and caps that a build meets with no room to spare.
std::vector<LimitReport> bindingLimitsOf(const Problem& problem, const Build& build,
                                         const std::vector<PeriodRecord>& records,
                                         const std::vector<YearFigures>& years);

/// The limits that are broken as the study states them, but by no more than is put up with.
std::vector<LimitReport> existingViolationsOf(const Problem& problem, const std::vector<PeriodRecord>& records);

} // namespace feederplan::planning
