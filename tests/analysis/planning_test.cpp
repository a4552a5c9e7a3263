#include "core/analysis/before_after.h"
#include "core/analysis/sweep_runners.h"
#include "core/analysis/year_replay.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/scenarios/representative_days.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/paths.h"
#include "tests/support/pv_study.h"

#include <QFile>
#include <QTemporaryDir>
#include <QTest>

using namespace feederplan;
using namespace feederplan::analysis;
using test::pvStudy;

namespace {

/// Half load at 100 $/MWh and 20% sun all year, but for one hour at full load and 1,000 $/MWh.
Inputs studyWithOnePeak(bool keepPeakDay)
{
    scenarios::Records records;
    records.demand.assign(8760, 0.5);
    records.pricePerMwh.assign(8760, 100);
    records.pvOutput.assign(8760, 0.2);
    records.demand[1000] = 1;
    records.pricePerMwh[1000] = 1000;
    Inputs inputs = pvStudy();
    inputs.profiles = scenarios::representativeDays(scenarios::yearFromRecords(records),
                                                    {.days = keepPeakDay ? 2 : 1, .keepPeakDay = keepPeakDay})
                          .profiles;
    inputs.feeder.lines[0].ratingKva = 80;
    return inputs;
}

Sweep priceAndBudgetSweep()
{
    return newSweep("Test", "base", pvStudy(),
                    {parseAxis("budgets.All.amount=0:1200:3"), parseAxis("catalog.PV.cost_per_unit=500,300")});
}

} // namespace

class PlanningTest : public QObject {
    Q_OBJECT

private slots:
    void replayFindsWhatTheDaysHid()
    {
        const Plan plan{{DeviceKind::Pv, "PV", "2", 1, 50}};
        const YearReplay replay = replayYear(planning::evaluate(studyWithOnePeak(false), plan), 1);
        QCOMPARE(count(replay.planned.periods), 8760);
        COMPARE_NEAR(replay.planned.years[0].runningCost, 8759 * 40 * 0.1 + 90 * 1.0, 0.01);
        COMPARE_NEAR(replay.baseline.years[0].runningCost, 8759 * 50 * 0.1 + 100 * 1.0, 0.01);
        QCOMPARE(replay.hiddenCount(), 1);
        const LimitReport& violation = replay.planned.violations.front();
        QCOMPARE(violation.limit, LimitKind::LineRating);
        QCOMPARE(violation.period, 1000);
        COMPARE_NEAR(violation.shortfall, 10, 0.01);

        const CostSpread spread = costSpread(replay.inputs, replay.planned, 1);
        COMPARE_NEAR(spread.quantile(0.95), 24 * 4, 1e-4);
        COMPARE_NEAR(spread.quantile(1), 23 * 4 + 90, 1e-4);
        COMPARE_NEAR(spread.deviation, 86 * std::sqrt(364) / 365, 1e-4);

        const YearReplay known = replayYear(planning::evaluate(studyWithOnePeak(true), plan), 1);
        QCOMPARE(known.hidden, std::vector{false});
        QVERIFY_THROWS_EXCEPTION(InputError, replayYear(planning::evaluate(pvStudy(), plan), 1));
    }

    void replayHasTheGrowthAndDevicesOfItsYear()
    {
        Inputs inputs = studyWithOnePeak(true);
        inputs.feeder.lines[0].ratingKva.reset();
        inputs.economics.years = inputs.economics.lastInvestmentYear = 3;
        inputs.economics.demandGrowth = 0.1;
        inputs.economics.priceFactors = {1, 2, 3};
        const Result result =
            planning::evaluate(inputs, {{DeviceKind::Pv, "PV", "2", 2, 20}, {DeviceKind::Pv, "PV", "2", 3, 30}});
        COMPARE_NEAR(replayYear(result, 2).planned.years[0].runningCost, 2 * (8759 * 51 * 0.1 + 106 * 1.0), 0.01);
        QVERIFY_THROWS_EXCEPTION(InputError, replayYear(result, 4));
    }

    void missingSeriesComeFromTheStudy()
    {
        scenarios::Records records{.origin = "Measured."};
        records.demand.assign(8760, 7);
        const scenarios::Year year = scenarios::completedYear(records, {}, pvStudy().profiles);
        QCOMPARE(year.days[200].pv[11], 0);
        QCOMPARE(year.days[200].pv[12], 0.1);
        QCOMPARE(year.days[0].pricePerMwh[0], 100);
        QVERIFY(year.days[0].wind.empty());
        QCOMPARE(scenarios::completedYear(records, {}, studyWithOnePeak(true).profiles).days[41].pricePerMwh[16], 1000);
    }

    void beforeAndAfterUseOnlyACurrentResult()
    {
        Inputs inputs = studyWithOnePeak(true);
        const Result result = planning::evaluate(inputs, {{DeviceKind::Pv, "PV", "2", 1, 50}});
        const auto found = compareHosting(inputs, &result, 1, Hosted::Generation);
        COMPARE_NEAR(*found.before[1].kw, 80 + 50, 0.01);
        COMPARE_NEAR(*found.after.value()[1].kw, 80 + 50 - 10, 0.01);
        inputs.existing = {{DeviceKind::Pv, "PV", "2", 1, 20}};
        const auto edited = compareHosting(inputs, &result, 1, Hosted::Generation);
        QVERIFY(!edited.after);
        COMPARE_NEAR(*edited.before[1].kw, 80 + 50 - 4, 0.01);
    }

    void aSweepSolvesEveryPoint()
    {
        Sweep sweep = priceAndBudgetSweep();
        QCOMPARE(unsolvedPoints(sweep), (std::vector{0, 1, 2, 5, 4, 3}));
        solvePoints(pvStudy(), sweep, unsolvedPoints(sweep));
        const std::array modules{0, 2, 4, 0, 0, 0};
        for (int point = 0; point < 6; ++point) {
            QCOMPARE(sweep.points[point].status, Status::WithinGap);
            QCOMPARE(sweep.points[point].figures["pv_kw"], 10 * modules.at(point));
            COMPARE_NEAR(sweep.points[point].figures["total_cost"], 87600 - 138 * modules.at(point), 0.01);
        }
        QVERIFY(sweepsFromJson(sweepsToJson({sweep})) == std::vector{sweep});
    }

    void aStoppedSweepKeepsWhatItHas()
    {
        Sweep sweep = priceAndBudgetSweep();
        std::stop_source source;
        solvePoints(pvStudy(), sweep, unsolvedPoints(sweep), {source.get_token(), {}},
                    [&](int) { source.request_stop(); });
        QCOMPARE(count(unsolvedPoints(sweep)), 5);
    }

    void aSweepGoesOutOfDateWithTheProblem()
    {
        Study study{.base = pvStudy()};
        study.base.feeder.buses[0].x = 5;
        study.base.solver.threads = 1;
        QVERIFY(!isOutOfDate(priceAndBudgetSweep(), study));
        study.base.feeder.buses[1].loadKw = 101;
        QVERIFY(isOutOfDate(priceAndBudgetSweep(), study));
    }

    void aSweepOfVersionOneIsUpToDateButProvesNothing()
    {
        Study study = io::readStudy(test::projectFile("tests/study_file/kept/version-1.fplan"));
        QVERIFY(!isOutOfDate(study.sweeps.at(0), study));
        QVERIFY(!isFinished(study.sweeps.at(0), 0, study.base.solver));
        study.base.economics.subsidyPaid = SubsidyPaid::WithPrice;
        QVERIFY(isOutOfDate(study.sweeps.at(0), study));
    }

    void badSweepsAreRefused_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("cause");
        QTest::newRow("no values") << "economics.years"
                                   << "should read";
        QTest::newRow("words") << "economics.years=1,two"
                               << "\"two\" is not a number";
        QTest::newRow("count") << "economics.discount_rate=0:0.1:0.02"
                               << "whole number";
        QTest::newRow("range") << "limits.min_voltage_pu=0.9,7"
                               << "not 7";
        QTest::newRow("twice") << "economics.years=1,1"
                               << "more than once";
        QTest::newRow("text") << "economics.currency=1,2"
                              << "cannot be swept";
        QTest::newRow("row") << "budgets.None.amount=1,2"
                             << "no row";
    }

    void badSweepsAreRefused()
    {
        QFETCH(QString, text);
        QFETCH(QString, cause);
        try {
            newSweep({}, "base", pvStudy(), {parseAxis(text)});
            QFAIL("It was accepted.");
        } catch (const InputError& error) {
            QVERIFY2(error.message().contains(cause), qPrintable(error.message()));
        }
    }

    void aFolderKnowsItsLostPoints()
    {
        const QTemporaryDir temporary;
        Sweep solved = priceAndBudgetSweep();
        const SweepFolder folder = SweepFolder::create(temporary.filePath("work"), pvStudy(), solved);
        solvePoints(folder.inputs(), solved, unsolvedPoints(solved));
        for (const int point : {0, 1, 2, 4}) {
            folder.writePoint(point, solved.points[point]);
        }
        QVERIFY(QFile::resize(folder.path() + "/point-2.json", 40));
        QVERIFY(QFile::copy(folder.path() + "/point-1.json", folder.path() + "/point-6.json"));
        Sweep merged = priceAndBudgetSweep();
        QCOMPARE(describePoints(folder.merge(merged)), "2,4,6");
        QVERIFY(merged.points[2] == solved.points[2]);
        QCOMPARE(describePoints({6, 0, 1, 2}), "1-3,7");

        Inputs other = pvStudy();
        other.feeder.buses[1].loadKw = 5;
        QVERIFY_THROWS_EXCEPTION(InputError,
                                 SweepFolder::create(folder.path(), other, newSweep({}, "base", other, solved.axes)));
    }
};

QTEST_GUILESS_MAIN(PlanningTest)
#include "planning_test.moc"
