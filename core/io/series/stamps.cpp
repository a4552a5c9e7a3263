#include "core/io/series/stamps.h"

#include <QRegularExpression>

#include <algorithm>
#include <array>

namespace feederplan::io {

namespace {

int monthNumber(const QString& text)
{
    static const QStringList names = QStringLiteral("jan feb mar apr may jun jul aug sep oct nov dec").split(u' ');
    return text[0].isDigit() ? text.toInt() : static_cast<int>(names.indexOf(text.left(3).toLower())) + 1;
}

/// Returns how much of the cell the date takes.
qsizetype readDate(const QString& cell, Stamp& stamp)
{
    static const std::array<QRegularExpression, 4> forms{
        QRegularExpression(R"(^(?<y>\d{4})([-/.])(?<m>\d\d?)\2(?<d>\d\d?)(?!\d))"),
        QRegularExpression(R"(^(?<d>\d\d?)([-/. ])(?<m>\d\d?|[A-Za-z]{3,9})\2(?<y>\d{4}|\d\d)(?!\d))"),
        QRegularExpression(R"(^(?<y>(?:19|20)\d\d)(?<m>[01]\d)(?<d>[0-3]\d)(?=[:T ]\d))"),
        QRegularExpression(R"(^(?<m>[A-Za-z]{3,9}) (?<d>\d\d?),? (?<y>\d{4})(?!\d))")};
    for (size_t form = 0; form < forms.size(); ++form) {
        if (const auto match = forms[form].match(cell); match.hasMatch()) {
            const int year = match.capturedView(u"y").toInt();
            stamp.year = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
            stamp.month = monthNumber(match.captured(u"m"));
            stamp.day = match.capturedView(u"d").toInt();
            stamp.dayOrMonthFirst = form == 1 && match.capturedView(u"m")[0].isDigit();
            stamp.dotted = match.capturedView(2) == u".";
            return match.capturedLength();
        }
    }
    return 0;
}

/// A change of the clocks on the nth Sunday of a month; the fifth is the last.
struct Change {
    int month;
    int sunday;
    int hour; ///< The clock hour that is skipped or repeated.

    [[nodiscard]] qint64 minuteIn(int year) const
    {
        const QDate first(year, month, 1);
        const QDate date = first.addDays(7 * sunday - first.dayOfWeek());
        return minuteOf(date.month() == month ? date : date.addDays(-7), 60 * hour);
    }
};

struct Rule {
    Change forward;
    Change back;
};

/// Central, western and eastern Europe, North America since and before 2007, Australia, New Zealand.
constexpr std::array<Rule, 7> rules{{{{3, 5, 2}, {10, 5, 2}},
                                     {{3, 5, 1}, {10, 5, 1}},
                                     {{3, 5, 3}, {10, 5, 3}},
                                     {{3, 2, 2}, {11, 1, 1}},
                                     {{4, 1, 2}, {10, 5, 1}},
                                     {{10, 1, 2}, {4, 1, 2}},
                                     {{9, 5, 2}, {4, 1, 2}}}};

int yearOf(qint64 minute)
{
    return QDate::fromJulianDay(minute / minutesPerDay).year();
}

bool hasValue(const Row& row, const std::vector<int>& timeColumns)
{
    for (int column = 0; column < row.cells.size(); ++column) {
        if (std::ranges::count(timeColumns, column) == 0 && parseNumber(row.cells[column])) {
            return true;
        }
    }
    return false;
}

struct Signs {
    int seen = 0;   ///< Skipped or repeated hours where the rule has them.
    int passed = 0; ///< Changes of the rule that lie within the series.
};

Signs signsOf(const Rule& rule, const std::vector<Timeline::Entry>& sorted, const std::vector<int>& timeColumns)
{
    const auto hourFrom = [&](qint64 minute) {
        return std::ranges::subrange(std::ranges::lower_bound(sorted, minute, {}, &Timeline::Entry::minute),
                                     std::ranges::lower_bound(sorted, minute + 60, {}, &Timeline::Entry::minute));
    };
    const auto valued = [&](qint64 minute) {
        const auto hour = hourFrom(minute);
        return std::any_of(hour.begin(), hour.end(),
                           [&](const auto& entry) { return hasValue(*entry.row, timeColumns); });
    };
    Signs signs;
    for (int year = yearOf(sorted.front().minute); year <= yearOf(sorted.back().minute); ++year) {
        const qint64 forward = rule.forward.minuteIn(year);
        const qint64 back = rule.back.minuteIn(year);
        const auto repeated = hourFrom(back);
        const bool around = valued(forward - 60) && valued(forward + 60);
        signs.passed += static_cast<int>(around) + static_cast<int>(!repeated.empty());
        signs.seen += static_cast<int>(around && !valued(forward));
        signs.seen += static_cast<int>(repeated.size() > 1 && repeated[0].minute == repeated[1].minute);
    }
    return signs;
}

} // namespace

std::optional<Stamp> parseStamp(const QString& cell)
{
    static const QRegularExpression clock(
        R"(^[T_:, ]*(\d\d?)(?:[:h.]?(\d\d))(:\d\d(?:[.,]\d+)?)? ?([AaPp][Mm])?)"
        R"((?: ?(Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?)(?: ?\(?[A-Z]{3,4}\)?)?(?: ?[-–] ?.*)?$)");
    if (cell.size() < 4 || cell.size() > 80) {
        return std::nullopt;
    }
    Stamp stamp;
    const QString rest = cell.mid(readDate(cell, stamp));
    if (stamp.year != 0 && (rest.isEmpty() || rest.startsWith(u" - "))) {
        return stamp;
    }
    const auto match = stamp.year != 0 || rest.left(3).contains(u':') ? clock.match(rest) : QRegularExpressionMatch();
    if (!match.hasMatch()) {
        return std::nullopt;
    }
    int hour = match.capturedView(1).toInt();
    if (match.hasCaptured(4)) {
        hour = hour % 12 + (match.capturedView(4)[0].toLower() == u'p' ? 12 : 0);
    }
    // A spreadsheet's 00:59:59 is a rounded 01:00.
    stamp.minute =
        60 * hour + match.capturedView(2).toInt() + static_cast<int>(match.capturedView(3).mid(1, 2).toInt() >= 30);
    // "00:00-01:00" is an interval, unless seconds or a "T" show that it is ISO 8601.
    const bool offset =
        match.hasCaptured(6) && stamp.year != 0 &&
        (match.capturedView(6) == u"+" || rest.startsWith(u'T') || (match.hasCaptured(3) && rest.count(u':') < 4));
    if (offset || match.hasCaptured(5)) {
        const int size = offset ? 60 * match.capturedView(7).toInt() + match.capturedView(8).toInt() : 0;
        stamp.offsetMinutes = match.capturedView(6) == u"-" ? -size : size;
    }
    return *stamp.minute <= minutesPerDay && match.capturedView(2).toInt() < 60 ? std::optional(stamp) : std::nullopt;
}

qint64 minuteOf(QDate date, int minuteOfDay)
{
    return date.toJulianDay() * minutesPerDay + minuteOfDay;
}

QDateTime timeOf(qint64 minute)
{
    return QDate::fromJulianDay(minute / minutesPerDay).startOfDay(Qt::UTC).addSecs(60 * (minute % minutesPerDay));
}

bool removeDaylightSaving(std::vector<Timeline::Entry>& entries, const std::vector<int>& timeColumns, bool expected)
{
    std::ranges::stable_sort(entries, {}, &Timeline::Entry::minute);
    const Rule* best = rules.data();
    Signs bestSigns = signsOf(*best, entries, timeColumns);
    for (const Rule& rule : rules) {
        if (const Signs signs = signsOf(rule, entries, timeColumns); signs.seen > bestSigns.seen) {
            best = &rule;
            bestSigns = signs;
        }
    }
    if (bestSigns.seen == 0 && (!expected || bestSigns.passed > 0)) {
        return false;
    }
    std::vector<Timeline::Entry> standard;
    qint64 previous = -1;
    for (const auto& [minute, row] : entries) {
        const qint64 forward = best->forward.minuteIn(yearOf(minute));
        const qint64 back = best->back.minuteIn(yearOf(minute));
        const bool afterForward = minute >= forward;
        const bool beforeBack = minute < back || (minute < back + 60 && minute != previous);
        const bool summer = forward < back ? afterForward && beforeBack : afterForward || beforeBack;
        if (minute < forward || minute >= forward + 60) {
            standard.push_back({summer ? minute - 60 : minute, row});
        }
        previous = minute;
    }
    entries = std::move(standard);
    return true;
}

} // namespace feederplan::io
