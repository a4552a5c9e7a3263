#pragma once

#include "app/cli/command.h"

namespace feederplan::cli {

void printOverview();
void printHelp(const Command& command);

/// All of the help as a manual page, in roff.
void printManPage(const QString& version);

} // namespace feederplan::cli
