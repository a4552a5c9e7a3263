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

    auto operator<=>(const Merit&) const = default;
};

/// All that a search has priced and learnt, and how much work it has left.
class Ledger {
public:
    Ledger(const Choices& choices, AcPricer& pricer, int wanted, std::function<bool()> interrupted);

    /// Prices an allowed plan, once.
    Merit price(const Banks& banks, bool withGradient = false);
    /// Prices any kvar with its gradient. None where the flow has no solution.
    std::optional<Sample> probe(const BySite& kvar);

    [[nodiscard]] bool knows(const Banks& banks) const { return m_merits.contains(banks); }
    [[nodiscard]] const std::set<std::pair<Merit, Banks>>& leaders() const { return m_leaders; }
    [[nodiscard]] const Banks& best() const { return m_leaders.begin()->second; }
    /// The cost that a plan within the limits must beat to be among the leaders.
    [[nodiscard]] double threshold() const;
    [[nodiscard]] const std::vector<Sample>& samples() const { return m_samples; }
    [[nodiscard]] const std::vector<Cut>& cuts() const { return m_cuts; }

    /// Counts work, in steps of about one multiplication, so that the search ends at the same point every time.
    void spend(double work) { m_workLeft -= work; }
    void allow(double work) { m_workLeft = work; }
    [[nodiscard]] bool mustEnd() const { return m_workLeft < 0 || m_interrupted(); }

private:
    Pricing record(const BySite& kvar, bool withGradient);

    const Choices& m_choices;
    AcPricer& m_pricer;
    int m_wanted;
    std::function<bool()> m_interrupted;
    double m_workLeft = 0;
    std::map<Banks, Merit> m_merits;
    std::set<std::pair<Merit, Banks>> m_leaders;
    std::vector<Sample> m_samples;
    std::vector<Cut> m_cuts;
};

} // namespace feederplan::planning::capacitors
