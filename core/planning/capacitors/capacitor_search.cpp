#include "core/planning/capacitors/capacitor_search.h"

#include "core/planning/capacitors/searches.h"
#include "core/study/finance.h"
#include "core/study/named.h"

namespace feederplan::planning {

using namespace capacitors;

namespace {

constexpr int maxBuses = 3000;
constexpr int maxSizes = 200;
constexpr double workPerStage = 8e8;
constexpr int treeRounds = 6;
constexpr int farProbes = 12;

// The bound uses this much of the least curvature that the exact costs have shown.
constexpr double curvatureMargin = 0.92;

bool isFixedBank(const DeviceType& type)
{
    return type.kind == DeviceKind::Capacitor && type.capacitor.control == CapacitorControl::Fixed;
}

bool buysOnlyFixedBanks(const Inputs& inputs)
{
    const DeviceType* first = nullptr;
    double sizes = 0;
    for (const DeviceType& type : inputs.catalog) {
        if (!type.enabled) {
            continue;
        }
        first = first == nullptr ? &type : first;
        if (!isFixedBank(type) || type.capacitor.followsVoltage != first->capacitor.followsVoltage ||
            ownershipCost(inputs, {.kind = type.kind, .type = type.name, .size = type.unitSize}) < 0) {
            return false;
        }
        sizes += type.maxUnitsPerSite;
    }
    return sizes > 0 && sizes <= maxSizes;
}

bool hasNothingToOperate(const Inputs& inputs)
{
    const auto isPassive = [&](const Device& device) {
        return sitsOnLine(device.kind) || device.kind == DeviceKind::Substation ||
               isFixedBank(*findNamed(inputs.catalog, device.type));
    };
    return std::ranges::all_of(inputs.existing, isPassive) && std::ranges::all_of(inputs.pinned, isPassive) &&
           std::ranges::all_of(inputs.profiles.days, [](const Day& day) { return day.linesOut.isEmpty(); }) &&
           !inputs.switching.reconfigure && !inputs.economics.lostLoadPerMwh;
}

class Search {
public:
    Search(const Choices& choices, AcPricer& pricer, Ledger& ledger)
        : m_choices(choices), m_tree(pricer.solver().tree()), m_model(choices, pricer), m_ledger(ledger)
    {
    }

    void run(CapacitorPlans& found)
    {
        m_ledger.allow(workPerStage);
        improveLocally(m_choices, m_model, {}, m_ledger);
        probeFarPlans();
        // Any plan priced on the way may show less curvature than the bound assumed. Then it is worked out again.
        for (int attempt = 0; attempt < 3; ++attempt) {
            m_ledger.allow(workPerStage);
            const double share = curvatureMargin * m_model.safeShare(m_ledger.samples());
            if (share <= 0 || m_ledger.mustEnd()) {
                return;
            }
            m_bound.reset();
            boundByRelaxing(share);
            boundOnTree(share);
            m_ledger.allow(3 * workPerStage);
            const bool exhaustive = m_bound && enumerate(m_choices, m_model, m_centre, share, m_ledger);
            if (!exhaustive) {
                m_ledger.allow(workPerStage);
                improveByRebuilding();
            }
            if (m_model.safeShare(m_ledger.samples()) >= share) {
                found.exhaustive = exhaustive;
                found.lowerBound = m_bound;
                return;
            }
        }
    }

private:
    /// The search itself only meets good plans, and the bound must hold for the others too.
    void probeFarPlans()
    {
        const int sites = count(m_choices.sites);
        for (int site = sites - 1; site >= 0 && !m_ledger.mustEnd(); site -= std::max(1, sites / farProbes)) {
            BySite kvar = m_choices.kvarBySite(m_ledger.best());
            kvar[site] += m_choices.sizes[m_choices.sites[site].sizes.front()].kvar;
            m_ledger.probe(kvar);
            m_ledger.probe(m_choices.kvarBySite({{site, m_choices.sites[site].sizes.back()}}));
        }
    }

    void raiseBound(double bound, const Sample& centre)
    {
        if (!m_bound || bound > *m_bound) {
            m_bound = bound;
            m_centre = centre;
        }
    }

    void boundByRelaxing(double share)
    {
        BySite kvar = m_choices.kvarBySite(m_ledger.best());
        for (int round = 0; round < 3 && !m_ledger.mustEnd(); ++round) {
            const std::optional<Sample> centre = m_ledger.probe(kvar);
            if (!centre) {
                return;
            }
            const LossModel::Relaxed relaxed = m_model.relax(m_model.planeAt(*centre, share), share, kvar);
            raiseBound(relaxed.lowerBound, *centre);
            kvar = relaxed.kvar;
        }
    }

    /// The model is tightest around the mean of the plans that it likes, so the centre moves towards each in turn.
    void boundOnTree(double share)
    {
        BySite kvar = m_choices.kvarBySite(m_ledger.best());
        for (int round = 0; round < treeRounds && !m_ledger.mustEnd(); ++round) {
            const std::optional<Sample> centre = m_ledger.probe(kvar);
            const std::optional<TreeOptimum> optimum =
                centre ? optimiseOnTree(m_choices, m_tree, m_model, m_model.planeAt(*centre, share), share, m_ledger)
                       : std::nullopt;
            if (!optimum) {
                return;
            }
            raiseBound(optimum->value, *centre);
            if (m_choices.allows(optimum->banks) && !m_ledger.knows(optimum->banks)) {
                improveLocally(m_choices, m_model, optimum->banks, m_ledger);
            }
            std::ranges::transform(kvar, m_choices.kvarBySite(optimum->banks), kvar.begin(),
                                   [&](double from, double to) { return std::lerp(from, to, 1.0 / (round + 2)); });
        }
    }

    /// Starts again from the best plan less each run of three of its banks.
    void improveByRebuilding()
    {
        improveLocally(m_choices, m_model, m_ledger.best(), m_ledger);
        for (int first = 0; first < count(m_ledger.best()) && !m_ledger.mustEnd(); ++first) {
            Banks banks = m_ledger.best();
            banks.erase(banks.begin() + first, banks.begin() + std::min(first + 3, count(banks)));
            improveLocally(m_choices, m_model, banks, m_ledger);
        }
    }

    const Choices& m_choices;
    const powerflow::Tree& m_tree;
    LossModel m_model;
    Ledger& m_ledger;
    std::optional<double> m_bound;
    Sample m_centre; ///< Where the model gave that bound.
};

} // namespace

bool suitsCapacitorSearch(const Inputs& inputs)
{
    // Where losses earn money, their cost is not convex.
    const auto lossesCost = [&](const Period& period) {
        return gridCostPerKw(inputs, period) + lossChargePerKw(inputs, period) >= 0;
    };
    return inputs.economics.years == 1 && count(inputs.feeder.buses) <= maxBuses && !inputs.limits.maxEmissionsT &&
           !inputs.limits.maxEmissionsFraction && buysOnlyFixedBanks(inputs) && hasNothingToOperate(inputs) &&
           std::ranges::all_of(operatingPeriods(inputs), lossesCost);
}

CapacitorPlans searchCapacitors(const Inputs& inputs, const std::stop_token& stop,
                                std::chrono::steady_clock::time_point deadline)
{
    const Choices choices(inputs);
    AcPricer pricer(inputs, choices);
    Ledger ledger(choices, pricer, inputs.solver.alternatives + 1,
                  [&] { return stop.stop_requested() || std::chrono::steady_clock::now() > deadline; });
    CapacitorPlans found;
    ledger.price({}, true);
    if (ledger.leaders().empty()) {
        return found;
    }
    if (choices.banksLeft > 0) {
        Search(choices, pricer, ledger).run(found);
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
    } else if (found.exhaustive || found.lowerBound > best.cost) {
        found.lowerBound = best.cost;
    }
    return found;
}

} // namespace feederplan::planning
