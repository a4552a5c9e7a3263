#pragma once

#include <QDateTime>
#include <QStringList>

#include <memory>
#include <optional>
#include <vector>

namespace feederplan::io {

/// One column of a file, oldest first, at an even step and without gaps.
struct TimeSeries {
    QString file; ///< Its name without the folder.
    QString column;
    QString unit; ///< As the heading gives it, or empty.
    std::vector<double> values;
    double stepMinutes = 60;
    QDateTime start;          ///< Of the first step, held as UTC. Invalid where the file has no dates.
    bool zoneKnown = false;   ///< `start` is true UTC, and not just the file's own standard time.
    int utcOffsetMinutes = 0; ///< Of the file's standard time, where the zone is known.
    bool typicalYear = false; ///< Its dates come from several years, so only month, day and time count.
    int rows = 0;             ///< Rows of data in the file, with or without a value.
    int filled = 0;           ///< Steps that had no value, and were filled from their neighbours.
    double mean = 0;          ///< Of the values that the file gives, as are `min` and `max`.
    double min = 0;
    double max = 0;
    QStringList notes; ///< What was assumed, a sentence each.
};

struct SeriesOptions {
    std::optional<double> stepMinutes; ///< For a file without times.
    std::optional<bool> dayFirst;      ///< Where 01/02 could be either.
    std::optional<QChar> decimalMark;
};

/// A file of time series (CSV or xlsx), read once so that its columns can be offered. Cheap to copy.
/// Everything throws `InputError`, naming the file, the place and the cause.
class SeriesFile {
public:
    explicit SeriesFile(const QString& path, const SeriesOptions& options = {});
    static SeriesFile fromText(const QString& text, const QString& name, const SeriesOptions& options = {});

    /// Headings of the columns that hold numbers.
    [[nodiscard]] QStringList columns() const;
    /// `column` is a heading, a part that only one heading has, or a number from 1. Empty takes the only column.
    [[nodiscard]] TimeSeries series(const QString& column) const;

    /// Row by row, the cells of a column such as "day" or "season", in a file without dates. Else empty.
    [[nodiscard]] QStringList dayNames() const;

    struct Content;

private:
    SeriesFile() = default;
    std::shared_ptr<const Content> m_content;
};

/// Hourly means of several series over the same whole days.
struct AlignedSeries {
    std::vector<std::vector<double>> hourly; ///< In the order given, all of one length.
    QDate firstDay;                          ///< Invalid where no series has dates.
    QStringList notes;                       ///< What was moved, dropped or assumed.
};

/// Aligns by date, in the standard time of the first series that knows its zone. Whole years start on 1 January, and
/// different years are matched by month and day. Throws `InputError` where the series do not cover the same days.
AlignedSeries alignHourly(const std::vector<TimeSeries>& series);

} // namespace feederplan::io
