#include "app/cli/commands.h"

namespace feederplan::cli {

std::vector<Command> commands()
{
    return {
        flowCommand(),    importCommand(),      solveCommand(),     evaluateCommand(), reportCommand(),
        exportCommand(),  seriesCommand(),      scenariosCommand(), replayCommand(),   reconfigureCommand(),
        hostingCommand(), reliabilityCommand(), sweepCommand(),     samplesCommand(),  fieldsCommand(),
    };
}

} // namespace feederplan::cli
