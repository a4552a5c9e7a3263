// What the command line saves, and what it says of it.
#include "core/io/files.h"
#include "core/io/study_file.h"
#include "core/study/text.h"
#include "tests/cli/program.h"
#include "tests/support/messages.h"
#include "tests/support/pv_study.h"

#include <QTest>

using namespace feederplan;
using test::Run;

class SavingTest : public QObject {
    Q_OBJECT

    test::Workplace m_here;

    Run cli(const QString& words) { return m_here.cli(words); }
    Run shell(const QString& line) { return m_here.run("sh", {"-c", line}); }
    QString read(const QString& name) { return QString::fromUtf8(io::readFile(m_here.path(name))); }
    Study open(const QString& name) { return io::readStudy(m_here.path(name)); }

    /// Saves the solved study with its result changed.
    void saveWith(const QString& name, const std::function<void(Result&)>& change)
    {
        Study study = open("solved.fplan");
        Result result = *study.variants[0].result;
        change(result);
        study.variants[0].result = std::make_shared<const Result>(result);
        io::writeStudy(study, m_here.path(name));
    }

private slots:
    void initTestCase()
    {
        Study study{.base = test::pvStudy()};
        study.base.solver.gap = 1e-6;
        study.base.budgets.push_back({.name = "Other", .amount = 2e6});
        io::writeStudy(study, m_here.path("pv.fplan"));
        VERIFY_STATUS(cli("solve pv.fplan --out solved.fplan"), 0);
    }

    void theProofAndTheVerdictAreSavedAndShown()
    {
        saveWith("open.fplan", [](Result& result) {
            result.proof = Proof::Open;
            result.lowerBound = result.planned.totalCost() - 30;
            result.verified = false;
            result.discrepancies = {"The sums differ."};
            result.log = {"First line", "=second"};
            result.planned.existingViolations = {{.limit = LimitKind::LineRating, .text = "The line is overloaded."}};
        });
        const Run run = cli("report open.fplan --out open.csv --json");
        QCOMPARE(run.json().value("proof"), "open");
        QCOMPARE(run.json().value("verified"), false);
        QCOMPARE(run.json().value("existing_violations").toArray().size(), 1);
        COMPARE_NEAR(run.number("gap") * run.number("total_cost"), 30, 1e-6);
        VERIFY_CONTAINS(run.err, "The sums differ.");
        for (const char* part :
             {"Proof,open", "Verified,no", "The sums differ.", "The line is overloaded.", "'=second"}) {
            VERIFY_CONTAINS(read("open.csv"), part);
        }

        saveWith("none.fplan", [](Result& result) {
            result.proof = Proof::None;
            result.lowerBound = 1;
        });
        const QJsonObject none = cli("report none.fplan --out none.csv --json").json();
        QVERIFY(none["lower_bound"].isNull() && none["gap"].isNull());
    }

    void theGapOptionTurnsTheOtherGapOff()
    {
        QCOMPARE(open("solved.fplan").variants[0].result->inputs->solver.gapOfInvestment, 0.02);
        VERIFY_STATUS(cli("solve pv.fplan --gap 0.01 --keep-proving --out wide.fplan"), 0);
        QCOMPARE(open("wide.fplan").variants[0].result->inputs->solver.gapOfInvestment, std::nullopt);
    }

    void theLogReplacesOnlyALog()
    {
        for (int time = 0; time < 2; ++time) {
            VERIFY_STATUS(cli("solve pv.fplan --log search.txt --out logged.fplan"), 0);
            const QStringList lines = read("search.txt").split('\n');
            QCOMPARE(lines.mid(1).join('\n').trimmed(),
                     open("logged.fplan").variants[0].result->log.join('\n').trimmed());
        }
        const QString before = read("pv.fplan") + read("solved.fplan");
        for (const char* words : {"--log pv.fplan", "--log solved.fplan", "--log new.fplan --out ./new.fplan"}) {
            VERIFY_STATUS(cli(QString("solve pv.fplan ") + words), 2);
        }
        QCOMPARE(read("pv.fplan") + read("solved.fplan"), before);
        QVERIFY(!m_here.has("new.fplan"));
    }

    void aRowThatWasRemovedAndAddedReopensAsSolved()
    {
        VERIFY_STATUS(
            shell(R"(feederplan-cli solve pv.fplan --set budgets.All=null --set 'budgets.All={"amount": 700}')"
                  " --out moved.fplan"),
            0);
        const Study study = open("moved.fplan");
        QVERIFY(sameProblem(study.inputsOf(study.variants[0]), *study.variants[0].result->inputs));
    }

    void theLargestPlanReopens()
    {
        VERIFY_STATUS(cli("sweep pv.fplan --set budgets=[] --set catalog.PV.unit_kw=1000 --vary "
                          "catalog.PV.max_units_per_site=1000000 --out huge.fplan"),
                      0);
        VERIFY_STATUS(cli("solve huge.fplan --set catalog.PV.max_units_per_site=1000000 --out huge.fplan"), 0);
        const Study study = open("huge.fplan");
        QCOMPARE(study.variants[0].result->planned.plan.at(0).size, 1e9);
        QCOMPARE(study.sweeps.at(0).points.at(0).plan.at(0).size, 1e9);
    }

    void aResultThatCouldNotBeOpenedIsNotSaved()
    {
        QVERIFY_THROWS_EXCEPTION(InputError, saveWith("never.fplan", [](Result& result) { result.worth.resize(9); }));
        QVERIFY(!m_here.has("never.fplan"));
    }

    void aClosedPipeDoesNotCostTheStudy()
    {
        // The program starts only once the reader has closed its end.
        shell("mkfifo gone && { read -r _ <gone; feederplan-cli solve pv.fplan --set economics.currency=" +
              QString(9000, 'E') + " --json --out piped.fplan; } | { exec <&-; echo >gone; }");
        QVERIFY(open("piped.fplan").variants[0].result);
    }

    void whatIsMadeFromAnInterruptedSearchSaysSo()
    {
        saveWith("stopped.fplan", [](Result& result) { result.status = Status::Cancelled; });
        for (const QString name : {"stopped.m", "stopped.dss", "stopped.csv"}) {
            const Run run = cli((name.endsWith("csv") ? "report" : "export") + (" stopped.fplan --out " + name));
            VERIFY_CONTAINS(run.err, "interrupted");
            VERIFY_CONTAINS(read(name), "interrupted");
        }
        for (const QString words : {"export --out stopped.m", "hosting", "reliability"}) {
            QCOMPARE(cli(words + " stopped.fplan --json").json().value("interrupted"), true);
            QCOMPARE(cli(words + " solved.fplan --json").json().value("interrupted"), false);
        }
    }

    void aSweepIsSolvedAgainForASmallerGapOrMoreTime()
    {
        VERIFY_STATUS(cli("sweep pv.fplan --vary budgets.All.amount=600 --gap 0.05 --time-limit 50 --out wide.fplan"),
                      0);
        // A figure that no solve would give shows whether the point was kept.
        const auto isKept = [&](Status status, double gap, const QString& options) {
            Study study = open("wide.fplan");
            SweepPoint& point = study.sweeps.at(0).points.at(0);
            point.status = status;
            point.figures["gap"] = gap;
            point.figures["pv_kw"] = 77;
            io::writeStudy(study, m_here.path("marked.fplan"));
            const QJsonObject json = cli("sweep marked.fplan --json " + options).json();
            return json["points"][0]["pv_kw"] == 77;
        };
        QVERIFY(isKept(Status::WithinGap, 0.01, "--gap 0.02"));
        QVERIFY(!isKept(Status::WithinGap, 0.01, "--gap 0.002"));
        // 0.1% of the total is 87, and the investment is 600.
        QVERIFY(isKept(Status::WithinGap, 0.001, "--set solver.gap=0.05 --set solver.gap_of_investment=0.2"));
        QVERIFY(!isKept(Status::WithinGap, 0.001, "--set solver.gap=0.05 --set solver.gap_of_investment=0.1"));
        QVERIFY(isKept(Status::TimeLimit, 0.3, "--gap 0.05 --time-limit 50"));
        QVERIFY(!isKept(Status::TimeLimit, 0.3, "--gap 0.05 --time-limit 60"));

        VERIFY_STATUS(cli("sweep pv.fplan --vary budgets.All.amount=600 --gap 0.05 --folder points"), 0);
        const QJsonObject again = cli("sweep pv.fplan --folder points --gap 0.002 --json").json();
        QCOMPARE(again["points"][0]["asked_gap"], 0.002);
    }
};

QTEST_GUILESS_MAIN(SavingTest)
#include "saving_test.moc"
