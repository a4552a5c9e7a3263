#pragma once

#include "core/study/result.h"

namespace feederplan::planning {

/// Where a study sets no voltage limit, the planner keeps to these. Beyond them a feeder has collapsed, and without
/// them no flow would have a bound.
inline constexpr double collapseVoltagePu = 0.5;
inline constexpr double runawayVoltagePu = 1.5;

struct SourceLimits {
    double toleratedMva = 0; ///< It may carry this even where its rating is less.
    double maxExportMw = 0;
    double toleratedLaggingMvar = 0; ///< Beyond what the power factor allows.
    double toleratedLeadingMvar = 0;
};

/// The limits place by place. They are the study's own, until some are eased to what doing nothing reaches.
struct OperatingLimits {
    OperatingLimits() = default;
    explicit OperatingLimits(const Inputs& inputs);

    /// Puts up with a value that is past what the study allows at a bus, line or source.
    void easeTo(LimitKind kind, int element, double value, double allowed);

    std::vector<double> minVoltagePu; ///< By bus.
    std::vector<double> maxVoltagePu;
    std::vector<double> toleratedLineMva; ///< By line: it may carry this even where its rating is less.
    std::vector<double> maxReverseMw;
    std::vector<SourceLimits> sources;
    std::vector<double> toleratedUnservedMw; ///< By day of the profiles, where lost load has no price.
};

} // namespace feederplan::planning
