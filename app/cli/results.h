#pragma once

#include "app/cli/command.h"
#include "core/study/result.h"

#include <QJsonObject>

// Results and plans as the command line prints and reads them.
namespace feederplan::cli {

/// `searched` adds what only `solve` has: the bound, the gap and the alternatives.
QJsonObject resultJson(const Result& result, bool searched);
void printResult(const Result& result);

Exit exitFor(const Result& result);

/// Reads `{"devices": [...]}`. A device may leave out its `year`, and whichever of `kind` and `type` the catalog
/// settles. Throws `InputError` naming the file and the device.
Plan readPlan(const QString& path, const Inputs& inputs);

} // namespace feederplan::cli
