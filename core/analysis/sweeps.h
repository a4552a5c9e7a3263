#pragma once

#include "core/analysis/control.h"
#include "core/study/fields.h"
#include "core/study/study.h"

namespace feederplan::analysis {

/// A number that can be varied.
struct Parameter {
    QString path;
    const Field* field = nullptr;
};

/// Those worth offering in a list: settings, budgets, sources and the catalog. Any numeric path can be swept.
std::vector<Parameter> sweepParameters(const Inputs& inputs);

/// The field at the end of a path; null where there is none.
const Field* fieldAt(const QString& path);

/// From `first` to `last` in even steps, free of rounding noise.
std::vector<double> evenValues(double first, double last, int values);

/// Reads "path=1,2,5" or "path=FIRST:LAST:COUNT". Throws `InputError`.
SweepAxis parseAxis(const QString& text);

/// With no point solved. Throws `InputError` where a path is not a number of these inputs or a value is out of range.
Sweep newSweep(const QString& name, const QString& variant, const Inputs& inputs, std::vector<SweepAxis> axes);

/// Whether both ask the same question, so that their points are interchangeable.
bool sameSweep(const Sweep& a, const Sweep& b);

/// Whether its variant has changed or gone since.
bool isOutOfDate(const Sweep& sweep, const Study& study);

/// Replaces the sweep of the same name, or adds it.
void keepSweep(Study& study, Sweep sweep);

std::vector<double> valuesAt(const Sweep& sweep, int point);
std::vector<Change> changesAt(const Sweep& sweep, int point);

/// Those not yet solved, in an order in which each is next to the one before.
std::vector<int> unsolvedPoints(const Sweep& sweep);

/// Whether solving a point under these settings could add nothing: it is proven within their gaps, or it was given
/// gaps as small and as much time already.
bool isFinished(const Sweep& sweep, int point, const SolverSettings& solver);

/// Makes the other points unsolved again.
void dropUnfinishedPoints(Sweep& sweep, const SolverSettings& solver);

/// A result that every point keeps.
struct SweepFigure {
    QString key;
    QString label;
    QString unit; ///< "¤" stands for the study's currency.
    std::function<std::optional<double>(const Result&)> of;
};

const std::vector<SweepFigure>& sweepFigures();

/// Solves the given points in turn, each starting from the result before it. A point whose inputs are refused gets
/// the reason as its remark. One that a stop cuts short stays unsolved. `onPoint` is called after each.
void solvePoints(const Inputs& inputs, Sweep& sweep, const std::vector<int>& points, const Control& control = {},
                 const std::function<void(int point)>& onPoint = {});

} // namespace feederplan::analysis
