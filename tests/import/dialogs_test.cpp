#include "core/io/defaults.h"
#include "core/study/named.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/import/import.h"
#include "ui/theme/banner.h"
#include "ui/theme/theme.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QDateTime>
#include <QDialog>
#include <QLineEdit>
#include <QPointer>
#include <QPushButton>
#include <QSettings>
#include <QTabWidget>
#include <QTextBrowser>
#include <QTimer>
#include <QToolButton>
#include <QUndoStack>

using namespace feederplan;

namespace {

void awaitReading(const QDialog& dialog)
{
    const auto* job = dialog.findChild<ui::Job*>();
    QVERIFY(QTest::qWaitFor([job] { return !job->isRunning(); }, 60000));
}

/// Works the next modal dialog, and cancels it if it is still open afterwards.
void onDialog(const std::function<void(QDialog&)>& work)
{
    QTimer::singleShot(0, [work] {
        auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
        QVERIFY(dialog != nullptr);
        awaitReading(*dialog);
        work(*dialog);
        if (dialog->isVisible()) {
            dialog->reject();
        }
    });
}

QString question(const QDialog& dialog)
{
    return dialog.findChild<ui::Banner*>()->message();
}

QString summary(const QDialog& dialog)
{
    return dialog.findChild<QTextBrowser*>("summary")->toPlainText();
}

void choose(const QDialog& dialog, const QString& name, const QString& text)
{
    auto* box = dialog.findChild<QComboBox*>(name);
    QVERIFY(box != nullptr && box->findText(text) >= 0);
    box->setCurrentIndex(box->findText(text));
    emit box->activated(box->currentIndex());
    awaitReading(dialog);
}

void paste(const QDialog& dialog, const QString& text)
{
    QApplication::clipboard()->setText(text);
    dialog.findChild<QToolButton*>("paste")->click();
    awaitReading(dialog);
}

/// Two days of hourly load, with a peak of 0.6 MW.
QByteArray meterReadings()
{
    QByteArray text = "Timestamp,Load (MW)\n";
    for (int hour = 0; hour < 48; ++hour) {
        text += QDateTime({2025, 3, 1 + hour / 24}, {hour % 24, 0}).toString("yyyy-MM-dd hh:mm").toLatin1() +
                (hour == 18 ? ",0.6\n" : ",0.3\n");
    }
    return text;
}

QPushButton& importButton(const QDialog& dialog)
{
    return *dialog.findChild<QPushButton*>("accept");
}

} // namespace

class DialogsTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase()
    {
        QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, m_folder.path("settings"));
    }

    void init() { m_document.reset(io::newStudy(test::oneLineFeeder(1, 1, 500, 200))); }

    void asksForColumnsAndVoltage()
    {
        const QString path =
            m_folder.write("North.csv", "Anfang;Ziel;R (ohm);X (ohm);Spitze\nS;<b>x</b>;0,5;0,25;1,5\n");
        onDialog([](QDialog& dialog) {
            QVERIFY(!importButton(dialog).isEnabled());
            VERIFY_CONTAINS(question(dialog), "two ends of a line");
            choose(dialog, "role1", "From bus");
            choose(dialog, "role2", "To bus");
            choose(dialog, "role5", "Load");
            choose(dialog, "unit5", "MW");
            VERIFY_CONTAINS(question(dialog), "nominal voltage");
            QTest::keyClicks(dialog.findChild<QLineEdit*>("kv"), "20");
            QTRY_VERIFY(summary(dialog).contains("load 1,500 kW"));
            VERIFY_CONTAINS(summary(dialog), "at bus <b>x</b>");
            importButton(dialog).click();
        });
        const auto study = ui::importFeeder(nullptr, path);
        QVERIFY(study);
        QCOMPARE(study->title, "North");
        QCOMPARE(study->description.section("\n\n", 0, 0), "Imported from: North.csv");
        VERIFY_CONTAINS(study->description, "20 kV");
        QCOMPARE(study->base.feeder.loadKw(), 1500);
        QCOMPARE(study->base.feeder.buses[1].nominalKv, 20);
        throwOnErrors(checkInputs(study->base));
    }

    void takesEnterStraightAfterTyping()
    {
        QApplication::clipboard()->setText("from\tto\tr_ohm\tx_ohm\tp_kw\n1\t2\t1\t1\t100\n");
        onDialog([](QDialog& dialog) {
            auto* kv = dialog.findChild<QLineEdit*>("kv");
            QTest::keyClicks(kv, "11x");
            QTest::keyClick(kv, Qt::Key_Return);
            awaitReading(dialog);
            VERIFY_CONTAINS(question(dialog), "\"11x\" is not a number");
            QTest::keyClick(kv, Qt::Key_Backspace);
            QTest::keyClick(kv, Qt::Key_Return);
            awaitReading(dialog);
        });
        QCOMPARE(ui::importFeederFromClipboard(nullptr).value().base.feeder.buses[0].nominalKv, 11);
    }

    void thePreviewFollowsThePalette()
    {
        QApplication::clipboard()->setText("from\tto\tr_ohm\tx_ohm\tload_kw\n1\t2\t1\t1\t1500\n");
        onDialog([](QDialog& dialog) {
            QTest::keyClicks(dialog.findChild<QLineEdit*>("kv"), "11");
            QTRY_VERIFY(summary(dialog).contains("load 1,500 kW"));
            QWidget* diagram = dialog.findChild<QTabWidget*>()->widget(0);
            for (const QPalette& palette : {ui::lightPalette(), ui::darkPalette()}) {
                dialog.setPalette(palette);
                QCOMPARE(diagram->grab().toImage().pixelColor(2, 2), palette.base().color());
            }
        });
        QVERIFY(!ui::importFeederFromClipboard(nullptr));
    }

    void showsWhyAFileIsRefused()
    {
        onDialog([](QDialog& dialog) {
            VERIFY_CONTAINS(question(dialog), "bad.m, line 2");
            QVERIFY(!importButton(dialog).isEnabled());
        });
        QVERIFY(!ui::importFeeder(nullptr, m_folder.write("bad.m", "function mpc = bad\nloadcase('x');\n")));
    }

    void importsDaysInOneStepOfUndo()
    {
        const Profiles before = m_document.inputs().profiles;
        onDialog([](QDialog& dialog) {
            paste(dialog, "load\tprice\n" + QString("0.75\t80\n").repeated(24));
            VERIFY_CONTAINS(summary(dialog), "1 day in steps of 60 minutes");
            importButton(dialog).click();
        });
        ui::importProfiles(m_document, nullptr);
        QCOMPARE(m_document.inputs().profiles.days.at(0).load, std::vector(24, 0.75));
        QCOMPARE(m_document.inputs().profiles.days[0].timesPerYear, 365);
        throwOnErrors(m_document.problems());
        m_document.undoStack().undo();
        QVERIFY(m_document.inputs().profiles == before);
    }

    void reducesAWholeYear()
    {
        QString text = "load (MW)\n";
        for (int hour = 0; hour < 8760; ++hour) {
            text += QString::number(10 + hour % 24 + hour / 500) + u'\n';
        }
        onDialog([&](QDialog& dialog) {
            paste(dialog, text);
            importButton(dialog).click();
        });
        ui::importProfiles(m_document, nullptr);
        QCOMPARE(count(m_document.inputs().profiles.days), 8);
        QCOMPARE(count(m_document.inputs().profiles.history), 365);
        throwOnErrors(m_document.problems());
    }

    void answersWhileItReadsAndCancelsAtOnce()
    {
        QByteArray text = "from,to,r_ohm,x_ohm,p_kw,kv\n";
        for (int bus = 1; bus < 20000; ++bus) {
            text += QByteArray::number(bus / 2) + ',' + QByteArray::number(bus) + ",0.01,0.01,0.1,11\n";
        }
        QPointer<ui::Job> job;
        QMetaObject::invokeMethod(
            this,
            [&] {
                auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
                job = dialog->findChild<ui::Job*>();
                dialog->reject();
            },
            Qt::QueuedConnection);
        QVERIFY(!ui::importFeeder(nullptr, m_folder.write("large.csv", text)));
        QVERIFY2(job && job->isRunning(), "The dialog has come and gone during the reading");
        QTRY_VERIFY_WITH_TIMEOUT(job.isNull(), 60000);
    }

    void takesATimeSeriesForWhatItIs()
    {
        const QString path = m_folder.write("meter.csv", meterReadings());
        onDialog([](QDialog& dialog) { VERIFY_CONTAINS(question(dialog), "meter.csv is a time series"); });
        QVERIFY(!ui::importFeeder(nullptr, path));

        onDialog([](QDialog& /*feederDialog*/) { onDialog([](QDialog& dialog) { importButton(dialog).click(); }); });
        QVERIFY(!ui::importFeeder(nullptr, path, &m_document));
        QCOMPARE(count(m_document.inputs().profiles.days), 2);
        QCOMPARE(m_document.inputs().profiles.days[0].load[18], 1);
    }

    void scalesTheLoadsToAMeasuredPeak()
    {
        onDialog([](QDialog& dialog) {
            VERIFY_CONTAINS(summary(dialog), "The measured peak is 600 kW");
            choose(dialog, "peak", "As measured");
            importButton(dialog).click();
        });
        ui::importProfiles(m_document, nullptr, m_folder.write("meter.csv", meterReadings()));
        // The feeder's one load is 500 kW.
        QCOMPARE(m_document.inputs().profiles.days.at(0).load[18], 1.2);
        QCOMPARE(m_document.inputs().profiles.days.at(0).load[0], 0.6);
    }

    void replacesTheTypesOfOneKind()
    {
        onDialog([](QDialog& dialog) {
            paste(dialog, "kvar\tusd_per_kvar_year\n150\t0.5\n300\t0.35\n");
            choose(dialog, "others", "Remove those of these kinds");
            importButton(dialog).click();
        });
        ui::importCatalog(m_document, nullptr);
        const Catalog& catalog = m_document.inputs().catalog;
        QCOMPARE(std::ranges::count(catalog, DeviceKind::Capacitor, &DeviceType::kind), 2);
        QVERIFY(std::ranges::count(catalog, DeviceKind::Pv, &DeviceType::kind) > 0);
        QCOMPARE(catalog.back().unitSize, 300);
        throwOnErrors(m_document.problems());
    }

private:
    test::Folder m_folder;
    ui::Document m_document;
};

QTEST_MAIN(DialogsTest)
#include "dialogs_test.moc"
