#include "core/powerflow/sweep_solver.h"

#include "core/powerflow/linear_algebra.h"
#include "core/study/named.h"

#include <ranges>

namespace feederplan::powerflow {

namespace {

// Past these the dense corrections cost more than Newton's sparse factorisations.
constexpr int maxChords = 400;
constexpr int maxHeld = 100;
constexpr int maxIterations = 150;

Complex across(const Tree::Chord& chord, std::span<const Complex> voltage)
{
    return chord.ratio * voltage[chord.from] - voltage[chord.to];
}

void draw(const Tree::Chord& chord, Complex current, std::span<Complex> drawn)
{
    drawn[chord.from] += std::conj(chord.ratio) * current;
    drawn[chord.to] -= current;
}

} // namespace

SweepSolver::SweepSolver(Network network) : m_network(std::move(network)), m_tree(m_network)
{
    std::erase_if(m_network.held, [&](const HeldVoltage& held) { return m_tree.linkOf[held.bus] < 0; });
    for (int bus = 0; bus < m_network.busCount(); ++bus) {
        if (!m_tree.energised(bus)) {
            m_dead.push_back(bus);
        }
    }
    m_usable = count(m_tree.chords) <= maxChords && count(m_network.held) <= maxHeld;
    if (m_usable) {
        factoriseLoops();
        factoriseHeld();
    }
}

void SweepSolver::factoriseLoops()
{
    const int loops = count(m_tree.chords);
    std::vector<Complex> impedance(static_cast<std::size_t>(loops) * loops);
    for (int column = 0; column < loops; ++column) {
        std::vector<Complex> current(m_network.busCount());
        std::vector<Complex> voltage(m_network.busCount());
        draw(m_tree.chords[column], 1, current);
        sweepTree(current, voltage, false);
        for (int row = 0; row < loops; ++row) {
            impedance[row * loops + column] = -across(m_tree.chords[row], voltage);
        }
        impedance[column * loops + column] += m_tree.chords[column].impedance;
    }
    m_loopAdmittance = inverse(impedance, loops);
}

void SweepSolver::factoriseHeld()
{
    const int size = count(m_network.held);
    std::vector<double> reactance(static_cast<std::size_t>(size) * size);
    for (int column = 0; column < size; ++column) {
        const std::vector<Complex> response = impedanceColumn(m_network.held[column].bus);
        for (int row = 0; row < size; ++row) {
            const int bus = m_network.held[row].bus;
            reactance[row * size + column] = response[bus].imag() * std::abs(m_tree.scale[bus]);
        }
    }
    m_heldGain = generalisedInverse(reactance, size);
}

void SweepSolver::sweepTree(std::span<Complex> current, std::span<Complex> voltage, bool conjugate) const
{
    for (const auto& link : m_tree.links | std::views::reverse) {
        current[link.parent] += current[link.bus];
    }
    for (const Tree::Link& link : m_tree.links) {
        const Complex impedance = conjugate ? std::conj(link.impedance) : link.impedance;
        voltage[link.bus] = voltage[link.parent] - impedance * current[link.bus];
    }
}

void SweepSolver::sweep(std::vector<Complex>& current, std::vector<Complex>& voltage) const
{
    const int loops = count(m_tree.chords);
    if (loops == 0) {
        sweepTree(current, voltage, false);
        return;
    }
    thread_local std::vector<Complex> withChordsOpen;
    withChordsOpen = current;
    sweepTree(withChordsOpen, voltage, false);
    for (int row = 0; row < loops; ++row) {
        Complex flow;
        for (int column = 0; column < loops; ++column) {
            flow += m_loopAdmittance[row * loops + column] * across(m_tree.chords[column], voltage);
        }
        current[m_network.busCount() + row] = flow;
        draw(m_tree.chords[row], flow, current);
    }
    sweepTree(current, voltage, false);
}

void SweepSolver::drawnCurrents(const State& state, std::vector<Complex>& current) const
{
    const int buses = m_network.busCount();
    current.resize(buses + m_tree.chords.size());
    for (int bus = 0; bus < buses; ++bus) {
        current[bus] = std::conj(state.power[bus]) * state.voltage[bus] * (-1 / std::norm(state.voltage[bus]));
    }
    for (int bus = 0; m_tree.hasShunts && bus < buses; ++bus) {
        current[bus] += m_tree.shunt[bus] * state.voltage[bus];
    }
    for (int bus = 0; bus < count(state.susceptance); ++bus) {
        current[bus] += Complex(0, state.susceptance[bus] * std::norm(m_tree.scale[bus])) * state.voltage[bus];
    }
    for (int index = 0; index < count(m_network.held); ++index) {
        const int bus = m_network.held[index].bus;
        current[bus] += Complex(0, state.heldPower[index]) / std::conj(state.voltage[bus]);
    }
    for (const int bus : m_dead) {
        current[bus] = 0;
    }
}

double SweepSolver::correctHeld(State& state) const
{
    const int size = count(m_network.held);
    double worst = 0;
    for (int column = 0; column < size; ++column) {
        const HeldVoltage& held = m_network.held[column];
        const double error = held.voltagePu - std::abs(voltage(state, held.bus));
        for (int row = 0; row < size; ++row) {
            state.heldPower[row] += m_heldGain[row * size + column] * error;
        }
        worst = std::max(worst, error * error);
    }
    return worst;
}

bool SweepSolver::solve(State& state, double tolerancePu) const
{
    if (state.voltage.size() != m_tree.noLoad.size()) {
        state.voltage = m_tree.noLoad;
        state.heldPower.assign(m_network.held.size(), 0);
    }
    thread_local std::vector<Complex> next;
    next = m_tree.noLoad;
    for (int iteration = 0; m_usable && iteration < maxIterations; ++iteration) {
        drawnCurrents(state, state.current);
        sweep(state.current, next);
        double change = 0;
        double total = 0;
        for (std::size_t bus = 0; bus < next.size(); ++bus) {
            const double moved = std::norm(next[bus] - state.voltage[bus]);
            change = std::max(change, moved);
            total += moved;
            state.voltage[bus] = next[bus];
        }
        if (!std::isfinite(total) || change > 4) {
            break;
        }
        if (std::max(change, correctHeld(state)) < tolerancePu * tolerancePu) {
            return true;
        }
    }
    state.voltage.clear();
    return false;
}

void SweepSolver::completeCurrents(State& state) const
{
    drawnCurrents(state, state.current);
    for (int index = 0; index < count(m_tree.chords); ++index) {
        const Tree::Chord& chord = m_tree.chords[index];
        const Complex flow = across(chord, state.voltage) / chord.impedance;
        state.current[m_network.busCount() + index] = flow;
        draw(chord, flow, state.current);
    }
    std::vector<Complex> unused(state.voltage.size());
    sweepTree(state.current, unused, false);
}

Complex SweepSolver::seriesCurrent(const State& state, int branch) const
{
    const Tree::Slot& slot = m_tree.branchSlots[branch];
    return slot.index < 0 ? 0 : slot.factor * state.current[slot.index];
}

Complex SweepSolver::branchPower(const State& state, int branch, bool atFromEnd) const
{
    if (m_tree.branchSlots[branch].index < 0) {
        return 0;
    }
    const Branch& data = m_network.branches[branch];
    const Complex atEnd = atFromEnd ? voltage(state, data.from) / data.tap : voltage(state, data.to);
    const Complex series = seriesCurrent(state, branch);
    return atEnd * std::conj((atFromEnd ? series : -series) + data.halfShunt * atEnd);
}

Complex SweepSolver::sourcePower(const State& state, int slack) const
{
    const int bus = m_network.slacks[slack].bus;
    return m_tree.source[bus] == slack ? state.voltage[bus] * std::conj(state.current[bus]) : 0;
}

double SweepSolver::loss(const State& state) const
{
    double sum = 0;
    for (const Tree::Link& link : m_tree.links) {
        sum += link.impedance.real() * std::norm(state.current[link.bus]);
    }
    for (int index = 0; index < count(m_tree.chords); ++index) {
        sum += m_tree.chords[index].impedance.real() * std::norm(state.current[m_network.busCount() + index]);
    }
    for (int bus = 0; m_tree.hasShunts && bus < m_network.busCount(); ++bus) {
        const double ofBus = m_tree.energised(bus) ? m_network.shunt[bus].real() * std::norm(m_tree.scale[bus]) : 0;
        sum += (m_tree.shunt[bus].real() - ofBus) * std::norm(state.voltage[bus]);
    }
    return sum;
}

std::vector<Complex> SweepSolver::impedanceColumn(int bus) const
{
    std::vector<Complex> current(m_network.busCount() + m_tree.chords.size());
    std::vector<Complex> response(m_network.busCount());
    if (m_usable && m_tree.energised(bus)) {
        current[bus] = -1;
        sweep(current, response);
    }
    return response;
}

} // namespace feederplan::powerflow
