// The files in kept/ were saved by the release that brought their format version. They are never written again.
#include "core/io/files.h"
#include "core/io/json_text.h"
#include "core/io/result_tables.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/named.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QJsonArray>
#include <QTest>

using namespace feederplan;

namespace {

QString keptFile(int version)
{
    return test::projectFile(QStringLiteral("tests/study_file/kept/version-%1.fplan").arg(version));
}

/// The paths of the values of `old` that `now` lacks or has otherwise. It may have further keys.
QStringList lost(const QJsonValue& old, const QJsonValue& now, const QString& path)
{
    QStringList paths;
    if (old.isObject()) {
        for (const QString& key : old.toObject().keys()) {
            paths << lost(old[key], now[key], path + '.' + key);
        }
    } else if (old.isArray() && old.toArray().size() == now.toArray().size()) {
        for (qsizetype index = 0; index < old.toArray().size(); ++index) {
            paths << lost(old[index], now[index], path + '.' + QString::number(index + 1));
        }
    } else if (old != now && path != ".version") {
        paths << path;
    }
    return paths;
}

} // namespace

class KeptTest : public QObject {
    Q_OBJECT

private slots:
    void everyVersionOpensWhole()
    {
        for (int version = 1; version <= io::studyFormatVersion; ++version) {
            const QJsonObject old = io::parseJsonObject(io::readFile(keptFile(version)));
            QCOMPARE(old["version"], version);
            const QJsonObject savedAgain = io::parseJsonObject(io::studyText(io::readStudy(keptFile(version))));
            QCOMPARE(lost(old, savedAgain, {}).join(", "), "");
        }
    }

    void versionOneKeepsItsMeaning()
    {
        const Study study = io::readStudy(keptFile(1));
        QCOMPARE(count(study.variants), 3);
        QCOMPARE(count(study.sweeps.at(0).points), 2);
        QCOMPARE(study.base.feeder.loadKw(), 1150);
        QCOMPARE(count(study.base.catalog), count(allDeviceKinds));
        QVERIFY(!study.variants[1].result->planned.violations.empty());
        QVERIFY(study.inputsOf(study.variants[2]).budgets.empty());

        const Result& result = *study.variants[0].result;
        const Inputs inputs = study.inputsOf(study.variants[0]);
        QVERIFY(sameProblem(inputs, *result.inputs));
        QVERIFY(io::resultTables(study, 0).size() > 9);
        // A default or a unit that changed would give the same plan another price.
        const double total = result.planned.totalCost();
        COMPARE_NEAR(planning::operate(inputs, result.planned.plan).totalCost(), total, 1e-4 * total);
    }
};

QTEST_GUILESS_MAIN(KeptTest)
#include "kept_test.moc"
