#pragma once

#include "core/scenarios/curves.h"
#include "core/scenarios/quantities.h"

namespace feederplan::scenarios {

inline constexpr int hoursPerDay = 24;
inline constexpr int daysPerYear = 365;

/// Hourly records from 1 January, as they were measured. Only the demand is needed.
struct Records {
    QString origin;
    std::vector<double> demand; ///< In any unit: its peak becomes the feeder's nominal load.
    std::vector<double> reactiveDemand;
    std::vector<double> pricePerMwh;
    std::vector<double> windSpeed;  ///< m/s.
    std::vector<double> irradiance; ///< W/m².
    std::vector<double> windOutput; ///< Instead of the speed. Values above 1 are divided by their peak.
    std::vector<double> pvOutput;   ///< Instead of the irradiance, likewise.
    std::vector<Quantity> without;  ///< Not wanted, so that `completedYear` leaves them empty.
};

/// How records become the factors of a study.
struct Conversion {
    OutputCurve turbine = defaultTurbineCurve();
    OutputCurve pv = defaultPvCurve();
    double windMeasuredAtM = 10;
    double hubHeightM = 80;
    double peakLoadFactor = 1;
};

/// A year as days of 24 hours that occur once each, which is how `Profiles::history` keeps it.
struct Year {
    QString origin;
    std::vector<Day> days;
};

/// Throws `InputError` where the series differ in length, are not whole days, or cannot be what they are given as.
Year yearFromRecords(const Records& records, const Conversion& conversion = {});

/// The same, where each of demand, price, wind and PV that the records lack comes from a study: from the year that
/// it keeps, or else as its mean day, repeated. The origin says so.
Year completedYear(Records records, const Conversion& conversion, const Profiles& study);

/// The year that a study's days were reduced from. Throws `InputError` where it keeps none.
Year keptYear(const Profiles& profiles);

/// From 1 to 12, for a day counted from 0.
int monthOfDay(int day, int daysInYear);

/// Profiles that keep the year and say where it came from, still without days.
Profiles profilesFrom(const Year& year, const QString& method);

/// Made-up records with the seasons, days and weather of a temperate northern site, for trying things out.
Records syntheticRecords();

} // namespace feederplan::scenarios
