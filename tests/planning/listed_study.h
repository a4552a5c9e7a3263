#pragma once

#include "tests/planning/studies.h"

namespace feederplan::test {

/// A study so small that every plan can be listed and priced.
struct Listed {
    Inputs inputs;
    Options options;

    /// Offers a type at some sites, in every size and year.
    void offer(DeviceType type, const QStringList& sites)
    {
        type.candidates = sites;
        for (const QString& site : sites) {
            std::vector<Plan>& ways = options.emplace_back();
            const double size = sitsOnLine(type.kind) ? 0 : type.unitSize;
            for (int year = 1; year <= inputs.economics.lastInvestmentYear; ++year) {
                for (int units = 1; units <= type.maxUnitsPerSite; ++units) {
                    const Device first{type.kind, type.name, site, year, units * size};
                    ways.push_back({first});
                    // No study of several years has more than two units of a type at a site.
                    for (int later = year + 1;
                         units < type.maxUnitsPerSite && later <= inputs.economics.lastInvestmentYear; ++later) {
                        ways.push_back({first, {type.kind, type.name, site, later, size}});
                    }
                }
            }
        }
        inputs.catalog.push_back(std::move(type));
    }
};

inline Listed smallStudy(std::mt19937& random, int buses = 5)
{
    Feeder feeder = randomFeeder(buses, random);
    for (Line& line : feeder.lines) {
        line.rOhm = uniform(random, 1, 4);
        line.xOhm = uniform(random, 1, 3);
    }
    Listed study{plainStudy(feeder, {uniform(random, 0.3, 0.5), uniform(random, 0.6, 0.9), 1},
                            {uniform(random, 20, 50), uniform(random, 60, 100), uniform(random, 100, 220)}, 8)};
    study.inputs.profiles.days[0].pv = {0, uniform(random, 0.3, 0.7), 0.05};
    study.inputs.profiles.days[0].wind = {uniform(random, 0.2, 0.8), 0.2, 0.3};
    study.inputs.economics.interestRate = 0.06;
    return study;
}

inline DeviceType lineWork(const QString& name, LineWork work, double cost)
{
    DeviceType type = unitType(name, DeviceKind::Line, 1, cost);
    type.line.work = work;
    return type;
}

} // namespace feederplan::test
