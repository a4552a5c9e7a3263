#pragma once

#include "core/analysis/sweep_folder.h"

// Runs the points of a sweep folder under GNU parallel or Slurm.
namespace feederplan::analysis {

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
