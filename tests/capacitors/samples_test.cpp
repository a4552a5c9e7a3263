#include "core/io/study_file.h"
#include "core/planning/capacitors/capacitor_search.h"
#include "core/planning/planner.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QTest>

using namespace feederplan;

namespace {

constexpr double cent = 0.01;

Inputs inputsOf(const QString& sample, const QString& variant)
{
    const Study study = io::readStudy(test::projectFile("samples/capacitors-" + sample + ".fplan"));
    return study.inputsOf(*findNamed(study.variants, variant));
}

/// From "13:450 24:450".
Plan banks(const QString& text)
{
    Plan plan;
    for (const QString& bank : text.split(' ')) {
        const QString kvar = bank.section(':', 1);
        plan.push_back({DeviceKind::Capacitor, "Bank " + kvar, bank.section(':', 0, 0), 1, kvar.toDouble()});
    }
    return plan;
}

} // namespace

class CapacitorSamplesTest : public QObject {
    Q_OBJECT

private slots:
    /// The plans are the paper's. The costs come from an independent power flow of its tables, and the best known
    /// ones from screening every set of three buses.
    void theFiveStudies_data()
    {
        QTest::addColumn<QString>("sample");
        QTest::addColumn<QString>("variant");
        QTest::addColumn<double>("doingNothing");
        QTest::addColumn<QString>("papersPlan");
        QTest::addColumn<double>("papersCost");
        QTest::addColumn<double>("bestKnown");
        const auto add = [](const QString& sample, const QString& variant) -> QTestData& {
            return QTest::newRow(qPrintable(sample + ' ' + variant)) << sample << variant;
        };
        add("33bus", "peak") << 35445.792 << "13:450 24:450 30:1050" << 23747.210 << 23747.210;
        add("33bus", "daily") << 15555.011 << "2:150 7:450 30:450" << 12763.060 << 12517.226;
        add("33bus", "meshed") << 9313.417 << "2:150 8:300 30:600" << 7927.265 << 7860.131;
        add("69bus", "peak") << 37791.930 << "11:450 21:150 61:1200" << 24822.295 << 24816.863;
        add("69bus", "daily") << 16506.610 << "11:150 24:150 61:600" << 13139.234 << 13127.604;
    }

    void theFiveStudies()
    {
        QFETCH(QString, sample);
        QFETCH(QString, variant);
        QFETCH(double, doingNothing);
        QFETCH(QString, papersPlan);
        QFETCH(double, papersCost);
        QFETCH(double, bestKnown);
        const Inputs inputs = inputsOf(sample, variant);

        const Result papers = planning::evaluate(inputs, banks(papersPlan));
        QCOMPARE(papers.status, Status::Evaluated);
        COMPARE_NEAR(papers.baseline.totalCost(), doingNothing, cent);
        COMPARE_NEAR(papers.planned.totalCost(), papersCost, cent);

        const Result ours = planning::solve(inputs);
        QCOMPARE(ours.status, Status::WithinGap);
        QVERIFY(ours.planned.totalCost() <= bestKnown + cent);
        QVERIFY(ours.lowerBound.value() <= bestKnown + cent);
        COMPARE_NEAR(ours.ac.totalCost, ours.planned.totalCost(), cent);
        QCOMPARE(count(ours.alternatives), inputs.solver.alternatives);
        QVERIFY(ours.alternatives.front().totalCost >= ours.planned.totalCost());
        QVERIFY(planning::searchCapacitors(inputs).exhaustive);
    }

    void thePapersSolutionsAreRankedBehindBetterOnes()
    {
        Inputs inputs = inputsOf("33bus", "peak");
        inputs.solver.alternatives = 20;
        const Result result = planning::solve(inputs);
        const auto costOf = [&](const QString& text) {
            const auto found = std::ranges::find_if(result.alternatives, [&](const Alternative& alternative) {
                return std::ranges::is_permutation(alternative.plan, banks(text));
            });
            return found == result.alternatives.end() ? NAN : found->totalCost;
        };
        // Table 5 has 23,748.531 against 23,747.317.
        COMPARE_NEAR(costOf("13:450 24:600 30:900") - costOf("13:450 24:450 30:1050"), 1.214, cent);
        // By a separate dense Z-bus flow, moving the first bank to bus 12 beats both.
        QVERIFY(std::ranges::is_permutation(result.planned.plan, banks("12:450 24:450 30:1050")));
        COMPARE_NEAR(result.planned.totalCost(), 23720.999, cent);
    }

    void sevenBanksDoBetterThanThree()
    {
        Inputs inputs = inputsOf("33bus", "peak");
        inputs.limits.maxCapacitorBanks = 7;
        const Result result = planning::solve(inputs);
        QCOMPARE(result.status, Status::WithinGap);
        QVERIFY(count(result.planned.plan) > 3 && count(result.planned.plan) <= 7);
        QVERIFY(result.planned.totalCost() < 23720.999 - 1);
    }
};

QTEST_GUILESS_MAIN(CapacitorSamplesTest)
#include "samples_test.moc"
