#include "core/io/files.h"
#include "core/io/study_file.h"
#include "core/study/named.h"
#include "tests/cli/program.h"
#include "tests/support/feeders.h"
#include "tests/support/loop_study.h"

#include <QDir>
#include <QStandardPaths>
#include <QTest>

using namespace feederplan;
using test::Run;
using test::Workplace;

namespace {

struct Desk : Workplace {
    Desk() { io::writeStudy(test::loopStudy(1), path("loop.fplan")); }
};

const QString budgets = QStringLiteral("sweep loop.fplan --vary budgets.All.amount=300:1200:4 --json ");

/// The PV that each point buys; -1 where it is not solved.
QList<double> pvOf(const Run& run)
{
    QList<double> sizes;
    for (const auto& point : run.json().value("points").toArray()) {
        sizes << point.toObject().value("pv_kw").toDouble(-1);
    }
    return sizes;
}

// Runs the tasks of an array one by one, notes each call, and loses task 2 of any array of several.
constexpr const char* standInSbatch = R"(#!/bin/sh
while [ "${1#--}" != "$1" ]; do
    case $1 in --array=*) array=${1#*=} ;; esac
    shift
done
echo "$array" >> calls
for task in $(seq "${array%-*}" "${array#*-}"); do
    [ "$task" = 2 ] && [ "$array" != 2 ] || SLURM_ARRAY_TASK_ID=$task sh "$@"
done
echo 41
)";

} // namespace

class AnalysesTest : public QObject {
    Q_OBJECT

private slots:
    void reconfigureMovesTheOpenPoint()
    {
        const Desk desk;
        const Run run = desk.cli("reconfigure loop.fplan --json --out better.fplan");
        VERIFY_STATUS(run, 0);
        QCOMPARE(run.json().value("open").toArray(),
                 QJsonArray{QJsonObject({{"from", "2"}, {"to", "3"}, {"branch", "2-3"}})});
        // R P² / V² of the three lines, with the voltages' fall left out.
        COMPARE_NEAR(run.number("loss_kw"), (10 * 0.01 + 0.25 + 0.04) * 1000 / (12.66 * 12.66), 0.03);
        COMPARE_NEAR(desk.cli("flow better.fplan --json").number("loss_kw"), run.number("loss_kw"), 1e-6);
        const Run fixed = desk.cli("reconfigure loop.fplan --switches-only --json");
        QCOMPARE(fixed.number("loss_kw"), fixed.number("initial_loss_kw"));
        VERIFY_STATUS(desk.cli("reconfigure loop.fplan --keep-limits --set limits.min_voltage_pu=0.999"), 1);
    }

    void reliabilityByHand()
    {
        const Desk desk;
        const Run run = desk.cli("reliability loop.fplan --json");
        // Each line fails 0.1 times a year, and the tie brings back 300, 200 and 300 kW after an hour.
        COMPARE_NEAR(run.number("unserved_kwh_per_year"), 80, 1e-6);
        COMPARE_NEAR(run.number("saifi"), 0.1 * (1 + 2 * 2 + 3) / 6, 1e-9);
        QVERIFY(!run.json().contains("with_plan"));
        QVERIFY(desk.cli("reliability loop.fplan --line 1-2").out.contains("Buses: 2, 3"));
        VERIFY_STATUS(desk.cli("reliability loop.fplan --line 9-9"), 2);
    }

    void hostingBeforeAndAfter()
    {
        const Desk desk;
        const auto bus = [](const QJsonValue& found, int index) { return found["buses"][index].toObject(); };
        // With no load, 1.05 pu behind 1 ohm takes 1.05 × 0.05 × 12.66² MW.
        const QJsonObject unloaded = bus(desk.cli("hosting loop.fplan --load-factor 0 --json").json(), 3);
        COMPARE_NEAR(unloaded["kw"].toDouble(), 1.05 * 0.05 * 12.66 * 12.66 * 1000, 0.05);
        QCOMPARE(unloaded["limit"], "max_voltage");
        const QJsonObject planned = desk.cli("hosting loop.fplan --for pv --solve --json").json();
        COMPARE_NEAR(bus(planned, 1).value("kw").toDouble() - bus(planned["with_plan"], 1).value("kw").toDouble(), 20,
                     0.05);
    }

    void scenariosAreSavedAndReplayed()
    {
        const Desk desk;
        VERIFY_STATUS(desk.cli("replay loop.fplan"), 2);
        const Run built = desk.cli("scenarios loop.fplan --synthetic --days 3 --json --out year.fplan");
        VERIFY_STATUS(built, 0);
        QCOMPARE(built.number("hours_per_year"), 8760);
        QCOMPARE(count(io::readStudy(desk.path("year.fplan")).base.profiles.days), 3);
        QCOMPARE(desk.cli("scenarios loop.fplan --synthetic --days 3 --json").out, built.out);

        const Run replay = desk.cli("replay year.fplan --json");
        VERIFY_STATUS(replay, 0);
        QCOMPARE(replay.number("hours"), 8760);
        const QJsonValue json = replay.json();
        COMPARE_NEAR(json["whole_year"]["demand_mwh"].toDouble(), json["study_days"]["demand_mwh"].toDouble(), 0.01);

        // Levels are means, so they hide the peak, at which bus 3 falls to 0.974 pu.
        VERIFY_STATUS(desk.cli("scenarios year.fplan --blocks 1 --demand-levels 1 --out staged.fplan"), 0);
        const Run hid = desk.cli("replay staged.fplan --set limits.min_voltage_pu=0.978 --json");
        VERIFY_STATUS(hid, 1);
        QCOMPARE(QJsonValue(hid.json())["violations"][0]["hidden"], true);
    }

    void aWrittenYearIsReadBack()
    {
        const Desk desk;
        for (const QString& file : QStringList{"year.csv", "year.xlsx"}) {
            const QJsonValue made = desk.cli("scenarios --synthetic --json --year-out " + file).json();
            const QString files =
                QString("scenarios --json --demand %1 --price %1 --pv-output %1 --wind-output %1").arg(file);
            const QJsonValue read = desk.cli(files).json();
            for (const char* series : {"load", "price_per_mwh", "pv", "wind"}) {
                COMPARE_NEAR(read["series"][series]["mean"].toDouble(-1), made["series"][series]["mean"].toDouble(),
                             1e-6);
            }
            VERIFY_STATUS(desk.cli(files + " --year-out " + file), 2);
        }
        QVERIFY(io::readFile(desk.path("year.csv")).toLower().contains("synthetic"));
    }

    void scenarioOptionsThatDoNotFitAreRefused()
    {
        const Desk desk;
        for (const auto& [words, cause] : {std::pair{"loop.fplan", "keeps no whole year"},
                                           {"loop.fplan --days 4 --keep 3", "--keep does not apply"},
                                           {"loop.fplan --method sampled --synthetic", "--synthetic does not apply"},
                                           {"loop.fplan --price-column x", "needs --price"},
                                           {"first-study --synthetic --method staged", "--method days"}}) {
            const Run run = desk.cli(QStringLiteral("scenarios --out new.fplan ") + words);
            QVERIFY2(run.status == 2 && run.err.contains(cause), qPrintable(run.err));
        }
        QVERIFY(!desk.has("new.fplan"));
        QCOMPARE(
            desk.cli("scenarios loop.fplan --samples 50 --keep 4 --json").json().value("scenarios").toArray().size(),
            4);
    }

    void aSweepIsSavedAndFinishedLater()
    {
        const Desk desk;
        QCOMPARE(pvOf(desk.cli(budgets + "--out swept.fplan")), (QList<double>{10, 20, 30, 40}));
        Study study = io::readStudy(desk.path("swept.fplan"));
        study.sweeps.at(0).points.at(1) = {};
        study.sweeps.at(0).points.at(2).figures["pv_kw"] = 77;
        io::writeStudy(study, desk.path("swept.fplan"));
        QCOMPARE(pvOf(desk.cli("sweep swept.fplan --json")), (QList<double>{10, 20, 77, 40}));
        QCOMPARE(pvOf(desk.cli("sweep swept.fplan --json --set catalog.PV.unit_kw=20")),
                 (QList<double>{20, 40, 60, 80}));
    }

    void aLostPointIsRunAlone()
    {
        const Desk desk;
        VERIFY_STATUS(desk.cli(budgets + "--folder points"), 0);
        io::writeFile(desk.path("points/point-3.json"), "{\"question\":");
        const Run merged = desk.cli("sweep loop.fplan --folder points --merge --json");
        VERIFY_STATUS(merged, 1);
        QCOMPARE(merged.json().value("lost").toArray(), QJsonArray{3});
        VERIFY_STATUS(desk.cli("sweep points --point 3"), 0);
        QCOMPARE(pvOf(desk.cli("sweep loop.fplan --folder points --merge --json")), (QList<double>{10, 20, 30, 40}));
        QCOMPARE(pvOf(desk.cli(budgets + "--folder points --merge --gap 0.1")), QList<double>(4, -1));
        VERIFY_STATUS(desk.cli(budgets + "--folder points --set economics.years=2"), 2);
    }

    void gnuParallelRunsThePoints()
    {
        if (QStandardPaths::findExecutable("parallel").isEmpty()) {
            QSKIP("GNU parallel is not installed.");
        }
        Desk desk;
        desk.environment.insert("HOME", desk.path({}));
        const Run run = desk.cli(budgets + "--runner parallel --jobs 2 --folder \"a b; $c\"");
        VERIFY_STATUS(run, 0);
        QCOMPARE(pvOf(run), (QList<double>{10, 20, 30, 40}));
        QVERIFY(desk.has("a b; $c/parallel.log"));
    }

    void aJobArrayIsSentAgainForItsLostPoint()
    {
        Desk desk;
        io::writeFile(desk.path("sbatch"), standInSbatch);
        QVERIFY(QFile::setPermissions(desk.path("sbatch"), QFile::ReadOwner | QFile::ExeOwner));
        desk.environment.insert("PATH", desk.path({}) + QDir::listSeparator() + desk.environment.value("PATH"));
        const Run run = desk.cli(budgets + "--runner slurm --folder points");
        VERIFY_STATUS(run, 0);
        QCOMPARE(pvOf(run), (QList<double>{10, 20, 30, 40}));
        QCOMPARE(io::readFile(desk.path("points/calls")), "1-4\n2\n");
    }
};

QTEST_GUILESS_MAIN(AnalysesTest)
#include "analyses_test.moc"
