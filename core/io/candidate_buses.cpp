#include "core/io/candidate_buses.h"

#include "core/io/connected_sets.h"
#include "core/io/grouped.h"
#include "core/study/named.h"

#include <set>

namespace feederplan::io {

namespace {

constexpr double highestLowVoltageKv = 1;
constexpr double highestDistributionKv = 72.5;

/// Names of one level, such as 12.47 and 13.2 kV or 400 and 416 V, differ by less than this ratio.
constexpr double sameLevelRatio = 1.12;

/// The high side of a substation has a few buses, and so has a service. A network that distributes has at least this
/// share of the buses of the largest network in the file.
constexpr double distributingShare = 0.25;

bool sameLevel(double firstKv, double secondKv)
{
    return std::max(firstKv, secondKv) < sameLevelRatio * std::min(firstKv, secondKv);
}

/// The highest voltage at which a network distributes. A network is what lines join without a transformer.
double primaryKv(const Feeder& feeder)
{
    const auto index = indexByName(feeder.buses);
    ConnectedSets networks(count(feeder.buses));
    for (const Line& line : feeder.lines) {
        const int from = index.value(line.from);
        const int to = index.value(line.to);
        if (sameLevel(feeder.buses[from].nominalKv, feeder.buses[to].nominalKv)) {
            networks.join(from, to);
        }
    }
    // A source's own bus takes no device, so it does not count.
    const auto isSource = [&](const Bus& bus) {
        return std::ranges::count(feeder.sources, bus.name, &Source::bus) > 0;
    };
    std::vector<int> sizes(feeder.buses.size());
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        sizes[networks.setOf(bus)] += static_cast<int>(feeder.buses[bus].isCandidate && !isSource(feeder.buses[bus]));
    }
    const int largest = std::ranges::max(sizes);
    std::set<double> levels;
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        if (sizes[networks.setOf(bus)] >= distributingShare * largest) {
            levels.insert(feeder.buses[bus].nominalKv);
        }
    }
    // A transmission network takes devices only in a file that has nothing else.
    const auto transmission = levels.upper_bound(highestDistributionKv);
    return *std::prev(transmission == levels.begin() ? levels.end() : transmission);
}

} // namespace

void keepPrimaryCandidates(ImportedFeeder& imported)
{
    std::vector<Bus>& buses = imported.feeder.buses;
    const double primary = primaryKv(imported.feeder);
    std::set<double, std::greater<>> levels;
    for (Bus& bus : buses) {
        // An area behind a step-down transformer is primary too, unless it is at low voltage.
        const bool steppedDown = bus.nominalKv < primary && bus.nominalKv > highestLowVoltageKv;
        bus.isCandidate = bus.isCandidate && (sameLevel(bus.nominalKv, primary) || steppedDown);
        if (bus.isCandidate) {
            levels.insert(bus.nominalKv);
        }
    }
    const auto kept = std::ranges::count(buses, true, &Bus::isCandidate);
    if (kept == count(buses)) {
        return;
    }
    QStringList voltages;
    for (const double kv : levels) {
        voltages += formatNumber(kv);
    }
    imported.assumed += Text::tr("The candidates for devices are the three-phase buses at primary voltage (%1 kV): %2 "
                                 "of %3. Mark others in the table of buses, or list them for a type in the catalog.")
                            .arg(voltages.join(QLatin1String(", ")), groupedCount(kept), groupedCount(count(buses)));
}

} // namespace feederplan::io
