#include "ui/diagram/topology.h"

#include "core/study/named.h"

namespace feederplan::ui {

Topology::Topology(const Feeder& feeder) : linesAt(feeder.buses.size()), feedingLine(feeder.buses.size(), -1)
{
    const auto index = indexByName(feeder.buses);
    for (const Line& line : feeder.lines) {
        const Ends pair{index.value(line.from, -1), index.value(line.to, -1)};
        if (pair.drawable()) {
            linesAt[pair.from].push_back(count(ends));
            linesAt[pair.to].push_back(count(ends));
        }
        ends.push_back(pair);
    }

    std::vector<bool> reached(feeder.buses.size());
    const auto reach = [&](int bus, int line) {
        if (bus >= 0 && !reached[bus]) {
            reached[bus] = true;
            feedingLine[bus] = line;
            order.push_back(bus);
        }
    };
    // A line that is out of service joins the forest only where nothing else leads on.
    std::size_t next = 0;
    std::vector<std::pair<int, int>> lastResorts;
    const auto grow = [&] {
        while (next < order.size() || !lastResorts.empty()) {
            if (next == order.size()) {
                reach(lastResorts.back().first, lastResorts.back().second);
                lastResorts.pop_back();
                continue;
            }
            const int bus = order[next++];
            for (const int line : linesAt[bus]) {
                if (feeder.lines[line].inService()) {
                    reach(ends[line].opposite(bus), line);
                } else {
                    lastResorts.emplace_back(ends[line].opposite(bus), line);
                }
            }
        }
    };
    for (const Source& source : feeder.sources) {
        reach(index.value(source.bus, -1), -1);
    }
    grow();
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        reach(bus, -1);
        grow();
    }
}

int Topology::fedBus(int line) const
{
    const Ends& pair = ends[line];
    if (!pair.drawable()) {
        return -1;
    }
    if (feedingLine[pair.to] == line) {
        return pair.to;
    }
    return feedingLine[pair.from] == line ? pair.from : -1;
}

} // namespace feederplan::ui
