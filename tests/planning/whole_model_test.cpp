#include "core/io/files.h"
#include "core/planning/model_view.h"
#include "core/planning/operation/radial_trees.h"
#include "core/planning/operation/switching_bound.h"
#include "core/powerflow/replay.h"
#include "core/study/text.h"
#include "tests/planning/studies.h"

#include <QProcess>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <QTest>

#include <numeric>
#include <set>

using namespace feederplan;
using namespace feederplan::planning;
using namespace feederplan::test;

namespace {

Inputs smallStudy(unsigned seed, bool meshed)
{
    std::mt19937 random(seed);
    Inputs inputs = plainStudy(randomFeeder(6, random), {0.4, 0.8, 1}, {30, 70, 190}, 8);
    for (Line& line : inputs.feeder.lines) {
        line.rOhm = uniform(random, 1, 3);
        line.xOhm = uniform(random, 1, 3);
        line.susceptanceUs = 40;
    }
    inputs.feeder.lines[0].tapRatio = 0.99;
    inputs.feeder.buses[3].name = inputs.feeder.lines[2].to = "a\"b, <c>\nEND";
    for (Line& line : inputs.feeder.lines) {
        line.from = line.from == "4" ? inputs.feeder.buses[3].name : line.from;
    }
    if (meshed) {
        inputs.feeder.lines.push_back({.name = "Loop", .from = "1", .to = "6", .rOhm = 1, .xOhm = 6});
    }
    inputs.profiles.days[0].pv = {0, 0.6, 0.1};
    inputs.economics.carbonPricePerT = 30;
    inputs.economics.lossPricePerMwh = 50;
    inputs.catalog = {unitType("PV", DeviceKind::Pv, 200, 3e5, 2), unitType("Bank", DeviceKind::Capacitor, 300, 9e3),
                      freeBattery(0.9)};
    inputs.catalog[2].storage.costPerKwh = 400;
    inputs.budgets = {{.name = "All", .amount = 1e6}};
    inputs.solver.gap = 1e-5;
    return inputs;
}

/// A feeder whose every line may open, with two ties.
Inputs switchedStudy(std::mt19937& random)
{
    Inputs inputs = plainStudy(randomFeeder(7, random), {0.5, 1}, {40, 90}, 12);
    inputs.feeder.lines.push_back({.name = "A", .from = "2", .to = "7", .closed = false});
    inputs.feeder.lines.push_back({.name = "B", .from = "3", .to = "6", .closed = false});
    for (Line& line : inputs.feeder.lines) {
        line.rOhm = uniform(random, 1, 5);
        line.xOhm = uniform(random, 1, 4);
        line.hasSwitch = true;
    }
    inputs.profiles.days[0].reactiveLoad = {0.7, 0.9};
    inputs.switching.reconfigure = true;
    inputs.limits.minVoltagePu = uniform(random, 0.9, 0.97);
    inputs.economics.lostLoadPerMwh = uniform(random, 95, 600);
    return inputs;
}

} // namespace

class WholeModelTest : public QObject {
    Q_OBJECT

private slots:
    void theStockCbcFindsOurTotalInTheExport()
    {
        if (QStandardPaths::findExecutable("cbc").isEmpty()) {
            QSKIP("The cbc program is not installed.");
        }
        const QTemporaryDir folder;
        for (const auto& [format, name, meshed] : {std::tuple{ModelFormat::Mps, "a.mps", false},
                                                   {ModelFormat::Lp, "b.lp", false},
                                                   {ModelFormat::Mps, "c.mps", true}}) {
            const Inputs inputs = smallStudy(1, meshed);
            io::writeFile(folder.filePath(name), exportModel(inputs, format));
            QProcess cbc;
            cbc.start("cbc", {folder.filePath(name), "-ratioGap", "1e-5", "-solve"});
            QVERIFY(cbc.waitForFinished(-1));
            const QString output = cbc.readAll();
            const auto match = QRegularExpression("Objective value: +(\\S+)").match(output);
            QVERIFY2(output.contains("Optimal solution found") && match.hasMatch(), qPrintable(output));
            const double total = solve(inputs).planned.totalCost();
            COMPARE_NEAR(match.captured(1).toDouble(), total, 1e-3 * total);
        }
    }

    void theDescriptionCountsWhatIsExported()
    {
        const Inputs inputs = smallStudy(2, false);
        const ModelDescription description = describeModel(inputs);
        const QByteArray text = exportModel(inputs, ModelFormat::Mps);
        const QByteArray rows = text.left(text.indexOf("\nCOLUMNS"));
        QCOMPARE(description.rows, rows.count("\n E ") + rows.count("\n L ") + rows.count("\n G "));
        QCOMPARE(findNamed(description.families, "Power balance")->rows, 2 * 6 * 3);
        QCOMPARE(findNamed(description.families, "Voltage drop")->rows, 5 * 3);
        QVERIFY(findNamed(description.families, "Radiality") == nullptr);
    }

    void aModelTooLargeIsRefusedWithWhatToReduce()
    {
        std::mt19937 random(1);
        Inputs inputs = plainStudy(randomFeeder(1000, random), std::vector(24, 1.0), std::vector(24, 50.0));
        inputs.economics.years = 20;
        try {
            exportModel(inputs, ModelFormat::Mps);
            QFAIL("It was exported.");
        } catch (const InputError& error) {
            QVERIFY2(error.message().contains("fewer years"), error.what());
        }
    }

    void theLinearFlowIsNearTheAcFlow()
    {
        for (const bool meshed : {false, true}) {
            const Inputs inputs = smallStudy(3, meshed);
            const Outcome outcome = operate(inputs, {{DeviceKind::Pv, "PV", "6", 1, 400}});
            const std::vector<powerflow::Flow> flows = powerflow::replay(inputs, outcome);
            for (int period = 0; period < count(flows); ++period) {
                const LinearFlow linear = linearFlow(inputs, outcome, period).value();
                COMPARE_NEAR(linear.lossKw, flows[period].lossKw, 0.03 * flows[period].lossKw);
                QVERIFY(std::ranges::equal(
                    linear.voltagePu, flows[period].buses, [](double a, double b) { return std::abs(a - b) <= 1e-3; },
                    {}, &powerflow::BusFlow::voltagePu));
            }
        }
    }

    void radialTreesAreCountedAsCayleyDid()
    {
        const std::vector<Complex> zeros(6);
        powerflow::Network complete{zeros, zeros, zeros};
        complete.slacks = {{0, 1}};
        for (int to = 1; to < 6; ++to) {
            for (int from = 0; from < to; ++from) {
                complete.branches.push_back({from, to, 1});
            }
        }
        std::vector mayOpen(15, true);
        QCOMPARE(countRadialTrees(complete, mayOpen, 100000), 6 * 6 * 6 * 6);
        // A tree has 5 of the 15 lines, so a third of all trees have any one of them.
        mayOpen[7] = false;
        int visited = 0;
        std::set<int> distinct;
        const auto visit = [&](auto links) {
            ++visited;
            distinct.insert(std::accumulate(links.begin(), links.end(), 0,
                                            [](int lines, const auto& link) { return lines | 1 << link.branch; }));
            return count(links) == 5 && std::ranges::count(links, 7, &powerflow::Tree::Link::branch) == 1;
        };
        for (int hand = 0; hand < 5; ++hand) {
            QVERIFY(visitRadialTrees(complete, mayOpen, visit, hand, 5));
        }
        QCOMPARE(visited, 432);
        QCOMPARE(count(distinct), 432);
    }

    void theSwitchingBoundIsJustBelowTheCost()
    {
        int shedding = 0;
        // On the mean, since the bound sees only the worst bus, and some feeders shed on two branches.
        double explained = 0;
        for (unsigned seed = 1; seed <= 40; ++seed) {
            std::mt19937 random(seed);
            const Inputs inputs = switchedStudy(random);
            const Problem problem(inputs);
            ThreadPool threads(1);
            const double bound =
                problem.days[0].hours * switchingBound(problem, {}, problem.days[0], threads, {}).value();
            const Outcome outcome = operate(inputs, {});
            const double lossless = 365 * 12 * (0.5 * 40 + 90) * inputs.feeder.loadKw() / 1000;
            QVERIFY(bound <= outcome.totalCost());
            explained += (bound - lossless) / (outcome.totalCost() - lossless) / 40;
            shedding += outcome.costs[CostTerm::Unserved] > 0 ? 1 : 0;
        }
        QVERIFY2(explained >= 0.7, qPrintable(QString::number(explained)));
        QVERIFY(shedding > 10 && shedding < 40);
    }
};

QTEST_GUILESS_MAIN(WholeModelTest)
#include "whole_model_test.moc"
