#pragma once

#include "ui/findings/solved.h"

// Which lines are open and closed, and when.
namespace feederplan::ui {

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
/// The first period of each day that has any of the events.
std::vector<int> switchingDays(const Solved& solved, const std::vector<SwitchingEvent>& events);
/// A row for each of `switchingDays`, and a column for each kind of event that occurs.
Table switchingTable(const Solved& solved, const std::vector<SwitchingEvent>& events);
/// A timeline with a row for each place, and a series for each of its kinds of event.
Chart switchingChart(const Stretch& stretch, const std::vector<SwitchingEvent>& events);

} // namespace feederplan::ui
