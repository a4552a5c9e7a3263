#include "ui/tools/findings.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/solved.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {

using namespace analysis;

namespace {

constexpr int barsShown = 12;

QString inYear(const Inputs& inputs, int year)
{
    return inputs.economics.years > 1 ? Text::tr(" in year %1").arg(year) : QString();
}

template <class Names>
QStringList namesOf(const Names& elements, const std::vector<int>& positions)
{
    QStringList names;
    for (const int position : positions) {
        names << elements[position].name;
    }
    return names;
}

Axis busAxis(const Feeder& feeder)
{
    Axis axis{.label = Text::tr("Bus")};
    for (const Bus& bus : feeder.buses) {
        axis.categories << bus.name;
    }
    return axis;
}

QString restoredBy(const Feeder& feeder, const Outage& outage)
{
    if (outage.buses.empty()) {
        return Text::tr("Not needed");
    }
    if (outage.tie < 0 && outage.islandBus < 0) {
        return Text::tr("Repair");
    }
    const QString means = outage.tie >= 0 ? Text::tr("Tie %1").arg(feeder.lines[outage.tie].name)
                                          : Text::tr("Island at %1").arg(feeder.buses[outage.islandBus].name);
    return outage.restoredAtPeak >= 1
               ? means
               : Text::tr("%1, %2").arg(means, formatPercent(std::floor(100 * outage.restoredAtPeak + 0.01) / 100, 0));
}

QString reliabilitySummary(const Inputs& inputs, const ReliabilityFound& found)
{
    const auto both = [&](auto figure, const QString& unit) {
        const QString before = formatQuantity(figure(found.before), unit, 3);
        return found.after
                   ? Text::tr("%1 before the plan and %2 after").arg(before, formatValue(figure(*found.after), 3))
                   : before;
    };
    const QString energy =
        Text::tr("Expected energy not supplied%1: %2. ")
            .arg(inYear(inputs, found.year),
                 both([](const Reliability& r) { return r.unservedKwhPerYear; }, Text::tr("kWh a year")));
    if (!found.before.saifi || !found.latest().saifi) {
        return energy + Text::tr("Give the buses customer counts for SAIFI and SAIDI.");
    }
    return energy + Text::tr("SAIFI: %1. SAIDI: %2.")
                        .arg(both([](const Reliability& r) { return *r.saifi; }, Text::tr("interruptions a year")),
                             both([](const Reliability& r) { return *r.saidiHours; }, Text::tr("hours a year")));
}

/// The buses with a limit, lowest first.
std::vector<int> byCapacity(const std::vector<BusHosting>& buses)
{
    std::vector<int> order;
    for (int bus = 0; bus < count(buses); ++bus) {
        if (buses[bus].kw && buses[bus].limit != LimitKind::Supply) {
            order.push_back(bus);
        }
    }
    std::ranges::stable_sort(order, {}, [&](int bus) { return *buses[bus].kw; });
    return order;
}

QString hostingRange(const Feeder& feeder, const std::vector<BusHosting>& buses)
{
    const std::vector<int> order = byCapacity(buses);
    if (order.empty()) {
        return Text::tr("no limit at any bus");
    }
    return Text::tr("%1 kW at the weakest bus (%2) and %3 kW at the median bus")
        .arg(formatFixed(*buses[order.front()].kw), feeder.buses[order.front()].name,
             formatFixed(*buses[order[order.size() / 2]].kw));
}

/// Buses beside a source can take a hundred times what the others can.
Ticks ticksFor(const std::vector<BusHosting>& buses)
{
    const std::vector<int> order = byCapacity(buses);
    const bool isWide = !order.empty() && *buses[order.back()].kw > 10 * *buses[order[order.size() / 2]].kw;
    return isWide ? Ticks::Logarithmic : Ticks::Numbers;
}

QString capacityText(const BusHosting& bus)
{
    return bus.kw ? formatFixed(*bus.kw) : QString();
}

QString reconfigurationSummary(const Reconfiguration& found)
{
    if (!found.after.converged) {
        return Text::tr("No radial configuration that was tried can carry this load.");
    }
    const QString loss = formatQuantity(found.after.lossKw, "kW", 5);
    QString text;
    if (found.toOpen.empty() && found.toClose.empty()) {
        text = found.open.empty()
                   ? Text::tr("The feeder has no ties or loops, so nothing can be switched. It loses %1.")
                   : Text::tr("No switching lowers the loss of %1.");
        text = text.arg(loss);
    } else if (found.before.converged) {
        text = Text::tr("With %1 closed and %2 opened, the loss goes from %3 to %4 (%5) and the lowest voltage from %6 "
                        "to %7.")
                   .arg(QString::number(found.toClose.size()), QString::number(found.toOpen.size()),
                        formatQuantity(found.before.lossKw, "kW", 5), loss,
                        changeText(found.before.lossKw, found.after.lossKw), formatVoltage(found.before.minVoltagePu),
                        formatVoltage(found.after.minVoltagePu));
    } else {
        text = Text::tr("The present configuration cannot carry this load. The one found can, and loses %1.").arg(loss);
    }
    if (!found.withinLimits) {
        text += Text::tr(" None that was tried keeps the limits; this one comes nearest.");
    }
    if (found.open.empty()) {
        return text;
    }
    return text + (found.exhaustive ? Text::tr(" All %1 radial configurations were tried.")
                                    : Text::tr(" It is the best of a search with %1 AC flows."))
                      .arg(formatFixed(found.tried));
}

} // namespace

const Outage* outageOf(const Reliability& reliability, int line)
{
    const auto found = std::ranges::lower_bound(reliability.outages, line, {}, &Outage::line);
    return found != reliability.outages.end() && found->line == line ? &*found : nullptr;
}

std::vector<int> linesByUnservedEnergy(const ReliabilityFound& found)
{
    std::map<int, double> energy;
    for (const Reliability* each : {&found.before, &found.latest()}) {
        for (const Outage& outage : each->outages) {
            energy[outage.line] = std::max(energy[outage.line], outage.unservedKwhPerYear);
        }
    }
    std::vector<int> lines;
    for (const auto& entry : energy) {
        lines.push_back(entry.first);
    }
    std::ranges::stable_sort(lines, std::greater(), [&](int line) { return energy[line]; });
    return lines;
}

Finding reliabilityFinding(const Inputs& inputs, const ReliabilityFound& found)
{
    Finding finding{reliabilitySummary(inputs, found),
                    {Text::tr("Line faults"),
                     {{Text::tr("Line out")},
                      {Text::tr("Buses"), true},
                      {Text::tr("Peak (kW)"), true},
                      {Text::tr("Restored by")},
                      {found.after ? Text::tr("Before (kWh)") : Text::tr("Not supplied (kWh)"), true}},
                     {}},
                    {.title = Text::tr("The faults that cost most energy"),
                     .x = {.label = Text::tr("Line out")},
                     .y = {.label = Text::tr("Not supplied"), .unit = Text::tr("kWh/year")}}};
    std::vector<const Reliability*> stages{&found.before};
    finding.chart.series.push_back({.shape = Shape::Bars, .ink = {Ink::Accent}});
    if (found.after) {
        stages.push_back(&*found.after);
        finding.table.columns.push_back({Text::tr("After (kWh)"), true});
        finding.chart.series = {{.name = beforeLabel(), .shape = Shape::Bars, .ink = {Ink::Muted}},
                                {.name = afterLabel(), .shape = Shape::Bars, .ink = {Ink::Accent}}};
    }
    for (const int line : linesByUnservedEnergy(found)) {
        const Outage* latest = outageOf(found.latest(), line);
        const Outage& outage = latest != nullptr ? *latest : *outageOf(found.before, line);
        Row row{{inputs.feeder.lines[line].name, formatFixed(count(outage.buses)), formatFixed(outage.peakLoadKw),
                 restoredBy(inputs.feeder, outage)}};
        const bool charted = count(finding.table.rows) < barsShown;
        for (int stage = 0; stage < count(stages); ++stage) {
            const Outage* each = outageOf(*stages[stage], line);
            row.cells << (each == nullptr ? QString() : formatFixed(each->unservedKwhPerYear, 1));
            if (charted) {
                finding.chart.series[stage].y.push_back(each == nullptr ? 0 : each->unservedKwhPerYear);
            }
        }
        if (charted) {
            finding.chart.x.categories << row.cells.front();
        }
        finding.table.rows.push_back(row);
    }
    return finding;
}

Overlay reliabilityOverlay(const Feeder& feeder, const Reliability& reliability)
{
    Overlay overlay{.title = Text::tr("Time without supply"), .unit = Text::tr("h/year")};
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        const BusReliability& here = reliability.buses[bus];
        overlay.busValues.insert(feeder.buses[bus].name, here.hoursPerYear);
        overlay.busNotes.insert(feeder.buses[bus].name,
                                Text::tr("%1 interruptions a year").arg(formatValue(here.interruptionsPerYear, 3)));
    }
    for (const Outage& outage : reliability.outages) {
        overlay.lineNotes.insert(feeder.lines[outage.line].name, outage.describe(feeder));
    }
    return overlay;
}

Overlay outageOverlay(const Feeder& feeder, const Outage& outage)
{
    const QString& name = feeder.lines[outage.line].name;
    Overlay overlay{.title = Text::tr("Outage"), .message = outage.describe(feeder), .lineClosed = {{name, false}}};
    overlay.marks.push_back({Text::tr("Out"), Overlay::Tone::Bad, {}, {name}});
    Overlay::Mark lost{Text::tr("Loses supply"), Overlay::Tone::Warning, namesOf(feeder.buses, outage.buses), {}};
    const QSet<QString> buses(lost.buses.begin(), lost.buses.end());
    for (const Line& line : feeder.lines) {
        if (line.inService() && buses.contains(line.from) && buses.contains(line.to)) {
            lost.lines << line.name;
        }
    }
    if (!outage.buses.empty()) {
        overlay.marks.push_back(lost);
    }
    if (outage.tie >= 0) {
        overlay.lineClosed.insert(feeder.lines[outage.tie].name, true);
        overlay.marks.push_back({Text::tr("Restores it"), Overlay::Tone::Good, {}, {feeder.lines[outage.tie].name}});
    } else if (outage.islandBus >= 0) {
        overlay.marks.push_back(
            {Text::tr("Carries the island"), Overlay::Tone::Good, {feeder.buses[outage.islandBus].name}, {}});
    }
    return overlay;
}

Finding hostingFinding(const Inputs& inputs, const HostingFound& found, Hosted hosted)
{
    const Feeder& feeder = inputs.feeder;
    const Ticks ticks = ticksFor(found.latest());
    Finding finding{
        Text::tr("Room for %1%2, one bus at a time: %3")
            .arg(hostedLabel(hosted), inYear(inputs, found.year), hostingRange(feeder, found.before)),
        {Text::tr("Hosting capacity"), {{Text::tr("Bus")}, {Text::tr("Capacity (kW)"), true}}, {}},
        {.title = Text::tr("Room for %1").arg(hostedLabel(hosted)),
         .x = busAxis(feeder),
         .y = {.label = Text::tr("Capacity"), .unit = "kW", .ticks = ticks, .fromZero = ticks != Ticks::Logarithmic},
         .emptyText = Text::tr("No bus has a capacity to chart.")}};
    const auto addSeries = [&](const std::vector<BusHosting>& buses, const QString& name, Ink ink) {
        Series series{.name = name, .shape = Shape::Points, .ink = ink};
        for (const BusHosting& bus : buses) {
            const bool fits = bus.kw && (*bus.kw >= 0.5 || ticks != Ticks::Logarithmic);
            series.y.push_back(fits ? *bus.kw : NAN);
        }
        finding.chart.series.push_back(series);
    };
    if (found.after) {
        finding.summary += Text::tr(". With the plan: %1").arg(hostingRange(feeder, *found.after));
        finding.table.columns = {{Text::tr("Bus")}, {Text::tr("Before (kW)"), true}, {Text::tr("After (kW)"), true}};
        addSeries(found.before, beforeLabel(), {Ink::Muted});
    }
    addSeries(found.latest(), found.after ? afterLabel() : QString(), {Ink::Accent});
    finding.summary += '.';
    finding.table.columns.insert(finding.table.columns.end(), {{Text::tr("Set by")}, {Text::tr("When")}});
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        Row row{{feeder.buses[bus].name, capacityText(found.before[bus])}};
        if (found.after) {
            row.cells << capacityText((*found.after)[bus]);
        }
        row.cells << found.latest()[bus].describeLimit() << found.latest()[bus].when;
        finding.table.rows.push_back(row);
    }
    return finding;
}

Overlay hostingOverlay(const Feeder& feeder, const std::vector<BusHosting>& buses, Hosted hosted)
{
    Overlay overlay{.title = Text::tr("Hosting capacity"), .unit = Text::tr("kW of %1").arg(hostedLabel(hosted))};
    for (int bus = 0; bus < count(buses); ++bus) {
        if (buses[bus].kw) {
            overlay.busValues.insert(feeder.buses[bus].name, std::round(*buses[bus].kw));
        }
        overlay.busNotes.insert(feeder.buses[bus].name, buses[bus].describeLimit());
    }
    return overlay;
}

std::vector<int> switchedLines(const Reconfiguration& found)
{
    std::vector<int> lines = found.toClose;
    lines.insert(lines.end(), found.toOpen.begin(), found.toOpen.end());
    std::ranges::set_difference(found.open, found.toOpen, std::back_inserter(lines));
    return lines;
}

Finding reconfigurationFinding(const Limits& limits, const Reconfiguration& found)
{
    Finding finding{
        reconfigurationSummary(found),
        {Text::tr("Switching"), {{Text::tr("Line")}, {Text::tr("From")}, {Text::tr("To")}, {Text::tr("Action")}}, {}},
        {.title = Text::tr("Voltage at each bus"), .x = busAxis(found.feeder), .y = {Text::tr("Voltage"), "pu"}}};
    for (const int index : switchedLines(found)) {
        const Line& line = found.feeder.lines[index];
        const bool stays = !line.closed && !std::ranges::binary_search(found.toOpen, index);
        const QString action = line.closed ? Text::tr("Close") : (stays ? Text::tr("Leave open") : Text::tr("Open"));
        finding.table.rows.push_back(
            {{line.name, line.from, line.to, action}, false, {stays ? Ink::Muted : Ink::Text}});
    }
    for (const bool after : {false, true}) {
        Series series{.name = after ? Text::tr("Reconfigured") : Text::tr("As it is"),
                      .ink = {after ? Ink::Accent : Ink::Muted}};
        for (const powerflow::BusFlow& bus : (after ? found.after : found.before).buses) {
            series.y.push_back(bus.energised ? bus.voltagePu : NAN);
        }
        finding.chart.series.push_back(series);
    }
    if (limits.minVoltagePu) {
        finding.chart.limits.push_back({Text::tr("Lowest allowed"), *limits.minVoltagePu});
    }
    return finding;
}

Overlay reconfigurationOverlay(const Reconfiguration& found)
{
    Overlay overlay{.title = Text::tr("Reconfiguration")};
    const auto mark = [&](const QString& label, Overlay::Tone tone, const std::vector<int>& lines) {
        if (!lines.empty()) {
            overlay.marks.push_back({label, tone, {}, namesOf(found.feeder.lines, lines)});
        }
    };
    mark(Text::tr("To close"), Overlay::Tone::Good, found.toClose);
    mark(Text::tr("To open"), Overlay::Tone::Warning, found.toOpen);
    for (const int line : switchedLines(found)) {
        overlay.lineClosed.insert(found.feeder.lines[line].name, found.feeder.lines[line].closed);
    }
    for (int bus = 0; bus < count(found.after.buses); ++bus) {
        if (found.after.buses[bus].energised) {
            overlay.busNotes.insert(found.feeder.buses[bus].name,
                                    Text::tr("Reconfigured: %1").arg(formatVoltage(found.after.buses[bus].voltagePu)));
        }
    }
    return overlay;
}

} // namespace feederplan::ui
