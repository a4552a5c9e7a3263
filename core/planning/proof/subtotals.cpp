#include "core/planning/proof/subtotals.h"

#include "core/planning/purchases.h"

#include <numeric>
#include <ranges>

namespace feederplan::planning {

using bounds::exactly;
using Counts = Investments::Family::Counts;

namespace {

/// Each round passes what one family knows to the next. More seldom narrow anything.
constexpr int propagationRounds = 3;

bool injects(DeviceKind kind)
{
    return !sitsOnLine(kind) && kind != DeviceKind::Substation;
}

bool isWhole(double value)
{
    return std::abs(value - std::round(value)) <= wholeTolerance;
}

CapacityRange settledRange(const Problem& problem, const Investments& investments, int year)
{
    CapacityRange range;
    std::ranges::transform(investments.settled()[year - 1], std::back_inserter(range.byResource),
                           [](double amount) { return exactly(amount); });
    const std::vector<Interval> none(problem.network.busCount());
    for (const Slot& slot : problem.slotTable) {
        if (injects(problem.inputs.catalog[slot.type].kind) &&
            (range.types.empty() || range.types.back().type != slot.type)) {
            range.types.push_back({slot.type, none, none});
        }
    }
    for (const Build* purchases : {&problem.existing, &problem.pinned}) {
        for (const Purchase& purchase : *purchases) {
            const Slot& slot = problem.slotTable[purchase.slot];
            const auto type = std::ranges::find(range.types, slot.type, &TypeRange::type);
            if (purchase.year <= year && type != range.types.end()) {
                for (Interval* sum : {&type->atBus[slot.site], &type->downstream[slot.site], &type->total}) {
                    *sum += exactly(purchase.size * capacityPerSize(problem, slot));
                }
            }
        }
    }
    for (TypeRange& type : range.types) {
        for (const auto& link : problem.normalTree.links | std::views::reverse) {
            type.downstream[link.parent] += type.downstream[link.bus];
        }
    }
    return range;
}

} // namespace

Subtotals::Subtotals(const Problem& problem, const Investments& investments, const milp::Model& model)
    : m_problem(problem), m_families(investments.families()), m_first{0}
{
    const powerflow::Tree& tree = problem.normalTree;
    const int buses = problem.network.busCount();
    const int lines = count(problem.network.branches);
    m_buses = {std::vector(buses + 1, buses), {buses}};
    m_lines = {std::vector(lines + 1, lines), std::vector(lines + 1, lines)};
    std::iota(m_lines.order.begin() + 1, m_lines.order.end(), 0);
    for (int bus = 0; bus < buses; ++bus) {
        if (tree.linkOf[bus] < 0) {
            m_buses.order.push_back(bus);
        }
    }
    for (const powerflow::Tree::Link& link : tree.links) {
        m_buses.parent[link.bus] = link.parent;
        m_buses.order.push_back(link.bus);
    }
    for (int family = 0; family < count(m_families); ++family) {
        m_first.push_back(m_first.back() + 2 * count(placesOf(family).parent));
        m_column.resize(m_first.back(), -1);
        m_widest.resize(m_first.back());
        for (int place = 0; place < count(placesOf(family).parent); ++place) {
            m_widest[downstream(family, place)].high = std::numeric_limits<double>::max();
        }
        for (const auto& [slot, column] : m_families[family].slotsAndColumns) {
            const int subtotal = atSite(family, problem.slotTable[slot].site);
            m_column[subtotal] = column;
            m_widest[subtotal].high = model.columns[column].upper;
        }
    }
    propagate(m_widest);
    for (int year = 1; year <= problem.years(); ++year) {
        m_settled.push_back(settledRange(problem, investments, year));
    }
}

const Subtotals::Places& Subtotals::placesOf(int family) const
{
    return sitsOnLine(m_problem.inputs.catalog[m_families[family].type].kind) ? m_lines : m_buses;
}

int Subtotals::familyOf(int subtotal) const
{
    return static_cast<int>(std::ranges::upper_bound(m_first, subtotal) - m_first.begin()) - 1;
}

int Subtotals::unitsOf(int type, int year) const
{
    const auto found = std::ranges::find_if(m_families, [&](const Family& family) {
        return family.type == type && family.counts == Counts::Units &&
               family.stage == std::min(year, m_problem.stages()) - 1;
    });
    return found == m_families.end() ? -1 : static_cast<int>(found - m_families.begin());
}

std::vector<int> Subtotals::columnsOf(int subtotal) const
{
    if (m_column[subtotal] >= 0) {
        return {m_column[subtotal]};
    }
    const int family = familyOf(subtotal);
    const Places& places = placesOf(family);
    std::vector<bool> isBelow(places.parent.size());
    std::vector<int> columns;
    for (const int place : places.order) {
        isBelow[place] = downstream(family, place) == subtotal || isBelow[places.parent[place]];
        if (isBelow[place] && m_column[atSite(family, place)] >= 0) {
            columns.push_back(m_column[atSite(family, place)]);
        }
    }
    return columns;
}

bool Subtotals::propagateAlongFeeder(int family, Box& box) const
{
    const Places& places = placesOf(family);
    thread_local std::vector<Interval> sums;
    sums.assign(places.parent.size(), {});
    for (const int place : places.order | std::views::reverse) {
        Interval& below = box[downstream(family, place)];
        below.narrow(sums[place] += box[atSite(family, place)]);
        if (below.low > below.high || box[atSite(family, place)].width() < 0) {
            return false;
        }
        sums[places.parent[place]] += place != places.parent[place] ? below : Interval();
    }
    for (const int place : places.order) {
        Interval& below = box[downstream(family, place)];
        if (const int parent = places.parent[place]; parent != place) {
            below.narrow(box[downstream(family, parent)] - withoutTerm(sums[parent], below));
        }
        Interval& own = box[atSite(family, place)];
        own.narrow(below - withoutTerm(sums[place], own));
    }
    return true;
}

void Subtotals::propagateBetweenFamilies(Box& box) const
{
    for (int family = 0; family < count(m_families); ++family) {
        const Family& amounts = m_families[family];
        for (int other = family + 1; other < count(m_families) && m_families[other].type == amounts.type; ++other) {
            const Family& second = m_families[other];
            if (amounts.counts == Counts::Sites || second.slotsAndColumns.size() != amounts.slotsAndColumns.size()) {
                continue;
            }
            const bool isNextYear = second.counts == amounts.counts && second.stage == amounts.stage + 1;
            if (!isNextYear && !(second.counts == Counts::Sites && second.stage == amounts.stage)) {
                continue;
            }
            Interval perSite{milp::infinity, 1};
            for (const auto& [index, column] : amounts.slotsAndColumns) {
                const Slot& slot = m_problem.slotTable[index];
                const Steps& steps = amounts.counts == Counts::Units ? slot.units : slot.energy;
                perSite.widen({1.0 * steps.least, 1.0 * steps.most});
            }
            for (int offset = 0; offset < m_first[family + 1] - m_first[family]; ++offset) {
                Interval& amount = box[m_first[family] + offset];
                Interval& then = box[m_first[other] + offset];
                if (isNextYear) {
                    amount.high = std::min(amount.high, then.high);
                    then.low = std::max(then.low, amount.low);
                } else {
                    amount.narrow({then.low * perSite.low, then.high * perSite.high});
                    then.narrow({std::ceil(amount.low / perSite.high),
                                 perSite.low > 0 ? std::floor(amount.high / perSite.low) : then.high});
                }
            }
        }
    }
}

bool Subtotals::propagate(Box& box) const
{
    for (int round = 0; round < propagationRounds; ++round) {
        if (round > 0) {
            propagateBetweenFamilies(box);
        }
        for (int family = 0; family < count(m_families); ++family) {
            if (!propagateAlongFeeder(family, box)) {
                return false;
            }
        }
    }
    return std::ranges::all_of(box, [](Interval range) { return range.low <= range.high; });
}

std::vector<milp::Bounds> Subtotals::columnBounds(const Box& box) const
{
    std::vector<milp::Bounds> columns;
    for (int subtotal = 0; subtotal < count(box); ++subtotal) {
        if (m_column[subtotal] >= 0) {
            columns.push_back({m_column[subtotal], box[subtotal].low, box[subtotal].high});
        }
    }
    return columns;
}

void Subtotals::addToRange(int family, const Box& box, CapacityRange& range) const
{
    const Family& members = m_families[family];
    const Slot& first = m_problem.slotTable[members.slotsAndColumns.front().first];
    const bool isEnergy = members.counts == Counts::EnergySteps;
    const double perStep = isEnergy ? first.energy.size / 1000 : first.units.size * capacityPerSize(m_problem, first);
    for (const auto& [index, column] : members.slotsAndColumns) {
        const Slot& slot = m_problem.slotTable[index];
        const Interval steps = box[atSite(family, slot.site)];
        range.byResource[slot.resource + (isEnergy ? 1 : 0)] += perStep * steps;
        if (slot.kwhPerKw > 0) {
            range.byResource[slot.resource + 1] += slot.kwhPerKw * slot.units.size / 1000 * steps;
        }
    }
    const auto type = std::ranges::find(range.types, members.type, &TypeRange::type);
    if (isEnergy || type == range.types.end()) {
        return;
    }
    for (int bus = 0; bus < count(type->atBus); ++bus) {
        type->atBus[bus] += perStep * box[atSite(family, bus)];
        type->downstream[bus] += perStep * box[downstream(family, bus)];
    }
    type->total += perStep * box[total(family)];
}

std::vector<CapacityRange> Subtotals::capacityRanges(const Box& box) const
{
    std::vector<CapacityRange> ranges = m_settled;
    for (int family = 0; family < count(m_families); ++family) {
        const Family& members = m_families[family];
        const int lastYear = members.stage + 1 == m_problem.stages() ? m_problem.years() : members.stage + 1;
        for (int at = members.stage; members.counts != Counts::Sites && at < lastYear; ++at) {
            addToRange(family, box, ranges[at]);
        }
    }
    return ranges;
}

std::vector<double> Subtotals::valuesAt(std::span<const double> columnValues) const
{
    std::vector<double> values(m_column.size());
    for (int family = 0; family < count(m_families); ++family) {
        const Places& places = placesOf(family);
        for (const int place : places.order | std::views::reverse) {
            const int column = m_column[atSite(family, place)];
            const double value = column < 0 ? 0 : columnValues[column];
            values[downstream(family, place)] += values[atSite(family, place)] =
                isWhole(value) ? std::round(value) : value;
            if (places.parent[place] != place) {
                values[downstream(family, places.parent[place])] += values[downstream(family, place)];
            }
        }
    }
    return values;
}

std::vector<int> Subtotals::fractional(std::span<const double> values) const
{
    std::vector<int> found;
    for (int family = 0; family < count(m_families); ++family) {
        const Places& places = placesOf(family);
        std::vector<std::vector<int>> runs(places.parent.size());
        for (const int place : places.order | std::views::reverse) {
            if (!isWhole(values[atSite(family, place)]) && &places == &m_lines) {
                found.push_back(atSite(family, place));
            }
            const int subtotal = downstream(family, place);
            const int parent = places.parent[place];
            if (isWhole(values[subtotal]) || (&places == &m_lines && parent != place)) {
                continue;
            }
            std::vector<int>& run = runs[place];
            run.push_back(subtotal);
            if (parent != place && values[downstream(family, parent)] == values[subtotal]) {
                runs[parent] = std::move(run);
            } else {
                found.push_back(parent == place ? subtotal : run[run.size() / 2]);
            }
        }
    }
    return found;
}

std::vector<int> Subtotals::groupsOf(int family) const
{
    const Places& places = placesOf(family);
    std::vector<int> sites(places.parent.size());
    std::vector<int> inLargestChild(places.parent.size());
    std::vector<int> groups;
    for (const int place : places.order | std::views::reverse) {
        sites[place] += m_column[atSite(family, place)] >= 0 ? 1 : 0;
        if (sites[place] > inLargestChild[place]) {
            groups.push_back(downstream(family, place));
        }
        if (const int parent = places.parent[place]; parent != place) {
            sites[parent] += sites[place];
            inLargestChild[parent] = std::max(inLargestChild[parent], sites[place]);
        }
    }
    std::ranges::reverse(groups);
    return groups;
}

} // namespace feederplan::planning
