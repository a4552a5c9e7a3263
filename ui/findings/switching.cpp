#include "ui/findings/switching.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

using Kind = SwitchingEvent::Kind;

constexpr std::array allKinds{Kind::Outage, Kind::Opened, Kind::Closed, Kind::Island};

QString eventLabel(SwitchingEvent::Kind kind)
{
    return std::array{Text::tr("Opened"), Text::tr("Closed"), Text::tr("Out of service"), Text::tr("Holds an island")}
        .at(static_cast<std::size_t>(kind));
}

QString placeText(const SwitchingEvent& event)
{
    return event.kind == Kind::Island ? Text::tr("bus %1").arg(event.place) : event.place;
}

int startOfDay(const Solved& solved, const SwitchingEvent& event)
{
    return event.firstPeriod - solved.periods[event.firstPeriod].step;
}

/// Its place, with its time unless it lasts all day.
QString eventText(const Solved& solved, const SwitchingEvent& event)
{
    const Period& first = solved.periods[event.firstPeriod];
    const int steps = event.lastPeriod - event.firstPeriod + 1;
    if (steps == solved.inputs.profiles.days[first.day].steps()) {
        return placeText(event);
    }
    return Text::tr("%1 (%2 to %3)")
        .arg(placeText(event), formatClock(first.step * first.stepHours),
             formatClock((first.step + steps) * first.stepHours));
}

} // namespace

bool hasSwitching(const Outcome& outcome)
{
    return std::ranges::any_of(outcome.periods, [](const PeriodState& state) {
        return !state.toggledLines.empty() || !state.islandBuses.empty();
    });
}

std::vector<SwitchingEvent> switchingEvents(const Solved& solved, int year)
{
    const Feeder feeder = feederInYear(solved.inputs, solved.result.planned.plan, year);
    std::vector<SwitchingEvent> events;
    std::map<std::pair<Kind, QString>, int> latest;
    for (int index = 0; index < count(solved.periods); ++index) {
        const Period& period = solved.periods[index];
        if (period.year != year) {
            continue;
        }
        const auto add = [&](Kind kind, const QString& place) {
            const auto [entry, first] = latest.try_emplace({kind, place}, count(events));
            if (first || period.step == 0 || events[entry->second].lastPeriod != index - 1) {
                entry->second = count(events);
                events.push_back({kind, place, index});
            }
            events[entry->second].lastPeriod = index;
        };
        const PeriodState& state = solved.result.planned.periods[index];
        for (const int position : state.toggledLines) {
            const Line& line = feeder.lines[position];
            const bool out = solved.inputs.profiles.days[period.day].linesOut.contains(line.name);
            add(out ? Kind::Outage : (line.closed ? Kind::Opened : Kind::Closed), line.name);
        }
        for (const int bus : state.islandBuses) {
            add(Kind::Island, feeder.buses[bus].name);
        }
    }
    return events;
}

std::vector<int> switchingDays(const Solved& solved, const std::vector<SwitchingEvent>& events)
{
    std::vector<int> days;
    for (const SwitchingEvent& event : events) {
        if (days.empty() || days.back() != startOfDay(solved, event)) {
            days.push_back(startOfDay(solved, event));
        }
    }
    return days;
}

Table switchingTable(const Solved& solved, const std::vector<SwitchingEvent>& events)
{
    Table table{Text::tr("Lines that are not in their normal state"), {{Text::tr("Day")}}};
    const std::vector<int> days = switchingDays(solved, events);
    for (const int start : days) {
        table.rows.push_back({{solved.inputs.profiles.days[solved.periods[start].day].name}});
    }
    for (const Kind kind : allKinds) {
        std::map<int, QStringList> texts;
        for (const SwitchingEvent& event : events) {
            if (event.kind == kind) {
                texts[startOfDay(solved, event)] << eventText(solved, event);
            }
        }
        if (!texts.empty()) {
            table.columns.push_back({eventLabel(kind)});
            for (int row = 0; row < count(days); ++row) {
                table.rows[row].cells << texts[days[row]].join(QLatin1String(", "));
            }
        }
    }
    return table;
}

Chart switchingChart(const Stretch& stretch, const std::vector<SwitchingEvent>& events)
{
    const std::map<Kind, Ink> inks{{Kind::Outage, {Ink::Bad}},
                                   {Kind::Opened, Ink::numbered(1)},
                                   {Kind::Closed, Ink::numbered(2)},
                                   {Kind::Island, {Ink::Accent}}};
    Chart chart = stretch.chart(Text::tr("Switching"), {.label = Text::tr("Line")});
    chart.emptyText = Text::tr("Every switch stays in its normal state on this day.");
    for (const Kind kind : allKinds) {
        std::map<QString, int> seriesOf;
        for (const SwitchingEvent& event : events) {
            const auto first = std::ranges::find(stretch.periods, event.firstPeriod);
            if (event.kind != kind || first == stretch.periods.end()) {
                continue;
            }
            const QString place = placeText(event);
            if (!chart.y.categories.contains(place)) {
                chart.y.categories << place;
            }
            const auto [entry, isNew] = seriesOf.try_emplace(place, count(chart.series));
            if (isNew) {
                chart.series.push_back(
                    stretch.series(eventLabel(kind), Shape::Ribbon, inks.at(kind), [](int) { return std::nan(""); }));
            }
            std::fill_n(chart.series[entry->second].y.begin() + (first - stretch.periods.begin()),
                        event.lastPeriod - event.firstPeriod + 1,
                        static_cast<double>(chart.y.categories.indexOf(place)));
        }
    }
    return chart;
}

} // namespace feederplan::ui
