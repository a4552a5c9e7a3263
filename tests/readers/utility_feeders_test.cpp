#include "core/io/defaults.h"
#include "core/study/named.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"

#include <QDir>

using namespace feederplan;

namespace {

const QString circuit = "New Circuit.c basekv=12.47 bus1=a r1=0 x1=0\nNew Line.ab a b r1=1 x1=2 c1=0 c0=0\n";

Feeder read(const QString& text)
{
    return io::readFeederText(text).feeder;
}

QString candidatesOf(const Feeder& feeder)
{
    QStringList names;
    for (const Bus& bus : feeder.buses) {
        if (bus.isCandidate) {
            names += bus.name;
        }
    }
    return names.join(u' ');
}

/// Lines from `bus` through the buses `bus`1 to `bus``lines`.
QString chain(const QString& bus, int lines)
{
    QString text;
    for (int i = 1; i <= lines; ++i) {
        text += QString("New Line.%1%2 %1%3 %1%2\n").arg(bus, QString::number(i), i > 1 ? QString::number(i - 1) : "");
    }
    return text;
}

} // namespace

/// What utilities' models have and the papers' feeders lack.
class UtilityFeedersTest : public QObject {
    Q_OBJECT

private slots:
    void readsPastAStrayZeroByte()
    {
        const QString zero(1, QChar());
        const Feeder feeder = read(circuit + "New Load.l bus1=b kw=100 enabled=y" + zero + "\n! The end." + zero);
        QCOMPARE(feeder.loadKw(), 100);
        VERIFY_REFUSED(read(circuit + "New Load.l bus1=b kw=1" + zero + "0"), "line 3: kw must be a number");
        VERIFY_REFUSED(read(circuit + zero), "line 3");
        VERIFY_REFUSED(read(circuit + QString(20, QChar())), "not a text file");
    }

    void worksOutALoadInTheOrderOfItsProperties_data()
    {
        QTest::addColumn<QString>("properties");
        QTest::addColumn<double>("kw");
        QTest::addColumn<double>("kvar");
        QTest::newRow("allocated at the default pf") << "xfkva=100 pf=0.8" << 44.0 << 33.0;
        QTest::newRow("allocated at its own pf") << "pf=0.8 xfkva=100" << 40.0 << 30.0;
        QTest::newRow("allocated again") << "xfkva=100 pf=0.8\nLoad.l.allocationfactor=1" << 80.0 << 60.0;
        QTest::newRow("no transformer") << "xfkva=0 pf=0.8 allocationfactor=2" << 10.0 << 7.5;
        QTest::newRow("billed") << "kwh=7200 pf=0.8 cfactor=2" << 20.0 << 15.0;
        QTest::newRow("kva") << "kva=100 pf=0.6" << 60.0 << 80.0;
        QTest::newRow("kvar stays") << "kw=100 kvar=20 pf=0.5" << 100.0 << 20.0;
        QTest::newRow("pf stays") << "kw=100 kvar=20\n~ kw=50" << 50.0 << 10.0;
        QTest::newRow("shape and pf") << "kw=1 pf=0.8 daily=meter" << 1200.0 << 900.0;
        QTest::newRow("shape alone") << "kw=1 yearly=meter" << 1200.0 << 30.0;
        QTest::newRow("kw after shape") << "pf=0.8 daily=meter kw=8" << 8.0 << 6.0;
        QTest::newRow("multipliers") << "kw=8 pf=0.8\nLoadshape.meter.useactual=no\nLoad.l.daily=meter" << 8.0 << 6.0;
    }

    void worksOutALoadInTheOrderOfItsProperties()
    {
        QFETCH(const QString, properties);
        QFETCH(const double, kw);
        QFETCH(const double, kvar);
        const Feeder feeder =
            read(circuit + "New Loadshape.meter npts=3 mult=[300 1200 500 9000] qmult=[90 30 10] useactual=yes\n" +
                 "New Load.l bus1=b " + properties);
        COMPARE_NEAR(feeder.loadKw(), kw, 1e-9);
        COMPARE_NEAR(feeder.loadKvar(), kvar, 1e-9);
    }

    void findsTheFileOfAShapeBesideItsDefinition()
    {
        test::Folder folder;
        QVERIFY(QDir().mkpath(folder.path("shapes")));
        folder.write("shapes/meter.csv", "hour,kw\n1,40\n2,70\n");
        folder.write("shapes/pq.csv", "1,40,5\n2,60,7\n");
        folder.write("shapes/meter.sng", QByteArray::fromHex("0000803f00004842")); // 1 and 50
        const QString master =
            folder.write("master.dss", circuit.toUtf8() + "Redirect shapes/s.dss\nNew Load.l bus1=b daily=s");
        const auto readWith = [&](const QByteArray& values) {
            folder.write("shapes/s.dss", "New Loadshape.s useactual=yes " + values);
            return io::readFeeder(master).feeder;
        };
        QCOMPARE(readWith("mult=(file=meter.csv col=2 header=yes)").loadKw(), 70);
        QCOMPARE(io::readFeeder(master).title, "c");
        QCOMPARE(readWith("interval=0 pqcsvfile=pq.csv").loadKvar(), 7);
        QCOMPARE(readWith("mult=(sngfile=meter.sng)").loadKw(), 50);
        QCOMPARE(readWith("mult=(file=gone.csv) useactual=no").loadKw(), 10);
        VERIFY_REFUSED(readWith("mult=(file=gone.csv)"), "s.dss, line 1: the file \"gone.csv\" is not found");
        VERIFY_REFUSED(readWith("mult=(file=meter.csv)"), "meter.csv, line 1: mult must be a number");
    }

    void leavesABankAsItsControlDoes()
    {
        // With the bank closed the line carries 1000 kW and 200 kvar, or 47 A, and b is at 119 V. With it open the line
        // carries 800 kvar.
        const auto kvarWith = [](const QString& control) {
            const Feeder feeder =
                read(circuit + "New Load.l bus1=b kw=1000 kvar=800\nNew Capacitor.c bus1=b kvar=600\n" +
                     "New CapControl.c capacitor=c element=Line.ab " + control);
            return qRound(feeder.buses[1].shuntKvar);
        };
        QCOMPARE(kvarWith(""), 0);
        QCOMPARE(kvarWith("ctratio=1 onsetting=70 offsetting=40"), 600);
        QCOMPARE(kvarWith("terminal=2 voltoverride=yes vmin=119.5"), 600);
        QCOMPARE(kvarWith("type=kvar onsetting=900 offsetting=300"), 0);
        QCOMPARE(kvarWith("type=kvar onsetting=700 offsetting=0\nCapacitor.c.states=[0]"), 600);
        QCOMPARE(kvarWith("type=voltage terminal=2 onsetting=110 offsetting=118"), 0);
        QCOMPARE(kvarWith("type=voltage terminal=2 onsetting=110 offsetting=119.5"), 600);
        QCOMPARE(kvarWith("\nSet ControlMode=off"), 600);
    }

    void offersThreePhaseBusesAtPrimaryVoltage()
    {
        const io::ImportedFeeder imported =
            io::readFeederText("New Circuit.c basekv=115 bus1=grid\nNew Line.in grid high\n"
                               "New Transformer.sub buses=[high m] kvs=[115 12.47]\n" +
                               chain("m", 4) +
                               "New Line.lateral m1.2 one.2 phases=1\nNew Line.switch one beyond switch=yes\n"
                               "New Line.two m1.1.3 two.1.3 phases=2\n"
                               "New Line.pa m2.1 joined.1 phases=1\nNew Line.pb m2.2 joined.2 phases=1\nNew Line.pc "
                               "m2.3 joined.3 phases=1\n"
                               "New Line.tie m4 one enabled=no\n"
                               "New Transformer.shop buses=[m3 shop] kvs=[12.47 0.48]\n"
                               "New Transformer.step buses=[m4 old] kvs=[12.47 4.16]\n");
        QCOMPARE(candidatesOf(imported.feeder), "m m1 m2 m3 m4 joined old");
        VERIFY_CONTAINS(imported.summary(), "three-phase buses at primary voltage (12.47, 4.16 kV): 7 of 13");

        Inputs inputs = io::newStudy(read(circuit)).base;
        io::swapFeeder(inputs, imported);
        QCOMPARE(candidatesOf(inputs.feeder), "m m1 m2 m3 m4 joined old");
    }

    void passesOverTransmissionWhereThereIsDistribution()
    {
        const QString grid = "New Circuit.c basekv=110 bus1=h\n" + chain("h", 2);
        QCOMPARE(candidatesOf(read(grid + "New Transformer.t buses=[h2 m] kvs=[110 20]\n" + chain("m", 1))), "m m1");
        QCOMPARE(candidatesOf(read(grid)), "h h1 h2");
    }

    void takesLowVoltageAsPrimaryWhereItDistributes()
    {
        QCOMPARE(candidatesOf(read("New Circuit.c basekv=11\nNew Transformer.t buses=[sourcebus l] kvs=[11 0.416]\n" +
                                   chain("l", 2))),
                 "l l1 l2");
    }

    void keepsEveryBusOfOneLevel()
    {
        for (const QString& text : {circuit, QString("New Circuit.c bus1=a\nNew Line.l a.1 b.1 phases=1"),
                                    QString("from,to,r_ohm,x_ohm,p_kw\na,b,1,1,100")}) {
            const io::ImportedFeeder imported = io::readFeederText(text, {.kv = 11});
            QCOMPARE(candidatesOf(imported.feeder), "a b");
            QVERIFY(!imported.summary().contains("candidates"));
        }
    }

    void leavesOutTheHighSideOfACase()
    {
        QCOMPARE(candidatesOf(read("mpc.baseMVA = 10;\nmpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9\n"
                                   "2 1 0 0 0 0 1 1 0 20 1 1.1 0.9\n3 1 1 0 0 0 1 1 0 20 1 1.1 0.9\n"
                                   "4 1 0.1 0 0 0 1 1 0 0.4 1 1.1 0.9];\nmpc.gen = [1 0 0 9 -9 1 10 1 9 0];\n"
                                   "mpc.branch = [1 2 0.01 0.1 0 0 0 0 1 0 1\n2 3 0.01 0.1 0 0 0 0 0 0 1\n"
                                   "3 4 0.01 0.1 0 0 0 0 1 0 1];")),
                 "2 3");
    }

    void putsUpWithWhatAnImportBreaksAlready()
    {
        const Inputs imported = io::newStudy(read(circuit)).base;
        QCOMPARE(imported.limits.existingViolations, ExistingViolations::NoWorse);
        QVERIFY(imported.economics.salvageValue);
        const Inputs blank = io::newStudy({}).base;
        QCOMPARE(blank.limits.existingViolations, ExistingViolations::MustFix);
        QVERIFY(blank.economics.salvageValue);
    }
};

QTEST_GUILESS_MAIN(UtilityFeedersTest)
#include "utility_feeders_test.moc"
