#include "core/planning/search/branch_tree.h"
#include "tests/support/knapsack.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::planning;
using namespace feederplan::test;

namespace {

std::vector<WholeColumn> everyColumnOf(const milp::Model& model)
{
    std::vector<WholeColumn> wholes;
    for (int column = 0; column < model.columnCount(); ++column) {
        wholes.push_back({column, 1});
    }
    return wholes;
}

void exclude(milp::Model& model, const std::vector<double>& subset)
{
    milp::Expression changes;
    for (int item = 0; item < model.columnCount(); ++item) {
        changes += subset[item] == 1 ? 1 - milp::Variable{item} : milp::Variable{item};
    }
    model.add(changes >= 1);
}

} // namespace

class BranchTreeTest : public QObject {
    Q_OBJECT

private slots:
    void itGoesOnToTheNextBestSubsetAfterEachIsExcluded()
    {
        for (unsigned seed = 1; seed <= 12; ++seed) {
            auto [model, costs] = randomKnapsack(seed);
            ThreadPool threads(1 + static_cast<int>(seed % 3));
            BranchTree tree(threads);
            for (const double cost : std::span(costs).first(8)) {
                const milp::MipResult result = tree.search(model, everyColumnOf(model), {}, {});
                QVERIFY(result.finished);
                COMPARE_NEAR(model.objective(result.solutions.at(0)), cost, 1e-7);
                COMPARE_NEAR(result.bound, cost, 1e-6);
                exclude(model, result.solutions.front());
            }
        }
    }

    void whatACutoffHidIsFoundOnceItRises()
    {
        const auto [model, costs] = randomKnapsack(1);
        ThreadPool threads(2);
        BranchTree tree(threads);
        const milp::MipResult below = tree.search(model, everyColumnOf(model), {.cutoff = costs.front() - 0.01}, {});
        QVERIFY(below.finished && below.solutions.empty());
        QCOMPARE(below.bound, costs.front() - 0.01);
        COMPARE_NEAR(model.objective(tree.search(model, everyColumnOf(model), {}, {}).solutions.at(0)), costs.front(),
                     1e-7);
    }

    void aSearchCutShortStillBoundsTheOptimum()
    {
        const auto [model, costs] = randomKnapsack(2);
        ThreadPool threads(2);
        BranchTree tree(threads);
        int searches = 0;
        for (milp::MipResult result; !result.finished && searches < 1000; ++searches) {
            const double before = result.bound;
            result = tree.search(model, everyColumnOf(model), {.cutoff = costs.front() - 1e-4, .maxNodes = 1}, {});
            QVERIFY(before <= result.bound && result.bound <= costs.front());
        }
        QVERIFY(searches > 2 && searches < 1000);
        const milp::MipResult full = BranchTree(threads).search(model, everyColumnOf(model), {.maxLeaves = 2}, {});
        QVERIFY(!full.finished && full.bound < costs.front());
    }
};

QTEST_GUILESS_MAIN(BranchTreeTest)
#include "branch_tree_test.moc"
