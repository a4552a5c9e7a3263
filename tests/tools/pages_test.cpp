#include "core/planning/planner.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/loop_study.h"
#include "tests/support/paths.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/diagram_panel.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/theme/banner.h"
#include "ui/tools/report_sections.h"
#include "ui/tools/tools.h"

#include <QAction>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSplitter>
#include <QStandardPaths>
#include <QTabWidget>
#include <QTableWidget>
#include <QTemporaryDir>
#include <QTest>
#include <QToolButton>
#include <QUndoStack>

#include <cmath>

using namespace feederplan;
using namespace feederplan::ui;
using test::loopStudy;

namespace {

constexpr int patienceMs = 60000;

void click(QWidget* widget)
{
    QTest::mouseClick(widget, Qt::LeftButton);
}

QPushButton* okOf(const QWidget* dialog)
{
    return dialog->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok);
}

struct Bench {
    explicit Bench(const Study& study = loopStudy())
    {
        document.reset(study);
        window.addWidget(new DiagramPanel(document, hooks));
        auto* tabs = new QTabWidget(&window);
        tabs->addTab(new QWidget, "Other");
        tools = new Tools(document, hooks, *tabs);
        window.resize(1100, 700);
        window.show();
        QObject::connect(&document, &Document::promoteRequested, [this](const Plan& plan) { give(plan); });
    }

    void give(const Plan& plan)
    {
        document.setResult(document.variantIndex(),
                           std::make_shared<Result>(planning::evaluate(document.inputs(), plan)));
    }

    QWidget* open(const QString& action, const QString& name)
    {
        tools->findChild<QAction*>(action)->trigger();
        return window.findChild<QWidget*>(name);
    }

    [[nodiscard]] QString overlayTitle() const { return hooks.overlay() ? hooks.overlay()->title : QString(); }

    Document document;
    DiagramHooks hooks;
    QSplitter window{Qt::Vertical};
    Tools* tools = nullptr;
};

QString summaryOf(const QWidget* page)
{
    return page->findChild<QLabel*>("summary")->text().simplified();
}

/// Answers the dialog's file chooser with a year of two columns: one that stays at 7, and one of 20 with a peak of 80.
void chooseMeterFile(const QWidget* dialog, const QTemporaryDir& folder, const QByteArray& headings)
{
    QFile file(folder.filePath("meter.csv"));
    QVERIFY(file.open(QIODevice::WriteOnly));
    file.write("time;" + headings + '\n');
    for (int hour = 0; hour < 8760; ++hour) {
        file.write(QDate(2023, 1, 1).addDays(hour / 24).toString(u"dd.MM.yyyy").toLatin1() +
                   QString::asprintf(" %02d:00;7;%d\n", hour % 24, hour == 30 ? 80 : 20).toLatin1());
    }
    file.close();
    auto* chooser = dialog->findChild<QFileDialog*>();
    chooser->findChild<QLineEdit*>("fileNameEdit")->setText(file.fileName());
    QTest::keyClick(chooser, Qt::Key_Return);
}

} // namespace

class PagesTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QStandardPaths::setTestModeEnabled(true); }

    void aLineShowsWhoLosesSupply()
    {
        Bench bench;
        QMenu menu;
        emit bench.hooks.contextMenuOpening(&menu, {}, "1-2");
        menu.actions().at(0)->trigger();
        QTRY_COMPARE_WITH_TIMEOUT(bench.overlayTitle(), "Outage", patienceMs);
        QVERIFY(bench.hooks.overlay()->message.contains("Closing tie 3-4 restores all"));
        QCOMPARE(bench.hooks.overlay()->marks.at(1).buses, (QStringList{"2", "3"}));
        const auto* page = bench.window.findChild<QWidget*>("reliability");
        QVERIFY2(summaryOf(page).contains("80 kWh a year"), qPrintable(summaryOf(page)));

        auto* table = page->findChild<TableView*>();
        QTest::mouseClick(table->viewport(), Qt::LeftButton, {}, table->rowRect(2).center());
        QCOMPARE(bench.document.selection().lines, QStringList{"2-3"});

        bench.document.edit("Drop the tie", [](Inputs& inputs) { inputs.feeder.lines.pop_back(); });
        QTRY_VERIFY_WITH_TIMEOUT(bench.hooks.overlay() && bench.hooks.overlay()->message.contains("No tie"),
                                 patienceMs);
        bench.hooks.clearOverlay();
        bench.document.selectLine("1-2");
        QVERIFY(!bench.hooks.overlay());
    }

    void thePagesFitANarrowWindow()
    {
        const Bench bench;
        QVERIFY(bench.window.findChild<QWidget*>("analyses")->minimumSizeHint().width() < 900);
    }

    void hostingFollowsTheStage()
    {
        Bench bench;
        bench.document.edit("Sun", [](Inputs& inputs) { inputs.profiles.days[0].pv = {0, 1}; });
        bench.give({{DeviceKind::Pv, "PV", "2", 1, 20}});
        bench.hooks.colourings().at(0).chosen();
        QTRY_COMPARE_WITH_TIMEOUT(bench.overlayTitle(), "Hosting capacity", patienceMs);
        const auto* table = bench.window.findChild<QWidget*>("hosting")->findChild<TableView*>();
        QTRY_VERIFY(table->width() >= table->wantedWidth() - 1);
        const double after = bench.hooks.overlay()->busValues["2"];
        bench.document.setStage(Stage::Before);
        QCOMPARE(bench.hooks.overlay()->busValues["2"], after + 20);
        bench.open("showSweeps", "sweeps");
        QVERIFY(!bench.hooks.overlay());
    }

    void aReconfigurationIsAppliedAndUndone()
    {
        Bench bench;
        const QWidget* page = bench.open("showReconfiguration", "reconfiguration");
        auto* apply = page->findChild<QToolButton*>("apply");
        QTRY_VERIFY_WITH_TIMEOUT(apply->isEnabled(), patienceMs);
        click(apply);
        QVERIFY(!bench.document.inputs().feeder.lines[1].closed);
        QVERIFY(bench.document.inputs().feeder.lines[3].closed);
        QTRY_VERIFY_WITH_TIMEOUT(summaryOf(page).startsWith("No switching lowers"), patienceMs);
        bench.document.undoStack().undo();
        QVERIFY(bench.document.inputs() == loopStudy().base);
    }

    void scenariosAreBuiltAndReplayed()
    {
        Bench bench;
        const QWidget* dialog = bench.open("buildScenarios", "scenarioDialog");
        dialog->findChild<QDoubleSpinBox*>("days")->setValue(1);
        QTRY_VERIFY_WITH_TIMEOUT(dialog->findChild<Banner*>()->message().contains("from 2"), patienceMs);
        dialog->findChild<QDoubleSpinBox*>("days")->setValue(3);
        QTRY_VERIFY_WITH_TIMEOUT(okOf(dialog)->isEnabled(), patienceMs);
        click(okOf(dialog));
        QCOMPARE(count(bench.document.inputs().profiles.days), 3);
        QVERIFY(bench.document.inputs().profiles.origin.contains("ynthetic"));
        QVERIFY(bench.document.problems().empty());

        bench.give({{DeviceKind::Pv, "PV", "2", 1, 20}});
        const QWidget* page = bench.open("showReplay", "replay");
        click(page->findChild<QToolButton*>("run"));
        QTRY_VERIFY_WITH_TIMEOUT(summaryOf(page).contains("breaks no limit"), patienceMs);
        QCOMPARE(count(page->findChild<ChartView*>()->chart().series), 2);
    }

    void aYearIsReadFromAFile()
    {
        const QTemporaryDir folder;
        Bench bench;
        const QWidget* dialog = bench.open("buildScenarios", "scenarioDialog");
        auto* source = dialog->findChild<QComboBox*>("demandSource");
        source->setCurrentText("From a file…");
        chooseMeterFile(dialog, folder, "North;South");
        QTRY_VERIFY_WITH_TIMEOUT(dialog->findChild<Banner*>()->message().contains("choose its column"), patienceMs);
        QCOMPARE(source->currentText(), "meter.csv");
        dialog->findChild<QComboBox*>("demandColumn")->setCurrentText("South");
        QTRY_VERIFY_WITH_TIMEOUT(okOf(dialog)->isEnabled(), patienceMs);
        click(okOf(dialog));
        const Day& peak = bench.document.inputs().profiles.days.front();
        QCOMPARE(peak.name, "Peak day (2 Jan)");
        QCOMPARE(peak.load.at(6), 1.0);
        QCOMPARE(peak.load.at(7), 0.25);
    }

    void aFileBringsItsReactiveDemand()
    {
        const QTemporaryDir folder;
        Bench bench;
        const QWidget* dialog = bench.open("buildScenarios", "scenarioDialog");
        const auto* banner = dialog->findChild<Banner*>();
        QTRY_VERIFY_WITH_TIMEOUT(banner->message().contains("demand is synthetic"), patienceMs);
        click(dialog->findChild<QPushButton*>("openYear"));
        chooseMeterFile(dialog, folder, "F3 Q (kvar);F3 Load (kW)");
        QTRY_VERIFY_WITH_TIMEOUT(okOf(dialog)->isEnabled(), patienceMs);
        QVERIFY(!banner->message().contains("synthetic"));
        QCOMPARE(dialog->findChild<QComboBox*>("priceSource")->currentText(), "The study's mean day");
        click(okOf(dialog));
        const Day& peak = bench.document.inputs().profiles.days.front();
        QCOMPARE(peak.load.at(7), 0.25);
        QCOMPARE(peak.reactiveLoad, std::vector(24, 1.0));
    }

    void anEditedTurbineCurveSetsTheWind()
    {
        Bench bench;
        const QWidget* dialog = bench.open("buildScenarios", "scenarioDialog");
        auto* source = dialog->findChild<QComboBox*>("windSource");
        source->setCurrentText("Synthetic");
        auto* points = dialog->findChild<QWidget*>("turbineCurve")->findChild<QTableWidget*>();
        points->item(0, 1)->setText("many");
        QTRY_VERIFY_WITH_TIMEOUT(dialog->findChild<Banner*>()->message().contains("row 1"), patienceMs);
        for (int row = 0; row + 1 < points->rowCount(); ++row) {
            points->item(row, 1)->setText("0.25");
        }
        QTRY_VERIFY_WITH_TIMEOUT(okOf(dialog)->isEnabled(), patienceMs);
        click(okOf(dialog));
        QCOMPARE(bench.document.inputs().profiles.days.at(3).wind, std::vector(24, 0.25));
    }

    void storageIsOfferedAWayOut()
    {
        Study study = loopStudy();
        study.base.catalog.push_back({.name = "Battery", .kind = DeviceKind::Storage});
        Bench bench(study);
        const QWidget* dialog = bench.open("buildScenarios", "scenarioDialog");
        auto* method = dialog->findChild<QComboBox*>("method");
        auto* banner = dialog->findChild<Banner*>();
        for (const int button : {0, 1}) {
            method->setCurrentIndex(1);
            QTRY_VERIFY_WITH_TIMEOUT(banner->message().contains("storage"), patienceMs);
            QVERIFY(!okOf(dialog)->isEnabled());
            click(banner->findChildren<QPushButton*>().at(button));
            QCOMPARE(method->currentIndex(), button);
            QTRY_VERIFY_WITH_TIMEOUT(okOf(dialog)->isEnabled(), patienceMs);
        }
        click(okOf(dialog));
        QVERIFY(!bench.document.inputs().profiles.chronological);
        QVERIFY(bench.document.problems().empty());
    }

    void aClickOnASweepOpensItsPlan()
    {
        Bench bench;
        const QWidget* page = bench.open("showSweeps", "sweeps");
        click(page->findChild<QToolButton*>("new"));
        const auto* dialog = page->findChild<QDialog*>("sweepDialog");
        const auto* axis = dialog->findChild<QWidget*>("firstAxis");
        QCOMPARE(axis->findChild<QLineEdit*>("last")->text(), "960");
        QTest::keyClicks(axis->findChild<QLineEdit*>("last"), "x");
        QVERIFY(!okOf(dialog)->isEnabled());
        QTest::keyClick(axis->findChild<QLineEdit*>("last"), Qt::Key_Backspace);
        click(okOf(dialog));
        QTRY_COMPARE_WITH_TIMEOUT(count(bench.document.study().sweeps), 1, patienceMs);

        auto* chart = page->findChild<ChartView*>();
        QTest::qWait(50);
        const QPoint point = chart->positionOf(960, chart->chart().series.at(0).y.at(6));
        for (int again = 0; again < 2; ++again) {
            QWidget* canvas = chart->childAt(point);
            QTest::mouseClick(canvas, Qt::LeftButton, {}, canvas->mapFrom(chart, point));
            QCOMPARE(count(bench.document.study().variants), 2);
        }
        QCOMPARE(bench.document.inputs().budgets[0].amount, 960);
        QCOMPARE(bench.document.variant().name, "Budget All 960");
        QCOMPARE(bench.document.result()->planned.plan.at(0).size, 30);

        bench.document.setVariantIndex(0);
        bench.document.edit("Load", [](Inputs& inputs) { inputs.feeder.buses[1].loadKw = 90; });
        QVERIFY(summaryOf(page).contains("Out of date"));
        click(page->findChild<QToolButton*>("run"));
        QTRY_VERIFY_WITH_TIMEOUT(summaryOf(page).contains("7 of 7") && summaryOf(page).contains("Click"), patienceMs);
    }

    void typingAfterAClickReplacesTheValue()
    {
        Bench bench;
        const QWidget* page = bench.open("showSweeps", "sweeps");
        click(page->findChild<QToolButton*>("new"));
        auto* dialog = page->findChild<QDialog*>("sweepDialog");
        QVERIFY(QTest::qWaitForWindowActive(dialog));
        const auto* axis = dialog->findChild<QWidget*>("firstAxis");
        const auto clickAndType = [&](const QWidget* field, const char* text) {
            QTest::mouseClick(dialog->windowHandle(), Qt::LeftButton, {}, field->mapTo(dialog, field->rect().center()));
            QTest::keyClicks(dialog->focusWidget(), text);
        };
        clickAndType(axis->findChild<QLineEdit*>("first"), "500");
        clickAndType(axis->findChild<QSpinBox*>(), "6");
        QCOMPARE(axis->findChild<QLineEdit*>("first")->text(), "500");
        QCOMPARE(axis->findChild<QSpinBox*>()->value(), 6);
    }

    void anEmissionCapStartsFromWhatThePlanEmits()
    {
        Study study = loopStudy();
        study.base.economics.gridEmissionsTPerMwh = 0.5;
        Bench bench(study);
        bench.give({{DeviceKind::Pv, "PV", "2", 1, 20}});
        const QWidget* page = bench.open("showSweeps", "sweeps");
        click(page->findChild<QToolButton*>("new"));
        const auto* dialog = page->findChild<QDialog*>("sweepDialog");
        const auto* axis = dialog->findChild<QWidget*>("firstAxis");
        axis->findChild<QComboBox*>()->setCurrentText("limits.max_emissions_t");
        // 600 kW and about 7 kW of losses all year, less 1 kW of PV, emit 2,650 t.
        QCOMPARE(axis->findChild<QLineEdit*>("last")->text(), "2660");
        click(okOf(dialog));
        QTRY_COMPARE_WITH_TIMEOUT(count(bench.document.study().sweeps), 1, patienceMs);

        // The budget buys no more PV, so only the last cap can be kept.
        const Chart& chart = page->findChild<ChartView*>()->chart();
        const auto drawn = [](const Series& series) {
            return static_cast<int>(std::ranges::count_if(series.y, [](double y) { return !std::isnan(y); }));
        };
        QCOMPARE(drawn(chart.series.at(0)), 1);
        QCOMPARE(drawn(chart.series.at(1)), 6);
        QVERIFY(page->findChild<TableView*>()->table().rows.at(0).cells.back().contains("above the cap"));
    }

    void reportSectionsHaveSomethingToSayOrNothing()
    {
        const Study study = loopStudy();
        const auto result = std::make_shared<Result>(planning::solve(study.base));
        QStringList filled;
        for (const ReportSection& section : analysisSections()) {
            if (section.key != "replay" &&
                !section.blocks({study, study.variants[0], result->inputs, result}).empty()) {
                QVERIFY2(!section.byDefault, "Nobody asked for this analysis.");
                filled << section.key;
            }
        }
        QCOMPARE(filled, (QStringList{"reliability", "reconfiguration", "hosting"}));
    }
};

QTEST_MAIN(PagesTest)
#include "pages_test.moc"
