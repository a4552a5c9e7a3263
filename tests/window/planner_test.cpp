#include "core/io/defaults.h"
#include "core/io/files.h"
#include "core/io/study_file.h"
#include "tests/window/workbench.h"
#include "ui/diagram/readings.h"
#include "ui/theme/banner.h"
#include "ui/window/variant_list.h"

#include <QAction>
#include <QDialog>
#include <QLabel>
#include <QScrollArea>
#include <QScrollBar>
#include <QTableView>
#include <QTest>
#include <QTimer>

using namespace feederplan;
using namespace feederplan::test;

namespace {

ui::Reading feederReading(const Workbench& bench, const QString& label)
{
    const auto readings = ui::feederReadings(bench.document.inputs(), bench.document.moment());
    const auto found = std::ranges::find(readings, label, &ui::Reading::label);
    return found == readings.end() ? ui::Reading() : *found;
}

void typeAmounts(const QStringList& amounts)
{
    for (const QString& amount : amounts) {
        type(amount);
        press("Tab");
    }
    press("Return");
}

} // namespace

/// What a planner meets on the way from a feeder of their own to a comparison.
class PlannerTest : public QObject {
    Q_OBJECT

private slots:
    void init() { m_desktop = std::make_unique<PrivateDesktop>(); }

    void comparesThreeBudgetsInOneStep()
    {
        Workbench bench;
        bench.load(io::newStudy(smallStudy().base.feeder));
        bench.solve();
        const Study before = bench.document.study();
        bench.clickRow("pages", "Budgets");
        bench.onDialog([](QWidget& dialog) {
            typeAmounts({"0", "lots"});
            QVERIFY(dialog.findChild<ui::Banner*>()->message().contains("not lots"));
            press("Ctrl+A");
            typeAmounts({"100k", "0.4M"});
        });
        bench.click("compareBudgetsButton");
        bench.waitForQueue();
        const Study& study = bench.document.study();
        QCOMPARE(std::ssize(study.variants), 3);
        const std::array names{"Up to 0 $", "Up to 100 k$", "Up to 400 k$"};
        const std::array amounts{0.0, 1e5, 4e5};
        for (int variant = 0; variant < 3; ++variant) {
            QCOMPARE(study.variants[variant].name, names[variant]);
            QVERIFY(study.variants[variant].result && !bench.document.isOutOfDate(variant));
            const std::vector<Budget> expected{{.name = "All purchases", .amount = amounts[variant]}};
            QVERIFY(study.variants[variant].result->inputs->budgets == expected);
        }
        const auto& table = bench.find<QTableView>("budgets");
        QVERIFY(table.columnWidth(0) > table.fontMetrics().horizontalAdvance("All purchases"));
        QVERIFY(study.variants[0].result->planned.plan.empty());
        QVERIFY(study.variants[2].result->planned.totalCost() < study.variants[1].result->planned.totalCost());
        bench.press("Ctrl+Z");
        QCOMPARE(std::ssize(study.variants), 1);
        QCOMPARE(study.variants[0].name, "base");
        QVERIFY(study.base == before.base);
    }

    void leavesEarlierVariantsAloneWhenComparingBudgets()
    {
        Study study = smallStudy();
        study.variants.push_back({"tight", {}, {{"limits.min_voltage_pu", 0.91}}});
        Workbench bench;
        bench.load(study);
        bench.clickRow("variants", "tight");
        bench.clickRow("pages", "Budgets");
        bench.onDialog([](QWidget& /*dialog*/) { press("Return"); });
        bench.click("compareBudgetsButton");
        bench.waitForQueue();
        QCOMPARE(std::ssize(bench.document.study().variants), 5);
        QVERIFY(bench.document.study().base == study.base);
        QCOMPARE(bench.document.inputs().budgets.at(0).amount, 100000);
        QCOMPARE(bench.document.inputs().limits.minVoltagePu, 0.91);
    }

    void addsABudgetThatForbidsNothingNew()
    {
        Workbench bench;
        bench.press("Ctrl+N");
        bench.clickRow("pages", "Budgets");
        bench.click("budgets.add");
        QCOMPARE(bench.document.inputs().budgets.back().amount, 1000000 + 400000 + 30000);
    }

    void movesAChangeFromAVariantToTheBase()
    {
        Workbench bench;
        bench.load(smallStudy());
        bench.document.duplicateVariant("other");
        bench.clickRow("pages", "Limits");
        // The click selects the old number.
        bench.click("limits.min_voltage_pu");
        type("0.93");
        press("Return");
        QCOMPARE(bench.document.study().base.limits.minVoltagePu, 0.9);
        bench.clickRow("pages", "Notes");
        click(bench.find("changes"), {60, 32});
        bench.click("moveToBase");
        QCOMPARE(bench.document.study().base.limits.minVoltagePu, 0.93);
        QVERIFY(bench.document.variant().changes.empty());
    }

    void keepsResultsThroughAReplacedFeederAndItsUndo()
    {
        const QString path = m_desktop->path("other.csv");
        io::writeFile(path, "From,To,R (ohm),X (ohm),P (kW)\nYard,Mill,1,1,900\n");
        Workbench bench;
        bench.load(smallStudy());
        bench.solve();
        const auto result = bench.document.result();
        bench.onFileDialog(path);

        QTimer pressImport;
        connect(&pressImport, &QTimer::timeout, this, [&] {
            if (auto* dialog = bench.window.findChild<QDialog*>("importDialog")) {
                pressImport.stop();
                dialog->accept();
            }
        });
        pressImport.start(10);
        bench.window.findChild<QAction*>("replaceFeeder")->trigger();
        QCOMPARE(bench.document.inputs().feeder.loadKw(), 900);
        QVERIFY(bench.document.isOutOfDate());
        for (const char* tab : {"Plan", "Voltage", "Compare", "Summary"}) {
            bench.clickTab(tab);
        }
        io::writeStudy(bench.document.study(), m_desktop->path("both.fplan"));
        QCOMPARE(io::readStudy(m_desktop->path("both.fplan")).variants[0].result->inputs->feeder.loadKw(), 2000);
        bench.press("Ctrl+Z");
        QVERIFY(bench.document.result() == result && !bench.document.isOutOfDate());
    }

    void flagsAnOverloadedSubstation()
    {
        Study study = smallStudy();
        for (Line& line : study.base.feeder.lines) {
            line.rOhm = line.xOhm = 1e-4;
        }
        study.base.feeder.sources[0].ratingKva = 2000;
        study.base.catalog.push_back({.name = "Transformer", .kind = DeviceKind::Substation, .unitSize = 3000});
        Workbench bench;
        bench.load(study);
        // 2,000 kW and 1,500 kvar are 2,500 kVA.
        QCOMPARE(feederReading(bench, "Substation").value, "125% of 2,000 kVA");
        QVERIFY(feederReading(bench, "Substation").breaksLimit);
        bench.canvas().repaint();
        QVERIFY(bench.canvas().scene().buses[0].halo.isValid());

        bench.document.pin({.kind = DeviceKind::Substation, .type = "Transformer", .site = "1", .size = 3000});
        QCOMPARE(feederReading(bench, "Substation").value, "50% of 5,000 kVA");
        bench.canvas().repaint();
        QVERIFY(!bench.canvas().scene().buses[0].halo.isValid());
    }

    void accountsForDevicesAndLoadWithoutSupply()
    {
        Study study = smallStudy();
        study.base.feeder.lines.back().closed = false;
        study.base.pinned.push_back({.kind = DeviceKind::Pv, .type = "Panels", .site = "3", .size = 300});
        Workbench bench;
        bench.load(study);
        bench.document.setPeriod(1); // Half load, and half the sun.
        QCOMPARE(feederReading(bench, "From devices").value, "150 kW");
        QCOMPARE(feederReading(bench, "Not served").value, "200 kW");
    }

    void saysWhichFiguresAreStillMadeUp()
    {
        Workbench bench;
        bench.load(io::newStudy(smallStudy().base.feeder));
        const auto& note = bench.find<QLabel>("defaults");
        QVERIFY(note.text().contains("Budgets") && note.text().contains("Prices of devices"));
        bench.document.edit("Budget", [](Inputs& inputs) { inputs.budgets.front().amount = 7; });
        QVERIFY(!note.text().contains("Budgets") && note.text().contains("Prices of devices"));
        bench.document.reset(smallStudy());
        QVERIFY(!note.isVisible());
    }

    void tellsCloseCostsApart()
    {
        Study study = smallStudy();
        study.variants.push_back({"dearer", {}, {{"catalog.Bank.cost_per_unit", 5100}}});
        Workbench bench;
        bench.load(study);
        bench.click("solveAllButton");
        bench.waitForQueue();
        const ui::VariantList& list = bench.window.workspace().variants();
        QVERIFY(list.item(0)->data(ui::SideList::NoteRole) != list.item(1)->data(ui::SideList::NoteRole));
    }

    void givesAnEditorTheRoomThatEmptyResultsWouldTake()
    {
        Workbench bench;
        bench.load(smallStudy());
        const int height = bench.find("results").height();
        bench.clickRow("pages", "Catalog");
        QVERIFY(bench.find("results").height() < 50);
        bench.solve();
        QTRY_COMPARE(bench.find("results").height(), height);
    }

    void scrollsNoPageSidewaysBesideALesson()
    {
        Workbench bench;
        bench.open(io::samplesFolder() + "/lesson-1-voltage-drop.fplan");
        QVERIFY(bench.find("lessonPane").width() > 200);
        const auto sideways = [&] {
            QTest::qWait(20);
            return std::ranges::any_of(bench.window.workspace().findChildren<QAbstractScrollArea*>(),
                                       [](auto* area) { return area->horizontalScrollBar()->isVisible(); });
        };
        for (const QString& title : bench.window.workspace().pageTitles()) {
            bench.clickRow("pages", title);
            QVERIFY2(!sideways(), qPrintable(title));
        }
        bench.clickRow("pages", "Feeder");
        bench.clickTab("Lines");
        QVERIFY(!sideways());
    }

private:
    std::unique_ptr<PrivateDesktop> m_desktop;
};

QTEST_MAIN(PlannerTest)
#include "planner_test.moc"
