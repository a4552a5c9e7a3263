#pragma once

#include "core/powerflow/flow.h"
#include "core/study/periods.h"
#include "core/study/result.h"

namespace feederplan::ui {

/// The feeder at one time, as the diagram and the inspector show it. Lists are in the order of the inputs.
struct Moment {
    Feeder feeder; ///< With the year's lines and the period's switch states.
    powerflow::Flow flow;
    Plan plan; ///< With pinned devices, and with those of later years.
    int year = 1;
    bool planOutOfDate = false;
    QString trouble;     ///< Why there is no flow, or none at full load.
    double deviceKw = 0; ///< What all devices give, less what they take.
    double unservedKw = 0;
};

/// One period of an outcome of these inputs.
Moment solvedMoment(const Inputs& inputs, const std::vector<Period>& periods, const Outcome& outcome, int period);

/// One period without the planner, at nominal load where `periods` is empty. Capacitors are fully on, PV and wind
/// give what they can, and other devices idle. Devices that `earlier` scheduled keep their schedules.
Moment liveMoment(const Inputs& inputs, const std::vector<Period>& periods, int period, const Plan& plan,
                  const Outcome* earlier = nullptr);

} // namespace feederplan::ui
