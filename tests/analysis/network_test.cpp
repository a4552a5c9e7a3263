#include "core/analysis/hosting.h"
#include "core/analysis/reconfiguration.h"
#include "core/analysis/reliability.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/feeders.h"
#include "tests/support/loop_study.h"

#include <QTest>

#include <bit>

using namespace feederplan;
using namespace feederplan::analysis;
using test::line;

namespace {

constexpr double kv = 12.66;

/// The feeder of `loopStudy` without resistance, with 10, 20 and 30 customers.
Inputs losslessLoop()
{
    Inputs inputs{.feeder = test::loopStudy(10).base.feeder};
    for (Line& each : inputs.feeder.lines) {
        each.rOhm = 0;
    }
    inputs.feeder.lines[0].failuresPerYear = 0.2;
    inputs.feeder.lines[1].repairHours = 6;
    return inputs;
}

Reliability reliabilityOf(const Inputs& inputs, const Plan& plan = {}, int year = 1)
{
    return assessReliability(situationOf(inputs, {.plan = plan}, year));
}

std::vector<BusHosting> hostingOf(const Inputs& inputs, Hosted hosted = Hosted::Generation)
{
    return hostingCapacity(situationOf(inputs, {}, 1), hosted);
}

Feeder feederWithTies(int buses, int ties, std::mt19937& random)
{
    Feeder feeder = test::randomFeeder(buses, random);
    for (int tie = 0; tie < ties; ++tie) {
        const int from = 2 + static_cast<int>(random() % (buses - 1));
        const int to = 2 + (from - 1 + static_cast<int>(random() % (buses - 2))) % (buses - 1);
        feeder.lines.push_back(line(from, to, test::uniform(random, 0.2, 1), false));
        feeder.lines.back().name = QStringLiteral("tie %1").arg(tie);
    }
    return feeder;
}

/// Tries every way to open as many lines as a radial feeder must.
double leastLossByEnumeration(Feeder feeder, bool switchesOnly)
{
    const std::vector<Line> lines = feeder.lines;
    const int open = count(lines) - count(feeder.buses) + count(feeder.sources);
    double least = 1e9;
    for (unsigned mask = 0; mask < 1U << lines.size(); ++mask) {
        bool allowed = std::popcount(mask) == open;
        for (int index = 0; allowed && index < count(lines); ++index) {
            feeder.lines[index].closed = (mask >> index & 1) == 0;
            allowed = feeder.lines[index].closed || !switchesOnly || lines[index].hasSwitch || !lines[index].closed;
        }
        const powerflow::Flow flow = allowed ? powerflow::solveFlow(feeder) : powerflow::Flow();
        if (flow.converged && std::ranges::all_of(flow.buses, &powerflow::BusFlow::energised)) {
            least = std::min(least, flow.lossKw);
        }
    }
    return least;
}

} // namespace

class NetworkTest : public QObject {
    Q_OBJECT

private slots:
    void reliabilityWithoutTies()
    {
        Inputs inputs = losslessLoop();
        inputs.feeder.lines[3].built = false;
        const Reliability found = reliabilityOf(inputs);
        COMPARE_NEAR(found.unservedKwhPerYear, 0.2 * 4 * 300 + 0.1 * 6 * 200 + 0.1 * 4 * 300, 1e-9);
        COMPARE_NEAR(*found.saifi, (0.2 * 30 + 0.1 * 20 + 0.1 * 30) / 60, 1e-12);
        COMPARE_NEAR(*found.saidiHours, (0.2 * 4 * 30 + 0.1 * 6 * 20 + 0.1 * 4 * 30) / 60, 1e-12);
        COMPARE_NEAR(found.buses[2].hoursPerYear, 0.2 * 4 + 0.1 * 6, 1e-12);
        QCOMPARE(found.outages[0].buses, (std::vector{1, 2}));
        QVERIFY(found.outages[0].describe(inputs.feeder).contains("No tie"));
    }

    void aPlannedTieRestoresFromItsYear()
    {
        Inputs inputs = losslessLoop();
        inputs.economics.years = 2;
        inputs.feeder.lines[3].built = false;
        inputs.catalog = {{.name = "Tie", .kind = DeviceKind::Line, .line = {.work = LineWork::Build}}};
        const Plan plan{{DeviceKind::Line, "Tie", "3-4", 2}};
        COMPARE_NEAR(reliabilityOf(inputs, plan, 1).unservedKwhPerYear, 480, 1e-9);
        const Reliability found = reliabilityOf(inputs, plan, 2);
        COMPARE_NEAR(found.unservedKwhPerYear, 0.2 * 300 + 0.1 * 200 + 0.1 * 300, 1e-9);
        COMPARE_NEAR(*found.saidiHours, *found.saifi, 1e-12);
        QCOMPARE(found.outages[1].describe(inputs.feeder),
                 "With line 2-3 out, bus 3 loses supply (200 kW at peak, 20 customers). Closing tie 3-4 restores all "
                 "of it.");
    }

    void aRatingLimitsRestorationPeriodByPeriod()
    {
        Inputs inputs = losslessLoop();
        inputs.feeder.lines[3].ratingKva = 150;
        inputs.profiles.days = {{.name = "Day", .stepHours = 12, .load = {0.4, 1}}};
        const Outage outage = reliabilityOf(inputs).outages.at(0);
        COMPARE_NEAR(outage.restoredAtPeak, 0.5, 2e-5);
        QCOMPARE(outage.limit, "the rating of 3-4");
        // All 120 kW are back after an hour; of 300 kW, half wait three hours more.
        COMPARE_NEAR(outage.unservedKwhPerYear, 0.2 * (120 + 300 + 3 * 150) / 2, 0.01);
        COMPARE_NEAR(outage.meanHours, (1 + 2.5) / 2, 1e-4);
    }

    void voltageLimitsRestorationAndPicksTheTie()
    {
        Inputs inputs = losslessLoop();
        inputs.feeder.lines[3].rOhm = 100;
        // Through a resistance R, a load at V pu draws V (1 - V) kV² / R.
        COMPARE_NEAR(reliabilityOf(inputs).outages.at(1).restoredAtPeak * 200, 0.9 * 0.1 * kv * kv * 10, 0.01);
        inputs.feeder.lines.push_back(line(1, 3, 5, false));
        inputs.feeder.lines.push_back(line(3, 1, 9, false));
        QCOMPARE(reliabilityOf(inputs).outages.at(1).tie, 4);
    }

    void generatorsCarryIslandsAndHelpTies()
    {
        Inputs inputs = losslessLoop();
        inputs.feeder.lines[3].ratingKva = 60;
        inputs.catalog = {{.name = "Diesel", .kind = DeviceKind::Generator}};
        const Plan plan{{DeviceKind::Generator, "Diesel", "3", 1, 120}};
        COMPARE_NEAR(reliabilityOf(inputs, plan).outages.at(0).restoredAtPeak, (60 + 120) / 300.0, 2e-5);
        inputs.feeder.lines.pop_back();
        QCOMPARE(reliabilityOf(inputs, plan).outages.at(0).restoredAtPeak, 0);
        inputs.catalog[0].generation.carriesIsland = true;
        const Outage outage = reliabilityOf(inputs, plan).outages.at(0);
        QCOMPARE(outage.islandBus, 2);
        COMPARE_NEAR(outage.restoredAtPeak, 120 / 300.0, 2e-5);
    }

    void aClosedLoopLosesNobody()
    {
        Inputs inputs = losslessLoop();
        inputs.feeder.lines[3].closed = true;
        for (Bus& bus : inputs.feeder.buses) {
            bus.customers = 0;
        }
        const Reliability found = reliabilityOf(inputs);
        QCOMPARE(found.unservedKwhPerYear, 0);
        QVERIFY(!found.saifi);
    }

    void hostingByVoltageRatingAndExport()
    {
        Inputs inputs{.feeder = test::oneLineFeeder(10, 0, 200, 0)};
        inputs.profiles.days = {{.name = "Day", .stepHours = 12, .load = {0.5, 1}, .pv = {0, 0.8}}};
        const double exportKw = 1.05 * 0.05 * kv * kv * 100;
        std::vector<BusHosting> found = hostingOf(inputs);
        QVERIFY(!found[0].kw);
        COMPARE_NEAR(*found[1].kw, exportKw + 100, 0.01);
        QCOMPARE(found[1].describeLimit(), "Highest voltage at bus 2");
        QCOMPARE(found[1].when, "00:00");
        COMPARE_NEAR(*hostingOf(inputs, Hosted::Pv)[1].kw, (exportKw + 200) / 0.8, 0.01);
        COMPARE_NEAR(*hostingOf(inputs, Hosted::Load)[1].kw, 0.95 * 0.05 * kv * kv * 100 - 200, 0.01);
        QVERIFY_THROWS_EXCEPTION(InputError, hostingOf(inputs, Hosted::Wind));

        inputs.feeder.lines[0].ratingKva = 500;
        inputs.limits.ratingMeasure = RatingMeasure::ApparentPower;
        found = hostingOf(inputs);
        COMPARE_NEAR(*found[1].kw, 600, 0.01);
        QCOMPARE(found[1].limit, LimitKind::LineRating);

        inputs.feeder.lines[0].rOhm = 0;
        inputs.limits.maxExportKw = 50;
        COMPARE_NEAR(*hostingOf(inputs)[0].kw, 150, 0.01);
    }

    void hostingWhereLimitsAreBrokenOrAbsent()
    {
        Inputs inputs{.feeder = test::oneLineFeeder(10, 0, 1000, 0)};
        QVERIFY(hostingOf(inputs, Hosted::Load)[1].brokenAlready);
        COMPARE_NEAR(*hostingOf(inputs, Hosted::Load)[1].kw, 0, 0.01);
        COMPARE_NEAR(*hostingOf(inputs)[1].kw, 1.05 * 0.05 * kv * kv * 100 + 1000, 0.01);
        inputs.limits.minVoltagePu.reset();
        const BusHosting collapse = hostingOf(inputs, Hosted::Load)[1];
        QCOMPARE(collapse.limit, LimitKind::Collapse);
        COMPARE_NEAR(*collapse.kw, kv * kv * 100 / 4 - 1000, 1);
    }

    void aPlanTakesUpHostingCapacity()
    {
        Inputs inputs{.feeder = test::oneLineFeeder(10, 0, 200, 0)};
        inputs.profiles.days = {{.name = "Day", .stepHours = 24, .load = {1}}};
        const Outcome outcome{.schedules = {{.bus = "2", .kw = {300}, .kvar = {0}}}};
        COMPARE_NEAR(*hostingCapacity(situationOf(inputs, outcome, 1), Hosted::Generation)[1].kw,
                     *hostingOf(inputs)[1].kw - 300, 0.02);
    }

    void hostingIsTheEdgeOnRandomFeeders()
    {
        std::mt19937 random(5);
        Inputs inputs{.feeder = feederWithTies(25, 1, random)};
        inputs.feeder.lines.back().closed = true;
        inputs.feeder.lines[3].ratingKva = 3000;
        inputs.profiles.days = {{.name = "Day", .stepHours = 8, .load = {0.9, 0.3, 0.5}, .pv = {1, 0.4, 0.95}}};
        const Day& day = inputs.profiles.days[0];
        const auto fits = [&](int bus, double kw) {
            return std::ranges::all_of(std::array{0, 1, 2}, [&](int step) {
                const powerflow::Flow flow = powerflow::solveFlow(
                    inputs.feeder, {day.load[step], day.load[step], {{bus, kw * day.pv[step], 0}}});
                return flow.converged && flow.maxVoltagePu <= 1.05 + 1e-8 && flow.lines[3].currentKva <= 3000.001;
            });
        };
        inputs.limits.minVoltagePu.reset();
        const std::vector<BusHosting> found = hostingOf(inputs, Hosted::Pv);
        for (int bus = 1; bus < 25; ++bus) {
            QVERIFY(fits(bus, *found[bus].kw));
            QVERIFY(!fits(bus, *found[bus].kw * 1.0001));
        }
    }

    void reconfigurationEqualsEnumeration()
    {
        for (int seed = 1; seed <= 12; ++seed) {
            std::mt19937 random(seed);
            Feeder feeder = feederWithTies(10, 3, random);
            const bool switchesOnly = seed % 3 == 0;
            for (Line& each : feeder.lines) {
                each.hasSwitch = random() % 2 == 0;
            }
            if (seed % 3 == 1) {
                feeder.sources.push_back({.name = "Second", .bus = "7"});
                feeder.lines.back().closed = true;
            }
            const Reconfiguration found = reconfigure(feeder, {}, {.switchesOnly = switchesOnly});
            QVERIFY(found.exhaustive);
            COMPARE_NEAR(found.after.lossKw, leastLossByEnumeration(feeder, switchesOnly), 1e-4);
        }
    }

    void reconfigurationKeepsLimitsWhenAsked()
    {
        Inputs inputs = losslessLoop();
        for (Line& each : inputs.feeder.lines) {
            each.rOhm = 1;
        }
        inputs.feeder.lines[0].ratingKva = 150;
        QVERIFY(reconfigure(inputs.feeder).toOpen.empty());
        const Reconfiguration found = reconfigure(inputs.feeder, {}, {.limits = inputs.limits});
        QVERIFY(found.withinLimits);
        QCOMPARE(found.toOpen, std::vector{1});
        QCOMPARE(found.toClose, std::vector{3});
        inputs.feeder.lines[2].ratingKva = 100;
        QVERIFY(!reconfigure(inputs.feeder, {}, {.limits = inputs.limits}).withinLimits);
        inputs.feeder.lines[3].closed = true;
        QVERIFY_THROWS_EXCEPTION(InputError, reconfigure(inputs.feeder, {}, {.switchesOnly = true}));
    }
};

QTEST_GUILESS_MAIN(NetworkTest)
#include "network_test.moc"
