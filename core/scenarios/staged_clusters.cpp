#include "core/scenarios/staged_clusters.h"

#include "core/scenarios/kmeans.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QLocale>

namespace feederplan::scenarios {

namespace {

/// Hours counted from the start of the year.
using Hours = std::vector<int>;

/// The month, from 0, in which the first season starts.
int firstMonth(int seasons)
{
    return seasons == 2 ? 3 : seasons == 4 ? 11 : 0;
}

QString seasonName(int season, int seasons)
{
    const int months = 12 / seasons;
    const int first = firstMonth(seasons) + season * months;
    const auto name = [](int month) { return QLocale::c().monthName(month % 12 + 1, QLocale::ShortFormat); };
    return months == 1 ? name(first) : name(first) + '-' + name(first + months - 1);
}

class Stages {
public:
    Stages(const Year& year, const StagedOptions& options) : m_year(year), m_options(options), m_random(options.seed) {}

    [[nodiscard]] Hours hoursOf(int season) const
    {
        Hours hours;
        for (int hour = 0; hour < count(m_year.days) * hoursPerDay; ++hour) {
            const int month = monthOfDay(hour / hoursPerDay, count(m_year.days)) - 1;
            if ((month + 12 - firstMonth(m_options.seasons)) % 12 / (12 / m_options.seasons) == season) {
                hours.push_back(hour);
            }
        }
        return hours;
    }

    /// The hours in groups of like value, the highest first.
    std::vector<Hours> split(const Hours& hours, Quantity quantity, int levels)
    {
        std::vector<Point> points;
        for (const int hour : hours) {
            points.push_back({at(hour, quantity)});
        }
        std::vector<Hours> groups = kMeans(points, levels, m_random);
        for (Hours& group : groups) {
            std::ranges::transform(group, group.begin(), [&](int member) { return hours[member]; });
        }
        std::ranges::sort(groups, std::greater{}, [&](const Hours& group) { return at(group.front(), quantity); });
        return groups;
    }

    void addScenarios(const Hours& block, const QString& name, std::vector<Day>& days)
    {
        const std::vector<Hours> demands = split(block, &Day::load, m_options.demandLevels);
        const std::vector<Hours> winds = split(block, &Day::wind, m_options.windLevels);
        const std::vector<Hours> suns = split(block, &Day::pv, m_options.pvLevels);
        const auto share = [&](const Hours& level) { return static_cast<double>(count(level)) / count(block); };
        int number = 0;
        for (const Hours& demand : demands) {
            for (const Hours& wind : winds) {
                for (const Hours& sun : suns) {
                    days.push_back({.name = Text::tr("%1, scenario %2").arg(name, QString::number(++number)),
                                    .timesPerYear = static_cast<double>(count(block)),
                                    .group = name,
                                    .probability = rounded(share(demand) * share(wind) * share(sun), 12),
                                    .load = mean(demand, &Day::load),
                                    .reactiveLoad = mean(demand, &Day::reactiveLoad),
                                    .pricePerMwh = mean(demand, &Day::pricePerMwh),
                                    .pv = mean(sun, &Day::pv),
                                    .wind = mean(wind, &Day::wind)});
                }
            }
        }
    }

private:
    [[nodiscard]] double at(int hour, Quantity quantity) const
    {
        return valueAt(m_year.days[hour / hoursPerDay], quantity, hour % hoursPerDay);
    }

    /// As a series of one step, or of none where the year lacks the quantity.
    [[nodiscard]] std::vector<double> mean(const Hours& hours, Quantity quantity) const
    {
        if (!hasQuantity(m_year.days, quantity)) {
            return {};
        }
        double sum = 0;
        for (const int hour : hours) {
            sum += at(hour, quantity);
        }
        return {rounded(sum / count(hours))};
    }

    const Year& m_year;
    const StagedOptions& m_options;
    Random m_random;
};

} // namespace

Reduction stagedScenarios(const Year& year, const StagedOptions& options)
{
    if (options.seasons < 1 || 12 % options.seasons != 0) {
        throw InputError(Text::tr("The number of seasons must be 1, 2, 3, 4, 6 or 12, not %1.").arg(options.seasons));
    }
    needInRange(Text::tr("The number of blocks"), options.blocks, 1, 24);
    needInRange(Text::tr("The number of demand levels"), options.demandLevels, 1, 10);
    needInRange(Text::tr("The number of wind levels"), options.windLevels, 1, 10);
    needInRange(Text::tr("The number of PV levels"), options.pvLevels, 1, 10);
    needInRange(Text::tr("The number of scenarios"),
                options.seasons * options.blocks * options.demandLevels * options.windLevels * options.pvLevels, 1,
                daysPerYear * hoursPerDay);

    Stages stages(year, options);
    std::vector<Day> days;
    for (int season = 0; season < options.seasons; ++season) {
        int number = 0;
        for (const Hours& block : stages.split(stages.hoursOf(season), &Day::load, options.blocks)) {
            stages.addScenarios(block, Text::tr("%1 block %2").arg(seasonName(season, options.seasons)).arg(++number),
                                days);
        }
    }
    Profiles profiles =
        profilesFrom(year, Text::tr("%1 scenarios by staged K-means, seed %2.").arg(count(days)).arg(options.seed));
    profiles.chronological = false;
    profiles.days = std::move(days);
    return {std::move(profiles), year.days};
}

StorageUse storageUse(const Inputs& inputs)
{
    for (const Plan* devices : {&inputs.existing, &inputs.pinned}) {
        if (std::ranges::count(*devices, DeviceKind::Storage, &Device::kind) > 0) {
            return StorageUse::Present;
        }
    }
    const auto offered = [](const DeviceType& type) { return type.enabled && type.kind == DeviceKind::Storage; };
    return std::ranges::any_of(inputs.catalog, offered) ? StorageUse::Offered : StorageUse::None;
}

void turnStorageOff(Catalog& catalog)
{
    for (DeviceType& type : catalog) {
        type.enabled = type.enabled && type.kind != DeviceKind::Storage;
    }
}

} // namespace feederplan::scenarios
