#include "core/planning/capacitors/ac_pricer.h"

#include "core/study/finance.h"
#include "core/study/named.h"

#include <map>
#include <numeric>

namespace feederplan::planning::capacitors {

using powerflow::baseKva;
using powerflow::Complex;
using powerflow::magnitude;

namespace {

// What the planner puts up with: in pu for a voltage, and as a share of the peak load for a power.
constexpr double voltageTolerancePu = 1e-6;
constexpr double powerTolerance = 1e-5;
/// An operating point with a bus below this has collapsed.
constexpr double collapseVoltagePu = 0.5;
/// Relative to the largest price. The proofs need prices as exact as the flow.
constexpr double priceTolerance = 1e-9;

bool isVoltage(LimitKind limit)
{
    return limit == LimitKind::MinVoltage || limit == LimitKind::MaxVoltage;
}

bool hasCollapsed(const powerflow::SweepSolver& solver, const powerflow::State& state)
{
    return std::ranges::any_of(solver.tree().links, [&](const powerflow::Tree::Link& link) {
        return std::norm(solver.voltage(state, link.bus)) < collapseVoltagePu * collapseVoltagePu;
    });
}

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
            cost += upkeepInYear(inputs.economics, outlayOf(inputs, device), 1) * yearWeight(inputs, 1) +
                    runningCost(inputs, device);
        }
    }
    return cost;
}

double weightPerKw(const Inputs& inputs, const Period& period)
{
    return period.hoursPerYear / 1000 * yearWeight(inputs, 1);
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
      m_spans(spansOf(m_solver.tree())), m_gauge(m_feeder, inputs.limits), m_fixedCost(fixedCost(inputs)),
      m_ratesCurrent(inputs.limits.ratingMeasure == RatingMeasure::Current)
{
    double loadPu = 0;
    for (const Complex load : m_solver.network().load) {
        loadPu += magnitude(load);
    }
    std::map<std::pair<double, double>, Level> levels;
    for (const Period& period : operatingPeriods(inputs)) {
        Level& level = levels[{period.loadFactor, period.reactiveLoadFactor}];
        level.gridCostPerKw += gridCostPerKw(inputs, period);
        level.lossChargePerKw += lossChargePerKw(inputs, period);
        m_peakLoadPu = std::max(m_peakLoadPu, loadPu * period.loadFactor);
    }
    m_peakLoadPu = m_peakLoadPu > 0 ? m_peakLoadPu : 1;
    for (auto& [factors, level] : levels) {
        m_solver.network().injections(factors.first, factors.second, level.power);
        // Such a study has no pinned devices, so no kvar at the sites is doing nothing.
        if (inputs.limits.existingViolations == ExistingViolations::NoWorse && solve(level, {})) {
            m_gauge.tolerate(m_solver, level.state);
        }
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
    if (powerflow::solveState(m_solver, state) && !hasCollapsed(m_solver, state)) {
        return true;
    }
    state.voltage.clear();
    return false;
}

void AcPricer::finishPrices()
{
    m_sensitivity.gradient(m_prices, priceTolerance);
    // A generator that holds a voltage takes up any kvar at its bus. A trace of a price there would grow with the bank.
    for (const powerflow::HeldVoltage& held : m_solver.network().held) {
        m_prices[held.bus].imag(0);
    }
}

void AcPricer::priceBuses(const Level& level)
{
    m_sensitivity.begin(m_solver, level.state);
    m_sensitivity.addLoss(level.lossChargePerKw * baseKva);
    for (int source = 0; source < count(m_feeder.sources); ++source) {
        m_sensitivity.addSourcePower(source, level.gridCostPerKw * baseKva);
    }
    finishPrices();
}

void AcPricer::addGradient(const Level& level, BySite& gradient) const
{
    for (int site = 0; site < count(gradient); ++site) {
        const int bus = m_choices.sites[site].bus;
        const double output = m_choices.followsVoltage ? std::norm(m_solver.voltage(level.state, bus)) : 1;
        gradient[site] += m_prices[bus].imag() * output / baseKva;
    }
}

Remainder AcPricer::costRemainder(const Level& level) const
{
    return remainderOf(m_solver, m_spans, level.state, {.lossWeight = level.lossChargePerKw * baseKva}, m_prices);
}

double AcPricer::tolerance(int check) const
{
    return isVoltage(m_gauge.checks()[check].limit) ? voltageTolerancePu : powerTolerance * m_peakLoadPu;
}

Cut AcPricer::cutAt(const Level& level, const powerflow::LimitGauge::Reading& reading, const BySite& kvar)
{
    Cut cut{.excess = {0, BySite(kvar.size())}, .leeway = tolerance(reading.check)};
    m_sensitivity.begin(m_solver, level.state);
    m_gauge.addExcess(m_solver, level.state, reading.check, m_sensitivity);
    finishPrices();
    addGradient(level, cut.excess.slope);
    cut.excess.constant = reading.excess - std::inner_product(kvar.begin(), kvar.end(), cut.excess.slope.begin(), 0.0);
    return cut;
}

/// The proof is for a quadratic in the voltages with the excess's value and gradient. That of the highest voltage or
/// of a current can lie above the excess itself, so those get more leeway.
void AcPricer::proveCut(const Level& level, const powerflow::LimitGauge::Reading& reading, Cut& cut) const
{
    const powerflow::LimitGauge::Check& check = m_gauge.checks()[reading.check];
    const auto voltage = [&](int bus) { return magnitude(m_solver.voltage(level.state, bus)); };
    Figure figure;
    if (isVoltage(check.limit)) {
        const bool highest = check.limit == LimitKind::MaxVoltage;
        figure = {.bus = check.element, .voltageWeight = (highest ? 1 : -1) * voltage(check.element)};
        cut.leeway += highest ? reading.excess * reading.excess / (2 * voltage(check.element)) : 0;
    } else if (check.limit == LimitKind::LineRating) {
        const powerflow::Branch& branch = m_solver.network().branches[check.element];
        const auto loading = [&](bool atFromEnd) {
            return m_solver.branchPower(level.state, check.element, atFromEnd) /
                   (m_ratesCurrent ? voltage(atFromEnd ? branch.from : branch.to) : 1);
        };
        const bool atFromEnd = std::norm(loading(true)) >= std::norm(loading(false));
        const Complex power = m_solver.branchPower(level.state, check.element, atFromEnd);
        const double load = magnitude(loading(atFromEnd));
        figure = {.bus = atFromEnd ? branch.from : branch.to,
                  .voltageWeight = m_ratesCurrent ? -load : 0,
                  .branch = check.element,
                  .powerWeight = power * (load / std::norm(power))};
        cut.leeway += m_ratesCurrent ? reading.excess * reading.excess / (2 * load) : 0;
    } else if (check.limit == LimitKind::ReverseFlow) {
        return; // Banks hardly move it, so its tangent would rule out nothing.
    }
    cut.bend = bendOf(remainderOf(m_solver, m_spans, level.state, figure, m_prices), level.remainder);
}

std::optional<Sample> AcPricer::price(const BySite& kvar, bool withGradient, const Metric* metric)
{
    Sample sample{.kvar = kvar, .cost = m_fixedCost, .gradient = BySite(withGradient ? kvar.size() : 0)};
    // The proof takes a bank's kvar to be what the plan says, so it does not cover output that follows the voltage.
    if (withGradient && metric != nullptr && !m_choices.followsVoltage) {
        sample.curvature = Curvature{};
    }
    powerflow::LimitGauge::Reading worst;
    const Level* worstLevel = nullptr;
    for (Level& level : m_levels) {
        if (!solve(level, kvar)) {
            return std::nullopt;
        }
        sample.cost += level.lossChargePerKw * baseKva * m_solver.loss(level.state);
        for (int source = 0; source < count(m_feeder.sources); ++source) {
            sample.cost += level.gridCostPerKw * baseKva * m_solver.sourcePower(level.state, source).real();
        }
        for (int check = 0; check < count(m_gauge.checks()); ++check) {
            const double excess = m_gauge.excess(m_solver, level.state, check);
            if (excess > worst.excess && excess > tolerance(check)) {
                worst = {check, excess};
                worstLevel = &level;
            }
        }
        if (withGradient) {
            priceBuses(level);
            addGradient(level, sample.gradient);
        }
        if (sample.curvature) {
            level.remainder = costRemainder(level);
            const auto proven = provenCurvature(m_solver.tree(), m_spans, level.state, level.remainder, *metric);
            sample.curvature = proven ? std::optional(*sample.curvature + *proven) : std::nullopt;
        }
    }
    if (worstLevel != nullptr) {
        sample.excess = worst.excess;
        sample.cut = cutAt(*worstLevel, worst, kvar);
        if (sample.curvature) {
            proveCut(*worstLevel, worst, *sample.cut);
        }
    }
    return sample;
}

std::optional<std::vector<double>> AcPricer::metricWeights(const BySite& kvar)
{
    std::vector<double> weights(m_spans.size());
    for (Level& level : m_levels) {
        if (!solve(level, kvar)) {
            return std::nullopt;
        }
        priceBuses(level);
        const Remainder remainder = costRemainder(level);
        for (int span = 0; span < count(weights); ++span) {
            const double output =
                m_choices.followsVoltage ? std::norm(m_solver.voltage(level.state, m_spans[span].to)) : 1;
            weights[span] += std::max(0.0, remainder.weights[span]) * output * output;
        }
    }
    return weights;
}

} // namespace feederplan::planning::capacitors
