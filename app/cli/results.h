#pragma once

#include "app/cli/command.h"
#include "core/study/result.h"

#include <QJsonObject>

// Results as the command line prints them.
namespace feederplan::cli {

/// `searched` adds what only `solve` has: the bound, the gap and the alternatives.
QJsonObject resultJson(const Result& result, bool searched);
void printResult(const Result& result, bool searched);

/// Warns of a search that was interrupted, and of whatever the independent check disagreed with.
void warnOfDoubts(const Result& result);

Exit exitFor(const Result& result);

} // namespace feederplan::cli
