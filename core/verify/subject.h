#pragma once

#include "core/study/named.h"
#include "core/study/result.h"

namespace feederplan::verify {

/// A voltage that is off by less than this is rounding.
inline constexpr double voltageTolerancePu = 1e-6;

/// One step of one day of one year.
struct Step {
    int year = 1;
    const Day* day = nullptr;
    int ofDay = 0;    ///< From 0.
    double hours = 0; ///< Of a year, that it stands for.
    double load = 1;  ///< The factor on each bus's load, with growth.
    double reactiveLoad = 1;
    double pricePerMwh = 0;
};

/// All devices of one type at one site, existing ones too.
struct Plant {
    const DeviceType* type = nullptr;
    QString site;
    int bus = -1;                       ///< -1 on a line.
    std::vector<double> size;           ///< By year less 1.
    std::vector<double> kwh;            ///< The same.
    const Schedule* schedule = nullptr; ///< Null where the result has none, which says that it is idle.

    [[nodiscard]] double kw(int period) const { return schedule != nullptr ? schedule->kw[period] : 0; }
    [[nodiscard]] double kvar(int period) const { return schedule != nullptr ? schedule->kvar[period] : 0; }
};

/// An outcome under check, with what follows from the inputs and its plan alone.
struct Subject {
    /// The outcome must be well formed: see `malformation`.
    Subject(const Inputs& ofInputs, const Outcome& ofOutcome);

    [[nodiscard]] const DeviceType& typeOf(const Device& device) const { return inputs.catalog[types[device.type]]; }
    /// With the line work, switches and substation capacity that stand by then, and each line in its normal state.
    [[nodiscard]] Feeder feederIn(int year) const;
    [[nodiscard]] QString when(int period) const;

    const Inputs& inputs;
    const Outcome& outcome;
    const QHash<QString, int> buses;
    const QHash<QString, int> lines;
    const QHash<QString, int> types;
    std::vector<Step> steps;
    std::vector<Plant> plants;
    double powerToleranceKw = 0; ///< A power that is off by less than this is rounding. It scales with the feeder.
};

/// Why an outcome cannot even be read against the inputs, such as a schedule of the wrong length.
std::optional<QString> malformation(const Inputs& inputs, const Outcome& outcome);

/// Growth from the first year, times that year's factor. The last factor carries on.
double grown(double growthPerYear, const std::vector<double>& factors, int year);

} // namespace feederplan::verify
