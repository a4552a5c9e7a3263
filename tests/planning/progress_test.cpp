#include "core/io/study_file.h"
#include "tests/planning/studies.h"
#include "tests/support/paths.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

Inputs firstStudy()
{
    const Study study = io::readStudy(projectFile("samples/first-study.fplan"));
    Inputs inputs = study.inputsOf(study.variants.front());
    inputs.solver.threads = 1;
    return inputs;
}

} // namespace

class ProgressTest : public QObject {
    Q_OBJECT

private slots:
    void theLogIsHeardAsItIsKeptAndEndsWithTheProof()
    {
        QStringList heard;
        const Result result = planning::solve(firstStudy(), {.onLog = [&](const QString& line) { heard << line; }});
        QCOMPARE(heard, result.log);
        QVERIFY(heard.first().contains(QString::number(result.baseline.totalCost(), 'f', 2)));
        QVERIFY(heard.last().contains(QString::number(result.planned.totalCost(), 'f', 2)));
        QVERIFY(heard.last().contains(QString::number(result.lowerBound.value(), 'f', 2)));
    }

    void provingGoesOnPastItsAllowanceWhenAsked()
    {
        // Its many periods leave it a small allowance, and the gap is too fine for that.
        Inputs inputs = firstStudy();
        for (const char* edit :
             {"catalog.Battery.enabled=false", "catalog.Capacitor.max_sites=null", "economics.years=20",
              "economics.demand_growth=0.001", "budgets.PV.amount=1500000", "solver.gap_of_investment=0.00001"}) {
            applyChange(inputs, parseChange(edit));
        }
        const Result usual = planning::solve(inputs, {.explains = false});
        QCOMPARE(usual.proof, Proof::Open);
        QCOMPARE(usual.notes.filter("proving can go on").size(), 1);
        const double further = std::lerp(usual.lowerBound.value(), usual.planned.totalCost(), 0.01);
        std::stop_source stop;
        const auto watch = [&](const planning::Progress& now) {
            if (now.lowerBound > further) {
                stop.request_stop();
            }
        };
        const Result longer = planning::solve(inputs, {stop.get_token(), watch, nullptr, false, true});
        QVERIFY(longer.lowerBound > further && longer.lowerBound <= usual.planned.totalCost());
    }

    void aCancelIsHeardAtEachStage()
    {
        Inputs inputs = firstStudy();
        applyChange(inputs, parseChange("catalog.Battery.enabled=false"));
        QStringList stages;
        const Result whole =
            planning::solve(inputs, {.onProgress = [&](const planning::Progress& now) { stages << now.stage; }});
        stages.removeDuplicates();
        QCOMPARE(stages.size(), 6);
        QVERIFY(!whole.worth.empty() && !whole.alternatives.empty());
        for (const QString& stage : stages) {
            std::stop_source stop;
            const auto watch = [&](const planning::Progress& now) {
                if (now.stage == stage) {
                    stop.request_stop();
                }
            };
            const Result result = planning::solve(inputs, {stop.get_token(), watch});
            // In the last two stages the search is over, so a cancel only leaves out the explanations.
            const bool hadEnded = stages.indexOf(stage) >= stages.size() - 2;
            QVERIFY2(result.status == (hadEnded ? whole.status : Status::Cancelled), qPrintable(stage));
            QVERIFY2(result.alternatives.empty() && result.verified == true, qPrintable(stage));
            QVERIFY2(!result.lowerBound || *result.lowerBound <= whole.planned.totalCost(), qPrintable(stage));
        }
    }
};

QTEST_GUILESS_MAIN(ProgressTest)
#include "progress_test.moc"
