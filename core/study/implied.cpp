#include "core/study/implied.h"

#include "core/study/named.h"

namespace feederplan {

namespace {

void takeConductor(const Inputs& inputs, Line& line)
{
    const Conductor* conductor = findNamed(inputs.conductors, line.conductor);
    const Bus* bus = conductor != nullptr ? findNamed(inputs.feeder.buses, line.to) : nullptr;
    if (bus != nullptr) {
        applyConductor(line, *conductor, bus->nominalKv);
    }
}

/// Each battery whose type has a duration, with the energy that follows from it.
std::vector<std::pair<Device*, double>> impliedEnergies(Inputs& inputs)
{
    std::vector<std::pair<Device*, double>> found;
    for (Plan* devices : {&inputs.existing, &inputs.pinned}) {
        for (Device& device : *devices) {
            const DeviceType* type =
                device.kind == DeviceKind::Storage ? findNamed(inputs.catalog, device.type) : nullptr;
            if (type != nullptr && type->storage.durationHours) {
                found.emplace_back(&device, device.size * *type->storage.durationHours);
            }
        }
    }
    return found;
}

} // namespace

void setWithImplied(Inputs& inputs, const Section& section, int row, int field, const QJsonValue& value)
{
    const QString& key = section.fields[field].key;
    std::vector<const Device*> following;
    if (key == QLatin1String("kw") || key == QLatin1String("duration_hours")) {
        for (const auto& [device, kwh] : impliedEnergies(inputs)) {
            if (qFuzzyCompare(device->kwh, kwh)) {
                following.push_back(device);
            }
        }
    }
    section.set(inputs, row, field, value);
    for (const auto& [device, kwh] : impliedEnergies(inputs)) {
        if (device->kwh == 0 || std::ranges::count(following, device) > 0) {
            device->kwh = kwh;
        }
    }
    if (section.path == QLatin1String("conductors") && key != QLatin1String("name")) {
        followConductor(inputs, inputs.conductors[row].name);
    } else if (section.path == QLatin1String("feeder.lines") &&
               (key == QLatin1String("conductor") || key == QLatin1String("length_km"))) {
        takeConductor(inputs, inputs.feeder.lines[row]);
    }
}

void followConductor(Inputs& inputs, const QString& name)
{
    for (Line& line : inputs.feeder.lines) {
        if (line.conductor == name) {
            takeConductor(inputs, line);
        }
    }
}

void fillImpliedEnergy(Inputs& inputs)
{
    for (const auto& [device, kwh] : impliedEnergies(inputs)) {
        device->kwh = device->kwh == 0 ? kwh : device->kwh;
    }
}

} // namespace feederplan
