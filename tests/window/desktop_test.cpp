#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "tests/support/paths.h"
#include "tests/window/workbench.h"
#include "ui/report/report.h"
#include "ui/theme/banner.h"

#include <QAction>
#include <QApplication>
#include <QDir>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QScopeGuard>
#include <QSplitter>
#include <QStandardPaths>
#include <QTabWidget>
#include <QTest>

#include <csignal>
#include <sys/resource.h>

using namespace feederplan;
using namespace feederplan::test;

namespace {

void dropFile(Workbench& bench, const QString& path)
{
    QMimeData mime;
    mime.setUrls({QUrl::fromLocalFile(path)});
    const QPoint point = bench.canvas().isVisible()
                             ? bench.canvas().mapTo(&bench.window, bench.canvas().rect().center())
                             : bench.window.rect().center();
    QDragEnterEvent enter(point, Qt::CopyAction, &mime, Qt::LeftButton, {});
    QDropEvent drop(point, Qt::CopyAction, &mime, Qt::LeftButton, {});
    QApplication::sendEvent(bench.window.windowHandle(), &enter);
    QApplication::sendEvent(bench.window.windowHandle(), &drop);
}

void setLoad(Workbench& bench, const QString& kw)
{
    click(bench.canvas(), bench.at("6"));
    bench.enter("feeder.buses.load_kw", kw);
}

int recoveryCopies()
{
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
    return static_cast<int>(folder.entryList({"*.fplan"}).size());
}

/// Writes past this size fail, as they do on a full disk, or with `SIG_DFL` end the process half way through.
auto limitFileSize(rlim_t bytes, void (*handler)(int))
{
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit limited{bytes, usual.rlim_max};
    const rlimit noCore{0, 0};
    std::signal(SIGXFSZ, handler);
    setrlimit(RLIMIT_CORE, &noCore);
    setrlimit(RLIMIT_FSIZE, &limited);
    return qScopeGuard([usual] { setrlimit(RLIMIT_FSIZE, &usual); });
}

/// The child process of `offersUnsavedWorkAfterDyingWhileSaving`.
int editAndDieWhileSaving(const QString& path, const QString& dataFolder)
{
    const PrivateDesktop desktop(QFileInfo(path).path() + "/child");
    qputenv("XDG_DATA_HOME", QFile::encodeName(dataFolder));
    Workbench bench;
    bench.open(path);
    setLoad(bench, "777");
    if (QTest::qWaitFor([] { return recoveryCopies() == 1; }, 60000)) {
        const auto limit = limitFileSize(300, SIG_DFL);
        bench.press("Ctrl+S");
    }
    return 0;
}

/// The child process of `printsTheSameAtAnyScreenScale`. Fails where the window is not painted at full sharpness.
int printInTheDark(const QString& path, const QString& pdf)
{
    const PrivateDesktop desktop(QFileInfo(path).path() + "/child");
    const double scale = qEnvironmentVariable("QT_SCALE_FACTOR").toDouble();
    ui::applyAppearance(scale > 1 ? ui::Appearance::Dark : ui::Appearance::Light);
    Workbench bench;
    bench.open(path);
    click(bench.canvas(), bench.at("4"));
    ui::writeReport(bench.document.study(), 0, {.date = QDate(2030, 1, 1)}, pdf);
    const bool sharp = std::abs(bench.canvas().grab().width() - scale * bench.canvas().width()) <= 1;
    return sharp && bench.document.selection().buses == QStringList{"4"} ? 0 : 1;
}

double contrast(const QColor& a, const QColor& b)
{
    const auto luminance = [](const QColor& colour) {
        const auto linear = [](double part) {
            return part <= 0.04045 ? part / 12.92 : std::pow((part + 0.055) / 1.055, 2.4);
        };
        return 0.2126 * linear(colour.redF()) + 0.7152 * linear(colour.greenF()) + 0.0722 * linear(colour.blueF()) +
               0.05;
    };
    return std::max(luminance(a) / luminance(b), luminance(b) / luminance(a));
}

} // namespace

class DesktopTest : public QObject {
    Q_OBJECT

private slots:
    void init()
    {
        m_desktop = std::make_unique<PrivateDesktop>();
        m_path = m_desktop->path("six.fplan");
        io::writeStudy(smallStudy(), m_path);
    }

    void aSavedLessonKeepsItsSteps()
    {
        io::writeStudy(io::readStudy(projectFile("samples/lesson-1-voltage-drop.fplan")), m_path);
        Workbench bench;
        bench.open(m_path);
        bench.click("nextLesson");
        QVERIFY(bench.document.study().title.startsWith("Lesson 2"));
        QVERIFY(bench.document.filePath().isEmpty());
    }

    void asksBeforeUnsavedWorkIsLost()
    {
        Workbench bench;
        bench.open(m_path);
        const QByteArray first = contentsOf(m_path);
        setLoad(bench, "450");
        QVERIFY(bench.window.isWindowModified());
        bench.onMessage(QMessageBox::Cancel);
        bench.press("Ctrl+N");
        QCOMPARE(bench.document.inputs().feeder.buses.back().loadKw, 450);
        bench.onMessage(QMessageBox::Discard);
        bench.press("Ctrl+W");
        QCOMPARE(contentsOf(m_path), first);

        bench.clickRow("recent", "six");
        QTRY_VERIFY(bench.canvas().isVisible());
        setLoad(bench, "460");
        bench.onMessage(QMessageBox::Save);
        bench.press("Ctrl+Q");
        QVERIFY(!bench.window.isVisible());
        QCOMPARE(io::readStudy(m_path).base.feeder.buses.back().loadKw, 460);
        QCOMPARE(recoveryCopies(), 0);
    }

    void givesANameWithAPointItsEnding()
    {
        Workbench bench;
        bench.open(m_path);
        bench.onFileDialog(m_desktop->path("Feeder 12.66 kV"));
        bench.press("Ctrl+Shift+S");
        QCOMPARE(bench.document.filePath(), m_desktop->path("Feeder 12.66 kV.fplan"));
    }

    void keepsTheOpenStudyWhenAFileCannotBeRead()
    {
        QFile broken(m_desktop->path("broken.fplan"));
        QVERIFY(broken.open(QIODevice::WriteOnly));
        broken.write(contentsOf(m_path).left(400));
        broken.close();
        Workbench bench;
        bench.open(m_path);
        bench.onFileDialog(broken.fileName());
        bench.onMessage(QMessageBox::Ok);
        bench.press("Ctrl+O");
        QTRY_VERIFY(bench.lastMessage.contains("broken.fplan"));
        QCOMPARE(bench.document.filePath(), m_path);
        QVERIFY(bench.document.inputs() == smallStudy().base);
    }

    void keepsTheOldFileWhenTheDiskIsFull()
    {
        const QByteArray first = contentsOf(m_path);
        Workbench bench;
        bench.open(m_path);
        setLoad(bench, "450");
        {
            const auto limit = limitFileSize(300, SIG_IGN);
            bench.press("Ctrl+S");
        }
        bench.onMessage(QMessageBox::Ok);
        QTRY_VERIFY(bench.lastMessage.contains("six.fplan"));
        QCOMPARE(contentsOf(m_path), first);
        QVERIFY(bench.window.isWindowModified());
    }

    void offersUnsavedWorkAfterDyingWhileSaving()
    {
        const QByteArray first = contentsOf(m_path);
        QProcess child;
        child.start(QApplication::applicationFilePath(), {"--die-saving", m_path, m_desktop->path("data")});
        QVERIFY(child.waitForFinished(120000));
        QCOMPARE(child.exitStatus(), QProcess::CrashExit);
        QCOMPARE(contentsOf(m_path), first);

        Workbench bench;
        QVERIFY(bench.find<ui::Banner>("recovery").message().contains("six.fplan"));
        bench.click("restoreWork");
        QCOMPARE(bench.document.inputs().feeder.buses.back().loadKw, 777);
        QVERIFY(bench.window.isWindowModified());
        QCOMPARE(recoveryCopies(), 1);
        QVERIFY2(!ui::Autosave::newestLeftWork(), "The copy of a running workbench is not offered to another");
        bench.press("Ctrl+S");
        QCOMPARE(io::readStudy(m_path).base.feeder.buses.back().loadKw, 777);
        QCOMPARE(recoveryCopies(), 0);
    }

    void opensADroppedFile()
    {
        Workbench bench;
        bench.press("Ctrl+N");
        dropFile(bench, m_path);
        QTRY_COMPARE(bench.document.filePath(), m_path);
    }

    void loadsADroppedCatalog()
    {
        const Inputs saved = io::readStudy(m_path).base;
        Catalog types{saved.catalog.front()};
        types[0].name = "From the price list";
        types[0].candidates.clear();
        const QString path = m_path + ".fpcat";
        io::writeCatalog(types, path);
        {
            Workbench onStartPage;
            dropFile(onStartPage, path);
            QTRY_VERIFY(onStartPage.document.inputs().catalog == types);
        }
        Workbench bench;
        bench.open(m_path);
        dropFile(bench, path);
        QTRY_COMPARE(bench.document.inputs().catalog.size(), saved.catalog.size() + 1);
        QVERIFY(bench.document.inputs().feeder == saved.feeder);
        bench.press("Ctrl+Z");
        QVERIFY(bench.document.inputs().catalog == saved.catalog);
    }

    void cutsNoTextBesideALessonOnASmallScreen()
    {
        Workbench bench;
        bench.open(io::samplesFolder() + "/lesson-3-uncertainty.fplan");
        bench.window.resize(1366, 768);
        bench.press("Shift+F5");
        QTRY_VERIFY_WITH_TIMEOUT(bench.document.study().variants.back().result != nullptr, 60000);
        const auto shownVerdict = [&] {
            return std::ranges::any_of(bench.window.findChildren<QLabel*>("remark"), [](const QLabel* remark) {
                const QRect needed =
                    remark->fontMetrics().boundingRect(remark->contentsRect(), Qt::TextWordWrap, remark->text());
                return remark->isVisible() && remark->text().endsWith("savings as well.") &&
                       needed.height() <= remark->height();
            });
        };
        QTRY_VERIFY(shownVerdict());
        const QLineEdit& find = bench.find<QLineEdit>("find");
        QVERIFY(find.fontMetrics().horizontalAdvance(find.placeholderText()) + 30 < find.width());
    }

    void remembersTheLayout()
    {
        int sidebarWidth = 0;
        {
            Workbench bench;
            bench.open(m_path);
            QSplitter& across = bench.find<QSplitter>("across");
            const QPoint grip = across.handle(1)->geometry().center();
            drag(across, grip, grip + QPoint(50, 0));
            sidebarWidth = across.sizes().front();
            QVERIFY(sidebarWidth > grip.x() + 40);
            bench.press("F8");
            bench.press("Ctrl+Q");
        }
        Workbench bench;
        bench.open(m_path);
        QCOMPARE(bench.find<QSplitter>("across").sizes().front(), sidebarWidth);
        QVERIFY(bench.find("results").height() < 50);
        bench.clickTab("Voltage");
        QVERIFY(bench.find("results").height() > 200);
    }

    void everyPageFitsASmallScreen()
    {
        Workbench bench;
        bench.open(m_path);
        bench.solve();
        const auto& tabs = bench.find<QTabWidget>("results");
        for (int tab = 0; tab < tabs.count(); ++tab) {
            bench.clickTab(tabs.tabText(tab));
            const int least = tabs.widget(tab)->minimumSizeHint().width();
            QVERIFY2(least <= tabs.width(), qPrintable(tabs.tabText(tab) + " needs " + QString::number(least)));
        }
        for (const QString& title : bench.window.workspace().pageTitles()) {
            bench.clickRow("pages", title);
            const QSize least = bench.window.minimumSizeHint();
            QVERIFY2(least.width() <= 1280 && least.height() <= 680, qPrintable(title));
        }
    }

    void givesNoShortcutTwoMeanings()
    {
        const Workbench bench;
        QSet<QKeySequence> taken;
        for (const QAction* action : bench.window.findChildren<QAction*>()) {
            for (const QKeySequence& keys :
                 action->shortcutContext() == Qt::WindowShortcut ? action->shortcuts() : QList<QKeySequence>()) {
                QVERIFY2(!taken.contains(keys), qPrintable(keys.toString()));
                taken.insert(keys);
            }
        }
        QVERIFY(taken.size() > 20);
    }

    void leavesAnOpenMenuItsLetters()
    {
        Workbench bench;
        bench.open(m_path);
        for (const char* keys : {"Alt+V", "B"}) {
            bench.press(keys);
        }
        QCOMPARE(bench.document.stage(), ui::Stage::Before);
        QCOMPARE(bench.canvas().tool(), ui::Tool::Select);
        bench.press("B");
        QCOMPARE(bench.canvas().tool(), ui::Tool::Bus);
    }

    void isLegibleInBothPalettesAndExportsTheSameDiagram()
    {
        Workbench bench;
        bench.open(m_path);
        QList<QImage> exported;
        for (const QString name : {"light", "dark"}) {
            bench.window.findChild<QAction*>(name)->trigger();
            QCoreApplication::processEvents();
            const ui::Colours colours = bench.canvas().scene().colours;
            QCOMPARE(colours.dark, name == "dark");
            QCOMPARE(bench.canvas().grab().toImage().pixelColor(1, 1), colours.background);
            // The least contrast that WCAG 2 asks of text.
            for (const QColor& ink :
                 {colours.text, colours.muted, colours.accent, colours.good, colours.warning, colours.bad}) {
                QVERIFY2(contrast(ink, colours.background) >= 4.5, qPrintable(ink.name()));
            }
            bench.onFileDialog(m_desktop->path(name + ".png"));
            bench.window.findChild<QAction*>("exportDiagram")->trigger();
            exported.append(QImage(m_desktop->path(name + ".png")));
        }
        QCOMPARE(exported[1].pixelColor(1, 1), QColor(Qt::white));
        QCOMPARE(exported[1], exported[0]);
    }

    void printsTheSameAtAnyScreenScale()
    {
        if (QStandardPaths::findExecutable("pdftoppm").isEmpty()) {
            QSKIP("pdftoppm is not installed");
        }
        {
            Workbench bench;
            bench.open(m_path);
            bench.solve();
            bench.press("Ctrl+S");
        }
        QList<QByteArray> pages;
        for (const QString scale : {"1", "1.25", "2"}) {
            QProcess child;
            QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
            environment.insert("QT_SCALE_FACTOR", scale);
            child.setProcessEnvironment(environment);
            child.start(QApplication::applicationFilePath(), {"--print", m_path, m_desktop->path("report.pdf")});
            QVERIFY(child.waitForFinished(120000));
            QVERIFY2(child.exitStatus() == QProcess::NormalExit && child.exitCode() == 0, child.readAllStandardError());
            child.start("pdftoppm", {"-r", "40", m_desktop->path("report.pdf")});
            QVERIFY(child.waitForFinished(120000));
            pages.append(child.readAllStandardOutput());
            QVERIFY2(pages.back() == pages.front(), qPrintable("The pages differ at scale " + scale));
        }
        QCOMPARE(QImage::fromData(pages.back()).pixelColor(2, 2), QColor(Qt::white));
    }

private:
    std::unique_ptr<PrivateDesktop> m_desktop;
    QString m_path;
};

int main(int argc, char* argv[])
{
    const QApplication application(argc, argv);
    const QStringList arguments = QApplication::arguments();
    if (arguments.value(1) == "--print") {
        return printInTheDark(arguments.value(2), arguments.value(3));
    }
    if (arguments.value(1) == "--die-saving") {
        return editAndDieWhileSaving(arguments.value(2), arguments.value(3));
    }
    DesktopTest test;
    return QTest::qExec(&test, argc, argv);
}

#include "desktop_test.moc"
