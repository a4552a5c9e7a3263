#pragma once

#include "core/verify/findings.h"
#include "core/verify/subject.h"

namespace feederplan::verify {

/// Whether the result reports just those budgets as broken that the plan overspends.
void checkBudgets(const Subject& subject, Findings& findings);

/// The same for the catalog's terms and the caps on sites. A plan that was `searched` for must also be in whole units,
/// within the years of investment, and have the pinned devices. One that a user typed may be anything.
void checkSiting(const Subject& subject, bool searched, Findings& findings);

} // namespace feederplan::verify
