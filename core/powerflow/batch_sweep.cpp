#include "core/powerflow/batch_sweep.h"

#include "core/study/named.h"

#include <Eigen/Core>

#include <ranges>

namespace feederplan::powerflow {

namespace {

constexpr int maxIterations = 40;

using Lanes = Eigen::Array<double, batchSize, 1>;

struct Phasors {
    Lanes real = Lanes::Zero();
    Lanes imag = Lanes::Zero();

    [[nodiscard]] Complex at(int lane) const { return {real[lane], imag[lane]}; }
};

/// One backward and forward pass. Returns the sum of each lane's squared voltage changes.
Lanes iterate(const Tree& tree, const std::vector<Phasors>& power, std::vector<Phasors>& voltage,
              std::vector<Phasors>& current)
{
    for (int bus = 0; bus < count(power); ++bus) {
        const Phasors& v = voltage[bus];
        const Lanes inverse = (v.real.square() + v.imag.square()).inverse();
        const Lanes conductance = tree.shunt[bus].real() - power[bus].real * inverse;
        const Lanes susceptance = tree.shunt[bus].imag() + power[bus].imag * inverse;
        current[bus].real = conductance * v.real - susceptance * v.imag;
        current[bus].imag = conductance * v.imag + susceptance * v.real;
    }
    for (const auto& link : tree.links | std::views::reverse) {
        current[link.parent].real += current[link.bus].real;
        current[link.parent].imag += current[link.bus].imag;
    }
    Lanes change = Lanes::Zero();
    for (const Tree::Link& link : tree.links) {
        const double r = link.impedance.real();
        const double x = link.impedance.imag();
        const Phasors& i = current[link.bus];
        const Phasors next{voltage[link.parent].real - r * i.real + x * i.imag,
                           voltage[link.parent].imag - r * i.imag - x * i.real};
        change += (next.real - voltage[link.bus].real).square() + (next.imag - voltage[link.bus].imag).square();
        voltage[link.bus] = next;
    }
    return change;
}

} // namespace

void sweepBatch(const SweepSolver& solver, std::span<State> states, double tolerancePu)
{
    for (State& state : states) {
        state.voltage.clear();
    }
    const Tree& tree = solver.tree();
    if (!tree.chords.empty() || !solver.network().held.empty()) {
        return;
    }
    const int buses = solver.network().busCount();
    std::vector<Phasors> power(buses);
    std::vector<Phasors> voltage(buses);
    std::vector<Phasors> current(buses);
    for (int bus = 0; bus < buses; ++bus) {
        voltage[bus] = {Lanes::Constant(tree.noLoad[bus].real()), Lanes::Constant(tree.noLoad[bus].imag())};
        for (int lane = 0; lane < count(states) && tree.energised(bus); ++lane) {
            power[bus].real[lane] = states[lane].power[bus].real();
            power[bus].imag[lane] = states[lane].power[bus].imag();
        }
    }
    const double settled = tolerancePu * tolerancePu;
    Lanes change = Lanes::Ones();
    for (int iteration = 0; iteration < maxIterations && !(change < settled).all(); ++iteration) {
        change = iterate(tree, power, voltage, current);
    }
    for (int lane = 0; lane < count(states); ++lane) {
        State& state = states[lane];
        if (change[lane] < settled && state.susceptance.empty()) {
            state.voltage.resize(buses);
            state.current.resize(buses);
            for (int bus = 0; bus < buses; ++bus) {
                state.voltage[bus] = voltage[bus].at(lane);
                state.current[bus] = current[bus].at(lane);
            }
        }
    }
}

} // namespace feederplan::powerflow
