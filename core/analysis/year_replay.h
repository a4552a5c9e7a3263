#pragma once

#include "core/analysis/control.h"
#include "core/study/result.h"

namespace feederplan::analysis {

/// A plan operated through every hour of the whole year that its study's days were reduced from.
struct YearReplay {
    int year = 1;
    Inputs inputs;    ///< As operated: one year of all the days, with the plan's devices as existing ones.
    Outcome planned;  ///< Its `runningCost` compares with that of the same year of the result.
    Outcome baseline; ///< Doing nothing.
    /// For each of `planned.violations`: whether the result's own days gave no sign of it.
    std::vector<bool> hidden;

    [[nodiscard]] int hiddenCount() const;
};

/// With the growth, prices and devices of `year`. Throws `InputError` where the study keeps no whole year.
YearReplay replayYear(const Result& result, int year, const Control& control = {});

/// The running cost of days or scenarios, scaled to 24 hours.
struct CostSpread {
    struct Entry {
        QString name;
        double costPerDay = 0;
        double share = 0; ///< Of the year's hours.
    };

    std::vector<Entry> entries; ///< Cheapest first.
    double mean = 0;
    double deviation = 0;

    /// The cost that is not exceeded for this share of the year.
    [[nodiscard]] double quantile(double share) const;
};

CostSpread costSpread(const Inputs& inputs, const Outcome& outcome, int year);

} // namespace feederplan::analysis
