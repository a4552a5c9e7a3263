#pragma once

#include "core/planning/operation/capacity_range.h"
#include "core/planning/operation/cuts.h"

namespace feederplan::planning {

/// One way to operate a period: a configuration, with some islands energised and its banks within some steps.
struct Option {
    Cut cost;
    std::optional<Cut> excess; ///< Where it breaks a limit. It is above 0 only where the limits cannot be kept.
};

/// Joins the bounds of the ways to operate a period into one that holds whichever is chosen.
/// See "Choices in operation" in docs/model.md.
class Disjunction {
public:
    /// The result is as high as it can be made at `capacity`.
    Disjunction(const Problem& problem, const CapacityRange& range, const Capacity& capacity);

    struct Joined {
        Cut cut;
        double loss = 0; ///< Roughly what it gives up, at the capacity and near it, against the first option alone.
    };

    /// A cut below all the options throughout the range. It starts from the slopes of the first.
    /// What it gives up at the capacity is added to `looseness`, by resource, unless that is null.
    [[nodiscard]] Joined below(std::vector<Option> options, std::vector<double>* looseness) const;

private:
    /// How far `cut` can sink below `other`, by moving the capacities that lie inside their ranges.
    [[nodiscard]] double sinkInside(const Cut& cut, const Cut* other) const;
    /// The same by moving those that lie at an end.
    [[nodiscard]] double sinkFromEnds(const Cut& cut, const Cut* other) const;

    const Problem& m_problem;
    const CapacityRange& m_range;
    const Capacity& m_capacity;
    std::vector<int> m_inside;
    std::vector<int> m_atLow;
    std::vector<int> m_atHigh;
    std::vector<double> m_roomByType; ///< How much all sites together can have above their least.
};

} // namespace feederplan::planning
