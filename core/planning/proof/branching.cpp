#include "core/planning/proof/branching.h"

#include "core/planning/operation/radial_model.h"

#include <numeric>

namespace feederplan::planning {

namespace {

using Counts = Investments::Family::Counts;

/// A subtotal's gains are trusted once it has been branched on so often. Till then it is probed.
constexpr int trustedTimes = 1;
constexpr int probesPerNode = 3;
/// Of the gap. A part that gains less counts as gaining this, so that the other part still decides.
constexpr double leastGainShare = 1e-3;

double distanceOf(const Split& split, bool isAbove)
{
    return isAbove ? split.lastBelow + 1 - split.value : split.value - split.lastBelow;
}

/// A split that puts the value at an end of its part, or near one, and still narrows both parts.
Split around(int subtotal, Interval range, double value)
{
    // Under a huge cap, all that is far above the value is set aside first.
    const double farAbove = range.low + 2 * std::floor(value - range.low) + 4;
    if (range.high > 4 * farAbove) {
        return {subtotal, farAbove, value};
    }
    const double margin = std::floor(range.width() / 5);
    const double wanted = value - range.low > range.high - value ? std::ceil(value) - 1 : std::floor(value);
    return {subtotal, std::clamp(wanted, range.low + margin, range.high - 1 - margin), value};
}

} // namespace

void Brancher::learn(const Split& split, bool isAbove, double gain)
{
    const double distance = distanceOf(split, isAbove);
    if (distance <= wholeTolerance || distance >= 1) {
        return;
    }
    for (Gains* gains : {&m_bySubtotal[split.subtotal], &m_byFamily[m_node.subtotals().familyOf(split.subtotal)]}) {
        gains->at(isAbove ? 1 : 0).sum += std::max(gain, 0.0) / std::max(distance, 0.02);
        ++gains->at(isAbove ? 1 : 0).times;
    }
}

double Brancher::expectedGain(const Split& split, bool isAbove) const
{
    for (const auto& [known, key] : {std::pair{&m_bySubtotal, split.subtotal},
                                     std::pair{&m_byFamily, m_node.subtotals().familyOf(split.subtotal)}}) {
        if (const auto found = known->find(key); found != known->end()) {
            if (const Gain gain = found->second.at(isAbove ? 1 : 0); gain.times > 0) {
                return distanceOf(split, isAbove) * gain.sum / gain.times;
            }
        }
    }
    return distanceOf(split, isAbove) * typicalMerit(m_problem);
}

std::optional<Split> Brancher::onFraction(const Box& box, const NodeProblem::Solution& solution, double gap,
                                          const milp::ShouldStop& shouldStop)
{
    const std::vector<double> values = m_node.subtotals().valuesAt(solution.values);
    const auto scoreOf = [&](double below, double above) {
        return std::max(below, leastGainShare * gap) * std::max(above, leastGainShare * gap);
    };
    std::vector<std::pair<double, Split>> scored;
    for (const int subtotal : m_node.subtotals().fractional(values)) {
        const Split split{subtotal, std::floor(values[subtotal]), values[subtotal]};
        if (!box[subtotal].isPoint() || values[subtotal] > box[subtotal].high || values[subtotal] < box[subtotal].low) {
            scored.emplace_back(scoreOf(expectedGain(split, false), expectedGain(split, true)), split);
        }
    }
    const auto byScore = &std::pair<double, Split>::first;
    std::ranges::stable_sort(scored, std::greater{}, byScore);
    int probes = probesPerNode;
    for (auto& [score, split] : scored) {
        const Gains& gains = m_bySubtotal[split.subtotal];
        if (std::min(gains[0].times, gains[1].times) >= trustedTimes) {
            continue;
        }
        if (probes-- <= 0) {
            score = 0;
            continue;
        }
        std::array<double, 2> gained{};
        for (const int part : {0, 1}) {
            const Interval range =
                part == 0 ? Interval{0, split.lastBelow} : Interval{split.lastBelow + 1, milp::infinity};
            const Interval ends = box[split.subtotal];
            split.bounds.at(part) = range.low > ends.high || range.high < ends.low
                                        ? milp::infinity
                                        : m_node.probe(split.subtotal, range, shouldStop).value_or(solution.bound);
            gained.at(part) = std::min(split.bounds.at(part) - solution.bound, gap);
            learn(split, part == 1, gained.at(part));
        }
        score = scoreOf(gained[0], gained[1]);
    }
    return scored.empty() ? std::nullopt : std::optional(std::ranges::max(scored, {}, byScore).second);
}

std::optional<Split> Brancher::onLooseness(const Box& box, std::span<const double> values,
                                           std::span<const Bounds> bounds, double worthwhile) const
{
    const Subtotals& subtotals = m_node.subtotals();
    const double typical = typicalMerit(m_problem);
    std::map<int, double> blame;
    for (int year = 1; year <= count(bounds); ++year) {
        const Bounds& ofYear = bounds[year - 1];
        std::vector<std::pair<int, double>> injecting; // Families, with what a unit adds to a flow.
        for (int type = 0; type < count(m_problem.inputs.catalog); ++type) {
            const int family = subtotals.unitsOf(type, year);
            for (const auto& [index, column] :
                 family < 0 ? std::span<const std::pair<int, int>>() : subtotals.families()[family].slotsAndColumns) {
                const Slot& slot = m_problem.slotTable[index];
                if (!ofYear.looseness.empty() && ofYear.looseness[slot.resource] > 0) {
                    blame[subtotals.atSite(family, slot.site)] += ofYear.looseness[slot.resource];
                }
                const Role role = m_problem.resources[slot.resource].role;
                if ((role == Role::Output || role == Role::StoragePower) &&
                    (injecting.empty() || injecting.back().first != family)) {
                    injecting.emplace_back(family, slot.units.size);
                }
            }
        }
        for (int bus = 0; bus < count(ofYear.concavityGap); ++bus) {
            const auto spreadOf = [&](const std::pair<int, double>& family) {
                const int subtotal = subtotals.downstream(family.first, bus);
                const Interval range = box[subtotal];
                const double inside = (values[subtotal] - range.low) * (range.high - values[subtotal]);
                return family.second * family.second * (inside + 0.05 * range.width() * range.width());
            };
            const double spread = std::transform_reduce(injecting.begin(), injecting.end(), 0.0, std::plus{}, spreadOf);
            for (const auto& family : ofYear.concavityGap[bus] > 0 && spread > 0 ? injecting : decltype(injecting)()) {
                blame[subtotals.downstream(family.first, bus)] +=
                    std::min(ofYear.concavityGap[bus], typical) * spreadOf(family) / spread;
            }
        }
    }
    std::erase_if(blame, [&](const auto& entry) { return box[entry.first].isPoint(); });
    double sum = 0;
    std::ranges::for_each(blame, [&](const auto& entry) { sum += entry.second; });
    if (blame.empty() || sum <= worthwhile) {
        return std::nullopt;
    }
    const int worst = std::ranges::max_element(blame, {}, &std::pair<const int, double>::second)->first;
    return around(worst, box[worst], values[worst]);
}

std::optional<Split> Brancher::onShape(const Box& box, std::span<const double> values) const
{
    const Subtotals& subtotals = m_node.subtotals();
    std::optional<Split> chosen;
    for (int family = count(subtotals.families()) - 1; family >= 0; --family) {
        for (const auto& [index, column] : subtotals.families()[family].slotsAndColumns) {
            const Slot& slot = m_problem.slotTable[index];
            const int subtotal = subtotals.atSite(family, slot.site);
            if (m_problem.resources[slot.resource].shapesNetwork && !box[subtotal].isPoint() &&
                (!chosen || values[subtotal] > chosen->value)) {
                // Once nothing more is wanted, one split on the total settles all the rest.
                const int total = subtotals.total(family);
                const bool isLast = values[subtotal] == 0 && values[total] == box[total].low && !box[total].isPoint();
                chosen = isLast ? Split{total, values[total], 0} : Split{subtotal, 0, values[subtotal]};
            }
        }
    }
    return chosen;
}

std::optional<Split> Brancher::onAnything(const Box& box, std::span<const double> values) const
{
    const Subtotals& subtotals = m_node.subtotals();
    const auto towardsValue = [&](int subtotal) {
        const double value = box[subtotal].clamp(std::round(values[subtotal]));
        return Split{subtotal, value < box[subtotal].high ? value : value - 1, value};
    };
    for (int family = count(subtotals.families()) - 1; family >= 0; --family) {
        if (subtotals.families()[family].counts != Counts::Sites && !box[subtotals.total(family)].isPoint()) {
            return towardsValue(subtotals.total(family));
        }
    }
    std::optional<int> widest;
    for (int family = 0; family < count(subtotals.families()); ++family) {
        for (const auto& [index, column] : subtotals.families()[family].slotsAndColumns) {
            const int subtotal = subtotals.atSite(family, m_problem.slotTable[index].site);
            const auto rank = [&](int of) { return std::pair(values[of] - box[of].low, box[of].width()); };
            if (subtotals.families()[family].counts != Counts::Sites && !box[subtotal].isPoint() &&
                (!widest || rank(subtotal) > rank(*widest))) {
                widest = subtotal;
            }
        }
    }
    if (widest && std::round(values[*widest]) > box[*widest].low) {
        return Split{*widest, std::min(std::round(values[*widest]), box[*widest].high) - 1, values[*widest]};
    }
    return widest ? std::optional(towardsValue(*widest)) : std::nullopt;
}

} // namespace feederplan::planning
