#include "core/powerflow/flow.h"

#include "core/powerflow/batch_sweep.h"
#include "core/powerflow/newton.h"
#include "core/study/named.h"

#include <numbers>

namespace feederplan::powerflow {

namespace {

void load(const Network& network, const Loading& loading, double fraction, State& state)
{
    network.injections(fraction * loading.loadFactor, fraction * loading.reactiveLoadFactor, state.power);
    for (const Injection& injection : loading.injections) {
        state.power.at(injection.bus) += Complex(injection.kw, injection.kvar) * (fraction / baseKva);
    }
}

void readBuses(const Feeder& feeder, const SweepSolver& solver, const Loading& loading, const State& state, Flow& flow)
{
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        if (!solver.tree().energised(bus)) {
            continue;
        }
        const Complex voltage = solver.voltage(state, bus);
        const double voltagePu = magnitude(voltage);
        flow.buses[bus] = {true, voltagePu, std::arg(voltage) * 180 / std::numbers::pi};
        flow.loadKw += loading.loadFactor * feeder.buses[bus].loadKw;
        flow.loadKvar += loading.reactiveLoadFactor * feeder.buses[bus].loadKvar;
        flow.maxVoltagePu = std::max(flow.maxVoltagePu, voltagePu);
        if (flow.minVoltageBus < 0 || voltagePu < flow.minVoltagePu) {
            flow.minVoltagePu = voltagePu;
            flow.minVoltageBus = bus;
        }
    }
}

void readLines(const Feeder& feeder, const SweepSolver& solver, const State& state, Flow& flow)
{
    for (int line = 0; line < count(feeder.lines); ++line) {
        const Branch& branch = solver.network().branches[line];
        if (solver.tree().branchSlots[line].index < 0) {
            continue;
        }
        const Complex atFrom = solver.branchPower(state, line, true) * baseKva;
        const double fromKva = magnitude(atFrom);
        const double toKva = magnitude(solver.branchPower(state, line, false)) * baseKva;
        const double fromPu = flow.buses[branch.from].voltagePu;
        const double toPu = flow.buses[branch.to].voltagePu;
        const double leakage = branch.halfShunt.real() * (fromPu * fromPu / std::norm(branch.tap) + toPu * toPu);
        const double currentKva = std::max(fromKva / fromPu, toKva / toPu);
        flow.lines[line] = {
            .kw = atFrom.real(),
            .kvar = atFrom.imag(),
            .lossKw = (branch.impedance.real() * std::norm(solver.seriesCurrent(state, line)) + leakage) * baseKva,
            .kva = std::max(fromKva, toKva),
            .currentKva = currentKva,
            .currentA = currentKva / (std::numbers::sqrt3 * feeder.buses[branch.to].nominalKv)};
        flow.lossKw += flow.lines[line].lossKw;
    }
}

Flow readFlow(const Feeder& feeder, const SweepSolver& solver, const Loading& loading, const State& state)
{
    Flow flow;
    flow.converged = !state.voltage.empty();
    flow.buses.resize(feeder.buses.size());
    flow.lines.resize(feeder.lines.size());
    flow.sources.resize(feeder.sources.size());
    if (flow.converged) {
        readBuses(feeder, solver, loading, state, flow);
        readLines(feeder, solver, state, flow);
        for (int source = 0; source < count(feeder.sources); ++source) {
            const Complex power = solver.sourcePower(state, source) * baseKva;
            flow.sources[source] = {power.real(), power.imag()};
            flow.gridKw += power.real();
            flow.gridKvar += power.imag();
        }
    }
    return flow;
}

} // namespace

Flow solveFlow(const Feeder& feeder, const Loading& loading)
{
    const SweepSolver solver(compileNetwork(feeder));
    State state;
    load(solver.network(), loading, 1, state);
    solveState(solver, state);
    return readFlow(feeder, solver, loading, state);
}

std::vector<Flow> solveFlows(const Feeder& feeder, const std::vector<Loading>& loadings)
{
    const SweepSolver solver(compileNetwork(feeder));
    std::vector<Flow> flows;
    flows.reserve(loadings.size());
    std::vector<State> states;
    for (int first = 0; first < count(loadings); first += batchSize) {
        states.resize(std::min(batchSize, count(loadings) - first));
        for (int lane = 0; lane < count(states); ++lane) {
            load(solver.network(), loadings[first + lane], 1, states[lane]);
        }
        sweepBatch(solver, states);
        for (int lane = 0; lane < count(states); ++lane) {
            if (states[lane].voltage.empty()) {
                solveState(solver, states[lane]);
            }
            flows.push_back(readFlow(feeder, solver, loadings[first + lane], states[lane]));
        }
    }
    return flows;
}

double carriedFraction(const Feeder& feeder, const Loading& loading)
{
    const SweepSolver solver(compileNetwork(feeder));
    const auto solves = [&](double fraction) {
        State state;
        load(solver.network(), loading, fraction, state);
        return solveState(solver, state);
    };
    double low = 0;
    double high = 1;
    if (solves(high)) {
        return high;
    }
    while (high - low > 1e-3) {
        const double middle = (low + high) / 2;
        (solves(middle) ? low : high) = middle;
    }
    return low;
}

} // namespace feederplan::powerflow
