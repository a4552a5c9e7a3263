#include "tests/planning/studies.h"
#include "ui/document/job.h"

#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

std::shared_ptr<const Inputs> studyOnThreeThreads()
{
    std::mt19937 random(4);
    Inputs inputs = plainStudy(randomFeeder(12, random), {0.4, 0.8, 1}, {30, 70, 190}, 8);
    inputs.profiles.days[0].pv = {0, 0.6, 0.1};
    inputs.economics.years = 3;
    inputs.economics.demandGrowth = 0.05;
    inputs.catalog = {unitType("PV", DeviceKind::Pv, 200, 3e5, 2), unitType("Bank", DeviceKind::Capacitor, 300, 9e3),
                      freeBattery(0.9)};
    inputs.catalog[2].maxSites = 1;
    inputs.budgets = {{.name = "All", .amount = 1e6}};
    inputs.solver = {.gap = 1e-3, .threads = 3};
    return std::make_shared<const Inputs>(inputs);
}

/// Solves as the window does, with each plan found handed to the window's thread.
struct Solving {
    Solving()
    {
        job.start(
            [this, inputs = studyOnThreeThreads()](const ui::JobControl& control) {
                return planning::solve(*inputs, {control.stop, [&](const planning::Progress& progress) {
                                                     control.post([this, progress] { lastPlan = progress.bestPlan; });
                                                 }});
            },
            [this](Result solved) { result = std::move(solved); });
    }

    std::shared_ptr<const Plan> lastPlan;
    std::optional<Result> result;
    ui::Job job;
};

constexpr int patienceMs = 300'000;

} // namespace

class JobTest : public QObject {
    Q_OBJECT

private slots:
    void twoSolvesAtOnceDeliverTheirPlansAndResults()
    {
        std::array<Solving, 2> both;
        QTRY_VERIFY_WITH_TIMEOUT(both[0].result && both[1].result, patienceMs);
        QCOMPARE(both[0].result->status, Status::WithinGap);
        QVERIFY(both[0].result->planned == both[1].result->planned);
        QVERIFY(*both[0].lastPlan == both[0].result->planned.plan);
    }

    void aStopStillDeliversAResult()
    {
        Solving solving;
        solving.job.stop();
        QTRY_VERIFY_WITH_TIMEOUT(solving.result.has_value(), patienceMs);
        QVERIFY(!solving.job.isRunning());
    }

    void droppedWorkDeliversNothing()
    {
        Solving dropped;
        dropped.job.cancel();
        std::make_unique<Solving>().reset();
        const Solving later;
        QTRY_VERIFY_WITH_TIMEOUT(later.result.has_value(), patienceMs);
        QVERIFY(!dropped.result && !dropped.lastPlan);
    }
};

QTEST_GUILESS_MAIN(JobTest)
#include "job_test.moc"
