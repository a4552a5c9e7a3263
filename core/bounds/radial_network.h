#pragma once

#include "core/bounds/interval.h"

#include <limits>
#include <vector>

namespace feederplan::bounds {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A line as it stands, or as some work would leave it.
struct LineForm {
    Complex impedance;
    Complex halfShunt; ///< The admittance at each end.
    double ratingMva = unlimited;

    bool operator==(const LineForm&) const = default;
};

/// The line that feeds a bus.
struct Segment {
    int bus = 0;
    int parent = 0;
    LineForm operated;           ///< In the operating point that the bound is to touch.
    std::vector<LineForm> forms; ///< All that a plan may give it. Empty where every plan has `operated`.
    double maxReverseMw = unlimited;
};

/// A source, or the bus from which an island is traced.
struct Root {
    int bus = 0;
    PowerRange supply;
    double leastRatingMva = unlimited; ///< Under any plan.
};

/// A radial network with the limits that every plan must keep. Powers are in MW and Mvar, which are also per unit.
/// Voltages are divided by the taps above them, as in `powerflow::Tree`, so no segment has a ratio.
struct RadialNetwork {
    std::vector<Root> roots;
    std::vector<Segment> segments; ///< Parents come before their children.
    // By bus.
    std::vector<Interval> voltageSquared;
    std::vector<double> voltageScale; ///< The real voltage over the one used here.
    std::vector<Complex> shunt;       ///< The bus's own admittance.
    bool ratesCurrent = true;         ///< A rating holds at 1 pu, and grows with the voltage.
};

} // namespace feederplan::bounds
