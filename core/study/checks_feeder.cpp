#include "core/study/problem_list.h"

namespace feederplan {

namespace {

std::vector<bool> reachableBuses(const Feeder& feeder, bool (*usable)(const Line&))
{
    const auto buses = indexByName(feeder.buses);
    std::vector<std::vector<int>> neighbours(feeder.buses.size());
    for (const Line& line : feeder.lines) {
        const int from = buses.value(line.from, -1);
        const int to = buses.value(line.to, -1);
        if (from >= 0 && to >= 0 && usable(line)) {
            neighbours[from].push_back(to);
            neighbours[to].push_back(from);
        }
    }
    std::vector<bool> reached(feeder.buses.size());
    std::vector<int> waiting;
    for (const Source& source : feeder.sources) {
        waiting.push_back(buses.value(source.bus, -1));
    }
    while (!waiting.empty()) {
        const int bus = waiting.back();
        waiting.pop_back();
        if (bus >= 0 && !reached[bus]) {
            reached[bus] = true;
            waiting.insert(waiting.end(), neighbours[bus].begin(), neighbours[bus].end());
        }
    }
    return reached;
}

void checkLines(const Feeder& feeder, const QHash<QString, int>& buses, ProblemList& problems)
{
    for (int row = 0; row < count(feeder.lines); ++row) {
        const Line& line = feeder.lines[row];
        for (const auto& [field, end] : {std::pair{"from", line.from}, std::pair{"to", line.to}}) {
            if (!buses.contains(end)) {
                problems.error("feeder.lines", row, field,
                               Text::tr("Line %1 ends at bus \"%2\", which does not exist.").arg(line.name, end));
            }
        }
        if (line.from == line.to) {
            problems.error("feeder.lines", row, "to",
                           Text::tr("Line %1 has both ends at bus %2.").arg(line.name, line.to));
        }
        if (line.rOhm < 0) {
            problems.warning("feeder.lines", row, "r_ohm",
                             Text::tr("Line %1 has a negative resistance.").arg(line.name));
        }
    }
}

void checkSources(const Feeder& feeder, const QHash<QString, int>& buses, ProblemList& problems)
{
    if (feeder.sources.empty()) {
        problems.error("feeder.sources", -1, "", Text::tr("The feeder has no source. Connect one bus to the grid."));
    }
    QHash<QString, QString> taken;
    for (int row = 0; row < count(feeder.sources); ++row) {
        const Source& source = feeder.sources[row];
        if (!buses.contains(source.bus)) {
            problems.error("feeder.sources", row, "bus",
                           Text::tr("Source %1 is at bus \"%2\", which does not exist.").arg(source.name, source.bus));
        } else if (taken.contains(source.bus)) {
            problems.error(
                "feeder.sources", row, "bus",
                Text::tr("Sources %1 and %2 are both at bus %3.").arg(taken[source.bus], source.name, source.bus));
        }
        taken.insert(source.bus, source.name);
    }
    for (int row = 0; row < count(feeder.infeeds); ++row) {
        const Infeed& infeed = feeder.infeeds[row];
        if (!buses.contains(infeed.bus)) {
            problems.error(
                "feeder.infeeds", row, "bus",
                Text::tr("Generator %1 is at bus \"%2\", which does not exist.").arg(infeed.name, infeed.bus));
        }
    }
}

void checkSupply(const Feeder& feeder, ProblemList& problems)
{
    const auto now = reachableBuses(feeder, [](const Line& line) { return line.inService(); });
    const auto later = reachableBuses(feeder, [](const Line& line) { return line.closed; });
    for (int row = 0; row < count(feeder.buses); ++row) {
        const Bus& bus = feeder.buses[row];
        if (now[row]) {
            continue;
        }
        if (later[row]) {
            problems.warning("feeder.buses", row, "",
                             Text::tr("Bus %1 has no supply until a line is built to it.").arg(bus.name));
        } else if (bus.loadKw != 0 || bus.loadKvar != 0) {
            problems.error("feeder.buses", row, "",
                           Text::tr("Bus %1 has a load of %2 kW but no path to a source.")
                               .arg(bus.name, formatNumber(bus.loadKw)));
        } else {
            problems.warning("feeder.buses", row, "", Text::tr("Bus %1 has no path to a source.").arg(bus.name));
        }
    }
}

} // namespace

void checkNetwork(const Feeder& feeder, ProblemList& problems)
{
    if (feeder.buses.empty()) {
        problems.error("feeder.buses", -1, "", Text::tr("The feeder has no buses. Draw or import one."));
        return;
    }
    problems.needUniqueNames("feeder.buses", feeder.buses);
    problems.needUniqueNames("feeder.lines", feeder.lines);
    problems.needUniqueNames("feeder.sources", feeder.sources);
    problems.needUniqueNames("feeder.infeeds", feeder.infeeds);
    const auto buses = indexByName(feeder.buses);
    checkLines(feeder, buses, problems);
    checkSources(feeder, buses, problems);
    if (!feeder.sources.empty()) {
        checkSupply(feeder, problems);
    }
}

std::vector<Problem> checkFeeder(const Feeder& feeder)
{
    ProblemList problems;
    checkNetwork(feeder, problems);
    return problems.found;
}

} // namespace feederplan
