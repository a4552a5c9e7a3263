// The part of `DayBounder` that holds however lines are built and switched. It is blind to the voltage drops.

#include "core/bounds/meshed_bound.h"
#include "core/planning/operation/day_bound.h"

namespace feederplan::planning {

namespace {

using powerflow::Branch;

Configuration closableLines(const Problem& problem, const OperatingDay& day)
{
    Configuration closable;
    for (const Line& line : problem.inputs.feeder.lines) {
        closable.push_back(line.closed || problem.reconfigures || !day.linesOut.empty());
    }
    for (const int line : day.linesOut) {
        closable[line] = false;
    }
    return closable;
}

/// What holds in every period of a day, in any configuration within the limits.
struct Envelope {
    Interval voltagePu;
    double mostCurrentPu = milp::infinity;
};

Envelope envelopeOf(const Problem& problem, const CapacityRange& range, const OperatingDay& day)
{
    const powerflow::Network& network = problem.network;
    Interval held = bounds::exactly(std::abs(network.slacks.front().voltage));
    for (const powerflow::Slack& slack : network.slacks) {
        held.widen(bounds::exactly(std::abs(slack.voltage)));
    }
    held.widen(problem.islandsPossible ? bounds::exactly(1) : held);
    Envelope envelope{{std::ranges::min(problem.limits.minVoltagePu) - voltageTolerancePu,
                       std::ranges::max(problem.limits.maxVoltagePu) + voltageTolerancePu}};
    envelope.voltagePu.widen(held);

    // In a tree without taps, no line carries more than all currents together, nor sends back more than all that is
    // made.
    Complex impedances;
    Complex shunts;
    bool isPlain = problem.staysRadial && network.held.empty();
    const auto addBranch = [&](const Branch& branch) {
        isPlain = isPlain && std::abs(std::abs(branch.tap) - 1) < 1e-12 && branch.impedance.real() >= 0 &&
                  branch.impedance.imag() >= 0;
        impedances += branch.impedance;
        shunts += 2.0 * Complex(std::abs(branch.halfShunt.real()), std::abs(branch.halfShunt.imag()));
    };
    std::ranges::for_each(network.branches, addBranch);
    for (const Resource& resource : problem.resources) {
        addBranch(resource.branch);
    }
    for (const Complex shunt : network.shunt) {
        shunts += Complex(std::abs(shunt.real()), std::abs(shunt.imag()));
    }
    if (!isPlain) {
        return envelope;
    }
    const Interval squared = envelope.voltagePu.squared();
    double mostMva = 0;
    double mostRise = 0;
    for (const Period& period : problem.periodsOf(day)) {
        bounds::PowerRange made{{-shunts.real(), shunts.real()}, {-shunts.imag(), shunts.imag()}};
        made = made * squared;
        for (int bus = 0; bus < network.busCount(); ++bus) {
            made += bounds::exactly(network.infeed[bus]) * Interval{0, 1} -
                    bounds::exactly(problem.loadIn(period, bus)) * Interval{0, 1};
        }
        for (const TypeRange& type : range.types) {
            made += outputPerMw(problem, type.type, period, squared) * Interval{0, type.total.high};
        }
        mostMva = std::max(mostMva, made.mw.width() + made.mvar.width());
        mostRise = std::max(mostRise, 2 * dot(impedances, {made.mw.high, made.mvar.high}));
    }
    envelope.mostCurrentPu = mostMva / envelope.voltagePu.low;
    envelope.voltagePu.high = std::min(envelope.voltagePu.high, std::sqrt(held.high * held.high + mostRise));
    return envelope;
}

/// Prices every line on its own, against what power is worth at its ends.
void addLines(const Problem& problem, const Configuration& closable, const Envelope& envelope, double lossPrice,
              PricePlane& plane)
{
    const Interval squared = envelope.voltagePu.squared();
    const auto costOf = [&](const Branch& branch, double ratingMva, int line) {
        const double tap = powerflow::magnitude(branch.tap);
        const double byVoltage = envelope.voltagePu.high * (1 + 1 / tap) / powerflow::magnitude(branch.impedance);
        const double allowedMva = std::max(ratingMva, problem.limits.toleratedLineMva[line]) + excessTolerance(problem);
        const bool ratesCurrent = problem.inputs.limits.ratingMeasure == RatingMeasure::Current;
        const double byRating = allowedMva / (ratesCurrent ? 1 : envelope.voltagePu.low) +
                                powerflow::magnitude(branch.halfShunt) * envelope.voltagePu.high;
        return bounds::transportCost(branch, {plane.price[branch.from] + lossPrice, plane.price[branch.to] + lossPrice},
                                     squared, std::min({envelope.mostCurrentPu, byVoltage, byRating}));
    };
    for (int line = 0; line < count(closable); ++line) {
        const Line& data = problem.inputs.feeder.lines[line];
        if (!closable[line]) {
            continue;
        }
        const double asItIs =
            data.built ? costOf(problem.network.branches[line], data.ratingKva.value_or(milp::infinity) / 1000, line)
                       : 0;
        plane.constant += asItIs;
        for (const int index : problem.worksOnLine[line]) {
            const Resource& work = problem.resources[index];
            plane.slopes.emplace_back(index, costOf(work.branch, work.ratingMva, line) - asItIs);
        }
    }
}

} // namespace

TopologyPtr transportTopology(const Problem& problem, const YearNetwork& year, const CapacityRange& range,
                              const OperatingDay& day, const std::vector<int>& islands)
{
    powerflow::Network network = year.network;
    network.held.clear();
    for (Branch& branch : network.branches) {
        branch.impedance = std::abs(branch.impedance.real());
        branch.tap = 1;
    }
    const double highestPu = envelopeOf(problem, range, day).voltagePu.high;
    for (powerflow::Slack& slack : network.slacks) {
        slack.voltage = highestPu;
    }
    Configuration closed = closableLines(problem, day);
    for (int line = 0; line < count(closed); ++line) {
        closed[line] = closed[line] && year.built[line];
    }
    auto topology = std::make_shared<Topology>(year, std::move(network), closed, islands);
    topology->sourceLimitsOnly = true;
    return topology;
}

void DayBounder::addTransport(const OperatingDay& day, const Dispatcher& dispatcher)
{
    const Envelope envelope = envelopeOf(m_problem, m_range, day);
    const Interval squared = envelope.voltagePu.squared();
    const Configuration closable = closableLines(m_problem, day);
    const powerflow::Network& network = m_problem.network;
    const bool mayBeOff = !day.linesOut.empty() || std::ranges::count(m_problem.normalTree.source, -1) > 0;
    const auto cutFor = [&](const Charges& charges, bool withPrices) {
        Cut cut = emptyCut();
        cut.isLocal = true;
        std::vector<std::vector<Complex>> prices;
        for (const Moment& moment : dispatcher.moments()) {
            PricePlane plane{.mayHaveSupply = std::vector<signed char>(mayBeOff ? network.busCount() : 0, 1)};
            const std::vector<Complex> atSlacks = m_bounder.addSources(moment, charges, plane);
            for (int bus = 0; bus < network.busCount(); ++bus) {
                plane.price.push_back(!moment.topology->tree().energised(bus) ? m_bounder.cutOffPrice(moment, charges)
                                      : withPrices                            ? -moment.price[bus]
                                                                              : atSlacks.front());
            }
            for (const powerflow::HeldVoltage& held : network.held) {
                plane.price[held.bus].imag(0);
            }
            for (int source = count(network.slacks) - 1; source >= 0; --source) {
                plane.price[network.slacks[source].bus] = atSlacks[source];
            }
            for (int bus = 0; bus < network.busCount(); ++bus) {
                const Interval voltage{mayBeOff ? 0 : squared.low, squared.high};
                plane.constant += voltage.least(dot(plane.price[bus], std::conj(network.shunt[bus])));
                plane.susceptanceCost.push_back(voltage.least(-plane.price[bus].imag()));
            }
            m_bounder.addLoads(
                moment, charges, [] { return true; }, plane);
            addLines(m_problem, closable, envelope, charges.money * m_problem.inputs.economics.lossPricePerMwh, plane);
            m_bounder.addToCut(plane, moment, day, charges, weightOf(moment, charges), cut);
            prices.push_back(std::move(plane.price));
        }
        addStores(day, dispatcher.moments(), charges, prices, cut);
        return cut;
    };
    addCost(cutFor({.emissionPrice = m_prices.emissionPerT}, true));
    if (m_prices.emissionPerT > 0) {
        emissions += cutFor({.money = 0, .emissionPrice = m_prices.emissionPerT, .withLimits = false}, false);
    }
}

} // namespace feederplan::planning
