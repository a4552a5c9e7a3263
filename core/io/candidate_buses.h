#pragma once

#include "core/io/feeder_import.h"

namespace feederplan::io {

/// Clears `Bus::isCandidate` away from the primary voltage, and says in `assumed` which buses are left.
/// Readers have cleared it already where they know better: on single-phase laterals, and at buses that they add.
void keepPrimaryCandidates(ImportedFeeder& imported);

} // namespace feederplan::io
