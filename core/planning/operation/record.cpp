#include "core/planning/operation/record.h"

namespace feederplan::planning {

namespace {

/// Less shedding than this is what the interior point method leaves behind.
constexpr double leastShedFraction = 1e-7;

void readNetwork(const Moment& moment, PeriodRecord& record)
{
    const Topology& topology = *moment.topology;
    const powerflow::Network& network = topology.solver.network();
    PeriodState& state = record.state;
    state.minVoltagePu = milp::infinity;
    state.maxVoltagePu = 0;
    double largestCutOff = 0;
    for (int bus = 0; bus < network.busCount(); ++bus) {
        const double loadKw = 1000 * moment.period->loadFactor * network.load[bus].real();
        const bool energised = topology.tree().energised(bus);
        const double voltagePu = energised ? std::sqrt(std::norm(topology.solver.voltage(moment.state, bus))) : 0;
        if (energised) {
            state.loadKw += loadKw;
            state.unservedKw += (1 - moment.carried) * loadKw;
            state.minVoltagePu = std::min(state.minVoltagePu, voltagePu);
            state.maxVoltagePu = std::max(state.maxVoltagePu, voltagePu);
        } else if (loadKw > 0) {
            state.loadKw += loadKw;
            state.unservedKw += loadKw;
            record.cutOffBus = loadKw > largestCutOff ? bus : record.cutOffBus;
            largestCutOff = std::max(largestCutOff, loadKw);
        }
    }
    for (int line = 0; line < count(network.branches); ++line) {
        if (topology.year.built[line] &&
            network.branches[line].inService != moment.problem->inputs.feeder.lines[line].closed) {
            state.toggledLines.push_back(line);
        }
    }
    for (int slack = topology.gridSources(); slack < count(network.slacks); ++slack) {
        state.islandBuses.push_back(network.slacks[slack].bus);
    }
}

void readUnit(const Moment& moment, const Unit& unit, PeriodRecord& record)
{
    if (unit.resource < 0) {
        if (const double fraction = unit.output.real() / moment.loadAt(unit.bus).real();
            fraction > leastShedFraction && moment.carried > 0) {
            record.state.shedding.push_back({unit.bus, std::min(fraction, 1.0)});
            record.state.unservedKw += 1000 * unit.output.real();
            record.cutOffBus = record.cutOffBus < 0 && unit.output.real() > excessTolerance(*moment.problem)
                                   ? unit.bus
                                   : record.cutOffBus;
        }
        return;
    }
    const Complex injected = moment.injection(unit);
    record.units.push_back(
        {unit.resource, injected, injected.imag() != 0 ? unit.output.imag() / injected.imag() : 1, unit.storedMwh});
    const DeviceType& type = moment.problem->typeOf(moment.problem->resources[unit.resource]);
    if (unit.isStore) {
        record.runningCost += type.storage.dischargeCostPerMwh * std::max(0.0, unit.output.real());
        return;
    }
    record.runningCost += dot(unit.capability->costPerMwh, unit.output);
    if (type.kind == DeviceKind::Pv || type.kind == DeviceKind::Wind) {
        const double curtailedMw = std::max(0.0, unit.size - unit.output.real());
        record.state.curtailedKw += curtailedMw > leastShedFraction * unit.size ? 1000 * curtailedMw : 0;
        record.curtailmentCost += unit.capability->idleCostPerMwh * curtailedMw;
    }
}

} // namespace

PeriodRecord::PeriodRecord(const Moment& moment) : emissionsT(moment.emissionsT), carriable(moment.carriable)
{
    state.converged = moment.carried >= 1;
    state.carriedFraction = moment.carried;
    state.gridKw = 1000 * moment.gridPower().real();
    state.gridKvar = 1000 * moment.gridPower().imag();
    state.lossKw = 1000 * moment.topology->solver.loss(moment.state);
    readNetwork(moment, *this);
    for (const Unit& unit : moment.units) {
        readUnit(moment, unit, *this);
    }
    if (moment.problem->inputs.economics.lostLoadPerMwh) {
        cutOffBus = -1;
    }
    if (state.converged) {
        moment.gauge().scan(-20 * excessTolerance(*moment.problem), tight);
        const Problem& problem = *moment.problem;
        if (problem.inputs.limits.existingViolations == ExistingViolations::NoWorse) {
            LimitGauge(problem, problem.statedLimits, *moment.topology, moment.state)
                .scan(excessTolerance(problem), pastStated);
        }
    }
}

} // namespace feederplan::planning
