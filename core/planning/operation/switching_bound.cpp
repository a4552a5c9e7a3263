#include "core/planning/operation/switching_bound.h"

#include "core/planning/operation/limits.h"
#include "core/planning/operation/radial_trees.h"
#include "core/study/finance.h"

#include <ranges>

namespace feederplan::planning {

namespace {

using Links = std::span<const powerflow::Tree::Link>;

/// Configurations times buses: about a second.
constexpr double maxWork = 5e7;
/// Days differ greatly in their number of configurations, so a large one is shared among threads.
constexpr int treesPerTask = 5000;
constexpr int maxTasks = 8;

bool onlyDraws(const Problem& problem, const powerflow::Network& network, const Capacity& capacity)
{
    const auto draws = [](Complex value) { return value.real() >= 0 && value.imag() >= 0; };
    const auto isZero = [](Complex value) { return value == 0.0; };
    for (int index = 0; index < count(capacity); ++index) {
        const Role role = problem.resources[index].role;
        if (capacity[index] > 0 && (role == Role::Output || role == Role::StoragePower)) {
            return false;
        }
    }
    return network.held.empty() && std::ranges::all_of(network.load, draws) &&
           std::ranges::all_of(network.infeed, isZero) && std::ranges::all_of(network.shunt, isZero) &&
           std::ranges::all_of(network.branches, [&](const powerflow::Branch& branch) {
               return draws(branch.impedance) && isZero(branch.halfShunt) && std::abs(std::abs(branch.tap) - 1) < 1e-12;
           });
}

/// One step, and the least that losses and shedding add to its bill in any configuration so far.
struct Step {
    double active = 1;
    double reactive = 1;
    double lossPrice = 0; ///< Over the highest squared voltage.
    double shedPrice = 0; ///< Less the energy that is then not bought.
    double least = milp::infinity;

    [[nodiscard]] Complex scaled(Complex load) const { return {active * load.real(), reactive * load.imag()}; }
};

class TreeBounder {
public:
    TreeBounder(const powerflow::Network& network, double highestSquared, double allowedDrop)
        : m_load(network.load), m_highest(highestSquared), m_allowedDrop(allowedDrop), m_flow(m_load.size()),
          m_drop(m_load.size()), m_shared(m_load.size()), m_weight(m_load.size()), m_shed(m_load.size()),
          m_costSlope(m_load.size()), m_dropSlope(m_load.size()), m_onPath(m_load.size())
    {
    }

    void lower(Links links, std::span<Step> steps)
    {
        m_flow = m_load;
        Complex loss; // By active and by reactive power.
        for (const auto& link : links | std::views::reverse) {
            const Complex flow = m_flow[link.bus];
            m_flow[link.parent] += flow;
            loss += link.impedance.real() * Complex(flow.real() * flow.real(), flow.imag() * flow.imag());
        }
        int worst = 0;
        double worstDrop = -1;
        double mostRelief = 0; // The most loss that shedding 1 MW, at its own power factor, saves.
        for (const auto& link : links) {
            const Complex flow = m_flow[link.bus];
            const Complex drop = m_drop[link.bus] =
                m_drop[link.parent] +
                2.0 * Complex(link.impedance.real() * flow.real(), link.impedance.imag() * flow.imag());
            if (drop.real() + drop.imag() > worstDrop) {
                worstDrop = drop.real() + drop.imag();
                worst = link.bus;
            }
            m_costSlope[link.bus] = m_costSlope[link.parent] + 2 * link.impedance.real() * flow;
            if (m_load[link.bus].real() > 0) {
                mostRelief =
                    std::max(mostRelief, dot(m_costSlope[link.bus], m_load[link.bus]) / m_load[link.bus].real());
            }
        }
        bool traced = false;
        for (Step& step : steps) {
            const double byLoss = step.lossPrice * dot(step.scaled(step.scaled(loss)), {1, 1});
            const double most = std::max(step.active, step.reactive);
            const bool sheddingCosts = step.shedPrice * step.active >= step.lossPrice * most * most * mostRelief;
            if (sheddingCosts && byLoss >= step.least) {
                continue;
            }
            if (sheddingCosts && 1.1 * dot(step.scaled(m_drop[worst]), {1, 1}) <= m_allowedDrop) {
                step.least = byLoss;
                continue;
            }
            if (!std::exchange(traced, true)) {
                tracePath(links, worst);
            }
            step.least = std::min(step.least, withShedding(links, step));
        }
    }

private:
    /// How each load and each squared current add to the drop at one bus.
    void tracePath(Links links, int end)
    {
        for (const auto& link : links | std::views::reverse) {
            m_onPath[link.bus] = link.bus == end;
            end = link.bus == end ? link.parent : end;
        }
        for (const auto& link : links) {
            const Complex own = m_onPath[link.bus] ? link.impedance : 0;
            m_shared[link.bus] = m_shared[link.parent] + own;
            m_weight[link.bus] = (2 * dot(m_shared[link.bus], link.impedance) - std::norm(own)) / m_highest;
        }
    }

    /// Cost and drop are convex in the shedding, so the optimum of their tangents at any shedding is a lower bound.
    double withShedding(Links links, const Step& step)
    {
        std::ranges::fill(m_shed, 0);
        const double first = solveTangents(links, step);
        return first >= step.least ? first : std::max(first, solveTangents(links, step));
    }

    double solveTangents(Links links, const Step& step)
    {
        for (int bus = 0; bus < count(m_load); ++bus) {
            m_flow[bus] = (1 - m_shed[bus]) * step.scaled(m_load[bus]);
        }
        double cost = 0;
        double excess = -m_allowedDrop;
        for (const auto& link : links | std::views::reverse) {
            const Complex flow = m_flow[link.bus];
            m_flow[link.parent] += flow;
            cost += step.lossPrice * link.impedance.real() * std::norm(flow);
            excess += m_weight[link.bus] * std::norm(flow) + (m_onPath[link.bus] ? 2 * dot(link.impedance, flow) : 0);
        }
        m_offers.clear();
        for (const auto& link : links) {
            const int bus = link.bus;
            m_costSlope[bus] = m_costSlope[link.parent] + 2 * link.impedance.real() * m_flow[bus];
            m_dropSlope[bus] = m_dropSlope[link.parent] + 2 * m_weight[bus] * m_flow[bus];
            const Complex load = step.scaled(m_load[bus]);
            const double saving = step.lossPrice * dot(m_costSlope[bus], load);
            const double relief = dot(m_dropSlope[bus] + 2.0 * m_shared[bus], load);
            cost += m_shed[bus] * saving;
            excess += m_shed[bus] * relief;
            m_shed[bus] = 0;
            if (load.real() > 0) {
                const double price = step.shedPrice * load.real() - saving;
                m_offers.push_back({price / std::max(relief, 1e-15), relief, price, bus});
            }
        }
        const auto dearer = [](const Offer& a, const Offer& b) { return a.priceOfRelief > b.priceOfRelief; };
        std::ranges::make_heap(m_offers, dearer);
        while (!m_offers.empty() && (excess > 1e-12 || m_offers.front().price < 0)) {
            const Offer offer = m_offers.front();
            std::ranges::pop_heap(m_offers, dearer);
            m_offers.pop_back();
            m_shed[offer.bus] = offer.price < 0 || offer.relief <= excess ? 1 : excess / offer.relief;
            cost += m_shed[offer.bus] * offer.price;
            excess -= m_shed[offer.bus] * offer.relief;
        }
        return cost;
    }

    /// To shed all of one load.
    struct Offer {
        double priceOfRelief = 0;
        double relief = 0;
        double price = 0;
        int bus = 0;
    };

    const std::vector<Complex>& m_load;
    double m_highest;
    double m_allowedDrop; ///< Of the squared voltage.
    // By bus, for the line that feeds it or the path to it. A source's entries stay 0.
    std::vector<Complex> m_flow;
    std::vector<Complex> m_drop;
    std::vector<Complex> m_shared;
    std::vector<double> m_weight;
    std::vector<double> m_shed;
    std::vector<Complex> m_costSlope;
    std::vector<Complex> m_dropSlope;
    std::vector<bool> m_onPath;
    std::vector<Offer> m_offers;
};

} // namespace

std::optional<double> switchingBound(const Problem& problem, const Capacity& capacity, const OperatingDay& day,
                                     ThreadPool& threads, const milp::ShouldStop& shouldStop)
{
    YearNetwork year(problem, capacity);
    powerflow::Network& network = year.network;
    for (int line = 0; line < count(year.built); ++line) {
        network.branches[line].inService = year.built[line] && std::ranges::count(day.linesOut, line) == 0;
    }
    const int most = static_cast<int>(maxWork / network.busCount());
    const Economics& economics = problem.inputs.economics;
    const auto costsToLose = [&](const Period& period) {
        return problem.energyPrice(period) + economics.lossPricePerMwh >= 0 && period.loadFactor >= 0 &&
               period.reactiveLoadFactor >= 0;
    };
    const bool applies =
        onlyDraws(problem, network, capacity) && std::ranges::all_of(problem.periodsOf(day), costsToLose);
    const int trees = applies ? countRadialTrees(network, year.switchable, most) : 0;
    if (trees == 0 || trees == most) {
        return std::nullopt;
    }
    double highest = 0;
    for (const powerflow::Slack& slack : network.slacks) {
        highest = std::max(highest, std::norm(slack.voltage));
    }
    const powerflow::Tree reach(network);
    const double lostLoadPrice = economics.lostLoadPerMwh.value_or(problem.firstPenalty / 20);
    const double cutOffPrice = economics.lostLoadPerMwh.value_or(0);
    double bound = 0;
    std::vector<Step> steps;
    for (const Period& period : problem.periodsOf(day)) {
        const double price = problem.energyPrice(period);
        steps.push_back({period.loadFactor, period.reactiveLoadFactor, (price + economics.lossPricePerMwh) / highest,
                         lostLoadPrice - price});
        for (int bus = 0; bus < network.busCount(); ++bus) {
            const double paid = !reach.energised(bus)   ? cutOffPrice
                                : reach.linkOf[bus] < 0 ? std::min(price, lostLoadPrice)
                                                        : price;
            bound += paid * period.loadFactor * network.load[bus].real();
        }
    }
    const int hands = std::min(1 + trees / treesPerTask, maxTasks);
    std::vector<std::vector<Step>> byHand(hands, steps);
    threads.forEach(hands, [&](int hand) {
        TreeBounder bounder(network, highest,
                            highest - std::pow(std::ranges::min(problem.limits.minVoltagePu) - voltageTolerancePu, 2));
        int visited = 0;
        const auto visit = [&](Links links) {
            bounder.lower(links, byHand[hand]);
            return ++visited % 1024 != 0 || !shouldStop || !shouldStop();
        };
        visitRadialTrees(network, year.switchable, visit, hand, hands);
    });
    if (shouldStop && shouldStop()) {
        return std::nullopt;
    }
    for (int step = 0; step < count(steps); ++step) {
        const auto leastOf = [&](const std::vector<Step>& ofHand) { return ofHand[step].least; };
        bound += leastOf(*std::ranges::min_element(byHand, {}, leastOf));
    }
    return bound;
}

} // namespace feederplan::planning
