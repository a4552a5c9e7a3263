#include "core/io/series.h"
#include "tests/support/feeders.h"
#include "tests/support/paths.h"

#include <QTest>

#include <algorithm>

using namespace feederplan;

namespace {

io::TimeSeries read(const QString& name, const QString& column = {})
{
    return io::SeriesFile(test::sharedFile("data/series/" + name)).series(column);
}

const char* const frenchLoad = "Total Load - Day Ahead _ Actual_202301010000-202401010000.csv";
const char* const pvgis = "tmy_45.000_8.000_2005_2023.csv";
const char* const ninja = "ninja_wind_55.5783_15.7764_corrected.csv";

} // namespace

/// Downloads as they come, against the figures that the reference folder gives for them.
class SeriesTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void readsTypicalYears()
    {
        const io::TimeSeries sun = read("703165TY.csv", "GHI");
        QCOMPARE(sun.rows, 8760);
        QCOMPARE(sun.values.size(), 8760);
        QCOMPARE(sun.utcOffsetMinutes, -540);
        COMPARE_NEAR(sun.mean, 94.6624, 1e-4);
        COMPARE_NEAR(read("703165TY.csv", "Wspd").mean, 5.072, 1e-3);
        QCOMPARE(read(pvgis, "G(h)").rows, 8760);
        COMPARE_NEAR(read(pvgis, "G(h)").mean, 163.9111, 1e-4);
        const io::TimeSeries load = read("LoadProfile.csv", "pload");
        QCOMPARE(load.values.size(), 35040);
        QCOMPARE(load.stepMinutes, 15);
    }

    void readsMarketData()
    {
        const io::TimeSeries load = read(frenchLoad, "Actual");
        QCOMPARE(load.rows, 8760);
        QCOMPARE(load.filled, 5);
        QCOMPARE(load.max, 81747);
        const io::TimeSeries german = read("entsoe2019.csv");
        QCOMPARE(german.rows, 8761);
        QCOMPARE(german.values.size(), 8760);
        QCOMPARE(german.filled, 0);
        QCOMPARE(std::ranges::count_if(german.values, [](double price) { return price < 0; }), 211);
        const io::TimeSeries danish = read("DayAheadPrices_DK2.csv", "SpotPriceEUR");
        QCOMPARE(danish.values.size(), 8760);
        QCOMPARE(danish.values.front(), 3.21);
        QCOMPARE(read(ninja).unit, "kW");
    }

    void alignsThemAll()
    {
        const io::AlignedSeries aligned = io::alignHourly({read(frenchLoad, "Actual"), read("entsoe2019.csv"),
                                                           read(ninja), read("DayAheadPrices_DK2.csv", "SpotPriceEUR"),
                                                           read("LoadProfile.csv", "pload"), read(pvgis, "G(h)")});
        for (const std::vector<double>& hourly : aligned.hourly) {
            QCOMPARE(hourly.size(), 8760);
        }
        // Hour 1 in central Europe is the first row of a file in UTC, and its last row wraps round to hour 0.
        QCOMPARE(aligned.hourly[0][1], 45709);
        QCOMPARE(aligned.hourly[0][0], 52847);
        QCOMPARE(aligned.hourly[1][0], 28.32);
        QCOMPARE(aligned.hourly[2][1], 435409.712);
        QCOMPARE(aligned.hourly[3][273 * 24 - 1], 3.21);
    }
};

QTEST_GUILESS_MAIN(SeriesTest)
#include "series_test.moc"
