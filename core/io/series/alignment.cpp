#include "core/io/grouped.h"
#include "core/io/series/stamps.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <cmath>
#include <limits>

namespace feederplan::io {

namespace {

constexpr qint64 dayHours = 24;
/// A series this long counts as a year. Some leap years are published with 365 days, and zones shift a few hours.
constexpr qint64 nearlyAYear = 363 * dayHours;
constexpr int leapYear = 2000;

/// A series by the hour, in the common standard time.
struct Hourly {
    QString name;
    bool dated = false;
    bool typical = false;
    qint64 first = 0; ///< Hours since the start of the Julian day count.
    std::vector<double> values;

    [[nodiscard]] qint64 end() const { return first + std::ssize(values); }
    [[nodiscard]] bool isYear() const { return dated && std::ssize(values) >= nearlyAYear; }
    [[nodiscard]] QString span() const
    {
        return Text::tr("%1 runs from %2 to %3")
            .arg(name, timeOf(60 * first).toString(u"yyyy-MM-dd HH:mm"),
                 timeOf(60 * end()).toString(u"yyyy-MM-dd HH:mm"));
    }
};

QDate dateOf(qint64 hour)
{
    return QDate::fromJulianDay(hour / dayHours);
}

qint64 hourOf(QDate date)
{
    return date.toJulianDay() * dayHours;
}

Hourly byTheHour(const TimeSeries& series, int offsetMinutes, QStringList& notes)
{
    Hourly hourly{
        Text::tr("\"%1\" of %2").arg(series.column, series.file), series.start.isValid(), series.typicalYear, 0, {}};
    const qint64 step = std::llround(series.stepMinutes);
    if (step < 1 || step > 60 || 60 % step != 0) {
        throw InputError(
            Text::tr("%1 has a step of %2 minutes. It must divide an hour.").arg(hourly.name).arg(series.stepMinutes));
    }
    qint64 start = 0;
    if (hourly.dated) {
        start = minuteOf(series.start.date(), series.start.time().msecsSinceStartOfDay() / 60'000);
        start += series.zoneKnown ? offsetMinutes : 0;
    }
    hourly.first = start / 60;
    std::vector<int> parts;
    for (qint64 i = 0; i < std::ssize(series.values); ++i) {
        const size_t hour = (start + i * step) / 60 - hourly.first;
        hourly.values.resize(hour + 1);
        parts.resize(hour + 1);
        hourly.values[hour] += (series.values[i] - hourly.values[hour]) / ++parts[hour];
    }
    const qint64 hours = std::ssize(hourly.values);
    if (!hourly.dated && (hours == 365 * dayHours || hours == 366 * dayHours)) {
        hourly.dated = hourly.typical = true;
        hourly.first = hourOf(QDate(hours == 365 * dayHours ? leapYear + 1 : leapYear, 1, 1));
        notes += Text::tr("%1 has no dates, and is taken to start on 1 January.").arg(hourly.name);
    }
    return hourly;
}

size_t slotOf(qint64 hour)
{
    const QDate date = dateOf(hour);
    return (QDate(leapYear, date.month(), date.day()).dayOfYear() - 1) * dayHours + hour % dayHours;
}

/// One year of a series over the days of a leap year, with NaN where it has no value.
std::vector<double> calendarOf(const Hourly& series, int wantedYear, QStringList& notes)
{
    qint64 from = series.first;
    const auto covers = [&](int year) {
        const qint64 start = hourOf(QDate(year, 1, 1));
        return std::min(series.end(), hourOf(QDate(year + 1, 1, 1))) - std::max(series.first, start) >= nearlyAYear;
    };
    int year = covers(wantedYear) ? wantedYear : dateOf(series.end()).year();
    while (year > dateOf(series.first).year() && !covers(year)) {
        --year;
    }
    if (covers(year)) {
        from = std::max(from, hourOf(QDate(year, 1, 1)));
    }
    if (std::ssize(series.values) > 367 * dayHours) {
        notes +=
            Text::tr("%1, but only the year from %2 is used.").arg(series.span(), dateOf(from).toString(Qt::ISODate));
    } else if (!covers(year)) {
        notes += Text::tr("%1. Its months are put in the order of the calendar.").arg(series.span());
    }
    std::vector<double> calendar(366 * dayHours, NAN);
    const qint64 until = std::min(series.end(), hourOf(dateOf(from).addYears(1)) + from % dayHours);
    // The hours that a change of zone pushed into the year before wrap round to its end.
    for (qint64 hour = std::max(series.first, from - dayHours); hour < until; ++hour) {
        calendar[slotOf(hour)] = series.values[hour - series.first];
    }
    return calendar;
}

std::vector<double> fromCalendar(const Hourly& series, const std::vector<double>& calendar, qint64 first, qint64 end,
                                 QStringList& notes)
{
    std::vector<double> values;
    int borrowed = 0;
    for (qint64 hour = first; hour < end; ++hour) {
        size_t slot = slotOf(hour);
        borrowed += static_cast<int>(std::isnan(calendar[slot]));
        for (int tries = 0; tries < 366 && std::isnan(calendar[slot]); ++tries) {
            slot = (slot + calendar.size() - dayHours) % calendar.size();
        }
        values.push_back(calendar[slot]);
    }
    if (borrowed > 0) {
        notes +=
            Text::tr("%1 lacks %2 hours of the calendar, which repeat the day before.").arg(series.name).arg(borrowed);
    }
    return values;
}

void alignYears(const std::vector<Hourly>& all, AlignedSeries& aligned)
{
    const auto shortest =
        std::ranges::min_element(all, {}, [](const Hourly& s) { return std::pair(s.typical, s.values.size() / 8000); });
    const int year = dateOf(shortest->end() - 2 * dayHours).year();
    const size_t leapDay = slotOf(hourOf(QDate(leapYear, 2, 29)) + 12);
    std::vector<std::vector<double>> calendars;
    QStringList withLeapDay;
    for (const Hourly& series : all) {
        calendars.push_back(calendarOf(series, year, aligned.notes));
        if (!std::isnan(calendars.back()[leapDay])) {
            withLeapDay += series.name;
        }
    }
    const bool leap = withLeapDay.size() == count(all);
    if (!leap && !withLeapDay.isEmpty()) {
        aligned.notes +=
            Text::tr("29 February is dropped from %1, since the others lack it.").arg(withLeapDay.join(", "));
    }
    if (std::ranges::any_of(all, [&](const Hourly& s) {
            return s.typical != shortest->typical || s.first >= shortest->end() - dayHours ||
                   s.end() <= shortest->first + dayHours;
        })) {
        aligned.notes += Text::tr("The series are from different years, and are matched by month and day. Their "
                                  "weekdays and weather do not agree.");
    }
    const int shown = QDate::isLeapYear(year) == leap ? year : leap ? leapYear : leapYear + 1;
    aligned.firstDay = QDate(shown, 1, 1);
    for (size_t i = 0; i < all.size(); ++i) {
        aligned.hourly.push_back(fromCalendar(all[i], calendars[i], hourOf(aligned.firstDay),
                                              hourOf(QDate(shown + 1, 1, 1)), aligned.notes));
    }
}

/// The whole days that all the series shorter than a year share.
void alignDays(const std::vector<Hourly>& all, AlignedSeries& aligned)
{
    qint64 first = 0;
    qint64 end = std::numeric_limits<qint64>::max();
    QStringList spans;
    for (const Hourly& series : all) {
        if (series.dated && !series.isYear()) {
            first = std::max(first, (series.first + dayHours - 1) / dayHours * dayHours);
            end = std::min(end, series.end() / dayHours * dayHours);
            spans += series.span();
        }
    }
    if (end <= first) {
        throw InputError(
            (spans.size() > 1 ? Text::tr("The series share no whole day: %1.") : Text::tr("There is no whole day: %1."))
                .arg(spans.join("; ")));
    }
    aligned.firstDay = dateOf(first);
    for (const Hourly& series : all) {
        if (!series.dated && std::ssize(series.values) != end - first) {
            throw InputError(
                Text::tr("%1 has %2 hours and no dates, so it cannot be aligned with the %3 hours of the others.")
                    .arg(series.name, groupedCount(std::ssize(series.values)), groupedCount(end - first)));
        }
        if (series.dated && (series.first > first || series.end() < end)) {
            aligned.notes += Text::tr("%1 is from another year, and is matched by month and day.").arg(series.name);
            aligned.hourly.push_back(fromCalendar(series, calendarOf(series, aligned.firstDay.year(), aligned.notes),
                                                  first, end, aligned.notes));
            continue;
        }
        const auto from = series.values.begin() + (series.dated ? first - series.first : 0);
        aligned.hourly.emplace_back(from, from + (end - first));
        if (std::ssize(series.values) > end - first) {
            aligned.notes += Text::tr("%1, but only the whole days that all series share are used: %2, from %3.")
                                 .arg(series.span(), QString::number((end - first) / dayHours),
                                      aligned.firstDay.toString(Qt::ISODate));
        }
    }
}

void alignUndated(const std::vector<Hourly>& all, AlignedSeries& aligned)
{
    for (const Hourly& series : all) {
        if (series.values.size() != all.front().values.size()) {
            throw InputError(Text::tr("%1 has %2 hours but %3 has %4, and there are no dates to align them by.")
                                 .arg(all.front().name, groupedCount(std::ssize(all.front().values)), series.name,
                                      groupedCount(std::ssize(series.values))));
        }
        if (series.values.size() % dayHours != 0) {
            throw InputError(Text::tr("%1 has %2 hours, which are not whole days.")
                                 .arg(series.name, groupedCount(std::ssize(series.values))));
        }
        aligned.hourly.push_back(series.values);
    }
}

} // namespace

AlignedSeries alignHourly(const std::vector<TimeSeries>& series)
{
    AlignedSeries aligned;
    const auto local =
        std::ranges::find_if(series, [](const TimeSeries& s) { return s.zoneKnown && s.utcOffsetMinutes != 0; });
    const int offset = local == series.end() ? 0 : local->utcOffsetMinutes;
    const QString zone = offset == 0 ? QStringLiteral("UTC") : QString::asprintf("UTC%+g", offset / 60.0);
    if (std::ranges::any_of(series, &TimeSeries::zoneKnown)) {
        aligned.notes +=
            std::ranges::all_of(series, &TimeSeries::zoneKnown)
                ? Text::tr("Hours are counted in %1.").arg(zone)
                : Text::tr("Hours are counted in %1, and series that name no zone are taken to be in it.").arg(zone);
    }
    std::vector<Hourly> all;
    for (const TimeSeries& each : series) {
        all.push_back(byTheHour(each, offset, aligned.notes));
    }
    if (!all.empty() && std::ranges::all_of(all, &Hourly::isYear)) {
        alignYears(all, aligned);
    } else if (std::ranges::any_of(all, [](const Hourly& s) { return s.dated && !s.isYear(); })) {
        alignDays(all, aligned);
    } else {
        alignUndated(all, aligned);
    }
    return aligned;
}

} // namespace feederplan::io
