#include "core/bounds/meshed_bound.h"

#include "core/powerflow/linear_algebra.h"
#include "core/study/named.h"

namespace feederplan::bounds {

// The Lagrangian is a Hermitian form in the complex voltages. With each voltage written as a multiple of its value at
// the state, stationarity makes every row add up to nothing. So the branches alone give the whole matrix.
bool isLeastAt(const powerflow::SweepSolver& solver, const powerflow::State& state,
               std::span<const BranchPrices> prices)
{
    const powerflow::Tree& tree = solver.tree();
    std::vector<powerflow::MatrixEntry> entries;
    for (int index = 0; index < count(prices); ++index) {
        const powerflow::Branch& branch = solver.network().branches[index];
        if (tree.branchSlots[index].index < 0) {
            continue;
        }
        const Complex impedance =
            std::abs(branch.impedance) < powerflow::leastImpedancePu ? powerflow::leastImpedancePu : branch.impedance;
        const Complex coupling = -0.5 * std::conj(solver.voltage(state, branch.from) / branch.tap) *
                                 solver.voltage(state, branch.to) *
                                 (prices[index].atFrom / impedance + std::conj(prices[index].atTo / impedance));
        // A source's voltage cannot change, so it has no row.
        const int from = tree.linkOf[branch.from];
        const int to = tree.linkOf[branch.to];
        for (const int row : {from, to}) {
            if (row >= 0) {
                entries.push_back({row, row, -coupling.real()});
            }
        }
        if (from >= 0 && to >= 0) {
            entries.push_back({from, to, coupling});
            entries.push_back({to, from, std::conj(coupling)});
        }
    }
    return powerflow::isPositiveDefinite(entries, count(tree.links));
}

double transportCost(const powerflow::Branch& branch, BranchPrices prices, Interval voltageSquared,
                     double mostCurrentPu)
{
    const double gain = powerflow::magnitude(prices.atFrom - prices.atTo);
    const Interval behindTap = 1 / std::norm(branch.tap) * voltageSquared;
    const auto sentTo = [&](Complex receiverPrice, double sendingSquared) {
        const double perCurrent = gain * std::sqrt(sendingSquared);
        const double perSquare = dot(branch.impedance, receiverPrice);
        const double current = perSquare > 0 ? std::min(mostCurrentPu, perCurrent / (2 * perSquare)) : mostCurrentPu;
        return perCurrent == 0 && perSquare == 0 ? 0 : current * (perSquare * current - perCurrent);
    };
    // Either end may be taken as the sending one, and the higher of the two bounds holds too.
    const double series = std::max(sentTo(prices.atTo, behindTap.high), sentTo(prices.atFrom, voltageSquared.high));
    const Complex draw = std::conj(branch.halfShunt);
    return std::min(0.0,
                    series + behindTap.least(dot(prices.atFrom, draw)) + voltageSquared.least(dot(prices.atTo, draw)));
}

} // namespace feederplan::bounds
