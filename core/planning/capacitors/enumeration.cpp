#include "core/planning/capacitors/searches.h"

#include "core/study/named.h"

#include <array>

namespace feederplan::planning::capacitors {

namespace {

constexpr int maxDepth = 12;
constexpr double maxSiteSets = 3e7;
constexpr int maxWitnesses = 1000;

/// A line that no size's cost lies below.
struct CostFloor {
    double perBank = 0;
    double perKvar = 0;
};

CostFloor costFloor(const Choices& choices, double typicalKvar)
{
    CostFloor best;
    for (const Size& a : choices.sizes) {
        for (const Size& b : choices.sizes) {
            CostFloor line{1e300, b.kvar > a.kvar ? (b.cost - a.cost) / (b.kvar - a.kvar) : a.cost / a.kvar};
            for (const Size& size : choices.sizes) {
                line.perBank = std::min(line.perBank, size.cost - line.perKvar * size.kvar);
            }
            if (line.perBank + line.perKvar * typicalKvar > best.perBank + best.perKvar * typicalKvar) {
                best = line;
            }
        }
    }
    return best;
}

/// A sample, in the form in which it rules plans out.
struct Witness {
    Plane tangent;
    Plane distance; ///< With `kvar' H kvar` added, it is the squared distance from the sample.
    Curvature curvature;
    std::optional<Cut> cut;
};

/// For a set of sites the model is `least + |L' kvar + y|²`, where `L L'` is its part of the curvature. A site adds a
/// row to `L`. Sizes are then fixed from the last site back, and each adds one of the squares to the bound.
class Enumeration {
public:
    Enumeration(const Choices& choices, const LossModel& model, const Screening& screening, Ledger& ledger)
        : m_choices(choices), m_model(model), m_share(screening.share), m_guesses(screening.guesses), m_ledger(ledger),
          m_centre(screening.plane)
    {
        double kvar = 0;
        for (const Bank& bank : ledger.best()) {
            kvar += choices.sizes[bank.size].kvar / count(ledger.best());
        }
        m_floor = costFloor(choices, kvar);
        for (int site = 0; site < count(choices.sites); ++site) {
            m_ridge = std::max(m_ridge, 1e-8 * model.row(site)[site]);
        }
        learn();
    }

    bool run()
    {
        chooseSites(0, 0, m_centre.constant);
        return !m_ended && m_pricedAll;
    }

private:
    void chooseSites(int depth, int firstSite, double leastSoFar)
    {
        // The ridge keeps `L` regular where sites are electrically one; each bank takes back the most it can add.
        const double perBank = m_floor.perBank - m_ridge * std::pow(m_choices.sizes.back().kvar, 2);
        const int sites = count(m_choices.sites);
        m_ledger.spend((sites - firstSite) * (8.0 + 2 * depth));
        for (int site = firstSite; site < sites && !m_ended; ++site) {
            std::array<double, maxDepth>& row = m_lower[depth];
            double pivot = m_share * m_model.row(site)[site] + m_ridge;
            double half = (m_centre.slope[site] + m_floor.perKvar) / 2;
            for (int earlier = 0; earlier < depth; ++earlier) {
                double entry = m_share * m_model.row(m_sites[earlier])[site];
                for (int inner = 0; inner < earlier; ++inner) {
                    entry -= row[inner] * m_lower[earlier][inner];
                }
                row[earlier] = entry / m_lower[earlier][earlier];
                pivot -= row[earlier] * row[earlier];
                half -= row[earlier] * m_y[earlier];
            }
            pivot = std::max(pivot, m_ridge);
            const double least = leastSoFar + perBank - half * half / pivot;
            const bool goesDeeper = depth + 1 < m_choices.banksLeft;
            if (least >= m_threshold && !goesDeeper) {
                continue;
            }
            row[depth] = std::sqrt(pivot);
            m_y[depth] = half / row[depth];
            m_sites[depth] = site;
            if (least < m_threshold) {
                m_banks.resize(depth + 1);
                chooseSizes(depth, least);
            }
            if (goesDeeper) {
                chooseSites(depth + 1, site + 1, least);
            }
        }
        m_ended = m_ended || (++m_visits % 256 == 0 && m_ledger.mustEnd());
    }

    void chooseSizes(int level, double boundSoFar)
    {
        double offset = m_y[level];
        for (int later = level + 1; later < count(m_banks); ++later) {
            offset += m_lower[later][level] * m_choices.sizes[m_banks[later].size].kvar;
        }
        const std::vector<int>& sizes = m_choices.sites[m_sites[level]].sizes;
        m_ledger.spend(10 + 3.0 * count(sizes));
        m_ended = m_ended || (++m_visits % 256 == 0 && m_ledger.mustEnd());
        for (const int index : sizes) {
            const Size& size = m_choices.sizes[index];
            const double residual = m_lower[level][level] * size.kvar + offset;
            const double bound = boundSoFar + residual * residual;
            if (m_ended || (bound >= m_threshold && residual > 0)) {
                return;
            }
            const double withCost = bound + size.cost - m_floor.perBank - m_floor.perKvar * size.kvar;
            if (withCost < m_threshold) {
                m_banks[level] = {m_sites[level], index};
                level > 0 ? chooseSizes(level - 1, withCost) : consider();
            }
        }
    }

    /// `allowed` is what the plan's flows may cost if it is to beat the threshold.
    [[nodiscard]] bool rulesOut(const Witness& witness, double allowed, double curvature) const
    {
        const double rise = allowed - witness.tangent.at(m_choices, m_banks);
        const double squared = std::max(0.0, curvature + witness.distance.at(m_choices, m_banks));
        if (rise <= squared * witness.curvature.shareWithin(std::sqrt(squared))) {
            return true;
        }
        const std::optional<Cut>& cut = witness.cut;
        return cut && cut->bend &&
               cut->excess.at(m_choices, m_banks) > cut->leeway + (*cut->bend > 0 ? *cut->bend * rise : 0);
    }

    /// A witness that rules the plan out moves forward, to be heard sooner.
    bool isRuledOut()
    {
        const double allowed = m_threshold - m_choices.cost(m_banks);
        const double curvature = m_model.curvature(m_banks);
        for (int index = 0; index < count(m_order); ++index) {
            m_ledger.spend(10 + 6.0 * count(m_banks));
            if (rulesOut(m_witnesses[m_order[index]], allowed, curvature)) {
                std::swap(m_order[index], m_order[index / 2]);
                return true;
            }
        }
        return false;
    }

    void consider()
    {
        m_ledger.spend(15.0 * count(m_banks));
        if (isRuledOut() || !m_choices.allows(m_banks)) {
            return;
        }
        const bool wantsWitness = !m_witnesses.empty() && count(m_witnesses) < maxWitnesses;
        // That the solver finds no flow does not prove that there is none.
        if (m_ledger.price(m_banks, wantsWitness).excess == Merit::unsolved) {
            m_pricedAll = false;
        }
        learn();
        m_ended = m_ledger.mustEnd();
    }

    void learn()
    {
        for (; m_samplesRead < count(m_ledger.samples()); ++m_samplesRead) {
            const Sample& sample = m_ledger.samples()[m_samplesRead];
            const std::optional<Curvature> curvature = m_guesses ? Curvature{m_share} : sample.curvature;
            if (!curvature) {
                continue;
            }
            Witness witness{m_model.planeAt(sample, 0), m_model.distanceFrom(sample.kvar), *curvature, sample.cut};
            if (m_guesses && witness.cut) {
                witness.cut->bend = 0;
            }
            m_order.push_back(count(m_witnesses));
            m_witnesses.push_back(std::move(witness));
        }
        m_threshold = m_ledger.threshold();
    }

    const Choices& m_choices;
    const LossModel& m_model;
    double m_share;
    bool m_guesses;
    Ledger& m_ledger;
    Plane m_centre;
    CostFloor m_floor;
    double m_ridge = 1e-12;
    std::vector<Witness> m_witnesses;
    std::vector<int> m_order;
    int m_samplesRead = 0;
    double m_threshold = 0;
    std::array<int, maxDepth> m_sites{};
    std::array<std::array<double, maxDepth>, maxDepth> m_lower{};
    std::array<double, maxDepth> m_y{};
    Banks m_banks;
    unsigned m_visits = 0;
    bool m_ended = false;
    bool m_pricedAll = true;
};

} // namespace

bool enumerate(const Choices& choices, const LossModel& model, const Screening& screening, Ledger& ledger)
{
    if (!choices.oneBankPerSite || choices.banksLeft > maxDepth) {
        return false;
    }
    double sets = 1;
    for (int banks = 0; banks < std::min(choices.banksLeft, count(choices.sites) / 2); ++banks) {
        sets *= (count(choices.sites) - banks) / (banks + 1.0);
    }
    return sets <= maxSiteSets && Enumeration(choices, model, screening, ledger).run();
}

} // namespace feederplan::planning::capacitors
