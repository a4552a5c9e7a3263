#include "core/io/defaults.h"
#include "core/io/files.h"
#include "core/io/result_json.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/checks.h"
#include "core/study/fields.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"
#include "tests/support/messages.h"

#include <QDir>
#include <QJsonDocument>
#include <QStringEncoder>
#include <QTemporaryDir>
#include <QTest>

#ifdef Q_OS_UNIX
#include <csignal>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

using namespace feederplan;

namespace {

QString randomText(std::mt19937& random)
{
    static const QStringList pieces{"=1+1", "<b>x</b>", "a\"b, c", "\\", "\n", "\t", "Ø",
                                    "变",   "😀",       ".",       "*",  " ",  "7"};
    QString text = "n";
    for (unsigned left = random() % 4; left > 0; --left) {
        text += pieces[static_cast<int>(random() % pieces.size())];
    }
    return text;
}

QJsonValue randomValue(const Field& field, std::mt19937& random)
{
    const auto number = [&] {
        const double drawn = test::uniform(random, std::max(field.min, -1e6), std::min(field.max, 1e6));
        const unsigned edge = random() % 8;
        const double value = edge == 0 ? field.min : edge == 1 ? field.max : drawn;
        return field.type == FieldType::Integer ? std::ceil(std::clamp(value, -1e9, 1e9)) : value;
    };
    if (field.optional && random() % 3 == 0) {
        return {};
    }
    QJsonArray list;
    switch (field.type) {
    case FieldType::Number:
    case FieldType::Integer:
        return number();
    case FieldType::Flag:
        return random() % 2 == 0;
    case FieldType::Text:
        return randomText(random);
    case FieldType::Choice:
        return field.choices[random() % field.choices.size()].key;
    case FieldType::Names:
    case FieldType::Numbers:
        for (unsigned left = random() % 4; left > 0; --left) {
            list.append(field.type == FieldType::Names ? QJsonValue(randomText(random)) : QJsonValue(number()));
        }
    }
    return list;
}

/// Any value in its range in every field. The whole need not make sense, as a half-finished study does not.
Inputs randomInputs(std::mt19937& random)
{
    Inputs inputs;
    for (const Section* section : sections()) {
        const int rows = section->isList ? static_cast<int>(random() % 4) : 1;
        for (int row = 0; row < rows; ++row) {
            if (section->isList) {
                section->insertRow(inputs, row);
            }
            for (int field = 0; field < count(section->fields); ++field) {
                if (section->applies(inputs, row, field)) {
                    section->set(inputs, row, field, randomValue(section->fields[field], random));
                }
            }
        }
    }
    return inputs;
}

bool sameResult(const Result& a, const Result& b)
{
    const auto parts = [](const Result& r) {
        return std::tie(*r.inputs, r.status, r.planned, r.baseline, r.ac, r.lowerBound, r.firstPlanSeconds, r.seconds,
                        r.alternatives, r.binding, r.worth, r.convergence, r.notes, r.proof, r.verified,
                        r.discrepancies, r.log);
    };
    return parts(a) == parts(b);
}

Study smallStudy()
{
    Study study = io::newStudy(test::oneLineFeeder(2, 1.5, 900, 500));
    study.title = "Two buses";
    study.variants.push_back({"tight", "Little money", {{"budgets.PV.amount", 40000}}, {}});
    return study;
}

} // namespace

class StudyFileTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;
    Study m_solved = smallStudy();

    QString fileWith(const QByteArray& bytes)
    {
        QString path = m_folder.filePath("study.fplan");
        io::writeFile(path, bytes);
        return path;
    }

private slots:
    void initTestCase()
    {
        for (Variant& variant : m_solved.variants) {
            variant.result = std::make_shared<Result>(planning::solve(m_solved.inputsOf(variant)));
            QVERIFY(!variant.result->planned.plan.empty());
        }
    }

    void anyStudyComesBackAsItWas()
    {
        for (unsigned seed = 1; seed <= 150; ++seed) {
            std::mt19937 random(seed);
            Study study{randomText(random), randomText(random), randomInputs(random)};
            const Inputs other = randomInputs(random);
            study.variants.push_back({randomText(random), randomText(random), changesBetween(study.base, other), {}});
            const QByteArray text = io::studyText(study);
            const Study read = io::studyFromText(text);
            const QByteArray which = "seed " + QByteArray::number(seed);
            QVERIFY2(read.base == study.base, which);
            QVERIFY2(read.inputsOf(read.variants.at(1)) == other, which);
            QCOMPARE(read.title, study.title);
            QCOMPARE(read.description, study.description);
            QCOMPARE(read.variants[1].name, study.variants[1].name);
            QCOMPARE(read.variants[1].description, study.variants[1].description);
            QCOMPARE(io::studyText(read), text);

            io::writeCatalog(study.base.catalog, m_folder.filePath("types.json"));
            QVERIFY2(io::readCatalog(m_folder.filePath("types.json")) == study.base.catalog, which);
        }
    }

    void resultsComeBackToTheLastDigit()
    {
        const Study read = io::readStudy(fileWith(io::studyText(m_solved)));
        for (int variant = 0; variant < 2; ++variant) {
            QVERIFY(sameResult(*read.variants.at(variant).result, *m_solved.variants[variant].result));
        }
    }

    void aResultThatIsOutOfDateKeepsItsOwnInputs()
    {
        Study study = m_solved;
        study.base.feeder = test::oneLineFeeder(1, 1, 10, 5);
        study.base.catalog.clear();
        const Study read = io::studyFromText(io::studyText(study));
        QVERIFY(read.base == study.base);
        QVERIFY(sameResult(*read.variants[0].result, *m_solved.variants[0].result));
    }

    void inputsEditedByHandLeaveTheResultOutOfDate()
    {
        QByteArray text = io::studyText(m_solved);
        const Study read = io::studyFromText(text.replace(text.indexOf("\"load_kw\": 900"), 14, "\"load_kw\": 950"));
        QCOMPARE(read.base.feeder.buses[1].loadKw, 950);
        QVERIFY(sameResult(*read.variants[0].result, *m_solved.variants[0].result));
        QVERIFY(!sameProblem(*read.variants[0].result->inputs, read.base));
    }

    void aResultCancelledBeforeAnyPlanDoesNotSpoilTheFile()
    {
        Study study = smallStudy();
        study.variants[0].result = std::make_shared<Result>(
            Result{.inputs = std::make_shared<Inputs>(study.base), .status = Status::Cancelled});
        QVERIFY(io::studyFromText(io::studyText(study)).base == study.base);
    }

    void whatCouldNotBeOpenedAgainIsNotSaved()
    {
        const QByteArray old = io::studyText(smallStudy());
        const QString path = fileWith(old);
        Study study = smallStudy();
        study.base.feeder.buses[1].loadKw = std::nan("");
        VERIFY_CONTAINS(test::refusalOf([&] { io::writeStudy(study, path); }), "feeder.buses.2.load_kw");
        study = smallStudy();
        study.variants[1].name = "base";
        VERIFY_CONTAINS(test::refusalOf([&] { io::writeStudy(study, path); }), "\"base\" is used twice");
        QCOMPARE(io::readFile(path), old);
    }

    void readsWhatOtherEditorsSave()
    {
        const QByteArray text = io::studyText(m_solved);
        const QString decoded = QString::fromUtf8(text);
        const auto encoded = [&](QStringConverter::Encoding encoding) -> QByteArray {
            return QStringEncoder(encoding, QStringConverter::Flag::WriteBom).encode(decoded);
        };
        for (const QByteArray& other :
             {encoded(QStringConverter::Utf8), encoded(QStringConverter::Utf16LE), encoded(QStringConverter::Utf16BE),
              QByteArray(text).replace('\n', "\r\n"), QJsonDocument::fromJson(text).toJson()}) {
            QCOMPARE(io::studyText(io::studyFromText(other)), text);
        }
    }

    void faultsNameFilePlaceAndCause_data()
    {
        QTest::addColumn<QByteArray>("from");
        QTest::addColumn<QByteArray>("to");
        QTest::addColumn<QString>("message");
        const auto row = [](const char* from, const char* to, const char* message) {
            QTest::newRow(to) << QByteArray(from) << QByteArray(to) << QString::fromUtf8(message);
        };
        row("\"version\": 2", "\"version\": 3", "saved by a later FeederPlan, in format version 3");
        row("\"version\": 2", "\"version\": 3, \"novelty\": 1", "saved by a later FeederPlan");
        row("\"version\": 2", "\"version\": \"one\"", "version: must be a whole number");
        row("feederplan-study", "something-else", "not a FeederPlan study");
        row("\"title\": \"Two buses\",", "\"title\": \"Two buses\"", "line 5, column");
        row("Two buses", "Two b\xFCses", "line 4, column 18: this is not UTF-8");
        row("\"title\"", "\"titel\"", "titel: there is no such field");
        row("\"load_kw\": 900", "\"load_kw\": \"900\"", "feeder.buses.2.load_kw: must be a number");
        row("\"load_kw\": 900", "\"load_mw\": 0.9", "feeder.buses.2.load_mw: there is no such field");
        row("\"load_kw\": 900", "\"load_kw\": 900, \"load_kw\": 9", "\"load_kw\" is given twice");
        row("\"load_kw\": 900", "\"load_kw\": 1e999", "line ");
        row("\"gap\": 0.005", "\"gap\": 5", "solver.gap: must be from 0 to 1, not 5");
        row("\"name\": \"tight\"", "\"name\": \"base\"", "\"base\" is used twice");
        row("\"status\": \"within_gap\"", "\"status\": \"fine\"", "variants.base.result.status: must be one of");
        row("\"day_index\": 1", "\"day_index\": 7", "variants.base.result: does not fit the inputs");
    }

    void faultsNameFilePlaceAndCause()
    {
        QFETCH(QByteArray, from);
        QFETCH(QByteArray, to);
        QFETCH(QString, message);
        const QByteArray text = io::studyText(m_solved).replace(from, to);
        const QString path = fileWith(text);
        const QString failure = test::refusalOf([&] { io::readStudy(path); });
        VERIFY_CONTAINS(failure, QDir::toNativeSeparators(path) + ": ");
        VERIFY_CONTAINS(failure, message);
        QCOMPARE(io::readFile(path), text);
    }

    void aFileCutShortIsRefused()
    {
        const QByteArray text = io::studyText(m_solved).trimmed();
        for (qsizetype size = 1; size < text.size(); size += 397) {
            VERIFY_CONTAINS(test::refusalOf([&] { io::studyFromText(text.left(size)); }), "line ");
        }
    }

    void whatIsNoStudyIsRefused()
    {
        const auto failure = [](const QString& path) { return test::refusalOf([&] { io::readStudy(path); }); };
        VERIFY_CONTAINS(failure(m_folder.filePath("absent.fplan")), "absent.fplan: there is no such file");
        VERIFY_CONTAINS(failure(m_folder.path()), "is a folder");
        VERIFY_CONTAINS(failure(fileWith("")), "is empty");
        VERIFY_CONTAINS(failure(fileWith("[1]")), "not a list");
        VERIFY_CONTAINS(failure(fileWith(QByteArray(100000, '['))), "nested");
        io::writeCatalog(io::defaultCatalog(), m_folder.filePath("types.json"));
        VERIFY_CONTAINS(failure(m_folder.filePath("types.json")), "a catalog, not a study");
        QVERIFY(QFile::resize(fileWith("{}"), io::maxFileBytes + 1));
        VERIFY_CONTAINS(failure(m_folder.filePath("study.fplan")), "limit of 256 MB");
    }

    void aStudyServesAsACatalog()
    {
        QVERIFY(io::readCatalog(fileWith(io::studyText(m_solved))) == m_solved.base.catalog);
    }

    void aFailedSaveLeavesTheOldFileWhole()
    {
#ifdef Q_OS_UNIX
        const QByteArray old = io::studyText(smallStudy());
        const QString path = fileWith(old);
        // A limit on the size of files fails a write as a full disk does. Unless ignored, it kills the process.
        for (const bool killed : {false, true}) {
            const pid_t child = fork();
            if (child == 0) {
                const rlimit small{2000, 2000};
                const rlimit none{0, 0};
                setrlimit(RLIMIT_FSIZE, &small);
                setrlimit(RLIMIT_CORE, &none);
                std::signal(SIGXFSZ, killed ? SIG_DFL : SIG_IGN);
                _exit(test::refusalOf([&] { io::writeStudy(m_solved, path); }).contains("cannot be written") ? 0 : 1);
            }
            int status = 0;
            QCOMPARE(waitpid(child, &status, 0), child);
            QVERIFY(killed ? WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ : status == 0);
            QCOMPARE(io::readFile(path), old);
        }
#else
        QSKIP("This needs POSIX resource limits.");
#endif
    }

    void theDefaultStudySuitsAFeederOfAnySize()
    {
        for (const double loadKw : {0.0, 0.5, 30.0, 4000.0, 2e5, 1e7}) {
            const Study study = io::newStudy(test::oneLineFeeder(0, 0, loadKw, loadKw / 2));
            QVERIFY_THROWS_NO_EXCEPTION(throwOnErrors(checkInputs(study.base)));
            QVERIFY(io::studyFromText(io::studyText(study)).base == study.base);
        }
    }

    void devicesAreWrittenWithTheSizesThatApply()
    {
        const Plan plan{{DeviceKind::Storage, "B", "7", 2, 100, 400},
                        {DeviceKind::Capacitor, "C", "8", 1, 300},
                        {DeviceKind::Line, "L", "7-8", 1},
                        {DeviceKind::Substation, "T", "1", 3, 1000}};
        const QJsonArray expected = QJsonDocument::fromJson(R"([
            {"kind": "storage", "type": "B", "bus": "7", "year": 2, "kw": 100, "kwh": 400},
            {"kind": "capacitor", "type": "C", "bus": "8", "year": 1, "kvar": 300},
            {"kind": "line", "type": "L", "branch": "7-8", "year": 1},
            {"kind": "substation", "type": "T", "bus": "1", "year": 3, "kva": 1000}])")
                                        .array();
        QCOMPARE(io::devicesToJson(plan), expected);
        QVERIFY(io::devicesFromJson(expected, "devices") == plan);
    }
};

QTEST_GUILESS_MAIN(StudyFileTest)
#include "study_file_test.moc"
