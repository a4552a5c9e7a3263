#include "ui/findings/operation.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

using Values = std::vector<double> Schedule::*;

Axis powerAxis()
{
    return {Text::tr("Power"), QStringLiteral("kW")};
}

double sumAt(const Solved& solved, const std::vector<int>& schedules, Values values, int period)
{
    double sum = 0;
    for (const int index : schedules) {
        const std::vector<double>& list = solved.result.planned.schedules[index].*values;
        sum += period < count(list) ? list[period] : 0;
    }
    return sum;
}

void addUnlessZero(Chart& chart, Series series)
{
    if (std::ranges::any_of(series.y, [](double value) { return std::abs(value) >= 0.005; })) {
        chart.series.push_back(std::move(series));
    }
}

/// The grid, then each kind of device, as stacks.
Chart supplyChart(const Solved& solved, const Stretch& stretch, Chart chart, double PeriodState::*grid, Values values)
{
    const auto& states = solved.result.planned.periods;
    chart.series.push_back(
        stretch.series(Text::tr("Grid"), Shape::Stack, Ink::numbered(0), [&](int at) { return states[at].*grid; }));
    for (const DeviceKind kind : allDeviceKinds) {
        const std::vector<int> schedules = schedulesOf(solved, kind);
        addUnlessZero(chart, stretch.series(kindLabel(kind), Shape::Stack, Ink::of(kind),
                                            [&](int at) { return sumAt(solved, schedules, values, at); }));
    }
    return chart;
}

QString eventLabel(SwitchingEvent::Kind kind)
{
    return std::array{Text::tr("Opened"), Text::tr("Closed"), Text::tr("Out of service"), Text::tr("Holds an island")}
        .at(static_cast<std::size_t>(kind));
}

} // namespace

std::vector<int> schedulesOf(const Solved& solved, DeviceKind kind)
{
    std::vector<int> found;
    for (int index = 0; index < count(solved.result.planned.schedules); ++index) {
        if (solved.result.planned.schedules[index].kind == kind) {
            found.push_back(index);
        }
    }
    return found;
}

QString scheduleName(const Schedule& schedule)
{
    return Text::tr("%1 at bus %2").arg(schedule.type, schedule.bus);
}

int busiestStoragePeriod(const Solved& solved)
{
    const std::vector<int> schedules = schedulesOf(solved, DeviceKind::Storage);
    int busiest = std::max(0, count(solved.periods) - 1);
    double most = 0;
    double givenKwh = 0;
    for (int index = 0; index < count(solved.periods); ++index) {
        const Period& period = solved.periods[index];
        givenKwh = period.step == 0 ? 0 : givenKwh;
        givenKwh += std::max(0.0, sumAt(solved, schedules, &Schedule::kw, index)) * period.stepHours;
        if (givenKwh > most + 1e-3) {
            most = givenKwh;
            busiest = index;
        }
    }
    return busiest;
}

Chart storagePowerChart(const Solved& solved, const Stretch& stretch, const std::vector<int>& schedules)
{
    Chart chart = stretch.chart(Text::tr("Storage schedule"), powerAxis());
    const auto part = [&](double sign) {
        return [&solved, &schedules, sign](int period) {
            double kw = 0;
            for (const int index : schedules) {
                kw += sign * std::max(0.0, sign * solved.result.planned.schedules[index].kw[period]);
            }
            return kw;
        };
    };
    chart.secondY = {Text::tr("Price"), Text::tr("%1/MWh").arg(solved.currency())};
    chart.series = {stretch.series(Text::tr("Discharge"), Shape::Stack, Ink::of(DeviceKind::Storage), part(1)),
                    stretch.series(Text::tr("Charge"), Shape::Stack, Ink::numbered(0), part(-1)),
                    stretch.series(Text::tr("Price"), Shape::Steps, Ink::numbered(1),
                                   [&](int period) { return solved.periods[period].pricePerMwh; })};
    chart.series.back().onSecondAxis = true;
    return chart;
}

Chart storageChargeChart(const Solved& solved, const Stretch& stretch, const std::vector<int>& schedules)
{
    Chart chart = stretch.chart(Text::tr("State of charge"),
                                {.label = Text::tr("Stored"), .unit = QStringLiteral("kWh"), .fromZero = true});
    if (stretch.periods.empty()) {
        return chart;
    }
    const int year = solved.periods[stretch.periods.front()].year;
    double fullKwh = 0;
    double leastKwh = 0;
    for (const int index : schedules) {
        const Schedule& schedule = solved.result.planned.schedules[index];
        const DeviceType* type = findNamed(solved.inputs.catalog, schedule.type);
        for (const Plan* devices : {&solved.inputs.existing, &solved.result.planned.plan}) {
            for (const Device& device : *devices) {
                if (type != nullptr && device.type == schedule.type && device.site == schedule.bus &&
                    device.year <= year) {
                    fullKwh += device.kwh;
                    leastKwh += device.kwh * type->storage.minStateOfCharge;
                }
            }
        }
    }
    // A day ends at the charge that it began with.
    Series stored{.name = Text::tr("Stored"),
                  .shape = Shape::MarkedLine,
                  .x = {stretch.starts.front()},
                  .y = {sumAt(solved, schedules, &Schedule::storedKwh, stretch.periods.back())},
                  .ink = Ink::of(DeviceKind::Storage)};
    for (int at = 0; at < count(stretch.periods); ++at) {
        stored.x.push_back(2 * stretch.middles[at] - stretch.starts[at]);
        stored.y.push_back(sumAt(solved, schedules, &Schedule::storedKwh, stretch.periods[at]));
    }
    chart.series = {stored};
    for (const auto& [label, kwh] :
         {std::pair(Text::tr("Full: %1"), fullKwh), std::pair(Text::tr("Least: %1"), leastKwh)}) {
        if (kwh > 0) {
            chart.limits.push_back({label.arg(chart.y.describe(kwh)), kwh, {Ink::Muted}});
        }
    }
    if (fullKwh > 0) {
        chart.y.max = 1.16 * fullKwh; // Room for the label above the line.
    }
    return chart;
}

Chart powerBalanceChart(const Solved& solved, const Stretch& stretch)
{
    const auto& states = solved.result.planned.periods;
    Chart chart = supplyChart(solved, stretch, stretch.chart(Text::tr("Energy balance"), powerAxis()),
                              &PeriodState::gridKw, &Schedule::kw);
    double infeedKw = 0;
    for (const Infeed& infeed : solved.inputs.feeder.infeeds) {
        infeedKw += infeed.kw;
    }
    addUnlessZero(
        chart, stretch.series(Text::tr("Fixed infeed"), Shape::Stack, Ink::numbered(6), [&](int) { return infeedKw; }));
    addUnlessZero(chart, stretch.series(Text::tr("Unserved"), Shape::Stack, {Ink::Bad},
                                        [&](int at) { return states[at].unservedKw; }));
    chart.series.push_back(
        stretch.series(Text::tr("Demand"), Shape::Steps, {Ink::Text}, [&](int at) { return states[at].loadKw; }));
    return chart;
}

Chart reactiveBalanceChart(const Solved& solved, const Stretch& stretch)
{
    Chart chart = supplyChart(solved, stretch,
                              stretch.chart(Text::tr("Reactive power"), {Text::tr("Power"), QStringLiteral("kvar")}),
                              &PeriodState::gridKvar, &Schedule::kvar);
    const double nominalKvar = solved.inputs.feeder.loadKvar();
    chart.series.push_back(stretch.series(Text::tr("Demand"), Shape::Steps, {Ink::Text},
                                          [&](int at) { return nominalKvar * solved.periods[at].reactiveLoadFactor; }));
    return chart;
}

Chart stateChart(const Solved& solved, const Stretch& stretch, const QString& subject, double PeriodState::*figure)
{
    const Result& result = solved.result;
    Chart chart = stretch.chart(subject, powerAxis());
    chart.series = {stretch.series(beforeLabel(), Shape::Bars, {Ink::Muted},
                                   [&](int at) { return result.baseline.periods[at].*figure; }),
                    stretch.series(afterLabel(), Shape::Bars, {Ink::Accent},
                                   [&](int at) { return result.planned.periods[at].*figure; })};
    return chart;
}

bool hasSwitching(const Outcome& outcome)
{
    return std::ranges::any_of(outcome.periods, [](const PeriodState& state) {
        return !state.toggledLines.empty() || !state.islandBuses.empty();
    });
}

std::vector<SwitchingEvent> switchingEvents(const Solved& solved, int year)
{
    using Kind = SwitchingEvent::Kind;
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

Table switchingTable(const Solved& solved, const std::vector<SwitchingEvent>& events)
{
    Table table{Text::tr("Departures from the normal switch states"),
                {{Text::tr("Day")}, {Text::tr("Time")}, {Text::tr("Where")}, {Text::tr("State")}}};
    for (const SwitchingEvent& event : events) {
        const Period& first = solved.periods[event.firstPeriod];
        const Period& last = solved.periods[event.lastPeriod];
        const Day& day = solved.inputs.profiles.days[first.day];
        const bool whole = event.lastPeriod - event.firstPeriod + 1 == day.steps();
        const QString time =
            whole ? Text::tr("throughout")
                  : Text::tr("%1 to %2")
                        .arg(formatClock(first.step * day.stepHours), formatClock((last.step + 1) * day.stepHours));
        const QString where = event.kind == SwitchingEvent::Kind::Island ? Text::tr("bus %1") : Text::tr("line %1");
        table.rows.push_back({{day.name, time, where.arg(event.place), eventLabel(event.kind)},
                              false,
                              {event.kind == SwitchingEvent::Kind::Outage ? Ink::Bad : Ink::Text}});
    }
    return table;
}

Chart switchingChart(const Stretch& stretch, const std::vector<SwitchingEvent>& events)
{
    using Kind = SwitchingEvent::Kind;
    Chart chart = stretch.chart(Text::tr("Switching"), {.label = Text::tr("Lines"), .ticks = Ticks::Whole});
    chart.emptyText = Text::tr("Every switch stays in its normal state on this day.");
    for (const auto& [kind, ink] : {std::pair(Kind::Outage, Ink{Ink::Bad}), std::pair(Kind::Opened, Ink::numbered(1)),
                                    std::pair(Kind::Closed, Ink::numbered(2))}) {
        Series series = stretch.series(eventLabel(kind), Shape::Stack, ink, [](int) { return 0; });
        for (int at = 0; at < count(stretch.periods); ++at) {
            QStringList names;
            for (const SwitchingEvent& event : events) {
                if (event.kind == kind && event.firstPeriod <= stretch.periods[at] &&
                    stretch.periods[at] <= event.lastPeriod) {
                    names << event.place;
                }
            }
            series.y[at] = count(names);
            if (!names.isEmpty()) {
                series.notes[at] += u'\n' + Text::tr("%1: %2").arg(series.name, names.join(QLatin1String(", ")));
            }
        }
        addUnlessZero(chart, std::move(series));
    }
    return chart;
}

} // namespace feederplan::ui
