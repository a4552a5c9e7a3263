#include "core/scenarios/year.h"

#include "core/study/named.h"
#include "core/study/text.h"

#include <QDate>
#include <QLocale>

#include <cmath>

namespace feederplan::scenarios {

namespace {

using Series = std::vector<double>;

QDate dateOf(int day, int daysInYear)
{
    return QDate(daysInYear > daysPerYear ? 2024 : 2023, 1, 1).addDays(day);
}

QString reducedBy()
{
    return Text::tr("Reduced to ");
}

void checkSeries(const QString& name, const Series& series, int hours, double min, double max)
{
    if (!series.empty() && count(series) != hours) {
        throw InputError(Text::tr("The demand has %1 hours but the %2 has %3.")
                             .arg(QString::number(hours), name, QString::number(series.size())));
    }
    const auto odd = std::ranges::find_if(series, [&](double value) { return !(value >= min && value <= max); });
    if (odd != series.end()) {
        const int hour = static_cast<int>(odd - series.begin());
        throw InputError(
            Text::tr("The %1 is %2 on %3 at %4:00, outside %5 to %6. Check the column and its unit.")
                .arg(name, formatNumber(*odd),
                     QLocale::c().toString(dateOf(hour / hoursPerDay, hours / hoursPerDay), QStringLiteral("d MMM")),
                     QString::number(hour % hoursPerDay), formatNumber(min), formatNumber(max)));
    }
}

void checkRecords(const Records& records)
{
    const int hours = count(records.demand);
    if (hours == 0 || hours % hoursPerDay != 0 || hours > (daysPerYear + 1) * hoursPerDay) {
        throw InputError(Text::tr("The demand has %1 hours; it must be whole days of one year.").arg(hours));
    }
    checkSeries(Text::tr("demand"), records.demand, hours, 0, 1e15);
    checkSeries(Text::tr("reactive demand"), records.reactiveDemand, hours, -1e15, 1e15);
    checkSeries(Text::tr("price"), records.pricePerMwh, hours, -1e7, 1e7);
    checkSeries(Text::tr("wind speed"), records.windSpeed, hours, 0, 100);
    // Sensors read a little below zero at night, and plants draw a little while they stand still.
    checkSeries(Text::tr("irradiance"), records.irradiance, hours, -50, 2000);
    checkSeries(Text::tr("wind output"), records.windOutput, hours, -1e15, 1e15);
    checkSeries(Text::tr("PV output"), records.pvOutput, hours, -1e15, 1e15);
    if (std::ranges::max(records.demand) == 0) {
        throw InputError(Text::tr("The demand is zero in every hour."));
    }
}

Series scaledToPeak(Series series, double wanted)
{
    double peak = 0;
    for (const double value : series) {
        peak = std::max(peak, std::abs(value));
    }
    for (double& value : series) {
        value *= peak > 0 ? wanted / peak : 0;
    }
    return series;
}

Series outputOf(Series output, const Series& weather, const OutputCurve& curve, double factor)
{
    if (output.empty()) {
        for (const double value : weather) {
            output.push_back(curve.at(value * factor));
        }
        return output;
    }
    for (double& value : output) {
        value = std::max(value, 0.0);
    }
    return std::ranges::max(output) > 1 ? scaledToPeak(output, 1) : output;
}

/// Hour by hour, over the days of the first year. A day of another length is stretched to 24 hours.
Series meanDay(const std::vector<Day>& days, Quantity quantity)
{
    constexpr int minutesPerDay = hoursPerDay * 60;
    Series mean(hoursPerDay);
    double hours = 0;
    for (const Day& day : days) {
        const double weight = day.occursIn(1) ? day.hoursPerStep() * day.steps() : 0;
        for (int minute = 0; weight > 0 && minute < minutesPerDay; ++minute) {
            mean[minute / 60] += weight / 60 * valueAt(day, quantity, minute * day.steps() / minutesPerDay);
        }
        hours += weight;
    }
    for (double& value : mean) {
        value = hours > 0 ? rounded(value / hours, 4) : 0;
    }
    return mean;
}

void fillFrom(const Profiles& study, Quantity quantity, std::vector<Day>& days)
{
    const std::vector<Day>& kept = study.history;
    const Series mean = hasQuantity(study.days, quantity) ? meanDay(study.days, quantity) : Series();
    for (int day = 0; day < count(days); ++day) {
        days[day].*quantity = kept.empty() ? mean : kept[std::min(day, count(kept) - 1)].*quantity;
    }
}

} // namespace

Year yearFromRecords(const Records& records, const Conversion& conversion)
{
    checkRecords(records);
    conversion.turbine.check(Text::tr("The turbine curve"));
    conversion.pv.check(Text::tr("The PV curve"));
    needInRange(Text::tr("The peak load factor"), conversion.peakLoadFactor, 0.001, 100);

    Day all;
    all.load = scaledToPeak(records.demand, conversion.peakLoadFactor);
    all.reactiveLoad = scaledToPeak(records.reactiveDemand, conversion.peakLoadFactor);
    all.pricePerMwh = records.pricePerMwh;
    all.pv = outputOf(records.pvOutput, records.irradiance, conversion.pv, 1);
    all.wind = outputOf(records.windOutput, records.windSpeed, conversion.turbine,
                        hubSpeedFactor(conversion.windMeasuredAtM, conversion.hubHeightM));

    Year year{records.origin, std::vector<Day>(all.load.size() / hoursPerDay)};
    for (int index = 0; index < count(year.days); ++index) {
        Day& day = year.days[index];
        day.name = QLocale::c().toString(dateOf(index, count(year.days)), QStringLiteral("d MMM"));
        day.timesPerYear = 1;
        for (const Quantity quantity : allQuantities) {
            for (int hour = 0; !(all.*quantity).empty() && hour < hoursPerDay; ++hour) {
                (day.*quantity).push_back(rounded((all.*quantity)[index * hoursPerDay + hour], 4));
            }
        }
    }
    return year;
}

Year completedYear(Records records, const Conversion& conversion, const Profiles& study)
{
    std::vector<Quantity> lacking;
    if (records.demand.empty()) {
        const std::size_t hours =
            std::max({records.pricePerMwh.size(), records.windSpeed.size(), records.windOutput.size(),
                      records.irradiance.size(), records.pvOutput.size()});
        if (hours == 0) {
            Year year = keptYear(study);
            for (const Quantity quantity : records.without) {
                fillFrom({}, quantity, year.days);
            }
            return year;
        }
        records.demand.assign(hours, 1);
        lacking = {&Day::load, &Day::reactiveLoad};
    }
    Year year = yearFromRecords(records, conversion);
    for (const Quantity quantity : {&Day::pricePerMwh, &Day::pv, &Day::wind}) {
        if ((year.days.front().*quantity).empty() && std::ranges::count(records.without, quantity) == 0) {
            lacking.push_back(quantity);
        }
    }
    const QString kept = study.history.empty() ? QString() : keptYear(study).origin;
    QStringList names;
    for (const Quantity quantity : lacking) {
        fillFrom(study, quantity, year.days);
        if (hasQuantity(year.days, quantity)) {
            names << quantityLabel(quantity);
        }
    }
    if (!names.isEmpty()) {
        const QString from = study.history.empty() ? Text::tr("%1: the mean of the study's days (%2).")
                                                   : Text::tr("%1: the study's earlier year (%2).");
        const QString origin = (study.history.empty() ? study.origin : kept).section(reducedBy(), 0, 0).trimmed();
        year.origin += ' ' + from.arg(names.join(QLatin1String(", ")), origin).remove(QLatin1String(" ()"));
    }
    return year;
}

Year keptYear(const Profiles& profiles)
{
    if (profiles.history.empty()) {
        throw InputError(Text::tr("The study keeps no whole year. Build its days from series, or from the synthetic "
                                  "year, first."));
    }
    for (const Day& day : profiles.history) {
        if (day.steps() != hoursPerDay || day.stepHours != 1 || day.hoursPerStep() != 1) {
            throw InputError(
                Text::tr("Day %1 of the whole year is not 24 hourly steps that occur once.").arg(day.name));
        }
    }
    return {profiles.origin.section(reducedBy(), 0, 0).trimmed(), profiles.history};
}

int monthOfDay(int day, int daysInYear)
{
    return dateOf(day, daysInYear).month();
}

Profiles profilesFrom(const Year& year, const QString& method)
{
    return {.origin = (year.origin + ' ' + reducedBy() + method).trimmed(),
            .hoursPerYear = static_cast<double>(count(year.days) * hoursPerDay),
            .history = year.days};
}

} // namespace feederplan::scenarios
