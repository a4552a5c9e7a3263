#include "core/planning/search/cut_pool.h"

#include "core/planning/purchases.h"

namespace feederplan::planning {

namespace {

constexpr double maxBytes = 60e6;
constexpr double maxCutsPerYear = 600;

/// Cuts on the whole of a year. A year under an emission cap is one group with several cuts.
std::vector<Cut> yearCuts(const YearEvaluation& year)
{
    if (year.cuts.front().group == year.cuts.back().group) {
        return year.cuts;
    }
    Cut sum = year.cuts.front();
    for (const Cut& cut : std::span(year.cuts).subspan(1)) {
        sum += cut;
    }
    return {sum};
}

Cut highestAt(const YearEvaluation& year, const Capacity& capacity)
{
    return std::ranges::max(yearCuts(year), {}, [&](const Cut& cut) { return cut.at(capacity); });
}

} // namespace

CutPool::CutPool(const Problem& problem)
    : m_capacity(static_cast<int>(
          std::clamp(maxBytes / (8.0 * problem.years() * (count(problem.resources) + 1)), 16.0, maxCutsPerYear))),
      m_years(problem.years(), Year{.slopes = std::vector<std::vector<double>>(problem.resources.size())})
{
}

void CutPool::clear()
{
    for (Year& year : m_years) {
        year = {.slopes = std::vector<std::vector<double>>(year.slopes.size())};
    }
}

void CutPool::add(int at, const Cut& cut)
{
    Year& year = m_years[at];
    const int place = year.added++ % m_capacity;
    const auto put = [&](std::vector<double>& list, double value) {
        (place < count(list) ? list[place] : list.emplace_back()) = value;
    };
    for (int resource = 0; resource < count(cut.slope); ++resource) {
        put(year.slopes[resource], cut.slope[resource]);
    }
    put(year.constants, cut.constant);
    put(year.atCentre, m_centre.empty() ? 0 : cut.at(m_centre[at]));
}

void CutPool::add(const Evaluation& evaluation)
{
    for (int at = 0; at < count(m_years); ++at) {
        // A year that a move leaves alone comes back from the evaluator as the same object.
        auto& sources = m_years[at].sources;
        if (std::ranges::any_of(sources, [&](const auto& source) { return source.lock() == evaluation.years[at]; })) {
            continue;
        }
        if (count(sources) > m_capacity / 8) {
            sources.erase(sources.begin());
        }
        sources.push_back(evaluation.years[at]);
        for (const Cut& cut : yearCuts(*evaluation.years[at])) {
            add(at, cut);
        }
    }
}

void CutPool::centreOn(const std::vector<Capacity>& capacities, const Evaluation& evaluation)
{
    add(evaluation);
    m_centre = capacities;
    m_slopeFrom.assign(m_years.size() + 1, std::vector<double>(capacities.front().size()));
    m_atCentre = 0;
    for (int at = count(m_years) - 1; at >= 0; --at) {
        Year& year = m_years[at];
        const Cut own = highestAt(*evaluation.years[at], capacities[at]);
        m_atCentre += own.at(capacities[at]);
        std::ranges::transform(own.slope, m_slopeFrom[at + 1], m_slopeFrom[at].begin(), std::plus{});
        year.atCentre = year.constants;
        for (int resource = 0; resource < count(own.slope); ++resource) {
            for (int cut = 0; capacities[at][resource] != 0 && cut < count(year.atCentre); ++cut) {
                year.atCentre[cut] += capacities[at][resource] * year.slopes[resource][cut];
            }
        }
    }
}

double CutPool::quickChange(const Problem& problem, const Purchase& purchase) const
{
    const Slot& slot = problem.slotTable[purchase.slot];
    const std::vector<double>& slope = m_slopeFrom[purchase.year - 1];
    return slope[slot.resource] * purchase.size * capacityPerSize(problem, slot) +
           (purchase.kwh != 0 ? slope[slot.resource + 1] * purchase.kwh / 1000 : 0);
}

double CutPool::bound(const Problem& problem, const Move& move) const
{
    thread_local std::vector<double> values;
    double sum = 0;
    for (int at = 0; at < count(m_years); ++at) {
        const Year& year = m_years[at];
        values = year.atCentre;
        const auto shift = [&](int resource, double by) {
            const double* slopes = year.slopes[resource].data();
            for (std::size_t cut = 0; cut < values.size(); ++cut) {
                values[cut] += by * slopes[cut];
            }
        };
        for (const Purchase& purchase : move) {
            const Slot& slot = problem.slotTable[purchase.slot];
            if (purchase.year <= at + 1) {
                shift(slot.resource, purchase.size * capacityPerSize(problem, slot));
            }
            if (purchase.year <= at + 1 && purchase.kwh != 0) {
                shift(slot.resource + 1, purchase.kwh / 1000);
            }
        }
        sum += std::ranges::max(values);
    }
    return sum;
}

} // namespace feederplan::planning
