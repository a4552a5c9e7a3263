#include "core/planning/capacitors/searches.h"

#include "core/study/named.h"

#include <span>

namespace feederplan::planning::capacitors {

namespace {

constexpr int leadersPriced = 8;
constexpr int cutsHeeded = 10;
constexpr int partners = 2;
constexpr int maxStalls = 8;

Banks without(Banks banks, const Bank& bank)
{
    std::erase(banks, bank);
    return banks;
}

Banks with(Banks banks, const Bank& bank)
{
    banks.insert(std::ranges::upper_bound(banks, bank), bank);
    return banks;
}

/// The plan itself, and the plan less one bank, alone or with a bank near that one dropped or resized.
std::set<Banks> stemsOf(const Choices& choices, const LossModel& model, const Banks& banks)
{
    std::set<Banks> stems{banks};
    const auto addResized = [&](const Banks& stem, const Bank& bank) {
        const std::vector<int>& sizes = choices.sites[bank.site].sizes;
        const int at = static_cast<int>(std::ranges::find(sizes, bank.size) - sizes.begin());
        for (int other = std::max(at - 2, 0); other < std::min(at + 3, count(sizes)); ++other) {
            stems.insert(with(without(stem, bank), {bank.site, sizes[other]}));
        }
    };
    for (const Bank& bank : banks) {
        const Banks rest = without(banks, bank);
        stems.insert(rest);
        addResized(banks, bank);
        Banks near = rest;
        std::ranges::stable_sort(near, std::greater{},
                                 [&](const Bank& other) { return model.row(bank.site)[other.site]; });
        near.resize(std::min(count(near), partners));
        for (const Bank& other : near) {
            stems.insert(without(rest, other));
            addResized(rest, other);
        }
    }
    std::erase_if(stems, [&](const Banks& stem) { return !choices.allows(stem); });
    return stems;
}

/// Keeps the plans not yet priced that the model likes best.
class Screen {
public:
    Screen(const Choices& choices, const LossModel& model, const Plane& plane, Ledger& ledger)
        : m_choices(choices), m_model(model), m_plane(plane), m_ledger(ledger),
          m_cuts(std::span(ledger.cuts()).last(std::min(count(ledger.cuts()), cutsHeeded)))
    {
    }

    /// The stem, and the stem with any one bank more.
    void offerAround(const Banks& stem)
    {
        const double stemCost = m_choices.cost(stem) + m_plane.at(m_choices, stem) + m_model.curvature(stem);
        std::vector<double> stemExcess;
        double worst = 0;
        for (const Cut& cut : m_cuts) {
            worst = std::max(worst, stemExcess.emplace_back(cut.excess.at(m_choices, stem)));
        }
        keep({worst, stemCost}, stem);
        std::vector<char> hasRoom(m_choices.sizes.size());
        for (int size = 0; size < count(hasRoom); ++size) {
            hasRoom[size] = static_cast<char>(m_choices.hasRoom(stem, size));
        }
        for (int site = 0; count(stem) < m_choices.banksLeft && site < count(m_choices.sites); ++site) {
            double slope = m_plane.slope[site];
            for (const Bank& bank : stem) {
                slope += 2 * m_model.row(bank.site)[site] * m_choices.sizes[bank.size].kvar;
            }
            for (const int size : m_choices.sites[site].sizes) {
                const double kvar = m_choices.sizes[size].kvar;
                Merit merit{0, stemCost + m_choices.sizes[size].cost + kvar * (slope + m_model.row(site)[site] * kvar)};
                for (int cut = 0; cut < count(m_cuts) && beats(merit); ++cut) {
                    merit.excess = std::max(merit.excess, stemExcess[cut] + m_cuts[cut].excess.slope[site] * kvar);
                }
                if (hasRoom[size] != 0 && beats(merit) && m_choices.siteIsFree(stem, {site, size})) {
                    keep(merit, with(stem, {site, size}));
                }
            }
        }
        m_ledger.spend(4.0 * count(m_choices.sites) * (count(m_choices.sizes) + count(stem)));
    }

    [[nodiscard]] const std::vector<std::pair<Merit, Banks>>& kept() const { return m_kept; }

private:
    [[nodiscard]] bool beats(const Merit& merit) const
    {
        return count(m_kept) < leadersPriced || merit < m_kept.back().first;
    }

    void keep(const Merit& merit, const Banks& banks)
    {
        const auto isIt = [&](const auto& entry) { return entry.second == banks; };
        if (beats(merit) && !m_ledger.knows(banks) && std::ranges::none_of(m_kept, isIt)) {
            m_kept.emplace(std::ranges::upper_bound(m_kept, merit, {}, &std::pair<Merit, Banks>::first), merit, banks);
            m_kept.resize(std::min(count(m_kept), leadersPriced));
        }
    }

    const Choices& m_choices;
    const LossModel& m_model;
    const Plane& m_plane;
    Ledger& m_ledger;
    std::span<const Cut> m_cuts;
    std::vector<std::pair<Merit, Banks>> m_kept;
};

} // namespace

void improveLocally(const Choices& choices, const LossModel& model, Banks start, Ledger& ledger)
{
    std::pair current{ledger.price(start), std::move(start)};
    for (int stalls = 0; stalls < maxStalls && !ledger.mustEnd();) {
        const std::optional<Sample> here = ledger.probe(choices.kvarBySite(current.second));
        if (!here) {
            return;
        }
        const Plane plane = model.planeAt(*here, 1);
        Screen screen(choices, model, plane, ledger);
        for (const Banks& stem : stemsOf(choices, model, current.second)) {
            screen.offerAround(stem);
        }
        const Merit before = current.first;
        const int cutsBefore = count(ledger.cuts());
        for (const auto& [predicted, banks] : screen.kept()) {
            if (!ledger.mustEnd()) {
                current = std::min(current, {ledger.price(banks), banks});
            }
        }
        // A round that found nothing is worth repeating only if it learnt where a limit lies.
        stalls = current.first < before ? 0 : count(ledger.cuts()) > cutsBefore ? stalls + 1 : maxStalls;
    }
}

} // namespace feederplan::planning::capacitors
