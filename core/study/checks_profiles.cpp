#include "core/study/problem_list.h"

#include <QMap>

#include <cmath>

namespace feederplan {

namespace {

constexpr double sumTolerance = 1e-4;

void checkDay(const Inputs& inputs, int row, ProblemList& problems)
{
    const Day& day = inputs.profiles.days[row];
    if (day.load.empty()) {
        problems.error("profiles.days", row, "load", Text::tr("Day %1 has no steps.").arg(day.name));
    }
    for (const auto& [field, series] : {std::pair{"reactive_load", &day.reactiveLoad}, std::pair{"pv", &day.pv},
                                        std::pair{"price_per_mwh", &day.pricePerMwh}, std::pair{"wind", &day.wind}}) {
        if (!series->empty() && series->size() != day.load.size()) {
            problems.error("profiles.days", row, field,
                           Text::tr("Day %1 has %2 steps of load but %3 of %4.")
                               .arg(day.name, QString::number(day.steps()), QString::number(series->size()), field));
        }
    }
}

/// Whether the year's days pass.
bool checkWeights(const Profiles& profiles, int year, const QString& when, ProblemList& problems)
{
    const std::size_t before = problems.found.size();
    QMap<QString, std::pair<int, double>> groups;
    double hours = 0;
    for (int row = 0; row < count(profiles.days); ++row) {
        const Day& day = profiles.days[row];
        if (day.occursIn(year)) {
            hours += day.hoursPerStep() * day.steps();
            if (!day.group.isEmpty()) {
                groups[day.group] = {row, groups.value(day.group).second + day.probability};
            }
        }
    }
    const auto miss = [](double excess) {
        return (excess > 0 ? Text::tr("%1 too many") : Text::tr("%1 too few")).arg(formatNumber(std::abs(excess), 5));
    };
    for (auto group = groups.cbegin(); group != groups.cend(); ++group) {
        const auto [row, sum] = group.value();
        if (std::abs(sum - 1) > sumTolerance) {
            const QString by =
                (sum > 1 ? Text::tr("%1 too much") : Text::tr("%1 short")).arg(formatNumber(std::abs(sum - 1), 4));
            problems.error("profiles.days", row, "probability",
                           Text::tr("The probabilities of group %1%2 add up to %3, not 1: %4.")
                               .arg(group.key(), when, formatNumber(sum), by));
        }
    }
    if (problems.found.size() == before && std::abs(hours / profiles.hoursPerYear - 1) > sumTolerance) {
        problems.error("profiles.days", 0, "times_per_year",
                       Text::tr("The days%1 add up to %2 hours a year, not %3: %4. Change how often they occur, or the "
                                "hours in a year.")
                           .arg(when, formatNumber(hours), formatNumber(profiles.hoursPerYear),
                                miss(hours - profiles.hoursPerYear)));
    }
    return problems.found.size() == before;
}

bool usesStorage(const Inputs& inputs)
{
    const auto stores = [](const Device& device) { return device.kind == DeviceKind::Storage; };
    return std::ranges::any_of(inputs.existing, stores) || std::ranges::any_of(inputs.pinned, stores) ||
           std::ranges::any_of(inputs.catalog,
                               [](const DeviceType& type) { return type.enabled && type.kind == DeviceKind::Storage; });
}

} // namespace

void checkProfiles(const Inputs& inputs, ProblemList& problems)
{
    const Profiles& profiles = inputs.profiles;
    if (profiles.days.empty()) {
        problems.error("profiles.days", -1, "", Text::tr("The study has no days to operate. Add one under Profiles."));
        return;
    }
    problems.needUniqueNames("profiles.days", profiles.days);
    for (int row = 0; row < count(profiles.days); ++row) {
        checkDay(inputs, row, problems);
    }
    const bool yearsDiffer = std::ranges::any_of(profiles.days, [](const Day& day) { return day.year.has_value(); });
    for (int year = 1; year <= (yearsDiffer ? inputs.economics.years : 1); ++year) {
        if (!checkWeights(profiles, year, yearsDiffer ? Text::tr(" of year %1").arg(year) : QString(), problems)) {
            break;
        }
    }
    if (!profiles.chronological && usesStorage(inputs)) {
        problems.error("profiles", 0, "chronological",
                       Text::tr("Storage cannot run on scenarios that have no order in time. Build representative days "
                                "instead, or turn storage off in the catalog."));
    }
}

} // namespace feederplan
