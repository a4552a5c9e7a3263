#include "core/io/feeder_import.h"
#include "core/powerflow/flow.h"
#include "core/study/checks.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QRegularExpression>
#include <QTest>

using namespace feederplan;

namespace {

io::ImportedFeeder read(const QString& name)
{
    return io::readFeeder(test::sharedFile("data/opendss/" + name));
}

} // namespace

class OpenDssTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void givesTheLossesOfBalancedFeeders_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<int>("buses");
        QTest::addColumn<double>("quotedKw"); // OpenDSS's own, from the file's header.
        QTest::addColumn<double>("idealKw");  // With an ideal source at 1 pu.
        QTest::newRow("33") << "2_Zhu2002_33buses.dss" << 33 << 201.6 << 202.686;
        QTest::newRow("70") << "3_Huang2002_70buses.dss" << 70 << 223.6 << 225.019;
        QTest::newRow("136") << "4_Brazil_136buses.dss" << 136 << 318.8 << 320.315;
    }

    void givesTheLossesOfBalancedFeeders()
    {
        QFETCH(const QString, name);
        QFETCH(const int, buses);
        QFETCH(const double, quotedKw);
        QFETCH(const double, idealKw);
        const io::ImportedFeeder imported = read("balanced/" + name);
        QCOMPARE(count(imported.feeder.buses), buses);
        QVERIFY(!imported.summary().contains("unbalanced"));
        const double lossKw = powerflow::solveFlow(imported.feeder).lossKw;
        qInfo("loss %.2f kW", lossKw);
        COMPARE_NEAR(lossKw / quotedKw, 1, 0.01);
        COMPARE_NEAR(lossKw / idealKw, 1, 0.01);
    }

    void balancesTheIeeeFeeders_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<double>("loadKw"); // The sum of the kW in the files.
        QTest::newRow("13") << "13Bus/IEEE13Nodeckt.dss" << 3466.0;
        QTest::newRow("34") << "34Bus/ieee34Mod1.dss" << 1769.0;
        QTest::newRow("123") << "123Bus/IEEE123Master.dss" << 3490.0;
    }

    void balancesTheIeeeFeeders()
    {
        QFETCH(const QString, name);
        QFETCH(const double, loadKw);
        const io::ImportedFeeder imported = read("ieee/" + name);
        throwOnErrors(checkFeeder(imported.feeder));
        QVERIFY(imported.summary().contains("This feeder is unbalanced"));
        const powerflow::Flow flow = powerflow::solveFlow(imported.feeder);
        qInfo("loss %.1f kW, voltages %.4f to %.4f pu", flow.lossKw, flow.minVoltagePu, flow.maxVoltagePu);
        COMPARE_NEAR(flow.loadKw, loadKw, 1e-6);
        QVERIFY(flow.minVoltagePu > 0.9 && flow.maxVoltagePu < 1.06);
    }

    void opensUtilityFeeders_data()
    {
        QTest::addColumn<QString>("master");
        QTest::addColumn<double>("loadKw");
        QTest::addColumn<double>("lossKw");
        QFile table(test::sharedFile("data/feeders/expected.csv"));
        QVERIFY(table.open(QIODevice::ReadOnly));
        for (const QByteArray& row : table.readAll().trimmed().split('\n').mid(1)) {
            const QByteArrayList cells = row.split(',');
            QTest::newRow(cells[0]) << QString(cells[1]) << cells[5].toDouble() << cells[7].toDouble();
        }
    }

    /// OpenDSS's loads follow their voltage, and its loss includes that of unbalance, so neither can be met exactly.
    void opensUtilityFeeders()
    {
        QFETCH(const QString, master);
        QFETCH(const double, loadKw);
        QFETCH(const double, lossKw);
        const Feeder feeder = io::readFeeder(test::sharedFile("data/feeders/" + master)).feeder;
        throwOnErrors(checkFeeder(feeder));
        const powerflow::Flow flow = powerflow::solveFlow(feeder);
        qInfo("load %+.1f%%, loss %+.1f%%", 100 * (flow.loadKw / loadKw - 1), 100 * (flow.lossKw / lossKw - 1));
        const bool isUtilitys = master.startsWith("epri") || master.startsWith("smartds");
        COMPARE_NEAR(flow.loadKw / loadKw, 1, isUtilitys ? 0.025 : 0.06);
        QVERIFY(flow.lossKw < 1.03 * lossKw);
        // A bank of two transformers has no balanced equivalent.
        QVERIFY(flow.lossKw > (isUtilitys ? 0.97 : 0.8) * lossKw || master.contains("open-yd"));
    }

    void liesBetweenThePhases()
    {
        const Feeder feeder = read("ieee/13Bus/IEEE13Nodeckt.dss").feeder;
        const powerflow::Flow flow = powerflow::solveFlow(feeder);
        QFile report(test::sharedFile("data/opendss/results/IEEE13Nodeckt_VLN_Node.Txt"));
        QVERIFY(report.open(QIODevice::ReadOnly));
        QMap<QString, QList<double>> phases;
        QString bus;
        const QRegularExpression row(R"(^\s*(\S+)[ .]+[123] +\S+ /_ +\S+ +(\S+))", QRegularExpression::MultilineOption);
        for (const auto& match : row.globalMatch(QString::fromLatin1(report.readAll()))) {
            bus = match.captured(1) == u'-' ? bus : match.captured(1);
            phases[bus] += match.captured(2).toDouble();
        }
        // A bank moves in whole steps, so it may be one step from the mean of three regulators. Drops count from it.
        const auto meanOf = [](const QList<double>& pu) { return (pu[0] + pu[1] + pu[2]) / 3; };
        const double offsetPu = flow.buses[indexByName(feeder.buses)["RG60"]].voltagePu - meanOf(phases["RG60"]);
        int compared = 0;
        double worstPu = 0;
        for (int i = 0; i < count(feeder.buses); ++i) {
            if (const QList<double> pu = phases[feeder.buses[i].name.toUpper()]; pu.size() == 3 && i > 1) {
                worstPu = std::max(worstPu, std::abs(flow.buses[i].voltagePu - offsetPu - meanOf(pu)));
                const double shifted = flow.buses[i].voltagePu - offsetPu;
                QVERIFY(shifted > std::ranges::min(pu) && shifted < std::ranges::max(pu));
                ++compared;
            }
        }
        qInfo("regulator %.4f pu from the mean of the phases, drops within %.4f pu", offsetPu, worstPu);
        QCOMPARE(compared, 9);
        QVERIFY(worstPu < 0.002);
        QVERIFY(std::abs(offsetPu) < 1.1 * 0.00625);
    }

    void worksOutImpedancesFromGeometry()
    {
        // By hand: the phases are 2.5, 4.5 and 7 ft apart, so x = 0.12134 ln(4.286 / 0.0244) = 0.627 ohm/mile.
        const Feeder feeder = read("ieee/4Bus-YY-Bal/4Bus-YY-Bal.DSS").feeder;
        const Line* line = findNamed(feeder.lines, "line1");
        COMPARE_NEAR(line->rOhm * 5280 / 2000, 0.306, 0.001);
        COMPARE_NEAR(line->xOhm * 5280 / 2000, 0.627, 0.001);
    }

    void refusesAPartOfAModel()
    {
        try {
            read("ieee/IEEELineCodes.DSS");
            QFAIL("It was read.");
        } catch (const InputError& error) {
            QVERIFY(error.message().contains("defines no circuit"));
        }
    }
};

QTEST_GUILESS_MAIN(OpenDssTest)
#include "opendss_test.moc"
