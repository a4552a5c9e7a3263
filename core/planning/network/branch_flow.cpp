#include "core/planning/network/branch_flow.h"

#include "core/planning/whole/families.h"
#include "core/powerflow/tree.h"
#include "core/study/named.h"

#include <ranges>

namespace feederplan::planning {

using milp::Expression;
using milp::infinity;
using milp::Variable;

namespace {

/// Multiples of a typical flow. Devices lower a flow or reverse it more often than they raise it.
constexpr std::array coarsePoints{-1.5, -0.5, 0.3, 0.65, 1.5};
constexpr std::array finePoints{-3.0, -2.0, -1.4, -1.0, -0.7, -0.4, -0.2, 0.15, 0.3,
                                0.45, 0.6,  0.75, 0.9,  1.15, 1.4,  1.8,  2.5};

} // namespace

std::vector<Complex> losslessFlows(const powerflow::Network& network)
{
    const powerflow::Tree tree(network);
    std::vector<Complex> below = network.load;
    std::vector<Complex> flows(network.branches.size());
    for (const auto& link : tree.links | std::views::reverse) {
        below[link.parent] += below[link.bus];
        flows[link.branch] = network.branches[link.branch].to == link.bus ? below[link.bus] : -below[link.bus];
    }
    return flows;
}

BranchFlow::BranchFlow(milp::Model& model, Curves& curves, const FlowSettings& settings,
                       const std::vector<std::vector<Circuit>>& lines, std::span<const Complex> typicalFlow)
    : lineLossMw(lines.size()), sentMw(lines.size()), m_model(model), m_curves(curves), m_settings(settings),
      m_surplus(settings.network.busCount())
{
    addBuses();
    for (int line = 0; line < count(lines); ++line) {
        if (!lines[line].empty()) {
            addLine(line, lines[line], typicalFlow[line]);
        }
    }
}

void BranchFlow::addBuses()
{
    const powerflow::Network& network = m_settings.network;
    const double lowest = std::pow(m_settings.limits.minVoltagePu.value_or(0.4), 2);
    const double highest = std::pow(m_settings.limits.maxVoltagePu.value_or(1.5), 2);
    const auto fix = [&](Variable variable, double value) {
        m_model.columns[variable.index].lower = m_model.columns[variable.index].upper = value;
    };
    for (int bus = 0; bus < network.busCount(); ++bus) {
        const Variable squared = voltageSquared.emplace_back(m_model.addVariable("v_squared", lowest, highest));
        inject(bus, network.infeed[bus].real() - network.shunt[bus].real() * squared,
               network.infeed[bus].imag() + network.shunt[bus].imag() * squared);
        if (m_settings.angles) {
            m_angle.push_back(m_model.addVariable("angle", -10, 10));
        }
    }
    for (const powerflow::HeldVoltage& held : network.held) {
        fix(voltageSquared[held.bus], held.voltagePu * held.voltagePu);
        inject(held.bus, 0, m_model.addVariable("held_q", -infinity, infinity));
    }
    for (const powerflow::Slack& slack : network.slacks) {
        fix(voltageSquared[slack.bus], std::norm(slack.voltage));
        if (m_settings.angles) {
            fix(m_angle[slack.bus], std::arg(slack.voltage));
        }
        const double leastMw = -m_settings.limits.maxExportKw.value_or(infinity) / 1000;
        sources.push_back(
            {m_model.addVariable("grid_p", leastMw, infinity), m_model.addVariable("grid_q", -infinity, infinity)});
        inject(slack.bus, sources.back().mw, sources.back().mvar);
    }
}

void BranchFlow::inject(int bus, const Expression& mw, const Expression& mvar)
{
    m_surplus[bus].mw += mw;
    m_surplus[bus].mvar += mvar;
}

Expression BranchFlow::timesVoltageSquared(const Expression& amount, int bus)
{
    if (amount.isConstant()) {
        return amount.constant * voltageSquared[bus];
    }
    const milp::Column range = m_model.columns[voltageSquared[bus].index];
    return m_model.addBetween("times_v_squared", range.lower * amount, range.upper * amount);
}

Expression BranchFlow::voltageWhenOn(int bus, const Expression& on)
{
    Expression product = timesVoltageSquared(on, bus);
    if (!on.isConstant()) {
        const milp::Column range = m_model.columns[voltageSquared[bus].index];
        m_model.add(product <= voltageSquared[bus] - range.lower * (1 - on));
        m_model.add(product >= voltageSquared[bus] - range.upper * (1 - on));
    }
    return product;
}

void BranchFlow::addEqualWhenOn(const Expression& difference, const Expression& on, double reach)
{
    if (on.isConstant()) {
        m_model.add(difference == 0);
    } else {
        m_model.add(difference <= reach * (1 - on));
        m_model.add(difference >= -reach * (1 - on));
    }
}

void BranchFlow::addLine(int line, std::span<const Circuit> circuits, Complex typicalFlow)
{
    const powerflow::Branch& branch = circuits.front().branch;
    Drops drops;
    Expression on;
    for (const Circuit& circuit : circuits) {
        addCircuit(line, circuit, typicalFlow, drops);
        on += circuit.on;
    }
    const milp::Column from = m_model.columns[voltageSquared[branch.from].index];
    const milp::Column to = m_model.columns[voltageSquared[branch.to].index];
    const double ratio = 1 / std::norm(branch.tap);
    beginFamily(m_model, Family::VoltageDrop);
    addEqualWhenOn(ratio * voltageSquared[branch.from] - drops.voltageSquared - voltageSquared[branch.to], on,
                   std::max(ratio * from.upper - to.lower, to.upper - ratio * from.lower));
    if (m_settings.angles) {
        beginFamily(m_model, Family::Angle);
        addEqualWhenOn(m_angle[branch.from] - std::arg(branch.tap) - drops.angle - m_angle[branch.to], on,
                       1 + std::abs(std::arg(branch.tap)));
    }
}

Variable BranchFlow::addSquare(const char* name, Variable flow, double typical, const Circuit& circuit,
                               const Expression& sendingSquared)
{
    const double reach = m_settings.reachMva;
    const double scale = std::copysign(std::max(std::abs(typical), reach / 40), typical);
    std::vector<double> points{std::abs(typical) > 1e-3 * reach ? typical : scale};
    for (const double multiple : m_settings.finePlanes ? std::span<const double>(finePoints) : coarsePoints) {
        points.push_back(multiple * scale);
    }
    const Variable square = m_model.addVariable(name, 0, infinity);
    beginFamily(m_model, Family::Loss);
    m_curves.addParabola(m_model, square, flow, sendingSquared, points);
    if (!circuit.on.isConstant()) {
        const double most = std::min(reach, 1.5 * circuit.ratingMva);
        beginFamily(m_model, Family::LineState);
        m_model.add(flow <= most * circuit.on);
        m_model.add(flow >= -most * circuit.on);
        m_model.add(square <= 2 * most * most * circuit.on);
    }
    return square;
}

void BranchFlow::addCircuit(int line, const Circuit& circuit, Complex typicalFlow, Drops& drops)
{
    const powerflow::Branch& branch = circuit.branch;
    const double r = branch.impedance.real();
    const double x = branch.impedance.imag();
    const Variable p = m_model.addVariable("flow_p", -infinity, infinity);
    const Variable q = m_model.addVariable("flow_q", -infinity, infinity);
    // With the voltage switched off too, a line that is half closed has half the admittance.
    beginFamily(m_model, Family::LineState);
    const Expression atFrom = voltageWhenOn(branch.from, circuit.on) / std::norm(branch.tap);
    Expression currentSquared = addSquare("current_p", p, typicalFlow.real(), circuit, atFrom);
    currentSquared += addSquare("current_q", q, typicalFlow.imag(), circuit, atFrom);

    currentsSquared.push_back(currentSquared);

    Output sent{p, q};
    Output received{p - r * currentSquared, q - x * currentSquared};
    lineLossMw[line].add(r, currentSquared);
    if (branch.halfShunt != 0.0) {
        beginFamily(m_model, Family::LineState);
        const Expression atTo = voltageWhenOn(branch.to, circuit.on);
        sent.mw.add(branch.halfShunt.real(), atFrom);
        sent.mvar.add(-branch.halfShunt.imag(), atFrom);
        received.mw.add(-branch.halfShunt.real(), atTo);
        received.mvar.add(branch.halfShunt.imag(), atTo);
        lineLossMw[line].add(branch.halfShunt.real(), atFrom + atTo);
    }
    inject(branch.from, -sent.mw, -sent.mvar);
    inject(branch.to, received.mw, received.mvar);
    drops.voltageSquared += 2 * (r * p + x * q) - std::norm(branch.impedance) * currentSquared;
    drops.angle += x * p - r * q;
    sentMw[line] += sent.mw;
    addRating(circuit, sent, currentSquared);
}

void BranchFlow::addRating(const Circuit& circuit, const Output& sent, const Expression& currentSquared)
{
    beginFamily(m_model, Family::LineRating);
    if (circuit.ratingMva >= m_settings.reachMva) {
        return;
    }
    if (m_settings.limits.ratingMeasure == RatingMeasure::Current) {
        // The ends carry the charging current too, which may work either way.
        m_model.add(currentSquared <= std::pow(circuit.ratingMva + 1.1 * std::abs(circuit.branch.halfShunt), 2));
    } else {
        m_curves.addCircle(m_model, sent.mw, sent.mvar, circuit.ratingMva);
    }
}

void BranchFlow::finish()
{
    beginFamily(m_model, Family::Balance);
    for (Output& surplus : m_surplus) {
        m_model.add(std::move(surplus.mw) == 0);
        m_model.add(std::move(surplus.mvar) == 0);
    }
}

} // namespace feederplan::planning
