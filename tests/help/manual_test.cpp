#include "ui/help/help.h"
#include "ui/help/manual.h"

#include <QDialog>
#include <QDir>
#include <QLineEdit>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTest>
#include <QTextBrowser>
#include <QToolButton>
#include <QTreeWidget>

#include <algorithm>

using namespace feederplan::ui;

class ManualTest : public QObject {
    Q_OBJECT

private slots:
    void everyLinkLeadsSomewhere()
    {
        QStringList broken;
        int links = 0;
        for (const ManualPage& page : manualPages()) {
            for (const auto& match : QRegularExpression(R"(\]\(([^) ]+)\))").globalMatch(page.markdown)) {
                const QString link = match.captured(1);
                const QString file = link.startsWith(u'#') ? page.file : link.section(u'#', 0, 0);
                const QString anchor = link.section(u'#', 1);
                const auto target = std::ranges::find(manualPages(), file, &ManualPage::file);
                const bool found =
                    target == manualPages().end()
                        ? QFile::exists(":/docs/" + file)
                        : anchor.isEmpty() || std::ranges::count(target->parts, anchor, &ManualPart::anchor) > 0;
                // Links to the web and to the source are for those who read the pages there.
                if (!found && !link.startsWith("http") && !link.startsWith("../")) {
                    broken << page.file + ": " + link;
                }
                ++links;
            }
        }
        QVERIFY(links > 20);
        QCOMPARE(broken.join(", "), "");
    }

    void opensSearchesAndGoesBack()
    {
        QWidget window;
        showHelp(&window, "results.md#compare");
        auto* page = window.findChild<QTextBrowser*>("helpPage");
        QVERIFY(page->toPlainText().startsWith("Reading the results"));
        const int position = page->verticalScrollBar()->value();
        QVERIFY(position > 0);
        QCOMPARE(window.findChild<QTreeWidget*>("helpContents")->currentItem()->text(0), "Compare");

        auto* search = window.findChild<QLineEdit*>("helpSearch");
        QTest::keyClicks(search, "stochastic tenth generator");
        QTest::keyClick(search, Qt::Key_Return);
        QVERIFY(page->toPlainText().startsWith("Lesson 3"));

        QTest::mouseClick(window.findChild<QToolButton*>("helpBack"), Qt::LeftButton);
        QVERIFY(page->toPlainText().startsWith("Reading the results"));
        QCOMPARE(page->verticalScrollBar()->value(), position);
    }

    void searchGoesToAHeadingFirst()
    {
        QWidget window;
        showHelp(&window);
        const auto* contents = window.findChild<QTreeWidget*>("helpContents");
        auto* search = window.findChild<QLineEdit*>("helpSearch");
        QTest::keyClicks(search, "hosting capacity");
        QTest::keyClick(search, Qt::Key_Return);
        QCOMPARE(contents->currentItem()->text(0), "Hosting capacity");
        QTest::keyClick(search, Qt::Key_Return);
        QVERIFY(contents->currentItem()->text(0).startsWith("Lesson 2"));
    }

    void f1OpensThePageOfADialog()
    {
        QWidget window;
        followHelpKey(window);
        QDialog dialog(&window);
        auto* field = new QLineEdit(&dialog);
        dialog.open();
        QTest::keyClick(field, Qt::Key_F1);
        QVERIFY(window.findChild<QTextBrowser*>("helpPage") == nullptr);
        dialog.setProperty("helpPage", "sweeps.md");
        QTest::keyClick(field, Qt::Key_F1);
        QVERIFY(dialog.findChild<QTextBrowser*>("helpPage")->toPlainText().startsWith("Sweeps"));
    }
};

QTEST_MAIN(ManualTest)
#include "manual_test.moc"
