#pragma once

#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/analysis/control.h"
#include "ui/tools/findings.h"

// What the commands of the analyses share.
namespace feederplan::cli {

/// A table of the window, as text. Prints nothing where it has no rows.
void printTable(const ui::Table& table);

void printFinding(const ui::Finding& finding);

/// Shows progress on `line`, which must outlive the result, and stops at Ctrl+C.
analysis::Control interruptible(ProgressLine& line, const QString& text);

/// The same for work that is of no use unless it is whole, so that Ctrl+C ends the program.
analysis::Control watched(ProgressLine& line, const QString& text);

/// Writes the study with the variant's inputs edited, as the window would record that.
void saveEdited(OpenStudy& open, const Inputs& edited, const QString& path);

} // namespace feederplan::cli
