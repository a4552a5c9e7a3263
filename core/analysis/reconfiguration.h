#pragma once

#include "core/analysis/control.h"
#include "core/powerflow/flow.h"
#include "core/study/settings.h"

namespace feederplan::analysis {

struct ReconfigurationOptions {
    bool switchesOnly = false;    ///< Closed lines without a switch stay closed. Otherwise any line may open.
    std::optional<Limits> limits; ///< To keep within, or else to come as near to as can be, before saving losses.
};

/// Lines are positions in the feeder.
struct Reconfiguration {
    Feeder feeder; ///< As reconfigured.
    powerflow::Flow before;
    powerflow::Flow after; ///< Not converged where no configuration that was tried can carry the load.
    std::vector<int> open; ///< All built lines that are open afterwards.
    std::vector<int> toOpen;
    std::vector<int> toClose;
    bool withinLimits = true; ///< Of the options.
    bool exhaustive = false;  ///< Every radial configuration was tried.
    int tried = 0;            ///< By AC flow.
};

/// The radial configuration with least loss that supplies every bus within reach. Where there are too many to try,
/// it comes from a seeded search by branch exchanges, and no single exchange improves it.
/// Throws `InputError` for a faulty feeder, or a loop that has no switch.
Reconfiguration reconfigure(const Feeder& feeder, const powerflow::Loading& loading = {},
                            const ReconfigurationOptions& options = {}, const Control& control = {});

/// Makes the states that were found the normal ones of `feeder`, with a switch on each line that moves.
void applyReconfiguration(const Reconfiguration& found, Feeder& feeder);

} // namespace feederplan::analysis
