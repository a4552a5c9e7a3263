#pragma once

#include "core/io/series.h"
#include "core/study/profiles.h"

#include <array>

namespace feederplan::io {

/// What a column of a table of profiles can give.
enum ProfileRole { LoadColumn, ReactiveLoadColumn, PriceColumn, PvColumn, WindColumn, WeightColumn, ProfileRoles };

/// A heading for each role, or an empty text.
using ProfileColumns = std::array<QString, ProfileRoles>;

/// The columns whose headings say what they hold.
ProfileColumns guessProfileColumns(const SeriesFile& file);

/// What turns a price for a kWh, or in cents, into money for a MWh. Nothing where its heading names no energy.
std::optional<double> factorToPerMwh(const TimeSeries& price);

/// More days than this would make every solve slow, and are to be reduced first.
inline constexpr int mostProfileDays = 31;

struct ImportedDays {
    QString origin; ///< The file, and the source of what it lacks.
    std::vector<Day> days;
    QStringList assumed;
    QStringList leftOut;
};

/// Cuts the columns into days, at the file's own step. A quantity that the file lacks follows the mean day of
/// `present`. Throws `InputError`.
ImportedDays daysFromSeries(const SeriesFile& file, const ProfileColumns& columns, const Profiles& present);

} // namespace feederplan::io
