#pragma once

#include "core/study/result.h"
#include "core/study/text.h"

// What a result may claim. One from version 1 of the file keeps its bound, which was no proof.
namespace feederplan {

inline std::optional<double> provenBound(const Result& result)
{
    return result.proof == Proof::None ? std::nullopt : result.lowerBound;
}

/// As a fraction of the total cost.
inline std::optional<double> provenGap(const Result& result)
{
    return result.proof == Proof::None ? std::nullopt : result.gap();
}

/// The most that any other plan could save.
inline std::optional<double> provenGapInMoney(const Result& result)
{
    const std::optional<double> bound = provenBound(result);
    return bound ? std::optional(std::max(0.0, result.planned.totalCost() - *bound)) : std::nullopt;
}

/// For everything that is made from a result whose status is `Cancelled`.
inline QString interruptedNote()
{
    return Text::tr("The search was interrupted, so this plan is only the best that it had found by then.");
}

} // namespace feederplan
