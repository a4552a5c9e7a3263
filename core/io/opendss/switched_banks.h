#pragma once

#include "core/io/opendss/network.h"
#include "core/powerflow/flow.h"

namespace feederplan::io::opendss {

/// A capacitor of the imported feeder that a control switches. Buses and lines are positions in that feeder.
struct SwitchedBank {
    enum class Follows { Voltage, Current, Kvar };

    QString name;
    int bus = 0;
    double kvar = 0; ///< At 1 pu, when it is closed.
    bool closed = true;
    Follows follows = Follows::Current;
    int watchedBus = 0;
    int watchedLine = -1;
    double voltsPerPu = 120; ///< Behind the control's instrument transformers.
    double ampsPerKva = 0;
    double onSetting = 300;
    double offSetting = 200;
    std::optional<std::pair<double, double>> overrideVolts; ///< It closes below the first and opens above the second.
    double delayS = 15;
    int moves = 0;
};

/// The banks that `CapControl`s switch, the quickest first. Controls that cannot be followed go to `leftOut`.
std::vector<SwitchedBank> findSwitchedBanks(const Circuit& circuit, const Feeder& feeder, Remarks& leftOut);

/// Opens or closes the bank if its control would at this flow. True if it moved.
bool switchBank(Feeder& feeder, SwitchedBank& bank, const powerflow::Flow& flow);

} // namespace feederplan::io::opendss
