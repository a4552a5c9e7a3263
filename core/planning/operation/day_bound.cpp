#include "core/planning/operation/day_bound.h"

#include "core/planning/operation/switching.h"
#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

/// Configurations times buses times periods. Up to this, every bound goes through all configurations.
constexpr double quickConfigurationWork = 2e5;
/// Each island may be energised or not, so their states multiply.
constexpr int maxIslands = 3;
/// Of a typical cost. A smaller shortfall is not worth finding the relaxed network's own multipliers.
constexpr double worthRelaxing = 1e-5;
/// With ranges so wide that the bound falls this far short, it may be better without the limits.
constexpr double worthLeavingLimits = 3;

bool isBroken(const Moment& moment)
{
    return moment.penalty > 0;
}

void addTo(std::vector<double>& sum, const std::vector<double>& more, double weight = 1)
{
    sum.resize(std::max(sum.size(), more.size()));
    for (std::size_t index = 0; index < more.size(); ++index) {
        sum[index] += weight * more[index];
    }
}

} // namespace

void Bounds::append(Bounds other)
{
    std::ranges::move(other.costs, std::back_inserter(costs));
    std::ranges::move(other.excesses, std::back_inserter(excesses));
    addTo(concavityGap, other.concavityGap);
    addTo(looseness, other.looseness);
    hasChoices = hasChoices || other.hasChoices;
    worstChoice = std::ranges::max(worstChoice, other.worstChoice, {}, &ConfigurationChoice::loss);
}

DayBounder::DayBounder(const Problem& problem, const YearNetwork& year, const CapacityRange& range,
                       const Prices& prices, Thoroughness thoroughness, std::span<const double> sites, int group)
    : result{.costs = {{group, 0, std::vector<double>(problem.resources.size())}},
             .looseness = std::vector<double>(problem.resources.size())},
      emissions(result.costs.front()), m_problem(problem), m_year(year), m_range(range), m_prices(prices),
      m_thoroughness(thoroughness), m_sites(sites), m_bounder(problem, range)
{
    result.bySites.assign(sites.empty() ? 0 : 1, emptyCut());
    for (int index = 0; index < count(problem.resources); ++index) {
        m_hasStores = m_hasStores || (problem.resources[index].role == Role::StoragePower && year.capacity[index] > 0);
    }
}

void DayBounder::addCost(const Cut& cost)
{
    result.costs.front() += cost;
    std::ranges::for_each(result.bySites, [&](Cut& cut) { cut += cost; });
}

Cut DayBounder::emptyCut() const
{
    return {emissions.group, 0, std::vector<double>(m_problem.resources.size())};
}

double DayBounder::weightOf(const Moment& moment, const Charges& charges) const
{
    const bool isOfLimitsAlone = charges.money == 0 && charges.emissionPrice == 0;
    return isOfLimitsAlone ? 1 : yearWeight(m_problem.inputs, moment.period->year) * moment.period->hoursPerYear;
}

bool DayBounder::knowsTopologies(const OperatingDay& day, const std::vector<int>& islands)
{
    // A new route or a switch changes which topologies there are.
    const auto isUnsettled = [&](int index) {
        return m_range.byResource[index] != bounds::exactly(m_year.capacity[index]);
    };
    std::vector<int> unsettledLines;
    for (int index = 0; index < count(m_problem.resources); ++index) {
        const Resource& resource = m_problem.resources[index];
        const bool isRoute = resource.role == Role::LineWork && !m_problem.inputs.feeder.lines[resource.site].built;
        if ((isRoute || resource.role == Role::Switch) && isUnsettled(index)) {
            return false;
        }
        if (resource.role == Role::LineWork && isUnsettled(index)) {
            unsettledLines.push_back(resource.site);
        }
    }
    if (m_topologiesFor != std::pair(day.linesOut, islands)) {
        m_topologiesFor = {day.linesOut, islands};
        m_topologies = m_problem.reconfigures
                           ? allConfigurations(m_problem, m_year, day, islands)
                           : std::vector<TopologyPtr>{std::make_shared<Topology>(
                                 m_year, m_year.network, startingConfiguration(m_problem, m_year, day), islands)};
    }
    if (m_topologies.empty()) {
        return false;
    }
    const Topology& first = *m_topologies.front();
    const double work = 1.0 * (count(m_topologies) - 1) * m_problem.network.busCount() * count(m_problem.periods);
    if (m_thoroughness == Thoroughness::Quick && work > quickConfigurationWork) {
        result.hasChoices = true;
        return false;
    }
    const auto hasFormsFor = [&](const TopologyPtr& topology) {
        return std::ranges::all_of(
            unsettledLines, [&](int line) { return topology->isRadial() && !topology->runsBesideAnother(line); });
    };
    return std::ranges::all_of(m_topologies, hasFormsFor) &&
           count(first.solver.network().slacks) <= first.gridSources() + maxIslands;
}

void DayBounder::noteLooseness(const PricePlane& plane, double weight)
{
    addTo(result.concavityGap, plane.concavityGap, weight);
    for (const auto& [resource, amount] : plane.looseness) {
        result.looseness[resource] += weight * amount;
    }
}

void DayBounder::addStores(const OperatingDay& day, std::span<const Moment> moments, const Charges& charges,
                           const std::vector<std::vector<Complex>>& prices, Cut& cut) const
{
    const double weight = weightOf(moments.front(), charges);
    if (count(moments) == day.steps) {
        const auto valueAt = [&](int step, int bus) { return prices[step][bus].real(); };
        addStorageSlopes(m_problem, {day, moments, m_year.capacity, weight}, valueAt, charges.money, cut);
        return;
    }
    // In one period alone, a store may give or take all its power.
    for (int index = 0; index < count(m_problem.resources); ++index) {
        if (m_problem.resources[index].role == Role::StoragePower) {
            cut.slope[index] -= weight * std::abs(prices.front()[m_problem.resources[index].site].real());
        }
    }
}

std::optional<Cut> DayBounder::cutOf(const OperatingDay& day, std::span<const Moment> moments, const Charges& charges,
                                     bool notesLooseness, Cut* bySites)
{
    // Where limits are broken their multipliers are the penalty, which has no place in a bound on money.
    const bool dayIsBroken = m_hasStores && std::ranges::any_of(moments, isBroken);
    Cut cut = emptyCut();
    std::vector<std::vector<Complex>> prices;
    std::vector<std::vector<Complex>> pricesBySites;
    if (bySites != nullptr) {
        *bySites = cut;
        bySites->slope.resize(2 * m_sites.size());
    }
    for (const Moment& moment : moments) {
        Charges here = charges;
        here.withLimits = charges.withLimits && (charges.money == 0 || !(dayIsBroken || isBroken(moment)));
        std::optional<PricePlane> plane = m_bounder.planeAt(moment, here);
        if (!plane && here.withLimits && charges.money > 0) {
            here.withLimits = false;
            plane = m_bounder.planeAt(moment, here);
        }
        if (!plane) {
            return std::nullopt;
        }
        if (plane->isImpossible) {
            result.excesses.push_back(emptyCut());
            result.excesses.back().constant = 1;
            result.excesses.back().isLocal = true;
        }
        m_bounder.addToCut(*plane, moment, day, here, weightOf(moment, here), cut);
        cut.constant += charges.money > 0 ? weightOf(moment, here) * m_bounder.wholeStepsTerm(moment) : 0;
        if (notesLooseness) {
            noteLooseness(*plane, weightOf(moment, here));
        }
        prices.push_back(plane->price);
        if (bySites != nullptr) {
            m_bounder.addSiteTerms(moment, m_sites, *plane);
            m_bounder.addToCut(*plane, moment, day, here, weightOf(moment, here), *bySites);
            pricesBySites.push_back(std::move(plane->price));
        }
    }
    addStores(day, moments, charges, prices, cut);
    if (bySites != nullptr) {
        addStores(day, moments, charges, pricesBySites, *bySites);
    }
    return cut;
}

// The dispatch's multipliers suit the real network. Where losses would pay, the relaxed one has others.
std::optional<Cut> DayBounder::tightestCutOf(const OperatingDay& day, Dispatcher& dispatcher, const Charges& charges,
                                             Cut* bySites)
{
    const std::span<const Moment> moments = dispatcher.moments();
    std::optional<Cut> cut = cutOf(day, moments, charges, true, bySites);
    const auto hasLimits = [](const Moment& moment) { return !moment.tangents.empty(); };
    const auto shortfall = [&] {
        double cost = 0;
        std::ranges::for_each(moments, [&](const Moment& moment) { cost += moment.cost - moment.steering; });
        const double weight = weightOf(moments.front(), charges);
        return (weight * cost - cut->at(m_year.capacity)) / (weight * day.steps * m_problem.typicalHourlyCost);
    };
    const auto tryOther = [&](std::span<const Moment> others, const Charges& charged) {
        Cut otherBySites;
        std::optional<Cut> other = cutOf(day, others, charged, false, bySites != nullptr ? &otherBySites : nullptr);
        if (other && !(other->at(m_year.capacity) <= cut->at(m_year.capacity))) {
            cut = std::move(other);
            if (bySites != nullptr) {
                *bySites = std::move(otherBySites);
            }
        }
    };
    if (cut && std::ranges::any_of(moments, [](const Moment& moment) { return moment.carried < 1; })) {
        tryOther(moments, {charges.money, charges.emissionPrice, true, true});
    }
    if (!cut || result.concavityGap.empty() || std::ranges::any_of(moments, isBroken) ||
        std::ranges::none_of(moments, hasLimits)) {
        return cut;
    }
    if (shortfall() < worthRelaxing) {
        return cut;
    }
    if (!(shortfall() < worthLeavingLimits)) {
        tryOther(moments, {charges.money, charges.emissionPrice, false});
        return cut;
    }
    std::vector<Moment> relaxed(moments.begin(), moments.end());
    for (Moment& moment : relaxed) {
        if (m_hasStores || hasLimits(moment)) {
            m_bounder.relax(moment, charges);
        }
        if (!m_hasStores && hasLimits(moment)) {
            dispatcher.findMultipliers({&moment, 1});
        }
    }
    if (m_hasStores) {
        dispatcher.findMultipliers(relaxed);
    }
    tryOther(relaxed, charges);
    return cut;
}

bool DayBounder::addPlain(const OperatingDay& day, Dispatcher& dispatcher)
{
    const std::span<const Moment> moments = dispatcher.moments();
    Cut bySites;
    const std::optional<Cut> cost =
        tightestCutOf(day, dispatcher, {.emissionPrice = m_prices.emissionPerT}, m_sites.empty() ? nullptr : &bySites);
    std::optional<Cut> emitted = emptyCut();
    if (m_prices.emissionPerT > 0) {
        emitted = cutOf(day, moments, {.money = 0, .emissionPrice = m_prices.emissionPerT}, false);
    }
    if (!cost || !emitted) {
        return false;
    }
    result.costs.front() += *cost;
    std::ranges::for_each(result.bySites, [&](Cut& cut) { cut += bySites; });
    emissions += *emitted;
    const int together = m_hasStores ? day.steps : 1;
    for (int step = 0; step < day.steps; step += together) {
        const std::span<const Moment> part = moments.subspan(step, together);
        if (std::ranges::none_of(part, isBroken)) {
            continue;
        }
        if (std::optional<Cut> excess = cutOf(day, part, {.money = 0}, false)) {
            // An excess that the bound cannot show is worth any branching.
            if (excess->at(m_year.capacity) <= 0) {
                cutOf(day, part, {.money = 0}, true);
            }
            result.excesses.push_back(std::move(*excess));
        }
    }
    return true;
}

bool DayBounder::add(const OperatingDay& day, Dispatcher& dispatcher)
{
    const auto hasSteps = [](const Moment& moment) { return std::ranges::any_of(moment.units, &Unit::isStepped); };
    const bool stepsMatter = std::ranges::any_of(dispatcher.moments(), hasSteps);
    result.hasChoices = result.hasChoices || stepsMatter || m_prices.shedsForPowerFactor;
    addCost({.isLocal = m_problem.networkVaries});
    const std::size_t excesses = result.excesses.size();
    const bool hasWays = m_topologies.size() > 1 || m_topologies.front()->hasIslands() ||
                         (stepsMatter && m_thoroughness == Thoroughness::Full);
    const bool isShown = hasWays ? addWithChoices(day, dispatcher) : addPlain(day, dispatcher);
    for (Cut& excess : std::span(result.excesses).subspan(excesses)) {
        excess.isLocal = excess.isLocal || m_problem.networkVaries;
    }
    emissions.isLocal = emissions.isLocal || m_problem.networkVaries;
    return isShown;
}

} // namespace feederplan::planning
