#pragma once

#include "core/verify/findings.h"
#include "core/verify/subject.h"

namespace feederplan::verify {

/// Whether lines that are out are open, only switches move, they close no loop, and they keep to the day's operations.
void checkSwitching(const Subject& subject, Findings& findings);

} // namespace feederplan::verify
