#include "core/study/feeder.h"

#include <numbers>

namespace feederplan {

double Feeder::loadKw() const
{
    double sum = 0;
    for (const Bus& bus : buses) {
        sum += bus.loadKw;
    }
    return sum;
}

double Feeder::loadKvar() const
{
    double sum = 0;
    for (const Bus& bus : buses) {
        sum += bus.loadKvar;
    }
    return sum;
}

void applyConductor(Line& line, const Conductor& conductor, double nominalKv)
{
    const double lengthKm = line.lengthKm.value_or(1);
    line.conductor = conductor.name;
    line.lengthKm = lengthKm;
    line.rOhm = conductor.rOhmPerKm * lengthKm;
    line.xOhm = conductor.xOhmPerKm * lengthKm;
    line.susceptanceUs = conductor.susceptanceUsPerKm * lengthKm;
    line.ratingKva.reset();
    if (conductor.ratingA) {
        line.ratingKva = std::numbers::sqrt3 * nominalKv * *conductor.ratingA;
    }
}

} // namespace feederplan
