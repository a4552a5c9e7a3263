#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// The study with its caps cut down to the size of the load. None where no cap is far above that.
///
/// Under huge caps the search spends its work on plans that no feeder could carry. The plan for this study is allowed
/// in the real one too, so starting from it keeps a higher cap from giving a worse answer.
std::optional<Inputs> withModestCaps(const Problem& problem);

} // namespace feederplan::planning
