#include "core/planning/capacitors/capacitor_search.h"

#include "core/planning/capacitors/searches.h"
#include "core/study/named.h"

#include <limits>
#include <numeric>

namespace feederplan::planning {

using namespace capacitors;

namespace {

constexpr double workPerStage = 8e8;
constexpr int treeRounds = 6;
constexpr int relaxingRounds = 3;
/// The share of the model's curvature with which the search looks for plans where it can prove none.
constexpr double guessedShare = 0.9;
constexpr double weakShare = 0.7;
/// What the tolerances of the flow and its prices may add to a bound, relative to the total.
constexpr double roundingError = 1e-8;

/// At least the number of plans with one bank a site.
double planCount(const Choices& choices)
{
    std::vector<double> byBanks(std::min(choices.banksLeft, count(choices.sites)) + 1);
    byBanks[0] = 1;
    for (const Site& site : choices.sites) {
        for (int banks = count(byBanks) - 1; banks > 0; --banks) {
            byBanks[banks] += byBanks[banks - 1] * count(site.sizes);
        }
    }
    return std::accumulate(byBanks.begin(), byBanks.end(), 0.0);
}

class Search {
public:
    /// `weights` are those of the model's metric.
    Search(const Choices& choices, const AcPricer& pricer, std::vector<double> weights, Ledger& ledger)
        : m_choices(choices), m_tree(pricer.solver().tree()), m_model(choices, pricer, std::move(weights)),
          m_ledger(ledger)
    {
    }

    void run(CapacitorPlans& found)
    {
        m_ledger.proveIn(m_model.metric());
        m_ledger.allow(workPerStage);
        boundByRelaxing();
        boundOnTree();
        // Costs rule nothing out until the ranking is full.
        if (std::isinf(m_ledger.threshold())) {
            m_ledger.allow(workPerStage);
            improveByRebuilding();
        }
        m_ledger.allow(3 * workPerStage);
        const bool exhaustive = !m_ledger.mustEnd() && proveRanking();
        if (!exhaustive) {
            m_ledger.allow(workPerStage);
            guessRanking();
            m_ledger.allow(workPerStage);
            improveByRebuilding();
        }
        if (passesAudit()) {
            found.exhaustive = exhaustive;
            found.lowerBound = m_bound;
        }
    }

private:
    [[nodiscard]] double rounding() const { return roundingError * std::abs(m_ledger.leaders().begin()->first.cost); }

    [[nodiscard]] bool canBound(const Sample& centre) const
    {
        return centre.curvature && std::isfinite(m_ledger.bestCost());
    }

    /// Where no bound can be had, the model still serves to find plans.
    [[nodiscard]] double boundingShare(const Sample& centre) const
    {
        return canBound(centre) ? m_model.provenShare(centre, m_ledger.bestCost()) : guessedShare;
    }

    /// Keeps the centre with the highest bound. Without a bound it keeps the latest, by preference a proven one.
    void offerCentre(const Sample& centre, double least)
    {
        if (canBound(centre) && (!m_bound || least - rounding() > *m_bound)) {
            m_bound = least - rounding();
            m_centre = centre;
        } else if (!m_bound && (centre.curvature || !m_centre || !m_centre->curvature)) {
            m_centre = centre;
        }
    }

    void boundByRelaxing()
    {
        BySite kvar = m_choices.kvarBySite(m_ledger.best());
        for (int round = 0; round < relaxingRounds && !m_ledger.mustEnd(); ++round) {
            const std::optional<Sample> centre = m_ledger.probe(kvar);
            if (!centre) {
                return;
            }
            const double share = boundingShare(*centre);
            offerCentre(*centre, m_model.relax(m_model.planeAt(*centre, share), share, kvar).lowerBound);
            if (round + 1 < relaxingRounds) {
                kvar = m_model.relax(m_model.planeAt(*centre, 1), 1, kvar).kvar;
            }
        }
    }

    /// The model is tightest around the mean of the plans that it likes, so the centre moves towards each in turn.
    void boundOnTree()
    {
        BySite kvar = m_choices.kvarBySite(m_ledger.best());
        for (int round = 0; round < treeRounds && !m_model.linkWeights().empty() && !m_ledger.mustEnd(); ++round) {
            const std::optional<Sample> centre = m_ledger.probe(kvar);
            if (!centre) {
                return;
            }
            const double share = boundingShare(*centre);
            const std::optional<TreeOptimum> optimum =
                optimiseOnTree(m_choices, m_tree, m_model, m_model.planeAt(*centre, share), share, m_ledger);
            if (!optimum) {
                return;
            }
            offerCentre(*centre, optimum->value);
            if (m_choices.allows(optimum->banks) && !m_ledger.knows(optimum->banks)) {
                improveLocally(m_choices, m_model, optimum->banks, m_ledger);
            }
            std::ranges::transform(kvar, m_choices.kvarBySite(optimum->banks), kvar.begin(),
                                   [&](double from, double to) { return std::lerp(from, to, 1.0 / (round + 2)); });
        }
    }

    bool proveRanking()
    {
        if (m_centre && m_centre->curvature) {
            const double share = m_model.provenShare(*m_centre, m_ledger.threshold());
            return enumerate(m_choices, m_model, {m_model.planeAt(*m_centre, share), share}, m_ledger);
        }
        // With no model to go by, a small study can still have all its plans priced.
        const Plane noBound{-std::numeric_limits<double>::infinity(), BySite(m_choices.sites.size())};
        return planCount(m_choices) * m_ledger.pricingWork() <= workPerStage / 4 &&
               enumerate(m_choices, m_model, {noBound}, m_ledger);
    }

    /// Worth the work only where the proof had far less curvature to go by.
    void guessRanking()
    {
        if (m_centre && !m_ledger.mustEnd() && m_model.provenShare(*m_centre, m_ledger.threshold()) < weakShare) {
            const Screening screening{m_model.planeAt(*m_centre, guessedShare), guessedShare, true};
            enumerate(m_choices, m_model, screening, m_ledger);
        }
    }

    /// A proof that puts a priced plan above its own cost is at fault, and then nothing is claimed.
    [[nodiscard]] bool passesAudit() const
    {
        for (const Sample& sample : m_ledger.samples()) {
            if (!sample.curvature) {
                continue;
            }
            const Plane tangent = m_model.planeAt(sample, 0);
            const Plane distance = m_model.distanceFrom(sample.kvar);
            for (const auto& [merit, banks] : m_ledger.leaders()) {
                const double squared = std::max(0.0, m_model.curvature(banks) + distance.at(m_choices, banks));
                const double least = m_choices.cost(banks) + tangent.at(m_choices, banks) +
                                     squared * sample.curvature->shareWithin(std::sqrt(squared));
                if (least > merit.cost + rounding()) {
                    return false;
                }
            }
        }
        return !m_bound || *m_bound <= m_ledger.bestCost();
    }

    /// Starts again from the best plan less each run of three of its banks, and then from each runner-up.
    void improveByRebuilding()
    {
        improveLocally(m_choices, m_model, m_ledger.best(), m_ledger);
        for (int first = 0; first < count(m_ledger.best()) && !m_ledger.mustEnd(); ++first) {
            Banks banks = m_ledger.best();
            banks.erase(banks.begin() + first, banks.begin() + std::min(first + 3, count(banks)));
            improveLocally(m_choices, m_model, banks, m_ledger);
        }
        for (const auto& [merit, banks] : std::set(m_ledger.leaders())) {
            improveLocally(m_choices, m_model, banks, m_ledger);
        }
    }

    const Choices& m_choices;
    const powerflow::Tree& m_tree;
    LossModel m_model;
    Ledger& m_ledger;
    std::optional<double> m_bound;
    std::optional<Sample> m_centre; ///< Where the model gave that bound, if there is one.
};

} // namespace

CapacitorPlans searchCapacitors(const Inputs& inputs, const std::stop_token& stop,
                                std::chrono::steady_clock::time_point deadline)
{
    const Choices choices(inputs);
    AcPricer pricer(inputs, choices);
    Ledger ledger(choices, pricer, inputs.solver.alternatives + 1,
                  [&] { return stop.stop_requested() || std::chrono::steady_clock::now() > deadline; });
    CapacitorPlans found;
    ledger.price({});
    if (ledger.leaders().empty()) {
        return found;
    }
    if (choices.banksLeft > 0) {
        // The first model is that of the bare feeder. The proofs get one that fits the best plan found with it.
        ledger.allow(workPerStage);
        if (auto weights = pricer.metricWeights(choices.kvarBySite({}))) {
            improveLocally(choices, LossModel(choices, pricer, std::move(*weights)), {}, ledger);
        }
        if (auto weights = pricer.metricWeights(choices.kvarBySite(ledger.best()))) {
            Search(choices, pricer, std::move(*weights), ledger).run(found);
        }
    } else {
        found.exhaustive = true;
    }
    for (const auto& [merit, banks] : ledger.leaders()) {
        if (found.ranked.empty() || merit.excess == 0) {
            found.ranked.push_back({merit.cost, choices.plan(inputs, banks)});
        }
    }
    const Merit best = ledger.leaders().begin()->first;
    found.withinLimits = best.excess == 0;
    if (!found.withinLimits) {
        found.lowerBound.reset();
    } else if (found.exhaustive) {
        found.lowerBound = best.cost;
    }
    return found;
}

} // namespace feederplan::planning
