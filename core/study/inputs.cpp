#include "core/study/inputs.h"

#include "core/study/named.h"

namespace feederplan {

namespace {

bool sameApartFromPlace(Bus a, const Bus& b)
{
    a.x = b.x;
    a.y = b.y;
    return a == b;
}

void install(const Inputs& inputs, const Device& device, Feeder& feeder)
{
    if (device.kind == DeviceKind::Substation) {
        const auto source = std::ranges::find(feeder.sources, device.site, &Source::bus);
        if (source != feeder.sources.end() && source->ratingKva) {
            *source->ratingKva += device.size;
        }
    } else if (sitsOnLine(device.kind)) {
        Line* line = findNamed(feeder.lines, device.site);
        const DeviceType* type = findNamed(inputs.catalog, device.type);
        if (line != nullptr && type != nullptr) {
            *line = lineAfter(inputs, *line, *type);
        }
    }
}

} // namespace

bool sameProblem(const Inputs& a, const Inputs& b)
{
    const auto rest = [](const Inputs& in) {
        return std::tie(in.feeder.lines, in.feeder.sources, in.feeder.infeeds, in.conductors, in.catalog, in.existing,
                        in.pinned, in.forbidden, in.profiles, in.budgets, in.limits, in.switching, in.economics);
    };
    return std::ranges::equal(a.feeder.buses, b.feeder.buses, sameApartFromPlace) && rest(a) == rest(b);
}

Line lineAfter(const Inputs& inputs, const Line& line, const DeviceType& type)
{
    Line after = line;
    if (type.kind == DeviceKind::Switch) {
        after.hasSwitch = true;
    } else if (type.line.work == LineWork::Build) {
        after.built = true;
    } else if (type.line.work == LineWork::AddCircuit) {
        after.rOhm /= 2;
        after.xOhm /= 2;
        after.susceptanceUs *= 2;
        after.conductanceUs *= 2;
        if (after.ratingKva) {
            *after.ratingKva *= 2;
        }
    } else {
        const Conductor* conductor = findNamed(inputs.conductors, type.line.conductor);
        const Bus* bus = findNamed(inputs.feeder.buses, line.to);
        if (conductor != nullptr && bus != nullptr) {
            applyConductor(after, *conductor, bus->nominalKv);
        }
    }
    return after;
}

Feeder feederInYear(const Inputs& inputs, const Plan& plan, int year)
{
    Feeder feeder = inputs.feeder;
    for (const Plan* devices : {&inputs.existing, &plan}) {
        for (const Device& device : *devices) {
            if (device.year <= year) {
                install(inputs, device, feeder);
            }
        }
    }
    return feeder;
}

} // namespace feederplan
