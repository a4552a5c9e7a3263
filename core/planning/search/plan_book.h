#pragma once

#include "core/planning/gaps.h"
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
    Evaluation operate(const std::vector<Capacity>& capacities, Depth depth, const BoundRequest* request = nullptr);
    /// Rounds the operation only where the result could beat `rival`.
    const Priced& price(const Build& build, const Value& rival = {0, milp::infinity});
    /// For a build whose value is known already.
    void enter(const Build& build, const Value& value);
    /// Multiplies the penalty, and forgets the values that had one.
    void raisePenalty(double factor);

    [[nodiscard]] const Priced* find(const Build& build) const;
    /// Something must have been priced.
    [[nodiscard]] const Priced& best() const { return m_best; }
    [[nodiscard]] const std::map<Build, Priced>& priced() const { return m_priced; }
    /// The gaps that the study asks for, at the best plan.
    [[nodiscard]] const Gaps& gaps() const { return m_gaps; }
    /// The cost that a bound must reach to prove a gap. It is infinite until a plan keeps the limits.
    [[nodiscard]] double goalFor(double gapInMoney) const;
    /// Plans that cannot cost less than this are of no interest, whichever plan ends as the best.
    [[nodiscard]] double discardLevel() const { return goalFor(m_gaps.finest); }
    void reportWork() const { m_onWork(); }
    void throwIfStopped() const;
    /// Builds within the limits that use different sites or types, cheapest first.
    [[nodiscard]] std::vector<Build> runnersUp(int most) const;

    const Problem& problem;
    Evaluator& evaluator;
    milp::ShouldStop shouldStop;

private:
    void setBest(const Priced& priced);

    std::function<void()> m_onWork;
    std::map<Build, Priced> m_priced;
    Priced m_best{.value = {0, milp::infinity}};
    Gaps m_gaps;
};

} // namespace feederplan::planning
