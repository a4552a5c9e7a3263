#pragma once

#include "app/cli/command.h"
#include "app/cli/log_file.h"
#include "core/io/feeder_import.h"
#include "core/io/series.h"

// What the commands that take a study share.
namespace feederplan::cli {

/// `--kv` and the other answers to what a feeder file leaves open.
Options importOptions();

/// `--variant`, `--set` and `--feeder`, then `importOptions`.
Options studyOptions();

/// `--gap`, `--time-limit` and `--threads`.
Options solverOptions();

/// A study as the command line asks for it.
struct OpenStudy {
    /// `--feeder` is in its base and `--set` in the chosen variant, so a saved copy holds what was solved.
    Study study;
    int variant = 0;
    Inputs inputs;                              ///< Of that variant, with the solver's options too.
    std::optional<io::ImportedFeeder> imported; ///< Where a feeder file was opened instead of a study.
    bool keepsProving = false;

    [[nodiscard]] Variant& chosen() { return study.variants.at(variant); }
    /// The stored result, or null where there is none or it is out of date.
    [[nodiscard]] std::shared_ptr<const Result> currentResult() const;
};

/// Opens the first operand: a study, a sample's name, or a feeder file, which gets the default catalog and profiles.
/// It does not check the inputs.
OpenStudy openStudy(const Arguments& arguments);

/// Makes another variant the chosen one, with the solver's options.
void chooseVariant(OpenStudy& open, int variant, const Arguments& arguments);

/// Settings that come from elsewhere than the chosen variant, with what the command line says of the solver.
SolverSettings solverAskedFor(const SolverSettings& own, const Arguments& arguments);

/// `--step` and `--dates`.
Options timeOptions();

/// Those and `--decimal`: answers to what a file of time series leaves open.
Options seriesOptions();
io::SeriesOptions seriesOptionsIn(const Arguments& arguments);

/// Prints the warnings of `checkInputs`. Throws its errors as an `InputError` that names the file.
void checkForPlanning(const OpenStudy& open, const Arguments& arguments);

/// The same for `checkFeeder`, which is all that a power flow needs.
void checkForFlow(const OpenStudy& open, const Arguments& arguments);

/// Solves with a progress line, and stores the result in the chosen variant. Ctrl+C keeps the best plan so far.
std::shared_ptr<const Result> solveStudy(OpenStudy& open, LogFile* log = nullptr);

/// The checked path of `--out` for a study, or empty. It may not replace a file of another kind.
QString studyOutput(const Arguments& arguments);

/// The checked path of `--log`. It may not be a study, nor any other file that the command reads or writes.
QString logOutput(const Arguments& arguments);

/// The checked extension of the file that `option` names, in lower case. It may not be one that the command reads.
QString outputFormat(const Arguments& arguments, const QStringList& formats, const QString& option = "out");

} // namespace feederplan::cli
