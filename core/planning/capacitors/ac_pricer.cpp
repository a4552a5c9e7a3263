#include "core/planning/capacitors/ac_pricer.h"

#include "core/study/finance.h"
#include "core/study/named.h"

#include <map>
#include <numeric>

namespace feederplan::planning::capacitors {

using powerflow::baseKva;
using powerflow::Complex;

namespace {

/// The feeder with its existing and pinned banks as part of it.
Feeder startingFeeder(const Inputs& inputs)
{
    Feeder feeder = feederInYear(inputs, inputs.pinned, 1);
    for (const Plan* devices : {&inputs.existing, &inputs.pinned}) {
        for (const Device& device : *devices) {
            if (device.kind != DeviceKind::Capacitor || device.year > 1) {
                continue;
            }
            if (findNamed(inputs.catalog, device.type)->capacitor.followsVoltage) {
                findNamed(feeder.buses, device.site)->shuntKvar += device.size;
            } else {
                feeder.infeeds.push_back({.name = device.type, .bus = device.site, .kvar = device.size});
            }
        }
    }
    return feeder;
}

double fixedCost(const Inputs& inputs)
{
    double cost = 0;
    for (const Device& device : inputs.pinned) {
        cost += ownershipCost(inputs, device) + runningCost(inputs, device);
    }
    for (const Device& device : inputs.existing) {
        if (device.year <= 1) {
            cost += upkeepInYear(inputs.economics, outlayOf(inputs, device), 1) * yearWeight(inputs.economics, 1) +
                    runningCost(inputs, device);
        }
    }
    return cost;
}

double weightPerKw(const Inputs& inputs, const Period& period)
{
    return period.hoursPerYear / 1000 * yearWeight(inputs.economics, 1);
}

} // namespace

double gridCostPerKw(const Inputs& inputs, const Period& period)
{
    const Economics& economics = inputs.economics;
    return (period.pricePerMwh + economics.gridEmissionsTPerMwh * carbonPricePerT(economics, 1)) *
           weightPerKw(inputs, period);
}

double lossChargePerKw(const Inputs& inputs, const Period& period)
{
    return inputs.economics.lossPricePerMwh * weightPerKw(inputs, period);
}

AcPricer::AcPricer(const Inputs& inputs, const Choices& choices)
    : m_choices(choices), m_feeder(startingFeeder(inputs)), m_solver(powerflow::compileNetwork(m_feeder)),
      m_gauge(m_feeder, inputs.limits), m_fixedCost(fixedCost(inputs))
{
    std::map<std::pair<double, double>, Level> levels;
    for (const Period& period : operatingPeriods(inputs)) {
        Level& level = levels[{period.loadFactor, period.reactiveLoadFactor}];
        level.gridCostPerKw += gridCostPerKw(inputs, period);
        level.lossChargePerKw += lossChargePerKw(inputs, period);
    }
    for (auto& [factors, level] : levels) {
        m_solver.network().injections(factors.first, factors.second, level.power);
        m_levels.push_back(std::move(level));
    }
}

double AcPricer::work() const
{
    return static_cast<double>(m_levels.size() * m_feeder.buses.size());
}

bool AcPricer::solve(Level& level, const BySite& kvar)
{
    powerflow::State& state = level.state;
    state.power = level.power;
    state.susceptance.assign(m_choices.followsVoltage ? level.power.size() : 0, 0);
    for (int site = 0; site < count(kvar); ++site) {
        const int bus = m_choices.sites[site].bus;
        if (m_choices.followsVoltage) {
            state.susceptance[bus] = kvar[site] / baseKva;
        } else {
            state.power[bus] += Complex(0, kvar[site] / baseKva);
        }
    }
    return powerflow::solveState(m_solver, state);
}

void AcPricer::addGradient(const Level& level, BySite& gradient)
{
    thread_local std::vector<Complex> byBus;
    m_sensitivity.gradient(byBus, 1e-9);
    for (int site = 0; site < count(gradient); ++site) {
        const int bus = m_choices.sites[site].bus;
        const double output = m_choices.followsVoltage ? std::norm(m_solver.voltage(level.state, bus)) : 1;
        gradient[site] += byBus[bus].imag() * output / baseKva;
    }
}

Cut AcPricer::cutAt(const Level& level, const powerflow::LimitGauge::Reading& reading, const BySite& kvar)
{
    const LimitKind limit = m_gauge.checks()[reading.check].limit;
    const bool convex = limit == LimitKind::MinVoltage || limit == LimitKind::LineRating ||
                        limit == LimitKind::SourceRating || limit == LimitKind::PowerFactorLagging;
    // Output that grows with the voltage can outrun its tangent, and so can a generator holding a voltage.
    Cut cut{{0, BySite(kvar.size())}, convex && !m_choices.followsVoltage && m_solver.network().held.empty()};
    m_sensitivity.begin(m_solver, level.state);
    m_gauge.addExcess(m_solver, level.state, reading.check, m_sensitivity);
    addGradient(level, cut.excess.slope);
    cut.excess.constant = reading.excess - std::inner_product(kvar.begin(), kvar.end(), cut.excess.slope.begin(), 0.0);
    return cut;
}

Pricing AcPricer::price(const BySite& kvar, bool withGradient)
{
    Pricing pricing{.converged = true, .cost = m_fixedCost, .gradient = BySite(withGradient ? kvar.size() : 0)};
    powerflow::LimitGauge::Reading worst;
    const Level* worstLevel = nullptr;
    const int sources = count(m_feeder.sources);
    for (Level& level : m_levels) {
        if (!solve(level, kvar)) {
            return {};
        }
        pricing.cost += level.lossChargePerKw * baseKva * m_solver.loss(level.state);
        for (int source = 0; source < sources; ++source) {
            pricing.cost += level.gridCostPerKw * baseKva * m_solver.sourcePower(level.state, source).real();
        }
        if (const auto reading = m_gauge.worst(m_solver, level.state); reading.excess > worst.excess) {
            worst = reading;
            worstLevel = &level;
        }
        if (withGradient) {
            m_sensitivity.begin(m_solver, level.state);
            m_sensitivity.addLoss(level.lossChargePerKw * baseKva);
            for (int source = 0; source < sources; ++source) {
                m_sensitivity.addSourcePower(source, level.gridCostPerKw * baseKva);
            }
            addGradient(level, pricing.gradient);
        }
    }
    if (worst.broken()) {
        pricing.excess = worst.excess;
        pricing.cut = cutAt(*worstLevel, worst, kvar);
    }
    return pricing;
}

std::vector<double> AcPricer::lossWeights() const
{
    std::vector<double> weights(m_feeder.buses.size());
    for (const Level& level : m_levels) {
        for (int bus = 0; bus < count(level.state.voltage); ++bus) {
            const double output = m_choices.followsVoltage ? std::norm(m_solver.voltage(level.state, bus)) : 1;
            weights[bus] += (level.gridCostPerKw + level.lossChargePerKw) * output * output /
                            (std::norm(level.state.voltage[bus]) * baseKva);
        }
    }
    return weights;
}

} // namespace feederplan::planning::capacitors
