#include "core/planning/search/plan_book.h"

#include "core/planning/purchases.h"

#include <set>

namespace feederplan::planning {

bool isBetter(const Value& a, const Value& b, double margin)
{
    return a.feasible() != b.feasible() ? a.feasible() : a.merit() < b.merit() - margin;
}

PlanBook::PlanBook(const Problem& ofProblem, Evaluator& withEvaluator, milp::ShouldStop stopWhen,
                   std::function<void()> onWork)
    : problem(ofProblem), evaluator(withEvaluator), shouldStop(std::move(stopWhen)), m_onWork(std::move(onWork))
{
}

Evaluation PlanBook::operate(const std::vector<Capacity>& capacities, Depth depth, const BoundRequest* request)
{
    std::optional<Evaluation> evaluation = evaluator.evaluate(capacities, depth, shouldStop, request);
    if (!evaluation) {
        throw Stopped();
    }
    m_onWork();
    return std::move(*evaluation);
}

const Priced& PlanBook::price(const Build& build, const Value& rival)
{
    const std::vector<Capacity> capacities = capacitiesOf(problem, build);
    const auto pricedAt = [&](Depth depth) {
        const Evaluation evaluation = operate(capacities, depth);
        Priced priced{build, evaluation.value, evaluation.isWhole, evaluation.isExhaustive};
        priced.value.cost += ownershipCost(problem, build);
        return priced;
    };
    const Priced* known = find(build);
    Priced priced = known != nullptr ? *known : pricedAt(Depth::Relaxed);
    if (!priced.isWhole && (isBetter(priced.value, rival) || isBetter(priced.value, m_best.value))) {
        priced = pricedAt(Depth::Whole);
        priced.isWhole = true;
    }
    if (priced.isWhole && isBetter(priced.value, m_best.value)) {
        setBest(priced);
        m_onWork();
    }
    return m_priced[build] = std::move(priced);
}

void PlanBook::enter(const Build& build, const Value& value)
{
    const Priced& priced = m_priced[build] = {build, value, true, !problem.reconfigures};
    if (isBetter(value, m_best.value)) {
        setBest(priced);
    }
}

void PlanBook::setBest(const Priced& priced)
{
    m_best = priced;
    m_gaps = gapsFor(problem, priced.value.cost + fixedCost(problem), investmentCost(problem, priced.build));
}

void PlanBook::raisePenalty(double factor)
{
    evaluator.setPenalty(factor * evaluator.penalty());
    std::erase_if(m_priced, [](const auto& entry) { return !entry.second.value.feasible(); });
    if (!m_best.value.feasible()) {
        m_best.value.penalty = std::numeric_limits<double>::max();
        price(Build(m_best.build));
    }
}

const Priced* PlanBook::find(const Build& build) const
{
    const auto found = m_priced.find(build);
    return found == m_priced.end() ? nullptr : &found->second;
}

double PlanBook::goalFor(double gapInMoney) const
{
    // A little past the gap, so that rounding cannot leave a bound just short of it.
    constexpr double safeShare = 0.995;
    return m_best.value.feasible() ? m_best.value.cost - safeShare * gapInMoney : milp::infinity;
}

void PlanBook::throwIfStopped() const
{
    if (shouldStop()) {
        throw Stopped();
    }
}

std::vector<Build> PlanBook::runnersUp(int most) const
{
    std::vector<const Priced*> ranked;
    for (const auto& [build, priced] : m_priced) {
        // One that costs a tenth more is no alternative, only a step on the way.
        if (priced.value.feasible() && priced.value.cost <= m_best.value.cost + 0.1 * std::abs(m_best.value.cost)) {
            ranked.push_back(&priced);
        }
    }
    std::ranges::stable_sort(ranked, {}, [](const Priced* priced) { return priced->value.cost; });
    std::set<std::set<int>> sitings;
    const auto isNew = [&](const Build& build) {
        std::set<int> siting;
        std::ranges::transform(build, std::inserter(siting, siting.end()), &Purchase::slot);
        return sitings.insert(siting).second;
    };
    isNew(m_best.build);
    std::vector<Build> builds;
    for (auto next = ranked.begin(); next != ranked.end() && count(builds) < most; ++next) {
        if (isNew((*next)->build)) {
            builds.push_back((*next)->build);
        }
    }
    return builds;
}

} // namespace feederplan::planning
