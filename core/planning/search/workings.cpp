#include "core/planning/search/workings.h"

namespace feederplan::planning {

namespace {

/// Each variant's result keeps its own, beside its pool of cuts.
constexpr std::size_t maxSeenBytes = 16'000'000;

Inputs withoutPrices(Inputs inputs)
{
    inputs.budgets.clear();
    inputs.pinned.clear();
    inputs.forbidden.clear();
    inputs.profiles.history.clear();
    inputs.economics.interestRate = 0;
    for (DeviceType& type : inputs.catalog) {
        type.costPerUnit = type.upkeepPerUnitYear = type.lifetimeYears = type.subsidyFraction = 0;
        type.storage.costPerKw = type.storage.costPerKwh = 0;
        type.storage.upkeepPerKwYear = type.storage.disposalPerKwh = 0;
        type.line.costPerKm = type.line.costPerOhm = 0;
        type.maxSites.reset();
    }
    return inputs;
}

/// Cuts and builds name resources and slots by position.
std::vector<std::array<int, 3>> layoutOf(const Problem& problem)
{
    std::vector<std::array<int, 3>> layout;
    for (const Slot& slot : problem.slotTable) {
        layout.push_back({slot.type, slot.site, slot.resource});
    }
    return layout;
}

} // namespace

Workings::Workings(const Problem& problem)
    : pool(problem), m_operation(withoutPrices(problem.inputs)), m_layout(layoutOf(problem))
{
}

void Workings::lendTo(Assessor& assessor)
{
    assessor.idle = m_idle;
    assessor.evaluator.seen = std::exchange(m_seen, {});
}

void Workings::takeFrom(const Assessor& assessor)
{
    m_idle = assessor.idle;
    const SeenYears& seen = assessor.evaluator.seen;
    for (const auto& [key, year] : seen.years) {
        if (seen.bytes <= maxSeenBytes || (year->cuts.empty() && m_seen.bytes < maxSeenBytes)) {
            m_seen.add(key, year);
        }
    }
}

bool Workings::holdFor(const Problem& problem) const
{
    return m_layout == layoutOf(problem) && sameProblem(m_operation, withoutPrices(problem.inputs));
}

} // namespace feederplan::planning
