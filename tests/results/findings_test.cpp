#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "tests/results/worked_result.h"
#include "tests/support/feeders.h"
#include "ui/findings/comparison.h"
#include "ui/findings/costs.h"
#include "ui/findings/investments.h"
#include "ui/findings/network.h"
#include "ui/findings/operation.h"
#include "ui/findings/proof.h"
#include "ui/findings/summary.h"
#include "ui/findings/switching.h"
#include "ui/plots/chart_header.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::ui;
using Values = std::vector<double>;

namespace {

/// A result with its flows.
struct Case {
    explicit Case(Result given = test::workedResult()) : result(std::move(given)) {}

    Result result;
    std::vector<powerflow::Flow> before = powerflow::replay(*result.inputs, result.baseline);
    std::vector<powerflow::Flow> after = powerflow::replay(*result.inputs, result.planned);
    Solved solved{result, before, after};
};

QStringList linesOf(const Table& table)
{
    QStringList lines;
    for (const Row& row : table.rows) {
        lines << row.cells.join(u'|');
    }
    return lines;
}

Contender contender(const QString& name, const Result& result)
{
    return {name, *result.inputs, std::make_shared<const Result>(result)};
}

} // namespace

class FindingsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedKingdom)); }

    void summaryGivesTheHeadlineFigures()
    {
        const Case worked;
        QCOMPARE(headline(worked.solved), "The plan saves 100 k$ (5.0%) over 2 years");
        QStringList cards;
        for (const Figure& figure : headlineFigures(worked.solved)) {
            cards << figure.value + u'|' + figure.detail;
        }
        // Payback: 245,000 after subsidy. Two years save 150,000, and the rest takes 0.95 years at 100,000.
        QCOMPARE(cards,
                 (QStringList{"1.90 M$|was 2.00 M$", "100 k$|5.0% of the cost", "3.0 years|on 265 k$ invested",
                              "90 MWh|-25.0% from 120 MWh", "600 t|-25.0% from 800 t", "0 MWh|unchanged",
                              "0.955 pu|was 0.920 pu", "Passed|all 8 periods", "3,800 $|5.4% of the investment"}));
        QVERIFY(summarySentences(worked.solved)[0].contains(
            "200 kW of PV at bus B and 100 kW / 600 kWh of storage at bus C"));
        QVERIFY(summaryWarnings(worked.solved).isEmpty());
    }

    void summaryNeverHidesTrouble()
    {
        Result stopped = test::workedResult();
        stopped.status = Status::Cancelled;
        stopped.lowerBound.reset();
        stopped.ac.totalCost *= 1.002;
        const Case first(stopped);
        QCOMPARE(summaryWarnings(first.solved).size(), 2);
        QCOMPARE(headlineFigures(first.solved)[7].value, "Failed");
        QCOMPARE(headlineFigures(first.solved)[8].value, "Not known");
        QVERIFY(!summarySentences(first.solved).join(u' ').contains("confirms"));

        Result broken = test::workedResult();
        broken.planned.violations = broken.baseline.violations;
        broken.planned.costs[CostTerm::Investment] += 300000;
        const Case second(broken);
        QCOMPARE(headline(second.solved), "The plan costs an extra 200 k$ (10.0%) over 2 years");
        QVERIFY(summaryWarnings(second.solved)[0].endsWith("Bus B falls to 0.92 pu."));
        QVERIFY(!summarySentences(second.solved).join(u' ').contains("keeps every limit"));
    }

    void namesTheCostBasis()
    {
        QCOMPARE(costBasisText({}), "a year");
        QCOMPARE(costBasisText({.investmentBasis = InvestmentBasis::Upfront}), "in one year");
        QCOMPARE(costBasisText({.costBasis = CostBasis::PerDay}), "a day");
        QCOMPARE(costBasisText({.years = 20, .discountRate = 0.1}), "over 20 years, in present value");
        QCOMPARE(costBasisText({.years = 3, .discountRate = 0.1, .perpetualTail = true}),
                 "for all years to come, in present value");
    }

    void planBudgetsAndWorth()
    {
        const Case worked;
        // The battery: 100 kW at 150 and 600 kWh at 250.
        QCOMPARE(linesOf(planTable(worked.solved)),
                 (QStringList{"Panel|bus B|200 kW|1|100,000|20,000", "Battery|bus C|100 kW / 600 kWh|2|165,000|0",
                              "Total||||265,000|20,000"}));
        QCOMPARE(linesOf(budgetTable(worked.solved)), (QStringList{"All|all years|400,000|265,000|135,000",
                                                                   "Yearly|the dearest year|170,000|165,000|5,000"}));
        QCOMPARE(linesOf(bindingTable(worked.solved)), (QStringList{"Budget|Budget Yearly: nothing more fits.",
                                                                    "Budget|“All” has 135,000 $ of 400,000 $ left."}));
        QVERIFY(linesOf(worthTable(worked.solved))[0].endsWith("+60,000|Pays its way"));
        QVERIFY(linesOf(worthTable(worked.solved))[1].endsWith("-1,500|Needed for the limits"));
        QCOMPARE(investmentChart(worked.solved).series[1].y, (Values{0, 165000}));
        QCOMPARE(capacityChart(worked.solved).series[0].y, (Values{200, 200}));
    }

    void alternativesSayHowTheyDiffer()
    {
        QCOMPARE(linesOf(alternativesTable(Case().solved)),
                 (QStringList{"1|1,900,000||The plan", "2|1,901,000|+1,000|Panel 200 kW at bus A in year 1, not bus B",
                              "3|1,902,500|+2,500|without Battery 100 kW / 600 kWh at bus C in year 2"}));
        const Device panel{DeviceKind::Pv, "Panel %2", "B", 1, 200};
        Device larger = panel;
        larger.size = 300;
        QCOMPARE(planDifference({panel}, {larger}, false), "Panel %2 300 kW at bus B, not 200 kW");
        QCOMPARE(planDifference({}, {{DeviceKind::Switch, "Tie", "B-C"}}, false), "with Tie on line B-C");
    }

    void costsAddUp()
    {
        const Case worked;
        QCOMPARE(linesOf(costTable(worked.solved)),
                 (QStringList{"Investment|0|70,000|+70,000", "Subsidy|0|-20,000|-20,000",
                              "Energy bought|2,000,000|1,850,000|-150,000", "Total|2,000,000|1,900,000|-100,000"}));
        // Year 1: 50,000 saved less 80,000 paid after subsidy. Year 2: 100,000 less 165,000.
        QCOMPARE(cashFlowChart(worked.solved).series[2].y, (Values{-30000, -95000}));
    }

    void spreadIsWeightedByHours()
    {
        const Case worked;
        const Scenarios scenarios(worked.solved, 2);
        QCOMPARE(scenarios.unit, "$ a day");
        const Spread spread = scenarios.spread(&Scenario::costAfter);
        COMPARE_NEAR(spread.mean, (350 * 1800 + 15 * 4000) / 365.0, 1e-9);
        QCOMPARE(spread.high, 1800); // The peak day is 4.1% of the year.
        QCOMPARE(spread.worst, 4000);
        COMPARE_NEAR(spreadChart(scenarios).series[1].x[2], 100 * 15 / 365.0, 1e-9);

        Inputs shorter = test::workedInputs();
        shorter.profiles.days[1].stepHours = 1;
        shorter.profiles.days[1].timesPerYear = 700;
        const Scenarios hourly(Case(test::workedResult(shorter)).solved, 2);
        QCOMPARE(hourly.unit, "$ an hour");
        QCOMPARE(hourly.spread(&Scenario::costAfter).high, 2000);
        QCOMPARE(hourly.spread(&Scenario::costAfter).low, 75);
    }

    void voltageFollowsTheBranches()
    {
        const Case worked;
        Feeder feeder = worked.result.inputs->feeder;
        const Ruler byOhm(feeder, Ruler::Kind::ByDistance);
        QCOMPARE(byOhm.placeOf("B"), 15);
        QCOMPARE(byOhm.placeOf("C"), 6);
        const Series walk = byOhm.series({1, 0.98, 0.94, 0.97}, {}, {});
        QStringList segments;
        for (int point = 1; point < std::ssize(walk.y); ++point) {
            if (!std::isnan(walk.y[point - 1] + walk.y[point])) {
                segments << byOhm.busAt(point - 1) + u'-' + byOhm.busAt(point);
            }
        }
        segments.sort();
        QCOMPARE(segments, (QStringList{"A-B", "A-C", "S-A"}));
        for (Line& line : feeder.lines) {
            line.lengthKm = 2;
        }
        QCOMPARE(Ruler(feeder, Ruler::Kind::ByDistance).placeOf("C"), 4);

        // The drop to B at full load is about (3 x 1.2 + 4 x 0.6 + 6 x 0.6 + 8 x 0.3) / 12.66^2, and losses add a
        // little.
        const Chart envelope = voltageEnvelope(worked.solved, Ruler(feeder, Ruler::Kind::ByBus));
        COMPARE_NEAR(envelope.series[0].low[2], 1 - 12 / (12.66 * 12.66) - 0.005, 0.003);
        COMPARE_NEAR(envelope.series[0].y[2], 1 - 6 / (12.66 * 12.66), 0.003);
        QCOMPARE(envelope.limits.size(), 2);
        // 1,342 kVA of load, and losses, on a line rated 2,000.
        const Chart loading = loadingChart(worked.solved);
        QVERIFY(loading.series[0].y[0] > 67 && loading.series[0].y[0] < 73);
        QVERIFY(std::isnan(loading.series[0].y[1]));
    }

    void busesWithoutSupplyLeaveAGap()
    {
        Result result = test::workedResult();
        result.planned.periods[0].toggledLines = {1};
        const Case cut(result);
        const Ruler ruler(cut.result.inputs->feeder, Ruler::Kind::ByBus);
        QVERIFY(std::isnan(voltageProfile(cut.solved, ruler, 0).series[1].y[2]));
        QVERIFY(voltageEnvelope(cut.solved, ruler).series[1].low[2] > 0.9);
    }

    void storageDayIsACycle()
    {
        const Case worked;
        const Stretch stretch = worked.solved.stretchAround(busiestStoragePeriod(worked.solved));
        QCOMPARE(stretch.name, "year 2, Peak");
        const Chart power = storagePowerChart(worked.solved, stretch, {1});
        QCOMPARE(power.series[0].y, (Values{0, 36}));
        QCOMPARE(power.series[1].y, (Values{-40, 0}));
        QCOMPARE(power.series[2].y, (Values{80, 300}));
        const Chart charge = storageChargeChart(worked.solved, stretch, {1});
        QCOMPARE(charge.series[0].x, (Values{0, 12, 24}));
        QCOMPARE(charge.series[0].y, (Values{60, 516, 60}));
        QCOMPARE(charge.limits[0].value, 600);
        QCOMPARE(charge.limits[1].value, 60);
        QVERIFY(storageChargeChart(worked.solved, worked.solved.stretchAround(0), {1}).limits.empty());
    }

    void switchingRunsEndWithTheirDay()
    {
        const Case worked;
        QVERIFY(switchingEvents(worked.solved, 1).empty());
        const std::vector<SwitchingEvent> events = switchingEvents(worked.solved, 2);
        QCOMPARE(switchingDays(worked.solved, events), (std::vector{4, 6}));
        QCOMPARE(linesOf(switchingTable(worked.solved, events)),
                 (QStringList{"Usual|A-B (12:00 to 24:00)|B-C (12:00 to 24:00)", "Peak|A-B|B-C"}));
        const Chart timeline = switchingChart(worked.solved.stretchAround(4), events);
        QCOMPARE(timeline.y.categories, (QStringList{"A-B", "B-C"}));
        QCOMPARE(timeline.series.at(1).name, "Closed");
        QVERIFY(std::isnan(timeline.series[1].y[0]));
        QCOMPARE(timeline.series[1].y[1], 1);
    }

    void schedulesAreWeightedByHours()
    {
        // PV: (100 kW x 350 + 40 kW x 15) x 12 h. The battery runs in the second year of two.
        QCOMPARE(linesOf(scheduleTable(Case().solved)),
                 (QStringList{"Panel at bus B|427.2|100|0|4,380", "Battery at bus C|41.0|36|0|4,380"}));
    }

    void lostLoadIsNamedAndPlaced()
    {
        Result result = test::workedResult();
        // At the peak of year 2, for 180 hours: half of bus A is shed, and bus C is cut off.
        PeriodState& state = result.baseline.periods[7];
        state.unservedKw = 400;
        state.shedding = {{1, 0.5}};
        state.toggledLines = {2};
        result.baseline.years[1].unservedMwh = 72;
        result.baseline.costs[CostTerm::Unserved] = 72000;
        const Case worked(result);
        QCOMPARE(unservedByBusChart(worked.solved).series.at(0).y, (std::vector<double>{0, 18, 0, 18}));
        QVERIFY(summarySentences(worked.solved)
                    .contains("Doing nothing leaves 36 MWh unserved in a year, and the plan none. The difference is "
                              "valued at 72.0 k$, which is part of the saving."));
        QVERIFY(unservedByBusChart(Case().solved).isEmpty());
    }

    void numbersKeepTheirUnits()
    {
        QCOMPARE(withUnitsKept("3,600 kWh at bus 2 for 809 $ or 1.2 M€, 0.95 pu in 4 hours").replace(QChar::Nbsp, u'~'),
                 "3,600~kWh at bus~2 for 809~$ or 1.2~M€, 0.95~pu in 4 hours");
    }

    void roundingIsNotCharted()
    {
        const auto curtailment = [](double kw) {
            Result result = test::workedResult();
            result.planned.periods[0].curtailedKw = kw;
            const Case worked(result);
            return stateChart(worked.solved, worked.solved.stretchAround(0), "Curtailed", &PeriodState::curtailedKw);
        };
        QVERIFY(curtailment(2e-5).isEmpty());
        QVERIFY(!curtailment(2e-5).emptyText.isEmpty());
        QVERIFY(!curtailment(2).isEmpty());
    }

    void aCostHasOneColourInEveryStudy()
    {
        Result plainer = test::workedResult();
        plainer.planned.costs[CostTerm::Subsidy] = 0;
        const Chart full = costChart(Case().solved);
        const Chart fewer = costChart(Case(plainer).solved);
        QCOMPARE(fewer.series.size() + 1, full.series.size());
        QCOMPARE(fewer.series.back().name, full.series.back().name);
        QCOMPARE(seriesColour(fewer, count(fewer.series) - 1, Colours::paper()),
                 seriesColour(full, count(full.series) - 1, Colours::paper()));
    }

    void sharesAndPaybacksDoNotMislead()
    {
        Result unloaded = test::workedResult();
        unloaded.baseline.costs = {};
        QCOMPARE(headline(Case(unloaded).solved), "The plan costs an extra 1.90 M$ over 2 years");
        QCOMPARE(changeText(2270, 1), "-99.9%");
        QCOMPARE(changeText(2270, 0), "-100.0%");
        QCOMPARE(changeText(1e-7, 5), "");
        QCOMPARE(changeText(0.001, 0.002), "");
        QCOMPARE(changeText(0.5, 40), "");
        QCOMPARE(changeText(10, 40), "+300.0%");
        QCOMPARE(changeText(-10, -20), "-100.0%");
        QCOMPARE(paybackText(0.34), "4 months");
        QCOMPARE(paybackText(0.98), "1.0 years");
        QVERIFY(summarySentences(Case().solved)[0].endsWith("3.0 years, after the study ends."));
    }

    void comparisonShowsOnlyWhatDiffers()
    {
        Inputs inputs = test::workedInputs();
        inputs.catalog[1].storage.costPerKwh = 400;
        inputs.budgets.pop_back();
        inputs.pinned = {{DeviceKind::Pv, "Panel", "B", 1, 200}};
        Result dear = test::workedResult(inputs);
        dear.planned.plan.pop_back();
        dear.planned.costs[CostTerm::Energy] += 12000;
        Contenders variants{contender("base", test::workedResult()), contender("dear", dear)};

        const QStringList differences = linesOf(inputComparison(variants));
        QCOMPARE(differences.size(), 3);
        QCOMPARE(differences.filter("|250 $/kWh|400 $/kWh").size(), 1);
        QCOMPARE(differences.filter("|none|Panel 200 kW at bus B").size(), 1);
        QVERIFY(differences.filter("Yearly").value(0).endsWith("|absent"));
        QCOMPARE(linesOf(deviceComparison(variants)), (QStringList{"Battery, bus C|100 kW / 600 kWh, year 2|–",
                                                                   "Panel, bus B|200 kW, year 1|200 kW, year 1"}));
        QVERIFY(linesOf(figureComparison(variants)).contains("Against the first|–|+12,000 $"));
        // The bound of "dear" lies below the cost of "base", until it is raised.
        QVERIFY(comparisonVerdict(variants).endsWith("too close to call."));
        dear.lowerBound = 1910000;
        variants[1] = contender("dear", dear);
        QCOMPARE(comparisonVerdict(variants), "“base” costs least, 12.0 k$ less than “dear”.");
        dear.baseline.costs[CostTerm::Energy] += 50000;
        variants[1] = contender("dear", dear);
        QVERIFY(comparisonVerdict(variants).endsWith("compare their savings as well."));
    }

    void comparisonRanksOnlyWhatIsComparable()
    {
        Result cheat = test::workedResult();
        cheat.planned.costs[CostTerm::Energy] = 0;
        cheat.planned.violations = cheat.baseline.violations;
        Contenders variants{contender("base", test::workedResult()), contender("other", cheat)};
        QCOMPARE(comparisonVerdict(variants), "Only “base” keeps its limits.");

        Inputs inputs = test::workedInputs();
        inputs.economics.costBasis = CostBasis::PerDay;
        variants[1] = contender("other", test::workedResult(inputs));
        QVERIFY(comparisonVerdict(variants).contains("cannot be ranked"));
        QVERIFY(linesOf(figureComparison(variants)).filter("Against the first").isEmpty());

        variants[1].outOfDate = true;
        QCOMPARE(comparisonVerdict(variants), "");
        QCOMPARE(linesOf(figureComparison(variants))[0], "Status|Proven within the gap|Out of date");
    }
};

QTEST_GUILESS_MAIN(FindingsTest)
#include "findings_test.moc"
