#pragma once

#include "ui/findings/solved.h"

// How the plan runs from step to step. A chart over a stretch has a point for each of its periods.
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

/// A row for each of the plan's `Outcome::schedules`.
Table scheduleTable(const Solved& solved);
/// The active and reactive output of one of them.
Chart scheduleChart(const Solved& solved, const Stretch& stretch, int schedule);

/// A point for each bus, in the mean year. It needs the flows.
Chart unservedByBusChart(const Solved& solved);

} // namespace feederplan::ui
