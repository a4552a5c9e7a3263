#include "core/planning/search/moves.h"

#include "core/planning/purchases.h"

#include <bit>

namespace feederplan::planning {

namespace {

Purchase negated(Purchase purchase)
{
    purchase.size = -purchase.size;
    purchase.kwh = -purchase.kwh;
    return purchase;
}

class MoveLister {
public:
    MoveLister(const Problem& problem, const Build& build, const MoveVisitor& visit)
        : m_problem(problem), m_visit(visit), m_used(problem.slotTable.size())
    {
        for (const Purchase& purchase : build) {
            m_used[purchase.slot] = true;
        }
    }

    void additions(int index)
    {
        const Slot& slot = m_problem.slotTable[index];
        for (int year = 1; year <= m_problem.stages(); ++year) {
            for (int energy = 1; slot.units.least == 0 && energy <= slot.energy.most; energy *= 2) {
                offer({steps(index, year, 0, energy)}, true);
            }
            for (int units = m_used[index] ? 1 : std::max(slot.units.least, 1); slot.units.most > 0;
                 units = std::min(2 * units, slot.units.most)) {
                offer({steps(index, year, units, m_used[index] ? 0 : slot.energy.least)}, m_used[index]);
                if (slot.energy.most > 0) {
                    const int inProportion =
                        std::clamp(static_cast<int>(std::lround(1.0 * units * slot.energy.most / slot.units.most)), 1,
                                   slot.energy.most);
                    offer({steps(index, year, units, inProportion)}, m_used[index]);
                }
                if (units == slot.units.most) {
                    break;
                }
            }
        }
    }

    void changes(const Purchase& purchase)
    {
        const Slot& slot = m_problem.slotTable[purchase.slot];
        const int units = static_cast<int>(std::lround(purchase.size / slot.units.size));
        std::vector<Purchase> parts{purchase};
        for (int some = 1; some <= units - (slot.energy.most > 0 ? 0 : 1); some *= 2) {
            parts.push_back(steps(purchase.slot, purchase.year, some, 0));
            if (slot.energy.most > 0) {
                const int inProportion =
                    std::max(1, static_cast<int>(std::lround(purchase.kwh / slot.energy.size * some / units)));
                parts.push_back(steps(purchase.slot, purchase.year, some, inProportion));
                offer({parts.back()}, true);
            }
        }
        if (units > 4 && slot.energy.most > 0) {
            const auto halfEnergy = static_cast<int>(std::lround(purchase.kwh / slot.energy.size / 2));
            parts.push_back(steps(purchase.slot, purchase.year, units / 2, halfEnergy));
        }
        for (int some = 1; some <= slot.energy.most; some *= 2) {
            parts.push_back(steps(purchase.slot, purchase.year, 0, some));
            offer({parts.back()}, true);
        }
        for (const Purchase& part : parts) {
            offer({negated(part)}, true);
            for (int year = 1; year <= m_problem.stages(); ++year) {
                const auto shift = static_cast<unsigned>(std::abs(year - part.year));
                if (std::has_single_bit(shift) || (shift > 0 && (year == 1 || year == m_problem.stages()))) {
                    offer({negated(part), {part.slot, year, part.size, part.kwh}}, true);
                }
            }
            relocations(part, part == purchase);
        }
    }

    /// All that a site has bought over the years, moved together.
    void siteRelocations(std::span<const Purchase> purchases)
    {
        for (int index = 0; purchases.size() > 1 && index < count(m_used); ++index) {
            if (isAlternative(purchases.front().slot, index, false)) {
                m_move.clear();
                for (const Purchase& purchase : purchases) {
                    m_move.insert(m_move.end(),
                                  {negated(purchase), {index, purchase.year, purchase.size, purchase.kwh}});
                }
                m_visit(m_move, false);
            }
        }
    }

private:
    [[nodiscard]] Purchase steps(int index, int year, int units, int energy) const
    {
        const Slot& slot = m_problem.slotTable[index];
        return {index, year, units * slot.units.size,
                units * slot.units.size * slot.kwhPerKw + energy * slot.energy.size};
    }

    [[nodiscard]] bool isAlternative(int from, int to, bool ofAnyType) const
    {
        const Catalog& catalog = m_problem.inputs.catalog;
        const int fromType = m_problem.slotTable[from].type;
        const Slot& other = m_problem.slotTable[to];
        const bool alike = catalog[other.type].kind == catalog[fromType].kind ||
                           (generates(catalog[other.type].kind) && generates(catalog[fromType].kind));
        return from != to && other.buyable() && (other.type == fromType || (ofAnyType && alike));
    }

    void relocations(const Purchase& part, bool ofAnyType)
    {
        const Slot& slot = m_problem.slotTable[part.slot];
        for (int index = 0; index < count(m_used); ++index) {
            if (!isAlternative(part.slot, index, ofAnyType)) {
                continue;
            }
            const Slot& other = m_problem.slotTable[index];
            const auto nearest = [](double amount, const Steps& of) {
                return of.most == 0 ? 0
                                    : std::clamp(static_cast<int>(std::lround(amount / of.size)), of.least, of.most);
            };
            const Purchase moved = other.type == slot.type ? Purchase{index, part.year, part.size, part.kwh}
                                                           : steps(index, part.year, nearest(part.size, other.units),
                                                                   nearest(part.kwh, other.energy));
            offer({negated(part), moved}, other.site == slot.site);
        }
    }

    void offer(std::initializer_list<Purchase> purchases, bool atOneSite)
    {
        m_move = purchases;
        m_visit(m_move, atOneSite);
    }

    const Problem& m_problem;
    const MoveVisitor& m_visit;
    std::vector<bool> m_used; ///< By slot.
    Move m_move;
};

} // namespace

void visitMoves(const Problem& problem, const Build& build, const MoveVisitor& visit)
{
    MoveLister lister(problem, build, visit);
    for (int index = 0; index < count(problem.slotTable); ++index) {
        if (problem.slotTable[index].buyable()) {
            const auto purchases = std::ranges::equal_range(build, index, {}, &Purchase::slot);
            lister.additions(index);
            std::ranges::for_each(purchases, [&](const Purchase& purchase) { lister.changes(purchase); });
            lister.siteRelocations(purchases);
        }
    }
}

Build after(Build build, const Move& move)
{
    build.insert(build.end(), move.begin(), move.end());
    return tidied(std::move(build));
}

Build withWhatFits(const Problem& problem, const Move& purchases)
{
    constexpr int tries = 24;
    Build build = problem.pinned;
    for (const Purchase& whole : purchases) {
        const Slot& slot = problem.slotTable[whole.slot];
        const auto share = [](double amount, const Steps& steps, int kept) {
            return steps.most == 0 ? 0 : steps.size * std::floor(amount / steps.size * kept / tries + 1e-6);
        };
        for (int kept = tries; kept > 0 && slot.buyable() && whole.year <= problem.stages(); --kept) {
            const double size = share(whole.size, slot.units, kept);
            if (Build with = after(build, {{whole.slot, whole.year, size,
                                            size * slot.kwhPerKw + share(whole.kwh, slot.energy, kept)}});
                isAllowed(problem, with)) {
                build = std::move(with);
                break;
            }
        }
    }
    return build;
}

bool shapesNetwork(const Problem& problem, const Move& move)
{
    return std::ranges::any_of(move, [&](const Purchase& purchase) {
        return problem.resources[problem.slotTable[purchase.slot].resource].shapesNetwork;
    });
}

} // namespace feederplan::planning
