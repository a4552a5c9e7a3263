// The planner's rules, on synthetic studies whose answers are worked out by hand.

#include "core/powerflow/flow.h"
#include "tests/planning/listed_study.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;
using planning::evaluate;
using planning::operate;
using planning::solve;

namespace {

/// 1,000 kW behind a line without losses, for 12 hours at 50 and 12 at 150. A year costs 876,000.
Inputs flatStudy(double loadKw = 1000, double loadKvar = 0)
{
    Inputs inputs = plainStudy(oneLineFeeder(0, 0, loadKw, loadKvar), {1, 1}, {50, 150}, 12);
    inputs.profiles.days[0].pv = {0, 0.4};
    return inputs;
}

/// Each unit costs 4,500 a year and saves 26,280.
DeviceType cheapPv(int units)
{
    return unitType("PV", DeviceKind::Pv, 100, 90000, units);
}

std::vector<LimitKind> kindsOf(const std::vector<LimitReport>& reports)
{
    std::vector<LimitKind> kinds;
    std::ranges::transform(reports, std::back_inserter(kinds), &LimitReport::limit);
    return kinds;
}

bool isProven(const Result& result)
{
    return result.status == Status::WithinGap && result.proof == Proof::Proven && result.verified == true;
}

} // namespace

class RulesTest : public QObject {
    Q_OBJECT

private slots:
    void eachOfManyLateralsIsHeldAtItsLimit()
    {
        Inputs inputs = plainStudy({.buses = {{"Grid", 11}}, .sources = {{"Grid", "Grid"}}}, {1}, {50}, 24);
        inputs.limits.minVoltagePu = 0.95;
        inputs.solver.gap = finestGap;
        inputs.catalog = {unitType("Unit", DeviceKind::Generator, 600, 0)};
        inputs.catalog[0].enabled = false;
        inputs.catalog[0].generation.costPerMwh = 200;
        double expected = 0;
        for (int end = 1; end <= 32; ++end) {
            const QString name = QString::number(end);
            const double ohm = 8 + end / 100.0;
            inputs.feeder.buses.push_back({name, 11, 1000});
            inputs.feeder.lines.push_back({name, "Grid", name, ohm, 0});
            inputs.existing.push_back({DeviceKind::Generator, "Unit", name, 1, 600});
            // With 0.55 kV across it, a lateral takes in power at 11 kV and delivers it at 10.45 kV.
            expected += 8760 * (50 * 11 * 0.55 / ohm + 200 * (1 - 10.45 * 0.55 / ohm));
        }
        const Result result = solve(inputs);
        QVERIFY(isProven(result));
        COMPARE_NEAR(result.planned.totalCost(), expected, 1e-5 * expected);
    }

    void aSourceSetAboveTheLimitDoesNotSpoilTheCheck()
    {
        Inputs inputs = flatStudy();
        inputs.feeder.sources[0].voltagePu = 1.06;
        inputs.limits.maxVoltagePu = 1.05;
        inputs.limits.existingViolations = ExistingViolations::NoWorse;
        const Result result = solve(inputs);
        QCOMPARE(result.verified, std::optional(true));
        COMPARE_NEAR(result.planned.totalCost(), 876000, 0.01);
    }

    void aVoltageHeldBehindASeriesCapacitorIsNoMesh()
    {
        const Feeder feeder{
            .buses = {{"Grid", 11}, {"Middle", 11, 405, -69}, {"End", 11, 20, 134}},
            .lines = {{"Line", "Grid", "Middle", 1.727, 2.204}, {"Bank", "Middle", "End", 1.331, -2.68}},
            .sources = {{"Grid", "Grid"}},
            .infeeds = {{"Plant", "End", 900, 0, 1.0}}};
        QCOMPARE(solve(plainStudy(feeder, {1}, {50}, 24)).verified, std::optional(true));
    }

    void severalBanksTakeTheBestWholeStepsWithinTheLimits()
    {
        int decidedByLimits = 0;
        for (unsigned seed = 1; seed <= 30; ++seed) {
            std::mt19937 random(seed);
            Inputs inputs = plainStudy(smallStudy(random, 7).inputs.feeder, {0.6}, {80}, 24);
            inputs.catalog = {unitType("Bank", DeviceKind::Capacitor, 1200, 0)};
            inputs.catalog[0].capacitor = {.control = CapacitorControl::Switched, .stepKvar = 600};
            for (const char* bus : {"3", "5", "7"}) {
                inputs.existing.push_back({DeviceKind::Capacitor, "Bank", bus, 1, 1200});
            }
            std::vector<powerflow::Flow> flows;
            for (int steps = 0; steps < 27; ++steps) {
                const auto kvar = [&](int digit) { return 600.0 * (steps / digit % 3); };
                flows.push_back(powerflow::solveFlow(inputs.feeder,
                                                     {0.6, 0.6, {{2, 0, kvar(1)}, {4, 0, kvar(3)}, {6, 0, kvar(9)}}}));
            }
            // The limits lie closely round one setting, so that few others keep them.
            const powerflow::Flow& chosen = flows[random() % 27];
            inputs.limits.minVoltagePu = chosen.minVoltagePu - 5e-4;
            inputs.limits.maxVoltagePu = chosen.maxVoltagePu + 5e-4;
            const double freeKw = std::ranges::min(flows, {}, &powerflow::Flow::gridKw).gridKw;
            std::erase_if(flows, [&](const powerflow::Flow& flow) {
                return flow.minVoltagePu < inputs.limits.minVoltagePu || flow.maxVoltagePu > inputs.limits.maxVoltagePu;
            });
            const double leastKw = std::ranges::min(flows, {}, &powerflow::Flow::gridKw).gridKw;
            const Outcome outcome = operate(inputs, {});
            QVERIFY2(outcome.violations.empty(), QByteArray::number(seed));
            COMPARE_NEAR(outcome.periods[0].gridKw, leastKw, 0.02);
            decidedByLimits += leastKw > freeKw ? 1 : 0;
        }
        QVERIFY(decidedByLimits >= 10);
    }

    void noLoadIsShedForAPrice()
    {
        Inputs inputs = flatStudy();
        inputs.profiles.days[0].pricePerMwh = {50, 1500};
        inputs.economics.lostLoadPerMwh = 1000;
        const Result result = solve(inputs);
        QVERIFY(isProven(result));
        COMPARE_NEAR(result.planned.totalCost(), 4380 * (50 + 1500), 0.01);
    }

    void noLoadIsShedForAPowerFactor()
    {
        Inputs inputs = flatStudy(1200, 600);
        inputs.catalog = {unitType("Bank", DeviceKind::Capacitor, 100, 2000)};
        inputs.limits.powerFactorLagging = 0.95;
        inputs.economics.lostLoadPerMwh = 2000;
        const Result result = solve(inputs);
        QCOMPARE(result.proof, Proof::Proven);
        QVERIFY(kindsOf(result.planned.violations) == std::vector{LimitKind::PowerFactorLagging});
        COMPARE_NEAR(result.planned.violations[0].shortfall, 500 - 1200 * std::tan(std::acos(0.95)), 0.01);
        COMPARE_NEAR(result.planned.totalCost(), 1.2 * 876000 + 100, 0.01);
    }

    void noLoadIsShedForAnEmissionCap()
    {
        Inputs inputs = flatStudy();
        inputs.limits.maxEmissionsT = 3000;
        inputs.economics.lostLoadPerMwh = 200;
        const Outcome outcome = solve(inputs).planned;
        QVERIFY(kindsOf(outcome.violations) == std::vector{LimitKind::Emissions});
        COMPARE_NEAR(outcome.violations[0].shortfall, 0.4 * 8760 - 3000, 0.01);
        COMPARE_NEAR(outcome.totalCost(), 876000, 0.01);
    }

    void anIslandThatCannotBalanceStaysDark()
    {
        Inputs inputs = flatStudy(160, 20);
        std::vector<Day>& days = inputs.profiles.days;
        days.push_back(days[0]);
        days[0].timesPerYear = 363;
        days[1].name = "Outage";
        days[1].timesPerYear = 2;
        days[1].linesOut = {"1-2"};
        inputs.economics.lostLoadPerMwh = 3000;
        inputs.catalog = {cheapPv(2), unitType("Backup", DeviceKind::Generator, 200, 20000),
                          unitType("Bank", DeviceKind::Capacitor, 200, 0)};
        inputs.catalog[1].generation = {.powerFactorSupplying = 0.8, .costPerMwh = 200, .carriesIsland = true};
        inputs.catalog[2].enabled = false;
        // The generator cannot absorb what this bank leaves over.
        inputs.existing = {{DeviceKind::Capacitor, "Bank", "2", 1, 200}};
        const double doingNothing = 363 * 12 * 0.16 * 200 + 48 * 0.16 * 3000;
        const Outcome backed = operate(inputs, {{DeviceKind::Generator, "Backup", "2", 1, 200}});
        QVERIFY(backed.violations.empty());
        COMPARE_NEAR(backed.totalCost(), doingNothing + 1000, 0.01);
        const Result result = solve(inputs);
        QVERIFY(result.planned.plan == Plan({{DeviceKind::Pv, "PV", "2", 1, 200}}));
        COMPARE_NEAR(result.planned.totalCost(), doingNothing + 9000 - 363 * 12 * 0.08 * 150, 0.01);
    }

    void anExistingBatteryGainsEnergyAlone()
    {
        Inputs inputs = flatStudy();
        inputs.catalog = {freeBattery(1)};
        inputs.catalog[0].storage.maxKwh = 1000;
        inputs.catalog[0].storage.costPerKwh = 20;
        inputs.existing = {{DeviceKind::Storage, "Battery", "2", 1, 100, 100}};
        const Result result = solve(inputs);
        QVERIFY(isProven(result));
        QVERIFY(result.planned.plan == Plan({{DeviceKind::Storage, "Battery", "2", 1, 0, 900}}));
        COMPARE_NEAR(result.planned.totalCost(), 876000 - 365 * 100 + 900, 0.5);
    }

    void aTypedPlanThatBreaksTheCatalogIsReported()
    {
        Inputs inputs = flatStudy();
        inputs.economics.years = 2;
        inputs.feeder.buses.push_back({.name = "Service", .isCandidate = false});
        inputs.feeder.lines.push_back({.name = "Drop", .from = "2", .to = "Service"});
        inputs.catalog = {cheapPv(3), freeBattery(1), lineWork("Twin", LineWork::AddCircuit, 1000)};
        inputs.catalog[1].storage.minKw = 200;
        inputs.catalog[1].storage.maxKw = 300;
        inputs.existing = {{DeviceKind::Line, "Twin", "Drop"}};
        const Plan allowed{{DeviceKind::Pv, "PV", "2", 1, 300},
                           {DeviceKind::Storage, "Battery", "2", 1, 200, 100},
                           {DeviceKind::Line, "Twin", "1-2"}};
        QCOMPARE(evaluate(inputs, allowed).status, Status::Evaluated);
        const QMap<QByteArray, Device> broken{{"off its steps", {DeviceKind::Pv, "PV", "2", 1, 150}},
                                              {"too large", {DeviceKind::Pv, "PV", "2", 1, 400}},
                                              {"too small", {DeviceKind::Storage, "Battery", "2", 1, 100, 100}},
                                              {"too much energy", {DeviceKind::Storage, "Battery", "2", 1, 200, 200}},
                                              {"too late", {DeviceKind::Pv, "PV", "2", 2, 100}},
                                              {"no candidate", {DeviceKind::Pv, "PV", "Service", 1, 100}},
                                              {"at the source", {DeviceKind::Pv, "PV", "1", 1, 100}},
                                              {"second work", {DeviceKind::Line, "Twin", "Drop"}}};
        for (const auto& [why, device] : broken.asKeyValueRange()) {
            const Result result = evaluate(inputs, {device});
            QVERIFY2(kindsOf(result.planned.violations) == std::vector{LimitKind::Siting}, why);
            QVERIFY2(result.planned.violations[0].text.contains(device.site), why);
            QCOMPARE(result.status, Status::LimitsViolated);
        }
    }

    void aBusThatIsNoCandidateGetsADeviceOnlyIfListed()
    {
        Inputs inputs = flatStudy();
        inputs.feeder.buses[1].isCandidate = false;
        inputs.catalog = {cheapPv(1)};
        QVERIFY(solve(inputs).planned.plan.empty());
        inputs.catalog[0].candidates = {"1", "2"};
        COMPARE_NEAR(solve(inputs).planned.totalCost(), 876000 - 2 * (26280 - 4500), 0.01);
    }

    void anExporterMeetsACapOnItsOwnEmissions()
    {
        Inputs inputs = flatStudy(-1000);
        inputs.catalog = {cheapPv(5)};
        inputs.limits.maxEmissionsFraction = 1;
        const Result result = solve(inputs);
        QVERIFY(isProven(result) && result.baseline.violations.empty());
        COMPARE_NEAR(result.planned.totalCost(), -876000 - 5 * (26280 - 4500), 0.01);
    }

    void anExistingOverloadMayStayButNotGrow()
    {
        Inputs inputs = flatStudy();
        inputs.feeder.lines[0].ratingKva = 900;
        inputs.economics.years = inputs.economics.lastInvestmentYear = 2;
        inputs.economics.demandGrowth = 0.1;
        inputs.catalog = {unitType("Diesel", DeviceKind::Generator, 110, 20000, 3)};
        inputs.catalog[0].generation.costPerMwh = 200;
        // Each 100 kW that the generator takes over costs 87,600 a year more than the grid, and each unit 1,000.
        COMPARE_NEAR(solve(inputs).planned.totalCost(), 2.1 * 876000 + 3 * (87600 + 1000), 100);
        inputs.limits.existingViolations = ExistingViolations::NoWorse;
        const Result result = solve(inputs);
        QVERIFY(isProven(result));
        QVERIFY(result.planned.plan == Plan({{DeviceKind::Generator, "Diesel", "2", 2, 110}}));
        COMPARE_NEAR(result.planned.totalCost(), 2.1 * 876000 + 87600 + 1000, 100);
        QCOMPARE(result.planned.existingViolations.at(0).limit, LimitKind::LineRating);
        COMPARE_NEAR(result.planned.existingViolations[0].shortfall, 100, 0.2);
    }
};

QTEST_GUILESS_MAIN(RulesTest)
#include "rules_test.moc"
