#include "core/planning/capacitors/ac_pricer.h"
#include "core/planning/capacitors/capacitor_search.h"
#include "core/study/finance.h"
#include "core/study/named.h"

// Which studies the search for fixed banks takes on.
namespace feederplan::planning {

using namespace capacitors;

namespace {

constexpr int maxBuses = 3000;
constexpr int maxSizes = 200;
/// Beyond this many loops or held voltages the power flow has no sensitivities.
constexpr int maxLoops = 400;
constexpr int maxHeldVoltages = 100;

bool isFixedBank(const DeviceType& type)
{
    return type.kind == DeviceKind::Capacitor && type.capacitor.control == CapacitorControl::Fixed;
}

bool buysOnlyFixedBanks(const Inputs& inputs)
{
    const DeviceType* first = nullptr;
    double sizes = 0;
    for (const DeviceType& type : inputs.catalog) {
        if (!type.enabled) {
            continue;
        }
        first = first == nullptr ? &type : first;
        const Device unit{.kind = type.kind, .type = type.name, .size = type.unitSize};
        if (!isFixedBank(type) || type.capacitor.followsVoltage != first->capacitor.followsVoltage ||
            ownershipCost(inputs, unit) + runningCost(inputs, unit) < 0) {
            return false;
        }
        sizes += type.maxUnitsPerSite;
    }
    return sizes > 0 && sizes <= maxSizes;
}

bool hasNothingToOperate(const Inputs& inputs)
{
    const auto isPassive = [&](const Device& device) {
        return sitsOnLine(device.kind) || device.kind == DeviceKind::Substation ||
               isFixedBank(*findNamed(inputs.catalog, device.type));
    };
    return std::ranges::all_of(inputs.existing, isPassive) && std::ranges::all_of(inputs.pinned, isPassive) &&
           std::ranges::all_of(inputs.profiles.days, [](const Day& day) { return day.linesOut.isEmpty(); }) &&
           !inputs.switching.reconfigure && !inputs.economics.lostLoadPerMwh;
}

bool hasSensitivities(const Inputs& inputs)
{
    const powerflow::Network network = powerflow::compileNetwork(feederInYear(inputs, inputs.pinned, 1));
    const int held = count(network.held);
    return held <= maxHeldVoltages && count(powerflow::Tree(network).chords) + held <= maxLoops;
}

/// The gauge eases each limit by its excess on the search's own feeder. That is not the worst value of doing nothing
/// where devices are pinned, or for a power factor, whose excess is a power.
bool canEaseLimits(const Inputs& inputs)
{
    const Limits& limits = inputs.limits;
    return limits.existingViolations == ExistingViolations::MustFix ||
           (inputs.pinned.empty() && !limits.powerFactorLagging && !limits.powerFactorLeading);
}

} // namespace

bool suitsCapacitorSearch(const Inputs& inputs)
{
    // Where losses earn money, their cost is not convex.
    const auto lossesCost = [&](const Period& period) {
        return gridCostPerKw(inputs, period) + lossChargePerKw(inputs, period) >= 0;
    };
    return inputs.economics.years == 1 && count(inputs.feeder.buses) <= maxBuses && !inputs.limits.maxEmissionsT &&
           !inputs.limits.maxEmissionsFraction && buysOnlyFixedBanks(inputs) && hasNothingToOperate(inputs) &&
           canEaseLimits(inputs) && hasSensitivities(inputs) &&
           std::ranges::all_of(operatingPeriods(inputs), lossesCost);
}

} // namespace feederplan::planning
