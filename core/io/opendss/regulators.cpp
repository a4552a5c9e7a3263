#include "core/io/opendss/regulators.h"

#include "core/powerflow/flow.h"
#include "core/study/named.h"

#include <numbers>
#include <utility>

namespace feederplan::io::opendss {

namespace {

/// From 0: the winding that `property` numbers, or else the one whose voltage the control measures.
int windingOf(const Object& control, const Transformer& unit, const char* property)
{
    const Property* given = control.find(property) != nullptr ? control.find(property) : control.find("winding");
    return given != nullptr ? given->whole(1, count(unit.windings)) - 1 : 0;
}

/// True if it moved.
bool moveTap(Feeder& feeder, Regulator& regulator, const powerflow::Flow& flow)
{
    const powerflow::LineFlow& through = flow.lines[regulator.line];
    const double pu = flow.buses[regulator.bus].voltagePu;
    if (!flow.buses[regulator.bus].energised || !feeder.lines[regulator.line].closed) {
        return false;
    }
    const Complex current = Complex(through.kw, -through.kvar) / (regulator.measuresToEnd ? pu : -pu);
    const double error = regulator.targetVolts - std::abs(pu * regulator.voltsPerPu - regulator.voltsPerKva * current);
    const Winding& limits = regulator.limits;
    const double step = (limits.maxTap - limits.minTap) / limits.tapSteps;
    if (!(std::abs(error) > regulator.bandVolts / 2 && step > 0)) {
        return false;
    }
    // Like the real control, it stops as soon as it is inside the band.
    const double steps = std::ceil((std::abs(error) - regulator.bandVolts / 2) / regulator.voltsPerPu / step);
    const double direction = (error > 0) == (regulator.tapsToEnd == regulator.measuresToEnd) ? 1 : -1;
    const double tap = std::clamp(regulator.tap + direction * steps * step, limits.minTap, limits.maxTap);
    const double change = tap / std::exchange(regulator.tap, tap);
    Line& line = feeder.lines[regulator.line];
    line.tapRatio *= regulator.tapsToEnd ? 1 / change : change;
    line.rOhm *= regulator.tapsToEnd ? change * change : 1;
    line.xOhm *= regulator.tapsToEnd ? change * change : 1;
    return change != 1;
}

} // namespace

void takeTapNumber(const Object& control, Transformer& unit)
{
    Winding& winding = unit.windings[windingOf(control, unit, "tapwinding")];
    if (control.find("tapnum") != nullptr && winding.maxTap > winding.minTap) {
        const double step = (winding.maxTap - winding.minTap) / winding.tapSteps;
        const double neutral = (winding.maxTap + winding.minTap) / 2;
        winding.tap = std::clamp(neutral + control.number("tapnum", 0) * step, winding.minTap, winding.maxTap);
    }
}

Regulator regulatorOf(const Object& control, const Transformer& unit, int line, int units, const BusList& buses)
{
    const int measured = windingOf(control, unit, "winding");
    const int tapped = windingOf(control, unit, "tapwinding");
    const Winding& winding = unit.windings[measured];
    const int remote = control.find("bus") != nullptr ? buses.find(control.need("bus").text) : -1;
    const int bus = remote >= 0 ? remote : buses.find(winding.bus);
    const double kv = buses.levels[bus].kv;
    const bool betweenPhases = unit.phases == 1 ? unit.lineKv(measured) == winding.kv : winding.delta;
    const double ampsPerKva = (unit.phases == 1 && !betweenPhases ? 3.0 / units : 1) / (std::numbers::sqrt3 * kv);
    const double ownRatio = control.number("ptratio", 60);
    const double ratio = remote >= 0 ? control.number("remoteptratio", ownRatio) : ownRatio;
    const Complex compensation = remote >= 0 ? 0 : Complex(control.number("r", 0), control.number("x", 0));
    return {.line = line,
            .bus = bus,
            .tapsToEnd = tapped == 1,
            .measuresToEnd = measured == 1,
            .tap = unit.windings[tapped].tap,
            .limits = unit.windings[tapped],
            .voltsPerPu = 1e3 * kv / (betweenPhases ? 1 : std::numbers::sqrt3) / ratio,
            .voltsPerKva = compensation * ampsPerKva / control.number("ctprim", 300),
            .targetVolts = control.number("vreg", 120),
            .bandVolts = control.number("band", 3)};
}

bool settleVoltages(Feeder& feeder, std::vector<Regulator>& regulators, std::vector<SwitchedBank>& banks,
                    const std::vector<WeakSource>& sources)
{
    const std::vector<Source> behind = feeder.sources;
    const int rounds = 30 + std::min(3 * count(regulators) + 4 * count(banks), 100);
    for (int round = 0; round < rounds; ++round) {
        const powerflow::Flow flow = powerflow::solveFlow(feeder);
        if (!flow.converged) {
            feeder.sources = behind;
            return false;
        }
        bool moved = false;
        for (const auto& [index, puPerKva] : sources) {
            Source& source = feeder.sources[index];
            const Complex drop =
                puPerKva * Complex(flow.sources[index].kw, -flow.sources[index].kvar) / source.voltagePu;
            const double pu = std::sqrt(std::pow(behind[index].voltagePu, 2) - std::pow(drop.imag(), 2)) - drop.real();
            if (!(pu >= 0.5 && pu <= 1.5)) {
                feeder.sources = behind;
                return false;
            }
            moved = moved || std::abs(pu - source.voltagePu) > 1e-7;
            source.voltagePu = std::round(pu * 1e7) / 1e7;
        }
        // One at a time and from the source outwards, or those in series would all answer the same error.
        if (std::ranges::none_of(regulators, [&](Regulator& each) { return moveTap(feeder, each, flow); }) &&
            std::ranges::none_of(banks, [&](SwitchedBank& each) { return switchBank(feeder, each, flow); }) && !moved) {
            break;
        }
    }
    return true;
}

} // namespace feederplan::io::opendss
