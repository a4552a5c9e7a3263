#include "core/io/series/profile_table.h"

#include "core/io/feeder_readers.h"
#include "core/io/grouped.h"
#include "core/io/series/stamps.h"
#include "core/io/tables/headings.h"
#include "core/study/named.h"

#include <QRegularExpression>

#include <cmath>

namespace feederplan::io {

namespace {

constexpr std::array quantities{&Day::load, &Day::reactiveLoad, &Day::pricePerMwh, &Day::pv, &Day::wind};

void scale(TimeSeries& series, double factor)
{
    for (double& value : series.values) {
        value *= factor;
    }
}

/// Brings a column to the study's unit: a factor, or a price for each MWh.
void convert(TimeSeries& series, ProfileRole role, QStringList& assumed)
{
    const QString heading = plainHeading(series.column) + plainHeading(series.unit);
    const bool output = role == PvColumn || role == WindColumn;
    if (role == WeightColumn) {
        return;
    }
    if (role == PriceColumn) {
        if (const std::optional<double> factor = factorToPerMwh(series)) {
            scale(series, *factor);
        } else if (series.max < 2) {
            throw InputError(Text::tr("%1: \"%2\" gives no unit, and is too low to be for a MWh. Put \"per kWh\" or "
                                      "\"per MWh\" in its heading.")
                                 .arg(series.file, series.column));
        }
    } else if (role == WindColumn && heading.contains(QRegularExpression("mpers|kmperh|mph|knots|speed|^ws\\d"))) {
        throw InputError(
            Text::tr("%1: \"%2\" is a wind speed, which needs a turbine's curve. Use it in the scenario builder.")
                .arg(series.file, series.column));
    } else if (role == PvColumn && heading.contains(QRegularExpression("wh?perm2|^gh|irradiance"))) {
        const double ofEnergy = heading.contains(u"whperm2") ? 60 / series.stepMinutes : 1;
        scale(series, ofEnergy * (heading.contains(QRegularExpression("kwh?perm2")) ? 1 : 1e-3));
        assumed += Text::tr("\"%1\" is irradiance, and PV gives its full output at 1000 W/m².").arg(series.column);
    } else if (heading.contains(u"percent")) {
        scale(series, 0.01);
    } else if (series.max > (output ? 1.05 : 3) ||
               (series.max > 0 && heading.contains(QRegularExpression("[km](w|var)h?$")))) {
        scale(series, 1 / series.max);
        assumed += Text::tr("\"%1\" is divided by its peak, %2.").arg(series.column, grouped(series.max));
    }
    if (output && std::ranges::any_of(series.values, [](double value) { return value < 0 || value > 1; })) {
        for (double& value : series.values) {
            value = std::clamp(value, 0.0, 1.0);
        }
        assumed += Text::tr("Values of \"%1\" are kept between 0 and 1.").arg(series.column);
    }
}

/// The mean of a study's days at a fraction of the way through them.
double meanAt(const Profiles& profiles, std::vector<double> Day::*quantity, double fraction)
{
    double sum = 0;
    double weights = 0;
    for (const Day& day : profiles.days) {
        const std::vector<double>& values = day.*quantity;
        const double weight = day.timesPerYear * day.probability;
        sum += values.empty() ? 0 : weight * values[static_cast<size_t>(fraction * count(values))];
        weights += weight;
    }
    return weights > 0 ? std::round(1e6 * sum / weights) / 1e6 : 0;
}

struct Span {
    QString name;
    int first = 0;
    int steps = 0;
};

std::vector<Span> spansOf(const TimeSeries& series, const QStringList& labels, QStringList& leftOut)
{
    std::vector<Span> spans;
    const int steps = count(series.values);
    if (labels.size() == steps && labels.first() != labels.last() && labels[0] == labels[1]) {
        for (int step = 0; step < steps; ++step) {
            if (spans.empty() || (!labels[step].isEmpty() && labels[step] != spans.back().name)) {
                spans.push_back({labels[step], step, 0});
            }
            ++spans.back().steps;
        }
        return spans;
    }
    const int perDay = static_cast<int>(minutesPerDay / series.stepMinutes);
    const QDateTime local = series.start.addSecs(60LL * series.utcOffsetMinutes);
    const int passed =
        local.isValid() ? static_cast<int>(local.time().msecsSinceStartOfDay() / 6e4 / series.stepMinutes) : 0;
    for (int first = (perDay - passed) % perDay; first + perDay <= steps; first += perDay) {
        const QDate date = local.date().addDays(count(spans) + static_cast<int>(passed > 0));
        spans.push_back(
            {local.isValid() ? date.toString(Qt::ISODate) : Text::tr("Day %1").arg(count(spans) + 1), first, perDay});
    }
    const int spare = steps - count(spans) * perDay;
    if (spans.empty() || (spare > 0 && !local.isValid())) {
        throw InputError(Text::tr("%1 has %2 steps of %3 minutes, which are not whole days.")
                             .arg(series.file, QString::number(steps), formatNumber(series.stepMinutes)));
    }
    if (spare > 0) {
        leftOut += Text::tr("%1 steps before the first whole day or after the last.").arg(spare);
    }
    return spans;
}

} // namespace

std::optional<double> factorToPerMwh(const TimeSeries& price)
{
    static const QRegularExpression cents(
        QStringLiteral("¢|(cents?|pence|øre|öre|(?<![a-z])((eur)?cts?|ore))[ _]*(/|per)?[ _]*[km]wh|(?<![a-z])(c€?|p)[ "
                       "_]*(/|per)[ _]*[km]wh"));
    const QString heading = (price.column + u' ' + price.unit).toLower();
    if (!heading.contains(u"kwh") && !heading.contains(u"mwh")) {
        return std::nullopt;
    }
    return (heading.contains(u"kwh") ? 1000.0 : 1.0) / (heading.contains(cents) ? 100 : 1);
}

ProfileColumns guessProfileColumns(const SeriesFile& file)
{
    // Later roles are the more specific: "wind load factor" is wind.
    static const std::array<QRegularExpression, ProfileRoles> patterns{
        QRegularExpression("load|demand|consumption|^p(factor|pu|kw|mw)?$"),
        QRegularExpression("reactive|qload|^q(factor|pu|kvar|mvar)?$"),
        QRegularExpression("price|tariff|cost"),
        QRegularExpression("pv|solar|irradiance|^gh(i|iwperm2)?$"),
        QRegularExpression("wind"),
        QRegularExpression("timesperyear|timesayear|weight|daysperyear")};
    ProfileColumns columns;
    for (const QString& heading : file.columns()) {
        const QString plain = plainHeading(heading);
        int role = ProfileRoles - 1;
        while (role >= 0 && !plain.contains(patterns[role])) {
            --role;
        }
        if (role >= 0 && !plain.contains(u"probability") && (columns[role].isEmpty() || plain.startsWith(u"actual"))) {
            columns[role] = heading;
        }
    }
    if (file.columns().size() == 1 && std::ranges::all_of(columns, &QString::isEmpty)) {
        columns[LoadColumn] = file.columns().first();
    }
    return columns;
}

ImportedDays daysFromSeries(const SeriesFile& file, const ProfileColumns& columns, const Profiles& present)
{
    ImportedDays out;
    std::array<TimeSeries, ProfileRoles> series;
    const TimeSeries* first = nullptr;
    QStringList unused = file.columns();
    for (int role = 0; role < ProfileRoles; ++role) {
        if (columns[role].isEmpty()) {
            continue;
        }
        series[role] = file.series(columns[role]);
        first = first != nullptr ? first : &series[role];
        if (series[role].start != first->start || series[role].values.size() != first->values.size()) {
            throw InputError(Text::tr("%1: \"%2\" and \"%3\" cover different days.")
                                 .arg(first->file, first->column, series[role].column));
        }
        out.assumed += series[role].notes;
        unused.removeAll(series[role].column);
        convert(series[role], static_cast<ProfileRole>(role), out.assumed);
    }
    if (first == nullptr) {
        throw InputError(Text::tr("Choose at least one column."));
    }
    const std::vector<Span> spans = spansOf(*first, file.dayNames(), out.leftOut);
    const std::array names{Text::tr("load"), QString(), Text::tr("price"), Text::tr("PV"), Text::tr("wind")};
    QStringList lacking;
    for (const Span& span : spans) {
        Day day{.name = span.name, .stepHours = first->stepMinutes / 60};
        day.timesPerYear = columns[WeightColumn].isEmpty()
                               ? present.hoursPerYear / (count(spans) * span.steps * day.stepHours)
                               : series[WeightColumn].values[span.first];
        for (int role = 0; role < count(quantities); ++role) {
            const auto has = [&](const Day& each) { return !(each.*quantities[role]).empty(); };
            const bool borrowed =
                columns[role].isEmpty() && role != ReactiveLoadColumn && std::ranges::any_of(present.days, has);
            for (int step = 0; step < span.steps && (borrowed || !columns[role].isEmpty()); ++step) {
                (day.*quantities[role])
                    .push_back(borrowed ? meanAt(present, quantities[role], (step + 0.5) / span.steps)
                                        : std::round(1e6 * series[role].values[span.first + step]) / 1e6);
            }
            if (borrowed && out.days.empty()) {
                lacking += names[role];
            }
        }
        day.load.resize(span.steps, 1);
        out.days.push_back(std::move(day));
    }
    if (columns[WeightColumn].isEmpty() && spans.size() > 1) {
        out.assumed += Text::tr("Each day stands for an equal part of the year.");
    }
    out.origin = lacking.isEmpty() || present.origin.isEmpty()
                     ? first->file
                     : Text::tr("%1. For %2: %3").arg(first->file, listed(lacking), present.origin);
    if (!lacking.isEmpty()) {
        out.assumed += Text::tr("What the table lacks follows the study's mean day: %1.").arg(listed(lacking));
    }
    out.assumed.removeDuplicates();
    if (!unused.isEmpty()) {
        out.leftOut += Text::tr("Columns that are not used: %1.").arg(listed(unused));
    }
    return out;
}

} // namespace feederplan::io
