#include "core/io/defaults.h"
#include "tests/results/worked_result.h"
#include "tests/support/messages.h"
#include "ui/findings/comparison.h"
#include "ui/findings/costs.h"
#include "ui/findings/investments.h"
#include "ui/findings/network.h"
#include "ui/findings/proof.h"
#include "ui/findings/summary.h"
#include "ui/findings/untouched_defaults.h"
#include "ui/findings/verification.h"

#include <QRegularExpression>
#include <QTest>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

const std::vector<powerflow::Flow> noFlows;

QString textOf(const Table& table)
{
    QStringList lines;
    for (const Row& row : table.rows) {
        lines << row.cells.join(u'|');
    }
    return lines.join(u'\n');
}

/// Everything that the summary, the search and the check say.
QString allSaidOf(const Result& result)
{
    const Solved solved(result, noFlows, noFlows);
    QStringList texts = summaryWarnings(solved) + summarySentences(solved);
    for (const Figure& figure : headlineFigures(solved)) {
        texts << figure.label + u'|' + figure.value + u'|' + figure.detail;
    }
    texts << textOf(searchTable(solved)) << textOf(checkTable(solved)) << openProofText(result);
    return texts.join(u'\n');
}

bool claimsProof(const QString& text)
{
    // "Gap not proven" denies one.
    static const QRegularExpression claim("(?<!not )proven|optim|no plan keeps",
                                          QRegularExpression::CaseInsensitiveOption);
    return text.contains(claim);
}

} // namespace

/// The worked result costs 1,900,000 against 2,000,000. Its investment cost is 70,000, and its bound 1,896,200.
class ClaimsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedKingdom)); }

    void claimsAProofOnlyWhereThereIsOne()
    {
        for (const Status status :
             {Status::WithinGap, Status::TimeLimit, Status::Cancelled, Status::LimitsViolated, Status::Evaluated}) {
            for (const Proof proof : {Proof::None, Proof::Open, Proof::Proven}) {
                Result result = test::workedResult();
                result.status = status;
                result.proof = proof;
                if (status == Status::LimitsViolated) {
                    result.planned.violations = result.baseline.violations;
                }
                const QString text = allSaidOf(result);
                QVERIFY2(claimsProof(text) == (proof == Proof::Proven), qPrintable(text));
                QVERIFY2(text.contains("3,800") == (proof != Proof::None && status != Status::LimitsViolated),
                         qPrintable(text));
                QCOMPARE(openProofText(result).isEmpty(), proof != Proof::Open);
            }
        }
    }

    void saysTheGapInMoneyBesideTheInvestment()
    {
        Result result = test::workedResult();
        VERIFY_CONTAINS(allSaidOf(result),
                        "no plan within the limits is more than 3,800 $ cheaper. That is 5.4% of the "
                        "investment cost, which is 70.0 k$ over 2 years, and 0.20% of the total.");
        result.proof = Proof::Open;
        VERIFY_CONTAINS(allSaidOf(result), "a plan that is up to 3,800 $ cheaper may exist");
        VERIFY_CONTAINS(allSaidOf(result), "Gap, of the investment|5.43% (2.00% sought)");
    }

    void drawsNoBoundThatIsNoProof()
    {
        Result result = test::workedResult();
        QCOMPARE(convergenceChart({result, noFlows, noFlows}).series.size(), 2);
        result.proof = Proof::None;
        QCOMPARE(convergenceChart({result, noFlows, noFlows}).series.size(), 1);
    }

    void statesTheMostThatAnyPlanCouldSave()
    {
        Result result = test::workedResult();
        QVERIFY(!allSaidOf(result).contains("could save"));
        result.planned = result.baseline;
        result.planned.violations.clear();
        result.lowerBound = 1999250;
        VERIFY_CONTAINS(allSaidOf(result),
                        "The most that any plan from this catalog could save is 750 $ over 2 years.");
        result.planned.costs[CostTerm::Investment] = 9000;
        result.lowerBound = 2008000;
        VERIFY_CONTAINS(allSaidOf(result), "costs at least 8,000 $ more than doing nothing");
        result.proof = Proof::None;
        QVERIFY(!allSaidOf(result).contains("at least"));
    }

    void tellsNoneFoundFromNoneExists()
    {
        Result result = test::workedResult();
        result.status = Status::LimitsViolated;
        result.planned.violations = result.baseline.violations;
        VERIFY_CONTAINS(allSaidOf(result), "It is proven that no plan from this catalog keeps the limits");
        result.proof = Proof::None;
        VERIFY_CONTAINS(allSaidOf(result), "No plan within the limits was found, but one may exist");
    }

    void givesTheVerdictOfTheCheck()
    {
        Result result = test::workedResult();
        VERIFY_CONTAINS(allSaidOf(result), "Independent check|Passed");
        result.verified.reset();
        VERIFY_CONTAINS(allSaidOf(result), "Independent check|Not run");
        QVERIFY(!allSaidOf(result).contains("confirms"));
        result.verified = false;
        result.discrepancies = QStringList{"The battery ends the day empty.", "A budget is passed."};
        VERIFY_CONTAINS(allSaidOf(result), "disagrees on 2 points. The first: The battery ends the day empty.");
        QVERIFY(!allSaidOf(result).contains("confirms"));
        QCOMPARE(textOf(discrepancyTable(result)), result.discrepancies.join(u'\n'));
    }

    void countsWhatIsPutUpWith()
    {
        Result result = test::workedResult();
        result.planned.existingViolations.resize(300, {.text = "A lesser one."});
        result.planned.existingViolations[0].text = "Line T carries 140%.";
        const QString text = allSaidOf(result);
        VERIFY_CONTAINS(text, "300 limits that are broken today stay broken, but get no worse. The worst: Line T");
        QVERIFY(!text.contains("keeps every limit") && !text.contains("lesser"));

        result.planned.existingViolations[0].place = "T";
        result.binding = {{.place = "T", .text = "T carries 14 kVA, which is its limit."}};
        VERIFY_CONTAINS(textOf(bindingTable({result, noFlows, noFlows})), "|T is past its limit today");
    }

    void showsSalvageAndAPlanThatIsNeverRepaid()
    {
        Result result = test::workedResult();
        result.planned.costs[CostTerm::Salvage] = -30000;
        const Solved solved(result, noFlows, noFlows);
        VERIFY_CONTAINS(textOf(costTable(solved)), "Salvage value|0|-30,000|-30,000");
        QCOMPARE(costChart(solved).series.back().y, (std::vector<double>{0, -30000}));
        for (YearFigures& year : result.planned.years) {
            year.runningCost = 1000000;
        }
        VERIFY_CONTAINS(allSaidOf(result), "Payback|None|265 k$ is not repaid");
    }

    void ownsUpToSyntheticDefaults()
    {
        QCOMPARE(untouchedDefaultsSentence(test::workedInputs()), "");
        Inputs inputs = io::newStudy(test::workedInputs().feeder).base;
        inputs.budgets.clear();
        QCOMPARE(untouchedDefaultsSentence(inputs), "These figures rest on synthetic defaults for: load and energy "
                                                    "prices over the year; prices of devices.");
    }

    void sortsTheLinesOfALargeFeeder()
    {
        Inputs inputs = test::workedInputs();
        QVERIFY(Ruler(inputs.feeder).byBus());
        for (int bus = 1; bus <= 200; ++bus) {
            const QString name = QString::number(bus);
            inputs.feeder.buses.push_back({.name = name, .loadKw = bus / 100.0});
            inputs.feeder.lines.push_back({.name = name, .from = "S", .to = name, .ratingKva = 1});
        }
        QVERIFY(!Ruler(inputs.feeder).byBus());
        const std::vector flows{powerflow::solveFlow(inputs.feeder)};
        const Result result = test::workedResult(inputs);
        const Chart chart = loadingChart({result, flows, flows});
        QCOMPARE(chart.x.categories.mid(0, 2), (QStringList{"200", "199"}));
        QCOMPARE(qRound(chart.series[1].y[1]), 199);
    }

    void ranksVariantsNoFurtherThanTheirBounds()
    {
        const auto variant = [](const QString& name, double extra, std::optional<double> bound) {
            Result result = test::workedResult();
            result.planned.costs[CostTerm::Energy] += extra;
            result.lowerBound = bound;
            result.proof = bound ? Proof::Open : Proof::None;
            return Contender{name, *result.inputs, std::make_shared<const Result>(result)};
        };
        Contenders variants{variant("a", 0, {}), variant("b", 10000, 1905000), variant("c", 20000, 1901000)};
        QCOMPARE(comparisonVerdict(variants), "“a” costs least, 10.0 k$ less than “b”.");
        variants[2] = variant("c", 20000, 1899000);
        VERIFY_CONTAINS(comparisonVerdict(variants), "The lead over “c” is within its gap");
        variants[2] = variant("c", 20000, {});
        VERIFY_CONTAINS(comparisonVerdict(variants), "“c” has no bound");
    }
};

QTEST_MAIN(ClaimsTest)
#include "claims_test.moc"
