#include "core/io/series/gaps.h"

#include "core/io/grouped.h"
#include "core/io/series/stamps.h"
#include "core/study/text.h"

#include <algorithm>
#include <cmath>

namespace feederplan::io {

void trimEmptyDays(TimeSeries& series)
{
    const auto known = [](double value) { return !std::isnan(value); };
    auto& values = series.values;
    const auto perDay = static_cast<qint64>(minutesPerDay / series.stepMinutes);
    const qint64 after = (std::find_if(values.rbegin(), values.rend(), known) - values.rbegin()) / perDay;
    const qint64 before = (std::ranges::find_if(values, known) - values.begin()) / perDay;
    values.resize(values.size() - after * perDay);
    values.erase(values.begin(), values.begin() + before * perDay);
    series.start = series.start.addDays(before);
    if (before + after > 0) {
        series.notes +=
            Text::tr("Days without any value are dropped: %1 at the start and %2 at the end.").arg(before).arg(after);
    }
}

void fillGaps(TimeSeries& series)
{
    auto& values = series.values;
    const qint64 size = std::ssize(values);
    const auto perDay = static_cast<qint64>(minutesPerDay / series.stepMinutes);
    series.filled = static_cast<int>(std::ranges::count_if(values, [](double value) { return std::isnan(value); }));
    if (series.filled > 1 && series.filled * qint64{5} > size) {
        throw InputError(Text::tr("%1: the column \"%2\" lacks %3 of its %4 steps. At most a fifth can be filled in.")
                             .arg(series.file, series.column, groupedCount(series.filled), groupedCount(size)));
    }
    qint64 longest = 0;
    for (qint64 first = 0; first < size; ++first) {
        qint64 end = first;
        while (end < size && std::isnan(values[end])) {
            ++end;
        }
        if (end == first) {
            continue;
        }
        longest = std::max(longest, end - first);
        const double before = values[first > 0 ? first - 1 : end];
        const double after = end < size ? values[end] : before;
        const bool brief = static_cast<double>(end - first) * series.stepMinutes <= 180;
        for (qint64 i = first; i < end; ++i) {
            const double other = brief               ? NAN
                                 : i >= perDay       ? values[i - perDay]
                                 : i + perDay < size ? values[i + perDay]
                                                     : NAN;
            values[i] = std::isnan(other)
                            ? std::lerp(before, after,
                                        static_cast<double>(i - first + 1) / static_cast<double>(end - first + 1))
                            : other;
        }
    }
    if (series.filled > 0) {
        series.notes +=
            Text::tr("Steps without a value: %1, in gaps of at most %2 h. Gaps of up to 3 h are bridged by a "
                     "straight line, and longer ones repeat the day before.")
                .arg(groupedCount(series.filled), grouped(static_cast<double>(longest) * series.stepMinutes / 60));
    }
}

} // namespace feederplan::io
