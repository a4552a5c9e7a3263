#pragma once

#include "core/study/result.h"

// What may be shown of a result's bound. A result from version 1 of the file keeps its figure, which was no proof.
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

} // namespace feederplan
