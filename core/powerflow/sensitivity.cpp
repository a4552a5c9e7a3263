#include "core/powerflow/sensitivity.h"

#include "core/study/named.h"

namespace feederplan::powerflow {

// For a real F, the weight of a complex x is dF/dRe(x) + i dF/dIm(x). So y = a x passes back conj(a) times y's
// weight, and y = conj(x) passes back its conjugate.

void Sensitivity::begin(const SweepSolver& solver, const State& state)
{
    m_solver = &solver;
    m_state = &state;
    m_voltageWeight.assign(state.voltage.size(), 0);
    m_currentWeight.assign(state.current.size(), 0);
}

void Sensitivity::addVoltage(int bus, double weight)
{
    const Complex voltage = m_state->voltage[bus];
    m_voltageWeight[bus] += voltage * (weight * std::sqrt(std::norm(m_solver->tree().scale[bus]) / std::norm(voltage)));
}

void Sensitivity::addSourcePower(int slack, Complex weight)
{
    const int bus = m_solver->network().slacks[slack].bus;
    if (m_solver->tree().source[bus] == slack) {
        m_currentWeight[bus] += m_state->voltage[bus] * std::conj(weight);
    }
}

void Sensitivity::addBranchPower(int branch, bool atFromEnd, Complex weight)
{
    const Tree::Slot& slot = m_solver->tree().branchSlots[branch];
    if (slot.index < 0) {
        return;
    }
    const Branch& data = m_solver->network().branches[branch];
    const int bus = atFromEnd ? data.from : data.to;
    const Complex scale = m_solver->tree().scale[bus] / (atFromEnd ? data.tap : 1.0);
    const Complex factor = atFromEnd ? slot.factor : -slot.factor;
    const Complex voltage = scale * m_state->voltage[bus];
    const Complex current = factor * m_state->current[slot.index] + data.halfShunt * voltage;
    const Complex currentWeight = voltage * std::conj(weight);
    m_currentWeight[slot.index] += std::conj(factor) * currentWeight;
    m_voltageWeight[bus] += std::conj(scale) * (current * weight + std::conj(data.halfShunt) * currentWeight);
}

void Sensitivity::addLoss(double weight)
{
    const Tree& tree = m_solver->tree();
    const int buses = m_solver->network().busCount();
    for (const Tree::Link& link : tree.links) {
        m_currentWeight[link.bus] += 2 * weight * link.impedance.real() * m_state->current[link.bus];
    }
    for (int index = 0; index < count(tree.chords); ++index) {
        m_currentWeight[buses + index] +=
            2 * weight * tree.chords[index].impedance.real() * m_state->current[buses + index];
    }
    for (int bus = 0; tree.hasShunts && bus < buses; ++bus) {
        const double ofBus = m_solver->network().shunt[bus].real() * std::norm(tree.scale[bus]);
        m_voltageWeight[bus] += 2 * weight * (tree.shunt[bus].real() - ofBus) * m_state->voltage[bus];
    }
}

/// From the voltage weights in `m_work` to the weights of the injected currents.
void Sensitivity::pullBackSweep()
{
    const Tree& tree = m_solver->tree();
    const int buses = m_solver->network().busCount();
    const int loops = count(tree.chords);
    m_injected.assign(buses, 0);
    m_solver->sweepTree(m_work, m_injected, true);
    for (int bus = 0; bus < buses; ++bus) {
        m_injected[bus] = -m_injected[bus] - m_pathWeight[bus];
    }
    if (loops == 0) {
        return;
    }
    std::ranges::fill(m_work, 0);
    m_loops.resize(loops);
    for (int index = 0; index < loops; ++index) {
        const Tree::Chord& chord = tree.chords[index];
        m_loops[index] = m_currentWeight[buses + index] - (chord.ratio * m_injected[chord.from] - m_injected[chord.to]);
    }
    for (int column = 0; column < loops; ++column) {
        Complex weight;
        for (int row = 0; row < loops; ++row) {
            weight += std::conj(m_solver->m_loopAdmittance[row * loops + column]) * m_loops[row];
        }
        m_work[tree.chords[column].from] += std::conj(tree.chords[column].ratio) * weight;
        m_work[tree.chords[column].to] -= weight;
    }
    m_loops.assign(buses, 0);
    m_solver->sweepTree(m_work, m_loops, true);
    for (int bus = 0; bus < buses; ++bus) {
        m_injected[bus] -= m_loops[bus];
    }
}

/// A held voltage absorbs any reactive power at its bus, so it gets the weight that makes that worthless.
void Sensitivity::correctHeld(const std::vector<Complex>& byBus)
{
    const auto& held = m_solver->network().held;
    const int size = count(held);
    for (int column = 0; column < size; ++column) {
        for (int row = 0; row < size; ++row) {
            addVoltage(held[column].bus, -m_solver->m_heldGain[row * size + column] * byBus[held[row].bus].imag());
        }
    }
}

bool Sensitivity::gradient(std::vector<Complex>& byBus, double tolerance)
{
    constexpr int maxIterations = 150;
    const Tree& tree = m_solver->tree();
    const State& state = *m_state;
    const auto& held = m_solver->network().held;
    const int buses = m_solver->network().busCount();

    m_pathWeight.assign(m_currentWeight.begin(), m_currentWeight.begin() + buses);
    for (const Tree::Link& link : tree.links) {
        m_pathWeight[link.bus] += m_pathWeight[link.parent];
    }
    byBus.assign(buses, 0);
    m_work = m_voltageWeight;
    for (int iteration = 0; iteration < maxIterations; ++iteration) {
        pullBackSweep();
        double change = 0;
        double size = 0;
        for (int bus = 0; bus < buses; ++bus) {
            const Complex inverse = std::conj(state.voltage[bus]) * (1 / std::norm(state.voltage[bus]));
            const Complex next = std::conj(m_injected[bus] * inverse);
            change = std::max(change, std::norm(next - byBus[bus]));
            size = std::max(size, std::norm(next));
            byBus[bus] = next;
            m_work[bus] = -std::conj(state.power[bus] * inverse) * next;
        }
        if (!(change > tolerance * tolerance * size) && (iteration > 0 || size == 0)) {
            return std::isfinite(size) && !std::isnan(byBus.back().real());
        }
        correctHeld(byBus);
        for (int index = 0; index < count(held); ++index) {
            const int bus = held[index].bus;
            m_work[bus] -= std::conj(Complex(0, state.heldPower[index]) / state.voltage[bus]) * byBus[bus];
        }
        for (int bus = 0; bus < buses; ++bus) {
            m_work[bus] += m_voltageWeight[bus];
        }
        for (int bus = 0; tree.hasShunts && bus < buses; ++bus) {
            m_work[bus] -= std::conj(tree.shunt[bus]) * m_injected[bus];
        }
        for (int bus = 0; bus < count(state.susceptance); ++bus) {
            m_work[bus] += Complex(0, state.susceptance[bus] * std::norm(tree.scale[bus])) * m_injected[bus];
        }
    }
    return false;
}

} // namespace feederplan::powerflow
