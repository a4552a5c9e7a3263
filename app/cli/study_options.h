#pragma once

#include "app/cli/command.h"
#include "core/study/study.h"

// What the commands that take a study share.
namespace feederplan::cli {

/// `--variant`, `--set`, `--feeder` and `--kv`.
Options studyOptions();

/// `--gap`, `--time-limit` and `--threads`.
Options solverOptions();

/// A study as the command line asks for it.
struct OpenStudy {
    /// `--set` and `--feeder` have become changes of the chosen variant, so a saved copy holds what was solved.
    Study study;
    int variant = 0;
    Inputs inputs; ///< Of that variant, with the solver's options too.

    [[nodiscard]] Variant& chosen() { return study.variants.at(variant); }
    /// The stored result, or null where there is none or it is out of date.
    [[nodiscard]] std::shared_ptr<const Result> currentResult() const;
};

/// Opens the first operand. A feeder file becomes a study with the default catalog and profiles.
/// It does not check the inputs.
OpenStudy openStudy(const Arguments& arguments);

/// Prints the warnings of `checkInputs`. Throws its errors as an `InputError` that names the file.
void checkForPlanning(const OpenStudy& open, const Arguments& arguments);

/// The same for `checkFeeder`, which is all that a power flow needs.
void checkForFlow(const OpenStudy& open, const Arguments& arguments);

/// Solves with a progress line, and stores the result in the chosen variant. Ctrl+C keeps the best plan so far.
std::shared_ptr<const Result> solveStudy(OpenStudy& open);

/// Throws `InputError` where `path` could not be written, so that no long run is lost at its end.
void checkWritable(const QString& path);

} // namespace feederplan::cli
