#include "core/io/feeder_import.h"
#include "core/powerflow/flow.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QDir>
#include <QTest>

using namespace feederplan;

namespace {

/// Split by hand, so that the expected figures do not pass through the readers under test.
QList<QStringList> rowsOf(const QString& path)
{
    QFile file(path);
    QList<QStringList> rows;
    if (file.open(QIODevice::ReadOnly)) {
        file.readLine();
        while (!file.atEnd()) {
            rows += QString::fromUtf8(file.readLine()).trimmed().split(u',');
        }
    }
    return rows;
}

} // namespace

/// Every case of the reference folder against the results of MATPOWER's Newton power flow.
class MatpowerTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void givesMatpowersResults_data()
    {
        QTest::addColumn<QString>("name");
        for (const QFileInfo& file : QDir(test::sharedFile("data/matpower")).entryInfoList({"*.m"})) {
            QTest::newRow(qPrintable(file.baseName())) << file.baseName();
        }
    }

    void givesMatpowersResults()
    {
        QFETCH(const QString, name);
        const QDir folder(test::sharedFile("data/matpower"));
        QStringList expected;
        for (const QStringList& row : rowsOf(folder.filePath("expected.csv"))) {
            expected = row[0] == name ? row : expected;
        }
        QVERIFY(!expected.isEmpty());

        const Feeder feeder = io::readFeeder(folder.filePath(name + ".m")).feeder;
        throwOnErrors(checkFeeder(feeder));
        const powerflow::Flow flow = powerflow::solveFlow(feeder);
        QVERIFY(flow.converged);
        QCOMPARE(count(feeder.buses), expected[1].toInt());
        QCOMPARE(std::ranges::count(feeder.lines, true, &Line::closed), expected[2].toInt());
        COMPARE_NEAR(flow.loadKw, expected[3].toDouble(), 1e-5);
        COMPARE_NEAR(flow.loadKvar, expected[4].toDouble(), 1e-5);
        COMPARE_NEAR(flow.lossKw / expected[5].toDouble(), 1, 1e-4);
        COMPARE_NEAR(flow.gridKw, expected[8].toDouble(), 0.01);
        COMPARE_NEAR(flow.gridKvar, expected[9].toDouble(), 0.01);

        const auto voltages = rowsOf(folder.filePath("voltages/" + name + ".csv"));
        QCOMPARE(count(voltages), count(feeder.buses));
        const auto index = indexByName(feeder.buses);
        double worstPu = 0;
        for (const QStringList& row : voltages) {
            QVERIFY(index.contains(row[0]));
            const powerflow::BusFlow& bus = flow.buses[index[row[0]]];
            COMPARE_NEAR(bus.voltagePu, row[1].toDouble(), 1e-6);
            COMPARE_NEAR(bus.angleDeg, row[2].toDouble(), 1e-4);
            worstPu = std::max(worstPu, std::abs(bus.voltagePu - row[1].toDouble()));
        }
        qInfo("voltages within %.1e pu, loss within %.1e", worstPu, std::abs(flow.lossKw / expected[5].toDouble() - 1));
    }

    void readsTheTableOfTanakaAndOhmori()
    {
        const auto imported = io::readFeeder(test::sharedFile("data/matpower/feeder-34bus.csv"), {.kv = 11});
        const powerflow::Flow flow = powerflow::solveFlow(imported.feeder);
        COMPARE_NEAR(flow.lossKw, 221.7235, 1e-4);
        COMPARE_NEAR(flow.minVoltagePu, 0.94169, 1e-5);
        QCOMPARE(imported.feeder.buses[flow.minVoltageBus].name, "27");
    }

    void takesTiesFromASecondTable()
    {
        const auto imported = io::readFeeder(test::sharedFile("studies/feeder-33bus.csv"),
                                             {.kv = 12.66, .moreFiles = {test::sharedFile("studies/ties-33bus.csv")}});
        QCOMPARE(imported.headline(), "Table: 33 buses, 37 lines (5 open), 1 source, load 3,715 kW and 2,300 kvar.");
    }
};

QTEST_GUILESS_MAIN(MatpowerTest)
#include "matpower_test.moc"
