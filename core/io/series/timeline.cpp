#include "core/io/series/stamps.h"
#include "core/io/tables/headings.h"
#include "core/study/text.h"

#include <QRegularExpression>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace feederplan::io {

namespace {

class TimelineReader {
public:
    TimelineReader(const Table& table, const QStringList& headings, const std::vector<const Row*>& rows,
                   const QString& preamble, const SeriesOptions& options)
        : m_table(table), m_headings(headings), m_rows(rows), m_preamble(preamble), m_options(options)
    {
        for (const QString& heading : headings) {
            m_plain += plainHeading(heading);
        }
    }

    Timeline read()
    {
        findColumns();
        if (m_stampColumn < 0 && m_clockColumn < 0 && m_dayColumn < 0) {
            countRows();
            return std::move(m_out);
        }
        for (const Row* row : m_rows) {
            m_stamps.push_back(stampOf(*row));
        }
        m_out.timed = true;
        m_out.dated = m_stamps.front().year != 0;
        if (m_out.dated) {
            settleDayAndMonth();
            settleYears();
        }
        listMinutes();
        findStep();
        moveToStarts();
        settleZone();
        std::ranges::stable_sort(m_out.entries, {}, &Timeline::Entry::minute);
        const auto twice = std::ranges::adjacent_find(m_out.entries, {}, &Timeline::Entry::minute);
        if (twice != m_out.entries.end()) {
            throw error(*twice[1].row, Text::tr("its time is also that of row %1. If the file holds several areas or "
                                                "meters, keep the rows of one")
                                           .arg(twice->row->line));
        }
        return std::move(m_out);
    }

private:
    [[nodiscard]] InputError error(const Row& row, const QString& cause) const
    {
        return InputError(Text::tr("%1: %2.").arg(m_table.place(row), cause));
    }

    int takeColumn(const QStringList& names)
    {
        for (int column = 0; column < m_plain.size(); ++column) {
            if (names.contains(m_plain[column]) && parseNumber(m_rows.front()->cells.value(column))) {
                m_out.timeColumns.push_back(column);
                return column;
            }
        }
        return -1;
    }

    [[nodiscard]] bool saysUtc(int column) const
    {
        const QString plain = m_plain.value(column);
        return plain.contains(u"utc") || plain.contains(u"gmt") ||
               (!plain.isEmpty() && m_preamble.contains(u' ' + m_headings[column] + " in UTC"));
    }

    void findColumns()
    {
        const QStringList& cells = m_rows.front()->cells;
        for (int column = 0; column < cells.size(); ++column) {
            const auto stamp = parseStamp(cells[column]);
            if (!stamp) {
                continue;
            }
            m_out.timeColumns.push_back(column);
            if (stamp->year == 0) {
                m_clockColumn = m_clockColumn < 0 ? column : m_clockColumn;
            } else if (m_stampColumn < 0 || (saysUtc(column) && !saysUtc(m_stampColumn))) {
                m_localColumn = std::exchange(m_stampColumn, column);
            } else if (m_localColumn < 0 && !saysUtc(column)) {
                m_localColumn = column;
            }
        }
        if (m_stampColumn < 0 && m_clockColumn < 0 && (m_plain.contains("month") || m_plain.contains("mo"))) {
            m_yearColumn = takeColumn({"year", "yr"});
            m_monthColumn = takeColumn({"month", "mo"});
            m_dayColumn = m_monthColumn < 0 ? -1 : takeColumn({"day", "dy"});
        }
        if (m_clockColumn < 0 && (m_stampColumn >= 0 || m_dayColumn >= 0)) {
            m_hourColumn = takeColumn({"hour", "hr", "h", "he", "hourending", "hrend", "stunde", "hora"});
            m_minuteColumn = takeColumn({"minute"});
        }
    }

    /// The smallest rise of a column that numbers the steps. Turns the rows round where it falls.
    double riseOf(int column)
    {
        auto& entries = m_out.entries;
        std::vector<double> rises;
        for (size_t i = 1; i < entries.size(); ++i) {
            const auto number = [&](size_t at) {
                return parseNumber(entries[at].row->cells.value(column)).value_or(0);
            };
            rises.push_back(number(i) - number(i - 1));
        }
        if (!rises.empty() && std::ranges::all_of(rises, [](double rise) { return rise < 0; })) {
            std::ranges::reverse(entries);
            m_out.notes += Text::tr("The newest row is first, so the rows are turned round.");
            return riseOf(column);
        }
        double least = INFINITY;
        for (const double rise : rises) {
            least = rise > 0 ? std::min(least, rise) : least;
        }
        const auto skip = std::ranges::find_if(rises, [&](double rise) { return rise > 1.5 * least; });
        if (skip != rises.end()) {
            throw error(*entries[skip - rises.begin() + 1].row,
                        Text::tr("\"%1\" skips a step before this row").arg(m_headings[column]));
        }
        return least;
    }

    void countRows()
    {
        for (const Row* row : m_rows) {
            m_out.entries.push_back({0, row});
        }
        const int counter = m_plain.size() < 2 ? -1
                                               : takeColumn({"hour", "h", "hours", "halfhour", "quarterhour", "step",
                                                             "period", "interval", "time", "index"});
        const QString heading = m_plain.value(counter);
        const double rise = counter < 0 ? 0 : riseOf(counter);
        const auto rows = std::ssize(m_rows);
        const auto isYear = [&](int perDay) { return rows == 365 * perDay || rows == 366 * perDay; };
        double step = heading == u"halfhour" || isYear(48) ? 30 : heading == u"quarterhour" || isYear(96) ? 15 : 60;
        if (heading.startsWith(u"hour") && rise > 0.01 && rise <= 1) {
            step = std::round(60 * rise);
        }
        const int skipped = m_rows.back()->line - m_rows.front()->line + 1 - static_cast<int>(rows);
        if (counter < 0 && skipped > 0) {
            m_out.notes += Text::tr("%1 empty rows among the values are not counted as steps.").arg(skipped);
        }
        m_out.stepMinutes = m_options.stepMinutes.value_or(step);
        if (!(m_out.stepMinutes >= 1 && m_out.stepMinutes <= minutesPerDay)) {
            throw InputError(Text::tr("The step must be from 1 to 1440 minutes, not %1.").arg(m_out.stepMinutes));
        }
        if (!m_options.stepMinutes) {
            m_out.notes += Text::tr("The file gives no times, so each row is taken as %1 minutes.").arg(step);
        }
        for (qint64 i = 0; i < rows; ++i) {
            m_out.entries[i].minute = i;
        }
    }

    [[nodiscard]] int whole(const Row& row, int column, int most) const
    {
        const double value = parseNumber(row.cells.value(column)).value_or(-1);
        if (value < 0 || value > most || value != std::floor(value)) {
            throw error(row,
                        Text::tr("\"%1\" in the column \"%2\" is not a whole number from 0 to %3")
                            .arg(row.cells.value(column).left(60), m_headings.value(column), QString::number(most)));
        }
        return static_cast<int>(value);
    }

    [[nodiscard]] Stamp cellStamp(const Row& row, int column, bool dated) const
    {
        const auto stamp = parseStamp(row.cells.value(column));
        if (!stamp || (dated ? stamp->year == 0 : !stamp->minute)) {
            throw error(row, Text::tr("\"%1\" is not a date or time").arg(row.cells.value(column).left(60)));
        }
        return *stamp;
    }

    [[nodiscard]] Stamp stampOf(const Row& row) const
    {
        Stamp stamp = m_stampColumn >= 0 ? cellStamp(row, m_stampColumn, true) : Stamp();
        if (m_dayColumn >= 0) {
            stamp.year = m_yearColumn >= 0 ? std::max(whole(row, m_yearColumn, 9999), 1) : 1;
            stamp.month = whole(row, m_monthColumn, 12);
            stamp.day = whole(row, m_dayColumn, 31);
        }
        // A spreadsheet gives a plain date the time 00:00.
        if (m_clockColumn >= 0 && (!stamp.minute || (stamp.minute == 0 && m_localColumn < 0))) {
            stamp.minute = cellStamp(row, m_clockColumn, false).minute;
        } else if (stamp.minute.value_or(0) == 0 && m_hourColumn >= 0) {
            stamp.minute =
                60 * whole(row, m_hourColumn, 25) + (m_minuteColumn >= 0 ? whole(row, m_minuteColumn, 59) : 0);
        }
        return stamp;
    }

    /// In which order the dates advance by single days; nothing where both or neither do.
    [[nodiscard]] std::optional<bool> dayFirstByValues() const
    {
        int firstChanges = 0;
        int secondChanges = 0;
        for (size_t i = 0; i < m_stamps.size(); ++i) {
            const Stamp& stamp = m_stamps[i];
            if (stamp.dayOrMonthFirst && (stamp.day > 12 || stamp.month > 12)) {
                return stamp.day > 12;
            }
            firstChanges += static_cast<int>(i > 0 && stamp.day != m_stamps[i - 1].day);
            secondChanges += static_cast<int>(i > 0 && stamp.month != m_stamps[i - 1].month);
        }
        return firstChanges == secondChanges ? std::nullopt : std::optional(firstChanges > secondChanges);
    }

    void settleDayAndMonth()
    {
        const Stamp& first = m_stamps.front();
        std::optional<bool> dayFirst = m_options.dayFirst;
        if (!dayFirst && m_plain.value(m_stampColumn).contains(u"mmdd")) {
            dayFirst = false;
        }
        dayFirst = dayFirst ? dayFirst : dayFirstByValues();
        if (!dayFirst && first.dayOrMonthFirst && !first.dotted && first.day != first.month) {
            m_out.notes += Text::tr("Dates are read with the day before the month.");
        }
        for (Stamp& stamp : m_stamps) {
            if (stamp.dayOrMonthFirst && dayFirst == false) {
                std::swap(stamp.day, stamp.month);
            }
        }
    }

    /// A typical year runs through the calendar once while its years jump about.
    void settleYears()
    {
        const auto place = [](const Stamp& stamp) { return std::pair(stamp.month, stamp.day); };
        const bool once =
            std::ranges::is_sorted(m_stamps, {}, place) || std::ranges::is_sorted(m_stamps, std::greater(), place);
        const bool jumps = std::ranges::adjacent_find(m_stamps, std::not_equal_to(), &Stamp::year) != m_stamps.end();
        const bool overNewYear =
            place(m_stamps.front()).first * place(m_stamps.back()).first == 12 &&
            std::ranges::all_of(m_stamps, [](const Stamp& s) { return s.month == 1 || s.month == 12; });
        m_out.typicalYear = (once && jumps && !overNewYear) || (m_dayColumn >= 0 && m_yearColumn < 0);
        if (!m_out.typicalYear) {
            return;
        }
        const bool leap = std::ranges::count(m_stamps, std::pair(2, 29), place) > 0;
        for (Stamp& stamp : m_stamps) {
            stamp.year = leap ? 2000 : 2001;
        }
        if (jumps) {
            m_out.notes += Text::tr("The dates come from several years, and are read as one typical year.");
        }
    }

    void listMinutes()
    {
        qint64 day = 0;
        for (size_t i = 0; i < m_stamps.size(); ++i) {
            const Stamp& stamp = m_stamps[i];
            const QDate date(stamp.year, stamp.month, stamp.day);
            if (m_out.dated && (!date.isValid() || stamp.year < 1800 || stamp.year > 2300)) {
                throw error(*m_rows[i],
                            Text::tr("there is no day %1 in month %2 of %3, or the year is not from 1800 to 2300")
                                .arg(stamp.day)
                                .arg(stamp.month)
                                .arg(stamp.year));
            }
            day = m_out.dated ? date.toJulianDay()
                              : day + static_cast<int>(i > 0 && stamp.minute < m_stamps[i - 1].minute);
            m_out.entries.push_back(
                {day * minutesPerDay + stamp.minute.value_or(0) - stamp.offsetMinutes.value_or(0), m_rows[i]});
        }
        auto& entries = m_out.entries;
        if (entries.front().minute > entries.back().minute) {
            std::ranges::reverse(entries);
            m_out.notes += Text::tr("The newest row is first, so the rows are turned round.");
        }
        // Markets number the hours of a day from 1 to 23, 24 or 25, whatever the clock does.
        const bool numbered = m_hourColumn >= 0 && std::ranges::count(m_stamps, 25 * 60, &Stamp::minute) > 0;
        if (numbered &&
            std::abs(entries.back().minute - entries.front().minute - 60 * (std::ssize(entries) - 1)) <= 60) {
            for (size_t i = 1; i < entries.size(); ++i) {
                entries[i].minute = entries[i - 1].minute + 60;
            }
        }
    }

    /// The shortest distance that is common. Some downloads change from hours to quarter hours on the way.
    void findStep()
    {
        std::vector<qint64> minutes;
        for (const auto& entry : m_out.entries) {
            minutes.push_back(entry.minute);
        }
        std::ranges::sort(minutes);
        std::map<qint64, qint64> distances;
        for (size_t i = 1; i < minutes.size(); ++i) {
            distances[minutes[i] - minutes[i - 1]] += static_cast<int>(minutes[i] != minutes[i - 1]);
        }
        const auto common =
            std::ranges::find_if(distances, [&](const auto& d) { return d.second * 50 > std::ssize(minutes); });
        m_step = common != distances.end() ? common->first : 60;
        if (m_step > minutesPerDay || (common == distances.end() && minutes.size() > 50)) {
            throw InputError(Text::tr("%1: the times follow no even step of a day or less.").arg(m_table.name));
        }
        m_out.stepMinutes = static_cast<double>(m_step);
    }

    void moveToStarts()
    {
        auto& entries = m_out.entries;
        const bool reaches24 = std::ranges::any_of(m_stamps, [](const Stamp& s) { return s.minute >= minutesPerDay; });
        const bool endsAtMidnight = !saysUtc(m_stampColumn) && !m_stamps.front().offsetMinutes &&
                                    m_step < minutesPerDay && entries.front().minute % minutesPerDay == m_step &&
                                    entries.back().minute % minutesPerDay == 0;
        const bool ends = (reaches24 && entries.front().minute % minutesPerDay != 0) || endsAtMidnight;
        if (ends) {
            m_out.notes += Text::tr("Each time is read as the end of its step.");
        }
        // Stamps such as 00:10 or 00:30 name a moment within their hour.
        const qint64 within =
            m_stamps.front().offsetMinutes ? 0 : entries.front().minute % std::min<qint64>(m_step, 60);
        for (auto& entry : entries) {
            entry.minute -= (ends ? m_step : 0) + within;
        }
    }

    /// The standard time of the place that a file in UTC is about, where it says.
    void findLocalOffset()
    {
        static const QRegularExpression longitude(R"(Longitude[^:\n]*:\s*(-?\d{1,3})([.,]\d+)?)");
        constexpr qint64 none = minutesPerDay;
        qint64 least = none;
        for (size_t i = 0; i < m_rows.size(); ++i) {
            const Stamp& stamp = m_stamps[i];
            qint64 offset = stamp.offsetMinutes.value_or(none);
            if (const auto local = m_localColumn < 0 ? std::nullopt : parseStamp(m_rows[i]->cells.value(m_localColumn));
                local && stamp.offsetMinutes.value_or(0) == 0 && !m_plain.value(m_localColumn).contains(u"end")) {
                offset =
                    (local->minute.value_or(0) - stamp.minute.value_or(0) + 3 * minutesPerDay / 2 - 1) % minutesPerDay -
                    minutesPerDay / 2 + 1;
            }
            least = std::min(least, offset);
        }
        m_out.utcOffsetMinutes = static_cast<int>(least == none ? 0 : least);
        if (const auto match = longitude.match(m_preamble); least == none && match.hasMatch()) {
            const double degrees = parseNumber(match.captured(1) + match.captured(2).left(3)).value_or(0);
            m_out.utcOffsetMinutes = 60 * static_cast<int>(std::lround(degrees / 15));
            m_out.notes += Text::tr("Local time is taken as UTC%1 h, from the longitude.")
                               .arg(QString::asprintf("%+d", m_out.utcOffsetMinutes / 60));
        }
    }

    void settleZone()
    {
        static const QRegularExpression tmyStation(R"(^\d{6},[^\n]*,(-?\d\d?(?:\.\d+)?)(,-?[\d.]+){3},*\n)");
        static const QRegularExpression european(R"(\b(WET|CET|EET|MEZ)\b)");
        if (!m_out.dated) {
            return;
        }
        if (m_stamps.front().offsetMinutes || saysUtc(m_stampColumn) || m_preamble.contains(u"Radiation database")) {
            m_out.zoneKnown = true;
            findLocalOffset();
            return;
        }
        const QString zone = european.match(m_headings.value(m_stampColumn)).captured(1);
        const auto station = tmyStation.match(m_preamble);
        if (!m_out.typicalYear && m_step <= 60 &&
            removeDaylightSaving(m_out.entries, m_out.timeColumns, !zone.isEmpty())) {
            m_out.notes += Text::tr("The times follow daylight saving, and are taken to standard time.");
        }
        m_out.zoneKnown = !zone.isEmpty() || station.hasMatch();
        m_out.utcOffsetMinutes = station.hasMatch() ? static_cast<int>(60 * station.captured(1).toDouble())
                                 : zone == u"EET"   ? 120
                                 : zone == u"CET" || zone == u"MEZ" ? 60
                                                                    : 0;
        for (auto& entry : m_out.entries) {
            entry.minute -= m_out.utcOffsetMinutes;
        }
    }

    const Table& m_table;
    const QStringList& m_headings;
    const std::vector<const Row*>& m_rows;
    const QString& m_preamble;
    const SeriesOptions& m_options;
    QStringList m_plain;
    int m_stampColumn = -1;
    int m_localColumn = -1;
    int m_clockColumn = -1;
    int m_yearColumn = -1;
    int m_monthColumn = -1;
    int m_dayColumn = -1;
    int m_hourColumn = -1;
    int m_minuteColumn = -1;
    qint64 m_step = 60;
    std::vector<Stamp> m_stamps;
    Timeline m_out;
};

} // namespace

Timeline readTimeline(const Table& table, const QStringList& headings, const std::vector<const Row*>& rows,
                      const QString& preamble, const SeriesOptions& options)
{
    return TimelineReader(table, headings, rows, preamble, options).read();
}

} // namespace feederplan::io
