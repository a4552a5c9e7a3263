#include "app/cli/commands.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"

#include <QJsonArray>

namespace feederplan::cli {

namespace {

using powerflow::Flow;

QJsonObject flowJson(const Feeder& feeder, const Flow& flow)
{
    QJsonArray buses;
    for (int index = 0; index < count(feeder.buses); ++index) {
        const powerflow::BusFlow& bus = flow.buses[index];
        buses.append(QJsonObject{{"bus", feeder.buses[index].name},
                                 {"voltage_pu", bus.voltagePu},
                                 {"angle_deg", bus.angleDeg},
                                 {"energised", bus.energised}});
    }
    QJsonArray lines;
    for (int index = 0; index < count(feeder.lines); ++index) {
        const Line& line = feeder.lines[index];
        const powerflow::LineFlow& carried = flow.lines[index];
        lines.append(QJsonObject{{"line", line.name},
                                 {"from", line.from},
                                 {"to", line.to},
                                 {"in_service", line.inService()},
                                 {"kw", carried.kw},
                                 {"kvar", carried.kvar},
                                 {"loss_kw", carried.lossKw},
                                 {"current_a", carried.currentA}});
    }
    return {{"converged", true},
            {"load_kw", flow.loadKw},
            {"load_kvar", flow.loadKvar},
            {"loss_kw", flow.lossKw},
            {"grid_kw", flow.gridKw},
            {"grid_kvar", flow.gridKvar},
            {"min_voltage_pu", flow.minVoltagePu},
            {"max_voltage_pu", flow.maxVoltagePu},
            {"min_voltage_bus", feeder.buses.at(flow.minVoltageBus).name},
            {"buses", buses},
            {"lines", lines}};
}

void printLines(const Feeder& feeder, const Flow& flow)
{
    TextTable table("lllrrrr",
                    {Text::tr("Line"), Text::tr("From"), Text::tr("To"), "kW", "kvar", "A", Text::tr("Loss (kW)")});
    for (int index = 0; index < count(feeder.lines); ++index) {
        const Line& line = feeder.lines[index];
        const powerflow::LineFlow& carried = flow.lines[index];
        table.add(QStringList{line.name, line.from, line.to}
                  << (line.inService() ? QStringList{fixed(carried.kw, 1), fixed(carried.kvar, 1),
                                                     fixed(carried.currentA, 1), fixed(carried.lossKw, 3)}
                                       : QStringList{line.built ? Text::tr("open") : Text::tr("not built")}));
    }
    table.print();
    print();
}

void printFlow(const Feeder& feeder, const Flow& flow, bool withLines)
{
    TextTable buses("lrr", {Text::tr("Bus"), Text::tr("Voltage (pu)"), Text::tr("Angle (deg)")});
    for (int index = 0; index < count(feeder.buses); ++index) {
        const powerflow::BusFlow& bus = flow.buses[index];
        buses.add(bus.energised ? QStringList{feeder.buses[index].name, fixed(bus.voltagePu, 6), fixed(bus.angleDeg, 4)}
                                : QStringList{feeder.buses[index].name, Text::tr("no supply")});
    }
    buses.print();
    print();
    if (withLines) {
        printLines(feeder, flow);
    }
    const auto power = [](double kw, double kvar) { return fixed(kw, 1) + " kW, " + fixed(kvar, 1) + " kvar"; };
    TextTable totals("ll");
    totals.add({Text::tr("Load"), power(flow.loadKw, flow.loadKvar)});
    totals.add({Text::tr("From the grid"), power(flow.gridKw, flow.gridKvar)});
    totals.add({Text::tr("Loss"), fixed(flow.lossKw, 4) + " kW"});
    totals.add(
        {Text::tr("Lowest voltage"),
         Text::tr("%1 pu at bus %2").arg(fixed(flow.minVoltagePu, 6), feeder.buses.at(flow.minVoltageBus).name)});
    totals.print();
}

Exit reportCollapse(const powerflow::Snapshot& snapshot, bool json)
{
    const double fraction = powerflow::carriedFraction(snapshot.feeder, snapshot.loading);
    const QString text = Text::tr("The power flow has no solution. The feeder can carry about %1% of this load.")
                             .arg(fixed(100 * fraction));
    if (json) {
        warn(text);
        printJson({{"converged", false},
                   {"carried_fraction", fraction},
                   {"load_kw", snapshot.feeder.loadKw() * snapshot.loading.loadFactor},
                   {"load_kvar", snapshot.feeder.loadKvar() * snapshot.loading.reactiveLoadFactor},
                   {"loss_kw", QJsonValue()},
                   {"min_voltage_pu", QJsonValue()},
                   {"buses", QJsonArray()},
                   {"lines", QJsonArray()}});
    } else {
        print(text);
    }
    return Exit::LimitsViolated;
}

Exit flow(const Arguments& arguments)
{
    const double loadFactor = arguments.number("load-factor", 0, 1000).value_or(1);
    const OpenStudy open = openStudy(arguments);
    checkForFlow(open, arguments);
    powerflow::Snapshot snapshot = powerflow::nominalSnapshot(open.inputs);
    snapshot.loading.loadFactor = loadFactor;
    snapshot.loading.reactiveLoadFactor = loadFactor;
    const Flow solved = powerflow::solveFlow(snapshot.feeder, snapshot.loading);
    if (!solved.converged) {
        return reportCollapse(snapshot, arguments.json());
    }
    arguments.json() ? printJson(flowJson(snapshot.feeder, solved))
                     : printFlow(snapshot.feeder, solved, arguments.has("lines"));
    return Exit::Done;
}

} // namespace

Command flowCommand()
{
    const Options own{{"load-factor", "F", Text::tr("Multiply every load by this.")},
                      {"lines", {}, Text::tr("Print what each line carries too.")}};
    return {"flow",
            "FILE",
            Text::tr("Solve the AC power flow of a feeder file or study at nominal load"),
            Text::tr("A study's existing capacitors are fully on, and its other devices idle. Its plan and its limits "
                     "play no part."),
            own + studyOptions(),
            flow};
}

} // namespace feederplan::cli
