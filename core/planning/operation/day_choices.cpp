// The part of `DayBounder` for periods that can be operated in several ways.

#include "core/planning/operation/day_bound.h"

namespace feederplan::planning {

namespace {

/// The topology with only those islands energised whose bit is set.
TopologyPtr withIslands(const TopologyPtr& topology, unsigned energised)
{
    const powerflow::Network& network = topology->solver.network();
    std::vector<int> islands;
    for (int slack = topology->gridSources(); slack < count(network.slacks); ++slack, energised >>= 1U) {
        if ((energised & 1U) != 0) {
            islands.push_back(network.slacks[slack].bus);
        }
    }
    return count(islands) + topology->gridSources() == count(network.slacks) ? topology : topology->withOnly(islands);
}

bool hasSameLines(const Topology& a, const Topology& b)
{
    return std::ranges::equal(a.solver.network().branches, b.solver.network().branches, {},
                              &powerflow::Branch::inService, &powerflow::Branch::inService) &&
           a.solver.network().slacks.size() == b.solver.network().slacks.size();
}

/// The output of a unit of available size that pays best at a price.
Complex bestCorner(const Unit& unit, Complex price)
{
    return std::ranges::min(unit.capability->corners, {},
                            [&](Complex corner) { return dot(price + unit.cost, corner); });
}

} // namespace

// The joined cut has one slope for each capacity. So each other topology may trade capacity at the main one's prices,
// and is bounded where that leaves it.
Moment DayBounder::movedTo(const OperatingDay& day, const Moment& main, const TopologyPtr& topology,
                           bool mayTrade) const
{
    Moment moment = main;
    moment.topology = topology;
    moment.state.voltage.clear();
    moment.tangents.clear();
    moment.untracked.clear();
    moment.carried = moment.carriable = 1;
    std::erase_if(moment.units, &Unit::isShedding);
    std::vector<Unit> trades;
    for (Unit& unit : moment.units) {
        if (!topology->tree().energised(unit.bus)) {
            unit.size = unit.dischargeMw = 0;
            unit.from = unit.to = unit.output = 0;
        }
        const Interval range = m_range.byResource[unit.resource];
        const double size = m_year.capacity[unit.resource];
        if (unit.size <= 0 || !mayTrade) {
            continue;
        }
        Unit trade{.bus = unit.bus, .cost = -main.price[unit.bus], .isTrade = true};
        if (unit.isStore) {
            trade.from = -size - unit.output;
            trade.to = size - unit.output;
        } else if (size > range.low && size < range.high && !unit.isStepped()) {
            const Complex perMw = m_problem.available(m_problem.resources[unit.resource], day, *main.period) *
                                  bestCorner(unit, main.price[unit.bus]);
            trade.from = (range.low - size) * perMw;
            trade.to = (range.high - size) * perMw;
        }
        if (!trade.isFixed()) {
            trades.push_back(trade);
        }
    }
    moment.units.insert(moment.units.end(), trades.begin(), trades.end());
    moment.runSomehow();
    return moment;
}

bool DayBounder::isBarred(const Moment& moment, int configuration) const
{
    const auto barred = m_range.barredConfigurations.find(static_cast<int>(moment.period - m_problem.periods.data()));
    return barred != m_range.barredConfigurations.end() && barred->second[configuration];
}

DayBounder::Way DayBounder::mainWayOf(const OperatingDay& day, const Moment& dispatched, Dispatcher& dispatcher) const
{
    const auto isDispatched = [&](const TopologyPtr& topology) {
        return hasSameLines(*topology, *dispatched.topology);
    };
    const auto position = static_cast<int>(std::ranges::find_if(m_topologies, isDispatched) - m_topologies.begin());
    if (position < count(m_topologies) && !isBarred(dispatched, position)) {
        return {dispatched, position, true};
    }
    std::optional<Way> best;
    for (int index = 0; index < count(m_topologies); ++index) {
        if (!isBarred(dispatched, index)) {
            Moment moment = movedTo(day, dispatched, m_topologies[index], false);
            dispatcher.optimiseAlone(moment);
            if (!best || moment.merit() < best->moment.merit()) {
                best = {std::move(moment), index, true};
            }
        }
    }
    return std::move(*best);
}

std::vector<DayBounder::Way> DayBounder::waysOf(const OperatingDay& day, const Moment& dispatched,
                                                Dispatcher& dispatcher)
{
    const Way mainWay = mainWayOf(day, dispatched, dispatcher);
    const Moment& main = mainWay.moment;
    // A bank whose size is no whole number of steps has one more setting, which moves with its size.
    const auto keepsItsSteps = [&](const Unit& unit) {
        return !unit.isStepped() || m_problem.resources[unit.resource].comesInSteps ||
               m_range.byResource[unit.resource] == bounds::exactly(m_year.capacity[unit.resource]);
    };
    const bool splitsSteps = m_thoroughness == Thoroughness::Full && std::ranges::all_of(main.units, keepsItsSteps) &&
                             std::ranges::any_of(main.units, &Unit::isStepped);
    std::vector<Way> ways;
    const auto addWay = [&](Moment moment, int configuration, bool isLikeMain) {
        if (!splitsSteps || moment.carried < 1) {
            ways.push_back({std::move(moment), configuration, isLikeMain});
            return;
        }
        for (Moment& leaf : dispatcher.rangesOfSteps(moment)) {
            ways.push_back({std::move(leaf), configuration, isLikeMain});
        }
    };
    addWay(main, mainWay.configuration, true);
    for (int index = 0; index < count(m_topologies); ++index) {
        const TopologyPtr& configuration = m_topologies[index];
        const int islands = count(configuration->solver.network().slacks) - configuration->gridSources();
        for (unsigned energised = 0; energised < 1U << static_cast<unsigned>(islands); ++energised) {
            const TopologyPtr topology = withIslands(configuration, energised);
            if (!isBarred(main, index) && !hasSameLines(*topology, *main.topology)) {
                Moment moment = movedTo(day, main, topology, main.penalty == 0);
                dispatcher.optimiseAlone(moment);
                addWay(std::move(moment), index, false);
            }
        }
    }
    return ways;
}

std::optional<DayBounder::PeriodCut> DayBounder::cutOfWay(const OperatingDay& day, const Moment& moment,
                                                          const Charges& charges,
                                                          const std::vector<Complex>* storePrice,
                                                          const Topology& allIslands)
{
    std::optional<PricePlane> plane = m_bounder.planeAt(moment, charges, &allIslands);
    if (!plane) {
        return std::nullopt;
    }
    const double weight = weightOf(moment, charges);
    PeriodCut period{emptyCut()};
    if (plane->isImpossible && charges.money == 0 && charges.emissionPrice == 0) {
        period.cut.constant = 1;
        return period;
    }
    m_bounder.addToCut(*plane, moment, day, charges, weight, period.cut);
    if (storePrice == nullptr) {
        noteLooseness(*plane, weight);
    }
    // Stores are priced for the whole day at the reference's prices. Here they may gain from any difference.
    for (int index = 0; storePrice != nullptr && index < count(m_problem.resources); ++index) {
        if (const int bus = m_problem.resources[index].site; m_problem.resources[index].role == Role::StoragePower) {
            const double elsewhere = storePrice->empty() ? 0 : (*storePrice)[bus].real();
            period.cut.slope[index] -= weight * std::abs(plane->price[bus].real() - elsewhere);
        }
    }
    period.price = std::move(plane->price);
    return period;
}

bool DayBounder::addWithChoices(const OperatingDay& day, Dispatcher& dispatcher)
{
    const Disjunction disjunction(m_problem, m_range, m_year.capacity);
    const std::vector<Complex> noPrices;
    std::vector<Charges> wanted{{.emissionPrice = m_prices.emissionPerT}};
    if (m_prices.emissionPerT > 0) {
        wanted.push_back({.money = 0, .emissionPrice = m_prices.emissionPerT});
    }
    std::vector<Cut> sums(wanted.size(), emptyCut());
    std::vector<std::vector<std::vector<Complex>>> storePrices(wanted.size());
    for (const Moment& main : dispatcher.moments()) {
        std::vector<Way> ways = waysOf(day, main, dispatcher);
        const auto rank = [](const Way& way) {
            return std::tuple(way.moment.penalty > 0, !way.isLikeMain, way.moment.merit());
        };
        std::iter_swap(ways.begin(), std::ranges::min_element(ways, {}, rank));
        std::vector<Option> options(ways.size());
        std::vector<Option> excesses;
        for (int index = 0; index < count(ways); ++index) {
            const auto excess = ways[index].moment.penalty > 0
                                    ? cutOfWay(day, ways[index].moment, {.money = 0}, &noPrices, *main.topology)
                                    : std::nullopt;
            if (const double value = excess ? excess->cut.at(m_year.capacity) : 0; value > 0) {
                options[index].excess = excess->cut;
                excesses.push_back({emptyCut().add(1 / value, excess->cut)});
            }
        }
        double loss = 0;
        if (excesses.size() == ways.size()) {
            Disjunction::Joined joined = disjunction.below(std::move(excesses), nullptr);
            loss = joined.loss * day.hours * m_problem.typicalHourlyCost;
            result.excesses.push_back(std::move(joined.cut));
        }
        for (int which = 0; which < count(wanted); ++which) {
            for (int index = 0; index < count(ways); ++index) {
                Charges charges = wanted[which];
                charges.withLimits = ways[index].moment.penalty == 0;
                std::optional<PeriodCut> cut =
                    cutOfWay(day, ways[index].moment, charges, index == 0 ? nullptr : &storePrices[which].back(),
                             *main.topology);
                if (!cut) {
                    return false;
                }
                options[index].cost = std::move(cut->cut);
                if (index == 0) {
                    storePrices[which].push_back(std::move(cut->price));
                }
            }
            const Disjunction::Joined joined = disjunction.below(options, &result.looseness);
            sums[which] += joined.cut;
            loss += which == 0 ? joined.loss : 0;
        }
        const int configuration = ways.front().configuration;
        if (loss > result.worstChoice.loss &&
            std::ranges::any_of(ways, [&](const Way& way) { return way.configuration != configuration; })) {
            result.worstChoice = {loss, static_cast<int>(main.period - m_problem.periods.data()), configuration,
                                  count(m_topologies)};
        }
    }
    for (int which = 0; which < count(wanted); ++which) {
        addStores(day, dispatcher.moments(), wanted[which], storePrices[which], sums[which]);
    }
    addCost(sums.front());
    emissions += sums.size() > 1 ? sums.back() : Cut();
    return true;
}

} // namespace feederplan::planning
