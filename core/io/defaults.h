#pragma once

#include "core/study/study.h"

namespace feederplan::io {

/// A type of each kind with round, synthetic prices, in sizes that suit a feeder of this peak load.
Catalog defaultCatalog(double loadKw = 4000);

/// A study of the feeder that can be solved at once: the default catalog, budgets and two synthetic days.
/// It puts up with the limits that the feeder breaks already. A study that starts without buses has none to put up
/// with.
Study newStudy(const Feeder& feeder);

/// Where the samples are, for an installed program or one in its build folder. Empty if there are none.
QString samplesFolder();

} // namespace feederplan::io
