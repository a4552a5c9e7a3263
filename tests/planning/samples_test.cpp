#include "core/io/feeder_import.h"
#include "core/io/study_file.h"
#include "core/powerflow/replay.h"
#include "tests/planning/studies.h"
#include "tests/support/paths.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

Inputs sample(const QString& name, const QString& variant = {})
{
    const Study study = io::readStudy(projectFile("samples/" + name + ".fplan"));
    return study.inputsOf(variant.isEmpty() ? study.variants.front() : *findNamed(study.variants, variant));
}

/// The plans one step of size away, and those with one device at another bus.
std::vector<Plan> neighboursOf(const Inputs& inputs, const Plan& plan)
{
    std::vector<Plan> plans;
    for (int index = 0; index < count(plan); ++index) {
        const DeviceType& type = *findNamed(inputs.catalog, plan[index].type);
        for (const double sign : {-1, 1}) {
            plans.emplace_back(plan)[index].size +=
                sign * (type.kind == DeviceKind::Storage ? type.storage.stepKw : type.unitSize);
            if (type.kind == DeviceKind::Storage) {
                plans.emplace_back(plan)[index].kwh += sign * type.storage.stepKwh;
            }
        }
        for (const Bus& bus : inputs.feeder.buses) {
            plans.emplace_back(plan)[index].site = bus.name;
        }
    }
    for (Plan& other : plans) {
        std::erase_if(other, [](const Device& device) { return device.size <= 0; });
    }
    return plans;
}

void checkPlanned(const Inputs& inputs, const Result& result)
{
    QCOMPARE(statusKey(result.status), "within_gap");
    QVERIFY(result.planned.violations.empty());
    QVERIFY2(result.verified == true, qPrintable(result.discrepancies.join(' ')));
    QVERIFY(result.proof != Proof::None && *result.gap() <= inputs.solver.gap);
    COMPARE_NEAR(result.ac.totalCost, result.planned.totalCost(), 1e-3 * result.planned.totalCost());
    QVERIFY(result.ac.maxVoltageErrorPu <= 1e-3);
    QCOMPARE(result.ac.unsolvedPeriods, 0);
    double lowestPu = 2;
    powerflow::replay(inputs, result.planned,
                      [&](int, powerflow::Flow&& flow) { lowestPu = std::min(lowestPu, flow.minVoltagePu); });
    QVERIFY(lowestPu >= *inputs.limits.minVoltagePu - 1e-5);
}

Inputs onTanakasFeeder(const QString& variant)
{
    Inputs inputs = sample("long-term-33bus", variant);
    io::swapFeeder(inputs, io::readFeeder(sharedFile("data/matpower/feeder-34bus.csv"), {.kv = 11}));
    inputs.catalog[1].candidates << "34";
    return inputs;
}

} // namespace

class SamplesTest : public QObject {
    Q_OBJECT

private slots:
    void noSingleMoveSavesAnything_data()
    {
        QTest::addColumn<QString>("name");
        QTest::newRow("first-study") << "first-study";
        QTest::newRow("pv-storage-135bus") << "pv-storage-135bus";
    }

    void noSingleMoveSavesAnything()
    {
        QFETCH(QString, name);
        const Inputs inputs = sample(name);
        const Result result = planning::solve(inputs);
        checkPlanned(inputs, result);
        int allowed = 0;
        for (const Plan& plan : neighboursOf(inputs, result.planned.plan)) {
            if (const Outcome other = planning::operate(inputs, plan); other.violations.empty()) {
                ++allowed;
                QVERIFY(other.totalCost() >= (1 - 2e-5) * result.planned.totalCost());
            }
        }
        QVERIFY(allowed > 100);
    }

    void theLargeSamplesEndWithinTheirGap_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("variant");
        const bool all = qEnvironmentVariableIsSet("FEEDERPLAN_ALL_VARIANTS");
        for (const QString name : {"multistage-33bus", "long-term-33bus"}) {
            for (const Variant& variant : io::readStudy(projectFile("samples/" + name + ".fplan")).variants) {
                QTest::addRow("%s %s", qPrintable(name), qPrintable(variant.name)) << name << variant.name;
                if (!all) {
                    break;
                }
            }
        }
    }

    void theLargeSamplesEndWithinTheirGap()
    {
        QFETCH(QString, name);
        QFETCH(QString, variant);
        const Inputs inputs = sample(name, variant);
        checkPlanned(inputs, planning::solve(inputs));
    }

    void automationIsRadialInEveryHour()
    {
        const Inputs inputs = sample("automation-69bus");
        const Result result = planning::solve(inputs);
        checkPlanned(inputs, result);
        const std::vector<Period> periods = operatingPeriods(inputs);
        QCOMPARE(count(periods), 24 * 20);
        const auto buses = indexByName(inputs.feeder.buses);
        for (int period = 0; period < count(periods); ++period) {
            const auto [feeder, loading] = powerflow::snapshotOf(inputs, periods, result.planned, period);
            const powerflow::Flow flow = powerflow::solveFlow(feeder, loading);
            const auto liveLines = std::ranges::count_if(feeder.lines, [&](const Line& line) {
                return line.inService() && flow.buses[buses[line.from]].energised;
            });
            QVERIFY(flow.converged);
            QCOMPARE(liveLines,
                     std::ranges::count(flow.buses, true, &powerflow::BusFlow::energised) - count(feeder.sources));
        }
    }

    void aFeederTooWeakForTheBudgetsGetsTheClosestPlan()
    {
        SKIP_WITHOUT_SHARED();
        Inputs inputs = sample("pv-storage-135bus");
        io::swapFeeder(inputs, io::readFeeder(sharedFile("data/matpower/case136ma.m")));
        const Result result = planning::solve(inputs);
        QCOMPARE(result.status, Status::LimitsViolated);
        QVERIFY(!result.planned.plan.empty());
        for (const LimitReport& violation : result.planned.violations) {
            QVERIFY2(violation.shortfall > 0 && violation.period >= 0 && violation.text.contains(violation.place),
                     qPrintable(violation.text));
        }
    }

    // The expected figures are worked out from the tables of Tanaka and Ohmori.
    void tanakasCaseAHasItsLosslessBills()
    {
        SKIP_WITHOUT_SHARED();
        Inputs inputs = onTanakasFeeder("A");
        inputs.limits = {};
        inputs.feeder.sources[0].ratingKva.reset();
        for (Line& line : inputs.feeder.lines) {
            line.rOhm = line.xOhm = 0;
            line.ratingKva.reset();
        }
        const Costs costs = planning::operate(inputs, {}).costs;
        COMPARE_NEAR(costs[CostTerm::Energy], 23.73e6, 23.73e3);
        COMPARE_NEAR(costs[CostTerm::Carbon], 4.34e6, 5e3);
    }

    void tanakasCaseACostsWhatAnIndependentPrototypeFound()
    {
        SKIP_WITHOUT_SHARED();
        const Inputs inputs = onTanakasFeeder("A");
        const Result result = planning::solve(inputs);
        checkPlanned(inputs, result);
        COMPARE_NEAR(result.planned.totalCost(), 29.75e6, 0.01 * 29.75e6);
    }

    void aCancelKeepsTheBestPlanAndClaimsNothing()
    {
        const Inputs inputs = sample("pv-storage-135bus");
        for (const bool atOnce : {true, false}) {
            std::stop_source stop;
            std::optional<double> seen;
            const auto watch = [&](const planning::Progress& progress) {
                if (!stop.stop_requested() && (atOnce || (progress.bestPlan && !progress.bestPlan->empty()))) {
                    seen = progress.bestCost;
                    stop.request_stop();
                }
            };
            const Result result = planning::solve(inputs, {stop.get_token(), watch});
            QCOMPARE(result.status, Status::Cancelled);
            QCOMPARE(result.planned.plan.empty(), atOnce);
            if (!atOnce) {
                COMPARE_NEAR(result.planned.totalCost(), *seen, 1e-6 * *seen);
            }
        }
    }

    void aPlanHasOnePriceHoweverItWasFound()
    {
        for (const double fraction : {0.85, 0.89, 0.9}) {
            Inputs inputs = sample("first-study");
            inputs.limits.maxEmissionsFraction = fraction;
            const Result solved = planning::solve(inputs);
            const Outcome operated = planning::operate(inputs, solved.planned.plan);
            QCOMPARE(operated.totalCost(), solved.planned.totalCost());
            QCOMPARE(operated.violations.size(), solved.planned.violations.size());
        }
    }

    void solvingAgainGivesAPlanAsGood()
    {
        const Inputs inputs = sample("first-study");
        const auto previous = std::make_shared<const Result>(planning::solve(inputs));
        for (const char* edit :
             {"budgets.PV.amount=500000", "budgets.Storage.amount=900000", "catalog.PV.cost_per_unit=60000",
              "catalog.Battery.enabled=false", "economics.price_factors=[0.6]", "economics.discount_rate=0.2",
              "feeder.buses.18.load_kw=400", "economics.interest_rate=0.01"}) {
            Inputs edited = inputs;
            applyChange(edited, parseChange(edit));
            const Result cold = planning::solve(edited);
            const Result again = planning::solve(edited, {.previous = previous});
            checkPlanned(edited, again);
            QVERIFY2(*again.lowerBound <= cold.planned.totalCost() && *cold.lowerBound <= again.planned.totalCost(),
                     edit);
            COMPARE_NEAR(again.planned.totalCost(), planning::operate(edited, again.planned.plan).totalCost(), 0.01);
            QCOMPARE(again.baseline.totalCost(), cold.baseline.totalCost());
        }
    }
};

QTEST_GUILESS_MAIN(SamplesTest)
#include "samples_test.moc"
