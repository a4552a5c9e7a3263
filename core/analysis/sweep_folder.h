#pragma once

#include "core/analysis/sweeps.h"

namespace feederplan::analysis {

/// Where the processes of one sweep meet: `sweep.json` holds the question, and `point-N.json` each answer.
/// Points count from 0 here and from 1 in file names. All throw `InputError` naming the file.
class SweepFolder {
public:
    /// Makes the folder, or takes up one made for the same sweep. Refuses one that holds another.
    static SweepFolder create(const QString& path, const Inputs& inputs, const Sweep& sweep);
    static SweepFolder open(const QString& path);

    [[nodiscard]] const QString& path() const { return m_path; }
    [[nodiscard]] const Inputs& inputs() const { return m_inputs; }
    /// With no point solved.
    [[nodiscard]] const Sweep& sweep() const { return m_sweep; }

    /// Whole or not at all.
    void writePoint(int point, const SweepPoint& answer) const;
    /// Reads answers into the unsolved points. Returns those that are lost: without a file, or with a damaged one.
    std::vector<int> merge(Sweep& sweep) const;

private:
    [[nodiscard]] QString pointFile(int point) const;

    QString m_path;
    Inputs m_inputs;
    Sweep m_sweep;
};

enum class Runner { Parallel, Slurm };

struct Launch {
    Runner runner = Runner::Parallel;
    QString program;     ///< `feederplan-cli`, where every node finds it.
    int jobs = 0;        ///< Points at a time; 0 leaves it to the runner.
    int threads = 1;     ///< For each point.
    QStringList options; ///< Passed on to `sbatch` or `parallel`.
    bool wait = true;    ///< Slurm only.
};

/// Runs each point as a process of its own, and returns when they have ended, however they did: see `merge`.
/// A stop ends them. Throws `InputError` where the runner is not installed or refuses the job.
void launchPoints(const SweepFolder& folder, const std::vector<int>& points, const Launch& launch,
                  const Control& control = {});

/// Counted from 1, as Slurm and people write them: "1-3,7" for 0, 1, 2 and 6.
QString describePoints(std::vector<int> points);

} // namespace feederplan::analysis
