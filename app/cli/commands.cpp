#include "app/cli/commands.h"

namespace feederplan::cli {

std::vector<Command> commands()
{
    return {};
}

} // namespace feederplan::cli
