#pragma once

#include "core/analysis/hosting.h"
#include "core/analysis/reliability.h"

namespace feederplan::analysis {

/// An analysis of one year, doing nothing and with a plan.
template <class Found>
struct BeforeAfter {
    int year = 1;
    Found before;
    std::optional<Found> after; ///< None without a plan, or where it buys nothing.

    [[nodiscard]] const Found& latest() const { return after ? *after : before; }
};

// `result` may be null, and is left aside where it is not for these inputs.

BeforeAfter<Reliability> compareReliability(const Inputs& inputs, const Result* result, int year,
                                            const ReliabilityOptions& options = {}, const Control& control = {});

BeforeAfter<std::vector<BusHosting>> compareHosting(const Inputs& inputs, const Result* result, int year, Hosted hosted,
                                                    const Control& control = {});

} // namespace feederplan::analysis
