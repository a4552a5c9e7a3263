#pragma once

#include "core/study/profiles.h"

#include <array>

namespace feederplan::scenarios {

/// One of the series of a day, such as `&Day::load`.
using Quantity = std::vector<double> Day::*;

inline constexpr std::array<Quantity, 5> allQuantities{&Day::load, &Day::reactiveLoad, &Day::pricePerMwh, &Day::pv,
                                                       &Day::wind};

QString quantityKey(Quantity quantity); ///< As in files: "price_per_mwh".
QString quantityLabel(Quantity quantity);

/// The value at a step, with what an empty series stands for.
double valueAt(const Day& day, Quantity quantity, int step);
bool hasQuantity(const std::vector<Day>& days, Quantity quantity);

/// Cuts a value to the digits worth keeping in a study file.
double rounded(double value, int decimals = 6);

/// Values from highest to lowest, each with the hours of a year that are at or above it.
struct DurationCurve {
    std::vector<double> hours;
    std::vector<double> values;
    double mean = 0;

    [[nodiscard]] double totalHours() const { return hours.empty() ? 0 : hours.back(); }
    [[nodiscard]] double peak() const { return values.empty() ? 0 : values.front(); }
};

/// Of the days that occur in the first year.
DurationCurve durationCurve(const std::vector<Day>& days, Quantity quantity);

/// The area between two curves, as a fraction of the area under the magnitude of the first.
double durationError(const DurationCurve& original, const DurationCurve& reduced);

/// A reduced set of days beside the set that it stands for.
struct Reduction {
    Profiles profiles;
    std::vector<Day> original;
};

/// Throws `InputError` where a setting is outside its range.
void needInRange(const QString& setting, double value, double min, double max);

} // namespace feederplan::scenarios
