#pragma once

#include "core/planning/problem.h"

namespace feederplan::planning {

/// The choice of what to buy, where and when, as integer variables with their costs and rules.
/// The master problem and the whole MILP share it.
class Investments {
public:
    /// In steps.
    struct Amount {
        double units = 0;
        double energy = 0;
    };

    /// Money in the model is in multiples of `costUnit`.
    Investments(milp::Model& model, const Problem& problem, double costUnit);

    /// With the existing and pinned devices.
    [[nodiscard]] milp::Expression capacity(int year, int resource) const;
    [[nodiscard]] std::vector<Capacity> capacitiesAt(std::span<const double> values) const;

    /// The variables that say how much of a slot there is by some year. The rest follow from them.
    [[nodiscard]] const std::vector<int>& decisions() const { return m_decisions; }
    /// Its variables are the model's first.
    [[nodiscard]] int columnCount() const { return count(m_slotOfColumn); }
    [[nodiscard]] int slotOf(int column) const { return m_slotOfColumn[column]; }
    /// For each type and year of purchase, the variables of all its sites. Storage has two such lists.
    [[nodiscard]] std::vector<std::vector<int>> decisionsByType() const;

    /// `spread`, with each type scaled in each year to the total that it has in `totals`. Lines are those of `totals`.
    [[nodiscard]] std::vector<double> withTotalsOf(std::vector<double> spread, std::span<const double> totals) const;

    /// What a buyable slot has bought by a year.
    [[nodiscard]] Amount amountAt(std::span<const double> values, int slot, int year) const;
    [[nodiscard]] Build buildAt(std::span<const double> values) const;
    /// By column: enough for `capacitiesAt`, and 0 for the rest.
    [[nodiscard]] std::vector<double> valuesOf(const Build& build) const;

    /// Adds rows that allow every build but this one.
    void exclude(milp::Model& model, const Build& build) const;

private:
    /// Each list is by year of purchase, and counts all steps bought by then.
    struct Bought {
        std::vector<milp::Variable> units;
        std::vector<milp::Variable> energy;
    };

    std::vector<milp::Variable> addSteps(milp::Model& model, const char* name, const Steps& steps, int slot);
    milp::Expression addPresence(milp::Model& model, const Slot& slot, const Bought& bought) const;
    [[nodiscard]] milp::Expression amount(const Slot& slot, const Bought& bought, int year, Rate rate) const;
    void addCapacities(milp::Model& model);
    [[nodiscard]] std::vector<double> withSums(std::vector<double> values) const;

    const Problem& m_problem;
    std::vector<Bought> m_bought; ///< By slot.
    std::vector<int> m_decisions;
    std::vector<int> m_slotOfColumn;
    std::vector<std::pair<milp::Variable, milp::Expression>> m_sums;
    std::vector<Capacity> m_settled;                     ///< By year less 1.
    std::vector<std::vector<milp::Expression>> m_chosen; ///< By year of purchase less 1, then resource.
};

} // namespace feederplan::planning
