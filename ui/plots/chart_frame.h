#pragma once

#include "ui/plots/chart.h"

namespace feederplan::ui {

/// A stretch of an axis.
struct Span {
    double low = 0;
    double high = 1;
    bool logarithmic = false;

    [[nodiscard]] double at(double fraction) const;
    [[nodiscard]] double fractionOf(double value) const;
    /// The part between two fractions of this one.
    [[nodiscard]] Span part(const Span& fractions) const
    {
        return {at(fractions.low), at(fractions.high), logarithmic};
    }
    bool operator==(const Span&) const = default;
};

/// Where a series is drawn, once bars have made room for each other.
struct Placement {
    double shift = 0;         ///< Added to each x.
    double width = 0;         ///< Of a bar, or of the last step.
    std::vector<double> base; ///< By point, for stacks.
    bool ordered = true;      ///< Its x values never fall.

    [[nodiscard]] double top(const Series& series, std::size_t point) const
    {
        return series.y[point] + (base.empty() ? 0 : base[point]);
    }
};

/// A chart with its geometry worked out. Lists that are too short for their series are filled with gaps.
struct ChartFrame {
    ChartFrame() = default;
    explicit ChartFrame(Chart described);

    Chart chart;
    std::vector<Placement> placements;
    Span x;
    Span y;
    Span secondY;
    bool hasSecondAxis = false;
};

/// Round values within `span` for an axis with room for about `wanted` labels.
std::vector<double> tickValues(const Axis& axis, const Span& span, double wanted);

/// A tick's label, with as many decimals as tell it from a neighbour `step` away.
QString tickLabel(const Axis& axis, const Span& span, double value, double step);

} // namespace feederplan::ui
