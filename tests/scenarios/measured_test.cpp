#include "core/scenarios/measured.h"
#include "core/scenarios/representative_days.h"
#include "core/scenarios/staged_clusters.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QTest>
#include <QTimeZone>

using namespace feederplan;
using namespace feederplan::scenarios;

namespace {

/// The same value at every step of so many days.
Measured level(Measure measure, const QString& heading, double value, int days = 365, int year = 2023, int minutes = 60)
{
    QString text = "time," + heading + '\n';
    const QDateTime start(QDate(year, 1, 1), QTime(0, 0), QTimeZone::utc());
    for (qint64 minute = 0; minute < qint64{days} * 24 * 60; minute += minutes) {
        text += start.addSecs(60 * minute).toString(u"yyyy-MM-dd HH:mm,") + QString::number(value) + '\n';
    }
    return {measure, io::SeriesFile::fromText(text, "level.csv").series({})};
}

Measured published(Measure measure, const QString& name, const QString& column = {})
{
    const io::SeriesFile file(test::sharedFile("data/series/" + name));
    return {measure, file.series(column.isEmpty() ? likelyColumn(measure, file.columns()) : column)};
}

QString refusal(const Sources& sources)
{
    try {
        gather(sources);
    } catch (const InputError& error) {
        return error.message();
    }
    return {};
}

double meanOf(const std::vector<Day>& days, Quantity quantity)
{
    return durationCurve(days, quantity).mean;
}

void checkReductions(const Year& year)
{
    const Reduction days = representativeDays(year);
    const Reduction staged = stagedScenarios(year);
    QCOMPARE(count(days.profiles.days), 8);
    QCOMPARE(count(staged.profiles.days), 216);
    QCOMPARE(durationCurve(days.profiles.days, &Day::load).peak(), 1.0);
    for (const Reduction* reduction : {&days, &staged}) {
        COMPARE_NEAR(durationCurve(reduction->profiles.days, &Day::load).totalHours(), 8760, 1e-6);
        for (const Quantity quantity : allQuantities) {
            COMPARE_NEAR(meanOf(reduction->profiles.days, quantity), meanOf(year.days, quantity), 1e-6);
        }
    }
}

} // namespace

class MeasuredTest : public QObject {
    Q_OBJECT

private slots:
    void unitsInHeadingsAreConverted()
    {
        const Records records = gather({.measured = {level(Measure::Price, "Price (ct/kWh)", 12),
                                                     level(Measure::WindSpeed, "Wind (km/h)", 36),
                                                     level(Measure::Irradiance, "Sun (Wh/m2)", 50, 365, 2023, 30)},
                                        .priceFactor = 2})
                                    .records;
        QCOMPARE(records.pricePerMwh.at(100), 240.0);
        QCOMPARE(records.windSpeed.at(100), 10.0);
        QCOMPARE(records.irradiance.at(100), 100.0);
        QVERIFY2(records.origin.contains("of level.csv, times 20."), qPrintable(records.origin));
    }

    void whatCannotBeAYearIsRefused()
    {
        QVERIFY(refusal({{level(Measure::Demand, "Load", 1, 31)}}).contains("31 days"));
        const Measured output = level(Measure::WindOutput, "Farm (MW)", 5);
        const Measured speed{Measure::WindSpeed, output.series};
        QVERIFY(refusal({{speed}}).contains("is in MW"));
        QVERIFY(refusal({{speed, output}}).contains("only one"));
        QVERIFY(refusal({{{Measure::ReactiveDemand, output.series}}}).contains("needs the demand"));
    }

    void syntheticSeriesFillALeapYear()
    {
        const Records records =
            gather({.measured = {level(Measure::Demand, "Load", 7, 366, 2024)}, .synthetic = {&Day::wind}}).records;
        const Year year = yearFromRecords(records);
        QCOMPARE(count(year.days), 366);
        QCOMPARE(year.days[365].wind, year.days[364].wind);
        QVERIFY(year.origin.contains("Wind speed: synthetic"));
    }

    void aColumnIsGuessedOnlyWhereOneFits()
    {
        QCOMPARE(likelyColumn(Measure::Irradiance, {"DNI (W/m^2)", "GHI source", "GHI (W/m^2)"}), "GHI (W/m^2)");
        QCOMPARE(likelyColumn(Measure::Price, {"SpotPriceDKK", "SpotPriceEUR"}), QString());
        const QStringList meter{"F3 Load (MW)", "F3 Load (Mvar)", "Load forecast (MW)", "F3 Current (A)"};
        QCOMPARE(likelyColumn(Measure::Demand, meter), "F3 Load (MW)");
        QCOMPARE(likelyColumn(Measure::ReactiveDemand, meter), "F3 Load (Mvar)");
        QCOMPARE(likelyColumn(Measure::Price, {"x"}), "x");
    }

    /// The expected figures are those that the data's own page lists.
    void entsoeAndTmy3()
    {
        SKIP_WITHOUT_SHARED();
        const Records records =
            gather({{published(Measure::Demand, "Total Load - Day Ahead _ Actual_202301010000-202401010000.csv"),
                     published(Measure::Price, "entsoe2019.csv"), published(Measure::Irradiance, "703165TY.csv"),
                     published(Measure::WindSpeed, "703165TY.csv")}})
                .records;
        QCOMPARE(std::ranges::max(records.demand), 81747.0);
        QCOMPARE(std::ranges::count_if(records.pricePerMwh, [](double price) { return price < 0; }), 211);
        const Year linear =
            yearFromRecords(records, {.turbine = parseCurve("0:0,100:1", {}), .windMeasuredAtM = 10, .hubHeightM = 10});
        COMPARE_NEAR(1000 * meanOf(linear.days, &Day::pv), 94.6624, 1e-3);
        COMPARE_NEAR(100 * meanOf(linear.days, &Day::wind), 5.072, 1e-3);
        checkReductions(yearFromRecords(records));
    }

    void simbenchPvgisAndNinja()
    {
        SKIP_WITHOUT_SHARED();
        const Records records = gather({{published(Measure::Demand, "LoadProfile.csv"),
                                         published(Measure::ReactiveDemand, "LoadProfile.csv"),
                                         published(Measure::Price, "DayAheadPrices_DK2.csv", "SpotPriceEUR"),
                                         published(Measure::Irradiance, "tmy_45.000_8.000_2005_2023.csv"),
                                         published(Measure::WindOutput, "ninja_wind_55.5783_15.7764_corrected.csv")}})
                                    .records;
        const Year year = yearFromRecords(records, {.pv = parseCurve("0:0,2000:2", {})});
        COMPARE_NEAR(1000 * meanOf(year.days, &Day::pv), 163.9111, 1e-2);
        checkReductions(year);
    }
};

QTEST_GUILESS_MAIN(MeasuredTest)
#include "measured_test.moc"
