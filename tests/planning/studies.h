#pragma once

#include "core/planning/planner.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"

namespace feederplan::test {

/// One year made of one day that repeats, with no limits, no interest and nothing to buy.
inline Inputs plainStudy(Feeder feeder, std::vector<double> load, std::vector<double> pricePerMwh, double stepHours = 1,
                         double timesPerYear = 365)
{
    Inputs inputs{.feeder = std::move(feeder)};
    inputs.profiles.hoursPerYear = count(load) * stepHours * timesPerYear;
    inputs.profiles.days = {{.name = "Day",
                             .stepHours = stepHours,
                             .timesPerYear = timesPerYear,
                             .load = std::move(load),
                             .pricePerMwh = std::move(pricePerMwh)}};
    inputs.limits.minVoltagePu = inputs.limits.maxVoltagePu = std::nullopt;
    inputs.economics.interestRate = 0;
    inputs.solver.gap = 0;
    inputs.solver.threads = 1;
    return inputs;
}

inline DeviceType unitType(const QString& name, DeviceKind kind, double size, double cost, int units = 1)
{
    return {.name = name, .kind = kind, .unitSize = size, .costPerUnit = cost, .maxUnitsPerSite = units};
}

/// 100 kW and 100 kWh, all of it usable, for nothing.
inline DeviceType freeBattery(double efficiency)
{
    DeviceType type{.name = "Battery", .kind = DeviceKind::Storage};
    type.storage = {.maxKw = 100,
                    .stepKw = 100,
                    .maxKwh = 100,
                    .costPerKw = 0,
                    .costPerKwh = 0,
                    .chargeEfficiency = efficiency,
                    .dischargeEfficiency = efficiency,
                    .minStateOfCharge = 0};
    return type;
}

/// For each thing to decide, the devices of each way to decide it. Doing without is always one more way.
using Options = std::vector<std::vector<Plan>>;

/// The least total cost of all combinations that break no limit, budget or rule.
inline std::optional<double> cheapestOf(const Inputs& inputs, const Options& options, const Plan& chosen = {},
                                        std::size_t next = 0)
{
    if (next == options.size()) {
        const Outcome outcome = planning::operate(inputs, chosen);
        return outcome.violations.empty() ? std::optional(outcome.totalCost()) : std::nullopt;
    }
    std::optional<double> best = cheapestOf(inputs, options, chosen, next + 1);
    for (const Plan& way : options[next]) {
        Plan more = chosen;
        more.insert(more.end(), way.begin(), way.end());
        if (const auto cost = cheapestOf(inputs, options, more, next + 1); cost && (!best || *cost < *best)) {
            best = cost;
        }
    }
    return best;
}

} // namespace feederplan::test
