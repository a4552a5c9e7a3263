// The files in kept/ were saved by the release that brought their format version. They are never written again.
#include "core/io/files.h"
#include "core/io/json_text.h"
#include "core/io/result_tables.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/claims.h"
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

/// The study of version 1, with some of its text replaced.
Study versionOneWith(const QByteArray& before, const QByteArray& after)
{
    return io::studyFromText(io::readFile(keptFile(1)).replace(before, after));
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

    void aBoundOfVersionOneIsNoProof()
    {
        const Study study = io::studyFromText(io::studyText(io::readStudy(keptFile(1))));
        const Result& result = *study.variants[0].result;
        QCOMPARE(result.proof, Proof::None);
        QVERIFY(result.lowerBound && !provenBound(result) && !provenGap(result));
        QVERIFY(!result.verified);
        QCOMPARE(result.planned.costs[CostTerm::Salvage], 0);
        QVERIFY(!study.base.economics.salvageValue);
        QCOMPARE(study.base.limits.existingViolations, ExistingViolations::MustFix);
    }

    void onlySolvedStudiesGoOnPayingSubsidiesAtPurchase()
    {
        QCOMPARE(io::readStudy(keptFile(1)).base.economics.subsidyPaid, SubsidyPaid::AtPurchase);
        QJsonObject unsolved = io::parseJsonObject(io::readFile(keptFile(1)));
        unsolved.remove("variants");
        unsolved.remove("sweeps");
        QCOMPARE(io::studyFromText(io::jsonText(unsolved)).base.economics.subsidyPaid, SubsidyPaid::WithPrice);

        const Study asking = versionOneWith("\n    \"economics\": {", R"("economics": {"subsidy_paid": "with_price",)");
        QCOMPARE(asking.base.economics.subsidyPaid, SubsidyPaid::WithPrice);
        QVERIFY(!sameProblem(asking.base, *asking.variants[0].result->inputs));
        QCOMPARE(asking.variants[0].result->planned.costs[CostTerm::Subsidy], -48000);
    }

    void aVariantOfVersionOneKeepsTheRatingThatItGaveALine()
    {
        Study old{.base = io::readStudy(keptFile(1)).base};
        old.base.conductors = {{.name = "Large", .ratingA = 400}};
        old.variants[0].changes = {{"feeder.lines.2-3.rating_kva", 1234}, {"feeder.lines.2-3.conductor", "Large"}};
        const Study study = io::studyFromText(io::studyText(old).replace("\"version\": 2", "\"version\": 1"));
        QCOMPARE(valueAt(study.inputsOf(study.variants[0]), "feeder.lines.2-3.rating_kva"), 1234);
    }

    void aResultUnderOtherRulesOfMoneySaysSo()
    {
        QVERIFY(io::readStudy(keptFile(1)).variants[0].result->notes.isEmpty());
        // As if the stored investment had a price by the km on top of that by the ohm.
        const Study study = versionOneWith("\"investment\": 105883.79", "\"investment\": 106883.79");
        const Result& result = *study.variants[0].result;
        QVERIFY(result.notes.join(' ').contains("out of date"));
        COMPARE_NEAR(result.planned.costs[CostTerm::Investment], 106883.79, 0.01);
        QCOMPARE(io::studyFromText(io::studyText(study)).variants[0].result->notes, result.notes);
    }
};

QTEST_GUILESS_MAIN(KeptTest)
#include "kept_test.moc"
