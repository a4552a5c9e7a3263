#pragma once

#include "core/analysis/control.h"
#include "core/analysis/situation.h"

namespace feederplan::analysis {

struct ReliabilityOptions {
    double minVoltagePu = 0.9; ///< While supply is restored. It replaces the study's limit, as in an emergency.
};

/// A fault on one line. Buses and lines are positions in the feeder.
struct Outage {
    int line = 0;
    double failuresPerYear = 0;
    double repairHours = 0;
    std::vector<int> buses; ///< Those that lose supply.
    int customers = 0;
    double peakLoadKw = 0;
    int tie = -1;              ///< The line that is closed to restore them, or -1.
    int islandBus = -1;        ///< Or else the bus of the generator that carries them, or -1.
    double restoredAtPeak = 0; ///< The share of their load that it can carry at their peak.
    QString limit;             ///< What keeps that below 1.
    double meanHours = 0;      ///< Without supply, for one of their customers.
    double unservedKwhPerYear = 0;

    /// Who loses supply and what restores it, in a sentence or two.
    [[nodiscard]] QString describe(const Feeder& feeder) const;
};

struct BusReliability {
    double interruptionsPerYear = 0;
    double hoursPerYear = 0;
};

struct Reliability {
    double unservedKwhPerYear = 0; ///< Expected energy not supplied.
    std::optional<double> saifi;   ///< Interruptions a customer and year; none without customer counts.
    std::optional<double> saidiHours;
    std::vector<Outage> outages; ///< One for each line in service, in the feeder's order.
    std::vector<BusReliability> buses;
};

/// All single line faults, at any time of the year alike. A fault cuts off only the buses beyond it. After the
/// switching time, the tie or generator that does best at their peak carries as much of their load as the AC flow
/// allows within the ratings and the lowest voltage. The rest waits for the repair.
Reliability assessReliability(const Situation& situation, const ReliabilityOptions& options = {},
                              const Control& control = {});

} // namespace feederplan::analysis
