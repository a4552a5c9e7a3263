#include "core/io/series.h"
#include "tests/readers/reading.h"
#include "tests/support/feeders.h"

#include <xlsxwriter.h>

#include <numeric>

using namespace feederplan;

namespace {

QDateTime utc(int year, int month, int day, int hour = 0)
{
    return {QDate(year, month, day), QTime(hour, 0), Qt::UTC};
}

/// Rows that count their steps from 0, under clock times that `clock` makes of UTC.
template <class Clock>
QString table(const QString& heading, const QDateTime& start, int steps, int minutes, Clock clock)
{
    QString text = heading + ";value\n";
    for (int step = 0; step < steps; ++step) {
        text += clock(start.addSecs(60LL * minutes * step)) + u';' + QString::number(step) + u'\n';
    }
    return text;
}

QString inUtc(const QDateTime& start, int steps, int minutes = 60)
{
    return table("time (UTC)", start, steps, minutes,
                 [](const QDateTime& time) { return time.toString("yyyy-MM-dd HH:mm"); });
}

io::TimeSeries read(const QString& text, const io::SeriesOptions& options = {})
{
    return io::SeriesFile::fromText(text, "a.csv", options).series({});
}

std::vector<double> counting(int steps)
{
    std::vector<double> values(steps);
    std::iota(values.begin(), values.end(), 0);
    return values;
}

} // namespace

class SeriesTest : public QObject {
    Q_OBJECT

private slots:
    void readsTheUsualTimes_data()
    {
        QTest::addColumn<QString>("format");
        for (const char* format : {"yyyy-MM-ddTHH:mm:ssZ", "yyyy-MM-dd HH:mm:ss.zzz+00:00", "dd.MM.yyyy HH:mm",
                                   "M/d/yyyy h:mm AP", "dd/MM/yy HH:mm", "yyyyMMdd:HHmm", "dd-MMM-yyyy HH:mm",
                                   "MMM d, yyyy h:mm AP", "yyyy/MM/dd HH:mm' - and on'"}) {
            QTest::newRow(format) << format;
        }
    }

    void readsTheUsualTimes()
    {
        QFETCH(const QString, format);
        const io::TimeSeries series = read(table("time", utc(2023, 2, 3), 200, 30,
                                                 [&](const QDateTime& t) { return QLocale::c().toString(t, format); }));
        QCOMPARE(series.start, utc(2023, 2, 3));
        QCOMPARE(series.stepMinutes, 30);
        QCOMPARE(series.values, counting(200));
    }

    void readsTimesOverSeveralColumns()
    {
        const auto columns = [](const QDateTime& time) { return time.toString("yyyy;M;d;H"); };
        QCOMPARE(read(table("YEAR;MO;DY;HR", utc(2023, 2, 3), 48, 60, columns)).start, utc(2023, 2, 3));
        const auto ending = [](const QDateTime& time) {
            return time.toString("yyyy-MM-dd;") + QString::number(time.time().hour() + 1);
        };
        const io::TimeSeries series = read(table("Date;Hour", utc(2023, 2, 3), 48, 60, ending));
        QCOMPARE(series.start, utc(2023, 2, 3));
        QCOMPARE(series.values, counting(48));
    }

    void readsTheDatesOfAWorkbook()
    {
        test::Folder folder;
        lxw_workbook* book = workbook_new(qPrintable(folder.path("a.xlsx")));
        lxw_worksheet* sheet = workbook_add_worksheet(book, nullptr);
        lxw_format* format = workbook_add_format(book);
        format_set_num_format(format, "dd/mm/yyyy hh:mm");
        worksheet_write_string(sheet, 0, 0, "Time", nullptr);
        worksheet_write_string(sheet, 0, 1, "Load", nullptr);
        for (int step = 0; step < 96; ++step) {
            worksheet_write_number(sheet, step + 1, 0, 44927 + step / 96.0, format);
            worksheet_write_number(sheet, step + 1, 1, step, nullptr);
        }
        workbook_close(book);
        const io::TimeSeries series = io::SeriesFile(folder.path("a.xlsx")).series("load");
        QCOMPARE(series.start, utc(2023, 1, 1));
        QCOMPARE(series.stepMinutes, 15);
        QCOMPARE(series.values, counting(96));
    }

    void readsDatesThatAreBareNumbers()
    {
        for (const char* text : {"time,kW\n45306,1\n45306.0104167,2\n45306.0208333,3\n",
                                 "Date;kW\n45306;1\n45306,0104167;2\n45306,0208333;3\n",
                                 "timestamp,kW\n1705276800,1\n1705277700,2\n1705278600,3\n"}) {
            const io::TimeSeries series = read(text);
            QCOMPARE(series.start, utc(2024, 1, 15));
            QCOMPARE(series.stepMinutes, 15);
            QCOMPARE(series.values, (std::vector{1.0, 2.0, 3.0}));
        }
        QVERIFY(!read("time,kW\n45306,1\n45307,2\n45308,3\n").start.isValid());
    }

    void takesLocalTimesToStandardTime_data()
    {
        QTest::addColumn<int>("minutes");
        QTest::addColumn<bool>("newestFirst");
        QTest::newRow("hours") << 60 << false;
        QTest::newRow("quarters, newest first") << 15 << true;
    }

    void takesLocalTimesToStandardTime()
    {
        QFETCH(const int, minutes);
        QFETCH(const bool, newestFirst);
        const auto berlin = [](const QDateTime& time) {
            const bool summer = time >= utc(2023, 3, 26, 1) && time < utc(2023, 10, 29, 1);
            return time.addSecs(summer ? 7200 : 3600).toString("dd.MM.yyyy HH:mm");
        };
        for (const auto& [start, hoursOfSunday] :
             {std::pair{utc(2023, 3, 24, 23), 23}, std::pair{utc(2023, 10, 27, 23), 25}}) {
            const int steps = 72 * 60 / minutes;
            QStringList rows = table("MTU (CET/CEST)", start, steps, minutes, berlin).split(u'\n', Qt::SkipEmptyParts);
            QCOMPARE(rows.filter(start.addDays(2).toString("dd.MM.")).size(), hoursOfSunday * 60 / minutes);
            if (newestFirst) {
                std::reverse(rows.begin() + 1, rows.end());
            }
            const io::TimeSeries local = read(rows.join(u'\n'));
            QCOMPARE(local.start, start);
            QCOMPARE(local.values, counting(steps));
            const io::AlignedSeries aligned = io::alignHourly({local, read(inUtc(start, steps, minutes))});
            QCOMPARE(aligned.hourly[0].size(), 72);
            QCOMPARE(aligned.hourly[0], aligned.hourly[1]);
        }
    }

    void knowsTheAmericanChanges()
    {
        const auto newYork = [](const QDateTime& time) {
            const bool summer = time >= utc(2023, 3, 12, 7) && time < utc(2023, 11, 5, 6);
            return time.addSecs(summer ? -4 * 3600 : -5 * 3600).toString("MM/dd/yyyy HH:mm");
        };
        QCOMPARE(read(table("Time", utc(2023, 1, 1, 5), 8760, 60, newYork)).values, counting(8760));
    }

    void alignsALeapYearByDate()
    {
        const io::AlignedSeries aligned =
            io::alignHourly({read(inUtc(utc(2020, 1, 1), 8784)), read(inUtc(utc(2019, 1, 1), 8760))});
        constexpr size_t firstOfMarch = size_t{59} * 24;
        QCOMPARE(aligned.hourly[1], counting(8760));
        QCOMPARE(aligned.hourly[0][firstOfMarch - 1], firstOfMarch - 1);
        QCOMPARE(aligned.hourly[0][firstOfMarch], firstOfMarch + 24);
        QCOMPARE(aligned.hourly[0].back(), 8783);
        VERIFY_CONTAINS(aligned.notes.join(u' '), "29 February is dropped");
        QCOMPARE(io::alignHourly({read(inUtc(utc(2020, 1, 1), 8784))}).hourly[0], counting(8784));
    }

    void neverCutsShortInSilence()
    {
        const io::TimeSeries week = read(inUtc(utc(2023, 5, 1), 168));
        VERIFY_CONTAINS(io::alignHourly({week, read(inUtc(utc(2023, 5, 3), 168))}).notes.join(u' '),
                        "only the whole days that all series share are used: 5");
        VERIFY_REFUSED(io::alignHourly({week, read(inUtc(utc(2023, 6, 1), 168))}), "share no whole day");
        VERIFY_REFUSED(io::alignHourly({week, read("load\n1\n2\n3\n")}), "3 hours and no dates");
    }

    void fillsGapsAndSaysSo()
    {
        QStringList rows = inUtc(utc(2023, 5, 1), 72).split(u'\n');
        rows[3] = rows[3].section(u';', 0, 0) + ";N/A";
        rows.remove(31, 5);
        const io::TimeSeries series = read(rows.join(u'\n'));
        QCOMPARE(series.filled, 6);
        QCOMPARE(series.values[2], 2);
        QCOMPARE(series.values[30], 6);
        VERIFY_CONTAINS(series.notes.join(u' '), "Steps without a value: 6");
        rows.remove(35, 20);
        VERIFY_REFUSED(read(rows.join(u'\n')), "At most a fifth");
    }

    void holdsHoursAmongQuarters()
    {
        const io::TimeSeries series =
            read(inUtc(utc(2025, 9, 30), 24) + inUtc(utc(2025, 10, 1), 96, 15).section(u'\n', 1));
        QCOMPARE(series.values.size(), 192);
        QCOMPARE(series.values[7], 1);
        QCOMPARE(series.filled, 0);
    }

    void namesThePlaceOfAFault()
    {
        const QString day = inUtc(utc(2023, 5, 1), 24);
        VERIFY_REFUSED(read(day + "2023-05-01 05:00;1\n"), "line 26: its time is also that of row 7");
        VERIFY_REFUSED(read(QString(day).replace(";7\n", ";7 kW\n")), "line 9, column \"value\"");
        VERIFY_REFUSED(read(QString(day).replace("05-01 03:00", "02-30 03:00")), "line 5: there is no day 30");
        VERIFY_REFUSED(read("a,b\n1,2\n3,4\n"), "several columns");
    }

    void findsTheHeadingsAboveAnEmptyValue()
    {
        const io::TimeSeries series =
            read("time;price\n;€\n2023-05-01 00:00;\n2023-05-01 01:00;(4,5)\n2023-05-01 02:00;2\n");
        QCOMPARE(series.column, "price (€)");
        QCOMPARE(series.values, (std::vector{-4.5, -4.5, 2.0}));
    }

    void followsAColumnThatCountsTheSteps()
    {
        const io::TimeSeries series = read("load,half_hour\n7,3\n6,2\n5,1\n");
        QCOMPARE(series.stepMinutes, 30);
        QCOMPARE(series.values, (std::vector{5.0, 6.0, 7.0}));
        VERIFY_REFUSED(read("hour,load\n1,5\n2,5\n4,5\n"), "line 4: \"hour\" skips a step");
    }

    void readsAColumnOfDecimalCommas() { QCOMPARE(read("Last\n0,5\n1,25\n2\n").values, (std::vector{0.5, 1.25, 2.0})); }
};

QTEST_GUILESS_MAIN(SeriesTest)
#include "series_test.moc"
