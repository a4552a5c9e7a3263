#pragma once

#include "core/milp/coin.h"
#include "core/planning/operation/capacity_range.h"
#include "core/planning/search/investments.h"

namespace feederplan::planning {

/// A range for each subtotal, which describes a set of plans.
using Box = std::vector<Interval>;

/// The whole numbers that the search branches on. Each family of variables has three kinds: what one site has, what a
/// bus and all that it feeds have, and what the whole feeder has.
///
/// Neighbouring sites are nearly alike, so ruling one out proves little. Flows depend on all that lies downstream.
class Subtotals {
public:
    using Family = Investments::Family;

    Subtotals(const Problem& problem, const Investments& investments, const milp::Model& model);

    [[nodiscard]] const std::vector<Family>& families() const { return m_families; }
    [[nodiscard]] const Box& widestBox() const { return m_widest; }

    // A place is a bus, or a line for what sits on lines.
    [[nodiscard]] int atSite(int family, int place) const { return m_first[family] + 2 * place; }
    [[nodiscard]] int downstream(int family, int place) const { return atSite(family, place) + 1; }
    [[nodiscard]] int total(int family) const { return m_first[family + 1] - 1; }
    [[nodiscard]] int familyOf(int subtotal) const;
    [[nodiscard]] std::vector<int> columnsOf(int subtotal) const;
    /// The family of a type's units in a year of the study, or -1.
    [[nodiscard]] int unitsOf(int type, int year) const;

    /// Narrows each range by the others. False where the box holds no plan.
    bool propagate(Box& box) const;
    [[nodiscard]] std::vector<milp::Bounds> columnBounds(const Box& box) const;
    /// By year.
    [[nodiscard]] std::vector<CapacityRange> capacityRanges(const Box& box) const;

    [[nodiscard]] std::vector<double> valuesAt(std::span<const double> columnValues) const;
    /// Those that are not whole. Of several along a feeder that add up the same sites' values, the middle one.
    [[nodiscard]] std::vector<int> fractional(std::span<const double> values) const;
    /// What lies downstream of each place, for each different set of sites. Larger sets come first.
    [[nodiscard]] std::vector<int> groupsOf(int family) const;

private:
    /// Places as a tree. The last is a root above all the others.
    struct Places {
        std::vector<int> parent;
        std::vector<int> order; ///< Parents come before their children.
    };

    [[nodiscard]] const Places& placesOf(int family) const;
    bool propagateAlongFeeder(int family, Box& box) const;
    void propagateBetweenFamilies(Box& box) const;
    void addToRange(int family, const Box& box, CapacityRange& range) const;

    const Problem& m_problem;
    std::vector<Family> m_families;
    std::vector<int> m_first; ///< By family, and one more.
    Places m_buses;
    Places m_lines;
    std::vector<int> m_column; ///< By subtotal: that of a site, or -1.
    Box m_widest;
    std::vector<CapacityRange> m_settled; ///< By year: of the existing and pinned devices alone.
};

/// A value this near to a whole number is one.
inline constexpr double wholeTolerance = 1e-6;

} // namespace feederplan::planning
