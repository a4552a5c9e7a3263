#include "core/scenarios/representative_days.h"

#include "core/scenarios/kmeans.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <numeric>

namespace feederplan::scenarios {

namespace {

Point seriesOf(const Day& day, Quantity quantity)
{
    Point series(hoursPerDay);
    for (int hour = 0; hour < hoursPerDay; ++hour) {
        series[hour] = valueAt(day, quantity, hour);
    }
    return series;
}

/// Each quantity counts in units of its own standard deviation over the year. That unit has a floor, or else a series
/// that hardly moves, such as the wind at a calm site, would claim days for its noise.
std::vector<Point> pointsOf(const std::vector<Day>& days)
{
    std::vector<Point> points(days.size());
    for (const Quantity quantity : {&Day::load, &Day::pricePerMwh, &Day::pv, &Day::wind}) {
        const DurationCurve all = durationCurve(days, quantity);
        const double floor = quantity == &Day::pv || quantity == &Day::wind ? 0.15 : 0.1 * std::abs(all.mean);
        const double deviation = std::max(
            floor, std::sqrt(squaredDistance(all.values, Point(all.values.size(), all.mean)) / count(all.values)));
        for (std::size_t day = 0; deviation > 1e-9 && day < days.size(); ++day) {
            for (const double value : seriesOf(days[day], quantity)) {
                points[day].push_back(value / deviation);
            }
        }
    }
    return points;
}

Point represent(const std::vector<Day>& days, const std::vector<int>& members, int typical, Quantity quantity)
{
    Point byHour(hoursPerDay);
    Point byRank(hoursPerDay);
    for (const int member : members) {
        Point series = seriesOf(days[member], quantity);
        std::ranges::transform(byHour, series, byHour.begin(), std::plus{});
        std::ranges::sort(series);
        std::ranges::transform(byRank, series, byRank.begin(), std::plus{});
    }
    std::vector<int> order(hoursPerDay);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int hour) {
        return std::pair{valueAt(days[typical], quantity, hour), byHour[hour]};
    });
    Point series(hoursPerDay);
    for (int rank = 0; rank < hoursPerDay; ++rank) {
        series[order[rank]] = rounded(byRank[rank] / count(members));
    }
    return series;
}

} // namespace

Reduction representativeDays(const Year& year, const DayOptions& options)
{
    const int peakDays = options.keepPeakDay ? 1 : 0;
    needInRange(options.keepPeakDay ? Text::tr("The number of days, with the peak day,")
                                    : Text::tr("The number of days"),
                options.days, 1 + peakDays, count(year.days));
    std::vector<Day> rest = year.days;
    std::vector<Day> days;
    if (options.keepPeakDay) {
        const auto peak = std::ranges::max_element(rest, {}, [](const Day& day) { return std::ranges::max(day.load); });
        days.push_back(*peak);
        days.back().name = Text::tr("Peak day (%1)").arg(peak->name);
        rest.erase(peak);
    }
    const std::vector<Point> points = pointsOf(rest);
    Random random(options.seed);
    std::vector<std::pair<int, std::vector<int>>> groups;
    for (const std::vector<int>& members : kMeans(points, options.days - peakDays, random)) {
        const Point centre = centreOf(points, members);
        groups.emplace_back(
            std::ranges::min(members, {}, [&](int day) { return squaredDistance(points[day], centre); }), members);
    }
    std::ranges::sort(groups);
    for (const auto& [typical, members] : groups) {
        Day day{.name = unusedName(days, Text::tr("Like %1").arg(rest[typical].name)),
                .timesPerYear = static_cast<double>(count(members))};
        for (const Quantity quantity : allQuantities) {
            if (hasQuantity(rest, quantity)) {
                day.*quantity = represent(rest, members, typical, quantity);
            }
        }
        days.push_back(day);
    }
    Profiles profiles =
        profilesFrom(year, Text::tr("%1 representative days, seed %2.").arg(count(days)).arg(options.seed));
    profiles.days = std::move(days);
    return {std::move(profiles), year.days};
}

} // namespace feederplan::scenarios
