#include "core/powerflow/flow.h"
#include "core/powerflow/newton.h"
#include "core/powerflow/sensitivity.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::powerflow;

namespace {

/// Loops, two sources, taps both ways round, shifts, shunts, charging and a held voltage.
Feeder awkwardFeeder(unsigned seed)
{
    std::mt19937 random(seed);
    Feeder feeder = test::randomFeeder(12, random);
    for (Line& line : feeder.lines) {
        line.susceptanceUs = test::uniform(random, 0, 60);
        line.conductanceUs = test::uniform(random, 0, 5);
        if (random() % 3 == 0) {
            std::swap(line.from, line.to);
            line.tapRatio = test::uniform(random, 0.98, 1.02);
            line.shiftDeg = test::uniform(random, -0.3, 0.3);
        }
    }
    feeder.buses[5].shuntKvar = 150;
    feeder.buses[6].shuntKw = 30;
    if (seed % 2 == 0) {
        feeder.lines.push_back({.name = "loop", .from = "4", .to = "11", .rOhm = 2, .xOhm = 2, .tapRatio = 1.01});
    }
    if (seed % 3 == 0) {
        feeder.sources.push_back({.name = "second", .bus = "12", .voltagePu = 0.995});
    }
    if (seed % 5 < 2) {
        feeder.infeeds.push_back({.name = "held", .bus = "8", .kw = 100, .voltagePu = 0.99});
    }
    return feeder;
}

State loaded(const SweepSolver& solver)
{
    State state;
    solver.network().injections(1, 1, state.power);
    state.susceptance.assign(state.power.size(), 0.02);
    return state;
}

} // namespace

class FlowTest : public QObject {
    Q_OBJECT

private slots:
    void oneLineMatchesTheQuadratic()
    {
        // V⁴ + (2(rP + xQ) - V0²) V² + (r² + x²)(P² + Q²) = 0, in kV, MW and ohms.
        const double b = 2 * (3 * 1.5 + 4 * 0.6) - 12.66 * 12.66;
        const double squared = (-b + std::sqrt(b * b - 4 * 25 * (1.5 * 1.5 + 0.6 * 0.6))) / 2;
        const Flow flow = solveFlow(test::oneLineFeeder(3, 4, 1500, 600));
        QVERIFY(flow.converged);
        COMPARE_NEAR(flow.buses[1].voltagePu, std::sqrt(squared) / 12.66, 1e-9);
        COMPARE_NEAR(flow.lossKw, 1000 * 3 * (1.5 * 1.5 + 0.6 * 0.6) / squared, 1e-6);
        COMPARE_NEAR(flow.gridKw, 1500 + flow.lossKw, 1e-5);
        COMPARE_NEAR(flow.lines[0].currentA, 1000 * std::hypot(1.5, 0.6) / std::sqrt(3 * squared), 1e-5);
    }

    void tinyAndZeroImpedancesSolve()
    {
        for (const double ohm : {1e-8, 0.0}) {
            Feeder feeder = test::oneLineFeeder(ohm, 0, 1500, 600);
            feeder.lines.push_back({.name = "twin", .from = "1", .to = "2", .rOhm = ohm, .xOhm = 0});
            const Flow flow = solveFlow(feeder);
            QVERIFY(flow.converged);
            COMPARE_NEAR(flow.buses[1].voltagePu, 1, 1e-8);
            COMPARE_NEAR(flow.lines[0].kw + flow.lines[1].kw, 1500, 1e-3);
        }
    }

    void anOpenLineLeavesItsBusWithoutSupply()
    {
        Feeder feeder = test::oneLineFeeder(1, 1, 100, 0);
        feeder.lines[0].closed = false;
        const Flow flow = solveFlow(feeder);
        QVERIFY(flow.converged && !flow.buses[1].energised);
        QCOMPARE(flow.gridKw, 0.0);
        QCOMPARE(flow.minVoltagePu, 1.0);
    }

    void collapseKeepsTheOtherPeriods()
    {
        const Feeder feeder = test::oneLineFeeder(10, 10, 1000, 0);
        std::vector<Loading> loadings(24);
        loadings[17].loadFactor = 5;
        const std::vector<Flow> flows = solveFlows(feeder, loadings);
        QCOMPARE(std::ranges::count(flows, true, &Flow::converged), 23);
        QVERIFY(!flows[17].converged);
        // The nose of the curve: V² / (2 (r + |z|)).
        COMPARE_NEAR(carriedFraction(feeder, loadings[17]), 12.66 * 12.66 / (2 * (10 + std::sqrt(200.0))) / 5, 2e-3);
    }

    void sweepsAgreeWithNewton()
    {
        for (unsigned seed = 0; seed < 30; ++seed) {
            const SweepSolver solver(compileNetwork(awkwardFeeder(seed)));
            State swept = loaded(solver);
            State newton = swept;
            QVERIFY(solver.solve(swept));
            QVERIFY(solveByNewton(solver, newton));
            for (std::size_t index = 0; index < swept.current.size(); ++index) {
                COMPARE_NEAR(std::abs(swept.current[index] - newton.current[index]), 0, 1e-6);
            }
            COMPARE_NEAR(std::abs(swept.voltage.back() - newton.voltage.back()), 0, 1e-9);
        }
    }

    void batchesAgreeWithSingleFlows()
    {
        const Feeder feeder = awkwardFeeder(7);
        std::vector<Loading> loadings;
        for (int index = 0; index < 11; ++index) {
            loadings.push_back({0.2 * index, 0.1 * index, {{3, 50.0 * index, -20}}});
        }
        const std::vector<Flow> flows = solveFlows(feeder, loadings);
        for (int index = 0; index < 11; ++index) {
            COMPARE_NEAR(flows[index].lossKw, solveFlow(feeder, loadings[index]).lossKw, 1e-6);
        }
    }

    void gradientsMatchFiniteDifferences()
    {
        for (unsigned seed = 0; seed < 30; ++seed) {
            const SweepSolver solver(compileNetwork(awkwardFeeder(seed)));
            const auto measure = [&](State state) {
                solver.solve(state, 1e-13);
                const int last = static_cast<int>(solver.network().branches.size()) - 1;
                return 3 * solver.loss(state) + 20 * std::abs(solver.voltage(state, 9)) +
                       solver.sourcePower(state, 0).imag() + solver.branchPower(state, 2, true).real() -
                       2 * solver.branchPower(state, last, false).imag();
            };
            State state = loaded(solver);
            QVERIFY(solver.solve(state));
            Sensitivity sensitivity;
            sensitivity.begin(solver, state);
            sensitivity.addLoss(3);
            sensitivity.addVoltage(9, 20);
            sensitivity.addSourcePower(0, {0, 1});
            sensitivity.addBranchPower(2, true, 1);
            sensitivity.addBranchPower(static_cast<int>(solver.network().branches.size()) - 1, false, {0, -2});
            std::vector<Complex> gradient;
            sensitivity.gradient(gradient, 1e-10);
            for (int index = 0; index < 24; ++index) {
                const int bus = index / 2;
                const Complex step = index % 2 == 0 ? Complex(1e-4, 0) : Complex(0, 1e-4);
                State up = state;
                State down = state;
                up.power[bus] += step;
                down.power[bus] -= step;
                COMPARE_NEAR((measure(up) - measure(down)) / 2, (std::conj(gradient[bus]) * step).real(), 1e-9);
            }
        }
    }
};

QTEST_GUILESS_MAIN(FlowTest)
#include "flow_test.moc"
