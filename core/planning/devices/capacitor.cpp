#include "core/planning/devices/capability.h"

namespace feederplan::planning {

Capability capacitorCapability(const DeviceType& type)
{
    const CapacitorTraits& traits = type.capacitor;
    const Complex on(0, 1);
    return {.corners = traits.control == CapacitorControl::Fixed ? std::vector{on} : std::vector{Complex(), on},
            .costPerMwh = {0, traits.costPerMvarh},
            .stepMvar = traits.control == CapacitorControl::Switched ? traits.stepKvar / 1000 : 0,
            .followsVoltage = traits.followsVoltage};
}

} // namespace feederplan::planning
