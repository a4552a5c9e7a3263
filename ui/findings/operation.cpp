#include "ui/findings/operation.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>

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
    if (!isNil(series)) {
        chart.series.push_back(std::move(series));
    }
}

/// The grid, then each kind of device, as stacks.
Chart supplyChart(const Solved& solved, const Stretch& stretch, Chart chart, double PeriodState::*grid, Values values)
{
    const auto& states = solved.result.planned.periods;
    chart.series.push_back(
        stretch.series(Text::tr("Grid"), Shape::Stack, {Ink::Muted}, [&](int at) { return states[at].*grid; }));
    for (const DeviceKind kind : allDeviceKinds) {
        const std::vector<int> schedules = schedulesOf(solved, kind);
        addUnlessZero(chart, stretch.series(kindLabel(kind), Shape::Stack, Ink::of(kind),
                                            [&](int at) { return sumAt(solved, schedules, values, at); }));
    }
    return chart;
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
    clearIfNil(chart, Text::tr("None on this day, with the plan or without it."));
    return chart;
}

Table scheduleTable(const Solved& solved)
{
    Table table{solved.years() > 1 ? Text::tr("What each device does in the mean year")
                                   : Text::tr("What each device does in a year"),
                {{Text::tr("Device")},
                 {Text::tr("Gives (MWh)"), true},
                 {Text::tr("Most (kW)"), true},
                 {Text::tr("Most (kvar)"), true},
                 {Text::tr("Hours in use"), true}}};
    for (int index = 0; index < count(solved.result.planned.schedules); ++index) {
        const std::vector<int> alone{index};
        double givenMwh = 0;
        double mostKw = 0;
        double mostKvar = 0;
        double hours = 0;
        for (int period = 0; period < count(solved.periods); ++period) {
            const double weight = solved.periods[period].hoursPerYear / solved.years();
            const double kw = sumAt(solved, alone, &Schedule::kw, period);
            const double kvar = sumAt(solved, alone, &Schedule::kvar, period);
            givenMwh += std::max(0.0, kw) * weight / 1000;
            mostKw = std::max(mostKw, kw);
            mostKvar = std::abs(kvar) > std::abs(mostKvar) ? kvar : mostKvar;
            hours += std::hypot(kw, kvar) >= 0.5 ? weight : 0;
        }
        table.rows.push_back({{scheduleName(solved.result.planned.schedules[index]), formatFixed(givenMwh, 1),
                               formatFixed(mostKw), formatFixed(mostKvar), formatFixed(hours)}});
    }
    return table;
}

Chart scheduleChart(const Solved& solved, const Stretch& stretch, int schedule)
{
    const Schedule& shown = solved.result.planned.schedules.at(schedule);
    Chart chart = stretch.chart(scheduleName(shown),
                                {.label = Text::tr("Output"), .unit = Text::tr("kW or kvar"), .fromZero = true});
    chart.emptyText = Text::tr("It is idle on this day, or not yet bought.");
    addUnlessZero(chart, stretch.series(Text::tr("Active"), Shape::Bars, Ink::of(shown.kind),
                                        [&](int at) { return sumAt(solved, {schedule}, &Schedule::kw, at); }));
    const bool active = !chart.series.empty();
    addUnlessZero(chart, stretch.series(Text::tr("Reactive"), active ? Shape::Steps : Shape::Bars,
                                        active ? Ink{Ink::Text} : Ink::of(shown.kind),
                                        [&](int at) { return sumAt(solved, {schedule}, &Schedule::kvar, at); }));
    if (chart.series.size() == 1) {
        chart.y.unit = active ? QStringLiteral("kW") : QStringLiteral("kvar");
    }
    return chart;
}

Chart unservedByBusChart(const Solved& solved)
{
    const std::vector<Bus>& buses = solved.inputs.feeder.buses;
    Chart chart{.title = Text::tr("Unserved energy by bus"),
                .x = {.label = Text::tr("Bus")},
                .y = {.label = Text::tr("Unserved"), .unit = Text::tr("MWh a year"), .fromZero = true}};
    for (const Bus& bus : buses) {
        chart.x.categories << bus.name;
    }
    for (const bool planned : {false, true}) {
        const auto& flows = planned ? solved.after : solved.before;
        const auto& states = (planned ? solved.result.planned : solved.result.baseline).periods;
        Series series{.name = planned ? afterLabel() : beforeLabel(),
                      .shape = barsOrPoints(buses.size()),
                      .y = std::vector(buses.size(), 0.0),
                      .ink = {planned ? Ink::Accent : Ink::Muted}};
        for (int at = 0; at < std::min(count(flows), count(solved.periods)); ++at) {
            if (states[at].unservedKw <= 0) {
                continue;
            }
            std::vector<double> lost(buses.size());
            for (const Shedding& shed : states[at].shedding) {
                lost.at(shed.bus) = shed.fraction;
            }
            const Period& period = solved.periods[at];
            for (int bus = 0; bus < std::min(count(buses), count(flows[at].buses)); ++bus) {
                const double kw =
                    buses[bus].loadKw * period.loadFactor * (flows[at].buses[bus].energised ? lost[bus] : 1);
                series.y[bus] += std::max(0.0, kw) * period.hoursPerYear / 1000 / solved.years();
            }
        }
        chart.series.push_back(std::move(series));
    }
    clearIfNil(chart, Text::tr("All load is served, with the plan and without it."));
    return chart;
}

} // namespace feederplan::ui
