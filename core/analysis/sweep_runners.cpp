#include "core/analysis/sweep_runners.h"

#include "core/study/named.h"
#include "core/study/text.h"

#include <QProcess>
#include <QRegularExpression>
#include <QStandardPaths>

#include <map>

namespace feederplan::analysis {

namespace {

constexpr int turnsBetweenLooks = 5; // A look at a shared folder costs more than one at the runner.
constexpr int slurmArraySize = 1000; // Slurm's default allows no higher task number.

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
