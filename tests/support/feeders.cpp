#include "tests/support/feeders.h"

namespace feederplan::test {

double uniform(std::mt19937& random, double low, double high)
{
    return low + (high - low) * static_cast<double>(random()) / 4294967296.0;
}

Feeder oneLineFeeder(double rOhm, double xOhm, double loadKw, double loadKvar)
{
    return {.buses = {{.name = "1"}, {.name = "2", .loadKw = loadKw, .loadKvar = loadKvar}},
            .lines = {{.name = "1-2", .from = "1", .to = "2", .rOhm = rOhm, .xOhm = xOhm}},
            .sources = {{.name = "Grid", .bus = "1"}}};
}

Feeder randomFeeder(int buses, std::mt19937& random)
{
    Feeder feeder{.buses = {{.name = "1"}}, .sources = {{.name = "Grid", .bus = "1"}}};
    for (int bus = 2; bus <= buses; ++bus) {
        const double loadKw = uniform(random, 0.3, 1.7) * 2500 / (buses - 1);
        const int parent = random() % 4 == 0 ? 1 + static_cast<int>(random() % (bus - 1)) : bus - 1;
        const QString name = QString::number(bus);
        const QString from = QString::number(parent);
        const double rOhm = uniform(random, 0.4, 1.6) * 3 / std::pow(buses, 0.7);
        feeder.buses.push_back({.name = name, .loadKw = loadKw, .loadKvar = loadKw * uniform(random, 0.3, 0.7)});
        feeder.lines.push_back({.name = from + '-' + name,
                                .from = from,
                                .to = name,
                                .rOhm = rOhm,
                                .xOhm = rOhm * uniform(random, 0.6, 1.2)});
    }
    return feeder;
}

} // namespace feederplan::test
