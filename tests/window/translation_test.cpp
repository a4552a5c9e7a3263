#include "core/study/fields.h"
#include "tests/support/paths.h"
#include "tests/window/workbench.h"

#include <QAbstractButton>
#include <QAction>
#include <QLibraryInfo>
#include <QMutex>
#include <QProcess>
#include <QRegularExpression>
#include <QSet>
#include <QTabWidget>
#include <QTest>
#include <QTranslator>

using namespace feederplan;
using namespace feederplan::test;

namespace {

QString qtTool(const QString& name)
{
    return QLibraryInfo::path(QLibraryInfo::BinariesPath) + u'/' + name;
}

/// Notes the program's strings that the translation lacks.
class Auditor : public QTranslator {
public:
    QString translate(const char* context, const char* source, const char* disambiguation, int n) const override
    {
        QString text = QTranslator::translate(context, source, disambiguation, n);
        const bool ours = QByteArray(context) == "Text" || QByteArray(context).startsWith("feederplan::ui");
        if (text.isEmpty() && ours) {
            const QMutexLocker locked(&m_mutex);
            missing.insert(QString::fromUtf8(context) + ": " + QString::fromUtf8(source));
        }
        return text;
    }

    mutable QSet<QString> missing;

private:
    mutable QMutex m_mutex;
};

} // namespace

/// A program of its own, since the table of fields is translated once.
class TranslationTest : public QObject {
    Q_OBJECT

private slots:
    void showsAGeneratedTranslationEverywhere()
    {
        if (!QFile::exists(qtTool("lupdate"))) {
            QSKIP("Qt's lupdate is not installed");
        }
        const PrivateDesktop desktop;
        QFile strings(desktop.path("strings.ts"));
        QCOMPARE(QProcess::execute(qtTool("lupdate"),
                                   {"-silent", "-I", projectFile("."), projectFile("app"), projectFile("core"),
                                    projectFile("ui"), "-locations", "none", "-ts", strings.fileName()}),
                 0);
        // Every string gets a mark at its end, except the keys.
        QString text = QString::fromUtf8(contentsOf(strings.fileName()));
        text.replace(QRegularExpression(
                         R"(<source>([^<]*)</source>(\s*<comment>[^<]*</comment>)?\s*<translation type="unfinished">)"),
                     R"(<source>\1</source>\2<translation>\1»)");
        text.replace(QRegularExpression(R"(<translation>((Ctrl\+|Shift\+|F\d)[^<]*)»)"), R"(<translation>\1)");
        QVERIFY(strings.open(QIODevice::WriteOnly) && strings.write(text.toUtf8()) > 0);
        strings.close();
        QCOMPARE(QProcess::execute(qtTool("lrelease"), {"-silent", strings.fileName()}), 0);
        Auditor auditor;
        QVERIFY(auditor.load(desktop.path("strings.qm")));
        QCoreApplication::installTranslator(&auditor);

        Workbench bench;
        bench.load(smallStudy());
        bench.solve();
        for (const QString& title : bench.window.workspace().pageTitles()) {
            QVERIFY2(title.endsWith(u'»'), qPrintable(title));
            bench.clickRow("pages", title);
        }
        auto& tabs = bench.find<QTabWidget>("results");
        for (int tab = 0; tab < tabs.count(); ++tab) {
            QVERIFY2(tabs.tabText(tab).contains(u'»'), qPrintable(tabs.tabText(tab)));
            tabs.setCurrentIndex(tab);
            QCoreApplication::processEvents();
        }
        QStringList shown;
        for (const QAction* action : bench.window.findChildren<QAction*>()) {
            shown += action->text();
        }
        for (const QAbstractButton* button : bench.window.findChildren<QAbstractButton*>()) {
            shown += button->text();
        }
        shown.removeIf([](const QString& each) { return each.isEmpty() || each.contains(u'»'); });
        QCOMPARE(shown.join(", "), "");
        QCOMPARE(auditor.missing.values().join(u'\n'), "");
        const Section& economics = section("economics");
        QCOMPARE(economics.fields[economics.fieldIndex("years")].unitIn("$"), "years»");
    }
};

QTEST_MAIN(TranslationTest)
#include "translation_test.moc"
