#include "core/analysis/sweep_folder.h"

#include "core/study/inputs_json.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QDir>
#include <QJsonDocument>
#include <QProcess>
#include <QRegularExpression>
#include <QSaveFile>
#include <QStandardPaths>

#include <map>

namespace feederplan::analysis {

namespace {

constexpr int folderVersion = 1;
constexpr int turnsBetweenLooks = 5; // A look at a shared folder costs more than one at the runner.
constexpr int slurmArraySize = 1000; // Slurm's default allows no higher task number.

// Everything that varies arrives as an argument, so no path or name is ever read as shell code.
constexpr const char* pointScript = R"(#!/bin/sh
# Solves one point of the sweep in the current folder: point.sh PROGRAM THREADS NUMBER
# In a Slurm job array, the task's number is added to NUMBER.
point=$(($3 + ${SLURM_ARRAY_TASK_ID:-0}))
exec "$1" sweep . --point "$point" --threads "$2" >"point-$point.log" 2>&1
)";

void writeWhole(const QString& path, const QByteArray& content)
{
    QSaveFile file(path);
    if (!file.open(QIODevice::WriteOnly) || file.write(content) != content.size() || !file.commit()) {
        throw InputError(Text::tr("Cannot write %1: %2").arg(path, file.errorString()));
    }
}

QJsonValue readJson(const QString& path)
{
    QFile file(path);
    if (!file.open(QIODevice::ReadOnly)) {
        throw InputError(Text::tr("Cannot read %1: %2").arg(path, file.errorString()));
    }
    return QJsonDocument::fromJson(file.readAll()).object();
}

/// What ties an answer to its question.
QJsonObject questionAt(const Sweep& sweep, int point, const SolverSettings& solver)
{
    QJsonObject values;
    for (const Change& change : changesAt(sweep, point)) {
        values.insert(change.path, change.value);
    }
    return {{"fingerprint", sweep.fingerprint}, {"values", values}, {"gap", solver.gap}};
}

/// One run of `parallel` or `sbatch`.
class Command {
public:
    Command(const QString& program, const QString& package, const QStringList& arguments, const QString& folder)
    {
        const QString found = QStandardPaths::findExecutable(program);
        if (found.isEmpty()) {
            throw InputError(Text::tr("%1 is not installed. On Debian it is in the package %2.").arg(program, package));
        }
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.remove(QStringLiteral("SLURM_ARRAY_TASK_ID"));
        m_process.setProcessEnvironment(environment);
        m_process.setWorkingDirectory(folder);
        m_process.start(found, arguments);
        if (!m_process.waitForStarted()) {
            throw InputError(Text::tr("Cannot start %1: %2").arg(found, m_process.errorString()));
        }
    }

    void feed(const QByteArray& input)
    {
        m_process.write(input);
        m_process.closeWriteChannel();
    }

    /// Whether it has ended, after a short wait.
    bool ended() { return m_process.state() == QProcess::NotRunning || m_process.waitForFinished(200); }

    void terminate()
    {
        m_terminated = true;
        m_process.terminate();
        m_process.waitForFinished(5000);
    }

    QString output() { return m_output += QString::fromLocal8Bit(m_process.readAllStandardOutput()); }
    QString errors() { return QString::fromLocal8Bit(m_process.readAllStandardError()).trimmed(); }
    [[nodiscard]] bool wasTerminated() const { return m_terminated; }
    [[nodiscard]] int exitCode() const { return m_process.exitCode(); }

private:
    QProcess m_process;
    QString m_output;
    bool m_terminated = false;
};

/// Until the command ends or `points` all have answers, since `sbatch --wait` may take half a minute to notice that.
/// False after a stop.
bool await(Command& command, const SweepFolder& folder, const std::vector<int>& points, const Control& control)
{
    Sweep seen = folder.sweep();
    for (int turn = 1; !command.ended() && !control.stop.stop_requested(); ++turn) {
        if (turn % turnsBetweenLooks == 0) {
            const std::vector<int> lost = folder.merge(seen);
            control.report(1 - static_cast<double>(count(lost)) / count(seen.points));
            if (std::ranges::none_of(points, [&](int point) { return std::ranges::binary_search(lost, point); })) {
                command.terminate();
            }
        }
    }
    return !control.stop.stop_requested();
}

void runParallel(const SweepFolder& folder, const std::vector<int>& points, const Launch& launch,
                 const Control& control)
{
    QStringList arguments{"--joblog", "parallel.log"};
    if (launch.jobs > 0) {
        arguments << "--jobs" << QString::number(launch.jobs);
    }
    arguments << launch.options << "--quote"
              << "sh"
              << "point.sh" << launch.program << QString::number(launch.threads);
    QByteArray numbers;
    for (const int point : points) {
        numbers += QByteArray::number(point + 1) + '\n';
    }
    Command command("parallel", "parallel", arguments, folder.path());
    command.feed(numbers);
    if (!await(command, folder, points, control)) {
        command.terminate();
    } else if (!command.wasTerminated() && command.exitCode() > 101) { // Up to 101 it counts the points that failed.
        throw InputError(Text::tr("parallel refused the job: %1").arg(command.errors().section('\n', 0, 2)));
    }
}

QString slurmJobIn(const QString& output)
{
    static const QRegularExpression number(QStringLiteral("^(\\d+)(;.*)?$"), QRegularExpression::MultilineOption);
    return number.match(output).captured(1);
}

void runSlurm(const SweepFolder& folder, const std::vector<int>& points, const Launch& launch, const Control& control)
{
    std::map<int, std::vector<int>> arrays;
    for (const int point : points) {
        arrays[point / slurmArraySize].push_back(point);
    }
    for (const auto& [array, own] : arrays) {
        std::vector<int> tasks;
        std::ranges::transform(own, std::back_inserter(tasks), [](int point) { return point % slurmArraySize; });
        const QString atOnce = launch.jobs > 0 ? '%' + QString::number(launch.jobs) : QString();
        QStringList arguments{"--parsable",
                              "--job-name=feederplan",
                              "--array=" + describePoints(tasks) + atOnce,
                              "--cpus-per-task=" + QString::number(launch.threads),
                              "--output=slurm.log",
                              "--open-mode=append"};
        if (launch.wait) {
            arguments << "--wait";
        }
        arguments << launch.options << "point.sh" << launch.program << QString::number(launch.threads)
                  << QString::number(array * slurmArraySize);
        Command command("sbatch", "slurm-client", arguments, folder.path());
        const bool finished = await(command, folder, own, control);
        if (!finished) {
            command.terminate();
        }
        const QString job = slurmJobIn(command.output());
        if (!finished) {
            if (!job.isEmpty()) {
                QProcess::execute("scancel", {job});
            }
            return;
        }
        if (job.isEmpty() && !command.wasTerminated()) {
            throw InputError(Text::tr("sbatch refused the job: %1").arg(command.errors()));
        }
    }
}

} // namespace

SweepFolder SweepFolder::create(const QString& path, const Inputs& inputs, const Sweep& sweep)
{
    const QDir folder(path);
    if (!folder.mkpath(".")) {
        throw InputError(Text::tr("Cannot make the folder %1.").arg(path));
    }
    if (folder.exists("sweep.json") && !sameSweep(open(path).sweep(), sweep)) {
        throw InputError(Text::tr("%1 holds another sweep, or this one from before the study changed. Choose another "
                                  "folder, or delete that one.")
                             .arg(path));
    }
    Inputs needed = inputs;
    needed.profiles.history.clear();
    Sweep question = sweep;
    question.points.assign(sweep.points.size(), {});
    const QJsonObject json{
        {"version", folderVersion}, {"inputs", inputsToJson(needed)}, {"sweeps", sweepsToJson({question})}};
    writeWhole(folder.filePath("sweep.json"), QJsonDocument(json).toJson(QJsonDocument::Compact));
    writeWhole(folder.filePath("point.sh"), pointScript);
    return open(path);
}

SweepFolder SweepFolder::open(const QString& path)
{
    const QString file = QDir(path).filePath("sweep.json");
    const QJsonValue json = readJson(file);
    try {
        std::vector<Sweep> sweeps;
        if (json["version"] == folderVersion) {
            sweeps = sweepsFromJson(json["sweeps"]);
        }
        if (sweeps.size() != 1) {
            throw InputError(Text::tr("it is not a sweep that this version of FeederPlan can read."));
        }
        SweepFolder folder;
        folder.m_path = QDir(path).absolutePath();
        folder.m_inputs = inputsFromJson(json["inputs"].toObject());
        folder.m_sweep = sweeps.front();
        return folder;
    } catch (const InputError& error) {
        throw InputError(file + QLatin1String(": ") + error.message());
    }
}

QString SweepFolder::pointFile(int point) const
{
    return QDir(m_path).filePath(QStringLiteral("point-%1.json").arg(point + 1));
}

void SweepFolder::writePoint(int point, const SweepPoint& answer) const
{
    const QJsonObject json{{"question", questionAt(m_sweep, point, m_inputs.solver)},
                           {"answer", sweepPointToJson(answer)}};
    writeWhole(pointFile(point), QJsonDocument(json).toJson());
}

std::vector<int> SweepFolder::merge(Sweep& sweep) const
{
    std::vector<int> lost;
    for (const int point : unsolvedPoints(sweep)) {
        try {
            const QJsonValue json = readJson(pointFile(point));
            if (json["question"] == questionAt(sweep, point, m_inputs.solver)) {
                sweep.points[point] = sweepPointFromJson(json["answer"], pointFile(point));
                continue;
            }
        } catch (const InputError&) {
            // Whatever is wrong with the file, the cure is to run the point again.
        }
        lost.push_back(point);
    }
    std::ranges::sort(lost);
    return lost;
}

void launchPoints(const SweepFolder& folder, const std::vector<int>& points, const Launch& launch,
                  const Control& control)
{
    (launch.runner == Runner::Slurm ? runSlurm : runParallel)(folder, points, launch, control);
}

QString describePoints(std::vector<int> points)
{
    std::ranges::sort(points);
    QStringList runs;
    for (int first = 0, last = 0; first < count(points); first = ++last) {
        while (last + 1 < count(points) && points[last + 1] == points[last] + 1) {
            ++last;
        }
        const QString from = QString::number(points[first] + 1);
        runs << (last == first ? from : from + '-' + QString::number(points[last] + 1));
    }
    return runs.join(',');
}

} // namespace feederplan::analysis
