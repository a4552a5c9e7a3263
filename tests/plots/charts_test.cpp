#include "core/study/text.h"
#include "tests/support/feeders.h"
#include "ui/plots/chart_files.h"
#include "ui/plots/chart_frame.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/figure_cards.h"
#include "ui/plots/table_view.h"
#include "ui/theme/theme.h"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QScopeGuard>
#include <QSignalSpy>
#include <QTemporaryDir>
#include <QTest>
#include <QXmlStreamReader>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

const double gap = std::nan("");

Chart profile()
{
    return {.title = "Profile <b>x</b> & co",
            .x = {.label = "Bus", .categories = {"=1+1", "<b>x</b>", "a\"b, c", "4"}},
            .y = {"Voltage", "pu"},
            .series = {{.name = "Before", .y = {1, 0.97, 0.94, 0.93}}, {.name = "After", .y = {1, 0.98, gap, 0.96}}},
            .limits = {{"Limit", 0.95}}};
}

QByteArray contentsOf(const QString& path)
{
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

Table prices()
{
    return {"Prices",
            {{"Bus"}, {"Price", true}},
            {{{"10", "1,200"}}, {{"=cmd()", "-50"}}, {{"9", "300"}}, {{"Total", "1,450"}, true}}};
}

} // namespace

class ChartsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QLocale::setDefault(QLocale(QLocale::English, QLocale::UnitedKingdom)); }

    void stacksGrowAwayFromZero()
    {
        const ChartFrame frame({.series = {{.shape = Shape::Stack, .y = {2, -1}},
                                           {.shape = Shape::Stack, .y = {3, 4}},
                                           {.shape = Shape::Stack, .y = {-5, -2}}}});
        QCOMPARE(frame.placements[1].base, (std::vector<double>{2, 0}));
        QCOMPARE(frame.placements[2].base, (std::vector<double>{0, -1}));
        QVERIFY(frame.y.low < -5 && frame.y.high > 5);
    }

    void axesHoldLimitsAndSurviveOddValues()
    {
        Chart chart = profile();
        chart.limits.push_back({"Top", 1.05});
        QVERIFY(ChartFrame(chart).y.high > 1.05);
        for (const std::vector<double>& values :
             {std::vector<double>{}, {0}, {5, 5}, {gap}, {HUGE_VAL, 1}, {1e-300, 2e-300}, {-1e15, 1e15}}) {
            const ChartFrame frame({.series = {{.y = values}}});
            QVERIFY(std::isfinite(frame.y.low) && std::isfinite(frame.y.high) && frame.y.low < frame.y.high);
            QCOMPARE(chartImage(frame.chart, {300, 200}).size(), QSize(600, 400));
        }
    }

    void ticksAreRoundAndTellEachOtherApart()
    {
        QCOMPARE(tickValues({}, {0, 10}, 5), (std::vector<double>{0, 2, 4, 6, 8, 10}));
        QCOMPARE(tickValues({.ticks = Ticks::Clock}, {0, 24}, 4), (std::vector<double>{0, 6, 12, 18, 24}));
        QCOMPARE(tickValues({.ticks = Ticks::Whole}, {0.5, 3.5}, 10), (std::vector<double>{1, 2, 3}));
        QCOMPARE(tickLabel({}, {0.9, 1}, 0.95, 0.01), "0.95");
        QCOMPARE(tickLabel({}, {4e6, 5e6}, 4.25e6, 5e4), "4.25M");
    }

    void csvHasUnitsPointsAndNoFormulas()
    {
        QLocale::setDefault(QLocale(QLocale::German));
        const auto restore = qScopeGuard([this] { initTestCase(); });
        QCOMPARE(chartCsv(profile()), "\xEF\xBB\xBF\"Bus\",\"Before (pu)\",\"After (pu)\"\r\n\"'=1+1\",1,1\r\n"
                                      "\"<b>x</b>\",0.97,0.98\r\n\"a\"\"b, c\",0.94,\r\n\"4\",0.93,0.96\r\n");
    }

    void savesEachFormat()
    {
        const QTemporaryDir folder;
        for (const char* name : {"c.png", "c.svg", "c.PDF"}) {
            saveChart(profile(), {600, 300}, folder.filePath(name));
        }
        QCOMPARE(QImage(folder.filePath("c.png")).size(), QSize(1200, 600));
        const QByteArray pdf = contentsOf(folder.filePath("c.PDF"));
        QVERIFY(pdf.startsWith("%PDF") && !pdf.contains("/Subtype /Image"));
        QXmlStreamReader svg(contentsOf(folder.filePath("c.svg")));
        QStringList texts;
        while (!svg.atEnd()) {
            if (svg.readNext() == QXmlStreamReader::Characters) {
                texts << svg.text().toString().trimmed();
            }
        }
        QVERIFY2(!svg.hasError(), qPrintable(svg.errorString()));
        QVERIFY(texts.contains("<b>x</b>") && texts.contains("Voltage (pu)"));
        QVERIFY_THROWS_EXCEPTION(InputError, saveChart(profile(), {600, 300}, folder.filePath("c.doc")));
        QVERIFY_THROWS_EXCEPTION(InputError, saveChart(profile(), {600, 300}, folder.filePath("none/c.png")));
    }

    void readsClicksAndZooms()
    {
        ChartView view;
        view.setChart(profile());
        view.resize(600, 300);
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        auto* canvas = view.findChild<QWidget*>("chartCanvas");
        const QPoint at = view.positionOf(1, 0.98);
        QCOMPARE(view.readingAt(at), "Bus <b>x</b>\nBefore: 0.97 pu\nAfter: 0.98 pu");

        const QSignalSpy clicks(&view, &ChartView::pointClicked);
        QTest::mouseClick(canvas, Qt::LeftButton, {}, at);
        QCOMPARE(clicks.size(), 1);
        QCOMPARE(clicks[0], (QVariantList{1, 1}));

        const int spacing = view.positionOf(2, 1).x() - at.x();
        QWheelEvent wheel(at, canvas->mapToGlobal(at), {}, {0, 360}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(canvas, &wheel);
        QVERIFY(view.isZoomed());
        COMPARE_NEAR(view.positionOf(1, 0.98).x(), at.x(), 2);
        COMPARE_NEAR(view.positionOf(2, 1).x() - at.x(), spacing / 0.512, 4);

        Chart next = profile();
        next.series[0].y[1] = 0.96;
        view.setChart(next);
        QVERIFY(view.isZoomed());
        QTest::keyClick(&view, Qt::Key_Home);
        QVERIFY(!view.isZoomed());
    }

    void followsThePaletteOnScreenOnly()
    {
        ChartView view;
        view.setChart(profile());
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        const QImage onPaper = chartImage(profile(), {400, 200});
        applyAppearance(Appearance::Dark);
        const auto restore = qScopeGuard([] { applyAppearance(Appearance::Light); });
        QTRY_VERIFY(view.grab().toImage().pixelColor(2, view.height() - 2).lightness() < 60);
        QCOMPARE(chartImage(profile(), {400, 200}), onPaper);
    }

    void tablesSortByValueAndCopyAsText()
    {
        TableView view;
        view.setTable(prices());
        view.resize(400, 200);
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        QHeaderView* header = view.horizontalHeader();
        QTest::mouseClick(header->viewport(), Qt::LeftButton, {}, {header->sectionPosition(1) + 40, 8});
        QTest::keyClick(&view, Qt::Key_C, Qt::ControlModifier);
        QCOMPARE(QApplication::clipboard()->text(), "Bus\tPrice\n'=cmd()\t-50\n9\t300\n10\t1,200\nTotal\t1,450\n");

        const QSignalSpy chosen(&view, &TableView::rowChosen);
        QTest::mouseClick(view.viewport(), Qt::LeftButton, {}, view.visualRect(view.model()->index(0, 0)).center());
        QCOMPARE(chosen.last(), QVariantList{1});
        const qsizetype clicks = chosen.size();
        view.chooseRow(2);
        QCOMPARE(view.chosenRow(), 2);
        QCOMPARE(chosen.size(), clicks);
    }

    void wrappedRowsGrow()
    {
        TableView view;
        view.setWordWrap(true);
        view.setTable({{}, {{"Text"}}, {{{"short"}}, {{QString("some words ").repeated(20)}}}});
        view.resize(300, 300);
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        QVERIFY(view.rowHeight(1) > 2 * view.rowHeight(0));
        QVERIFY(view.columnWidth(0) <= view.viewport()->width());
    }

    void cardsStayInsideAndApart()
    {
        FigureCards cards;
        cards.setFigures(std::vector<Figure>(9, {"Label", "1", "detail"}));
        for (const QSize size : {QSize(480, 220), QSize(1400, 120), QSize(300, 700)}) {
            cards.resize(size);
            for (int card = 0; card < 9; ++card) {
                QVERIFY(QRectF(cards.rect()).adjusted(0, 0, 0.01, 0.01).contains(cards.cardRect(card)));
                QVERIFY(card == 0 || !cards.cardRect(card).intersects(cards.cardRect(card - 1)));
            }
        }
    }
};

QTEST_MAIN(ChartsTest)
#include "charts_test.moc"
