// Runs the `sh` blocks of the README and the manual as they are written, a page in a folder of its own.
// Blocks that build, install, open the window or say "# needs Slurm" do not run.
#include "core/io/files.h"
#include "tests/cli/program.h"
#include "tests/support/paths.h"

#include <QDir>
#include <QDirIterator>
#include <QRegularExpression>
#include <QTest>

using namespace feederplan;

namespace {

QString projectText(const QString& path)
{
    return QString::fromUtf8(io::readFile(test::projectFile(path)));
}

QStringList pages()
{
    return QDir(test::projectFile("docs")).entryList({"*.md"}).replaceInStrings(QRegularExpression("^"), "docs/")
           << QDir(test::projectFile(".")).entryList({"*.md"});
}

QStringList blocksToRun(const QString& page)
{
    static const QRegularExpression block(R"(^```(?:sh|bash)\n(.*?)^```)",
                                          QRegularExpression::MultilineOption |
                                              QRegularExpression::DotMatchesEverythingOption);
    static const QRegularExpression setUp(
        R"(^\s*(\./run|sudo|apt|cmake|ctest|git|packaging/|(build/bin/)?feederplan(\s|$)))",
        QRegularExpression::MultilineOption);
    QStringList blocks;
    for (const QRegularExpressionMatch& match : block.globalMatch(projectText(page))) {
        const QString text = match.captured(1);
        if (text.contains("feederplan-cli") && !text.contains(setUp) && !text.contains("# needs Slurm")) {
            blocks << text;
        }
    }
    return blocks;
}

/// Gives the folder what commands expect of a checkout. The samples are copies, since a command may write to them.
bool furnish(const test::Workplace& here)
{
    const QDir project(test::projectFile("."));
    bool done = QDir().mkpath(here.path("build")) && QFile::link(PROGRAMS_DIR, here.path("build/bin"));
    QDirIterator files(project.filePath("samples"), QDir::Files, QDirIterator::Subdirectories);
    while (done && files.hasNext()) {
        const QString source = files.next();
        const QFileInfo copy(here.path(project.relativeFilePath(source)));
        done = QDir().mkpath(copy.path()) && QFile::copy(source, copy.filePath());
    }
    return done;
}

} // namespace

class ManualTest : public QObject {
    Q_OBJECT

private slots:
    void commandsRunAsWritten_data()
    {
        QTest::addColumn<QString>("page");
        QVERIFY(blocksToRun("docs/command-line.md").size() > 5);
        for (const QString& page : pages()) {
            if (!blocksToRun(page).isEmpty()) {
                QTest::newRow(qPrintable(page)) << page;
            }
        }
    }

    void commandsRunAsWritten()
    {
        QFETCH(QString, page);
        test::Workplace here;
        here.environment.insert("HOME", here.path({}));
        QVERIFY(furnish(here));
        for (const QString& block : blocksToRun(page)) {
            const test::Run run = here.run("bash", {"-e", "-o", "pipefail", "-c", block});
            QVERIFY2(run.status == 0, qPrintable(block + "ended with " + QString::number(run.status) + ": " + run.err));
        }
    }

    void noCommandHidesInAnotherKindOfBlock()
    {
        for (const QString& page : pages()) {
            const QStringList parts = projectText(page).split("```");
            for (qsizetype block = 1; block < parts.size(); block += 2) {
                QVERIFY2(parts[block].startsWith("sh\n") || !parts[block].contains("feederplan-cli "),
                         qPrintable(page + ": " + parts[block]));
            }
        }
    }

    void theManualShowsEveryCommand()
    {
        QString manual;
        for (const QString& page : pages()) {
            manual += projectText(page);
        }
        int commands = 0;
        for (const auto& match : QRegularExpression("\n  ([a-z]+) ").globalMatch(test::Workplace().cli("--help").out)) {
            QVERIFY2(manual.contains("feederplan-cli " + match.captured(1)), qPrintable(match.captured(1)));
            ++commands;
        }
        QVERIFY(commands > 10);
    }

    void anInstalledCopyStandsAlone()
    {
        const test::Workplace here;
        // Naming the component keeps this from replacing the manifest of a real installation.
        VERIFY_STATUS(here.run(CMAKE_PROGRAM, {"--install", QFileInfo(PROGRAMS_DIR).path(), "--component",
                                               "Unspecified", "--prefix", here.path("prefix")}),
                      0);
        const QString program = here.path("prefix/bin/feederplan-cli");
        const QString sample = here.run(program, {"samples", "--json"}).json().value("samples")[0]["path"].toString();
        QVERIFY2(sample.startsWith(QFileInfo(here.path("prefix")).canonicalFilePath()), qPrintable(sample));
        VERIFY_STATUS(here.run(program, {"report", "first-study", "--out", "plan.pdf"}), 0);
        QVERIFY(io::readFile(here.path("plan.pdf")).startsWith("%PDF"));
        VERIFY_STATUS(here.run(here.path("prefix/bin/feederplan"), {"--version"}), 0);
    }

    void thePageOfFieldsIsCurrent()
    {
        QVERIFY2(test::Workplace().cli("fields --markdown").out == projectText("docs/study-fields.md"),
                 "Run: build/bin/feederplan-cli fields --markdown > docs/study-fields.md");
    }
};

QTEST_GUILESS_MAIN(ManualTest)
#include "manual_test.moc"
