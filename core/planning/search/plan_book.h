#pragma once

#include "core/planning/search/cut_pool.h"

#include <exception>

namespace feederplan::planning {

/// Unwinds the search after a cancel or at the time limit. What it had found is in the `PlanBook`.
class Stopped : public std::exception {};

/// Within the limits comes first, then the lesser merit.
bool isBetter(const Value& a, const Value& b, double margin = 0);

/// A build with the value of owning and operating it.
struct Priced {
    Build build;
    Value value;
    bool isWhole = false; ///< If not, the value is a lower bound, which was too high to be worth refining.
    bool isExhaustive = true;
};

/// Prices builds, and remembers each one and the best.
class PlanBook {
public:
    /// `onWork` is called after each evaluation.
    PlanBook(const Problem& ofProblem, Evaluator& withEvaluator, milp::ShouldStop stopWhen,
             std::function<void()> onWork);

    /// Throws `Stopped`, as does all that operates anything.
    Evaluation operate(const std::vector<Capacity>& capacities, Depth depth);
    /// Rounds the operation only where the result could beat `rival`.
    const Priced& price(const Build& build, const Value& rival = {0, milp::infinity});
    /// For a build whose value is known already.
    void enter(const Build& build, const Value& value);
    /// Multiplies the penalty, and forgets the values that had one.
    void raisePenalty(double factor);

    [[nodiscard]] const Priced* find(const Build& build) const;
    /// Something must have been priced.
    [[nodiscard]] const Priced& best() const { return m_best; }
    /// The merit that a bound must reach to prove the gap that the study asks for.
    [[nodiscard]] double provingBound() const;
    /// How far that is below the best.
    [[nodiscard]] double allowance() const { return m_best.value.merit() - provingBound(); }
    /// A little past the proving bound, so that rounding cannot leave a bound just short.
    [[nodiscard]] double cutoff() const { return provingBound() + 1e-3 * allowance(); }
    void throwIfStopped() const;
    /// Builds within the limits that use different sites or types, cheapest first.
    [[nodiscard]] std::vector<Build> runnersUp(int most) const;

    const Problem& problem;
    Evaluator& evaluator;
    milp::ShouldStop shouldStop;

private:
    std::function<void()> m_onWork;
    std::map<Build, Priced> m_priced;
    Priced m_best{.value = {0, milp::infinity}};
};

} // namespace feederplan::planning
