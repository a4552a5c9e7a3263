#include "app/cli/commands.h"
#include "app/cli/plan_file.h"
#include "app/cli/results.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/io/feeder_export.h"
#include "core/io/files.h"
#include "core/planning/model_view.h"
#include "core/planning/planner.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"

namespace feederplan::cli {

namespace {

/// The plan that an exported feeder carries, if any.
std::optional<Outcome> outcomeToExport(OpenStudy& open, const Arguments& arguments)
{
    const bool wantsPlan = arguments.has("planned") || arguments.has("plan") || arguments.has("period");
    if (arguments.has("as-is") && wantsPlan) {
        throw InputError(
            Text::tr("--as-is leaves the plan out, so it does not go with --planned, --plan or --period."));
    }
    if (arguments.has("as-is") || (!wantsPlan && !open.currentResult())) {
        checkForFlow(open, arguments);
        return std::nullopt;
    }
    checkForPlanning(open, arguments);
    if (arguments.has("plan")) {
        return planning::operate(open.inputs, readPlan(arguments.text("plan"), open.inputs));
    }
    const std::shared_ptr<const Result> result = open.currentResult() ? open.currentResult() : solveStudy(open);
    warnOfDoubts(*result);
    return result->planned;
}

/// Returns what the file holds, in words.
QString exportFeeder(OpenStudy& open, const Arguments& arguments, QJsonObject& json)
{
    const std::optional<int> asked =
        arguments.has("period") ? arguments.integer("period", 1, count(operatingPeriods(open.inputs))) : std::nullopt;
    const std::optional<Outcome> outcome = outcomeToExport(open, arguments);
    json.insert("planned", outcome.has_value());
    if (!outcome) {
        io::writeFeeder(io::frozen(powerflow::nominalSnapshot(open.inputs)), open.study.title, arguments.text("out"));
        return Text::tr("the feeder as it is, at nominal load");
    }
    const std::vector<Period> periods = operatingPeriods(open.inputs);
    const auto peak = std::ranges::max_element(
        periods, {}, [](const Period& period) { return std::pair(period.year, period.loadFactor); });
    const int period = asked ? *asked - 1 : static_cast<int>(peak - periods.begin());
    const bool interrupted = !arguments.has("plan") && open.chosen().result->status == Status::Cancelled;
    const QString origin = interrupted ? ' ' + Text::tr("(from a search that was interrupted)") : QString();
    json.insert("interrupted", interrupted);
    io::writeFeeder(io::frozen(powerflow::snapshotOf(open.inputs, periods, *outcome, period)),
                    open.study.title + origin, arguments.text("out"));
    json.insert("period", period + 1);
    json.insert("loss_kw", outcome->periods.at(period).lossKw);
    json.insert("min_voltage_pu", outcome->periods.at(period).minVoltagePu);
    return Text::tr("the feeder with its plan in period %1 (%2), where it loses %3 kW")
               .arg(QString::number(period + 1), describePeriod(open.inputs, periods[period]),
                    fixed(outcome->periods.at(period).lossKw, 3)) +
           origin;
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

} // namespace

Command exportCommand()
{
    const Options own{
        {"out", "FILE", Text::tr("The file to write: .mps, .lp, .m or .dss."), true},
        {"planned", {}, Text::tr("Solve first if need be, so that the feeder carries its plan.")},
        {"plan", "FILE", Text::tr("Have the feeder carry this plan, as for evaluate.")},
        {"period", "N", Text::tr("The period to freeze, from 1. By default, the highest load of the last year.")},
        {"as-is", {}, Text::tr("Leave out the plan of a solved study.")}};
    return {"export",
            "STUDY",
            Text::tr("Write the whole MILP, or the feeder as MATPOWER or OpenDSS"),
            Text::tr("A solved study's feeder carries its plan, frozen in one period with each device's output. "
                     "Otherwise the feeder is written as it is, at nominal load."),
            own + solverOptions() + studyOptions(),
            exportStudy};
}

} // namespace feederplan::cli
