#include "core/powerflow/newton.h"

#include "core/powerflow/linear_algebra.h"
#include "core/study/named.h"

namespace feederplan::powerflow {

namespace {

constexpr int maxIterations = 40;
constexpr double maxAngleStep = 0.8;
constexpr double maxVoltageStep = 0.25;

struct Admittance {
    int row;
    int column;
    Complex value;
};

std::vector<Admittance> admittances(const SweepSolver& solver, const State& state)
{
    const Network& network = solver.network();
    std::vector<Admittance> entries;
    for (int bus = 0; bus < network.busCount(); ++bus) {
        const double further = state.susceptance.empty() ? 0 : state.susceptance[bus];
        entries.push_back({bus, bus, network.shunt[bus] + Complex(0, further)});
    }
    for (const Branch& branch : network.branches) {
        if (branch.inService && solver.tree().energised(branch.from)) {
            const Complex series =
                1.0 / (std::abs(branch.impedance) < leastImpedancePu ? leastImpedancePu : branch.impedance);
            entries.push_back({branch.from, branch.from, (series + branch.halfShunt) / std::norm(branch.tap)});
            entries.push_back({branch.from, branch.to, -series / std::conj(branch.tap)});
            entries.push_back({branch.to, branch.from, -series / branch.tap});
            entries.push_back({branch.to, branch.to, series + branch.halfShunt});
        }
    }
    return entries;
}

class Newton {
public:
    Newton(const SweepSolver& solver, const State& state)
        : m_state(state), m_admittances(admittances(solver, state)), m_angleAt(state.power.size(), -1),
          m_magnitudeAt(state.power.size(), -1), m_outflow(state.power.size())
    {
        const Tree& tree = solver.tree();
        std::vector<double> held(state.power.size());
        for (const HeldVoltage& entry : solver.network().held) {
            held[entry.bus] = entry.voltagePu;
        }
        for (int bus = 0; bus < count(state.power); ++bus) {
            m_voltage.push_back(tree.scale[bus] * tree.noLoad[bus]);
        }
        for (const Tree::Link& link : tree.links) {
            m_voltage[link.bus] = std::polar(held[link.bus] > 0 ? held[link.bus] : 1, std::arg(m_voltage[link.bus]));
            m_angleAt[link.bus] = m_unknowns++;
            m_magnitudeAt[link.bus] = held[link.bus] > 0 ? -1 : m_unknowns++;
        }
    }

    bool run()
    {
        SparseSystem system(m_unknowns);
        std::vector<double> step(m_unknowns);
        for (int iteration = 0; iteration < maxIterations; ++iteration) {
            linearise(system, step);
            if (!system.solve(step)) {
                return false;
            }
            // The mismatch itself is noisy beside a tiny impedance, but the step that it causes is not.
            if (take(step) < 1e-8) {
                computeOutflow();
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] Complex voltage(int bus) const { return m_voltage[bus]; }
    [[nodiscard]] Complex outflow(int bus) const { return m_outflow[bus]; }

private:
    void computeOutflow()
    {
        std::ranges::fill(m_outflow, 0);
        for (const Admittance& entry : m_admittances) {
            m_outflow[entry.row] += m_voltage[entry.row] * std::conj(entry.value * m_voltage[entry.column]);
        }
    }

    void linearise(SparseSystem& system, std::vector<double>& mismatch)
    {
        const auto add = [&](int bus, int unknown, Complex slope) {
            if (unknown >= 0 && m_angleAt[bus] >= 0) {
                system.add(m_angleAt[bus], unknown, slope.real());
            }
            if (unknown >= 0 && m_magnitudeAt[bus] >= 0) {
                system.add(m_magnitudeAt[bus], unknown, slope.imag());
            }
        };
        computeOutflow();
        // The magnitudes' unknowns are relative changes, which spares a division for each entry.
        for (const Admittance& entry : m_admittances) {
            const Complex power = m_voltage[entry.row] * std::conj(entry.value * m_voltage[entry.column]);
            add(entry.row, m_angleAt[entry.column], Complex(0, -1) * power);
            add(entry.row, m_magnitudeAt[entry.column], power);
        }
        for (int bus = 0; bus < count(m_voltage); ++bus) {
            add(bus, m_angleAt[bus], Complex(0, 1) * m_outflow[bus]);
            add(bus, m_magnitudeAt[bus], m_outflow[bus]);
            const Complex missing = m_state.power[bus] - m_outflow[bus];
            if (m_angleAt[bus] >= 0) {
                mismatch[m_angleAt[bus]] = missing.real();
            }
            if (m_magnitudeAt[bus] >= 0) {
                mismatch[m_magnitudeAt[bus]] = missing.imag();
            }
        }
    }

    /// Takes the step, shortened if it is wild, and returns its largest entry.
    double take(const std::vector<double>& step)
    {
        const auto at = [&](int unknown) { return unknown < 0 ? 0 : step[unknown]; };
        double angle = 0;
        double magnitude = 0;
        for (int bus = 0; bus < count(m_voltage); ++bus) {
            angle = std::max(angle, std::abs(at(m_angleAt[bus])));
            magnitude = std::max(magnitude, std::abs(at(m_magnitudeAt[bus])));
        }
        const double share = 1 / std::max({1.0, angle / maxAngleStep, magnitude / maxVoltageStep});
        for (int bus = 0; bus < count(m_voltage); ++bus) {
            m_voltage[bus] *= std::polar(1 + share * at(m_magnitudeAt[bus]), share * at(m_angleAt[bus]));
        }
        return std::max(angle, magnitude);
    }

    const State& m_state;
    std::vector<Admittance> m_admittances;
    std::vector<int> m_angleAt;
    std::vector<int> m_magnitudeAt;
    std::vector<Complex> m_outflow;
    std::vector<Complex> m_voltage;
    int m_unknowns = 0;
};

} // namespace

bool solveByNewton(const SweepSolver& solver, State& state)
{
    Newton newton(solver, state);
    state.voltage.clear();
    if (!newton.run()) {
        return false;
    }
    for (int bus = 0; bus < count(state.power); ++bus) {
        state.voltage.push_back(newton.voltage(bus) / solver.tree().scale[bus]);
    }
    state.heldPower.clear();
    for (const HeldVoltage& held : solver.network().held) {
        state.heldPower.push_back((newton.outflow(held.bus) - state.power[held.bus]).imag());
    }
    solver.completeCurrents(state);
    return true;
}

bool solveState(const SweepSolver& solver, State& state)
{
    return solver.solve(state) || solveByNewton(solver, state);
}

} // namespace feederplan::powerflow
