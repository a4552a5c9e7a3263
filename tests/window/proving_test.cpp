#include "core/planning/planner.h"
#include "tests/support/messages.h"
#include "tests/window/workbench.h"
#include "ui/plots/table_view.h"
#include "ui/theme/banner.h"

#include <QAction>
#include <QCheckBox>
#include <QClipboard>
#include <QGuiApplication>
#include <QLabel>
#include <QPlainTextEdit>
#include <QSignalSpy>
#include <QSplitter>
#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

/// The small study with a result that buys nothing, and whose bound lies 50,000 lower.
Study withOpenProof(const std::function<void(Result&)>& change = [](Result&) {})
{
    Study study = smallStudy();
    Result result = planning::evaluate(study.base, {});
    result.status = Status::WithinGap;
    result.proof = Proof::Open;
    result.lowerBound = result.planned.totalCost() - 50000;
    change(result);
    study.variants[0].result = std::make_shared<const Result>(result);
    return study;
}

bool offersToProve(const Workbench& bench)
{
    QCoreApplication::processEvents();
    return bench.window.findChild<QAction*>("keepProving")->isEnabled();
}

const ui::Table& tableIn(const Workbench& bench, const char* view, int position = 0)
{
    return qobject_cast<ui::TableView*>(bench.find(view).findChild<QSplitter*>()->widget(position))->table();
}

} // namespace

class ProvingTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedKingdom)); }
    void init() { m_desktop = std::make_unique<PrivateDesktop>(); }

    void keepsProvingFromTheSummary()
    {
        Workbench bench;
        bench.load(withOpenProof());
        const double nothingCost = bench.document.result()->planned.totalCost();
        VERIFY_CONTAINS(bench.find<ui::Banner>("openProof").message(), "open by 50.0 k$");
        VERIFY_CONTAINS(bench.find<QLabel>("status").text(), "proof open");
        bool proved = false;
        const ui::SolveQueue& queue = bench.window.queue();
        const QObject watcher;
        connect(&queue, &ui::SolveQueue::stateChanged, &watcher, [&] { proved = proved || queue.isProving(); });
        bench.click("keepProvingButton");
        bench.waitForQueue();
        QVERIFY(proved);
        QVERIFY(bench.document.result()->planned.totalCost() < nothingCost);
        QCOMPARE(bench.document.result()->proof, Proof::Proven);
        QVERIFY(!offersToProve(bench));
    }

    void cancelsProvingWithoutLoss()
    {
        Workbench bench;
        bench.load(withOpenProof());
        const auto before = bench.document.result();
        bench.window.queue().keepProving();
        QVERIFY(bench.window.queue().isBusy());
        bench.window.findChild<QAction*>("cancel")->trigger();
        bench.waitForQueue();
        QVERIFY(bench.document.result()->planned.totalCost() <= before->planned.totalCost());
    }

    void offersToProveOnlyAnOpenProofOfThisStudy()
    {
        Workbench bench;
        for (const Proof proof : {Proof::None, Proof::Proven, Proof::Open}) {
            bench.load(withOpenProof([&](Result& result) { result.proof = proof; }));
            QCOMPARE(offersToProve(bench), proof == Proof::Open);
            QCOMPARE(bench.find<QLabel>("status").text().contains("50.0 k$"), proof != Proof::None);
        }
        bench.document.edit("Load", [](Inputs& inputs) { inputs.feeder.buses[1].loadKw = 1; });
        QVERIFY(!offersToProve(bench));
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, (void)bench.find("keepProvingButton"));
    }

    void aDearerPlanInheritsTheBoundButNotTheProof()
    {
        Workbench bench;
        bench.load(withOpenProof([](Result& result) {
            result.proof = Proof::Proven;
            result.planned.costs[CostTerm::Energy] -= 49000;
        }));
        const auto before = bench.document.result();
        // These panels yield energy worth 21,900 a year, so they cannot save as much.
        emit bench.document.promoteRequested({{DeviceKind::Pv, "Panels", "2", 1, 100}});
        QTRY_VERIFY(bench.document.result() != before);
        QCOMPARE(bench.document.result()->proof, Proof::Open);
        QCOMPARE(bench.document.result()->lowerBound, before->lowerBound);
    }

    void showsAndCopiesTheLog()
    {
        Workbench bench;
        bench.load(withOpenProof([](Result& result) { result.log = QStringList{"first <b>line</b>", "second"}; }));
        bench.window.findChild<QAction*>("showLog")->trigger();
        const auto& log = bench.find<QPlainTextEdit>("solverLog");
        QCOMPARE(log.toPlainText(), "first <b>line</b>\nsecond");
        bench.click("copyLog");
        QCOMPARE(QGuiApplication::clipboard()->text(), "first <b>line</b>\nsecond\n");

        const QSignalSpy lines(&bench.window.queue(), &ui::SolveQueue::logged);
        bench.solve();
        QVERIFY(!lines.isEmpty());
        QTRY_COMPARE(log.toPlainText(), bench.document.result()->log.join(u'\n'));
    }

    void listsDiscrepanciesAndWhatIsPutUpWith()
    {
        Workbench bench;
        bench.load(withOpenProof([](Result& result) {
            result.verified = false;
            result.discrepancies = QStringList{"The total is 5 too low."};
            result.planned.existingViolations.resize(400, {.place = "6", .period = 0, .text = "Bus 6 is low."});
            result.baseline.existingViolations = result.planned.existingViolations;
        }));
        bench.clickTab("Model");
        bench.click("checkViewButton");
        QCOMPARE(tableIn(bench, "checkView").rows.at(0).cells, (QStringList{"Verdict", "Failed"}));
        QCOMPARE(tableIn(bench, "checkView", 1).rows.at(0).cells, QStringList{"The total is 5 too low."});
        bench.clickTab("Limits");
        QVERIFY(tableIn(bench, "limitsView").rows.empty());
        bench.click("limitsPutUpWithViewButton");
        QCOMPARE(tableIn(bench, "limitsPutUpWithView").rows.size(), 400);
        bench.click("limitsBeforeViewButton");
        QCOMPARE(tableIn(bench, "limitsBeforeView").rows.size(), 400);
    }

    void editsTheCandidatesAndTheNewSettings()
    {
        Workbench bench;
        Study study = smallStudy();
        study.base.feeder.buses[3].isCandidate = false;
        study.base.feeder.buses[4].isCandidate = false;
        bench.load(study);
        const ui::Document& document = bench.document;
        click(bench.canvas(), bench.at("4"));
        QVERIFY(!bench.find<QCheckBox>("feeder.buses.candidate").isChecked());
        QVERIFY(!bench.find<QCheckBox>("host.Bank").isChecked());
        bench.click("host.Bank");
        QVERIFY(document.inputs().feeder.buses[3].isCandidate);
        QVERIFY(bench.find<QCheckBox>("host.Bank").isChecked());
        QVERIFY(!bench.find<QCheckBox>("host.Panels").isChecked());
        bench.click("feeder.buses.candidate");
        QVERIFY(!document.inputs().feeder.buses[3].isCandidate);

        bench.clickRow("pages", "Solver");
        bench.enter("solver.gap_of_investment", "5%");
        QCOMPARE(document.inputs().solver.gapOfInvestment, 0.05);
        bench.clickRow("pages", "Economics");
        bench.click("economics.salvage_value");
        QVERIFY(document.inputs().economics.salvageValue);
        bench.clickRow("pages", "Limits");
        bench.find("limits.existing_violations").setFocus();
        bench.press("Down");
        QCOMPARE(document.inputs().limits.existingViolations, ExistingViolations::NoWorse);
    }

private:
    std::unique_ptr<PrivateDesktop> m_desktop;
};

QTEST_MAIN(ProvingTest)
#include "proving_test.moc"
