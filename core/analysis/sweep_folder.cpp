#include "core/analysis/sweep_folder.h"

#include "core/io/files.h"
#include "core/study/inputs_json.h"
#include "core/study/text.h"

#include <QDir>
#include <QJsonDocument>

namespace feederplan::analysis {

namespace {

constexpr int folderVersion = 1;

// Everything that varies arrives as an argument, so no path or name is ever read as shell code.
constexpr const char* pointScript = R"(#!/bin/sh
# Solves one point of the sweep in the current folder: point.sh PROGRAM THREADS NUMBER
# In a Slurm job array, the task's number is added to NUMBER.
point=$(($3 + ${SLURM_ARRAY_TASK_ID:-0}))
exec "$1" sweep . --point "$point" --threads "$2" >"point-$point.log" 2>&1
)";

QJsonValue readJson(const QString& path)
{
    return QJsonDocument::fromJson(io::readFile(path)).object();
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
    io::writeFile(folder.filePath("sweep.json"), QJsonDocument(json).toJson(QJsonDocument::Compact));
    io::writeFile(folder.filePath("point.sh"), pointScript);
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
    io::writeFile(pointFile(point), QJsonDocument(json).toJson());
}

std::vector<int> SweepFolder::merge(Sweep& sweep) const
{
    std::vector<int> lost;
    for (const int point : unsolvedPoints(sweep)) {
        try {
            const QJsonValue json = readJson(pointFile(point));
            if (json["question"] == questionAt(sweep, point, m_inputs.solver)) {
                sweep.points[point] = sweepPointFromJson(json["answer"], pointFile(point));
                if (isFinished(sweep, point, m_inputs.solver)) {
                    continue;
                }
                sweep.points[point] = {};
            }
        } catch (const InputError&) {
            // Whatever is wrong with the file, the cure is to run the point again.
        }
        lost.push_back(point);
    }
    std::ranges::sort(lost);
    return lost;
}

} // namespace feederplan::analysis
