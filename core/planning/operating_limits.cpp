#include "core/planning/operating_limits.h"

#include <limits>

namespace feederplan::planning {

OperatingLimits::OperatingLimits(const Inputs& inputs)
{
    constexpr double unlimited = std::numeric_limits<double>::infinity();
    const Feeder& feeder = inputs.feeder;
    const Limits& limits = inputs.limits;
    minVoltagePu.assign(feeder.buses.size(), limits.minVoltagePu.value_or(collapseVoltagePu));
    maxVoltagePu.assign(feeder.buses.size(), limits.maxVoltagePu.value_or(runawayVoltagePu));
    toleratedLineMva.assign(feeder.lines.size(), 0);
    maxReverseMw.assign(feeder.lines.size(), limits.maxReverseFlowKw.value_or(unlimited) / 1000);
    sources.assign(feeder.sources.size(), {.maxExportMw = limits.maxExportKw.value_or(unlimited) / 1000});
    toleratedUnservedMw.assign(inputs.profiles.days.size(), 0);
}

void OperatingLimits::easeTo(LimitKind kind, int element, double value, double allowed)
{
    const auto raise = [](double& limit, double to) { limit = std::max(limit, to); };
    switch (kind) {
    case LimitKind::MinVoltage:
        minVoltagePu[element] = std::min(minVoltagePu[element], value);
        break;
    case LimitKind::MaxVoltage:
        raise(maxVoltagePu[element], value);
        break;
    case LimitKind::LineRating:
        raise(toleratedLineMva[element], value);
        break;
    case LimitKind::ReverseFlow:
        raise(maxReverseMw[element], value);
        break;
    case LimitKind::SourceRating:
        raise(sources[element].toleratedMva, value);
        break;
    case LimitKind::PowerFactorLagging:
        raise(sources[element].toleratedLaggingMvar, value - allowed);
        break;
    case LimitKind::PowerFactorLeading:
        raise(sources[element].toleratedLeadingMvar, value - allowed);
        break;
    case LimitKind::Export:
        raise(sources[element].maxExportMw, value);
        break;
    case LimitKind::Emissions:
    case LimitKind::Collapse:
    case LimitKind::Supply:
    case LimitKind::Budget:
    case LimitKind::Siting:
        break;
    }
}

} // namespace feederplan::planning
