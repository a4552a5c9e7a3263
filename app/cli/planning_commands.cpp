#include "app/cli/commands.h"
#include "app/cli/plan_file.h"
#include "app/cli/results.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/io/result_tables.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/named.h"
#include "ui/report/report.h"
#include "ui/tools/report_sections.h"

namespace feederplan::cli {

namespace {

/// Prints before it saves, so that a full disk does not cost the result too.
Exit deliver(OpenStudy& open, const QString& out, bool searched, const Arguments& arguments)
{
    const Result& result = *open.chosen().result;
    if (arguments.json()) {
        QJsonObject json = resultJson(result, searched);
        json.insert("variant", open.chosen().name);
        printJson(json);
    } else {
        printResult(result, searched);
    }
    warnOfDoubts(result);
    if (!out.isEmpty()) {
        io::writeStudy(open.study, out);
        tell(Text::tr("Wrote %1").arg(out));
    }
    return exitFor(result);
}

OpenStudy openForPlanning(const Arguments& arguments)
{
    OpenStudy open = openStudy(arguments);
    if (open.imported) {
        warn(Text::tr("%1 is a feeder, not a study. It gets the default catalog and profiles, which are synthetic.")
                 .arg(arguments.file()));
    }
    checkForPlanning(open, arguments);
    return open;
}

Exit solve(const Arguments& arguments)
{
    const QString out = studyOutput(arguments);
    OpenStudy open = openForPlanning(arguments);
    std::optional<LogFile> log;
    if (arguments.has("log")) {
        log.emplace(logOutput(arguments));
    }
    solveStudy(open, log ? &*log : nullptr);
    return deliver(open, out, true, arguments);
}

Exit evaluate(const Arguments& arguments)
{
    const QString out = studyOutput(arguments);
    OpenStudy open = openForPlanning(arguments);
    const Plan plan = readPlan(arguments.text("plan"), open.inputs);
    open.chosen().result = std::make_shared<const Result>(planning::evaluate(open.inputs, plan));
    return deliver(open, out, false, arguments);
}

QStringList chosenSections(const Arguments& arguments, bool isPdf)
{
    QStringList known = io::resultTableKeys();
    if (isPdf) {
        known.clear();
        for (const ui::ReportSection& section : ui::reportSections(ui::analysisSections())) {
            known << section.key;
        }
    }
    QStringList keys;
    for (const QString& part : arguments.text("sections").split(',', Qt::SkipEmptyParts)) {
        const QString key = part.trimmed();
        if (key != "all" && !known.contains(key)) {
            throw InputError(
                Text::tr("--sections: this format has no section \"%1\". It has %2.").arg(key, known.join(", ")));
        }
        keys << (key == "all" ? known : QStringList{key});
    }
    return keys;
}

void solveIfNeeded(OpenStudy& open)
{
    if (!open.currentResult()) {
        tell(Text::tr("Solving the variant \"%1\" first.").arg(open.chosen().name));
        solveStudy(open);
    }
}

Exit report(const Arguments& arguments)
{
    const bool isPdf = outputFormat(arguments, {"pdf", "xlsx", "csv"}) == "pdf";
    const QStringList sections = chosenSections(arguments, isPdf);
    const bool letter = arguments.choice("paper", {"a4", "letter"}) == 1;
    OpenStudy open = openForPlanning(arguments);
    const int variant = open.variant;
    solveIfNeeded(open);
    for (int other = 0; arguments.has("all-variants") && other < count(open.study.variants); ++other) {
        if (other != variant && !interruption().stop_requested()) {
            chooseVariant(open, other, arguments);
            checkForPlanning(open, arguments);
            solveIfNeeded(open);
        }
    }
    if (arguments.has("all-variants") && interruption().stop_requested()) {
        warn(Text::tr("Solving the variants was interrupted. The report compares only those that have a result."));
    }
    open.variant = variant;
    const QString out = arguments.text("out");
    if (isPdf) {
        ui::writeReport(open.study, variant,
                        {.paper = letter ? ui::Paper::Letter : ui::Paper::A4,
                         .sections = sections.isEmpty() ? std::nullopt : std::optional(sections),
                         .extraSections = ui::analysisSections()},
                        out);
    } else {
        io::writeResultTables(open.study, variant, out, sections);
    }
    const Result& result = *open.chosen().result;
    if (arguments.json()) {
        QJsonObject json = resultJson(result, true);
        json.insert("variant", open.chosen().name);
        json.insert("out", out);
        printJson(json);
    } else {
        print(Text::tr("Wrote %1").arg(out));
    }
    warnOfDoubts(result);
    if (!result.planned.violations.empty()) {
        warn(Text::tr("The plan does not keep its limits. %1").arg(result.planned.violations.front().text));
    }
    return exitFor(result);
}

Option saveOption()
{
    return {"out", "STUDY", Text::tr("Save the study with this result. It may be the file that was read.")};
}

} // namespace

Command solveCommand()
{
    const Options own{
        saveOption(),
        {"log", "FILE", Text::tr("Write the solver's log to this file, a line at a time.")},
        {"keep-proving", {}, Text::tr("Seek the gaps until the time limit, past the usual allowance of work.")}};
    return {"solve",
            "STUDY",
            Text::tr("Find the cheapest plan that keeps the limits"),
            Text::tr("STUDY is a .fplan file or the name of a sample. Ctrl+C ends the search and keeps the best plan "
                     "so far. Where no plan keeps the limits, the closest is given with what it breaks."),
            own + solverOptions() + studyOptions(),
            solve};
}

Command evaluateCommand()
{
    return {"evaluate",
            "STUDY",
            Text::tr("Operate and price a given plan"),
            Text::tr("The plan is what solve --json prints, or a file written like this:") +
                "\n\n  {\"devices\": [{\"kind\": \"pv\", \"bus\": \"18\", \"kw\": 300}]}",
            Options{{"plan", "FILE", Text::tr("The plan, as JSON. A dash reads standard input."), true}, saveOption()} +
                studyOptions(),
            evaluate};
}

Command reportCommand()
{
    const Options own{
        {"out", "FILE", Text::tr("The file to write: .pdf, .xlsx or .csv."), true},
        {"sections", "A,B",
         Text::tr("Only these sections or tables, or \"all\". An unknown name lists those that the format has.")},
        {"paper", "a4|letter", Text::tr("The size of a PDF's pages. By default, A4.")},
        {"all-variants", {}, Text::tr("Solve the other variants too, so that the report compares them.")}};
    return {"report",
            "STUDY",
            Text::tr("Write the result as a PDF report, or as xlsx or CSV tables"),
            Text::tr("It solves first, unless the study holds a result for these inputs."),
            own + solverOptions() + studyOptions(),
            report,
            true};
}

} // namespace feederplan::cli
