#pragma once

#include "app/cli/command.h"

// The commands, for the table in commands.cpp.
namespace feederplan::cli {

Command flowCommand();
Command importCommand();
Command exportCommand();
Command seriesCommand();
Command samplesCommand();
Command fieldsCommand();

Command solveCommand();
Command evaluateCommand();
Command reportCommand();

Command scenariosCommand();
Command replayCommand();
Command reconfigureCommand();
Command hostingCommand();
Command reliabilityCommand();
Command sweepCommand();

} // namespace feederplan::cli
