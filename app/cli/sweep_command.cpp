#include "app/cli/analysis_support.h"
#include "app/cli/commands.h"
#include "app/cli/study_options.h"
#include "core/analysis/sweep_runners.h"
#include "core/io/result_json.h"
#include "core/io/study_file.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/tools/findings.h"

#include <QCoreApplication>
#include <QCryptographicHash>
#include <QFileInfo>
#include <QJsonDocument>

namespace feederplan::cli {

using namespace analysis;

namespace {

QStringList figureKeys()
{
    QStringList keys;
    for (const SweepFigure& figure : sweepFigures()) {
        keys << figure.key;
    }
    return keys;
}

QJsonObject pointToJson(const Sweep& sweep, int index)
{
    const SweepPoint& point = sweep.points[index];
    QJsonObject values;
    for (const Change& change : changesAt(sweep, index)) {
        values.insert(change.path, change.value);
    }
    QJsonObject json{{"point", index + 1},
                     {"values", values},
                     {"status", point.status ? statusKey(*point.status) : QJsonValue()},
                     {"devices", io::devicesToJson(point.plan)}};
    for (auto figure = point.figures.begin(); figure != point.figures.end(); ++figure) {
        json.insert(figure.key(), figure.value());
    }
    if (!point.remark.isEmpty()) {
        json.insert("remark", point.remark);
    }
    return json;
}

bool keepsLimits(const SweepPoint& point)
{
    return point.status && point.status != Status::LimitsViolated;
}

Exit solveOnePoint(const Arguments& arguments)
{
    if (!QFileInfo(arguments.file()).isDir()) {
        throw InputError(Text::tr("With --point, give the sweep's folder instead of %1.").arg(arguments.file()));
    }
    const SweepFolder folder = SweepFolder::open(arguments.file());
    Sweep sweep = folder.sweep();
    const int point = arguments.integer("point", 1, count(sweep.points)).value() - 1;
    Inputs inputs = folder.inputs();
    inputs.solver.threads = arguments.integer("threads", 0, 1024).value_or(inputs.solver.threads);
    {
        ProgressLine line;
        solvePoints(inputs, sweep, {point}, watched(line, ui::describePoint(sweep, point)));
    }
    const SweepPoint& answer = sweep.points[point];
    folder.writePoint(point, answer);
    if (arguments.json()) {
        printJson(pointToJson(sweep, point));
    } else {
        print(Text::tr("Point %1 (%2): %3")
                  .arg(QString::number(point + 1), ui::describePoint(sweep, point),
                       answer.status ? statusLabel(*answer.status) : answer.remark));
    }
    return keepsLimits(answer) ? Exit::Done : Exit::LimitsViolated;
}

/// One run of the command over a study.
class SweepRun {
public:
    explicit SweepRun(const Arguments& arguments)
        : m_arguments(arguments), m_open(openStudy(arguments)), m_launch(launchOf(arguments)),
          m_out(studyOutput(arguments)), m_retries(arguments.integer("retries", 0, 100).value_or(1))
    {
        const std::optional<int> figure = arguments.choice("figure", figureKeys());
        if (arguments.has("merge") && !arguments.has("folder")) {
            throw InputError(Text::tr("--merge needs the sweep's --folder."));
        }
        if (arguments.has("folder") && !arguments.has("vary") &&
            (arguments.has("merge") || QFileInfo::exists(arguments.text("folder") + "/sweep.json"))) {
            takeUpFolder();
        } else {
            arguments.has("vary") ? setUpNew() : takeUpStored();
            if (m_launch || arguments.has("folder")) {
                m_folder = SweepFolder::create(arguments.has("folder") ? arguments.text("folder") : ownFolder(),
                                               m_inputs, m_sweep);
            }
        }
        if (figure) {
            m_sweep.figure = figureKeys().at(*figure);
        }
    }

    Exit run()
    {
        m_lost = m_folder ? m_folder->merge(m_sweep) : unsolvedPoints(m_sweep);
        if (!m_arguments.has("merge")) {
            m_launch ? launch() : solveHere();
        }
        if (!m_out.isEmpty()) {
            keepSweep(m_open.study, m_sweep);
            io::writeStudy(m_open.study, m_out);
        }
        present();
        return std::ranges::all_of(m_sweep.points, keepsLimits) || isQueued() ? Exit::Done : Exit::LimitsViolated;
    }

private:
    static std::optional<Launch> launchOf(const Arguments& arguments)
    {
        const int runner = arguments.choice("runner", {"local", "parallel", "slurm"}).value_or(0);
        for (const char* option : {"jobs", "runner-option", "retries"}) {
            if (runner == 0 && arguments.has(option)) {
                throw InputError(Text::tr("--%1 needs --runner parallel or --runner slurm.").arg(option));
            }
        }
        if (runner != 2 && arguments.has("no-wait")) {
            throw InputError(Text::tr("--no-wait needs --runner slurm."));
        }
        if (runner == 0) {
            return std::nullopt;
        }
        return Launch{runner == 1 ? Runner::Parallel : Runner::Slurm,
                      QCoreApplication::applicationFilePath(),
                      arguments.integer("jobs", 1, maxSweepPoints).value_or(0),
                      arguments.integer("threads", 1, 1024).value_or(1),
                      arguments.texts("runner-option"),
                      !arguments.has("no-wait")};
    }

    void setUpNew()
    {
        std::vector<SweepAxis> axes;
        for (const QString& text : m_arguments.texts("vary")) {
            axes.push_back(parseAxis(text));
        }
        checkForPlanning(m_open, m_arguments);
        m_inputs = m_open.inputs;
        m_sweep = newSweep(m_arguments.text("name"), m_open.chosen().name, m_inputs, std::move(axes));
    }

    void takeUpFolder()
    {
        m_folder = SweepFolder::open(m_arguments.text("folder"));
        m_inputs = m_folder->inputs();
        m_sweep = m_folder->sweep();
        if (const SolverSettings asked = solverAskedFor(m_inputs.solver, m_arguments);
            asked != m_inputs.solver && !m_arguments.has("merge")) {
            m_inputs.solver = asked;
            m_folder = SweepFolder::create(m_arguments.text("folder"), m_inputs, m_sweep);
        }
        if (isOutOfDate(m_sweep, m_open.study)) {
            warn(Text::tr("The variant \"%1\" of %2 is not what this sweep was set up for, so the sweep counts as out "
                          "of date there.")
                     .arg(m_sweep.variant, m_arguments.file()));
        }
    }

    void takeUpStored()
    {
        const std::vector<Sweep>& sweeps = m_open.study.sweeps;
        if (sweeps.empty()) {
            throw InputError(Text::tr("Say what to vary, such as --vary economics.carbon_price_per_t=0:200:5"));
        }
        const Sweep* stored = m_arguments.has("name") ? findNamed(sweeps, m_arguments.text("name"))
                                                      : (sweeps.size() == 1 ? &sweeps.front() : nullptr);
        if (stored == nullptr) {
            QStringList names;
            std::ranges::transform(sweeps, std::back_inserter(names), &Sweep::name);
            throw InputError(Text::tr("Say what to --vary, or --name one of the study's sweeps: \"%1\".")
                                 .arg(names.join(QLatin1String("\", \""))));
        }
        const Variant* variant = findNamed(m_open.study.variants, stored->variant);
        if (variant == nullptr && !m_arguments.has("variant")) {
            warn(Text::tr("The sweep's variant \"%1\" does not exist, so \"%2\" takes its place.")
                     .arg(stored->variant, m_open.chosen().name));
        }
        variant = variant == nullptr || m_arguments.has("variant") ? &m_open.chosen() : variant;
        m_inputs = variant == &m_open.chosen() ? m_open.inputs : m_open.study.inputsOf(*variant);
        m_inputs.solver = solverAskedFor(m_inputs.solver, m_arguments);
        m_sweep = newSweep(stored->name, variant->name, m_inputs, stored->axes);
        m_sweep.figure = stored->figure;
        if (sameSweep(m_sweep, *stored)) {
            m_sweep.points = stored->points;
            dropUnfinishedPoints(m_sweep, m_inputs.solver);
        }
    }

    /// Named after the question, so that the same command finds its answers again.
    [[nodiscard]] QString ownFolder() const
    {
        const Sweep question{.fingerprint = m_sweep.fingerprint, .axes = m_sweep.axes};
        const QByteArray text = QJsonDocument(sweepsToJson({question})).toJson();
        return "sweep-" + QCryptographicHash::hash(text, QCryptographicHash::Sha256).toHex().left(8);
    }

    void solveHere()
    {
        std::vector<int> points = unsolvedPoints(m_sweep);
        std::erase_if(points, [&](int point) { return std::ranges::count(m_lost, point) == 0; });
        ProgressLine line;
        solvePoints(m_inputs, m_sweep, points, interruptible(line, Text::tr("Solving %1 points").arg(points.size())),
                    [&](int point) {
                        std::erase(m_lost, point);
                        if (m_folder) {
                            m_folder->writePoint(point, m_sweep.points[point]);
                        }
                    });
    }

    void launch()
    {
        const std::stop_token stop = interruption();
        const int rounds = m_launch->wait ? 1 + m_retries : 1;
        for (int round = 0; round < rounds && !m_lost.empty() && !stop.stop_requested(); ++round) {
            tell((round == 0 ? Text::tr("Running points %1 in %2") : Text::tr("Running lost points %1 again in %2"))
                     .arg(describePoints(m_lost), m_folder->path()));
            ProgressLine line;
            launchPoints(*m_folder, m_lost, *m_launch, interruptible(line, Text::tr("Waiting for the points")));
            m_lost = m_folder->merge(m_sweep);
        }
    }

    [[nodiscard]] bool isQueued() const { return m_launch && !m_launch->wait && !m_lost.empty(); }

    void present() const
    {
        if (isQueued()) {
            tell(
                Text::tr("When Slurm has run them, collect the points with --merge --folder %1").arg(m_folder->path()));
        } else if (!m_lost.empty()) {
            warn((interruption().stop_requested() ? Text::tr("The sweep was interrupted.") + ' ' : QString()) +
                 Text::tr("These points have no answer: %1.").arg(describePoints(m_lost)) +
                 (m_folder ? Text::tr(" The same --folder without --merge runs them alone.") : QString()));
        }
        if (!m_arguments.json()) {
            printFinding(ui::sweepFinding(m_sweep, m_sweep.figure, m_inputs.economics.currency));
            return;
        }
        QJsonArray points;
        QJsonArray lost;
        QJsonArray parameters;
        for (int point = 0; point < count(m_sweep.points); ++point) {
            points << pointToJson(m_sweep, point);
            if (std::ranges::count(m_lost, point) > 0) {
                lost << point + 1;
            }
        }
        std::ranges::transform(m_sweep.axes, std::back_inserter(parameters), &SweepAxis::path);
        printJson({{"name", m_sweep.name},
                   {"variant", m_sweep.variant},
                   {"parameters", parameters},
                   {"points", points},
                   {"lost", lost},
                   {"folder", m_folder ? m_folder->path() : QJsonValue()}});
    }

    const Arguments& m_arguments;
    OpenStudy m_open;
    std::optional<Launch> m_launch; ///< None where the points are solved in this process.
    QString m_out;
    int m_retries;
    Inputs m_inputs;
    Sweep m_sweep;
    std::optional<SweepFolder> m_folder;
    std::vector<int> m_lost; ///< The points without an answer.
};

Exit listParameters(const Arguments& arguments)
{
    const Inputs inputs = openStudy(arguments).inputs;
    TextTable table("lrl", {Text::tr("Path"), Text::tr("Now"), Text::tr("Meaning")});
    QJsonObject values;
    for (const Parameter& parameter : sweepParameters(inputs)) {
        const QJsonValue value = valueAt(inputs, parameter.path);
        const QString unit = parameter.field->unitIn(inputs.economics.currency);
        values.insert(parameter.path, value);
        table.add({parameter.path, value.isDouble() ? formatNumber(value.toDouble(), 9) : QString(),
                   unit.isEmpty() ? parameter.field->label : Text::tr("%1 (%2)").arg(parameter.field->label, unit)});
    }
    if (arguments.json()) {
        printJson({{"parameters", values}, {"figures", QJsonArray::fromStringList(figureKeys())}});
    } else {
        table.print();
        print();
        print(wrapped(Text::tr("Figures: %1").arg(figureKeys().join(QLatin1String(", ")))));
    }
    return Exit::Done;
}

Exit runSweep(const Arguments& arguments)
{
    if (arguments.has("point")) {
        return solveOnePoint(arguments);
    }
    return arguments.has("list") ? listParameters(arguments) : SweepRun(arguments).run();
}

} // namespace

Command sweepCommand()
{
    return {
        "sweep",
        "STUDY",
        Text::tr("Solve over a range of one or two parameters"),
        Text::tr("Solves a variant at every combination of the values, here or as a process for each point under GNU "
                 "parallel or Slurm. Each answer is a file in the sweep's folder, so running the command again solves "
                 "only the points that were lost. Without --vary it finishes the sweep in --folder, or one that the "
                 "study holds. Ctrl+C keeps the points that are solved."),
        Options{{"vary", "PATH=VALUES", Text::tr("A parameter, with 1,2,5 or FIRST:LAST:COUNT. Once or twice."), false,
                 true},
                {"list", {}, Text::tr("List the parameters and the figures, and solve nothing.")},
                {"figure", "KEY", Text::tr("The result to show and chart. total_cost by default.")},
                {"name", "NAME", Text::tr("The sweep's name in the study. One of that name is replaced.")},
                {"out", "STUDY", Text::tr("Save the study with the sweep.")},
                {"runner", "NAME", Text::tr("local (the default), parallel or slurm.")},
                {"folder", "FOLDER", Text::tr("Where the answers gather. Every node must see it.")},
                {"jobs", "N", Text::tr("How many points the runner solves at a time.")},
                {"runner-option", "OPTION", Text::tr("Passed on to parallel or sbatch."), false, true},
                {"retries", "N", Text::tr("How often lost points are run again. 1 by default.")},
                {"no-wait", {}, Text::tr("Return once Slurm has taken the job array.")},
                {"merge", {}, Text::tr("Only collect the answers in --folder.")},
                {"point", "N", Text::tr("Solve this point alone. Give the sweep's folder instead of the study.")}} +
            studyOptions() + solverOptions(),
        runSweep};
}

} // namespace feederplan::cli
