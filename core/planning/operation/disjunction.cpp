#include "core/planning/operation/disjunction.h"

namespace feederplan::planning {

namespace {

/// A search seldom moves further than this share of all that the ranges allow.
constexpr double bendingShare = 0.1;

double difference(const Cut& cut, const Cut* other, int resource)
{
    return cut.slope[resource] - (other != nullptr ? other->slope[resource] : 0);
}

} // namespace

Disjunction::Disjunction(const Problem& problem, const CapacityRange& range, const Capacity& capacity)
    : m_problem(problem), m_range(range), m_capacity(capacity),
      m_roomByType(problem.inputs.catalog.size(), milp::infinity)
{
    for (int resource = 0; resource < count(capacity); ++resource) {
        const Interval ends = range.byResource[resource];
        const double at = capacity[resource];
        if (ends != bounds::exactly(at)) {
            (at == ends.low ? m_atLow : at == ends.high ? m_atHigh : m_inside).push_back(resource);
        }
    }
    for (const TypeRange& type : range.types) {
        // Banks of several types may share a resource, whose room is then not that of one type.
        const auto sharesResources = [&](const TypeRange& other) {
            return other.type != type.type && problem.inputs.catalog[other.type].kind == DeviceKind::Capacitor &&
                   problem.capabilities[other.type] == problem.capabilities[type.type];
        };
        if (std::ranges::none_of(range.types, sharesResources)) {
            m_roomByType[type.type] = type.total.high;
            for (const Interval mw : type.atBus) {
                m_roomByType[type.type] -= mw.low;
            }
        }
    }
}

double Disjunction::sinkInside(const Cut& cut, const Cut* other) const
{
    double sink = 0;
    for (const int resource : m_inside) {
        const double slope = difference(cut, other, resource);
        sink += slope * m_capacity[resource] - m_range.byResource[resource].least(slope);
    }
    return sink;
}

double Disjunction::sinkFromEnds(const Cut& cut, const Cut* other) const
{
    double sink = 0;
    for (const int resource : m_atHigh) {
        sink += std::max(0.0, difference(cut, other, resource)) * m_range.byResource[resource].width();
    }
    std::vector<double> atAllSites(m_roomByType.size());
    std::vector<double> steepest(m_roomByType.size());
    for (const int resource : m_atLow) {
        const int type = m_problem.resources[resource].type;
        const double fall = std::max(0.0, -difference(cut, other, resource));
        atAllSites[type] += fall * m_range.byResource[resource].width();
        steepest[type] = std::max(steepest[type], fall);
    }
    for (int type = 0; type < count(steepest); ++type) {
        sink += steepest[type] > 0 ? std::min(atAllSites[type], steepest[type] * m_roomByType[type]) : 0;
    }
    return sink;
}

Disjunction::Joined Disjunction::below(std::vector<Option> options, std::vector<double>* looseness) const
{
    Cut joined = options.front().cost;
    const double goal = joined.at(m_capacity);
    double level = goal;
    const Cut* lowest = nullptr;
    for (Option& option : options) {
        double reach = option.cost.at(m_capacity) - sinkInside(option.cost, &joined);
        if (option.excess) {
            const double excess = option.excess->at(m_capacity) - sinkInside(*option.excess, nullptr);
            if (excess > sinkFromEnds(*option.excess, nullptr)) {
                option.cost = joined; // No plan in the range can use it.
                continue;
            }
            // Any multiple of the excess may be added to the cost. The least that will do bends the cut least.
            if (excess > 0 && reach < goal) {
                option.cost.add((goal - reach) / excess, *option.excess);
                reach = option.cost.at(m_capacity) - sinkInside(option.cost, &joined);
            }
        }
        lowest = reach < level ? &option.cost : lowest;
        level = std::min(level, reach);
    }
    for (const int resource :
         lowest != nullptr && looseness != nullptr ? std::span(m_inside) : std::span<const int>()) {
        const Interval ends = m_range.byResource[resource];
        (*looseness)[resource] += (goal - level) * (m_capacity[resource] - ends.low) *
                                  (ends.high - m_capacity[resource]) / std::max(ends.width() * ends.width(), 1e-12);
    }
    for (const Option& option : options) {
        const double surplus = option.cost.at(m_capacity) - sinkInside(option.cost, &joined) - level;
        const double sink = sinkFromEnds(option.cost, &joined);
        if (sink <= std::max(surplus, 0.0)) {
            continue;
        }
        const double share = 1 - std::max(surplus, 0.0) / sink;
        for (const int resource : m_atLow) {
            joined.slope[resource] += share * std::min(0.0, difference(option.cost, &joined, resource));
        }
        for (const int resource : m_atHigh) {
            joined.slope[resource] += share * std::max(0.0, difference(option.cost, &joined, resource));
        }
    }
    joined.constant += level - joined.at(m_capacity);
    joined.isLocal = true;
    const double bending = sinkFromEnds(joined, &options.front().cost);
    return {std::move(joined), goal - level + bendingShare * bending};
}

} // namespace feederplan::planning
