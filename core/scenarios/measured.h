#pragma once

#include "core/io/series.h"
#include "core/scenarios/year.h"

namespace feederplan::scenarios {

/// What a column of a file is taken for.
enum class Measure { Demand, ReactiveDemand, Price, Irradiance, PvOutput, WindSpeed, WindOutput };

inline constexpr std::array allMeasures{Measure::Demand,     Measure::ReactiveDemand, Measure::Price,
                                        Measure::Irradiance, Measure::PvOutput,       Measure::WindSpeed,
                                        Measure::WindOutput};

QString measureKey(Measure measure); ///< As an option: "wind-speed".
QString measureLabel(Measure measure);
Quantity quantityOf(Measure measure);

/// The only column, or else the only one with a heading that the usual sources give to this measure; else empty.
QString likelyColumn(Measure measure, const QStringList& columns);

/// Whether a heading is one that the usual sources give to this measure.
bool soundsLike(Measure measure, const QString& column);

struct Measured {
    Measure measure = Measure::Demand;
    io::TimeSeries series;
};

/// Where the series of a year come from. What is named nowhere is left to `completedYear`.
struct Sources {
    std::vector<Measured> measured;
    std::vector<Quantity> synthetic;
    std::vector<Quantity> without;
    double priceFactor = 1; ///< On measured prices, such as an exchange rate.
};

struct Gathered {
    Records records;
    QStringList notes; ///< What was filled, moved or converted.
};

/// Aligns the series by date and converts the units that their headings give.
/// Throws `InputError` unless they cover a whole year, or where a unit does not fit its measure.
Gathered gather(const Sources& sources);

} // namespace feederplan::scenarios
