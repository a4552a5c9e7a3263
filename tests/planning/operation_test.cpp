#include "core/powerflow/replay.h"
#include "core/study/text.h"
#include "tests/planning/studies.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;
using planning::evaluate;
using planning::operate;

namespace {

const Plan oneBattery{{DeviceKind::Storage, "Battery", "2", 1, 100, 100}};

/// The loss in kW of one 12.66 kV line whose far end takes `kw` and `kvar`, from the quadratic for that end's voltage.
double lossByHand(double rOhm, double xOhm, double kw, double kvar)
{
    const double mw = kw / 1000;
    const double mvar = kvar / 1000;
    const double half = 12.66 * 12.66 / 2 - rOhm * mw - xOhm * mvar;
    const double squaredKv = half + std::sqrt(half * half - (rOhm * rOhm + xOhm * xOhm) * (mw * mw + mvar * mvar));
    return 1000 * rOhm * (mw * mw + mvar * mvar) / squaredKv;
}

} // namespace

class OperationTest : public QObject {
    Q_OBJECT

private slots:
    void stepLengthAndWeightAreDifferentThings()
    {
        for (const auto& [stepHours, saving] : {std::pair{1.0, 7300.0}, {0.5, 3650.0}}) {
            Inputs inputs = plainStudy(oneLineFeeder(0, 0, 100, 0), {1, 1}, {100, 300}, stepHours);
            inputs.catalog = {freeBattery(1)};
            COMPARE_NEAR(evaluate(inputs, oneBattery).saving(), saving, 0.1);
        }
    }

    void storagePaysForItsLosses()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 100, 0), {1, 1}, {100, 300});
        inputs.catalog = {freeBattery(0.9)};
        inputs.catalog[0].storage.dischargeCostPerMwh = 20;
        const Result result = evaluate(inputs, oneBattery);
        COMPARE_NEAR(result.saving(), 365 * (0.081 * (300 - 20) - 0.1 * 100), 0.1);
        COMPARE_NEAR(result.planned.costs[CostTerm::Running], 365 * 0.081 * 20, 0.01);
    }

    void noEnergyPassesBetweenDays()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 100, 0), {1, 1}, {100, 100});
        inputs.profiles.days.push_back({.name = "Dear", .load = {1, 1}, .pricePerMwh = {300, 300}});
        inputs.profiles.hoursPerYear *= 2;
        inputs.catalog = {freeBattery(1)};
        COMPARE_NEAR(evaluate(inputs, oneBattery).saving(), 0, 0.01);
    }

    void aBatteryNeverChargesAndDischargesAtOnce()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 100, 0), {1}, {-100});
        inputs.catalog = {freeBattery(0.9)};
        COMPARE_NEAR(evaluate(inputs, oneBattery).saving(), 0, 0.01);
    }

    void aNegativePriceInventsNoLosses()
    {
        Inputs inputs = plainStudy(oneLineFeeder(3, 2, 1000, 400), {1}, {-50});
        inputs.catalog = {unitType("Bank", DeviceKind::Capacitor, 400, 1e7)};
        for (const Method method : {Method::Decomposition, Method::Direct}) {
            inputs.solver.method = method;
            const Result result = planning::solve(inputs);
            COMPARE_NEAR(result.planned.totalCost(), -50 * 0.365 * (1000 + lossByHand(3, 2, 1000, 400)), 0.01);
        }
    }

    void surplusPvIsCurtailedAtTheVoltageLimit()
    {
        Inputs inputs = plainStudy(oneLineFeeder(10, 0, 0, 0), {1}, {50});
        inputs.profiles.days[0].pv = {1};
        inputs.limits.maxVoltagePu = 1.05;
        inputs.catalog = {unitType("PV", DeviceKind::Pv, 2000, 0)};
        inputs.catalog[0].generation.curtailmentCostPerMwh = 10;
        const Outcome outcome = operate(inputs, {{DeviceKind::Pv, "PV", "2", 1, 2000}});
        const double outputKw = 1000 * 1.05 * 0.05 * 12.66 * 12.66 / 10;
        QVERIFY(outcome.violations.empty());
        COMPARE_NEAR(outcome.schedules[0].kw[0], outputKw, 0.3);
        COMPARE_NEAR(outcome.periods[0].lossKw, outputKw * 0.05 / 1.05, 0.03);
        COMPARE_NEAR(outcome.costs[CostTerm::Curtailment], 0.365 * 10 * (2000 - outputKw), 1);
    }

    void anOverloadIsNamedWithItsHourAndShortfall()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0.1, 0.1, 500, 0), {0.5, 0.5, 1}, {50, 50, 50});
        inputs.feeder.lines[0].ratingKva = 300;
        inputs.catalog = {unitType("Generator", DeviceKind::Generator, 250, 1000)};
        inputs.budgets = {{.name = "None", .amount = 0}};
        for (const Method method : {Method::Decomposition, Method::Direct}) {
            inputs.solver.method = method;
            const Result result = planning::solve(inputs);
            QCOMPARE(result.status, Status::LimitsViolated);
            const LimitReport& worst = result.planned.violations.at(0);
            QCOMPARE(worst.limit, LimitKind::LineRating);
            QCOMPARE(worst.place, inputs.feeder.lines[0].name);
            QCOMPARE(worst.period, 2);
            COMPARE_NEAR(worst.shortfall, 200, 1);
            COMPARE_NEAR(result.planned.totalCost(), 50 * 0.365 * 1000, 10);
        }
    }

    void aLoadWithoutASourceIsNamedBeforeSolving()
    {
        Inputs inputs = plainStudy(oneLineFeeder(1, 1, 100, 0), {1}, {50});
        inputs.feeder.buses.push_back({.name = "Farm", .loadKw = 20});
        try {
            planning::solve(inputs);
            QFAIL("It was solved.");
        } catch (const InputError& error) {
            QVERIFY2(error.message().contains("Farm"), error.what());
        }
    }

    void aStudyTooLargeForMemoryIsRefusedWithWhatToReduce()
    {
        std::mt19937 random(1);
        Inputs inputs = plainStudy(randomFeeder(2000, random), std::vector(8760, 1.0), {}, 1, 1);
        inputs.economics.years = 20;
        try {
            planning::solve(inputs);
            QFAIL("It was solved.");
        } catch (const InputError& error) {
            QVERIFY2(error.message().contains("fewer years"), error.what());
        }
    }

    void oneCollapsingHourLeavesTheOthers()
    {
        std::vector<double> load(24, 1);
        load[17] = 5;
        const Outcome outcome = operate(plainStudy(oneLineFeeder(10, 10, 1000, 0), load, std::vector(24, 50.0)), {});
        QCOMPARE(std::ranges::count(outcome.periods, true, &PeriodState::converged), 23);
        COMPARE_NEAR(outcome.periods[3].lossKw, lossByHand(10, 10, 1000, 0), 1e-3);
        const LimitReport& worst = outcome.violations.at(0);
        QCOMPARE(worst.limit, LimitKind::Collapse);
        QVERIFY2(worst.text.contains("17:00") && worst.text.contains("66"), qPrintable(worst.text));
    }

    void runningCostsAreAsByHand()
    {
        Inputs inputs = plainStudy(oneLineFeeder(2, 1, 1000, 300), {1}, {80});
        inputs.economics.gridEmissionsTPerMwh = 0.5;
        inputs.economics.carbonPricePerT = 40;
        inputs.economics.lossPricePerMwh = 97;
        inputs.catalog = {unitType("Gas", DeviceKind::Generator, 300, 0)};
        inputs.catalog[0].generation = {.costPerMwh = 60, .emissionsTPerMwh = 0.2};
        const Costs costs = operate(inputs, {{DeviceKind::Generator, "Gas", "2", 1, 300}}).costs;
        const double lossKw = lossByHand(2, 1, 700, 300);
        COMPARE_NEAR(costs[CostTerm::Energy], 0.365 * 80 * (700 + lossKw), 0.05);
        COMPARE_NEAR(costs[CostTerm::Running], 0.365 * 60 * 300, 0.05);
        COMPARE_NEAR(costs[CostTerm::Carbon], 0.365 * 40 * (0.5 * (700 + lossKw) + 0.2 * 300), 0.05);
        COMPARE_NEAR(costs[CostTerm::Losses], 0.365 * 97 * lossKw, 0.01);
    }

    void growthDiscountingAndTheTailAreAsByHand()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 1000, 0), {1}, {100});
        Economics& economics = inputs.economics;
        economics.years = 2;
        economics.demandGrowth = 0.1;
        economics.priceGrowth = 0.05;
        economics.discountRate = 0.25;
        COMPARE_NEAR(operate(inputs, {}).totalCost(), 36500 * (1 + 1.155 * 0.8), 1e-3);
        economics.discountFirstYear = economics.perpetualTail = true;
        COMPARE_NEAR(operate(inputs, {}).totalCost(), 36500 * (0.8 + 1.155 * 0.64 * (1 + 4)), 1e-3);
    }

    void ownershipCostsAreAsByHand()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 1000, 0), {1}, {100});
        inputs.economics.years = inputs.economics.lastInvestmentYear = 3;
        inputs.economics.interestRate = 0.1;
        inputs.economics.discountRate = 0.25;
        inputs.economics.subsidyPaid = SubsidyPaid::AtPurchase;
        inputs.catalog = {freeBattery(1)};
        DeviceType& type = inputs.catalog[0];
        type.lifetimeYears = 2;
        type.subsidyFraction = 0.2;
        type.storage.costPerKw = 60;
        type.storage.costPerKwh = 150;
        type.storage.upkeepPerKwYear = 5;
        type.storage.disposalPerKwh = 42;
        const Plan plan{{DeviceKind::Storage, "Battery", "2", 2, 100, 100}};
        // 21,000 is repaid by two payments of 12,100, and two of 2,000 grow to 4,200. Years 2 and 3 weigh 1.44.
        Costs costs = operate(inputs, plan).costs;
        COMPARE_NEAR(costs[CostTerm::Investment], 12100 * 1.44, 1e-6);
        COMPARE_NEAR(costs[CostTerm::Disposal], 2000 * 1.44, 1e-6);
        COMPARE_NEAR(costs[CostTerm::Upkeep], 500 * 1.44, 1e-6);
        COMPARE_NEAR(costs[CostTerm::Subsidy], -4200 * 0.8, 1e-6);
        inputs.economics.investmentBasis = InvestmentBasis::Upfront;
        costs = operate(inputs, plan).costs;
        COMPARE_NEAR(costs[CostTerm::Investment], 21000 * 0.8, 1e-6);
        COMPARE_NEAR(costs[CostTerm::Disposal], 4200 * 0.512, 1e-6);
    }

    void scenariosAreWeighedAndAnOutageIsPriced()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 1000, 0), {1}, {100});
        Day& fine = inputs.profiles.days[0];
        fine.group = "Days";
        fine.probability = 0.9;
        Day outage = fine;
        outage.name = "Outage";
        outage.probability = 0.1;
        outage.linesOut = {inputs.feeder.lines[0].name};
        inputs.profiles.days.push_back(outage);
        inputs.economics.lostLoadPerMwh = 3000;
        inputs.catalog = {unitType("Diesel", DeviceKind::Generator, 400, 0)};
        inputs.catalog[0].generation.costPerMwh = 200;
        const Plan plan{{DeviceKind::Generator, "Diesel", "2", 1, 400}};
        Costs costs = operate(inputs, plan).costs;
        COMPARE_NEAR(costs[CostTerm::Energy], 0.9 * 36500, 0.01);
        COMPARE_NEAR(costs[CostTerm::Unserved], 36.5 * 3000, 0.01);
        inputs.catalog[0].generation.carriesIsland = true;
        costs = operate(inputs, plan).costs;
        COMPARE_NEAR(costs[CostTerm::Unserved], 36.5 * 0.6 * 3000, 2);
        COMPARE_NEAR(costs[CostTerm::Running], 36.5 * 0.4 * 200, 0.2);
    }

    void loadIsShedAtItsPowerFactorToKeepARating()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 800, 600), {1}, {100});
        inputs.feeder.sources[0].ratingKva = 750;
        inputs.economics.lostLoadPerMwh = 1000;
        const Outcome outcome = operate(inputs, {});
        QVERIFY(outcome.violations.empty());
        COMPARE_NEAR(outcome.periods[0].unservedKw, 200, 0.05);
        COMPARE_NEAR(outcome.periods[0].gridKvar, 450, 0.05);
    }

    void doingNothingShedsNoLoadForItsPowerFactor()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 800, 800), {1}, {100});
        inputs.limits.powerFactorLagging = 0.8;
        inputs.economics.lostLoadPerMwh = 1000;
        const Result result = evaluate(inputs, {});
        COMPARE_NEAR(result.baseline.totalCost(), 365 * 80, 0.01);
        COMPARE_NEAR(result.saving(), 0, 1e-9);
        QCOMPARE(result.baseline.violations.at(0).limit, LimitKind::PowerFactorLagging);
        COMPARE_NEAR(result.baseline.violations[0].shortfall, 200, 0.01);
    }

    void reverseFlowAndExportAreLimited()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 100, 0), {1}, {100});
        inputs.profiles.days[0].wind = {0.5};
        inputs.catalog = {unitType("Wind", DeviceKind::Wind, 1000, 0)};
        const Plan plan{{DeviceKind::Wind, "Wind", "2", 1, 1000}};
        inputs.limits.maxExportKw = 250;
        COMPARE_NEAR(operate(inputs, plan).periods[0].curtailedKw, 150, 0.05);
        inputs.limits.maxReverseFlowKw = 50;
        COMPARE_NEAR(operate(inputs, plan).periods[0].curtailedKw, 350, 0.05);
    }

    void anEmissionCapRunsTheCleanerGenerator()
    {
        Inputs inputs = plainStudy(oneLineFeeder(0, 0, 1000, 0), {1}, {50});
        inputs.limits.maxEmissionsFraction = 0.8;
        inputs.catalog = {unitType("Biogas", DeviceKind::Generator, 500, 0)};
        inputs.catalog[0].generation.costPerMwh = 150;
        const Result result = evaluate(inputs, {{DeviceKind::Generator, "Biogas", "2", 1, 500}});
        QCOMPARE(result.status, Status::Evaluated);
        COMPARE_NEAR(result.planned.totalCost(), 365 * (0.8 * 50 + 0.2 * 150), 0.5);
    }

    void aSwitchedBankTakesTheBestWholeStep()
    {
        Inputs inputs = plainStudy(oneLineFeeder(2, 2, 1000, 1000), {0.1, 0.4, 0.5, 1}, {50, 50, 50, 50});
        inputs.catalog = {unitType("Bank", DeviceKind::Capacitor, 900, 0)};
        inputs.catalog[0].capacitor.control = CapacitorControl::Switched;
        const Outcome outcome = operate(inputs, {{DeviceKind::Capacitor, "Bank", "2", 1, 900}});
        const std::array expectedKvar{0, 300, 600, 900};
        for (int step = 0; step < 4; ++step) {
            COMPARE_NEAR(outcome.schedules[0].kvar[step], expectedKvar.at(step), 1e-6);
        }
    }
};

QTEST_GUILESS_MAIN(OperationTest)
#include "operation_test.moc"
