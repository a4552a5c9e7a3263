// The independent check passes right results, and catches each error that is planted in one.
#include "core/io/files.h"
#include "core/verify/verify.h"
#include "tests/planning/studies.h"
#include "tests/support/messages.h"
#include "tests/support/paths.h"

#include <QDir>
#include <QRegularExpression>
#include <QTest>

using namespace feederplan;

namespace {

using Kind = DeviceKind;

enum LineIndex { Trunk, Switched, Fixed, Spur, Tie };
/// The first period of the day on which the spur is out, in the first year.
constexpr int outage = 4;

/// A synthetic study with every kind of device and every term of cost. Bus 5 is an island while its spur is out.
Inputs everything()
{
    Feeder feeder{.buses = {{.name = "1"}}, .sources = {{.name = "Grid", .bus = "1", .ratingKva = 4000}}};
    for (const char* name : {"2", "3", "4", "5"}) {
        feeder.buses.push_back({.name = name, .loadKw = 400, .loadKvar = 150});
    }
    feeder.lines = {{.name = "Trunk", .from = "1", .to = "2", .rOhm = 1, .xOhm = 1, .ratingKva = 4000, .lengthKm = 2},
                    {.name = "Switched", .from = "2", .to = "3", .hasSwitch = true},
                    {.name = "Fixed", .from = "2", .to = "4"},
                    {.name = "Spur", .from = "4", .to = "5"},
                    {.name = "Tie", .from = "3", .to = "4", .closed = false}};
    Inputs inputs = test::plainStudy(feeder, {0.5, 0.7, 1, 0.8}, {20, 60, 300, 90}, 6, 360);
    inputs.profiles.hoursPerYear = 8760;
    Day& usual = inputs.profiles.days[0];
    usual.pv = {0, 0.9, 0.2, 0};
    usual.wind = {0.5, 0.2, 0.3, 0.6};
    Day cut = usual;
    cut.name = "Outage";
    cut.timesPerYear = 5;
    cut.linesOut = {"Spur"};
    inputs.profiles.days.push_back(cut);
    inputs.catalog = {test::unitType("PV", Kind::Pv, 100, 80000, 30),
                      test::unitType("Wind", Kind::Wind, 100, 90000, 3),
                      test::unitType("Engine", Kind::Generator, 100, 50000, 8),
                      {.name = "Battery", .kind = Kind::Storage, .lifetimeYears = 1.5},
                      test::unitType("Bank", Kind::Capacitor, 300, 4000),
                      test::unitType("Steps", Kind::Capacitor, 300, 6000),
                      test::unitType("Circuit", Kind::Line, 1, 1000),
                      test::unitType("Transformer", Kind::Substation, 500, 9000)};
    Catalog& catalog = inputs.catalog;
    catalog[0].subsidyFraction = 0.2;
    catalog[0].upkeepPerUnitYear = 700;
    catalog[0].generation = {.powerFactorSupplying = 0.95, .curtailmentCostPerMwh = 5};
    catalog[1].generation.curtailable = false;
    catalog[2].generation = {
        .powerFactorSupplying = 0.8, .costPerMwh = 150, .emissionsTPerMwh = 0.7, .carriesIsland = true};
    catalog[3].storage.disposalPerKwh = 10;
    catalog[4].capacitor.followsVoltage = true;
    catalog[5].capacitor = {.control = CapacitorControl::Switched, .stepKvar = 100, .costPerMvarh = 0.01};
    catalog[6].line = {.costPerKm = 20000, .costPerOhm = 30000};
    inputs.budgets = {{.name = "All", .amount = 4e6}};
    inputs.limits = {.maxExportKw = 0};
    inputs.economics = {.years = 2,
                        .lastInvestmentYear = 2,
                        .investmentBasis = InvestmentBasis::Upfront,
                        .discountRate = 0.05,
                        .demandGrowth = 0.03,
                        .carbonPricePerT = 30,
                        .lossPricePerMwh = 10,
                        .salvageValue = true};
    return inputs;
}

Plan oneOfEach()
{
    return {{Kind::Pv, "PV", "3", 1, 2000},           {Kind::Wind, "Wind", "4", 2, 200},
            {Kind::Generator, "Engine", "5", 1, 600}, {Kind::Storage, "Battery", "3", 1, 100, 600},
            {Kind::Capacitor, "Bank", "2", 1, 300},   {Kind::Capacitor, "Steps", "4", 1, 300},
            {Kind::Line, "Circuit", "Trunk", 2},      {Kind::Substation, "Transformer", "1", 2, 500}};
}

/// An error is planted in the result, or in the inputs that the result then claims to answer.
struct Plot {
    Inputs inputs;
    Result result;

    Outcome& planned() { return result.planned; }
    PeriodState& period(int index) { return result.planned.periods[index]; }
    DeviceType& type(const QString& name) { return *findNamed(inputs.catalog, name); }
    Schedule& schedule(const QString& name) { return *std::ranges::find(planned().schedules, name, &Schedule::type); }
    void invent(LimitKind kind, const QString& place, int year = 0, int index = -1)
    {
        planned().violations.push_back({kind, place, year, index});
    }

    QString discrepancies()
    {
        result.inputs = std::make_shared<const Inputs>(inputs);
        return verify::check(result).value_or(verify::Verdict{.discrepancies = {"Stopped"}}).discrepancies.join('\n');
    }
};

using Planting = void (*)(Plot&);

void plant(const char* name, const char* caught, Planting planting)
{
    QTest::newRow(name) << caught << planting;
}

void plantInMoney()
{
    plant("a subsidy in full", "Subsidy (in all)",
          [](Plot& p) { p.inputs.economics.investmentBasis = InvestmentBasis::Annuity; });
    plant("a replacement left out", "Investment (in all)", [](Plot& p) { p.type("Wind").lifetimeYears = 0.5; });
    plant("by the km and the ohm", "Investment (in all)",
          [](Plot& p) { p.planned().costs[CostTerm::Investment] += 30000 * std::sqrt(2) / 1.05; });
    plant("no discount", "Energy bought (in all)", [](Plot& p) { p.inputs.economics.discountRate = 0; });
    plant("a year's share", "shares of the total",
          [](Plot& p) { p.planned().years[1].costs[CostTerm::Energy] += 500; });
    plant("running cost", "Running cost (year 2)", [](Plot& p) { p.planned().years[1].runningCost *= 1.001; });
    plant("doing nothing", "Doing nothing: Energy bought",
          [](Plot& p) { p.result.baseline.costs[CostTerm::Energy] *= 1.001; });
    plant("grid power", "Grid power in kW (year 1, Day, step 3)", [](Plot& p) { p.period(2).gridKw += 1; });
    plant("losses", "Losses in kW", [](Plot& p) { p.period(2).lossKw *= 0.95; });
    plant("a year's losses", "Losses in MWh", [](Plot& p) { p.planned().years[0].lossMwh *= 0.95; });
    plant("emissions", "Emissions in t", [](Plot& p) { p.type("Engine").generation.emissionsTPerMwh = 0.71; });
    plant("voltage", "Lowest voltage in pu", [](Plot& p) { p.period(2).minVoltagePu += 1e-5; });
    plant("line work too early", "Losses in kW (year 1",
          [](Plot& p) { std::ranges::find(p.planned().plan, "Circuit", &Device::type)->year = 1; });
    plant("not a number", "Total cost", [](Plot& p) { p.planned().costs[CostTerm::Energy] = qQNaN(); });
    plant("a period short", "years and periods", [](Plot& p) { p.planned().periods.pop_back(); });
    plant("a schedule short", "does not fit", [](Plot& p) { p.schedule("PV").kw.pop_back(); });
}

void plantInDevices()
{
    plant("energy from nowhere", "its power leaves", [](Plot& p) { p.schedule("Battery").storedKwh[1] -= 5; });
    plant("no loss in charging", "holds", [](Plot& p) { p.type("Battery").storage.chargeEfficiency = 0.9; });
    plant("a day that ends emptier", "ends where it began", [](Plot& p) { p.schedule("Battery").kw[0] += 10; });
    plant("overfull", "is full at",
          [](Plot& p) { std::ranges::for_each(p.schedule("Battery").storedKwh, [](double& kwh) { kwh += 600; }); });
    plant("too empty", "must keep", [](Plot& p) { p.type("Battery").storage.minStateOfCharge = 0.9; });
    plant("past its converter", "is a store of 100", [](Plot& p) { p.schedule("Battery").kw[2] = 101; });
    plant("sun at night", "only 0 kW are available", [](Plot& p) { p.schedule("PV").kw[0] = 1; });
    plant("power factor", "outside its power factor", [](Plot& p) { p.schedule("PV").kvar[2] = -1; });
    plant("kVA", "has only 600 kVA", [](Plot& p) {
        p.schedule("Engine").kw[2] = 590;
        p.schedule("Engine").kvar[2] = 150;
    });
    plant("a generator that is out", "has only 0 kVA",
          [](Plot& p) { p.inputs.profiles.days[0].generatorsOut = {"5"}; });
    plant("firm output curtailed", "may not be curtailed", [](Plot& p) { p.schedule("Wind").kw[8] -= 1; });
    plant("before its year", "has not been bought", [](Plot& p) { p.schedule("Wind").kw[0] = 100; });
    plant("at a dead bus", "at a bus without supply", [](Plot& p) { p.period(outage).islandBuses.clear(); });
    plant("half a step", "whole steps", [](Plot& p) { p.schedule("Steps").kvar[2] = 150; });
    plant("a bank at a frozen voltage", "cannot give", [](Plot& p) { p.schedule("Bank").kvar[2] = 300; });
    plant("an island without its generator", "no generator that can",
          [](Plot& p) { p.type("Engine").generation.carriesIsland = false; });
    plant("an island out of balance", "out of balance", [](Plot& p) { p.schedule("Engine").kw[outage] -= 5; });
}

void plantInSwitching()
{
    plant("a loop", "closes a loop", [](Plot& p) { p.period(outage).toggledLines.push_back(Tie); });
    plant("a tie without leave", "Tie is switched", [](Plot& p) { p.period(0).toggledLines = {Tie}; });
    plant("a line without a switch", "Fixed is switched", [](Plot& p) {
        p.inputs.switching.reconfigure = true;
        p.period(0).toggledLines = {Fixed, Tie};
    });
    plant("too many operations", "has 4 switch operations", [](Plot& p) {
        p.inputs.switching = {.reconfigure = true, .maxOperationsPerDay = 3};
        p.period(0).toggledLines = {Switched, Tie};
    });
    plant("a line that is out", "is out on that day", [](Plot& p) { p.inputs.profiles.days[0].linesOut = {"Fixed"}; });
    plant("an island on the grid", "has another supply", [](Plot& p) { p.period(0).islandBuses = {4}; });
    plant("shedding without a price", "allows none", [](Plot& p) { p.period(2).shedding = {{1, 0.1}}; });
    plant("shedding for a price", "no voltage or rating calls for it", [](Plot& p) {
        p.inputs.economics.lostLoadPerMwh = 100;
        p.period(2).shedding = {{1, 0.1}};
    });
}

void plantInLimits()
{
    using L = LimitKind;
    plant("low voltage missed", "Lowest voltage at", [](Plot& p) { p.inputs.limits.minVoltagePu = 0.9999; });
    plant("high voltage missed", "Highest voltage at", [](Plot& p) { p.inputs.limits.maxVoltagePu = 0.999; });
    plant("line rating missed", "Line rating at Fixed", [](Plot& p) { p.inputs.feeder.lines[Fixed].ratingKva = 100; });
    plant("source rating missed", "Substation rating at Grid",
          [](Plot& p) { p.inputs.feeder.sources[0].ratingKva = 100; });
    plant("reverse flow missed", "Reverse flow at Switched", [](Plot& p) { p.inputs.limits.maxReverseFlowKw = 50; });
    plant("export missed", "Export at Grid", [](Plot& p) { p.schedule("PV").kw[1] = 1800; });
    plant("power factor missed", "Lagging power factor at Grid",
          [](Plot& p) { p.inputs.limits.powerFactorLagging = 1; });
    plant("emissions missed", "over the cap of 10 t", [](Plot& p) { p.inputs.limits.maxEmissionsT = 10; });
    plant("relative cap missed", "over the cap", [](Plot& p) { p.inputs.limits.maxEmissionsFraction = 0.1; });
    plant("lost supply missed", "Doing nothing: Load at bus 5", [](Plot& p) { p.result.baseline.violations.clear(); });
    plant("collapse missed", "does not carry its load", [](Plot& p) {
        p.period(2).converged = false;
        p.period(2).carriedFraction = 0.5;
    });
    plant("no solution", "has no solution", [](Plot& p) { p.inputs.feeder.lines[Trunk].rOhm = 500; });
    // First purchases come to 2,305,000. The battery's replacement is 165,000 more.
    plant("a budget that misses a replacement", "takes 2470000 from budget All",
          [](Plot& p) { p.inputs.budgets[0].amount = 2.4e6; });
    plant("a later year's budget", "takes 165000 from budget Stores", [](Plot& p) {
        p.inputs.budgets = {{"Stores", BudgetScope::Storage, BudgetMeasure::EachYear, 1e5}};
        p.planned().violations.push_back({.limit = L::Budget, .place = "Stores", .year = 1, .value = 165000});
    });
    plant("not a candidate", "not a candidate", [](Plot& p) { p.type("PV").candidates = {"4"}; });
    plant("forbidden", "ruled out", [](Plot& p) { p.inputs.forbidden = {{{}, "5"}}; });
    plant("too large", "larger than a site", [](Plot& p) { p.type("PV").maxUnitsPerSite = 19; });
    plant("too many sites", "too many sites", [](Plot& p) { p.type("PV").maxSites = 0; });
    plant("too many banks", "too many banks", [](Plot& p) { p.inputs.limits.maxCapacitorBanks = 1; });
    plant("too much at a bus", "too much generation", [](Plot& p) { p.inputs.limits.maxGenerationKwPerBus = 1000; });
    plant("another duration", "times its duration", [](Plot& p) { p.type("Battery").storage.durationHours = 2; });
    plant("a search that buys half a unit", "whole units", [](Plot& p) {
        p.result.convergence = {{}};
        p.type("Engine").unitSize = 400;
    });
    plant("voltage invented", "is kept in that period", [](Plot& p) { p.invent(L::MinVoltage, "5", 1, 2); });
    plant("supply invented", "is kept in that period", [](Plot& p) { p.invent(L::Supply, "5", 1, outage); });
    plant("collapse invented", "every period carries", [](Plot& p) { p.invent(L::Collapse, {}, 1, 2); });
    plant("emissions invented", "emits only", [](Plot& p) { p.invent(L::Emissions, {}, 1); });
    plant("budget invented", "budget as broken", [](Plot& p) { p.invent(L::Budget, "All"); });
    plant("siting invented", "siting as broken", [](Plot& p) { p.invent(L::Siting, "3"); });
}

/// 1,000 kW on a lossless line that is rated 900 kVA, with `devices` at the load.
Plot overloaded(const Plan& devices)
{
    Inputs inputs = test::plainStudy(test::oneLineFeeder(0, 0, 1000, 0), {1}, {100});
    inputs.profiles.days[0].pv = {1};
    inputs.feeder.lines[0].ratingKva = 900;
    inputs.catalog = {test::unitType("PV", Kind::Pv, 50, 1), test::unitType("Bank", Kind::Capacitor, 300, 1)};
    return {inputs, planning::evaluate(inputs, devices)};
}

} // namespace

Q_DECLARE_METATYPE(Planting)

class PlantedTest : public QObject {
    Q_OBJECT

    Plot m_right;

private slots:
    void initTestCase()
    {
        m_right = {everything(), planning::evaluate(everything(), oneOfEach())};
        QCOMPARE(m_right.discrepancies(), "");
        QCOMPARE(m_right.result.verified, true);
        QCOMPARE(m_right.result.status, Status::Evaluated);
        QCOMPARE(m_right.period(outage).islandBuses, std::vector{4});
    }

    void everyTermOfCostIsChecked()
    {
        for (int index = 0; index < costTermCount; ++index) {
            const auto term = static_cast<CostTerm>(index);
            Plot plot = m_right;
            QVERIFY2(plot.planned().costs[term] != 0 || term == CostTerm::Unserved, qPrintable(costKey(term)));
            plot.planned().costs[term] += 200;
            VERIFY_CONTAINS(plot.discrepancies(), costLabel(term) + " (in all)");
        }
    }

    void aPlantedErrorIsCaught_data()
    {
        QTest::addColumn<QString>("caught");
        QTest::addColumn<Planting>("planting");
        plantInMoney();
        plantInDevices();
        plantInSwitching();
        plantInLimits();
    }

    void aPlantedErrorIsCaught()
    {
        QFETCH(QString, caught);
        QFETCH(Planting, planting);
        Plot plot = m_right;
        planting(plot);
        VERIFY_CONTAINS(plot.discrepancies(), caught);
    }

    void aReportHasTheRightFigures()
    {
        Plot plot = overloaded({});
        QCOMPARE(plot.discrepancies(), "");
        plot.planned().violations.at(0).shortfall = 50;
        VERIFY_CONTAINS(plot.discrepancies(), "The shortfall at a broken limit");
        plot.planned().violations.at(0).value = 950;
        VERIFY_CONTAINS(plot.discrepancies(), "The value at a broken limit");
    }

    void onlyWhatIsNoWorseIsPutUpWith()
    {
        const auto putUpWith = [](Plot plot) {
            plot.inputs.limits.existingViolations = ExistingViolations::NoWorse;
            std::swap(plot.planned().violations, plot.planned().existingViolations);
            return plot;
        };
        // With PV the line carries 950 kVA, and with the bank 1,044.
        Plot better = putUpWith(overloaded({{Kind::Pv, "PV", "2", 1, 50}}));
        QCOMPARE(better.discrepancies(), "");
        VERIFY_CONTAINS(putUpWith(overloaded({{Kind::Capacitor, "Bank", "2", 1, 300}})).discrepancies(),
                        "past its limit of 900");

        Plot changed = better;
        changed.planned().existingViolations.clear();
        VERIFY_CONTAINS(changed.discrepancies(), "past its limit of 900");
        changed.planned().violations = better.planned().existingViolations;
        VERIFY_CONTAINS(changed.discrepancies(), "no worse than before");
        better.inputs.limits.existingViolations = ExistingViolations::MustFix;
        VERIFY_CONTAINS(better.discrepancies(), "but is not one");
    }

    void aCollapseIsCheckedOnWhatIsCarried()
    {
        // At 12.66 kV, 10 ohms carry at most 12.66² / 40 = 4.0 MW.
        const Inputs inputs = test::plainStudy(test::oneLineFeeder(10, 0, 8000, 0), {1}, {100});
        Plot plot{inputs, planning::evaluate(inputs, {})};
        QCOMPARE(plot.discrepancies(), "");
        QCOMPARE(plot.result.ac.unsolvedPeriods, 1);
        plot.inputs.feeder.lines[0].rOhm = 1;
        VERIFY_CONTAINS(plot.discrepancies(), "the full load can be carried");
    }

    void aStopLeavesTheResultUnchecked()
    {
        Result result = m_right.result;
        result.verified.reset();
        verify::checkInto(result, [] { return true; });
        QVERIFY(!result.verified);
    }

    void itSeesNothingOfThePlanner()
    {
        const QRegularExpression included("#include \"core/(.*)\\.h\"");
        const QRegularExpression allowed("^(verify/.*|powerflow/flow|study/(named|result|text))$");
        const QFileInfoList files = QDir(test::projectFile("core/verify")).entryInfoList(QDir::Files);
        QVERIFY(!files.isEmpty());
        for (const QFileInfo& file : files) {
            for (const auto& match : included.globalMatch(QString::fromUtf8(io::readFile(file.filePath())))) {
                VERIFY_CONTAINS(match.captured(1), allowed);
            }
        }
    }
};

QTEST_GUILESS_MAIN(PlantedTest)
#include "planted_test.moc"
