#include "core/planning/capacitors/capacitor_search.h"
#include "core/powerflow/flow.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::planning;

namespace {

/// Upfront prices and two load levels, so that the test can price a plan with no help from the planner.
Inputs randomStudy(int buses, int seed)
{
    std::mt19937 random(seed);
    Inputs inputs{.feeder = test::randomFeeder(buses, random)};
    for (const int kvar : {200, 400, 800}) {
        inputs.catalog.push_back({.name = QString::number(kvar),
                                  .kind = DeviceKind::Capacitor,
                                  .unitSize = 1.0 * kvar,
                                  .costPerUnit = 20 + kvar * test::uniform(random, 0.1, 0.4)});
    }
    inputs.profiles.days = {{.name = "Day", .stepHours = 12, .load = {0.7, 1.5}, .pricePerMwh = {40, 90}}};
    inputs.economics.investmentBasis = InvestmentBasis::Upfront;
    inputs.economics.lossPricePerMwh = 10;
    inputs.limits = {.minVoltagePu = {}, .maxVoltagePu = {}, .maxCapacitorBanks = 3};
    return inputs;
}

std::vector<powerflow::Flow> flowsWith(const Inputs& inputs, const Plan& plan)
{
    Feeder feeder = inputs.feeder;
    for (const Plan* devices : {&inputs.existing, &plan}) {
        for (const Device& device : *devices) {
            if (findNamed(inputs.catalog, device.type)->capacitor.followsVoltage) {
                findNamed(feeder.buses, device.site)->shuntKvar += device.size;
            } else {
                feeder.infeeds.push_back({.bus = device.site, .kvar = device.size});
            }
        }
    }
    return powerflow::solveFlows(feeder, {{0.7, 0.7, {}}, {1.5, 1.5, {}}});
}

/// None where the plan breaks a rule.
std::optional<double> priceOf(const Inputs& inputs, const Plan& plan)
{
    double cost = 0;
    for (const Device& device : plan) {
        const DeviceType& type = *findNamed(inputs.catalog, device.type);
        cost += type.costPerUnit * device.size / type.unitSize;
        if (std::ranges::count(plan, device.type, &Device::type) > type.maxSites.value_or(99) ||
            !(type.candidates.isEmpty() ? findNamed(inputs.feeder.buses, device.site)->isCandidate
                                        : type.candidates.contains(device.site)) ||
            std::ranges::count(inputs.forbidden, device.site, &Ban::site) > 0 ||
            std::ranges::count(inputs.existing, device.site, &Device::site) > 0 ||
            std::ranges::count(plan, device.site, &Device::site) > 1) {
            return std::nullopt;
        }
    }
    if (!inputs.budgets.empty() && cost > inputs.budgets[0].amount) {
        return std::nullopt;
    }
    const std::vector<powerflow::Flow> flows = flowsWith(inputs, plan);
    if (flows[1].minVoltagePu < inputs.limits.minVoltagePu.value_or(0) ||
        flows[0].maxVoltagePu > inputs.limits.maxVoltagePu.value_or(2) ||
        flows[1].lines[0].currentKva > inputs.feeder.lines[0].ratingKva.value_or(1e9) ||
        flows[1].gridKw / std::hypot(flows[1].gridKw, std::max(0.0, flows[1].gridKvar)) <
            inputs.limits.powerFactorLagging.value_or(0)) {
        return std::nullopt;
    }
    return cost + 4.38 * (40 * flows[0].gridKw + 90 * flows[1].gridKw + 10 * (flows[0].lossKw + flows[1].lossKw));
}

void listCosts(const Inputs& inputs, Plan& plan, int firstBus, std::vector<double>& costs)
{
    if (const std::optional<double> cost = priceOf(inputs, plan)) {
        costs.push_back(*cost);
    }
    const bool hasRoom = count(plan) < inputs.limits.maxCapacitorBanks.value_or(99);
    for (int bus = firstBus; hasRoom && bus < count(inputs.feeder.buses); ++bus) {
        for (const DeviceType& type : inputs.catalog) {
            for (int units = 1; units <= type.maxUnitsPerSite; ++units) {
                plan.push_back({type.kind, type.name, inputs.feeder.buses[bus].name, 1, units * type.unitSize});
                listCosts(inputs, plan, bus + 1, costs);
                plan.pop_back();
            }
        }
    }
}

std::vector<double> allCosts(const Inputs& inputs)
{
    Plan plan = inputs.pinned;
    std::vector<double> costs;
    listCosts(inputs, plan, inputs.catalog[0].candidates.contains("1") ? 0 : 1, costs);
    std::ranges::sort(costs);
    return costs;
}

void addTwist(Inputs& inputs, const QString& twist)
{
    const Plan strong{{DeviceKind::Capacitor, "800", "9", 1, 800}, {DeviceKind::Capacitor, "800", "8", 1, 800}};
    const std::vector<powerflow::Flow> flows = flowsWith(inputs, strong);
    if (twist == "meshed") {
        inputs.feeder.lines.push_back({.name = "tie", .from = "2", .to = "9", .rOhm = 1, .xOhm = 2});
    } else if (twist == "two sources") {
        inputs.feeder.sources.push_back({.name = "Second", .bus = "5", .voltagePu = 0.99});
        inputs.forbidden = {{{}, "5"}};
    } else if (twist == "follows voltage") {
        for (DeviceType& type : inputs.catalog) {
            type.capacitor.followsVoltage = true;
        }
    } else if (twist == "siting") {
        inputs.catalog[1].maxSites = 1;
        inputs.catalog[0].maxUnitsPerSite = 2;
        inputs.catalog[2].candidates = {"3", "4"};
        inputs.forbidden = {{{}, "8"}};
        inputs.pinned = {{DeviceKind::Capacitor, "400", "2", 1, 400}};
        inputs.existing = {{DeviceKind::Capacitor, "200", "6", 1, 400}};
    } else if (twist == "candidates") {
        for (Bus& bus : inputs.feeder.buses) {
            bus.isCandidate = bus.name < "5";
        }
        inputs.catalog[0].candidates = {"4", "9"};
    } else if (twist == "budget") {
        inputs.budgets = {{.name = "Banks", .amount = 230}};
    } else if (twist == "low voltage") {
        inputs.limits.minVoltagePu = flows[1].minVoltagePu - 1e-6;
    } else if (twist == "high voltage") {
        inputs.limits.maxVoltagePu = 1.0000001;
    } else if (twist == "rating") {
        inputs.feeder.lines[0].ratingKva = flows[1].lines[0].currentKva + 1e-3;
    } else if (twist == "power factor") {
        inputs.limits.powerFactorLagging = 0.999;
        for (DeviceType& type : inputs.catalog) {
            type.candidates = {"1", "3", "5", "7", "9"};
        }
    } else if (twist == "zero impedance") {
        inputs.feeder.lines[4].rOhm = inputs.feeder.lines[4].xOhm = 0;
    }
}

} // namespace

class CapacitorSearchTest : public QObject {
    Q_OBJECT

private slots:
    void rankingMatchesEnumeration_data()
    {
        QTest::addColumn<QString>("twist");
        for (const char* twist : {"plain", "meshed", "two sources", "follows voltage", "siting", "candidates", "budget",
                                  "low voltage", "high voltage", "rating", "power factor", "zero impedance"}) {
            QTest::newRow(twist) << twist;
        }
    }

    void rankingMatchesEnumeration()
    {
        QFETCH(QString, twist);
        for (int seed = 1; seed <= 3; ++seed) {
            Inputs inputs = randomStudy(9, seed);
            addTwist(inputs, twist);
            throwOnErrors(checkInputs(inputs));
            QVERIFY(suitsCapacitorSearch(inputs));
            const std::vector<double> costs = allCosts(inputs);
            const CapacitorPlans found = searchCapacitors(inputs);
            QVERIFY(found.withinLimits && found.exhaustive);
            QCOMPARE(count(found.ranked), std::min(count(costs), 6));
            for (int rank = 0; rank < count(found.ranked); ++rank) {
                COMPARE_NEAR(found.ranked[rank].totalCost, costs[rank], 0.01);
                COMPARE_NEAR(priceOf(inputs, found.ranked[rank].plan).value(), costs[rank], 0.01);
            }
            COMPARE_NEAR(found.lowerBound.value(), costs[0], 0.01);
        }
    }

    void manyBanksAreBoundedBelowTheOptimum()
    {
        // Too many banks for the branch and bound, and few enough plans for the test to list.
        Inputs inputs = randomStudy(15, 4);
        inputs.catalog = {{.name = "Bank", .kind = DeviceKind::Capacitor, .unitSize = 150, .costPerUnit = 30}};
        inputs.limits.maxCapacitorBanks.reset();
        const double optimum = allCosts(inputs).front();
        const CapacitorPlans found = searchCapacitors(inputs);
        QVERIFY(!found.exhaustive);
        QVERIFY(count(found.ranked[0].plan) >= 7);
        COMPARE_NEAR(found.ranked[0].totalCost, optimum, 0.01);
        QVERIFY(found.lowerBound.value() <= optimum + 0.01);
        QVERIFY(optimum - *found.lowerBound < 0.01 * (priceOf(inputs, {}).value() - optimum));
    }

    void twoTypesMayShareABusWhereAllowed()
    {
        Inputs inputs = randomStudy(2, 1);
        inputs.feeder = test::oneLineFeeder(5, 1, 1000, 1000);
        QCOMPARE(count(searchCapacitors(inputs).ranked[0].plan), 1);
        inputs.limits.oneCapacitorTypePerBus = false;
        QCOMPARE(count(searchCapacitors(inputs).ranked[0].plan), 2);
    }

    void limitsOutOfReachGiveTheClosestPlan()
    {
        Inputs inputs = randomStudy(2, 1);
        inputs.feeder = test::oneLineFeeder(10, 10, 1000, 500);
        inputs.limits.minVoltagePu = 0.99;
        const CapacitorPlans found = searchCapacitors(inputs);
        QVERIFY(!found.withinLimits && !found.lowerBound);
        QCOMPARE(found.ranked.at(0).plan.at(0).size, 800.0);
    }

    void anExistingViolationMayStayButNotGrow()
    {
        // A plant lifts the far bus over the limit, and any bank lifts it further.
        Inputs inputs = randomStudy(2, 1);
        inputs.feeder = test::oneLineFeeder(5, 2, 1000, 1000);
        inputs.feeder.infeeds = {{.name = "Plant", .bus = "2", .kw = 3000}};
        QCOMPARE(count(searchCapacitors(inputs).ranked[0].plan), 1);
        inputs.limits.maxVoltagePu = 1.03;
        QVERIFY(!searchCapacitors(inputs).withinLimits);
        inputs.limits.existingViolations = ExistingViolations::NoWorse;
        QVERIFY(suitsCapacitorSearch(inputs));
        CapacitorPlans found = searchCapacitors(inputs);
        QVERIFY(found.withinLimits && found.exhaustive);
        QCOMPARE(count(found.ranked), 1);
        QVERIFY(found.ranked[0].plan.empty());

        // A low voltage that no bank cures is put up with, and every bank eases it.
        inputs.feeder.infeeds.clear();
        inputs.limits.minVoltagePu = 0.99;
        found = searchCapacitors(inputs);
        QVERIFY(found.withinLimits && found.exhaustive);
        QCOMPARE(count(found.ranked), 4);
    }

    void aTraceOverALimitIsPutUpWith()
    {
        Inputs inputs = randomStudy(2, 1);
        inputs.feeder = test::oneLineFeeder(5, 5, 1000, 1000);
        const powerflow::Flow best = flowsWith(inputs, {{DeviceKind::Capacitor, "800", "2", 1, 800}})[1];
        inputs.limits.minVoltagePu = best.minVoltagePu + 0.9e-6;
        QVERIFY(searchCapacitors(inputs).withinLimits);
        inputs.limits.minVoltagePu = best.minVoltagePu + 1.1e-6;
        QVERIFY(!searchCapacitors(inputs).withinLimits);

        // The peak load is 2,121 kVA, so 0.0212 kVA is put up with.
        inputs.limits.minVoltagePu.reset();
        inputs.feeder.lines[0].ratingKva = best.lines[0].currentKva - 0.020;
        QVERIFY(searchCapacitors(inputs).withinLimits);
        inputs.feeder.lines[0].ratingKva = best.lines[0].currentKva - 0.022;
        QVERIFY(!searchCapacitors(inputs).withinLimits);
    }

    void banksThatFollowTheVoltageGetAPlanButNoBound()
    {
        Inputs inputs = randomStudy(40, 1);
        const double withConstantKvar = searchCapacitors(inputs).ranked[0].totalCost;
        addTwist(inputs, "follows voltage");
        const CapacitorPlans found = searchCapacitors(inputs);
        QVERIFY(found.withinLimits && !found.exhaustive && !found.lowerBound);
        COMPARE_NEAR(found.ranked[0].totalCost, priceOf(inputs, found.ranked[0].plan).value(), 0.01);
        const double doingNothing = priceOf(inputs, {}).value();
        QVERIFY(doingNothing - found.ranked[0].totalCost > 0.9 * (doingNothing - withConstantKvar));
    }

    void aStopClaimsNoBound()
    {
        const std::stop_source stop;
        stop.request_stop();
        const CapacitorPlans found = searchCapacitors(randomStudy(30, 1), stop.get_token());
        QCOMPARE(count(found.ranked), 1);
        QVERIFY(!found.exhaustive && !found.lowerBound);
    }

    void otherStudiesAreLeftToThePlanner()
    {
        const auto suits = [](const auto& edit) {
            Inputs inputs = randomStudy(5, 1);
            edit(inputs);
            return suitsCapacitorSearch(inputs);
        };
        QVERIFY(!suits([](Inputs& in) { in.economics.years = 2; }));
        QVERIFY(!suits([](Inputs& in) { in.catalog[0].capacitor.control = CapacitorControl::Switched; }));
        QVERIFY(!suits([](Inputs& in) { in.catalog.push_back({.name = "PV"}); }));
        QVERIFY(suits([](Inputs& in) { in.catalog.push_back({.name = "PV", .enabled = false}); }));
        QVERIFY(!suits([](Inputs& in) { in.profiles.days[0].pricePerMwh[0] = -50; }));
        QVERIFY(!suits([](Inputs& in) { in.catalog[0].maxUnitsPerSite = 3000; }));
        QVERIFY(!suits([](Inputs& in) {
            in.limits.existingViolations = ExistingViolations::NoWorse;
            in.pinned = {{DeviceKind::Capacitor, "400", "2", 1, 400}};
        }));
    }
};

QTEST_GUILESS_MAIN(CapacitorSearchTest)
#include "search_test.moc"
