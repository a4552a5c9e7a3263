#include "core/powerflow/flow.h"
#include "tests/planning/listed_study.h"

#include <QTest>

#include <future>

using namespace feederplan;
using namespace feederplan::test;

namespace {

/// A lowest voltage a little above that of doing nothing, so that some plans meet it and some do not.
void tightenVoltage(Inputs& inputs, double byPu)
{
    inputs.limits.minVoltagePu = planning::operate(inputs, {}).minVoltagePu() + byPu;
    inputs.limits.maxVoltagePu = 1.05;
}

Listed devices(std::mt19937& random)
{
    Listed study = smallStudy(random);
    DeviceType pv = unitType("PV", DeviceKind::Pv, 300, uniform(random, 3e5, 5e5), 2);
    pv.generation.powerFactorSupplying = 0.95;
    pv.maxSites = 1 + random() % 2;
    study.offer(pv, {"3", "5"});
    DeviceType bank = unitType("Bank", DeviceKind::Capacitor, 300, uniform(random, 3e3, 2e4), 2);
    bank.capacitor = {.control = static_cast<CapacitorControl>(random() % 3), .followsVoltage = random() % 4 == 0};
    study.offer(bank, {"2", "4"});
    DeviceType battery = freeBattery(0.93);
    battery.storage.minKw = 100;
    battery.storage.minKwh = battery.storage.stepKwh = 400;
    battery.storage.maxKwh = 800;
    battery.storage.costPerKwh = uniform(random, 200, 600);
    battery.candidates = {"5"};
    study.inputs.catalog.push_back(battery);
    study.options.push_back(
        {{{DeviceKind::Storage, "Battery", "5", 1, 100, 400}}, {{DeviceKind::Storage, "Battery", "5", 1, 100, 800}}});
    study.inputs.budgets = {{.name = "All", .amount = uniform(random, 3e5, 1.4e6)}};
    if (random() % 2 == 0) {
        tightenVoltage(study.inputs, uniform(random, 0.001, 0.012));
    }
    return study;
}

Listed timing(std::mt19937& random)
{
    Listed study = smallStudy(random);
    Economics& economics = study.inputs.economics;
    economics.years = economics.lastInvestmentYear = 3;
    economics.demandGrowth = 0.1;
    economics.priceGrowth = 0.15;
    economics.discountRate = 0.08;
    economics.perpetualTail = random() % 2 == 0;
    economics.lostLoadPerMwh = 800;
    study.inputs.feeder.sources[0].ratingKva =
        1.08 * std::hypot(study.inputs.feeder.loadKw(), study.inputs.feeder.loadKvar());
    DeviceType wind = unitType("Wind", DeviceKind::Wind, 200, uniform(random, 5e5, 8e5), 2);
    wind.subsidyFraction = 0.05;
    study.offer(wind, {"4"});
    study.offer(unitType("Bank", DeviceKind::Capacitor, 300, uniform(random, 2e4, 8e4)), {"5"});
    study.offer(unitType("Transformer", DeviceKind::Substation, 500, uniform(random, 1e5, 9e5)), {"1"});
    study.inputs.budgets = {{"Yearly", BudgetScope::Wind, BudgetMeasure::EachYear, 1e6}};
    return study;
}

Listed lineChoice(std::mt19937& random)
{
    Listed study = smallStudy(random);
    Inputs& inputs = study.inputs;
    std::vector<Line>& lines = inputs.feeder.lines;
    inputs.conductors = {{"Heavy", 0.4, 0.9, 0, 400}};
    inputs.limits.ratingMeasure = static_cast<RatingMeasure>(random() % 2);
    lines[0].ratingKva = uniform(random, 0.8, 1.3) * powerflow::solveFlow(inputs.feeder).lines[0].kva;
    DeviceType heavy = lineWork("Heavy", LineWork::Reconductor, uniform(random, 1e5, 6e5));
    heavy.line.conductor = "Heavy";
    study.offer(heavy, {lines[0].name, lines[2].name});
    study.offer(lineWork("Twin", LineWork::AddCircuit, uniform(random, 5e4, 4e5)), {lines[0].name, lines[1].name});
    study.offer(unitType("Bank", DeviceKind::Capacitor, 450, uniform(random, 1e4, 6e4)), {"4"});
    if (random() % 2 == 0) {
        lines.push_back({.name = "New", .from = "1", .to = "5", .rOhm = 3, .xOhm = 4, .built = false});
        study.offer(lineWork("Route", LineWork::Build, uniform(random, 1e5, 6e5)), {"New"});
    }
    return study;
}

Listed sharedBuses(std::mt19937& random)
{
    Listed study = smallStudy(random);
    study.offer(unitType("Wind", DeviceKind::Wind, 250, uniform(random, 3e5, 7e5), 2), {"4", "5"});
    study.offer(unitType("PV", DeviceKind::Pv, 70, uniform(random, 3e4, 9e4), 5), {"4", "5"});
    study.inputs.limits.maxGenerationKwPerBus = uniform(random, 300, 700);
    return study;
}

Listed meshed(std::mt19937& random)
{
    Listed study = smallStudy(random, 6);
    study.inputs.feeder.lines.push_back({.name = "Loop", .from = "2", .to = "6", .rOhm = 2, .xOhm = 5});
    study.offer(unitType("PV", DeviceKind::Pv, 400, uniform(random, 4e5, 7e5), 2), {"4", "6"});
    study.offer(unitType("Bank", DeviceKind::Capacitor, 300, uniform(random, 3e3, 2e4)), {"3", "5"});
    tightenVoltage(study.inputs, uniform(random, -0.002, 0.006));
    return study;
}

Listed automation(std::mt19937& random)
{
    Listed study = smallStudy(random, 6);
    Inputs& inputs = study.inputs;
    std::vector<Line>& lines = inputs.feeder.lines;
    lines[2].hasSwitch = lines[3].hasSwitch = true;
    lines.push_back({.name = "Tie", .from = "1", .to = "6", .rOhm = 3, .xOhm = 3, .closed = false, .built = false});
    inputs.switching.reconfigure = random() % 3 != 0;
    inputs.economics.lostLoadPerMwh = 500;
    inputs.limits.maxVoltagePu = 1.05;
    Day& fine = inputs.profiles.days[0];
    // Each step's switching multiplies the work of the direct route.
    fine = {.name = "Fine", .stepHours = 12, .load = {0.5, 1}, .pricePerMwh = {40, fine.pricePerMwh[2]}};
    fine.group = "Days";
    fine.probability = 0.98;
    Day outage = fine;
    outage.name = "Outage";
    outage.stepHours = 24;
    outage.load = {0.8};
    outage.pricePerMwh = {90};
    outage.probability = 0.02;
    outage.linesOut = {lines[1 + random() % 4].name};
    inputs.profiles.days.push_back(outage);
    DeviceType diesel = unitType("Diesel", DeviceKind::Generator, 300, uniform(random, 1e5, 6e5));
    diesel.generation = {.powerFactorSupplying = 0.8, .costPerMwh = 130, .carriesIsland = random() % 2 == 0};
    study.offer(diesel, {"4", "6"});
    study.offer(lineWork("Tie", LineWork::Build, uniform(random, 1e5, 9e5)), {"Tie"});
    study.offer(unitType("Switch", DeviceKind::Switch, 1, uniform(random, 1e4, 5e4)), {lines[1].name, lines[4].name});
    return study;
}

const QMap<QString, Listed (*)(std::mt19937&)> families{{"devices", devices},          {"timing", timing},
                                                        {"lines", lineChoice},         {"meshed", meshed},
                                                        {"shared buses", sharedBuses}, {"automation", automation}};

/// The energy bill of each step for every way to open two lines that leaves all buses fed, by power flows alone.
std::vector<std::pair<std::vector<bool>, std::vector<double>>> billsOfTrees(const Inputs& inputs)
{
    const Day& day = inputs.profiles.days[0];
    std::vector<std::pair<std::vector<bool>, std::vector<double>>> bills;
    for (int first = 0; first < count(inputs.feeder.lines); ++first) {
        for (int second = 0; second < first; ++second) {
            Feeder feeder = inputs.feeder;
            auto& [closed, bill] = bills.emplace_back();
            for (int line = 0; line < count(feeder.lines); ++line) {
                closed.push_back(feeder.lines[line].closed = line != first && line != second);
            }
            bool fed = true;
            for (int step = 0; step < day.steps(); ++step) {
                const auto flow = powerflow::solveFlow(
                    feeder, {day.load[step], day.load[step], {{4, inputs.existing[0].size * day.pv[step], 0}}});
                fed = fed && flow.converged && std::ranges::all_of(flow.buses, &powerflow::BusFlow::energised);
                bill.push_back(day.hoursPerStep() * day.pricePerMwh[step] * flow.gridKw / 1000);
            }
            if (!fed) {
                bills.pop_back();
            }
        }
    }
    return bills;
}

int changesOfState(const std::vector<bool>& a, const std::vector<bool>& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0, std::plus{}, std::not_equal_to{});
}

} // namespace

class EnumerationTest : public QObject {
    Q_OBJECT

private slots:
    void bothRoutesFindTheCheapestOfAllPlans_data()
    {
        QTest::addColumn<QString>("family");
        QTest::addColumn<int>("seed");
        const int seeds = std::max(6, qEnvironmentVariableIntValue("FEEDERPLAN_SEEDS"));
        for (const QString& family : families.keys()) {
            for (int seed = 1; seed <= seeds; ++seed) {
                QTest::addRow("%s %d", qPrintable(family), seed) << family << seed;
            }
        }
    }

    void bothRoutesFindTheCheapestOfAllPlans()
    {
        QFETCH(QString, family);
        QFETCH(int, seed);
        std::mt19937 random(seed);
        auto [inputs, options] = families[family](random);
        const std::optional<double> cheapest = cheapestOf(inputs, options);
        inputs.solver.gap = 1e-5;
        for (const Method method : {Method::Decomposition, Method::Direct}) {
            inputs.solver.method = method;
            const Result result = planning::solve(inputs);
            const QByteArray says =
                (method == Method::Direct ? "direct: " : "decomposition: ") +
                QString::asprintf("%.2f, bound %.2f, cheapest %.2f, gap %.2g", result.planned.totalCost(),
                                  result.lowerBound.value_or(0), cheapest.value_or(0), result.gap().value_or(1))
                    .toUtf8();
            QVERIFY2(result.verified == true, qPrintable(result.discrepancies.join(' ')));
            QVERIFY2(result.status == (cheapest ? Status::WithinGap : Status::LimitsViolated), says);
            if (cheapest) {
                QVERIFY2(std::abs(result.planned.totalCost() - *cheapest) <= 2e-5 * *cheapest, says);
                QVERIFY2(result.lowerBound && *result.lowerBound <= *cheapest * (1 + 1e-6), says);
                COMPARE_NEAR(result.ac.totalCost, *cheapest, 2e-5 * *cheapest);
            }
            QVERIFY2(result.proof == Proof::Proven, says);
        }
    }

    void switchingIsTheCheapestOfAllSchedules()
    {
        int limited = 0;
        for (int seed = 1; seed <= 6; ++seed) {
            std::mt19937 random(seed);
            Inputs inputs = smallStudy(random, 6).inputs;
            inputs.feeder.lines.push_back({.name = "A", .from = "1", .to = "6", .rOhm = 4, .closed = false});
            inputs.feeder.lines.push_back({.name = "B", .from = "3", .to = "5", .rOhm = 2, .closed = false});
            std::ranges::for_each(inputs.feeder.lines, [](Line& line) { line.hasSwitch = true; });
            inputs.catalog = {unitType("PV", DeviceKind::Pv, 2500, 0)};
            inputs.catalog[0].enabled = inputs.catalog[0].generation.curtailable = false;
            inputs.existing = {{DeviceKind::Pv, "PV", "5", 1, 2500}};
            inputs.switching.reconfigure = true;
            const auto bills = billsOfTrees(inputs);
            QMap<int, double> cheapest{{0, 1e30}, {4, 1e30}, {100, 1e30}};
            for (const auto& [a, billA] : bills) {
                for (const auto& [b, billB] : bills) {
                    for (const auto& [c, billC] : bills) {
                        const int operations = changesOfState(a, b) + changesOfState(b, c) + changesOfState(c, a);
                        for (auto most = cheapest.lowerBound(operations); most != cheapest.end(); ++most) {
                            *most = std::min(*most, billA[0] + billB[1] + billC[2]);
                        }
                    }
                }
            }
            for (const int most : cheapest.keys()) {
                inputs.switching.maxOperationsPerDay = most;
                COMPARE_NEAR(planning::operate(inputs, {}).totalCost(), cheapest[most], 0.05);
            }
            limited += cheapest[0] > cheapest[100] + 1 ? 1 : 0;
        }
        QVERIFY(limited >= 3);
    }

    void pinsBansAndExistingDevicesAreKept()
    {
        std::mt19937 random(3);
        Inputs inputs = smallStudy(random).inputs;
        inputs.catalog = {unitType("PV", DeviceKind::Pv, 100, 1000, 2), unitType("Dear", DeviceKind::Wind, 100, 1e8)};
        inputs.existing = {{DeviceKind::Wind, "Dear", "2", 1, 100}};
        inputs.pinned = {{DeviceKind::Pv, "PV", "3", 1, 100}, {DeviceKind::Wind, "Dear", "4", 1, 100}};
        inputs.forbidden = {{"PV", "5"}, {"", "4"}, {"", "1"}};
        const Result result = planning::solve(inputs);
        const Plan expected{{DeviceKind::Pv, "PV", "2", 1, 200}, inputs.pinned[0], inputs.pinned[1]};
        QVERIFY(result.planned.plan == expected);
        COMPARE_NEAR(result.planned.years[0].capital, 1e8 + 3000, 1e-6);
    }

    void studiesSolvedAtOnceEqualTheirSoloResults()
    {
        std::mt19937 random(2);
        std::array studies{devices(random).inputs, timing(random).inputs};
        studies[0].solver.gap = studies[1].solver.gap = 1e-4;
        const auto solved = [&](int index) { return planning::solve(studies.at(index)).planned; };
        const std::array solo{solved(0), solved(1)};
        studies[0].solver.threads = studies[1].solver.threads = 3;
        for (int round = 0; round < 20; ++round) {
            auto other = std::async(std::launch::async, solved, 1);
            QVERIFY(solved(0) == solo[0]);
            QVERIFY(other.get() == solo[1]);
        }
    }
};

QTEST_GUILESS_MAIN(EnumerationTest)
#include "enumeration_test.moc"
