#include "core/analysis/reliability.h"

#include "core/analysis/headroom.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <cmath>

namespace feederplan::analysis {

using namespace powerflow;

namespace {

constexpr double shareTolerance = 1e-5;
constexpr double toleratedPu = 1e-7;

/// The intact feeder, and what it already breaks in each condition.
struct Intact {
    Intact(const Situation& whole, const ReliabilityOptions& options)
        : situation(whole),
          limits{.minVoltagePu = options.minVoltagePu, .maxVoltagePu = {}, .ratingMeasure = whole.limits.ratingMeasure},
          solver(compileNetwork(whole.feeder))
    {
        if (!(options.minVoltagePu >= 0 && options.minVoltagePu <= 1)) {
            throw InputError(Text::tr("The lowest voltage while restored must be from 0 to 1 pu, not %1.")
                                 .arg(formatNumber(options.minVoltagePu)));
        }
        for (const Condition& condition : situation.conditions) {
            State state{.power = busPowers(solver.network(), condition.loading, condition.dispatched)};
            gauges.emplace_back(situation.feeder, limits);
            if (solveState(solver, state)) {
                gauges.back().tolerate(solver, state, toleratedPu);
            }
            hours += condition.hoursPerYear;
        }
    }

    const Situation& situation;
    Limits limits;
    SweepSolver solver;
    std::vector<LimitGauge> gauges;
    double hours = 0;
};

/// A way to feed the buses that are cut off.
struct Route {
    int tie = -1;
    int islandBus = -1;
    std::shared_ptr<const SweepSolver> solver;
    std::optional<LimitGauge> islandGauge;
};

class Fault {
public:
    Fault(const Intact& intact, int line)
        : m_intact(intact), m_situation(intact.situation), m_network(intact.solver.network())
    {
        m_network.branches.at(line).inService = false;
        const Tree tree(m_network);
        m_cutOff.resize(m_network.busCount());
        m_outage.line = line;
        for (int bus = 0; bus < m_network.busCount(); ++bus) {
            m_live.push_back(tree.energised(bus));
            if (intact.solver.tree().energised(bus) && !tree.energised(bus)) {
                m_cutOff[bus] = true;
                m_outage.buses.push_back(bus);
                m_outage.customers += m_situation.feeder.buses[bus].customers;
                m_nominalKw += std::max(0.0, m_situation.feeder.buses[bus].loadKw);
            }
        }
        std::ranges::copy_if(m_situation.generators, std::back_inserter(m_generators),
                             [&](const Generator& generator) { return m_cutOff[generator.bus]; });
    }

    Outage assess()
    {
        const Line& line = m_situation.feeder.lines[m_outage.line];
        m_outage.failuresPerYear = line.failuresPerYear.value_or(m_situation.switching.failuresPerYear);
        m_outage.repairHours = line.repairHours.value_or(m_situation.switching.repairHours);
        if (m_outage.buses.empty()) {
            return m_outage;
        }
        const std::vector<Condition>& conditions = m_situation.conditions;
        const auto loadFactor = [](const Condition& condition) { return condition.loading.loadFactor; };
        const int peak = static_cast<int>(std::ranges::max_element(conditions, {}, loadFactor) - conditions.begin());
        m_outage.peakLoadKw = m_nominalKw * loadFactor(conditions[peak]);

        std::optional<Route> route = chooseRoute(peak);
        const double waitHours = std::min(m_situation.switching.switchingHours, m_outage.repairHours);
        for (int index = 0; index < count(conditions); ++index) {
            const double restored = route ? restore(*route, index).amount : 0;
            const double hours = (waitHours + (1 - restored) * (m_outage.repairHours - waitHours)) *
                                 conditions[index].hoursPerYear / m_intact.hours;
            m_outage.meanHours += hours;
            m_outage.unservedKwhPerYear +=
                m_outage.failuresPerYear * hours * m_nominalKw * std::max(0.0, loadFactor(conditions[index]));
        }
        return m_outage;
    }

private:
    [[nodiscard]] std::vector<Route> routes() const
    {
        std::vector<Route> found;
        for (int tie = 0; tie < count(m_network.branches); ++tie) {
            const Branch& branch = m_network.branches[tie];
            const bool reaches =
                (m_cutOff[branch.from] && m_live[branch.to]) || (m_cutOff[branch.to] && m_live[branch.from]);
            if (reaches && tie != m_outage.line && m_situation.feeder.lines[tie].built) {
                Network network = m_network;
                network.branches[tie].inService = true;
                found.push_back({.tie = tie, .solver = std::make_shared<SweepSolver>(std::move(network))});
            }
        }
        const auto carrier = std::ranges::max_element(
            m_generators, {}, [](const Generator& generator) { return generator.carriesIsland ? generator.kva : 0; });
        if (carrier != m_generators.end() && carrier->carriesIsland) {
            found.push_back(islandAt(carrier->bus));
        }
        return found;
    }

    /// The generators at `bus` hold the voltage, as a source with their rating.
    [[nodiscard]] Route islandAt(int bus) const
    {
        Feeder feeder = m_situation.feeder;
        feeder.lines[m_outage.line].closed = false;
        const QString& name = feeder.buses[bus].name;
        feeder.sources = {{.name = Text::tr("the generator at bus %1").arg(name), .bus = name, .ratingKva = 0}};
        for (const Generator& generator : m_generators) {
            *feeder.sources[0].ratingKva += generator.bus == bus ? generator.kva : 0;
        }
        return {.islandBus = bus,
                .solver = std::make_shared<SweepSolver>(compileNetwork(feeder)),
                .islandGauge = LimitGauge(feeder, m_intact.limits)};
    }

    std::optional<Route> chooseRoute(int peak)
    {
        std::optional<Route> best;
        std::pair bestRank{-1.0, 0.0};
        for (Route& route : routes()) {
            const Headroom room = restore(route, peak);
            // Among those that carry everything, a tie before an island, and then the best voltage.
            const std::pair rank{room.amount, route.tie < 0 ? 0 : lowestVoltage(route, peak, room.amount)};
            if (rank > bestRank) {
                bestRank = rank;
                m_outage.tie = route.tie;
                m_outage.islandBus = route.islandBus;
                m_outage.restoredAtPeak = room.amount;
                m_outage.limit = describeLimit(route, peak, room);
                best = std::move(route);
            }
        }
        return best;
    }

    [[nodiscard]] QString describeLimit(const Route& route, int condition, const Headroom& room) const
    {
        if (!room.limited || room.check < 0) {
            return room.limited ? Text::tr("voltage collapse") : QString();
        }
        const LimitGauge& gauge = route.islandGauge ? *route.islandGauge : m_intact.gauges[condition];
        const LimitKind limit = gauge.checks()[room.check].limit;
        if (limit == LimitKind::SourceRating && route.islandGauge) {
            return Text::tr("the generator's size");
        }
        return (limit == LimitKind::MinVoltage ? Text::tr("the voltage at bus %1") : Text::tr("the rating of %1"))
            .arg(gauge.place(m_situation.feeder, room.check));
    }

    double lowestVoltage(const Route& route, int condition, double share) const
    {
        State state;
        load(route, m_situation.conditions[condition], share, state);
        if (!solveState(*route.solver, state)) {
            return 0;
        }
        double lowest = 2;
        for (const int bus : m_outage.buses) {
            lowest = std::min(lowest, std::abs(route.solver->voltage(state, bus)));
        }
        return lowest;
    }

    Headroom restore(const Route& route, int condition) const
    {
        return findHeadroom(
            *route.solver, route.islandGauge ? *route.islandGauge : m_intact.gauges[condition], {},
            [&](double share, State& state) { load(route, m_situation.conditions[condition], share, state); }, 1,
            shareTolerance);
    }

    /// A share of the cut-off part comes back, with its devices. Its generators take on as much of that as they can.
    void load(const Route& route, const Condition& condition, double share, State& state) const
    {
        state.power = busPowers(m_network, condition.loading);
        for (const Injection& injection : condition.dispatched) {
            state.power[injection.bus] += m_cutOff[injection.bus] ? 0 : Complex(injection.kw, injection.kvar) / baseKva;
        }
        Complex demand;
        for (const int bus : m_outage.buses) {
            state.power[bus] *= share;
            demand -= state.power[bus];
        }
        double totalKva = 0;
        for (const Generator& generator : m_generators) {
            totalKva += generator.kva;
        }
        for (const Generator& generator : m_generators) {
            if (generator.bus == route.islandBus || demand.real() <= 0 || generator.kva <= 0) {
                continue;
            }
            const double angle = std::clamp(std::arg(demand), 0.0, std::acos(generator.powerFactor));
            const double wanted = demand.real() / std::cos(angle) * generator.kva / totalKva;
            state.power[generator.bus] += std::polar(std::min(wanted, generator.kva / baseKva), angle);
        }
    }

    const Intact& m_intact;
    const Situation& m_situation;
    Network m_network;
    std::vector<bool> m_live;
    std::vector<bool> m_cutOff;
    std::vector<Generator> m_generators; ///< Those that are cut off.
    double m_nominalKw = 0;
    Outage m_outage;
};

} // namespace

QString Outage::describe(const Feeder& feeder) const
{
    const QString& name = feeder.lines.at(line).name;
    if (buses.empty()) {
        return Text::tr("With line %1 out, no bus loses supply.").arg(name);
    }
    QString size = Text::tr("%1 kW at peak").arg(formatNumber(std::round(peakLoadKw)));
    if (customers > 0) {
        size += Text::tr(", %1 customers").arg(customers);
    }
    const QString lost =
        buses.size() == 1
            ? Text::tr("With line %1 out, bus %2 loses supply (%3). ").arg(name, feeder.buses[buses[0]].name, size)
            : Text::tr("With line %1 out, %2 buses lose supply (%3). ").arg(name, QString::number(buses.size()), size);
    if (tie < 0 && islandBus < 0) {
        return lost + Text::tr("No tie reaches there, so supply returns with the repair, after %1 h.")
                          .arg(formatNumber(repairHours));
    }
    const QString means = tie >= 0 ? Text::tr("Closing tie %1").arg(feeder.lines[tie].name)
                                   : Text::tr("The generator at bus %1").arg(feeder.buses[islandBus].name);
    if (restoredAtPeak >= 1) {
        return lost + Text::tr("%1 restores all of it.").arg(means);
    }
    return lost + Text::tr("%1 restores %2% of it at peak, limited by %3.")
                      .arg(means, formatNumber(std::floor(100 * restoredAtPeak + 0.01)), limit);
}

Reliability assessReliability(const Situation& situation, const ReliabilityOptions& options, const Control& control)
{
    const Intact intact(situation, options);
    Reliability found;
    for (int line = 0; line < count(situation.feeder.lines); ++line) {
        if (situation.feeder.lines[line].inService()) {
            found.outages.push_back({.line = line});
        }
    }
    forEachInParallel(count(found.outages), control,
                      [&](int index) { found.outages[index] = Fault(intact, found.outages[index].line).assess(); });

    found.buses.resize(situation.feeder.buses.size());
    for (const Outage& outage : found.outages) {
        found.unservedKwhPerYear += outage.unservedKwhPerYear;
        for (const int bus : outage.buses) {
            found.buses[bus].interruptionsPerYear += outage.failuresPerYear;
            found.buses[bus].hoursPerYear += outage.failuresPerYear * outage.meanHours;
        }
    }
    double customers = 0;
    BusReliability sum;
    for (int bus = 0; bus < count(found.buses); ++bus) {
        const int here = intact.solver.tree().energised(bus) ? situation.feeder.buses[bus].customers : 0;
        customers += here;
        sum.interruptionsPerYear += here * found.buses[bus].interruptionsPerYear;
        sum.hoursPerYear += here * found.buses[bus].hoursPerYear;
    }
    if (customers > 0) {
        found.saifi = sum.interruptionsPerYear / customers;
        found.saidiHours = sum.hoursPerYear / customers;
    }
    return found;
}

} // namespace feederplan::analysis
