#include "app/cli/analysis_support.h"
#include "app/cli/commands.h"
#include "app/cli/results.h"
#include "app/cli/study_options.h"
#include "core/io/result_json.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/tools/findings.h"

#include <QJsonArray>

namespace feederplan::cli {

using namespace analysis;

namespace {

Option yearOption()
{
    return {"year", "N", Text::tr("The year of the horizon. The last by default.")};
}

Option solveOption()
{
    return {"solve", {}, Text::tr("Solve first, unless the study holds a result for these inputs.")};
}

int yearOf(const Arguments& arguments, const Inputs& inputs)
{
    return arguments.integer("year", 1, inputs.economics.years).value_or(inputs.economics.years);
}

/// The result to compare with doing nothing. Null where there is none and none is asked for.
std::shared_ptr<const Result> resultFor(OpenStudy& open, const Arguments& arguments, bool solve)
{
    if (std::shared_ptr<const Result> stored = open.currentResult()) {
        warnOfDoubts(*stored);
        return stored;
    }
    if (!solve) {
        checkForFlow(open, arguments);
        if (open.chosen().result) {
            warn(Text::tr("The study's plan is out of date, and is left aside. --solve makes a new one."));
        }
        return nullptr;
    }
    checkForPlanning(open, arguments);
    std::shared_ptr<const Result> solved = solveStudy(open);
    warnOfDoubts(*solved);
    return solved;
}

QJsonArray linesToJson(const Feeder& feeder, const std::vector<int>& lines)
{
    QJsonArray json;
    for (const int index : lines) {
        const Line& line = feeder.lines[index];
        json << QJsonObject{{"from", line.from}, {"to", line.to}, {"branch", line.name}};
    }
    return json;
}

QJsonValue figureOf(const powerflow::Flow& flow, double powerflow::Flow::*figure)
{
    return flow.converged ? QJsonValue(flow.*figure) : QJsonValue();
}

Exit runReconfigure(const Arguments& arguments)
{
    OpenStudy open = openStudy(arguments);
    checkForFlow(open, arguments);
    const QString out = studyOutput(arguments);
    const powerflow::Snapshot snapshot = powerflow::nominalSnapshot(open.inputs);
    const ReconfigurationOptions options{arguments.has("switches-only"), arguments.has("keep-limits")
                                                                             ? std::optional(open.inputs.limits)
                                                                             : std::nullopt};
    const Reconfiguration found = [&] {
        ProgressLine line;
        return reconfigure(snapshot.feeder, snapshot.loading, options,
                           interruptible(line, Text::tr("Trying configurations")));
    }();
    if (interruption().stop_requested()) {
        warn(Text::tr("The search was interrupted. This is the best configuration so far."));
    }
    if (!out.isEmpty() && found.after.converged) {
        Inputs edited = open.inputs;
        applyReconfiguration(found, edited.feeder);
        saveEdited(open, edited, out);
    }
    if (arguments.json()) {
        printJson({{"converged", found.after.converged},
                   {"loss_kw", figureOf(found.after, &powerflow::Flow::lossKw)},
                   {"min_voltage_pu", figureOf(found.after, &powerflow::Flow::minVoltagePu)},
                   {"initial_loss_kw", figureOf(found.before, &powerflow::Flow::lossKw)},
                   {"initial_min_voltage_pu", figureOf(found.before, &powerflow::Flow::minVoltagePu)},
                   {"open", linesToJson(found.feeder, found.open)},
                   {"to_open", linesToJson(found.feeder, found.toOpen)},
                   {"to_close", linesToJson(found.feeder, found.toClose)},
                   {"exhaustive", found.exhaustive},
                   {"interrupted", interruption().stop_requested()},
                   {"tried", found.tried}});
    } else {
        printFinding(ui::reconfigurationFinding(open.inputs.limits, found));
    }
    return found.after.converged && found.withinLimits ? Exit::Done : Exit::LimitsViolated;
}

QJsonArray hostingToJson(const Feeder& feeder, const std::vector<BusHosting>& buses)
{
    QJsonArray json;
    for (int bus = 0; bus < count(buses); ++bus) {
        const BusHosting& here = buses[bus];
        QJsonObject entry{{"bus", feeder.buses[bus].name}, {"kw", orNull(here.kw)}};
        if (here.kw) {
            entry.insert("limit", limitKey(here.limit));
            entry.insert("place", here.place);
            entry.insert("when", here.when);
            entry.insert("broken_already", here.brokenAlready);
        }
        json << entry;
    }
    return json;
}

Exit runHosting(const Arguments& arguments)
{
    QStringList keys;
    for (const Hosted each : allHosted) {
        keys << hostedKey(each);
    }
    const Hosted hosted = allHosted.at(arguments.choice("for", keys).value_or(0));
    OpenStudy open = openStudy(arguments);
    const int year = yearOf(arguments, open.inputs);
    std::shared_ptr<const Result> result;
    if (const std::optional<double> factor = arguments.number("load-factor", 0, 100)) {
        if (arguments.has("solve")) {
            throw InputError(Text::tr("--load-factor replaces the days that a plan runs on, so it excludes --solve."));
        }
        checkForFlow(open, arguments);
        open.inputs.profiles = {.days = {{.name = Text::tr("Load factor %1").arg(*factor),
                                          .stepHours = 24,
                                          .load = {*factor},
                                          .pv = {1},
                                          .wind = {1}}}};
    } else {
        result = resultFor(open, arguments, arguments.has("solve"));
    }
    const ui::HostingFound found = [&] {
        ProgressLine line;
        return compareHosting(open.inputs, result.get(), year, hosted, watched(line, Text::tr("Trying each bus")));
    }();
    if (!arguments.json()) {
        printFinding(ui::hostingFinding(open.inputs, found, hosted));
        return Exit::Done;
    }
    QJsonObject json{
        {"for", hostedKey(hosted)}, {"year", year}, {"buses", hostingToJson(open.inputs.feeder, found.before)}};
    if (found.after) {
        json.insert("with_plan", QJsonObject{{"buses", hostingToJson(open.inputs.feeder, *found.after)}});
        json.insert("interrupted", result->status == Status::Cancelled);
    }
    printJson(json);
    return Exit::Done;
}

QStringList busesCutOff(const Feeder& feeder, const Outage& outage)
{
    QStringList names;
    for (const int bus : outage.buses) {
        names << feeder.buses[bus].name;
    }
    return names;
}

QJsonObject outageToJson(const Feeder& feeder, const Outage& outage)
{
    return {{"branch", feeder.lines[outage.line].name},
            {"failures_per_year", outage.failuresPerYear},
            {"repair_hours", outage.repairHours},
            {"buses", QJsonArray::fromStringList(busesCutOff(feeder, outage))},
            {"customers", outage.customers},
            {"peak_load_kw", outage.peakLoadKw},
            {"tie", outage.tie < 0 ? QJsonValue() : feeder.lines[outage.tie].name},
            {"island_bus", outage.islandBus < 0 ? QJsonValue() : feeder.buses[outage.islandBus].name},
            {"restored_at_peak", outage.restoredAtPeak},
            {"unserved_kwh_per_year", outage.unservedKwhPerYear}};
}

QJsonObject reliabilityToJson(const Feeder& feeder, const Reliability& reliability, int onlyLine)
{
    QJsonArray outages;
    for (const Outage& outage : reliability.outages) {
        if (onlyLine < 0 || outage.line == onlyLine) {
            outages << outageToJson(feeder, outage);
        }
    }
    QJsonArray buses;
    for (int bus = 0; bus < count(reliability.buses); ++bus) {
        buses << QJsonObject{{"bus", feeder.buses[bus].name},
                             {"interruptions_per_year", reliability.buses[bus].interruptionsPerYear},
                             {"hours_per_year", reliability.buses[bus].hoursPerYear}};
    }
    return {{"unserved_kwh_per_year", reliability.unservedKwhPerYear},
            {"saifi", orNull(reliability.saifi)},
            {"saidi_hours", orNull(reliability.saidiHours)},
            {"outages", outages},
            {"buses", buses}};
}

void printOutage(const Feeder& feeder, const Reliability& reliability, int line, const QString& lead)
{
    const Outage* outage = ui::outageOf(reliability, line);
    if (outage == nullptr) {
        print(lead + Text::tr("Line %1 is not in service.").arg(feeder.lines[line].name));
        return;
    }
    print(wrapped(lead + outage->describe(feeder)));
    if (const QStringList buses = busesCutOff(feeder, *outage); !buses.isEmpty()) {
        print(wrapped(Text::tr("Buses: %1").arg(buses.join(QLatin1String(", ")))));
    }
}

Exit runReliability(const Arguments& arguments)
{
    ReliabilityOptions options;
    options.minVoltagePu = arguments.number("min-voltage", 0, 1).value_or(options.minVoltagePu);
    OpenStudy open = openStudy(arguments);
    const Feeder& feeder = open.inputs.feeder;
    const int year = yearOf(arguments, open.inputs);
    const int line = arguments.has("line") ? indexByName(feeder.lines).value(arguments.text("line"), -1) : -1;
    if (arguments.has("line") && line < 0) {
        throw InputError(Text::tr("--line: there is no line \"%1\". The list without --line shows their names.")
                             .arg(arguments.text("line")));
    }
    const std::shared_ptr<const Result> result = resultFor(open, arguments, arguments.has("solve"));
    const ui::ReliabilityFound found = [&] {
        ProgressLine progress;
        return compareReliability(open.inputs, result.get(), year, options,
                                  watched(progress, Text::tr("Taking out each line")));
    }();
    if (arguments.json()) {
        QJsonObject json = reliabilityToJson(feeder, found.before, line);
        json.insert("year", year);
        if (found.after) {
            json.insert("with_plan", reliabilityToJson(feeder, *found.after, line));
            json.insert("interrupted", result->status == Status::Cancelled);
        }
        printJson(json);
    } else if (line < 0) {
        printFinding(ui::reliabilityFinding(open.inputs, found));
    } else {
        printOutage(feeder, found.before, line, {});
        if (found.after) {
            print();
            printOutage(feeder, *found.after, line, Text::tr("After the plan: "));
        }
    }
    return Exit::Done;
}

QJsonObject yearToJson(const Inputs& inputs, const Outcome& planned, const Outcome& baseline, int year)
{
    const YearFigures& figures = planned.years.at(year - 1);
    const CostSpread spread = costSpread(inputs, planned, year);
    return {{"running_cost", figures.runningCost},
            {"baseline_running_cost", baseline.years.at(year - 1).runningCost},
            {"demand_mwh", figures.demandMwh},
            {"loss_mwh", figures.lossMwh},
            {"curtailed_mwh", figures.curtailedMwh},
            {"unserved_mwh", figures.unservedMwh},
            {"emissions_t", figures.emissionsT},
            {"min_voltage_pu", figures.minVoltagePu},
            {"max_voltage_pu", figures.maxVoltagePu},
            {"cost_per_day", QJsonObject{{"mean", spread.mean},
                                         {"deviation", spread.deviation},
                                         {"min", spread.quantile(0)},
                                         {"p5", spread.quantile(0.05)},
                                         {"p95", spread.quantile(0.95)},
                                         {"max", spread.quantile(1)}}}};
}

Exit runReplay(const Arguments& arguments)
{
    OpenStudy open = openStudy(arguments);
    const int year = yearOf(arguments, open.inputs);
    if (open.inputs.profiles.history.empty()) {
        throw InputError(Text::tr("%1 keeps no whole year to replay. Build its days with the scenarios command first.")
                             .arg(arguments.file()));
    }
    const std::shared_ptr<const Result> result = resultFor(open, arguments, true);
    const YearReplay replay = [&] {
        ProgressLine line;
        return replayYear(*result, year, interruptible(line, Text::tr("Replaying every hour")));
    }();
    if (interruption().stop_requested()) {
        throw InputError(Text::tr("The replay was stopped before its end."));
    }
    if (arguments.json()) {
        QJsonArray violations = io::limitsToJson(replay.planned.violations);
        for (int index = 0; index < count(violations); ++index) {
            QJsonObject violation = violations[index].toObject();
            violation.insert("hidden", static_cast<bool>(replay.hidden[index]));
            violations[index] = violation;
        }
        printJson({{"year", year},
                   {"hours", count(replay.planned.periods)},
                   {"devices", io::devicesToJson(result->planned.plan)},
                   {"interrupted", result->status == Status::Cancelled},
                   {"study_days", yearToJson(*result->inputs, result->planned, result->baseline, year)},
                   {"whole_year", yearToJson(replay.inputs, replay.planned, replay.baseline, 1)},
                   {"violations", violations}});
    } else {
        printFinding(ui::replayFinding(*result, year, &replay));
        printTable(ui::replayViolations(replay));
    }
    return replay.planned.violations.empty() ? Exit::Done : Exit::LimitsViolated;
}

} // namespace

Command reconfigureCommand()
{
    return {"reconfigure",
            "FILE",
            Text::tr("Find the radial configuration with least loss"),
            Text::tr("Chooses which lines of a feeder file or study to open, at nominal load, so that every bus has "
                     "one path to a source. Small feeders have every configuration tried, and larger ones a seeded "
                     "search. Ctrl+C keeps the best so far."),
            Options{{"switches-only", {}, Text::tr("Closed lines without a switch stay closed.")},
                    {"keep-limits", {}, Text::tr("Meet the study's limits first, and save losses second.")},
                    {"out", "STUDY", Text::tr("Save the study in that configuration.")}} +
                studyOptions(),
            runReconfigure};
}

Command hostingCommand()
{
    return {"hosting",
            "FILE",
            Text::tr("Find the hosting capacity of each bus"),
            Text::tr("The most that each bus alone can take, by AC power flow in every period, and the limit that "
                     "sets it. Where the study holds a plan, it is given before and after. A feeder file gets the "
                     "default profiles and limits."),
            Options{{"for", "KIND", Text::tr("generation (constant, the default), pv, wind or load.")},
                    {"load-factor", "F",
                     Text::tr("One moment instead of the study's days: F times the nominal load, without a plan.")},
                    yearOption(),
                    solveOption()} +
                studyOptions() + solverOptions(),
            runHosting};
}

Command reliabilityCommand()
{
    return {"reliability",
            "FILE",
            Text::tr("Assess every single line fault, with restoration"),
            Text::tr("Expected energy not supplied and, where the buses have customer counts, SAIFI and SAIDI. Where "
                     "the study holds a plan, they are given before and after."),
            Options{{"line", "NAME", Text::tr("Tell who loses supply with this line out, and what restores it.")},
                    {"min-voltage", "PU", Text::tr("The lowest voltage while supply is restored. 0.9 by default.")},
                    yearOption(),
                    solveOption()} +
                studyOptions() + solverOptions(),
            runReliability};
}

Command replayCommand()
{
    return {"replay",
            "STUDY",
            Text::tr("Operate the plan through every hour of the year"),
            Text::tr("Runs the plan under the AC power flow over the whole year that the study's days were reduced "
                     "from, and reports its cost and the limits that those days hid. Solves first if needed."),
            Options{yearOption()} + studyOptions() + solverOptions(),
            runReplay};
}

} // namespace feederplan::cli
