#include "core/study/changes.h"
#include "core/study/checks.h"
#include "tests/support/messages.h"
#include "tests/support/pv_study.h"

#include <QTest>

using namespace feederplan;

namespace {

Inputs study()
{
    Inputs inputs = test::pvStudy();
    inputs.feeder.lines[0].name = "L";
    inputs.feeder.lines[0].lengthKm = 4;
    inputs.conductors = {{"Large", 0.125, 0.3, 0, 100}};
    inputs.catalog.push_back({.name = "Battery", .kind = DeviceKind::Storage, .storage = {.durationHours = 4}});
    return inputs;
}

Inputs changed(Inputs inputs, const QStringList& assignments)
{
    for (const QString& assignment : assignments) {
        applyChange(inputs, parseChange(assignment));
    }
    return inputs;
}

constexpr auto pinBattery = R"(pinned=[{"type": "Battery", "kind": "storage", "site": "2", "kw": 500}])";

} // namespace

class ImpliedTest : public QObject {
    Q_OBJECT

private slots:
    void aLineTakesTheValuesOfItsConductor()
    {
        const Inputs large = changed(study(), {"feeder.lines.L.conductor=Large"});
        QCOMPARE(large.feeder.lines[0].rOhm, 0.5);
        QCOMPARE(large.feeder.lines[0].xOhm, 1.2);
        COMPARE_NEAR(large.feeder.lines[0].ratingKva.value_or(0), 2192.8, 0.1);
        QCOMPARE(changed(large, {"feeder.lines.L.length_km=8"}).feeder.lines[0].rOhm, 1);
        QCOMPARE(changed(large, {"conductors.Large.r_ohm_per_km=0.5"}).feeder.lines[0].rOhm, 2);
        const Inputs added = changed(large, {"feeder.lines.*.conductor=New", R"(conductors.New={"r_ohm_per_km": 1})"});
        QCOMPARE(added.feeder.lines[0].rOhm, 4);
    }

    void aBatteryHoldsItsDuration()
    {
        const Inputs pinned = changed(study(), {pinBattery});
        QCOMPARE(pinned.pinned[0].kwh, 2000);
        QCOMPARE(changed(pinned, {"catalog.Battery.duration_hours=2"}).pinned[0].kwh, 1000);
        QCOMPARE(changed(pinned, {"pinned.1.kw=100"}).pinned[0].kwh, 400);
        QCOMPARE(changed(pinned, {"pinned.1.kwh=700", "catalog.Battery.duration_hours=2"}).pinned[0].kwh, 700);
    }

    void recordedChangesOverruleWhatTheyImply()
    {
        const Inputs from = changed(study(), {pinBattery});
        const Inputs to = changed(from, {"feeder.lines.L.conductor=Large", "feeder.lines.L.rating_kva=null",
                                         "catalog.Battery.duration_hours=2", "pinned.1.kwh=2000"});
        Inputs reached = from;
        for (const Change& change : changesBetween(from, to)) {
            applyChange(reached, change);
        }
        QVERIFY(reached == to);
    }

    void whatHasNoEffectIsWarnedOf_data()
    {
        QTest::addColumn<QString>("message");
        const auto row = [](const char* change, const char* message) { QTest::newRow(change) << message; };
        row("feeder.lines.L.conductor=Lrage", "conductor \"Lrage\", which does not exist");
        row(R"(profiles.days.Day.generators_out=["9"])", "bus \"9\", which does not exist");
        row(R"(profiles.days.Day.generators_out=["2"])", "bus 2, which can have none");
        row(R"(profiles.days.Day.lines_out=["M"])", "line \"M\", which does not exist");
        row(R"(forbidden=[{"type": "PV", "site": "L"}])", "which is a line");
        row(R"(catalog.T={"kind": "substation", "candidates": ["2"]})", "no source at the candidate sites 2");
        row(R"(catalog.C={"kind": "line", "conductor": "Large"})", "only reconductoring");
    }

    void whatHasNoEffectIsWarnedOf()
    {
        QFETCH(QString, message);
        QVERIFY(checkInputs(study()).empty());
        const std::vector<Problem> problems = checkInputs(changed(study(), {QTest::currentDataTag()}));
        QCOMPARE(problems.size(), 1U);
        QCOMPARE(problems[0].severity, Severity::Warning);
        VERIFY_CONTAINS(problems[0].message, message);
    }
};

QTEST_GUILESS_MAIN(ImpliedTest)
#include "implied_test.moc"
