#include "core/planning/capacitors/searches.h"

#include "core/study/named.h"

#include <array>

namespace feederplan::planning::capacitors {

namespace {

constexpr int maxDepth = 12;
constexpr double maxSiteSets = 3e7;
constexpr int maxPlanes = 400;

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

/// For a set of sites the model is `least + |L' kvar + y|²`, where `L L'` is its part of the curvature. A site adds a
/// row to `L`. Sizes are then fixed from the last site back, and each adds one of the squares to the bound.
class Enumeration {
public:
    Enumeration(const Choices& choices, const LossModel& model, const Sample& centre, double share, Ledger& ledger)
        : m_choices(choices), m_model(model), m_share(share), m_ledger(ledger), m_centre(model.planeAt(centre, share))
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
        return !m_ended;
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

    /// Whether any of the planes is above `limit` at the plan. One that is moves forward, to be tried sooner.
    bool ruledOut(std::vector<Plane>& planes, double limit)
    {
        for (int index = 0; index < count(planes); ++index) {
            m_ledger.spend(3.0 * count(m_banks));
            if (planes[index].at(m_choices, m_banks) >= limit) {
                std::swap(planes[index], planes[index / 2]);
                return true;
            }
        }
        return false;
    }

    void consider()
    {
        m_ledger.spend(15.0 * count(m_banks));
        if (ruledOut(m_cuts, 1e-7) ||
            ruledOut(m_planes, m_threshold - m_choices.cost(m_banks) - m_share * m_model.curvature(m_banks)) ||
            !m_choices.allows(m_banks)) {
            return;
        }
        m_ledger.price(m_banks, count(m_planes) < maxPlanes);
        learn();
        m_ended = m_ledger.mustEnd();
    }

    void learn()
    {
        for (; m_samplesRead < count(m_ledger.samples()); ++m_samplesRead) {
            if (const Sample& sample = m_ledger.samples()[m_samplesRead]; !sample.gradient.empty()) {
                m_planes.push_back(m_model.planeAt(sample, m_share));
            }
        }
        for (; m_cutsRead < count(m_ledger.cuts()); ++m_cutsRead) {
            if (const Cut& cut = m_ledger.cuts()[m_cutsRead]; cut.convex) {
                m_cuts.push_back(cut.excess);
            }
        }
        m_threshold = m_ledger.threshold();
    }

    const Choices& m_choices;
    const LossModel& m_model;
    double m_share;
    Ledger& m_ledger;
    Plane m_centre;
    CostFloor m_floor;
    double m_ridge = 1e-12;
    std::vector<Plane> m_planes;
    std::vector<Plane> m_cuts;
    int m_samplesRead = 0;
    int m_cutsRead = 0;
    double m_threshold = 0;
    std::array<int, maxDepth> m_sites{};
    std::array<std::array<double, maxDepth>, maxDepth> m_lower{};
    std::array<double, maxDepth> m_y{};
    Banks m_banks;
    unsigned m_visits = 0;
    bool m_ended = false;
};

} // namespace

bool enumerate(const Choices& choices, const LossModel& model, const Sample& centre, double share, Ledger& ledger)
{
    if (!choices.oneBankPerSite || choices.banksLeft > maxDepth) {
        return false;
    }
    double sets = 1;
    for (int banks = 0; banks < std::min(choices.banksLeft, count(choices.sites) / 2); ++banks) {
        sets *= (count(choices.sites) - banks) / (banks + 1.0);
    }
    return sets <= maxSiteSets && Enumeration(choices, model, centre, share, ledger).run();
}

} // namespace feederplan::planning::capacitors
