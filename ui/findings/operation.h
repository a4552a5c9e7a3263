#pragma once

#include "ui/findings/solved.h"

// How the plan runs from step to step. Each chart has a point for each period of its stretch.
namespace feederplan::ui {

/// Positions in the plan's `Outcome::schedules`.
std::vector<int> schedulesOf(const Solved& solved, DeviceKind kind);
/// "Battery at bus 18"
QString scheduleName(const Schedule& schedule);
/// A period of the day on which storage gives most energy.
int busiestStoragePeriod(const Solved& solved);

/// Charge and discharge of these schedules together, with the price.
Chart storagePowerChart(const Solved& solved, const Stretch& stretch, const std::vector<int>& schedules);
/// Their state of charge. It has a further point at the start of the day.
Chart storageChargeChart(const Solved& solved, const Stretch& stretch, const std::vector<int>& schedules);

/// What supplies the demand, with the plan.
Chart powerBalanceChart(const Solved& solved, const Stretch& stretch);
Chart reactiveBalanceChart(const Solved& solved, const Stretch& stretch);
/// Before and after, for one figure in kW of each period.
Chart stateChart(const Solved& solved, const Stretch& stretch, const QString& subject, double PeriodState::*figure);

/// A run of steps of one day in which a line is not in its normal state, or a generator holds an island.
struct SwitchingEvent {
    enum class Kind { Opened, Closed, Outage, Island };

    Kind kind = Kind::Opened;
    QString place; ///< A line, or the bus of an island's generator.
    int firstPeriod = 0;
    int lastPeriod = 0;
};

bool hasSwitching(const Outcome& outcome);
/// Those of one year, by time.
std::vector<SwitchingEvent> switchingEvents(const Solved& solved, int year);
/// A row for each event.
Table switchingTable(const Solved& solved, const std::vector<SwitchingEvent>& events);
/// How many lines are out of their normal state in each step, named on hover.
Chart switchingChart(const Stretch& stretch, const std::vector<SwitchingEvent>& events);

} // namespace feederplan::ui
