#include "core/milp/coin.h"
#include "tests/support/knapsack.h"

#include <QTest>

using namespace feederplan::test;
using namespace feederplan::milp;

class SolverTest : public QObject {
    Q_OBJECT

private slots:
    void anLpIsSolvedAgainAfterItGrows()
    {
        Model model;
        const Variable x = model.addVariable("x", 0, 4);
        const Variable y = model.addVariable("y", 0, infinity);
        model.add(3 * x + 2 * y <= 18);
        model.add(2 * y <= 12);
        model.addCost(-1, 3 * x + 5 * y);
        LpSolver solver;
        const LpSolution first = solver.solve(model, {}).value();
        COMPARE_NEAR(first.objective, -36, 1e-9);
        COMPARE_NEAR(first.rowDuals[1], -1.5, 1e-9);
        model.add(x >= y);
        COMPARE_NEAR(solver.solve(model, {}).value().objective, -8 * 3.6, 1e-9);
        model.add(y >= 5);
        QCOMPARE(solver.solve(model, {}).value().bound, infinity);
    }

    void aBoxHoldsForOneSolve()
    {
        Model model;
        const Variable x = model.addVariable("x", 0, 4);
        const Variable y = model.addVariable("y", 0, 6);
        model.add(3 * x + 2 * y <= 18);
        model.addCost(-1, 3 * x + 5 * y - 100);
        LpSolver solver;
        const std::array box{Bounds{.column = y.index, .upper = 1}, Bounds{.column = x.index, .upper = 9}};
        const LpSolution boxed = solver.solve(model, {}, {.box = box}).value();
        COMPARE_NEAR(boxed.objective, 100 - 17, 1e-9);
        COMPARE_NEAR(boxed.bound, 100 - 17, 1e-6);
        model.add(x + y <= 7);
        COMPARE_NEAR(solver.solve(model, {}, {.start = &boxed.basis}).value().objective, 100 - 33, 1e-9);
        const std::array beyond{Bounds{.column = x.index, .lower = 4}, Bounds{.column = y.index, .lower = 4}};
        const LpSolution none = solver.solve(model, {}, {.box = beyond}).value();
        QVERIFY(none.values.empty() && none.bound == infinity);
    }

    void branchAndBoundFindsTheBestSubset()
    {
        for (unsigned seed = 1; seed <= 12; ++seed) {
            const auto [model, costs] = randomKnapsack(seed);
            const MipResult result = solveMip(model, {.aids = static_cast<SearchAids>(seed % 2)});
            QVERIFY(result.finished);
            COMPARE_NEAR(model.objective(result.solutions.at(0)), costs.front(), 1e-7);
            COMPARE_NEAR(result.bound, costs.front(), 1e-5);
        }
    }

    void aCutoffBelowTheOptimumIsTheBound()
    {
        const auto [model, costs] = randomKnapsack(1);
        const MipResult result = solveMip(model, {.cutoff = costs.front() - 0.01});
        QVERIFY(result.finished && result.solutions.empty());
        QCOMPARE(result.bound, costs.front() - 0.01);
    }

    void aStopClaimsNoBound()
    {
        const MipResult result = solveMip(randomKnapsack(1).model, {.shouldStop = [] { return true; }});
        QVERIFY(!result.finished);
        QCOMPARE(result.bound, -infinity);
    }
};

QTEST_GUILESS_MAIN(SolverTest)
#include "solver_test.moc"
