#include "core/io/files.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "tests/results/answering.h"
#include "tests/results/worked_result.h"
#include "tests/support/paths.h"
#include "ui/document/document.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/result_view.h"
#include "ui/results/results_tabs.h"

#include <QComboBox>
#include <QHeaderView>
#include <QScrollBar>
#include <QSignalSpy>
#include <QTextBrowser>
#include <QToolButton>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

/// The tabs at the size that they have on a small screen.
struct Screen {
    explicit Screen(const Study& study)
    {
        document.reset(study);
        tabs.resize(1170, 280);
        tabs.show();
    }

    template <class Widget>
    [[nodiscard]] QList<Widget*> shown() const
    {
        QCoreApplication::processEvents();
        QList<Widget*> widgets = tabs.findChildren<Widget*>();
        widgets.removeIf([](const Widget* widget) { return !widget->isVisible(); });
        return widgets;
    }

    void clickRow(int row) const
    {
        const TableView* table = shown<TableView>().at(0);
        QTest::mouseClick(table->viewport(), Qt::LeftButton, {}, table->rowRect(row).center());
        QCoreApplication::processEvents();
    }

    void click(const char* button) const { QTest::mouseClick(tabs.findChild<QToolButton*>(button), Qt::LeftButton); }

    Document document;
    ResultsTabs tabs{document};
};

Study solvedSample(const QString& name)
{
    Study study = io::readStudy(test::projectFile("samples/" + name + ".fplan"));
    for (Variant& variant : study.variants) {
        variant.result = std::make_shared<const Result>(planning::solve(study.inputsOf(variant)));
    }
    return study;
}

/// What is wrong with the view on show; empty where nothing is.
QString flawOf(const Screen& screen)
{
    for (const TableView* table : screen.shown<TableView>()) {
        if (table->horizontalScrollBar()->maximum() > 0) {
            return "a table is cut off";
        }
        for (const Row& row : table->table().rows) {
            if (const QStringList words = row.cells.join(u' ').split(u' ');
                words.contains("nan") || words.contains("inf")) {
                return row.cells.join(u'|');
            }
        }
    }
    for (const ChartView* view : screen.shown<ChartView>()) {
        const Chart& chart = view->chart();
        if (chart.isEmpty() ? chart.emptyText.isEmpty() : chart.y.unit.isEmpty() && chart.y.categories.isEmpty()) {
            return chart.title + " has no unit, or is empty and does not say why";
        }
    }
    return {};
}

} // namespace

class ViewsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { test::isolate(m_folder); }

    void everyViewShowsRealResults_data()
    {
        QTest::addColumn<QString>("sample");
        for (const char* sample : {"first-study", "lesson-2-pv-hosting", "lesson-3-uncertainty"}) {
            QTest::newRow(sample) << sample;
        }
    }

    void everyViewShowsRealResults()
    {
        QFETCH(QString, sample);
        QTest::failOnWarning(QRegularExpression("QPainter|QCP"));
        Screen screen(solvedSample(sample));
        int seen = 0;
        for (const ResultView* view : screen.tabs.findChildren<ResultView*>()) {
            screen.tabs.showTab(view->objectName().chopped(4));
            seen += view->isVisible() ? 1 : 0;
            QComboBox* choice = screen.shown<QComboBox>().value(0);
            for (int index = 0; index < (choice != nullptr ? choice->count() : 1); ++index) {
                if (choice != nullptr) {
                    choice->setCurrentIndex(index);
                }
                QTest::qWait(2);
                QCOMPARE(view->objectName() + flawOf(screen), view->objectName());
            }
        }
        QVERIFY(seen >= 19);
    }

    void columnTitlesAreDrawn()
    {
        Screen screen(test::workedStudy());
        screen.tabs.showTab("costs");
        QHeaderView* header = screen.shown<TableView>().at(0)->horizontalHeader();
        const QImage image = header->grab({0, 0, header->sectionSize(0), header->height()}).toImage();
        int inked = 0;
        for (int x = 0; x < image.width(); ++x) {
            inked += qGray(image.pixel(x, image.height() / 2)) < 120 ? 1 : 0;
        }
        QVERIFY(inked > 0);
    }

    void rowsLeadToTheirPlaceAndTime()
    {
        Screen screen(test::workedStudy());
        screen.document.setPeriod(0);
        screen.tabs.showTab("limitsBefore");
        screen.clickRow(0);
        QCOMPARE(screen.document.selection().buses, QStringList{"B"});
        QCOMPARE(screen.document.period(), 7);
        QCOMPARE(screen.document.stage(), Stage::Before);

        screen.tabs.showTab("switching");
        screen.clickRow(0);
        QCOMPARE(screen.document.period(), 5);
        ChartView* timeline = screen.shown<ChartView>().at(0);
        const QPoint bar = timeline->positionOf(18, 1);
        QTest::mouseClick(timeline->childAt(bar), Qt::LeftButton, {}, bar);
        QCOMPARE(screen.document.selection().lines, QStringList{"B-C"});

        screen.tabs.showTab("schedules");
        screen.clickRow(1);
        QCOMPARE(screen.document.selection().buses, QStringList{"C"});
        QTRY_VERIFY(screen.shown<ChartView>().at(0)->chart().title.startsWith("Battery at bus C"));
    }

    void pinningMarksTheResultOutOfDate()
    {
        Screen screen(test::workedStudy());
        screen.tabs.showTab("plan");
        screen.clickRow(1);
        QTRY_VERIFY(screen.tabs.findChild<QToolButton*>("pinDevice")->isEnabled());
        screen.click("pinDevice");
        QCOMPARE(screen.document.inputs().pinned, Plan{test::workedResult().planned.plan[1]});
        QVERIFY(screen.document.isOutOfDate());
        screen.click("pinDevice");
        QVERIFY(!screen.document.isOutOfDate());
    }

    void anAlternativeIsOfferedForTrial()
    {
        Screen screen(test::workedStudy());
        Plan tried;
        connect(&screen.tabs, &ResultsTabs::trialWanted, this, [&](const Plan& plan) { tried = plan; });
        screen.tabs.showTab("alternatives");
        screen.clickRow(2);
        QTRY_VERIFY(screen.tabs.findChild<QToolButton*>("showAlternative")->isEnabled());
        screen.click("showAlternative");
        QCOMPARE(tried, test::workedResult().alternatives[1].plan);
    }

    void comparisonOverlaysTheLowestVoltages()
    {
        Screen screen(solvedSample("lesson-1-voltage-drop"));
        screen.tabs.showTab("compare");
        const ChartView* view = screen.shown<ChartView>().at(0);
        QTRY_VERIFY(!view->chart().isEmpty());
        QCOMPARE(view->chart().series.size(), 3);
        for (int variant = 0; variant < 3; ++variant) {
            const double planned = screen.document.study().variants[variant].result->planned.minVoltagePu();
            QVERIFY(std::abs(view->chart().series[variant].y.at(6) - planned) < 1e-6);
        }
    }

    void equationsNeedNoResult()
    {
        Screen screen(Study{.base = test::workedInputs()});
        screen.tabs.showTab("model");
        QTRY_VERIFY(screen.shown<QTextBrowser>().at(0)->toPlainText().contains("Voltage drop"));
        QVERIFY(screen.shown<QTextBrowser>().at(0)->toPlainText().contains("v: squared voltage"));
    }

    void exports_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QByteArray>("content");
        QTest::newRow("csv") << "tables.csv" << QByteArray("Panel");
        QTest::newRow("xlsx") << "tables.xlsx" << QByteArray("xl/workbook.xml");
        QTest::newRow("lp") << "model.lp" << QByteArray("Subject To");
        QTest::newRow("mps") << "model.mps" << QByteArray("COLUMNS");
        QTest::newRow("other tables") << "tables.doc" << QByteArray("xl/workbook.xml");
        QTest::newRow("other model") << "model.doc" << QByteArray("Subject To");
    }

    void exports()
    {
        QFETCH(QString, name);
        QFETCH(QByteArray, content);
        Screen screen(test::workedStudy());
        const QSignalSpy notices(&screen.document, &Document::notice);
        const QString path = m_folder.filePath(name);
        test::answerFileDialog(path);
        (name.startsWith("model") ? exportModelFile : exportResultTables)(screen.document, &screen.tabs);
        // An ending that is not offered is part of the name.
        const QString added = name.endsWith(".doc") ? (name.startsWith("model") ? ".lp" : ".xlsx") : "";
        QTRY_COMPARE(notices.size(), 2);
        QVERIFY(io::readFile(path + added).toLower().contains(content.toLower()));
    }

private:
    QTemporaryDir m_folder;
};

QTEST_MAIN(ViewsTest)
#include "views_test.moc"
