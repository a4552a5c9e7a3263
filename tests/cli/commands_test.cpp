#include "core/io/defaults.h"
#include "core/io/files.h"
#include "core/io/study_file.h"
#include "tests/cli/program.h"
#include "tests/support/messages.h"
#include "tests/support/paths.h"
#include "tests/support/pv_study.h"

#include <QDir>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QTest>

using namespace feederplan;
using test::Run;

namespace {

Study pvStudy()
{
    Study study{.title = "Hand-checked", .base = test::pvStudy()};
    study.base.solver.gap = 1e-6;
    study.variants.push_back({"lean", {}, {{"budgets.All.amount", 650}}, {}});
    return study;
}

constexpr double nothingCost = 87600;
constexpr double moduleSaving = 438 - 300;

/// The receiving voltage of a resistive line from 1 pu solves v^2 - v + r p = 0.
double voltageBehind(double rOhm, double loadKw, double kv)
{
    return (1 + std::sqrt(1 - 4 * rOhm * loadKw / 1000 / (kv * kv))) / 2;
}

} // namespace

class CommandsTest : public QObject {
    Q_OBJECT

    test::Workplace m_here;

    Run cli(const QString& words) { return m_here.cli(words); }
    void write(const QString& name, const QByteArray& bytes) { io::writeFile(m_here.path(name), bytes); }
    QString read(const QString& name) { return QString::fromUtf8(io::readFile(m_here.path(name))); }

private slots:
    void initTestCase()
    {
        io::writeStudy(pvStudy(), m_here.path("pv.fplan"));
        write("line.csv", "from,to,r_ohm,x_ohm,p_kw,q_kvar\n1,2,10,0,1000,0\n");
        write("unknown-bus.json", R"({"devices": [{"kind": "pv", "bus": "9", "kw": 10}]})");
        write("no-size.json", R"({"devices": [{"kind": "pv", "bus": "2"}]})");
        write("nothing.json", R"({"devices": []})");
        write("no-devices.json", "{}");
    }

    void everyCommandHasHelp()
    {
        const Run overview = cli("--help");
        VERIFY_STATUS(overview, 0);
        const QString manual = cli("--man-page").out;
        for (const char* name : {"flow", "import", "solve", "evaluate", "report", "export", "series", "scenarios",
                                 "reconfigure", "hosting", "sweep"}) {
            VERIFY_CONTAINS(overview.out, QString("\n  %1 ").arg(name));
            VERIFY_CONTAINS(manual, QString("feederplan\\-cli %1 ").arg(name));
            const Run help = cli(QString(name) + " --help");
            VERIFY_STATUS(help, 0);
            VERIFY_CONTAINS(help.out, "--json");
        }
        VERIFY_CONTAINS(cli("--version").out, QRegularExpression("^feederplan-cli \\d+\\.\\d+"));
        QCOMPARE(cli("").status, 2);
    }

    void badInputNamesItsCause_data()
    {
        QTest::addColumn<QString>("message");
        const auto row = [](const char* words, const char* message) { QTest::newRow(words) << message; };
        row("slove pv.fplan", "Did you mean solve?");
        row("solve", "solve needs a STUDY");
        row("solve pv.fplan more", "\"more\"");
        row("solve absent.fplan", "absent.fplan: there is no such file");
        row("solve pv.fplan --gapp 1", "Did you mean --gap?");
        row("solve pv.fplan --gap", "--gap needs a value");
        row("solve pv.fplan --out --json", "--out needs a value");
        row("solve pv.fplan --gap 5", "--gap must be a number from 0 to 1");
        row("solve pv.fplan --gap nan", "--gap must be a number");
        row("solve pv.fplan --gap 0,01", "--gap must be a number");
        row("solve pv.fplan --gap 0.1 --gap 0.2", "given twice");
        row("solve pv.fplan --threads 1.5", "--threads must be a whole number");
        row("solve pv.fplan --time-limit -1", "--time-limit must be");
        row("solve pv.fplan --variant fat", "Its variants are base, lean");
        row("solve pv.fplan --set economics.years=0", "economics.years: must be from 1");
        row("solve pv.fplan --set economy.years=2", "a path starts with one of");
        row("solve pv.fplan --set feeder.lines.1-2.closed=false", "no path to a source");
        row("solve pv.fplan --out nowhere/a.fplan", "its folder does not exist");
        row("solve pv.fplan --out line.csv", "line.csv is not a study");
        row("import line.csv --kv 10", "import needs --out");
        row("import line.csv --out new.fplan", "--kv");
        row("import pv.fplan --out new.fplan", "is a study already");
        row("report pv.fplan --out new.docx", "must end in one of .pdf, .xlsx, .csv");
        row("report pv.fplan --out new.pdf --sections cost", "has no section \"cost\"");
        row("report line.csv --kv 10 --out line.csv", "would be replaced");
        row("export pv.fplan --out new.m --period 3", "from 1 to 2");
        row("export pv.fplan --out new.lp --planned", "is for a feeder");
        row("evaluate pv.fplan --plan unknown-bus.json", "unknown-bus.json: devices.1: PV is at bus \"9\"");
        row("evaluate pv.fplan --plan no-size.json", "devices.1.kw: is missing");
        row("evaluate pv.fplan --plan no-devices.json", "a plan is");
        row("fields economy", "no section \"economy\"");
    }

    void badInputNamesItsCause()
    {
        QFETCH(QString, message);
        const QDir folder(m_here.path("."));
        const QStringList before = folder.entryList();
        const Run run = cli(QTest::currentDataTag());
        VERIFY_STATUS(run, 2);
        QCOMPARE(run.out, "");
        VERIFY_CONTAINS(run.err, message);
        QCOMPARE(QDir(folder.path()).entryList(), before);
    }

    void flowMatchesTheClosedForm()
    {
        const Run run = cli("flow line.csv --kv 10 --json");
        VERIFY_STATUS(run, 0);
        const double voltagePu = voltageBehind(10, 1000, 10);
        QVERIFY(run.json().value("converged").toBool());
        QCOMPARE(run.number("load_kw"), 1000);
        QCOMPARE(run.number("load_kvar"), 0);
        COMPARE_NEAR(run.number("loss_kw"), 1000 / voltagePu - 1000, 1e-4);
        COMPARE_NEAR(run.number("min_voltage_pu"), voltagePu, 1e-7);
        const QJsonValue bus = run.json().value("buses")[1];
        QCOMPARE(bus["bus"], "2");
        COMPARE_NEAR(bus["voltage_pu"].toDouble(), voltagePu, 1e-7);
        COMPARE_NEAR(bus["angle_deg"].toDouble(1), 0, 1e-7);
        VERIFY_CONTAINS(cli("flow line.csv --kv 10 --lines").out, "0.887298 pu at bus 2");
    }

    void aFlowWithNoSolutionSaysWhatCanBeCarried()
    {
        // The line carries at most V^2 / 4R, which is 2,500 kW.
        const Run run = cli("flow line.csv --kv 10 --load-factor 5 --json");
        VERIFY_STATUS(run, 1);
        QCOMPARE(run.json().value("converged"), false);
        COMPARE_NEAR(run.number("carried_fraction"), 0.5, 0.01);
    }

    void solvePrintsTheWholeInterface()
    {
        const QString before = read("pv.fplan");
        const Run run = cli("solve pv.fplan --json");
        VERIFY_STATUS(run, 0);
        QCOMPARE(run.err, "");
        const QJsonObject json = run.json();
        QCOMPARE(json["status"], "within_gap");
        COMPARE_NEAR(run.number("baseline_cost"), nothingCost, 0.01);
        COMPARE_NEAR(run.number("total_cost"), nothingCost - 5 * moduleSaving, 0.01);
        COMPARE_NEAR(json["ac"]["total_cost"].toDouble(), nothingCost - 5 * moduleSaving, 0.01);
        COMPARE_NEAR(json["ac"]["max_voltage_error_pu"].toDouble(1), 0, 1e-6);
        COMPARE_NEAR(run.number("gap"), 1 - run.number("lower_bound") / run.number("total_cost"), 1e-12);
        QVERIFY(run.number("first_plan_seconds") <= run.number("seconds"));
        double sum = 0;
        for (const auto& amount : json["costs"].toObject()) {
            sum += amount.toDouble();
        }
        COMPARE_NEAR(sum, run.number("total_cost"), 1e-6);
        const QJsonObject device{{"kind", "pv"}, {"type", "PV"}, {"bus", "2"}, {"year", 1}, {"kw", 50}};
        QCOMPARE(json["devices"], QJsonArray{device});
        QCOMPARE(json["violations"], QJsonArray());
        QVERIFY(json["alternatives"][0]["total_cost"].toDouble() > run.number("total_cost"));
        QVERIFY(json["alternatives"][0]["devices"].isArray());
        VERIFY_CONTAINS(cli("solve pv.fplan").out, "86,910.00 $ a year");
        QCOMPARE(read("pv.fplan"), before);
    }

    void variantAndSettingsChangeThePlanAndAreSaved()
    {
        COMPARE_NEAR(cli("solve pv.fplan --variant lean --json").number("total_cost"), nothingCost - 2 * moduleSaving,
                     0.01);
        VERIFY_STATUS(
            cli("solve pv.fplan --variant=lean --set catalog.*.cost_per_unit=200 --threads 1 --out saved.fplan"), 0);
        const Study saved = io::readStudy(m_here.path("saved.fplan"));
        QVERIFY(saved.base == pvStudy().base);
        QVERIFY(!saved.variants[0].result);
        const Result& result = *saved.variants[1].result;
        COMPARE_NEAR(result.planned.totalCost(), nothingCost - 3 * (438 - 200), 0.01);
        QVERIFY(sameProblem(*result.inputs, saved.inputsOf(saved.variants[1])));
    }

    void anotherFeederKeepsTheRestOfTheStudy()
    {
        write("two-loads.csv", "from,to,r_ohm,x_ohm,p_kw,q_kvar\n1,2,0,0,100,0\n2,3,0,0,100,0\n");
        const Run run = cli("solve pv.fplan --variant lean --feeder two-loads.csv --kv 11 --json");
        VERIFY_STATUS(run, 0);
        COMPARE_NEAR(run.number("total_cost"), 2 * nothingCost - 2 * moduleSaving, 0.01);
        QCOMPARE(run.json().value("devices")[0]["bus"], "2");
    }

    void brokenLimitsArePrintedWithStatusOne()
    {
        const Run run = cli("solve pv.fplan --set feeder.lines.1-2.rating_kva=60 --json");
        VERIFY_STATUS(run, 1);
        QCOMPARE(run.json().value("status"), "limits_violated");
        const QJsonValue violation = run.json().value("violations")[0];
        QCOMPARE(violation["place"], "1-2");
        COMPARE_NEAR(violation["shortfall"].toDouble(), 40, 0.01);
    }

    void evaluateTakesWhatSolvePrintsOrWhatIsTyped()
    {
        write("plan.json", cli("solve pv.fplan --json").out.toUtf8());
        Run run = cli("evaluate pv.fplan --plan plan.json --json");
        VERIFY_STATUS(run, 0);
        QCOMPARE(run.json().value("status"), "evaluated");
        COMPARE_NEAR(run.number("total_cost"), nothingCost - 5 * moduleSaving, 0.01);

        run = cli("evaluate pv.fplan --plan plan.json --variant lean --json");
        VERIFY_STATUS(run, 1);
        COMPARE_NEAR(run.json().value("violations")[0]["shortfall"].toDouble(), 1500 - 650, 0.01);

        write("typed.json", R"({"devices": [{"kind": "pv", "bus": 2, "kw": 30}]})");
        COMPARE_NEAR(cli("evaluate pv.fplan --plan typed.json --json").number("total_cost"),
                     nothingCost - 3 * moduleSaving, 0.01);
        COMPARE_NEAR(cli("evaluate pv.fplan --plan nothing.json --json").number("total_cost"), nothingCost, 0.01);
    }

    void anImportedFeederCanBeSolvedAtOnce()
    {
        const Run imported =
            cli("import line.csv --kv 20 --set limits.min_voltage_pu=0.93 --out imported.fplan --json");
        VERIFY_STATUS(imported, 0);
        QCOMPARE(imported.number("buses"), 2);
        QCOMPARE(io::readStudy(m_here.path("imported.fplan")).base.limits.minVoltagePu, 0.93);
        const Run solved = cli("solve imported.fplan --json");
        VERIFY_STATUS(solved, 0);
        QVERIFY(solved.number("total_cost") < solved.number("baseline_cost"));
    }

    void importTakesACatalogAndProfiles()
    {
        io::writeFile(m_here.path("prices.csv"), "kvar;usd_per_kvar_year\n150;0,5\n");
        io::writeFile(m_here.path("day.csv"), "load,price\n" + QByteArray("0.5,80\n").repeated(48));
        const QString command =
            "import line.csv --kv 20 --catalog prices.csv --profiles day.csv --step 30 --out own.fplan";
        VERIFY_STATUS(cli(command), 0);
        const Inputs inputs = io::readStudy(m_here.path("own.fplan")).base;
        QCOMPARE(inputs.catalog.at(0).upkeepPerUnitYear, 75);
        QCOMPARE(inputs.profiles.days.at(0).load, std::vector(48, 0.5));
        VERIFY_STATUS(cli(command + " --set catalog.PV.enabled=false"), 2);

        io::writeCatalog(inputs.catalog, m_here.path("kept.fpcat"));
        VERIFY_STATUS(cli("import line.csv --kv 20 --catalog kept.fpcat --out again.fplan"), 0);
        QVERIFY(io::readStudy(m_here.path("again.fplan")).base.catalog == inputs.catalog);
    }

    void reportSolvesOnlyWhereItMust()
    {
        VERIFY_CONTAINS(cli("report pv.fplan --out a.csv --sections plan").err, "Solving");
        VERIFY_CONTAINS(read("a.csv"), "pv,PV,2,,1,50,kW,,1500,690,no");
        cli("solve pv.fplan --out solved.fplan");
        QCOMPARE(cli("report solved.fplan --out a.xlsx").err, "");
        QVERIFY(read("a.xlsx").startsWith("PK"));
        VERIFY_CONTAINS(cli("report solved.fplan --set budgets.All.amount=300 --out a.csv").err, "Solving");
        VERIFY_CONTAINS(read("a.csv"), "Total,87600,87462,-138");
    }

    void reportWritesAPdfWithNoDisplay()
    {
        m_here.environment.insert("QT_QPA_PLATFORM", "xcb");
        VERIFY_STATUS(cli("report pv.fplan --all-variants --paper letter --out a.pdf"), 0);
        m_here.environment.remove("QT_QPA_PLATFORM");
        QVERIFY(read("a.pdf").startsWith("%PDF"));
        if (QStandardPaths::findExecutable("pdftotext").isEmpty()) {
            QSKIP("pdftotext is not installed.");
        }
        const QString text = m_here.run("pdftotext", {"a.pdf", "-"}).out;
        VERIFY_CONTAINS(text, "86,910");
        VERIFY_CONTAINS(text, "87,324");
    }

    void anExportedFeederHasTheFlowOfItsPlan_data()
    {
        QTest::addColumn<QString>("file");
        QTest::newRow("MATPOWER") << "out.m";
        QTest::newRow("OpenDSS") << "out.dss";
    }

    void anExportedFeederHasTheFlowOfItsPlan()
    {
        QFETCH(QString, file);
        const QString command = "export pv.fplan --set feeder.lines.1-2.r_ohm=30 --out " + file;
        const auto voltage = [&] { return cli("flow --json " + file).number("min_voltage_pu"); };
        VERIFY_STATUS(cli(command), 0);
        COMPARE_NEAR(voltage(), voltageBehind(30, 100, 12.66), 1e-6);
        // By day, 50 kW of PV give 5 kW.
        VERIFY_STATUS(cli(command + " --planned --period 2"), 0);
        COMPARE_NEAR(voltage(), voltageBehind(30, 95, 12.66), 1e-6);
    }

    void anExportedModelHasTheSameOptimum()
    {
        if (QStandardPaths::findExecutable("cbc").isEmpty()) {
            QSKIP("cbc is not installed.");
        }
        for (const QString file : {"model.mps", "model.lp"}) {
            VERIFY_STATUS(cli("export pv.fplan --variant lean --out " + file), 0);
            const QString log = m_here.run("cbc", {file, "solve"}).out;
            COMPARE_NEAR(QRegularExpression("Objective value: +(\\S+)").match(log).captured(1).toDouble(),
                         nothingCost - 2 * moduleSaving, 0.01);
        }
    }

    void seriesPrintsItsSummary()
    {
        write("load.csv", "time,load_kw,price\n2023-01-01 00:00,1,9\n2023-01-01 00:30,2,9\n2023-01-01 01:00,6,9\n");
        const Run run = cli("series load.csv --column load_kw --json");
        VERIFY_STATUS(run, 0);
        for (const auto& [key, value] :
             {std::pair{"rows", 3}, {"step_minutes", 30}, {"mean", 3}, {"min", 1}, {"max", 6}}) {
            QCOMPARE(run.number(key), value);
        }
        VERIFY_CONTAINS(cli("series load.csv --column wind").err, "load_kw");
    }

    void aDecimalCommaInTheLocaleChangesNothing()
    {
        const QString command = "solve pv.fplan --gap 0.000001 --set budgets.All.amount=650.5";
        const QString usual = cli(command).out.section('\n', 1);
        m_here.environment.insert("LC_ALL", "de_DE.UTF-8");
        const QString german = cli(command).out.section('\n', 1);
        m_here.environment.insert("LC_ALL", "C.UTF-8");
        VERIFY_CONTAINS(german, "87,324.00");
        QCOMPARE(german, usual);
    }

    void namesCannotSteerTheTerminal()
    {
        Study study = pvStudy();
        study.base.catalog[0].name = "P\x1b[2JV";
        io::writeStudy(study, m_here.path("escape.fplan"));
        VERIFY_CONTAINS(cli("solve escape.fplan").out, "P [2JV");
    }

    void interruptKeepsTheBestPlan()
    {
#ifdef Q_OS_LINUX
        if (QStandardPaths::findExecutable("script").isEmpty()) {
            QSKIP("script, which provides a terminal, is not installed.");
        }
        std::mt19937 random(1);
        io::writeStudy(io::newStudy(test::randomFeeder(400, random)), m_here.path("large.fplan"));
        m_here.environment.insert("TERM", "xterm");
        m_here.environment.insert("SHELL", "/bin/sh");
        QProcess terminal;
        m_here.start(terminal, "script",
                     {"-qec", "exec feederplan-cli solve large.fplan --gap 0 --json --out kept.fplan >stopped.json",
                      "/dev/null"});
        QByteArray shown;
        while (!shown.contains("best ") && terminal.waitForReadyRead(600000)) {
            shown += terminal.readAllStandardOutput();
        }
        VERIFY_CONTAINS(shown, QRegularExpression("\\r +\\d+%  \\d+ s  best [\\d,]+"));
        terminal.write("\x03");
        const Run run = test::Workplace::finish(terminal);
        QVERIFY(run.status == 0 || run.status == 1);
        const Run printed{0, read("stopped.json"), {}};
        QCOMPARE(printed.json().value("status"), "cancelled");
        QVERIFY(printed.number("total_cost") > 0);
        QCOMPARE(io::readStudy(m_here.path("kept.fplan")).variants[0].result->planned.totalCost(),
                 printed.number("total_cost"));
#else
        QSKIP("This needs the script program of Linux.");
#endif
    }

    void everyPublicCaseImports()
    {
        SKIP_WITHOUT_SHARED();
        const QFileInfoList cases = QDir(test::sharedFile("data/matpower")).entryInfoList({"case*.m"});
        QVERIFY(!cases.isEmpty());
        for (const QFileInfo& file : cases) {
            VERIFY_STATUS(cli("import --kv 12.66 --out case.fplan \"" + file.filePath() + '"'), 0);
            const Run run = cli("evaluate case.fplan --plan nothing.json --json");
            QVERIFY2(run.number("total_cost") > 0, qPrintable(file.fileName() + ": " + run.err));
        }
    }
};

QTEST_GUILESS_MAIN(CommandsTest)
#include "commands_test.moc"
