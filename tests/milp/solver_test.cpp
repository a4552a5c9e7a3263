#include "core/milp/coin.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::milp;

namespace {

struct Knapsack {
    Model model;
    double best = 7; ///< By trying every subset.
};

Knapsack randomKnapsack(unsigned seed)
{
    constexpr int items = 10;
    std::mt19937 random(seed);
    Knapsack knapsack;
    Expression weight;
    for (int item = 0; item < items; ++item) {
        const Variable taken = knapsack.model.addInteger("taken", 0, 1);
        weight.add(test::uniform(random, 1, 10), taken);
        knapsack.model.addCost(-test::uniform(random, 1, 10), taken);
    }
    knapsack.model.add(weight <= 22);
    knapsack.model.addCost(1, 7);
    for (unsigned subset = 0; subset < 1U << items; ++subset) {
        std::vector<double> values;
        for (int item = 0; item < items; ++item) {
            values.push_back(subset >> item & 1U);
        }
        if (weight.valueAt(values) <= 22) {
            knapsack.best = std::min(knapsack.best, knapsack.model.objective(values));
        }
    }
    return knapsack;
}

} // namespace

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
        QVERIFY(!solver.solve(model, {}));
    }

    void branchAndBoundFindsTheBestSubset()
    {
        for (unsigned seed = 1; seed <= 12; ++seed) {
            const auto [model, best] = randomKnapsack(seed);
            const MipResult result = solveMip(model, {.aids = static_cast<SearchAids>(seed % 3)});
            QVERIFY(result.finished);
            COMPARE_NEAR(model.objective(result.solutions.at(0)), best, 1e-7);
            COMPARE_NEAR(result.bound, best, 1e-5);
        }
    }

    void aCutoffBelowTheOptimumIsTheBound()
    {
        const auto [model, best] = randomKnapsack(1);
        const MipResult result = solveMip(model, {.cutoff = best - 0.01});
        QVERIFY(result.finished && result.solutions.empty());
        QCOMPARE(result.bound, best - 0.01);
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
