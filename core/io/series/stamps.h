#pragma once

#include "core/io/series.h"
#include "core/io/tables/table.h"

namespace feederplan::io {

inline constexpr qint64 minutesPerDay = 1440;

/// A date, a time of day, or both, as a cell writes them. Of an interval, only the start.
struct Stamp {
    int year = 0; ///< 0 where there is no date.
    int month = 0;
    int day = 0;
    bool dayOrMonthFirst = false; ///< Written like 01/02/2023, and held with the day first.
    bool dotted = false;
    std::optional<int> minute; ///< Of the day; 1440 for "24:00".
    std::optional<int> offsetMinutes;
};

std::optional<Stamp> parseStamp(const QString& cell);

/// Minutes since the start of the Julian day count, and back.
qint64 minuteOf(QDate date, int minuteOfDay = 0);
QDateTime timeOf(qint64 minute);

/// When each row of a table begins.
struct Timeline {
    struct Entry {
        qint64 minute = 0; ///< UTC where the zone is known, else standard time.
        const Row* row = nullptr;
    };

    std::vector<Entry> entries; ///< Oldest first, and no time twice.
    std::vector<int> timeColumns;
    double stepMinutes = 60;
    bool timed = false; ///< If not, entries count their rows from 0.
    bool dated = false;
    bool zoneKnown = false;
    int utcOffsetMinutes = 0;
    bool typicalYear = false;
    QStringList notes;
};

/// `preamble` is the text above the headings. Throws `InputError`.
Timeline readTimeline(const Table& table, const QStringList& headings, const std::vector<const Row*>& rows,
                      const QString& preamble, const SeriesOptions& options);

/// Takes clock times that follow daylight saving to standard time, and drops the empty rows of the hour that is
/// skipped. `expected` applies Europe's rule even where the series passes no change. True if the times were such.
bool removeDaylightSaving(std::vector<Timeline::Entry>& entries, const std::vector<int>& timeColumns, bool expected);

} // namespace feederplan::io
