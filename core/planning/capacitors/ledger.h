#pragma once

#include "core/planning/capacitors/loss_model.h"

#include <functional>
#include <map>
#include <set>

namespace feederplan::planning::capacitors {

/// Plans order by how far they break the limits, and then by cost.
struct Merit {
    double excess = 0;
    double cost = 0;

    /// The excess of a plan whose flow collapsed or was not found.
    static constexpr double unsolved = 1e6;

    auto operator<=>(const Merit&) const = default;
};

/// All that a search has priced and learnt, and how much work it has left.
class Ledger {
public:
    Ledger(const Choices& choices, AcPricer& pricer, int wanted, std::function<bool()> interrupted);

    /// From now on each gradient comes with the proofs that can be had in this metric. It must outlive the pricing.
    void proveIn(const Metric& metric) { m_metric = &metric; }

    /// Prices an allowed plan, once.
    Merit price(const Banks& banks, bool withGradient = false);
    /// Prices any kvar with its gradient. None where the flow has no solution.
    std::optional<Sample> probe(const BySite& kvar);

    [[nodiscard]] bool knows(const Banks& banks) const { return m_merits.contains(banks); }
    [[nodiscard]] const std::set<std::pair<Merit, Banks>>& leaders() const { return m_leaders; }
    [[nodiscard]] const Banks& best() const { return m_leaders.begin()->second; }
    /// The cost that a plan within the limits must beat to be among the leaders.
    [[nodiscard]] double threshold() const;
    /// Those with a gradient.
    [[nodiscard]] const std::vector<Sample>& samples() const { return m_samples; }
    [[nodiscard]] const std::vector<Cut>& cuts() const { return m_cuts; }

    /// The total of the best plan within the limits; infinite while there is none.
    [[nodiscard]] double bestCost() const;

    /// Counts work, in steps of about one multiplication, so that the search ends at the same point every time.
    void spend(double work) { m_workLeft -= work; }
    /// The work of pricing one plan without its gradient.
    [[nodiscard]] double pricingWork() const;
    void allow(double work) { m_workLeft = work; }
    [[nodiscard]] bool mustEnd() const { return m_workLeft < 0 || m_interrupted(); }

private:
    std::optional<Sample> record(const BySite& kvar, bool withGradient);

    const Choices& m_choices;
    AcPricer& m_pricer;
    const Metric* m_metric = nullptr;
    int m_wanted;
    std::function<bool()> m_interrupted;
    double m_workLeft = 0;
    std::map<Banks, Merit> m_merits;
    std::set<std::pair<Merit, Banks>> m_leaders;
    std::vector<Sample> m_samples;
    std::vector<Cut> m_cuts;
};

} // namespace feederplan::planning::capacitors
