#pragma once

#include "core/study/result.h"

namespace feederplan::cli {

/// Reads `{"devices": [...]}`, from standard input for "-". A device may leave out its `year`, and whichever of `kind`
/// and `type` the catalog settles. Throws `InputError` naming the file and the device.
Plan readPlan(const QString& path, const Inputs& inputs);

} // namespace feederplan::cli
