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

std::optional<double> impliedKwh(const Inputs& inputs, const Device& device)
{
    const DeviceType* type = device.kind == DeviceKind::Storage ? findNamed(inputs.catalog, device.type) : nullptr;
    return type != nullptr && type->kind == device.kind && type->storage.durationHours
               ? std::optional(device.size * *type->storage.durationHours)
               : std::nullopt;
}

using ImpliedEnergies = std::vector<std::pair<Device*, double>>;

/// Each battery whose type has a duration, with the energy that follows from it.
ImpliedEnergies impliedEnergies(Inputs& inputs)
{
    ImpliedEnergies found;
    for (Plan* devices : {&inputs.existing, &inputs.pinned}) {
        for (Device& device : *devices) {
            if (const std::optional<double> kwh = impliedKwh(inputs, device)) {
                found.emplace_back(&device, *kwh);
            }
        }
    }
    return found;
}

} // namespace

void setWithImplied(Inputs& inputs, const Section& section, int row, int field, const QJsonValue& value)
{
    const QString& key = section.fields[field].key;
    const bool resizes = QStringList{"kw", "duration_hours", "type"}.contains(key);
    std::vector<const Device*> following;
    for (const auto& [device, kwh] : resizes ? impliedEnergies(inputs) : ImpliedEnergies()) {
        if (qFuzzyCompare(device->kwh, kwh)) {
            following.push_back(device);
        }
    }
    section.set(inputs, row, field, value);
    for (const auto& [device, kwh] : resizes ? impliedEnergies(inputs) : ImpliedEnergies()) {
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

void fillImpliedEnergy(const Inputs& inputs, Device& device)
{
    device.kwh = device.kwh == 0 ? impliedKwh(inputs, device).value_or(0) : device.kwh;
}

void fillImpliedEnergy(Inputs& inputs)
{
    for (const auto& [device, kwh] : impliedEnergies(inputs)) {
        fillImpliedEnergy(inputs, *device);
    }
}

} // namespace feederplan
