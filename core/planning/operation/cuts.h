#pragma once

#include "core/planning/operation/moment.h"

#include <functional>

namespace feederplan::planning {

/// A plane for the cost of operating a group of days, as a function of that year's capacities.
/// Against fixed prices each device can do no better than its best response, which is proportional to its size.
struct Cut {
    int group = 0;
    double constant = 0;
    /// By resource. A true cut may have as many again, for the sites that each resource takes.
    std::vector<double> slope;
    bool isLocal = false; ///< It holds only for capacities within the range that it was made for.

    Cut& add(double factor, const Cut& other);
    Cut& operator+=(const Cut& other) { return add(1, other); }
    /// `capacity` must have the sites too, where the cut has slopes for them.
    [[nodiscard]] double at(const Capacity& capacity) const;
};

/// One dispatched day, with the weight of an hour of it in the total.
struct PricedDay {
    const OperatingDay& day;
    std::span<const Moment> moments;
    const Capacity& capacity;
    double weight = 0;
};

/// Adds a day to a plane that touches its cost. That is a guide for the search, and no bound: see `day_bound.h`.
void addTangentCut(const Problem& problem, const PricedDay& priced, Cut& cut);

/// Adds the most that each store can earn in a day. `valueAt` gives the worth of a MW by step and bus.
/// `money` is the weight of their wear.
void addStorageSlopes(const Problem& problem, const PricedDay& priced, const std::function<double(int, int)>& valueAt,
                      double money, Cut& cut);

int sourceAt(const Problem& problem, int bus);

} // namespace feederplan::planning
