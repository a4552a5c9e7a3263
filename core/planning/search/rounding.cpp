#include "core/planning/search/rounding.h"

#include "core/planning/purchases.h"
#include "core/planning/search/gathering.h"
#include "core/planning/search/moves.h"

#include <numeric>

namespace feederplan::planning {

namespace {

/// The sites of one type in the order of the walk.
class TypeRounder {
public:
    TypeRounder(const Problem& problem, std::vector<int> sites, const Investments& investments,
                std::span<const double> values)
        : m_problem(problem), m_sites(std::move(sites))
    {
        for (int year = 1; year <= problem.stages(); ++year) {
            std::vector<Investments::Amount>& wanted = m_wanted.emplace_back();
            for (const int slot : m_sites) {
                wanted.push_back(investments.amountAt(values, slot, year));
            }
        }
    }

    /// Where sites are few or must be large: cuts the walk into stretches of equal amount, each served from its middle.
    void gather()
    {
        const Slot& first = m_problem.slotTable[m_sites.front()];
        const std::vector<Investments::Amount> last = m_wanted.back();
        const double total = unitsOf(last);
        double most = m_problem.inputs.catalog[first.type].maxSites.value_or(count(m_sites));
        most = first.units.least > 1 ? std::min(most, total / first.units.least) : most;
        if (first.energy.most > 0) {
            most = std::min(most, std::transform_reduce(last.begin(), last.end(), 0.0, std::plus{},
                                                        std::mem_fn(&Investments::Amount::energy)) /
                                      first.energy.least);
        }
        const int stretches = std::max(1, static_cast<int>(most + 1e-6));
        if (std::ranges::count_if(last, [](const auto& amount) { return amount.units > 1e-6; }) <= stretches) {
            return;
        }
        std::vector<int> stretchOf;
        std::vector<int> middle(stretches);
        double passed = 0;
        for (int at = 0; at < count(last); ++at) {
            stretchOf.push_back(
                std::min(stretches - 1, static_cast<int>((passed + last[at].units / 2) / total * stretches)));
            for (int stretch = 0; stretch < stretches; ++stretch) {
                middle[stretch] = passed <= total * (stretch + 0.5) / stretches ? at : middle[stretch];
            }
            passed += last[at].units;
        }
        for (std::vector<Investments::Amount>& wanted : m_wanted) {
            std::vector<Investments::Amount> gathered(wanted.size());
            for (int at = 0; at < count(wanted); ++at) {
                gathered[middle[stretchOf[at]]].units += wanted[at].units;
                gathered[middle[stretchOf[at]]].energy += wanted[at].energy;
            }
            wanted = std::move(gathered);
        }
    }

    /// What one site's rounding leaves over is carried to the next.
    void addPurchases(bool carries, Move& purchases) const
    {
        std::vector<Investments::Amount> placed(m_sites.size());
        for (int year = 1; year <= count(m_wanted); ++year) {
            const std::vector<Investments::Amount>& wanted = m_wanted[year - 1];
            double left = carries ? std::round(unitsOf(wanted)) - unitsOf(placed) : milp::infinity;
            double carry = 0;
            for (int at = 0; at < count(m_sites); ++at) {
                const Slot& slot = m_problem.slotTable[m_sites[at]];
                carry = (carries ? carry : 0) + wanted[at].units - placed[at].units;
                double units = std::max(0.0, std::min({std::round(carry), slot.units.most - placed[at].units, left}));
                units = placed[at].units > 0 || units >= slot.units.least ? units
                        : 2 * units >= slot.units.least                   ? slot.units.least
                                                                          : 0;
                const double energy =
                    placed[at].units + units == 0
                        ? 0
                        : std::clamp<double>(std::round(wanted[at].energy),
                                             std::max<double>(placed[at].energy, slot.energy.least), slot.energy.most) -
                              placed[at].energy;
                if (units > 0 || energy > 0) {
                    purchases.push_back({m_sites[at], year, units * slot.units.size,
                                         units * slot.units.size * slot.kwhPerKw + energy * slot.energy.size});
                }
                placed[at] = {placed[at].units + units, placed[at].energy + energy};
                carry -= units;
                left -= units;
            }
        }
    }

private:
    static double unitsOf(const std::vector<Investments::Amount>& amounts)
    {
        return std::transform_reduce(amounts.begin(), amounts.end(), 0.0, std::plus{},
                                     std::mem_fn(&Investments::Amount::units));
    }

    const Problem& m_problem;
    std::vector<int> m_sites;
    std::vector<std::vector<Investments::Amount>> m_wanted; ///< By year of purchase, then site.
};

} // namespace

Build roundAlongFeeder(const Problem& problem, const Investments& investments, std::span<const double> values)
{
    const std::vector<int> place = walkOrder(problem.normalTree);
    Move purchases;
    for (int type = 0; type < count(problem.inputs.catalog); ++type) {
        std::vector<int> sites;
        for (int slot = 0; slot < count(problem.slotTable); ++slot) {
            if (problem.slotTable[slot].type == type && problem.slotTable[slot].buyable()) {
                sites.push_back(slot);
            }
        }
        if (sites.empty()) {
            continue;
        }
        const bool atBuses = !sitsOnLine(problem.inputs.catalog[type].kind);
        std::ranges::stable_sort(sites, {},
                                 [&](int slot) { return atBuses ? place[problem.slotTable[slot].site] : 0; });
        TypeRounder rounder(problem, std::move(sites), investments, values);
        if (atBuses) {
            rounder.gather();
        }
        rounder.addPurchases(atBuses, purchases);
    }
    // Dear units first, so that cheap ones fill what the budgets have left.
    std::ranges::stable_sort(purchases, {}, [&](const Purchase& purchase) {
        const Slot& slot = problem.slotTable[purchase.slot];
        return std::pair(purchase.year,
                         -slot.units.size * (slot.cost.front().perSize + slot.kwhPerKw * slot.cost.front().perKwh));
    });
    return withWhatFits(problem, purchases);
}

} // namespace feederplan::planning
