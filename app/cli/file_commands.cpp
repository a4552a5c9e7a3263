#include "app/cli/commands.h"
#include "app/cli/results.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/io/defaults.h"
#include "core/io/feeder_export.h"
#include "core/io/files.h"
#include "core/io/series.h"
#include "core/io/study_file.h"
#include "core/planning/model_view.h"
#include "core/planning/planner.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"

#include <QDir>
#include <QJsonArray>

namespace feederplan::cli {

namespace {

Exit importFeeder(const Arguments& arguments)
{
    const QString out = studyOutput(arguments);
    OpenStudy open = openStudy(arguments);
    if (!open.imported) {
        throw InputError(Text::tr("%1 is a study already, and needs no import.").arg(arguments.file()));
    }
    open.study.base = open.inputs;
    open.chosen().changes.clear();
    checkForPlanning(open, arguments);
    io::writeStudy(open.study, out);
    const Feeder& feeder = open.inputs.feeder;
    if (arguments.json()) {
        printJson({{"out", out},
                   {"format", open.imported->format},
                   {"buses", count(feeder.buses)},
                   {"lines", count(feeder.lines)},
                   {"sources", count(feeder.sources)},
                   {"load_kw", feeder.loadKw()},
                   {"load_kvar", feeder.loadKvar()},
                   {"assumed", QJsonArray::fromStringList(open.imported->assumed)},
                   {"left_out", QJsonArray::fromStringList(open.imported->leftOut)}});
    } else {
        print(Text::tr("Wrote %1").arg(out));
        print(Text::tr("Its catalog, budgets and profiles are synthetic defaults: replace them with your own."));
    }
    return Exit::Done;
}

/// The feeder that has a snapshot's flow at nominal load.
Feeder frozen(powerflow::Snapshot snapshot)
{
    Feeder& feeder = snapshot.feeder;
    for (Bus& bus : feeder.buses) {
        bus.loadKw *= snapshot.loading.loadFactor;
        bus.loadKvar *= snapshot.loading.reactiveLoadFactor;
    }
    for (const powerflow::Injection& injection : snapshot.loading.injections) {
        const QString& bus = feeder.buses.at(injection.bus).name;
        feeder.infeeds.push_back({unusedName(feeder.infeeds, "device " + bus), bus, injection.kw, injection.kvar, {}});
    }
    return feeder;
}

/// The plan that an exported feeder carries, if any.
std::optional<Outcome> outcomeToExport(OpenStudy& open, const Arguments& arguments)
{
    const bool wantsPlan = arguments.has("planned") || arguments.has("plan") || arguments.has("period");
    if (arguments.has("as-is") && wantsPlan) {
        throw InputError(Text::tr("--as-is leaves the plan out, so it does not go with --planned, --plan or --period."));
    }
    if (arguments.has("as-is") || (!wantsPlan && !open.currentResult())) {
        checkForFlow(open, arguments);
        return std::nullopt;
    }
    checkForPlanning(open, arguments);
    if (arguments.has("plan")) {
        return planning::operate(open.inputs, readPlan(arguments.text("plan"), open.inputs));
    }
    return (open.currentResult() ? open.currentResult() : solveStudy(open))->planned;
}

/// Returns what the file holds, in words.
QString exportFeeder(OpenStudy& open, const Arguments& arguments, QJsonObject& json)
{
    const std::optional<int> asked =
        arguments.has("period") ? arguments.integer("period", 1, count(operatingPeriods(open.inputs))) : std::nullopt;
    const std::optional<Outcome> outcome = outcomeToExport(open, arguments);
    json.insert("planned", outcome.has_value());
    if (!outcome) {
        io::writeFeeder(frozen(powerflow::nominalSnapshot(open.inputs)), open.study.title, arguments.text("out"));
        return Text::tr("the feeder as it is, at nominal load");
    }
    const std::vector<Period> periods = operatingPeriods(open.inputs);
    const auto peak = std::ranges::max_element(periods, {}, [](const Period& period) {
        return std::pair(period.year, period.loadFactor);
    });
    const int period = asked ? *asked - 1 : static_cast<int>(peak - periods.begin());
    io::writeFeeder(frozen(powerflow::snapshotOf(open.inputs, periods, *outcome, period)), open.study.title,
                    arguments.text("out"));
    json.insert("period", period + 1);
    json.insert("loss_kw", outcome->periods.at(period).lossKw);
    json.insert("min_voltage_pu", outcome->periods.at(period).minVoltagePu);
    return Text::tr("the feeder with its plan in period %1 (%2), where it loses %3 kW")
        .arg(QString::number(period + 1), describePeriod(open.inputs, periods[period]),
             fixed(outcome->periods.at(period).lossKw, 3));
}

Exit exportStudy(const Arguments& arguments)
{
    const QString format = outputFormat(arguments, {"mps", "lp", "m", "dss"});
    const QString out = arguments.text("out");
    OpenStudy open = openStudy(arguments);
    QJsonObject json{{"out", out}};
    QString content = Text::tr("the whole MILP");
    if (format == "m" || format == "dss") {
        content = exportFeeder(open, arguments, json);
    } else {
        for (const char* option : {"planned", "plan", "period", "as-is"}) {
            if (arguments.has(option)) {
                throw InputError(Text::tr("--%1 is for a feeder, written as .m or .dss").arg(option));
            }
        }
        checkForPlanning(open, arguments);
        using planning::ModelFormat;
        io::writeFile(out, planning::exportModel(open.inputs, format == "lp" ? ModelFormat::Lp : ModelFormat::Mps));
    }
    arguments.json() ? printJson(json) : print(Text::tr("Wrote %1: %2").arg(out, content));
    return Exit::Done;
}

Exit series(const Arguments& arguments)
{
    const io::SeriesFile file(arguments.file(), seriesOptionsIn(arguments));
    const io::TimeSeries series = file.series(arguments.text("column"));
    const QString start = series.start.toString(series.zoneKnown ? "yyyy-MM-ddTHH:mm'Z'" : "yyyy-MM-ddTHH:mm");
    for (const QString& note : series.notes) {
        tell(note);
    }
    if (arguments.json()) {
        printJson({{"column", series.column},
                   {"unit", series.unit},
                   {"rows", series.rows},
                   {"steps", count(series.values)},
                   {"filled", series.filled},
                   {"step_minutes", series.stepMinutes},
                   {"start", start.isEmpty() ? QJsonValue() : QJsonValue(start)},
                   {"mean", series.mean},
                   {"min", series.min},
                   {"max", series.max},
                   {"columns", QJsonArray::fromStringList(file.columns())},
                   {"notes", QJsonArray::fromStringList(series.notes)}});
        return Exit::Done;
    }
    TextTable table("ll");
    table.add({Text::tr("Column"), series.column});
    table.add({Text::tr("Rows"), fixed(series.rows)});
    table.add({Text::tr("Step"), Text::tr("%1 minutes").arg(formatNumber(series.stepMinutes))});
    table.add({Text::tr("Start"), start.isEmpty() ? Text::tr("the file has no dates") : start});
    table.add({Text::tr("Gaps filled"), fixed(series.filled)});
    for (const auto& [label, value] :
         {std::pair{Text::tr("Mean"), series.mean}, {Text::tr("Lowest"), series.min}, {Text::tr("Highest"), series.max}}) {
        table.add({label, formatNumber(value) + ' ' + series.unit});
    }
    table.print();
    return Exit::Done;
}

Exit samples(const Arguments& arguments)
{
    const QString folder = io::samplesFolder();
    if (folder.isEmpty()) {
        throw InputError(Text::tr("No samples are installed beside this program."));
    }
    QJsonArray list;
    TextTable table("lrl", {Text::tr("Sample"), Text::tr("Buses"), Text::tr("Variants")});
    for (const QFileInfo& file : QDir(folder).entryInfoList({"*.fplan"}, QDir::Files, QDir::Name)) {
        const Study study = io::readStudy(file.filePath());
        QStringList variants;
        for (const Variant& variant : study.variants) {
            variants << variant.name;
        }
        table.add({file.completeBaseName(), fixed(count(study.base.feeder.buses)), variants.join(", ")});
        list.append(QJsonObject{{"name", file.completeBaseName()},
                                {"path", file.filePath()},
                                {"title", study.title},
                                {"variants", QJsonArray::fromStringList(variants)}});
    }
    if (arguments.json()) {
        printJson({{"samples", list}});
    } else {
        table.print();
        print('\n' + Text::tr("They are in %1. A sample's name can stand for its file.").arg(folder));
    }
    return Exit::Done;
}

} // namespace

Command importCommand()
{
    const Options own{{"out", "STUDY", Text::tr("The study to write."), true},
                      {"set", "PATH=VALUE", Text::tr("Change a default, such as limits.min_voltage_pu=0.95. May be repeated."),
                       false, true}};
    return {"import", "FILE", Text::tr("Make a study of a feeder file, ready to be solved"),
            Text::tr("FILE is MATPOWER (.m), pandapower (.json), OpenDSS (.dss), or a table (.csv, .xlsx). The study "
                     "gets a default catalog, budgets and profiles, which are synthetic."),
            own + importOptions(), importFeeder};
}

Command exportCommand()
{
    const Options own{
        {"out", "FILE", Text::tr("The file to write: .mps, .lp, .m or .dss."), true},
        {"planned", {}, Text::tr("Solve first if need be, so that the feeder carries its plan.")},
        {"plan", "FILE", Text::tr("Have the feeder carry this plan, as for evaluate.")},
        {"period", "N", Text::tr("The period to freeze, from 1. By default, the highest load of the last year.")},
        {"as-is", {}, Text::tr("Leave out the plan of a solved study.")}};
    return {"export", "STUDY", Text::tr("Write the whole MILP, or the feeder as MATPOWER or OpenDSS"),
            Text::tr("A solved study's feeder carries its plan, frozen in one period with each device's output. "
                     "Otherwise the feeder is written as it is, at nominal load."),
            own + solverOptions() + studyOptions(), exportStudy};
}

Command seriesCommand()
{
    const Option column{"column", "NAME",
                        Text::tr("Its heading, a part that only one heading has, or its number from 1. It may be left "
                                 "out where the file has one column of numbers.")};
    return {"series", "FILE", Text::tr("Read a time series and print its summary"),
            Text::tr("FILE is a CSV or xlsx table as it was downloaded: TMY3, PVGIS, ENTSO-E, SimBench, "
                     "Renewables.ninja, or one of your own."),
            Options{column} + seriesOptions(), series};
}

Command samplesCommand()
{
    return {"samples", {}, Text::tr("List the sample studies and their variants"), {}, {}, samples};
}

} // namespace feederplan::cli
