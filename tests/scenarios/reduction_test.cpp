#include "core/scenarios/kmeans.h"
#include "core/scenarios/representative_days.h"
#include "core/scenarios/sampling.h"
#include "core/scenarios/staged_clusters.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/feeders.h"

#include <QTest>

#include <set>

using namespace feederplan;
using namespace feederplan::scenarios;

namespace {

Inputs oneDayStudy()
{
    std::mt19937 random(3);
    Inputs inputs{.feeder = test::randomFeeder(12, random)};
    inputs.catalog = {{.name = "Diesel", .kind = DeviceKind::Generator, .candidates = {"4", "7"}}};
    inputs.profiles.days = {{.name = "Day", .stepHours = 8, .load = {0.5, 1, 0.8}, .pricePerMwh = {16, 30, 24}}};
    return inputs;
}

/// The definition itself, with no bookkeeping.
std::set<int> reduceNaively(const std::vector<Point>& points, const std::vector<double>& probabilities, int keep)
{
    std::set<int> survivors;
    for (int index = 0; index < count(points); ++index) {
        survivors.insert(index);
    }
    while (count(survivors) > keep) {
        survivors.erase(std::ranges::min(survivors, {}, [&](int dropped) {
            double total = 0;
            for (int point = 0; point < count(points); ++point) {
                double nearest = 1e300;
                for (const int other : survivors) {
                    nearest =
                        other == dropped ? nearest : std::min(nearest, squaredDistance(points[point], points[other]));
                }
                total += probabilities[point] * std::sqrt(nearest);
            }
            return total;
        }));
    }
    return survivors;
}

} // namespace

class ReductionTest : public QObject {
    Q_OBJECT

private slots:
    void backwardReductionByHand()
    {
        // Dropping 0, 1, 4 or 10 costs 0.1, 0.4, 0.9 or 1.2, so 0 goes. Then dropping 1 costs 0.1 x 4 + 0.4 x 3 = 1.6,
        // 4 costs 0.1 + 0.9 = 1 and 10 costs 0.1 + 1.2 = 1.3, so 4 goes, to 1.
        const auto kept = reduceBackward({{0}, {1}, {4}, {10}}, {0.1, 0.4, 0.3, 0.2}, 2);
        QCOMPARE(count(kept), 2);
        QCOMPARE(kept[0].index, 1);
        QCOMPARE(kept[0].probability, 0.8);
        QCOMPARE(kept[1].index, 3);
        QCOMPARE(kept[1].probability, 0.2);
    }

    void backwardReductionFollowsItsDefinition()
    {
        Random random(5);
        for (int keep = 1; keep <= 10; ++keep) {
            std::vector<Point> points;
            std::vector<double> probabilities;
            for (int index = 0; index < 20; ++index) {
                points.push_back({random.normal(), random.normal(), random.normal()});
                probabilities.push_back(random.uniform());
            }
            std::set<int> kept;
            for (const Survivor& survivor : reduceBackward(points, probabilities, keep)) {
                kept.insert(survivor.index);
            }
            QCOMPARE(kept, reduceNaively(points, probabilities, keep));
        }
    }

    void samplesHaveTheAskedSpreadAndOutages()
    {
        const Inputs inputs = oneDayStudy();
        const Reduction reduction =
            sampleScenarios(inputs, {.samples = 2000, .lineOutageRate = 0.05, .generatorOutageRate = 0.2});
        double variance = 0;
        double linesOut = 0;
        double generatorsOut = 0;
        for (const Day& day : reduction.original) {
            variance += std::pow(day.load[1] - 1, 2) / 2000;
            linesOut += count(day.linesOut) / 2000.0;
            generatorsOut += count(day.generatorsOut) / 2000.0;
        }
        // Each within four standard errors.
        COMPARE_NEAR(std::sqrt(variance), 0.1, 0.007);
        COMPARE_NEAR(linesOut, 11 * 0.05, 0.065);
        COMPARE_NEAR(generatorsOut, 2 * 0.2, 0.051);
    }

    void sampledScenariosKeepTheDayAndCanBeSampledAgain()
    {
        Inputs inputs = oneDayStudy();
        const Profiles first = sampleScenarios(inputs).profiles;
        QCOMPARE(first, sampleScenarios(inputs).profiles);
        QVERIFY(first.days != sampleScenarios(inputs, {.seed = 2}).profiles.days);
        for (int round = 0; round < 2; ++round) {
            inputs.profiles = sampleScenarios(inputs).profiles;
            QCOMPARE(count(inputs.profiles.days), 20);
            throwOnErrors(checkInputs(inputs));
            COMPARE_NEAR(durationCurve(inputs.profiles.days, &Day::load).mean, 2.3 / 3, 2e-6);
            COMPARE_NEAR(durationCurve(inputs.profiles.days, &Day::pricePerMwh).mean, 70.0 / 3, 2e-6);
            QCOMPARE(inputs.profiles.origin.count("Synthetic"), 1);
        }
        QVERIFY_THROWS_EXCEPTION(InputError, sampleScenarios(inputs, {.samples = 10, .keep = 11}));
    }

    void curvesByHand()
    {
        const OutputCurve turbine = defaultTurbineCurve();
        QCOMPARE(turbine.at(2), 0.0);
        QCOMPARE(turbine.at(7.5), 0.5);
        QCOMPARE(turbine.at(24.9), 1.0);
        QCOMPARE(turbine.at(25), 0.0);
        QCOMPARE(defaultPvCurve().at(1200), 1.0);
        QCOMPARE(hubSpeedFactor(1, 128), 2.0);
        QCOMPARE(parseCurve("3:0, 12:1,25:1,25:0", "curve"), turbine);
        for (const char* text : {"3:0", "3:0,2:1", "3:0,12", "3:0,12:500", "nan:0,1:1"}) {
            QVERIFY_THROWS_EXCEPTION(InputError, parseCurve(text, "curve"));
        }
    }

    void stagedScenariosByHand()
    {
        // One block of 24 hours: 6 at full demand and 18 at half; sun in 8 of them.
        Records records{.demand = Point(24, 50), .pricePerMwh = Point(24, 20), .irradiance = Point(24, 0)};
        std::fill_n(records.demand.begin(), 6, 100);
        std::fill_n(records.pricePerMwh.begin(), 3, 60);
        std::fill_n(records.irradiance.begin() + 8, 8, 600);
        const std::vector<Day> days = stagedScenarios(yearFromRecords(records), {.blocks = 1}).profiles.days;
        const std::vector<Point> expected{
            {1, 40, 0.6, 1.0 / 12}, {1, 40, 0, 2.0 / 12}, {0.5, 20, 0.6, 3.0 / 12}, {0.5, 20, 0, 6.0 / 12}};
        QCOMPARE(days.size(), expected.size());
        for (int index = 0; index < count(days); ++index) {
            const Day& day = days[index];
            COMPARE_NEAR(
                squaredDistance({day.load[0], day.pricePerMwh[0], day.pv[0], day.probability}, expected[index]), 0,
                1e-20);
            QCOMPARE(day.timesPerYear, 24.0);
        }
    }

    void representativeDaysKeepTheDailySwing()
    {
        // Two days that peak at different hours: their plain mean would peak at 0.5 twice.
        Records records{.demand = Point(72, 0.3)};
        records.demand[7] = 0.6;
        records.demand[24 + 19] = 0.8;
        records.demand[48 + 12] = 1;
        const std::vector<Day> days = representativeDays(yearFromRecords(records), {.days = 2}).profiles.days;
        QCOMPARE(days[0].name, "Peak day (3 Jan)");
        QCOMPARE(days[1].timesPerYear, 2.0);
        QCOMPARE(std::ranges::max(days[1].load), 0.7);
        QCOMPARE(std::ranges::count(days[1].load, 0.3), 23);
    }

    void aSeriesThatHardlyMovesClaimsNoDay()
    {
        Records records;
        for (int hour = 0; hour < 8760; ++hour) {
            records.demand.push_back(hour < 100 * 24 ? 100 : 50);
            records.pricePerMwh.push_back(50 + 0.01 * (hour / 24 % 2));
            records.windOutput.push_back(0.001 * (hour / 24 % 2));
        }
        const std::vector<Day> days = representativeDays(yearFromRecords(records), {2, false}).profiles.days;
        QCOMPARE(days.at(0).timesPerYear, 100);
        QCOMPARE(days.at(1).load, std::vector(24, 0.5));
    }

    void bothMethodsKeepHoursAndEnergy()
    {
        const Year year = yearFromRecords(syntheticRecords());
        const Profiles staged = stagedScenarios(year).profiles;
        const Profiles days = representativeDays(year).profiles;
        QCOMPARE(count(staged.days), 216);
        QCOMPARE(count(days.days), 8);
        QVERIFY(!staged.chronological && days.chronological);
        QCOMPARE(staged, stagedScenarios(year).profiles);
        QCOMPARE(days, representativeDays(keptYear(staged)).profiles);
        QCOMPARE(durationCurve(days.days, &Day::load).peak(), 1.0);
        for (const Profiles& profiles : {staged, days}) {
            Inputs inputs = oneDayStudy();
            inputs.profiles = profiles;
            throwOnErrors(checkInputs(inputs));
            QVERIFY(profiles.origin.startsWith("Synthetic"));
            for (const Quantity quantity : allQuantities) {
                const DurationCurve reduced = durationCurve(profiles.days, quantity);
                COMPARE_NEAR(reduced.totalHours(), 8760, 1e-5);
                COMPARE_NEAR(reduced.mean, durationCurve(profiles.history, quantity).mean, 1e-6);
            }
        }
    }

    void durationErrorByHand()
    {
        const auto curve = [](const Point& load) {
            return durationCurve({{.stepHours = 4.0 / count(load), .timesPerYear = 1, .load = load}}, &Day::load);
        };
        QCOMPARE(durationError(curve({1, 4, 2, 3}), curve({1.5, 3.5})), 0.2);
    }

    void oddRecordsAreRefused()
    {
        const Point day(24, 1);
        QVERIFY_THROWS_EXCEPTION(InputError, yearFromRecords({.demand = Point(25, 1)}));
        QVERIFY_THROWS_EXCEPTION(InputError, yearFromRecords({.demand = Point(24, 0)}));
        QVERIFY_THROWS_EXCEPTION(InputError, yearFromRecords({.demand = day, .pricePerMwh = Point(48, 1)}));
        QVERIFY_THROWS_EXCEPTION(InputError, yearFromRecords({.demand = day, .windSpeed = Point(24, 435409)}));
    }
};

QTEST_GUILESS_MAIN(ReductionTest)
#include "reduction_test.moc"
