#include "core/scenarios/random.h"
#include "core/scenarios/year.h"
#include "core/study/text.h"

#include <algorithm>

namespace feederplan::scenarios {

namespace {

constexpr double turn = 2 * std::numbers::pi;
constexpr double latitude = 45 * turn / 360;

double bump(double hour, double centre, double width)
{
    return std::exp(-0.5 * std::pow((hour - centre) / width, 2));
}

double clearSkyIrradiance(int day, double hour)
{
    const double declination = -23.44 * turn / 360 * std::cos(turn * (day + 10) / daysPerYear);
    const double height = std::sin(latitude) * std::sin(declination) +
                          std::cos(latitude) * std::cos(declination) * std::cos(turn * (hour - 12) / hoursPerDay);
    return height > 0 ? 1080 * std::pow(height, 1.15) : 0;
}

} // namespace

Records syntheticRecords()
{
    Random random(1);
    Records records;
    records.origin = Text::tr("Synthetic year, of no real place.");
    // Each is a standard normal series that drifts over hours or days.
    double cold = random.normal();
    double cloud = random.normal();
    double eastWind = random.normal();
    double northWind = random.normal();
    double market = random.normal();
    for (int day = 0; day < daysPerYear; ++day) {
        const double winter = std::cos(turn * (day - 15) / daysPerYear);
        const bool weekend = day % 7 >= 5;
        for (int step = 0; step < hoursPerDay; ++step) {
            cold = random.normalAfter(cold, 0.99);
            cloud = random.normalAfter(cloud, 0.95);
            eastWind = random.normalAfter(eastWind, 0.97);
            northWind = random.normalAfter(northWind, 0.97);
            market = random.normalAfter(market, 0.98);

            const double hour = step + 0.5;
            const double shape = 0.45 + (weekend ? 0.1 : 0.2) * bump(hour, 8.5, 1.8) +
                                 (weekend ? 0.18 : 0.26) * bump(hour, 13, 3) + 0.42 * bump(hour, 19.5 - winter, 2.3);
            const double demand = shape * (1 + 0.14 * winter + 0.035 * cold + 0.01 * random.normal());
            const double clearness = std::clamp(0.72 - 0.08 * winter - 0.25 * cloud, 0.12, 1.0);
            const double irradiance = clearSkyIrradiance(day, hour) * clearness;
            const double windSpeed = (3.7 + 0.5 * winter) * std::hypot(eastWind, northWind);
            records.demand.push_back(demand);
            records.irradiance.push_back(irradiance);
            records.windSpeed.push_back(windSpeed);
            records.pricePerMwh.push_back(
                rounded(55 + 115 * demand * demand - 0.025 * irradiance - 1.8 * windSpeed + 7 * market, 2));
        }
    }
    return records;
}

} // namespace feederplan::scenarios
