#include "core/planning/operation/cuts.h"

#include "core/planning/devices/storage.h"

#include <numeric>
#include <ranges>

namespace feederplan::planning {

namespace {

/// The duration at which a store's plane touches: its own, or else that of its type in this plan.
double durationOf(const Problem& problem, const Capacity& capacity, int index, std::vector<double>& ofType)
{
    if (capacity[index] > 0 || capacity[index + 1] > 0) {
        return std::clamp(capacity[index + 1] / std::max(capacity[index], 1e-12), 1e-3, 1e4);
    }
    const int type = problem.resources[index].type;
    if (ofType[type] == 0) {
        const StorageTraits& traits = problem.inputs.catalog[type].storage;
        double mw = 1e-9 * std::max(traits.maxKw, 1.0);
        double mwh = 1e-9 * std::max(traits.maxKwh, 1.0);
        for (int other = 0; other < count(capacity); ++other) {
            if (problem.resources[other].role == Role::StoragePower && problem.resources[other].type == type) {
                mw += capacity[other];
                mwh += capacity[other + 1];
            }
        }
        ofType[type] = traits.durationHours.value_or(std::clamp(mwh / mw, 1e-3, 1e4));
    }
    return ofType[type];
}

double multiplierOf(const Moment& moment, LimitKind kind, int element)
{
    double sum = 0;
    for (const Tangent& tangent : moment.tangents) {
        sum += tangent.limit.kind == kind && tangent.limit.element == element ? tangent.multiplier : 0;
    }
    return kind == LimitKind::LineRating && sum > 0 ? sum * ratingWeight(*moment.problem, element) : sum;
}

/// The branch-flow Lagrangian of a radial network, which splits by line once the prices are fixed.
class LinePricer {
public:
    explicit LinePricer(const Moment& moment)
        : m_moment(moment), m_tree(moment.topology->tree()), m_dropPrice(moment.price.size())
    {
        for (const Tangent& tangent : moment.tangents) {
            const bool lower = tangent.limit.kind == LimitKind::MinVoltage;
            if (lower || tangent.limit.kind == LimitKind::MaxVoltage) {
                const int bus = tangent.limit.element;
                m_dropPrice[bus] += (lower ? 0.5 : -0.5) * tangent.multiplier * voltageWeight(*moment.problem) *
                                    std::abs(m_tree.scale[bus] / moment.state.voltage[bus]);
            }
        }
        for (const auto& link : m_tree.links | std::views::reverse) {
            const double squared = std::norm(moment.state.current[link.bus]);
            const double byRating =
                moment.problem->inputs.limits.ratingMeasure == RatingMeasure::Current
                    ? 0.5 * multiplierOf(moment, LimitKind::LineRating, link.branch) * std::sqrt(squared)
                    : 0;
            m_dropPrice[link.parent] +=
                m_dropPrice[link.bus] + (currentPrice(link, link.impedance) * squared + byRating) /
                                            std::norm(moment.state.voltage[link.parent]);
        }
    }

    /// The least by which the cost changes if the line becomes `branch`, its flow being free to follow the prices.
    [[nodiscard]] double change(int line, const powerflow::Branch& branch, double ratingMva) const
    {
        const int bus = m_tree.branchSlots[line].index;
        if (bus < 0 || bus >= count(m_dropPrice)) {
            return 0;
        }
        const powerflow::Tree::Link& link = m_tree.links[m_tree.linkOf[bus]];
        const Complex impedance = branch.impedance / std::norm(m_tree.scale[branch.to]);
        const Complex added = impedance - link.impedance;
        const Complex sending = m_moment.state.voltage[link.parent];
        const Complex flow = sending * std::conj(m_moment.state.current[bus]);
        const double squared = std::norm(sending);
        const double priceAfter = currentPrice(link, impedance);
        const double dearer = priceAfter - currentPrice(link, link.impedance);

        const double atSameFlow = dearer * std::norm(flow) / squared + 2 * m_dropPrice[bus] * dot(added, flow);
        const double pull = std::sqrt(std::norm(2 * dearer * flow / squared + 2 * m_dropPrice[bus] * added));
        const double reach = 2 * m_moment.problem->peakLoadMw;
        const double move = priceAfter > 0 ? std::min(reach, pull * squared / (2 * priceAfter)) : reach;
        const double byMoving = -pull * move + std::max(priceAfter, 0.0) * move * move / squared;

        const double charging =
            (branch.halfShunt - m_moment.topology->solver.network().branches[line].halfShunt).imag();
        const double byCharging = charging * squared * (m_moment.price[bus] + m_moment.price[link.parent]).imag();
        const double ratingPrice = multiplierOf(m_moment, LimitKind::LineRating, line);
        const double byRating =
            ratingPrice > 0 ? -ratingPrice * std::min(ratingMva - m_moment.topology->year.lineRatingMva[line], reach)
                            : 0;
        return atSameFlow + byMoving + byCharging + byRating;
    }

private:
    /// Of the squared current through an impedance above the link's bus.
    [[nodiscard]] double currentPrice(const powerflow::Tree::Link& link, Complex impedance) const
    {
        const double surcharge = m_moment.problem->inputs.economics.lossPricePerMwh;
        return dot(impedance, surcharge - m_moment.price[link.bus]) - m_dropPrice[link.bus] * std::norm(impedance);
    }

    const Moment& m_moment;
    const powerflow::Tree& m_tree;
    std::vector<double> m_dropPrice; ///< Of lowering V² at a bus and at all below it.
};

void addReinforcementSlopes(const Problem& problem, const PricedDay& priced, Cut& cut)
{
    std::vector<int> works;
    for (int index = 0; index < count(problem.resources); ++index) {
        if (problem.resources[index].role == Role::LineWork && !problem.resources[index].shapesNetwork) {
            works.push_back(index);
        }
    }
    for (const Moment& moment : works.empty() ? std::span<const Moment>() : priced.moments) {
        const LinePricer pricer(moment);
        std::vector<bool> counted(problem.network.branches.size());
        for (const int index : works) {
            const Resource& work = problem.resources[index];
            const double oldRatingMva =
                problem.inputs.feeder.lines[work.site].ratingKva.value_or(milp::infinity) / 1000;
            const double keeping = pricer.change(work.site, problem.network.branches[work.site], oldRatingMva);
            cut.constant += counted[work.site] ? 0 : priced.weight * keeping;
            counted[work.site] = true;
            cut.slope[index] += priced.weight * (pricer.change(work.site, work.branch, work.ratingMva) - keeping);
        }
    }
}

double outputSlope(const Problem& problem, const PricedDay& priced, std::span<const std::vector<Complex>> prices,
                   const Resource& resource)
{
    const Capability& capability = problem.capabilities[resource.type];
    const Complex cost = capability.netCost(priced.moments.front().carbonPrice);
    const bool dead = !priced.moments.front().topology->tree().energised(resource.site);
    double sum = 0;
    for (int step = 0; step < count(prices); ++step) {
        const Moment& moment = priced.moments[step];
        if (const double available = problem.available(resource, priced.day, *moment.period); available > 0) {
            const double least = capability.least(moment.felt(prices[step], resource.site, &capability) + cost) +
                                 capability.idleCostPerMwh;
            sum += available * (dead ? std::min(least, 0.0) : least);
        }
    }
    return sum;
}

void addDeviceSlopes(const Problem& problem, const PricedDay& priced, std::span<const std::vector<Complex>> prices,
                     Cut& cut)
{
    for (int index = 0; index < count(problem.resources); ++index) {
        const Resource& resource = problem.resources[index];
        if (resource.role == Role::Output) {
            cut.slope[index] += priced.weight * outputSlope(problem, priced, prices, resource);
        } else if (resource.role == Role::Substation) {
            for (const Moment& moment : priced.moments) {
                const double worth =
                    priced.weight * multiplierOf(moment, LimitKind::SourceRating, sourceAt(problem, resource.site));
                cut.slope[index] -= worth;
                cut.constant += worth * priced.capacity[index];
            }
        }
    }
    const auto valueAt = [&](int step, int bus) { return -prices[step][bus].real(); };
    addStorageSlopes(problem, priced, valueAt, 1, cut);
}

} // namespace

int sourceAt(const Problem& problem, int bus)
{
    const auto& slacks = problem.network.slacks;
    return static_cast<int>(std::ranges::find(slacks, bus, &powerflow::Slack::bus) - slacks.begin());
}

Cut& Cut::add(double factor, const Cut& other)
{
    constant += factor * other.constant;
    slope.resize(std::max(slope.size(), other.slope.size()));
    for (std::size_t resource = 0; resource < other.slope.size(); ++resource) {
        slope[resource] += factor * other.slope[resource];
    }
    isLocal = isLocal || other.isLocal;
    return *this;
}

double Cut::at(const Capacity& capacity) const
{
    return std::inner_product(slope.begin(), slope.end(), capacity.begin(), constant);
}

void addStorageSlopes(const Problem& problem, const PricedDay& priced, const std::function<double(int, int)>& valueAt,
                      double money, Cut& cut)
{
    std::vector<double> durationOfType(problem.inputs.catalog.size());
    std::vector<double> values(priced.moments.size());
    for (int index = 0; index < count(problem.resources); ++index) {
        const Resource& resource = problem.resources[index];
        if (resource.role != Role::StoragePower) {
            continue;
        }
        for (int step = 0; step < count(values); ++step) {
            values[step] = valueAt(step, resource.site);
        }
        const StorageTraits& traits = problem.typeOf(resource).storage;
        const StorageWorth worth =
            storageWorth(traits, values, priced.moments.front().period->stepHours, money * traits.dischargeCostPerMwh,
                         durationOf(problem, priced.capacity, index, durationOfType));
        cut.slope[index] -= priced.weight * worth.perMw;
        cut.slope[index + 1] -= priced.weight * worth.perMwh;
    }
}

void addTangentCut(const Problem& problem, const PricedDay& priced, Cut& cut)
{
    thread_local std::vector<std::vector<Complex>> prices;
    prices.resize(priced.moments.size());
    const bool couldIsland = problem.islandsPossible && !priced.day.linesOut.empty();
    for (int step = 0; step < count(priced.moments); ++step) {
        const Moment& moment = priced.moments[step];
        cut.constant += priced.weight * (moment.idleBound() + moment.sheddingBound());
        prices[step] = moment.price;
        for (int bus = 0; (couldIsland || moment.carried < 1) && bus < count(moment.price); ++bus) {
            // A generator bought at a dead bus could serve load there.
            if (!moment.topology->tree().energised(bus)) {
                prices[step][bus] = couldIsland ? -moment.sheddingPrice(bus) : 0;
            } else if (moment.carried > 0) {
                cut.constant -= priced.weight * dot(moment.price[bus], moment.loadAt(bus)) * (1 / moment.carried - 1);
            }
        }
    }
    addDeviceSlopes(problem, priced, prices, cut);
    addReinforcementSlopes(problem, priced, cut);
}

} // namespace feederplan::planning
