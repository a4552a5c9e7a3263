#include "core/powerflow/network.h"

#include "core/study/named.h"
#include "core/study/text.h"

#include <numbers>

namespace feederplan::powerflow {

namespace {

double radians(double degrees)
{
    return degrees * std::numbers::pi / 180;
}

} // namespace

void Network::injections(double loadFactor, double reactiveLoadFactor, std::vector<Complex>& power) const
{
    power.resize(load.size());
    for (std::size_t bus = 0; bus < load.size(); ++bus) {
        power[bus] = infeed[bus] - Complex(loadFactor * load[bus].real(), reactiveLoadFactor * load[bus].imag());
    }
}

Branch compileBranch(const Line& line, int from, int to, double toKv)
{
    const double baseOhm = toKv * toKv * 1000 / baseKva;
    return {.from = from,
            .to = to,
            .impedance = Complex(line.rOhm, line.xOhm) / baseOhm,
            .halfShunt = Complex(line.conductanceUs, line.susceptanceUs) * (0.5e-6 * baseOhm),
            .tap = std::polar(line.tapRatio, radians(line.shiftDeg)),
            .inService = line.inService() && from != to};
}

Network compileNetwork(const Feeder& feeder)
{
    const auto buses = indexByName(feeder.buses);
    const auto position = [&](const QString& bus, const QString& owner) {
        const int found = buses.value(bus, -1);
        if (found < 0) {
            throw InputError(Text::tr("%1 names bus \"%2\", which does not exist.").arg(owner, bus));
        }
        return found;
    };

    Network network;
    for (const Bus& bus : feeder.buses) {
        network.load.emplace_back(bus.loadKw / baseKva, bus.loadKvar / baseKva);
        network.shunt.emplace_back(bus.shuntKw / baseKva, bus.shuntKvar / baseKva);
    }
    for (const Line& line : feeder.lines) {
        const int to = position(line.to, line.name);
        network.branches.push_back(compileBranch(line, position(line.from, line.name), to, feeder.buses[to].nominalKv));
    }
    std::vector<bool> controlled(feeder.buses.size());
    for (const Source& source : feeder.sources) {
        const int bus = position(source.bus, source.name);
        network.slacks.push_back({bus, std::polar(source.voltagePu, radians(source.angleDeg))});
        controlled[bus] = true;
    }
    network.infeed.resize(feeder.buses.size());
    for (const Infeed& infeed : feeder.infeeds) {
        const int bus = position(infeed.bus, infeed.name);
        network.infeed[bus] += Complex(infeed.kw, infeed.voltagePu ? 0 : infeed.kvar) / baseKva;
        if (infeed.voltagePu && !controlled[bus]) {
            network.held.push_back({bus, *infeed.voltagePu});
            controlled[bus] = true;
        }
    }
    return network;
}

} // namespace feederplan::powerflow
