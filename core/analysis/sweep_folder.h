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

} // namespace feederplan::analysis
