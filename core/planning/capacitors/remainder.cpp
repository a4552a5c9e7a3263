#include "core/planning/capacitors/remainder.h"

#include "core/study/named.h"

#include <numbers>
#include <ranges>

namespace feederplan::planning::capacitors {

using powerflow::Complex;
using powerflow::magnitude;

namespace {

/// How far the Lagrangian may be from stationary, relative to the largest price. It is a little above what the
/// tolerances of the flow and of its prices leave.
constexpr double stationarityTolerance = 1e-8;

std::vector<int> pathBetween(const powerflow::Tree& tree, int from, int to)
{
    std::vector<int> path;
    // Parents come before their children, so the later link cannot lie above the other bus.
    for (int a = tree.linkOf[from], b = tree.linkOf[to]; a != b;) {
        int& later = a > b ? a : b;
        path.push_back(later);
        later = tree.linkOf[tree.links[later].parent];
    }
    return path;
}

/// By bus, the Lagrangian's slope in the relative voltage, as far as it comes from the bus itself.
std::vector<Complex> ownSlopes(const powerflow::SweepSolver& solver, const powerflow::State& state,
                               const Figure& figure, const std::vector<Complex>& prices)
{
    const powerflow::Network& network = solver.network();
    std::vector<Complex> slopes(prices.size());
    for (int bus = 0; bus < count(prices); ++bus) {
        const double shuntPower = network.shunt[bus].real() * std::norm(solver.voltage(state, bus));
        slopes[bus] = 2 * (figure.lossWeight * (state.power[bus].real() - shuntPower) -
                           (std::conj(prices[bus]) * state.power[bus]).real());
    }
    if (figure.bus >= 0) {
        slopes[figure.bus] += figure.voltageWeight;
    }
    if (figure.branch >= 0) {
        const bool atFromEnd = network.branches[figure.branch].from == figure.bus;
        slopes[figure.bus] +=
            2 * (std::conj(figure.powerWeight) * solver.branchPower(state, figure.branch, atFromEnd)).real();
    }
    return slopes;
}

/// The slopes are in the voltage's size (real part) and angle (imaginary part).
bool isStationary(const powerflow::SweepSolver& solver, std::vector<Complex> slopes, double largestPrice)
{
    for (const powerflow::HeldVoltage& held : solver.network().held) {
        slopes[held.bus].real(0);
    }
    double sum = 0;
    for (const powerflow::Tree::Link& link : solver.tree().links | std::views::reverse) {
        sum += std::norm(slopes[link.bus]) * (std::abs(link.impedance.real()) + std::abs(link.impedance.imag()));
        slopes[link.parent] += slopes[link.bus];
    }
    return std::sqrt(sum) <= stationarityTolerance * largestPrice;
}

} // namespace

std::vector<Span> spansOf(const powerflow::Tree& tree)
{
    std::vector<Span> spans;
    for (const powerflow::Tree::Link& link : tree.links) {
        spans.push_back({link.parent, link.bus, link.branch, link.bus, link.impedance, 1, {}});
    }
    for (const powerflow::Tree::Chord& chord : tree.chords) {
        std::vector<int> loop = pathBetween(tree, chord.from, chord.to);
        loop.push_back(count(spans));
        spans.push_back({chord.from, chord.to, chord.branch, tree.branchSlots[chord.branch].index, chord.impedance,
                         chord.ratio, std::move(loop)});
    }
    return spans;
}

Remainder remainderOf(const powerflow::SweepSolver& solver, const std::vector<Span>& spans,
                      const powerflow::State& state, const Figure& figure, const std::vector<Complex>& prices)
{
    std::vector<Complex> slopes = ownSlopes(solver, state, figure, prices);
    const auto endWeight = [&](const Span& span, int bus) {
        return figure.lossWeight - prices[bus] +
               (span.branch == figure.branch && bus == figure.bus ? figure.powerWeight : 0);
    };
    const auto voltagesOf = [&](const Span& span) {
        return span.ratio * state.voltage[span.from] * std::conj(state.voltage[span.to]);
    };
    Remainder remainder{std::vector<double>(spans.size())};
    double largestSquare = 0;
    for (int index = 0; index < count(spans); ++index) {
        const Span& span = spans[index];
        if (span.impedance == 0.0) {
            continue;
        }
        const Complex voltages = voltagesOf(span);
        const Complex atFrom = std::conj(endWeight(span, span.from)) * span.impedance * voltages;
        const Complex atTo = std::conj(endWeight(span, span.to)) * span.impedance * std::conj(voltages);
        const Complex transfer = (atFrom - atTo) / std::norm(span.impedance);
        remainder.weights[index] += (atFrom + atTo).real() / (2 * std::norm(voltages));
        slopes[span.from] += transfer;
        slopes[span.to] -= transfer;
        largestSquare = std::max(largestSquare, std::norm(endWeight(span, span.to)));

        // A loop adds a multiple of the area that the relative voltages enclose, and no curve beats a circle.
        double loopImpedance = 0;
        for (const int other : span.loop) {
            loopImpedance += magnitude(spans[other].impedance);
        }
        for (const int other : span.loop) {
            remainder.weights[other] -= std::abs(transfer.imag()) * loopImpedance * magnitude(spans[other].impedance) /
                                        (2 * std::numbers::pi * std::norm(voltagesOf(spans[other])));
        }
    }
    remainder.holds = isStationary(solver, std::move(slopes), std::sqrt(largestSquare));
    return remainder;
}

std::optional<double> bendOf(const Remainder& limit, const Remainder& cost)
{
    double bend = 0;
    for (int span = 0; span < count(limit.weights); ++span) {
        if (limit.weights[span] < 0) {
            if (cost.weights[span] <= 0) {
                return std::nullopt;
            }
            bend = std::max(bend, -limit.weights[span] / cost.weights[span]);
        }
    }
    return limit.holds ? std::optional(bend) : std::nullopt;
}

} // namespace feederplan::planning::capacitors
