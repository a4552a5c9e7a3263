#include "core/io/feeder_export.h"
#include "core/study/named.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"

#include <QDir>

using namespace feederplan;

namespace {

/// 100 kW over 1 + j2 ohm at 10 kV, where 1 pu is 10 ohm.
QString matpower(const QString& statements = {}, const QString& branch = "0.1 0.2 0 0", const QString& kv = "10")
{
    return QString("function mpc = two\nmpc.baseMVA = 10;\n"
                   "mpc.bus = [1 3 0 0 0 0 1 1 0 %1 1 1.1 0.9\n2 1 0.1 0.05 0 0 1 1 0 %1 1 1.1 0.9];\n"
                   "mpc.gen = [1 0 0 9 -9 1.02 10 1 9 0];\nmpc.branch = [1 2 %2 0 0 0 0 1 -360 360];\n")
               .arg(kv, branch) +
           statements;
}

const QString circuit = "New Circuit.c basekv=10 bus1=a r1=0 x1=0\n";

Feeder read(const QString& text)
{
    return io::readFeederText(text).feeder;
}

QString pandapower(const QString& more)
{
    return R"({"f_hz": 50, "bus": {"columns": ["name", "vn_kv"], "index": [4, 7], "data": [["A", 20], ["B", 20]]},
        "ext_grid": {"columns": ["bus", "vm_pu", "s_sc_max_mva"], "index": [0], "data": [[4, 1.01, NaN]]},
        "line": {"columns": ["from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "max_i_ka", "parallel"],
                 "index": [0], "data": [[4, 7, 3, 0.2, 0.1, 100, 99999, 2]]})" +
           more + "}";
}

/// With a second voltage level, a tap, shunts, a generator, a tie and names that are syntax somewhere.
Feeder richFeeder(std::mt19937& random)
{
    Feeder feeder = test::randomFeeder(5 + static_cast<int>(random() % 30), random);
    const auto between = [&](double low, double high) { return test::uniform(random, low, high); };
    for (Line& line : feeder.lines) {
        line.susceptanceUs = between(0, 50);
    }
    feeder.buses[2].shuntKvar = between(-200, 400);
    feeder.buses[3].shuntKw = between(0, 20);
    feeder.sources[0].voltagePu = between(0.98, 1.05);
    feeder.infeeds.push_back({"x\nNew Load.y bus1=2 kw=999", "4", between(0, 300), between(-50, 50), {}});
    feeder.lines.push_back({.name = "tie", .from = "2", .to = "5", .closed = false});
    for (const QString& name : QStringList{"=1+1", "<b>x</b>", "a\"b, c", "it's 100% !", "A.1", "a_1"}) {
        feeder.buses.push_back({.name = name, .nominalKv = 0.4, .loadKw = between(1, 60), .loadKvar = between(0, 20)});
        feeder.lines.push_back({.name = name,
                                .from = "3",
                                .to = name,
                                .rOhm = 0.004,
                                .xOhm = 0.015,
                                .susceptanceUs = -between(0, 900),
                                .conductanceUs = between(0, 900),
                                .tapRatio = between(0.95, 1.05)});
    }
    return feeder;
}

} // namespace

class FormatsTest : public QObject {
    Q_OBJECT

private slots:
    void appliesTheStatementsOfACase()
    {
        const Feeder feeder = read(matpower("define_constants;\nz = mpc.bus(end, BASE_KV)^2 / mpc.baseMVA; % ohm\n"
                                            "mpc.branch(:, [BR_R, BR_X]) = mpc.branch(:, 3:4) ./ ...\n z;\n"
                                            "if 0\n mpc.bus(:, PD) = 7;\nelse\n mpc.bus(2, PD) = -2^2 + 4.5;\nend\n"
                                            "%{\nmpc.bus(:, QD) = 9;\n%}\n",
                                            "3 4 0 0"));
        COMPARE_NEAR(feeder.lines[0].rOhm, 3, 1e-12);
        COMPARE_NEAR(feeder.lines[0].xOhm, 4, 1e-12);
        COMPARE_NEAR(feeder.loadKw(), 500, 1e-9);
        COMPARE_NEAR(feeder.loadKvar(), 50, 1e-9);
        QCOMPARE(feeder.sources[0].voltagePu, 1.02);
    }

    void refusesStatementsThatItDoesNotUnderstand()
    {
        for (const char* statement :
             {"mpc = scale_load(2, mpc);", "for k = 1:2", "system('ls');", "mpc.bus(3, 3) = 1;", "x = [1 2; 3];"}) {
            VERIFY_REFUSED(read(matpower(statement)), "line 7");
        }
        VERIFY_REFUSED(read(matpower("x = " + QString(100, u'(') + "1")), "nested");
        VERIFY_REFUSED(read(matpower("x = zeros(1e6, 1e6);")), "elements");
        VERIFY_REFUSED(read(matpower({}, "1/0 1 0 0")), "line 6: column 3");
        VERIFY_REFUSED(read(matpower().chopped(8)), "ends inside the matrix");
    }

    void takesPlaceholdersAsNoLimit()
    {
        QVERIFY(!read(matpower({}, "0.1 0.2 0 0")).lines[0].ratingKva);
        QVERIFY(!read(matpower({}, "0.1 0.2 0 99999")).lines[0].ratingKva);
        QCOMPARE(read(matpower({}, "0.1 0.2 0 2.5")).lines[0].ratingKva, 2500);
    }

    void asksForAMissingBaseVoltage()
    {
        const QString text = matpower({}, "0.1 0.2 0 0", "0");
        QVERIFY_THROWS_EXCEPTION(io::ImportQuestion, read(text));
        COMPARE_NEAR(io::readFeederText(text, {.kv = 20}).feeder.lines[0].rOhm, 4, 1e-12);
    }

    void solvesBranchesOfNoImpedance()
    {
        for (const char* branch : {"0 0 0 0", "1e-9 0 0 0"}) {
            const powerflow::Flow flow = powerflow::solveFlow(read(matpower({}, branch)));
            QVERIFY(flow.converged);
            COMPARE_NEAR(flow.minVoltagePu, 1.02, 1e-8);
        }
    }

    void convertsTheUnitsOfLineCodes()
    {
        const Feeder feeder =
            read(circuit + "New Linecode.k r1=0.4 x1=0.3 c1=0 c0=0 units=km normamps=100\n"
                           "New Line.ab a b k 250 units=m\n"
                           "New Line.bc bus1=B bus2=c units=mi len=(1 2 /) linecode=K\n"
                           "New Line.cd bus1=c.2 bus2=d.2 phases=1 rmatrix=[2] xmatrix=[1]\n"
                           "New Line.de like=ab bus1=d bus2=e\n~ length=500 // twice\nOpen Line.de 2");
        COMPARE_NEAR(feeder.lines[0].rOhm, 0.1, 1e-12);
        COMPARE_NEAR(*feeder.lines[0].ratingKva, 1732.05, 0.01);
        COMPARE_NEAR(feeder.lines[1].xOhm, 0.3 * 1.609344 / 2, 1e-12);
        COMPARE_NEAR(feeder.lines[2].rOhm, 6, 1e-12); // One phase carries what three would share.
        COMPARE_NEAR(feeder.lines[3].rOhm, 0.2, 1e-12);
        QVERIFY(!feeder.lines[3].closed);
    }

    void worksOutACable()
    {
        // Kersting's 250 kcmil concentric neutral cable, the IEEE 13-bus feeder's configuration 606. Its published
        // matrix has the means 0.7952 + j0.4322 and 0.3078 + j0.0171 ohm/mile.
        const Feeder feeder = read(
            circuit + "New CNData.c k=13 DiaStrand=0.0641 Rstrand=14.8722 GMRstrand=0.02496 epsR=2.3 InsLayer=0.22 "
                      "DiaIns=1.06 DiaCable=1.29 Rac=0.41 GMRac=0.2052 diam=0.567 Runits=mi Radunits=in GMRunits=in\n"
                      "New LineSpacing.s nconds=3 nphases=3 units=ft x=[-0.5 0 0.5] h=[-4 -4 -4]\n"
                      "New Line.l a b spacing=s cncables=[c c c] length=1 units=mi");
        COMPARE_NEAR(feeder.lines[0].rOhm, 0.4874, 0.002);
        COMPARE_NEAR(feeder.lines[0].xOhm, 0.4151, 0.002);
    }

    void readsTransformersLoadsAndCapacitors()
    {
        const io::ImportedFeeder imported = io::readFeederText(
            circuit +
            "New Transformer.t buses=[a b] conns=[delta wye] kvs=[10 0.4] kvas=[400 400] xhl=4 %loadloss=1 taps=[1.025 "
            "1]\n"
            "New Load.l bus1=b kv=0.4 kva=100 pf=0.8\nNew Capacitor.c bus1=b kv=0.5 kvar=[50 25] states=[1 0]\n"
            "New Storage.battery bus1=b\nSet LoadMult=0.5\nDOScmd echo\n");
        const Line& line = imported.feeder.lines[0];
        COMPARE_NEAR(line.rOhm, 0.004, 1e-12);
        COMPARE_NEAR(line.xOhm, 0.016, 1e-12);
        COMPARE_NEAR(line.tapRatio, 1.025, 1e-12);
        QCOMPARE(line.shiftDeg, 30);
        const Bus& bus = imported.feeder.buses[1];
        COMPARE_NEAR(bus.loadKw, 40, 1e-9);
        COMPARE_NEAR(bus.loadKvar, 30, 1e-9);
        COMPARE_NEAR(bus.shuntKvar, 32, 1e-9);
        VERIFY_CONTAINS(imported.leftOut.join(u' '), "class storage, which has no counterpart here: battery");
        VERIFY_CONTAINS(imported.leftOut.join(u' '), "not carried out: doscmd");
    }

    void holdsARegulatorAtItsTap()
    {
        const QString regulated = circuit + "New Transformer.t buses=[a b] kvs=[10 10] xhl=0.01 %loadloss=0\n"
                                            "New Load.l bus1=b kv=10 kw=1\n"
                                            "New RegControl.r transformer=t winding=2 vreg=126 band=1 ptratio=48.1125 ";
        const auto voltage = [&](const char* more) {
            return powerflow::solveFlow(read(regulated + more)).buses[1].voltagePu;
        };
        // A step is 0.625%, and 1 pu shows as 120 V.
        COMPARE_NEAR(voltage(""), 1.05, 1e-5);
        COMPARE_NEAR(voltage("maxtapchange=0"), 1, 1e-5);
        COMPARE_NEAR(voltage("maxtapchange=0 tapnum=-4"), 0.975, 1e-5);
        COMPARE_NEAR(voltage("tapnum=40\nSet ControlMode=off"), 1.1, 1e-5);
        COMPARE_NEAR(voltage("bus=b remoteptratio=45.8214"), 1, 1e-5);
    }

    void followsTheOptionsOfAScript()
    {
        const io::ImportedFeeder imported = io::readFeederText(
            circuit + "New Line.l a b\nNew Generator.f bus1=b kw=100 status=fixed\nNew Generator.v bus1=b kw=100\n"
                      "Set GenMult=0.5 LoadModel=admittance\nAllPCEatBus b\n_SolveNoControl");
        QCOMPARE(imported.feeder.infeeds.at(0).kw, 100);
        QCOMPARE(imported.feeder.infeeds.at(1).kw, 50);
        VERIFY_CONTAINS(imported.leftOut.join(u' '), "but not here: loadmodel=admittance");
    }

    void namesACaseAfterItsFile()
    {
        test::Folder folder;
        io::writeFeeder(read(matpower()), "A title", folder.path("planned.m"));
        QVERIFY(io::readFile(folder.path("planned.m")).startsWith("function mpc = planned\n"));
    }

    void keepsTheLossOfASplitPhaseService()
    {
        // 12 kW at 240 V is 50 A, which loses 2 * 0.01 * 50² W in the two wires.
        const Feeder feeder = read(
            "New Circuit.c basekv=12.47 bus1=a r1=0 x1=0\n"
            "New Transformer.t phases=1 windings=3 buses=[a.1 b.1.0 b.0.2] kvs=[7.19956 0.12 0.12] kvas=[50 50 50] "
            "%rs=[0 0 0] xhl=1e-4 xht=1e-4 xlt=1e-4\n"
            "New Line.s b.1.2 c.1.2 phases=2 rmatrix=[0.014 | 0.004 0.014] xmatrix=[0 | 0 0]\n"
            "New Load.l bus1=c.1.2 phases=2 kv=0.208 kw=12 pf=1");
        COMPARE_NEAR(powerflow::solveFlow(feeder).lossKw, 0.05, 0.001);
    }

    void followsRedirects()
    {
        test::Folder folder;
        QVERIFY(QDir().mkpath(folder.path("Parts")));
        folder.write("Parts/Lines.DSS", "New Line.ab a b r1=1 x1=1\nRedirect ..\\loads.txt\n");
        folder.write("loads.txt", "New Load.l bus1=b kw=5 kvar=1\n");
        folder.write("xy.csv", "A, 0, 0\nb, 0, 10\n");
        const Feeder feeder =
            io::readFeeder(folder.write("master.dss", circuit.toUtf8() + "Redirect parts\\lines.dss\nBusCoords xy.csv"))
                .feeder;
        QCOMPARE(feeder.loadKw(), 5);
        QVERIFY(feeder.buses[1].y < feeder.buses[0].y);

        folder.write("loads.txt", "\nredirect master.dss\n");
        VERIFY_REFUSED(io::readFeeder(folder.path("master.dss")),
                       "loads.txt, line 2: the redirect to master.dss leads round in a loop");
        for (int depth = 0; depth < 20; ++depth) {
            folder.write(QString("%1.dss").arg(depth), "redirect " + QByteArray::number(depth + 1) + ".dss");
        }
        VERIFY_REFUSED(io::readFeeder(folder.path("0.dss")), "nested more than 16");
        VERIFY_REFUSED(read(circuit + "Redirect " + folder.path("xy.csv")), "is not found");
        VERIFY_REFUSED(read(circuit + "New Line.l a b linecode=none"), "line 2: linecode.none is not defined");
        VERIFY_REFUSED(read(circuit + "Nwe Line.l a b"), "line 2: \"Nwe\" is not a command");
    }

    void readsPandapowersUnitsAndSigns()
    {
        const io::ImportedFeeder imported = io::readFeederText(pandapower(
            R"(, "sgen": {"columns": ["bus", "p_kw", "q_kvar", "scaling"], "index": [0], "data": [[7, -200, 0, 0.5]]},
            "shunt": {"columns": ["bus", "p_mw", "q_mvar", "vn_kv", "step"], "index": [0], "data": [[7, 0, -0.1, 10, 2]]},
            "svc": {"_class": "DataFrame", "_object": {"columns": ["name"], "index": [0], "data": [["Var one"]]}})"));
        const Feeder& feeder = imported.feeder;
        COMPARE_NEAR(feeder.lines[0].rOhm, 0.3, 1e-12);
        COMPARE_NEAR(feeder.lines[0].susceptanceUs, 188.4956, 1e-4);
        QVERIFY(!feeder.lines[0].ratingKva);
        COMPARE_NEAR(feeder.infeeds[0].kw, 100, 1e-9);
        COMPARE_NEAR(feeder.buses[1].shuntKvar, 800, 1e-9);
        VERIFY_CONTAINS(imported.leftOut.join(u' '), "\"svc\", which has no counterpart here: Var one");
        VERIFY_REFUSED(read(pandapower(R"(, "load": {"columns": ["bus", "p_mw"], "index": [3], "data": [[9, 1]]})")),
                       "load 3: bus 9 is not");
        VERIFY_REFUSED(read(pandapower({}).chopped(5)), "cut short");
        VERIFY_REFUSED(read("{\"a\": " + QString(100, u'[')), "nested");
    }

    void refusesWhatIsTooLargeOrNoText()
    {
        test::Folder folder;
        QFile large(folder.path("large.csv"));
        QVERIFY(large.open(QIODevice::WriteOnly) && large.resize(100'000'001));
        VERIFY_REFUSED(io::readFeeder(large.fileName()), "large.csv");
        VERIFY_REFUSED(io::readFeeder(folder.write("a.xls", "\xD0\xCF\x11\xE0 more")), "Save it as");
        VERIFY_REFUSED(read(matpower("mpc.bus = ones(100001, 13);")), "100000 buses");
    }

    void keepsAMessageThatQuotesANul()
    {
        VERIFY_CONTAINS(InputError(QChar() + QString(" is not a key")).message(), " is not a key");
    }

    void exportsGiveTheSameFlowWhenReadBack()
    {
        std::mt19937 random(6);
        for (int round = 0; round < 40; ++round) {
            const Feeder feeder = richFeeder(random);
            const powerflow::Flow flow = powerflow::solveFlow(feeder);
            QVERIFY(flow.converged);
            const Feeder asCase = read(io::matpowerCase(feeder, "a'\nb"));
            const Feeder asScript = read(io::openDssScript(feeder, "a'\nb"));
            for (const Feeder& copy : {asCase, asScript}) {
                const powerflow::Flow again = powerflow::solveFlow(copy);
                QCOMPARE(copy.buses.size(), feeder.buses.size());
                QCOMPARE(copy.lines.size(), feeder.lines.size());
                COMPARE_NEAR(again.gridKw, flow.gridKw, 1e-3);
                COMPARE_NEAR(again.gridKvar, flow.gridKvar, 1e-3);
                COMPARE_NEAR(again.minVoltagePu, flow.minVoltagePu, 1e-6);
            }
            QCOMPARE(indexByName(asCase.buses), indexByName(feeder.buses));
            QCOMPARE(indexByName(asCase.lines), indexByName(feeder.lines));
        }
    }

    void tablesGiveTheSameFeederHoweverTheyAreWritten()
    {
        std::mt19937 random(7);
        for (int round = 0; round < 60; ++round) {
            Feeder feeder = test::randomFeeder(3 + static_cast<int>(random() % 20), random);
            const QChar separator = QStringView(u",;\t|")[round % 4];
            const bool comma = random() % 2 == 0;
            const bool mega = random() % 2 == 0;
            const auto cell = [&](double value) {
                const QString text = QString::number(value, 'g', 17).replace(u'.', comma ? u',' : u'.');
                return separator + (text.contains(separator) || random() % 4 == 0 ? u'"' + text + u'"' : text);
            };
            std::ranges::reverse(feeder.lines);
            QString text =
                QStringList{"From", "To", "R (ohm)", "X (ohm)", mega ? "P (MW)" : "P (kW)"}.join(separator) + "\r\n";
            for (const Line& line : feeder.lines) {
                text += line.from + separator + line.to + cell(line.rOhm) + cell(line.xOhm) +
                        cell(findNamed(feeder.buses, line.to)->loadKw / (mega ? 1e3 : 1)) +
                        (random() % 5 == 0 ? "\n\n" : "\n");
            }
            const Feeder copy = io::readFeederText(text, {.kv = 12.66}).feeder;
            QCOMPARE(copy.sources[0].bus, "1");
            QCOMPARE(copy.lines.size(), feeder.lines.size());
            for (size_t i = 0; i < feeder.lines.size(); ++i) {
                QCOMPARE(copy.lines[i].rOhm, feeder.lines[i].rOhm);
                QCOMPARE(copy.buses[i + 1].loadKw, feeder.buses[i + 1].loadKw);
            }
        }
    }
};

QTEST_GUILESS_MAIN(FormatsTest)
#include "formats_test.moc"
