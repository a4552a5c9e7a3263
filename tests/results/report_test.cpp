#include "core/study/text.h"
#include "tests/results/answering.h"
#include "tests/results/worked_result.h"
#include "tests/support/feeders.h"
#include "ui/document/document.h"
#include "ui/report/page_preview.h"
#include "ui/report/report_dialog.h"
#include "ui/theme/theme.h"

#include <QComboBox>
#include <QListWidget>
#include <QPointer>
#include <QProcess>
#include <QPushButton>
#include <QRegularExpression>
#include <QSignalSpy>
#include <QStandardPaths>

#include <thread>

using namespace feederplan;
using namespace feederplan::ui;

namespace {

QString run(const QString& program, const QStringList& arguments)
{
    QProcess process;
    process.start(program, arguments);
    process.waitForFinished();
    return QString::fromUtf8(process.readAllStandardOutput());
}

QString textOf(const QString& pdf)
{
    return run("pdftotext", {"-layout", pdf, "-"}).replace(QRegularExpression("[ \n]+"), " ");
}

QStringList wordsOn(const Page& page)
{
    QStringList texts;
    for (const Mark& mark : page.marks) {
        if (const auto* words = std::get_if<Words>(&mark.content)) {
            texts << words->text;
        }
    }
    return texts;
}

/// The first mark that leaves the printable area or lies on another; empty where none does.
QString misfit(const std::vector<Page>& pages)
{
    for (const Page& page : pages) {
        std::vector<QRectF> taken;
        for (const Mark& mark : page.marks) {
            const auto* words = std::get_if<Words>(&mark.content);
            const QRectF area = mark.area.adjusted(0.1, 0.1, -0.1, -0.1);
            const bool solid = !std::holds_alternative<Fill>(mark.content);
            if (!QRectF({}, page.size).adjusted(56, 56, -56, -24).contains(area) ||
                (solid && std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(area); }))) {
                return words != nullptr ? words->text : QString("a mark of kind %1").arg(mark.content.index());
            }
            if (solid) {
                taken.push_back(area);
            }
        }
    }
    return {};
}

std::vector<Page> pagesOf(const Study& study, Paper paper)
{
    const ReportSubject subject = subjectOf(study, 0);
    std::vector<Chapter> chapters;
    for (const ReportSection& section : reportSections()) {
        chapters.push_back(chapterOf(section, subject));
    }
    return typeset(mastheadOf(subject, {2025, 1, 31}), chapters, paper);
}

Study twoSolvedVariants()
{
    Study study = test::workedStudy();
    study.variants[1].result = std::make_shared<const Result>(test::workedResult(study.inputsOf(study.variants[1])));
    return study;
}

} // namespace

#define SKIP_WITHOUT_POPPLER()                                                                                         \
    if (QStandardPaths::findExecutable("pdftotext").isEmpty()) {                                                       \
        QSKIP("pdftotext, of poppler-utils, is not installed.");                                                       \
    }

class ReportTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void initTestCase() { test::isolate(m_folder); }

    void pdfIsSearchableAndVector()
    {
        SKIP_WITHOUT_POPPLER();
        const QString path = m_folder.filePath("whole.pdf");
        writeReport(twoSolvedVariants(), 0, {}, path);
        const QString text = textOf(path);
        for (const char* wanted :
             {"Worked study", "The plan saves 100 k$ (5.0%) over 2 years", "Battery bus C 100 kW / 600 kWh 2 165,000",
              "Total 2,000,000 1,900,000 -100,000", "Voltage (pu)", "State of charge", "Comparison of variants",
              "250 $/kWh 400 $/kWh", "Assumptions", "Independent check", "Bus B falls to 0.92 pu.",
              "confirms the figures", "Page 1 of"}) {
            QVERIFY2(text.contains(wanted), wanted);
        }
        QCOMPARE(run("pdfimages", {"-list", path}).count(u'\n'), 2); // Its two lines of header.
        QVERIFY(run("pdfinfo", {path}).contains("(A4)"));
    }

    void choosesSectionsAndPaper()
    {
        SKIP_WITHOUT_POPPLER();
        const QString path = m_folder.filePath("part.pdf");
        const ReportSection failing{"extra", "Extra",
                                    [](const ReportSubject&) -> Blocks { throw InputError("No ties."); }};
        writeReport(test::workedStudy(), 0, {Paper::Letter, QStringList{"extra", "costs", "compare"}, {failing}}, path);
        const QString text = textOf(path);
        QVERIFY(text.contains("1. Costs") && text.contains("2. Extra No ties."));
        QVERIFY(!text.contains("Summary") && !text.contains("Comparison"));
        QVERIFY(run("pdfinfo", {path}).contains("(letter)"));

        QVERIFY_THROWS_EXCEPTION(InputError,
                                 writeReport(test::workedStudy(), 0, {Paper::A4, QStringList{"cost"}}, path));
        QCOMPARE(textOf(path), text);
        QVERIFY_THROWS_EXCEPTION(InputError, writeReport(test::workedStudy(), 0, {}, m_folder.filePath("no/such.pdf")));
    }

    void saysWhenUnsolvedOrOutOfDate()
    {
        Study study = test::workedStudy();
        study.base.economics.carbonPricePerT = 30;
        QVERIFY(wordsOn(pagesOf(study, Paper::A4)[0]).join(u' ').contains("has changed since it was solved"));
        study.variants[0].result.reset();
        QVERIFY(wordsOn(pagesOf(study, Paper::A4)[0]).join(u' ').contains("has not been solved"));
        QCOMPARE(misfit(pagesOf({}, Paper::A4)), "");
    }

    void onlyTheFirstParagraphOfTheDescriptionOpensIt()
    {
        Study study = test::workedStudy();
        study.description = "In short.\n\nAt length.";
        const std::vector<Page> pages = pagesOf(study, Paper::A4);
        QVERIFY(wordsOn(pages[0]).contains("In short.") && !wordsOn(pages[0]).contains("At length."));
        QVERIFY(std::ranges::any_of(pages, [](const Page& page) { return wordsOn(page).contains("At length."); }));
    }

    void namesStayText()
    {
        SKIP_WITHOUT_POPPLER();
        Study study = twoSolvedVariants();
        study.title = "<b>x</b> %1 =1+1";
        study.variants[1].name = "a\"b, c <img src=x>";
        const QString path = m_folder.filePath("names.pdf");
        writeReport(study, 0, {}, path);
        QVERIFY(textOf(path).contains("<b>x</b> %1 =1+1"));
        QVERIFY(textOf(path).contains("a\"b, c <img src=x>"));
    }

    void isTheSameUnderADarkPalette()
    {
        SKIP_WITHOUT_POPPLER();
        std::vector<QString> renderings;
        for (const Appearance appearance : {Appearance::Dark, Appearance::Light}) {
            applyAppearance(appearance);
            writeReport(test::workedStudy(), 0, {}, m_folder.filePath("look.pdf"));
            renderings.push_back(run("pdftocairo", {"-svg", m_folder.filePath("look.pdf"), "-"}));
        }
        QVERIFY(renderings[0].size() > 10000);
        QVERIFY(renderings[0] == renderings[1]);
    }

    void longTablesRepeatTheirHeaderAndLoseNoRow()
    {
        Table table{"Long", {{"Name"}, {"Amount", true}}};
        for (int row = 0; row < 150; ++row) {
            table.rows.push_back({{QString("row %1").arg(row), "1"}});
        }
        const auto pages = typeset({"Title"}, {{"Chapter", {table}}}, Paper::Letter);
        QVERIFY(pages.size() >= 4);
        qsizetype rows = 0;
        for (const Page& page : pages) {
            QVERIFY(wordsOn(page).contains("Amount"));
            rows += wordsOn(page).filter("row ").size();
        }
        QCOMPARE(rows, 150);
        QVERIFY(wordsOn(pages.back()).contains(QString("Page %1 of %1").arg(pages.size())));
    }

    void aTableOfTwentyRowsIsNeverSplit()
    {
        Table table{"Figures", {{"Name"}, {"Amount", true}}, std::vector<Row>(20, {{"row", "1"}})};
        for (int before = 0; before < 40; ++before) {
            Blocks blocks(before, Paragraph{"Words"});
            blocks.emplace_back(table);
            QCOMPARE(wordsOn(typeset({"Title"}, {{"Chapter", blocks}}, Paper::Letter).back()).count("row"), 20);
        }
    }

    void aHeadingStaysWithTheLongTableThatItOpens()
    {
        const Table table{"Worth", {{"Name"}, {"Amount", true}}, std::vector<Row>(26, {{"row", "1"}})};
        for (int before = 1; before < 40; ++before) {
            const std::vector<Chapter> chapters{{"First", Blocks(before, Paragraph{"Words"})},
                                                {"Why", {Paragraph{"Words"}, table}}};
            for (const Page& page : typeset({"Title"}, chapters, Paper::A4)) {
                QCOMPARE(wordsOn(page).contains("2. Why"), wordsOn(page).contains("Worth"));
            }
        }
    }

    void aFullPageDiagramWaitsUntilThePageBeforeIsFilled()
    {
        std::mt19937 random(1);
        auto inputs = std::make_shared<Inputs>();
        inputs->feeder = test::randomFeeder(33, random);
        const auto words = [](const QString& title, int lines) {
            return Chapter{title, Blocks(lines, Paragraph{"Words"})};
        };
        const Chapter diagram{"Diagram", {Diagram{"Caption", inputs}}};
        auto pages = typeset({"Title"}, {words("Short", 2), diagram, words("Long", 22), words("Last", 2)}, Paper::A4);
        QVERIFY(wordsOn(pages.at(0)).contains("2. Long"));
        QVERIFY(wordsOn(pages.at(1)).contains("3. Diagram"));
        pages = typeset({"Title"}, {words("Long", 25), diagram, words("Short", 2)}, Paper::A4);
        QVERIFY(wordsOn(pages.at(1)).contains("2. Diagram"));
    }

    void contentsGiveTheRightPages()
    {
        const auto pages = pagesOf(twoSolvedVariants(), Paper::A4);
        const QStringList first = wordsOn(pages[0]);
        const QStringList entries = first.mid(first.indexOf("Contents")).filter(QRegularExpression("^\\d+\\. "));
        QVERIFY(entries.size() >= 15);
        for (const QString& entry : entries) {
            const int page = first[first.lastIndexOf(entry) + 1].toInt();
            QVERIFY2(wordsOn(pages.at(page - 1)).count(entry) == (page == 1 ? 2 : 1), qPrintable(entry));
        }
    }

    void nothingIsClippedOrOverlaps()
    {
        for (const Paper paper : {Paper::A4, Paper::Letter}) {
            QCOMPARE(misfit(pagesOf(twoSolvedVariants(), paper)), "");
        }
        std::mt19937 random(7);
        const auto below = [&](int most) { return static_cast<int>(random() % most); };
        const auto text = [&](int words) {
            QStringList made;
            for (int word = below(words); word >= 0; --word) {
                made << QString(below(30) == 0 ? 150 : 1 + below(9), u'W');
            }
            return made.join(u' ');
        };
        for (int trial = 0; trial < 8; ++trial) {
            std::vector<Chapter> chapters;
            for (int chapter = 0; chapter < 6; ++chapter) {
                Table table{text(20)};
                table.columns.resize(1 + below(14));
                table.rows.resize(1 + below(8));
                for (Column& column : table.columns) {
                    column = {text(4), below(2) == 0};
                    std::ranges::for_each(table.rows, [&](Row& row) { row.cells << text(column.numeric ? 1 : 12); });
                }
                const auto inputs = std::make_shared<const Inputs>(Inputs{test::randomFeeder(5 + below(120), random)});
                Blocks blocks{Paragraph{text(200), static_cast<Paragraph::Style>(below(4))},
                              table,
                              Heading{text(20), 2},
                              Figures{std::vector<Figure>(1 + below(9), {text(5), text(3), text(9)})},
                              Chart{.series = {{.y = {1, 2}}}},
                              Diagram{text(30), inputs}};
                std::ranges::rotate(blocks, blocks.begin() + below(6));
                chapters.push_back({text(12), blocks});
            }
            QCOMPARE(misfit(typeset({text(30), text(9), text(300), text(40)}, chapters, static_cast<Paper>(trial % 2))),
                     "");
        }
    }

    void dialogPreviewsAndSaves()
    {
        Document document;
        document.reset(test::workedStudy());
        QWidget window;
        window.show();
        showReportDialog(document, &window);
        const QPointer dialog = window.findChild<QDialog*>("reportDialog");
        auto* save = dialog->findChild<QPushButton*>("saveReport");
        const auto* preview = dialog->findChild<PagePreview*>();
        QTRY_VERIFY(save->isEnabled());
        QVERIFY(wordsOn(preview->pages()[0]).contains("1. Summary"));

        auto* sections = dialog->findChild<QListWidget*>();
        QVERIFY(!sections->findItems("Comparison", Qt::MatchStartsWith)[0]->flags().testFlag(Qt::ItemIsEnabled));
        sections->setCurrentRow(0);
        QTest::keyClick(sections, Qt::Key_Space);
        QTRY_VERIFY(wordsOn(preview->pages()[0]).contains("1. Diagram"));
        QTest::keyClick(dialog->findChild<QComboBox*>("reportPaper"), Qt::Key_Down);
        QCOMPARE(preview->pages()[0].size, QSizeF(816, 1056));

        test::answerFileDialog(m_folder.filePath("saved"));
        QTest::mouseClick(save, Qt::LeftButton);
        QTRY_VERIFY(dialog.isNull());
        QVERIFY(QFileInfo(m_folder.filePath("saved.pdf")).size() > 10000);

        showReportDialog(document, &window);
        QCOMPARE(window.findChild<QListWidget*>()->item(0)->checkState(), Qt::Unchecked);
    }

    void closingTheDialogStopsASlowSection()
    {
        std::atomic<int> stage = 0;
        const ReportSection slow{"slow", "Slow", [&stage](const ReportSubject& subject) {
                                     for (stage = 1; !subject.stop.stop_requested();) {
                                         std::this_thread::sleep_for(std::chrono::milliseconds(2));
                                     }
                                     stage = 2;
                                     return Blocks();
                                 }};
        Document document;
        document.reset(test::workedStudy());
        QWidget window;
        showReportDialog(document, &window, {slow});
        QTRY_COMPARE(stage.load(), 1);
        QVERIFY(!window.findChild<QPushButton*>("saveReport")->isEnabled());
        QTest::keyClick(window.findChild<QDialog*>("reportDialog"), Qt::Key_Escape);
        QTRY_COMPARE(stage.load(), 2);
    }
};

QTEST_MAIN(ReportTest)
#include "report_test.moc"
