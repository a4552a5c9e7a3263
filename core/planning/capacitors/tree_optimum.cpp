#include "core/planning/capacitors/searches.h"

#include "core/study/named.h"

#include <numeric>

namespace feederplan::planning::capacitors {

namespace {

constexpr double maxStates = 4e6;
constexpr double kvarResolution = 1e-3;

/// The cheapest way found to put so many banks, of so many steps of kvar in all, into a part of the tree.
struct Way {
    int steps = 0;
    int banks = 0;
    double value = 0;
    int origin = -1; ///< Among the programme's origins; -1 for no bank at all.
};

using Ways = std::vector<Way>;

/// One bank, or two earlier origins together.
struct Origin {
    std::optional<Bank> bank;
    int first = -1;
    int second = -1;
};

class Programme {
public:
    Programme(int maxBanks, Ledger& ledger) : m_maxBanks(maxBanks), m_ledger(ledger) {}

    int originOf(const Origin& origin)
    {
        m_origins.push_back(origin);
        return count(m_origins) - 1;
    }

    /// Joins `other` into `ways`. False where that is too much work.
    bool join(Ways& ways, const Ways& other)
    {
        const auto most = [&](int Way::*member) {
            return std::ranges::max(ways, {}, member).*member + std::ranges::max(other, {}, member).*member;
        };
        const int counts = std::min(most(&Way::banks), m_maxBanks) + 1;
        const double states = (most(&Way::steps) + 1.0) * counts;
        m_ledger.spend(2.0 * count(ways) * count(other) + 10 * states);
        if (states + count(m_origins) > maxStates || m_ledger.mustEnd()) {
            return false;
        }
        struct Best {
            double value = 1e300;
            int first = -1;
            int second = -1;
        };
        std::vector<Best> table(static_cast<std::size_t>(states));
        for (const Way& a : ways) {
            for (const Way& b : other) {
                if (a.banks + b.banks < counts) {
                    Best& best = table[(a.steps + b.steps) * counts + a.banks + b.banks];
                    best = a.value + b.value < best.value ? Best{a.value + b.value, a.origin, b.origin} : best;
                }
            }
        }
        ways.clear();
        double withFewerBanks = 0;
        for (int state = 0; state < count(table); ++state) {
            const auto [value, first, second] = table[state];
            withFewerBanks = state % counts == 0 ? 1e300 : withFewerBanks;
            if (value < withFewerBanks) {
                withFewerBanks = value;
                const int origin = first < 0 || second < 0 ? std::max(first, second) : originOf({{}, first, second});
                ways.push_back({state / counts, state % counts, value, origin});
            }
        }
        return true;
    }

    [[nodiscard]] Banks banksOf(int origin) const
    {
        Banks banks;
        for (std::vector<int> open{origin}; origin >= 0 && !open.empty();) {
            const Origin& next = m_origins[open.back()];
            open.pop_back();
            if (next.bank) {
                banks.push_back(*next.bank);
            } else {
                open.insert(open.end(), {next.first, next.second});
            }
        }
        std::ranges::sort(banks);
        return banks;
    }

private:
    int m_maxBanks;
    Ledger& m_ledger;
    std::vector<Origin> m_origins;
};

/// The largest step of which every size is a multiple; 0 where they share none worth having.
double commonStepKvar(const Choices& choices)
{
    long long step = 0;
    for (const Size& size : choices.sizes) {
        const double parts = size.kvar / kvarResolution;
        if (std::abs(parts - std::round(parts)) > 1e-6) {
            return 0;
        }
        step = std::gcd(step, std::llround(parts));
    }
    const double kvar = static_cast<double>(step) * kvarResolution;
    return choices.sizes.back().kvar < 1000 * kvar ? kvar : 0;
}

} // namespace

std::optional<TreeOptimum> optimiseOnTree(const Choices& choices, const powerflow::Tree& tree, const LossModel& model,
                                          const Plane& plane, double share, Ledger& ledger)
{
    const double stepKvar = commonStepKvar(choices);
    if (count(model.linkWeights()) != count(tree.links) || !choices.oneBankPerSite || stepKvar == 0) {
        return std::nullopt;
    }
    const int counted = choices.banksLeft < count(choices.sites) ? 1 : 0;
    Programme programme(choices.banksLeft, ledger);
    std::vector<Ways> below(tree.source.size(), Ways(1));
    for (int site = 0; site < count(choices.sites); ++site) {
        for (const int index : choices.sites[site].sizes) {
            const Size& size = choices.sizes[index];
            below[choices.sites[site].bus].push_back({static_cast<int>(std::lround(size.kvar / stepKvar)), counted,
                                                      size.cost + plane.slope[site] * size.kvar,
                                                      programme.originOf({Bank{site, index}})});
        }
    }
    // Above the links that leave the sources, only the number of banks still matters.
    Ways all(1);
    const auto finish = [&](Ways& ways) {
        for (Way& way : ways) {
            way.steps = 0;
        }
        return programme.join(all, ways);
    };
    for (int link = count(tree.links) - 1; link >= 0; --link) {
        Ways ways = std::move(below[tree.links[link].bus]);
        for (Way& way : ways) {
            way.value += share * model.linkWeights()[link] * std::pow(way.steps * stepKvar, 2);
        }
        const int parent = tree.links[link].parent;
        if (!(tree.linkOf[parent] < 0 ? finish(ways) : programme.join(below[parent], ways))) {
            return std::nullopt;
        }
    }
    for (const Site& site : choices.sites) {
        if (tree.linkOf[site.bus] < 0 && !finish(below[site.bus])) {
            return std::nullopt;
        }
    }
    const Way best = std::ranges::min(all, {}, &Way::value);
    return TreeOptimum{programme.banksOf(best.origin), plane.constant + best.value};
}

} // namespace feederplan::planning::capacitors
