#include "core/planning/search/cut_pool.h"

#include "core/planning/purchases.h"

#include <numeric>

namespace feederplan::planning {

namespace {

constexpr double maxBytes = 60e6; ///< For the cuts, and again for the bends.
constexpr double maxCutsPerYear = 600;
/// The share of the learnt curvature that an estimate counts on.
constexpr double curvatureTrust = 0.8;
/// How far from quadratic a move may be, for its curvature to be learnt.
constexpr double mostSkew = 0.1;

void putAt(std::vector<double>& list, int place, double value)
{
    (place < count(list) ? list[place] : list.emplace_back()) = value;
}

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
      m_years(problem.years())
{
}

void CutPool::clear()
{
    std::ranges::fill(m_years, Year());
}

int CutPool::Planes::add(std::span<const double> slope, double valueAtCentre, int most)
{
    const int place = added++ % most;
    slopes.resize(slope.size());
    for (int resource = 0; resource < count(slope); ++resource) {
        putAt(slopes[resource], place, slope[resource]);
    }
    putAt(atCentre, place, valueAtCentre);
    return place;
}

std::span<const double> CutPool::Planes::after(const Problem& problem, const Move& move, int year) const
{
    thread_local std::vector<double> values;
    values = atCentre;
    const auto shift = [&](int resource, double by) {
        std::ranges::transform(values, slopes[resource], values.begin(),
                               [by](double value, double slope) { return value + by * slope; });
    };
    for (const Purchase& purchase : move) {
        const Slot& slot = problem.slotTable[purchase.slot];
        if (purchase.year > year || values.empty()) {
            continue;
        }
        shift(slot.resource, purchase.size * capacityPerSize(problem, slot));
        if (purchase.kwh != 0) {
            shift(slot.resource + 1, purchase.kwh / 1000);
        }
    }
    return values;
}

void CutPool::add(const Evaluation& evaluation)
{
    for (int at = 0; at < count(m_years); ++at) {
        Year& year = m_years[at];
        // A year that a move leaves alone comes back from the evaluator as the same object.
        if (std::ranges::any_of(year.sources, [&](const auto& seen) { return seen.lock() == evaluation.years[at]; })) {
            continue;
        }
        if (count(year.sources) > m_capacity / 8) {
            year.sources.erase(year.sources.begin());
        }
        year.sources.push_back(evaluation.years[at]);
        for (const Cut& cut : yearCuts(*evaluation.years[at])) {
            const int place = year.cuts.add(cut.slope, year.centre.empty() ? 0 : cut.at(year.centre), m_capacity);
            putAt(year.constants, place, cut.constant);
        }
    }
}

// A move d turns the slope of a quadratic by Hd. By Cauchy and Schwarz, any move x then has x.Hx >= (x.Hd)² / d.Hd.
void CutPool::learnCurvature(const std::vector<Capacity>& capacities, const Evaluation& evaluation, double noise)
{
    for (int at = 0; at < count(m_years); ++at) {
        Year& year = m_years[at];
        Cut turn = highestAt(*evaluation.years[at], capacities[at]);
        turn.constant -= year.tangent.constant;
        std::ranges::transform(turn.slope, year.tangent.slope, turn.slope.begin(), std::minus{});
        const double rise = turn.at(capacities[at]);
        const double alongMove = rise - turn.at(year.centre);
        // A quadratic rises above its tangent by half of that. Where a limit starts to bind, it is more or less.
        if (alongMove > noise / count(m_years) && std::abs(rise / alongMove - 0.5) < mostSkew) {
            std::ranges::for_each(turn.slope, [root = std::sqrt(2 * alongMove)](double& slope) { slope /= root; });
            year.bends.add(turn.slope, 0, m_capacity);
        }
    }
}

void CutPool::centreOn(const std::vector<Capacity>& capacities, const Evaluation& evaluation)
{
    add(evaluation);
    m_slopeFrom.assign(m_years.size() + 1, std::vector<double>(capacities.front().size()));
    m_atCentre = 0;
    for (int at = count(m_years) - 1; at >= 0; --at) {
        Year& year = m_years[at];
        year.centre = capacities[at];
        year.tangent = highestAt(*evaluation.years[at], year.centre);
        m_atCentre += year.tangent.at(year.centre);
        std::ranges::transform(year.tangent.slope, m_slopeFrom[at + 1], m_slopeFrom[at].begin(), std::plus{});
        Planes& cuts = year.cuts;
        cuts.atCentre = year.constants;
        for (int resource = 0; resource < count(year.centre); ++resource) {
            for (int cut = 0; year.centre[resource] != 0 && cut < count(cuts.atCentre); ++cut) {
                cuts.atCentre[cut] += year.centre[resource] * cuts.slopes[resource][cut];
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

Outlook CutPool::outlook(const Problem& problem, const Move& move) const
{
    Outlook outlook{.estimate = m_atCentre};
    for (const Purchase& purchase : move) {
        outlook.estimate += quickChange(problem, purchase);
    }
    for (int year = 1; year <= count(m_years); ++year) {
        const auto larger = [](double a, double b) { return std::max(a, b); };
        const std::span<const double> cuts = m_years[year - 1].cuts.after(problem, move, year);
        outlook.bound += std::reduce(cuts.begin(), cuts.end(), -milp::infinity, larger);
        const std::span<const double> bends = m_years[year - 1].bends.after(problem, move, year);
        outlook.estimate += curvatureTrust * std::transform_reduce(bends.begin(), bends.end(), bends.begin(), 0.0,
                                                                   larger, std::multiplies{});
    }
    outlook.estimate = std::max(outlook.estimate, outlook.bound);
    return outlook;
}

} // namespace feederplan::planning
