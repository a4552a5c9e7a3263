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

    /// The variables of all the sites of one type, which count one thing by one year of purchase.
    struct Family {
        enum class Counts { Units, EnergySteps, Sites };

        int type = 0;
        Counts counts = Counts::Units;
        int stage = 0; ///< The year less 1.
        std::vector<std::pair<int, int>> slotsAndColumns;
    };

    /// Money in the model is in multiples of `costUnit`.
    Investments(milp::Model& model, const Problem& problem, double costUnit);

    /// With the existing and pinned devices.
    [[nodiscard]] milp::Expression capacity(int year, int resource) const;
    /// Adds `factor` times that to a sum. Positions past the last resource stand for the sites that each one takes.
    void addCapacity(milp::Expression& sum, double factor, int year, int resource) const;
    [[nodiscard]] std::vector<Capacity> capacitiesAt(std::span<const double> values) const;

    /// By year, then resource. It is 0 where nothing is bought, and at least 1 where a whole plan buys something.
    [[nodiscard]] std::vector<std::vector<double>> sitesAt(std::span<const double> values) const;
    /// The capacities, each followed by its sites.
    [[nodiscard]] std::vector<Capacity> capacitiesAndSitesAt(std::span<const double> values) const;

    /// The variables that say how much of a slot there is by some year. The rest follow from them.
    [[nodiscard]] const std::vector<int>& decisions() const { return m_decisions; }
    /// Its variables are the model's first.
    [[nodiscard]] int columnCount() const { return count(m_slotOfColumn); }
    [[nodiscard]] int slotOf(int column) const { return m_slotOfColumn[column]; }
    /// By type, then what they count, then year. Every integer variable is in one.
    [[nodiscard]] std::vector<Family> families() const;
    /// By year: the capacities of the existing and pinned devices.
    [[nodiscard]] const std::vector<Capacity>& settled() const { return m_settled; }

    /// What a buyable slot has bought by a year.
    [[nodiscard]] Amount amountAt(std::span<const double> values, int slot, int year) const;
    [[nodiscard]] Build buildAt(std::span<const double> values) const;
    /// By column: with a site taken wherever something is bought.
    [[nodiscard]] std::vector<double> valuesOf(const Build& build) const;

    /// With the variables that only add up others set to match those.
    [[nodiscard]] std::vector<double> withSums(std::vector<double> values) const;

    /// Adds rows that allow every build but this one.
    void exclude(milp::Model& model, const Build& build) const;

private:
    /// Each list is by year of purchase, and counts all steps bought by then.
    struct Bought {
        std::vector<milp::Variable> units;
        std::vector<milp::Variable> energy;
        std::vector<milp::Variable> present; ///< Of the last years, as far as they need it.
    };

    std::vector<milp::Variable> addSteps(milp::Model& model, const char* name, const Steps& steps, int slot);
    milp::Expression addPresence(milp::Model& model, const Slot& slot, Bought& bought) const;
    [[nodiscard]] milp::Expression amount(const Slot& slot, const Bought& bought, int year, Rate rate) const;
    void addCapacities(milp::Model& model);

    const Problem& m_problem;
    std::vector<Bought> m_bought; ///< By slot.
    std::vector<int> m_decisions;
    std::vector<int> m_slotOfColumn;
    std::vector<std::pair<milp::Variable, milp::Expression>> m_sums;
    std::vector<Capacity> m_settled; ///< By year less 1.
    std::vector<std::vector<milp::Expression>>
        m_chosen; ///< By year of purchase less 1, then resource, then their sites.
};

} // namespace feederplan::planning
