#include "core/io/study_file.h"
#include "core/study/fields.h"
#include "core/study/named.h"
#include "tests/support/paths.h"
#include "tests/window/workbench.h"
#include "ui/theme/banner.h"
#include "ui/window/plan_trials.h"

#include <QAction>
#include <QElapsedTimer>
#include <QLabel>
#include <QMessageBox>
#include <QTableView>
#include <QTest>

using namespace feederplan;
using namespace feederplan::test;

namespace {

void openLargeSample(Workbench& bench)
{
    Study study = io::readStudy(projectFile("samples/pv-storage-135bus.fplan"));
    // No gap is small enough, so the solve lasts until it is stopped.
    study.base.solver.gap = 0;
    bench.load(study);
}

double pvKw(const Result& result)
{
    double kw = 0;
    for (const Device& device : result.planned.plan) {
        kw += device.kind == DeviceKind::Pv ? device.size : 0;
    }
    return kw;
}

} // namespace

class MainJobTest : public QObject {
    Q_OBJECT

private slots:
    void init() { m_desktop = std::make_unique<PrivateDesktop>(); }

    void goesFromTheStartPageToAPdf()
    {
        Workbench bench;
        bench.clickRow("samples", io::readStudy(projectFile("samples/first-study.fplan")).title);
        QTRY_VERIFY(bench.canvas().isVisible());
        QCOMPARE(count(bench.document.inputs().feeder.buses), 33);
        QVERIFY2(bench.document.filePath().isEmpty(), "A sample opens as an unsaved copy");

        bench.click("solveButton");
        bench.waitForQueue();
        const auto result = bench.document.result();
        QVERIFY(result);
        QCOMPARE(result->status, Status::WithinGap);
        QVERIFY(result->planned.plan.size() >= 3);
        QCOMPARE(std::ranges::count(bench.canvas().scene().badges, ui::Badge::Role::Planned, &ui::Badge::role),
                 std::ssize(result->planned.plan));
        for (const char* tab : {"Plan", "Voltage", "Storage", "Summary"}) {
            bench.clickTab(tab);
        }

        const QString path = m_desktop->path("plan.pdf");
        bench.click("reportButton");
        QTRY_VERIFY_WITH_TIMEOUT(bench.find("saveReport").isEnabled(), 60000);
        bench.find("reportDialog").setProperty("answered", true);
        bench.onFileDialog(path);
        bench.click("saveReport");
        QTRY_VERIFY_WITH_TIMEOUT(QFile::exists(path), 60000);
        const QByteArray pdf = contentsOf(path);
        QVERIFY(pdf.startsWith("%PDF") && pdf.trimmed().endsWith("%%EOF"));
        QVERIFY(pdf.count("/Type /Page\n") >= 3);
    }

    void goesFromAnEmptyCanvasToAComparison()
    {
        Workbench bench;
        const ui::Document& document = bench.document;
        bench.clickRow("starts", "Draw a feeder");
        QTRY_VERIFY(bench.canvas().isVisible());
        click(bench.canvas(), {100, 120});
        for (const char* from : {"1", "2", "3", "4"}) {
            drag(bench.canvas(), bench.at(from), bench.at(from) + QPoint(100, 0));
        }
        drag(bench.canvas(), bench.at("3"), bench.at("3") + QPoint(100, 100));
        QCOMPARE(count(document.inputs().feeder.buses), 6);
        QCOMPARE(count(document.inputs().feeder.lines), 5);
        QCOMPARE(document.inputs().feeder.lines.back().name, "3-6");

        bench.click("selectToolButton");
        for (const char* bus : {"2", "3", "4", "5", "6"}) {
            click(bench.canvas(), bench.at(bus));
            bench.enter("feeder.buses.load_kw", "500");
            bench.enter("feeder.buses.load_kvar", "300");
        }
        QCOMPARE(document.inputs().feeder.loadKw(), 2500);
        QCOMPARE(document.inputs().feeder.loadKvar(), 1500);

        bench.clickRow("pages", "Catalog");
        const Catalog& catalog = document.inputs().catalog;
        const auto pv =
            static_cast<int>(std::ranges::find(catalog, DeviceKind::Pv, &DeviceType::kind) - catalog.begin());
        bench.clickCell("catalog", pv, 0);
        bench.enter("catalog.cost_per_unit", "10000");
        QCOMPARE(document.inputs().catalog[pv].costPerUnit, 10000);

        bench.clickRow("pages", "Budgets");
        QCOMPARE(document.inputs().budgets.front().scope, BudgetScope::Pv);
        const int amount = section("budgets").fieldIndex("amount");
        const auto typeBudget = [&](const QString& text) {
            bench.clickCell("budgets", 0, amount);
            type(text);
            bench.press("Return");
        };
        typeBudget("25000");
        QTRY_COMPARE(document.inputs().budgets.front().amount, 25000);
        bench.solve();
        const auto lean = document.result();
        // At a ninth of the usual price every unit pays, so the budget decides: two units of 100 kW, then ten.
        QCOMPARE(pvKw(*lean), 200);

        bench.click("addVariant");
        type("generous");
        bench.press("Return");
        QTRY_COMPARE(document.variant().name, "generous");
        typeBudget("100000");
        QTRY_VERIFY(document.isOutOfDate());
        bench.solve();
        QCOMPARE(document.study().base.budgets.front().amount, 25000);
        QCOMPARE(pvKw(*document.result()), 1000);
        QVERIFY(document.result()->planned.totalCost() < lean->planned.totalCost());

        bench.clickTab("Compare");
        QStringList headings;
        for (const QTableView* table : bench.find("compare").findChildren<QTableView*>()) {
            for (int column = 0; table->isVisible() && column < table->model()->columnCount(); ++column) {
                headings << table->model()->headerData(column, Qt::Horizontal).toString();
            }
        }
        QVERIFY2(headings.contains("base") && headings.contains("generous"), qPrintable(headings.join('|')));

        const Study saved = document.study();
        bench.onFileDialog(m_desktop->path("six"));
        bench.press("Ctrl+S");
        QCOMPARE(document.filePath(), m_desktop->path("six.fplan"));
        bench.press("Ctrl+W");
        bench.clickRow("recent", "six");
        QTRY_VERIFY(bench.canvas().isVisible());
        QVERIFY(document.study().base == saved.base);
        for (const int variant : {0, 1}) {
            QVERIFY(document.study().variants[variant].result->planned.plan ==
                    saved.variants[variant].result->planned.plan);
            QVERIFY(!document.isOutOfDate(variant));
        }

        bench.onFileDialog(m_desktop->path("tables.xlsx"));
        bench.press("Ctrl+E");
        QTRY_VERIFY(QFile::exists(m_desktop->path("tables.xlsx")));
        QVERIFY(contentsOf(m_desktop->path("tables.xlsx")).startsWith("PK"));
    }

    void importsATableAndPlansIt()
    {
        QFile table(m_desktop->path("lines.csv"));
        QVERIFY(table.open(QIODevice::WriteOnly));
        table.write(
            "Feeder at 11 kV\nFrom,To,R (ohm),X (ohm),P (kW),Q (kvar)\nYard,Mill,1,1,900,500\nMill,Farm,2,1,600,400\n");
        table.close();
        Workbench bench;
        bench.onFileDialog(table.fileName());
        bench.onDialog([](QWidget& dialog) {
            auto* accept = dialog.findChild<QWidget*>("accept");
            QTRY_VERIFY_WITH_TIMEOUT(accept->isEnabled(), 60000);
            click(*accept, accept->rect().center());
        });
        bench.press("Ctrl+I");
        QVERIFY(bench.canvas().isVisible() && bench.window.isWindowModified());
        QCOMPARE(bench.document.inputs().feeder.loadKw(), 1500);
        bench.solve();
        QVERIFY(bench.document.result()->planned.totalCost() < bench.document.result()->baseline.totalCost());
    }

    void solvesEveryVariantInTheQueue()
    {
        Study study = smallStudy();
        study.variants.push_back({"broken", {}, {{"feeder.lines.3-4", QJsonValue()}}});
        study.variants.push_back({"no money", {}, {{"budgets.Capital.amount", 0}}});
        Workbench bench;
        bench.load(study);
        bench.click("solveAllButton");
        bench.waitForQueue();
        const auto& variants = bench.document.study().variants;
        QVERIFY(!variants[0].result->planned.plan.empty());
        QVERIFY(!variants[1].result);
        QVERIFY(bench.find<QLabel>("toast").text().contains("broken"));
        QVERIFY(variants[2].result->planned.plan.empty());

        const auto first = variants[0].result;
        bench.clickRow("variants", "no money");
        bench.document.edit("Budget", [](Inputs& inputs) { inputs.budgets.front().amount = 5000; });
        bench.press("Shift+F5");
        bench.waitForQueue();
        QVERIFY2(variants[0].result == first, "What is up to date is not solved again");
        QCOMPARE(count(variants[2].result->planned.plan), 1);
    }

    void pricesADraggedDeviceElsewhere()
    {
        Study study = smallStudy();
        study.base.catalog.pop_back();
        Workbench bench;
        bench.load(study);
        bench.solve();
        const double best = bench.document.result()->planned.totalCost();
        const auto [point, bank] = bench.badge(ui::Badge::Role::Planned);
        QVERIFY(bank.site != "2");

        drag(bench.canvas(), point, bench.at("2"));
        QTRY_VERIFY(bench.document.trial());
        QVERIFY(bench.find<ui::Banner>("trial").message().contains("more than the plan"));
        bench.click("discardTrial");
        QCOMPARE(bench.badge(ui::Badge::Role::Planned).second.site, bank.site);

        drag(bench.canvas(), bench.badge(ui::Badge::Role::Planned).first, bench.at("2"));
        QTRY_VERIFY(bench.document.trial());
        bench.click("keepTrial");
        const auto kept = bench.document.result();
        QCOMPARE(kept->planned.plan.front().site, "2");
        QCOMPARE(kept->status, Status::Evaluated);
        QVERIFY(kept->planned.totalCost() > best);
        QCOMPARE(kept->alternatives.front().totalCost, best);
    }

    void marksAResultOutOfDateAfterAnEditDuringItsSolve()
    {
        Workbench bench;
        bench.load(smallStudy());
        // Nothing between these two lets the result in, however quick the solve is.
        emit bench.document.solveRequested();
        bench.document.edit("Load", [](Inputs& inputs) { inputs.feeder.buses.back().loadKw = 450; });
        bench.waitForQueue();
        QVERIFY(bench.document.isOutOfDate());
        QVERIFY(bench.find<QLabel>("status").text().contains("out of date"));
        bench.press("Ctrl+Z");
        QVERIFY(bench.document.result() && !bench.document.isOutOfDate());
    }

    void cancels_data()
    {
        QTest::addColumn<bool>("afterAPlan");
        QTest::newRow("at once") << false;
        QTest::newRow("after the first plan") << true;
    }

    void cancels()
    {
        QFETCH(bool, afterAPlan);
        Workbench bench;
        openLargeSample(bench);
        bench.press("F5");
        if (afterAPlan) {
            QTRY_VERIFY_WITH_TIMEOUT(bench.window.queue().progress().bestCost.has_value(), 300000);
            click(bench.canvas(), bench.at(bench.document.inputs().feeder.buses.front().name));
            QVERIFY2(!bench.document.selection().isEmpty(), "The window answers during a solve");
        }
        const auto bestCost = bench.window.queue().progress().bestCost;
        QElapsedTimer clock;
        clock.start();
        bench.click("cancelSolve");
        bench.waitForQueue();
        qInfo("Cancel returned after %lld ms", clock.elapsed());
        const auto result = bench.document.result();
        QVERIFY(result);
        QCOMPARE(result->status, Status::Cancelled);
        if (afterAPlan && result->planned.violations.empty()) {
            QVERIFY(result->planned.totalCost() <= *bestCost * (1 + 1e-6));
        }
    }

    void closesDuringASolve()
    {
        Workbench bench;
        openLargeSample(bench);
        bench.press("F5");
        QVERIFY(bench.window.queue().isBusy());
        bench.onMessage(QMessageBox::Cancel);
        bench.press("Ctrl+Q");
        QVERIFY(bench.window.isVisible() && bench.window.queue().isBusy());

        const QString path = m_desktop->path("cut short.fplan");
        bench.onMessage(QMessageBox::Save);
        bench.onFileDialog(path);
        bench.press("Ctrl+Q");
        QVERIFY(!bench.window.isVisible());
        const Study saved = io::readStudy(path);
        QVERIFY(saved.variants.front().result);
        QCOMPARE(saved.variants.front().result->status, Status::Cancelled);
    }

private:
    std::unique_ptr<PrivateDesktop> m_desktop;
};

QTEST_MAIN(MainJobTest)
#include "main_job_test.moc"
