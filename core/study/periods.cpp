#include "core/study/periods.h"

#include "core/study/named.h"
#include "core/study/text.h"

#include <cmath>

namespace feederplan {

namespace {

double entry(const std::vector<double>& series, int step, double otherwise = 0)
{
    return step < count(series) ? series[step] : otherwise;
}

} // namespace

double yearFactor(double growth, const std::vector<double>& factors, int year)
{
    return std::pow(1 + growth, year - 1) * entry(factors, year - 1, factors.empty() ? 1 : factors.back());
}

std::vector<Period> operatingPeriods(const Inputs& inputs)
{
    const Economics& economics = inputs.economics;
    std::vector<Period> periods;
    for (int year = 1; year <= economics.years; ++year) {
        const double demand = yearFactor(economics.demandGrowth, economics.demandFactors, year);
        const double price = yearFactor(economics.priceGrowth, economics.priceFactors, year);
        for (int index = 0; index < count(inputs.profiles.days); ++index) {
            const Day& day = inputs.profiles.days[index];
            for (int step = 0; day.occursIn(year) && step < day.steps(); ++step) {
                periods.push_back({.year = year,
                                   .day = index,
                                   .step = step,
                                   .stepHours = day.stepHours,
                                   .hoursPerYear = day.hoursPerStep(),
                                   .loadFactor = demand * day.load[step],
                                   .reactiveLoadFactor = demand * entry(day.reactiveLoad, step, day.load[step]),
                                   .pricePerMwh = price * entry(day.pricePerMwh, step),
                                   .pv = entry(day.pv, step),
                                   .wind = entry(day.wind, step)});
            }
        }
    }
    return periods;
}

QString describePeriod(const Inputs& inputs, const Period& period)
{
    const Day& day = inputs.profiles.days[period.day];
    QStringList parts;
    if (inputs.economics.years > 1) {
        parts << Text::tr("year %1").arg(period.year);
    }
    if (inputs.profiles.days.size() > 1 || day.steps() == 1) {
        parts << day.name;
    }
    if (day.steps() > 1) {
        const long minutes = std::lround(period.step * day.stepHours * 60);
        parts << QString::asprintf("%02ld:%02ld", minutes / 60, minutes % 60);
    }
    return parts.join(QLatin1String(", "));
}

} // namespace feederplan
