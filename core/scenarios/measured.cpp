#include "core/scenarios/measured.h"

#include "core/io/series/profile_table.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QRegularExpression>

namespace feederplan::scenarios {

namespace {

struct Kind {
    const char* key;
    Quantity quantity;
    std::vector<double> Records::*member;
    const char* headings; ///< A pattern, in lower case.
};

const Kind& kindOf(Measure measure)
{
    static const std::array<Kind, allMeasures.size()> kinds{{
        {"demand", &Day::load, &Records::demand,
         R"(^actual total load|pload$|^(?!.*(reactive|var\b|forecast)).*\b(load|demand)\b)"},
        {"reactive-demand", &Day::reactiveLoad, &Records::reactiveDemand, R"(qload$|\breactive\b|\b[km]var\b)"},
        {"price", &Day::pricePerMwh, &Records::pricePerMwh, "price"},
        {"irradiance", &Day::pv, &Records::irradiance, R"(^ghi\b(?! (source|uncert))|^g\([hi]\)|^irradiance\b)"},
        {"pv-output", &Day::pv, &Records::pvOutput, R"(^electricity\b|^pv\b|^solar\b)"},
        {"wind-speed", &Day::wind, &Records::windSpeed, R"(^wspd\b(?! (source|uncert))|^ws\d+m\b|^wind.?speed)"},
        {"wind-output", &Day::wind, &Records::windOutput, R"(^electricity\b|^wind.?(output|power))"},
    }};
    return kinds.at(static_cast<std::size_t>(measure));
}

QString plainUnit(const QString& unit)
{
    return unit.toLower().remove(' ').remove('^').replace(u'²', '2');
}

/// What turns the unit of a heading into that of `Records`.
double unitFactor(const Measured& measured)
{
    const QString unit = plainUnit(measured.series.unit);
    if (measured.measure == Measure::Price) {
        return io::factorToPerMwh(measured.series).value_or(1);
    }
    const bool isSpeed = measured.measure == Measure::WindSpeed;
    if (unit.isEmpty() || !(isSpeed || measured.measure == Measure::Irradiance)) {
        return 1;
    }
    const double stepsPerHour = 60 / measured.series.stepMinutes;
    const QHash<QString, double> speeds{
        {"m/s", 1},           {"ms-1", 1},          {"km/h", 1 / 3.6},      {"mph", 0.44704},
        {"kn", 1852 / 3600.}, {"kt", 1852 / 3600.}, {"knots", 1852 / 3600.}};
    const QHash<QString, double> irradiances{{"w/m2", 1},
                                             {"wm-2", 1},
                                             {"kw/m2", 1000},
                                             {"wh/m2", stepsPerHour},
                                             {"kwh/m2", 1000 * stepsPerHour},
                                             {"j/cm2", stepsPerHour / 0.36},
                                             {"mj/m2", stepsPerHour / 0.0036}};
    const QHash<QString, double>& known = isSpeed ? speeds : irradiances;
    // Brackets in a heading need not hold a unit, as in G(h). One of power or with a stroke is meant as one.
    static const QRegularExpression meant(QStringLiteral("/|^[kmg]?wh?$|^(degrees|°c|%|lx|mbar|pa)$"));
    if (!known.contains(unit) && meant.match(unit).hasMatch()) {
        throw InputError(Text::tr("%1: \"%2\" is in %3, so it cannot be taken as %4. Choose another column, or take it "
                                  "as an output.")
                             .arg(measured.series.file, measured.series.column, measured.series.unit,
                                  measureLabel(measured.measure).toLower()));
    }
    return known.value(unit, 1);
}

void checkDistinct(const std::vector<Measured>& all)
{
    const auto has = [&](Measure measure) { return std::ranges::count(all, measure, &Measured::measure) > 0; };
    for (const auto& [weather, output] :
         {std::pair{Measure::Irradiance, Measure::PvOutput}, std::pair{Measure::WindSpeed, Measure::WindOutput}}) {
        if (has(weather) && has(output)) {
            throw InputError(Text::tr("%1 and %2 stand for the same thing. Give only one of them.")
                                 .arg(measureLabel(weather), measureLabel(output)));
        }
    }
    if (has(Measure::ReactiveDemand) && !has(Measure::Demand)) {
        throw InputError(Text::tr("A reactive demand needs the demand that goes with it."));
    }
}

void addMeasured(const Sources& sources, Gathered& gathered)
{
    checkDistinct(sources.measured);
    std::vector<io::TimeSeries> series;
    QStringList files;
    for (const Measured& measured : sources.measured) {
        series.push_back(measured.series);
        files << measured.series.file;
        for (const QString& note : measured.series.notes) {
            gathered.notes << Text::tr("%1: %2").arg(measureLabel(measured.measure), note);
        }
    }
    const io::AlignedSeries aligned = io::alignHourly(series);
    gathered.notes << aligned.notes;
    if (const int days = count(aligned.hourly.front()) / hoursPerDay; days < daysPerYear || days > daysPerYear + 1) {
        files.removeDuplicates();
        throw InputError(Text::tr("%1: there are %2 days of data. Scenarios are built from one whole year.")
                             .arg(files.join(QLatin1String(", ")), QString::number(days)));
    }
    for (int index = 0; index < count(series); ++index) {
        const Measure measure = sources.measured[index].measure;
        const double factor =
            unitFactor(sources.measured[index]) * (measure == Measure::Price ? sources.priceFactor : 1);
        std::vector<double>& values = gathered.records.*kindOf(measure).member = aligned.hourly[index];
        for (double& value : values) {
            value *= factor;
        }
        gathered.records.origin +=
            Text::tr("%1: \"%2\" of %3").arg(measureLabel(measure), series[index].column, series[index].file) +
            (factor == 1 ? QString() : Text::tr(", times %1").arg(formatNumber(factor))) + QLatin1String(". ");
    }
}

} // namespace

QString measureKey(Measure measure)
{
    return kindOf(measure).key;
}

QString measureLabel(Measure measure)
{
    return std::array{Text::tr("Demand"),     Text::tr("Reactive demand"), Text::tr("Price"),
                      Text::tr("Irradiance"), Text::tr("PV output"),       Text::tr("Wind speed"),
                      Text::tr("Wind output")}
        .at(static_cast<std::size_t>(measure));
}

Quantity quantityOf(Measure measure)
{
    return kindOf(measure).quantity;
}

bool soundsLike(Measure measure, const QString& column)
{
    return QRegularExpression(kindOf(measure).headings).match(column.toLower()).hasMatch();
}

QString likelyColumn(Measure measure, const QStringList& columns)
{
    QStringList likely = columns;
    likely.removeIf([&](const QString& column) { return columns.size() > 1 && !soundsLike(measure, column); });
    return likely.size() == 1 ? likely.front() : QString();
}

Gathered gather(const Sources& sources)
{
    Gathered gathered;
    Records& records = gathered.records;
    records.without = sources.without;
    std::size_t hours = std::size_t{daysPerYear} * hoursPerDay;
    if (!sources.measured.empty()) {
        addMeasured(sources, gathered);
        hours = (records.*kindOf(sources.measured.front().measure).member).size();
    }
    const Records synthetic = sources.synthetic.empty() ? Records() : syntheticRecords();
    QStringList names;
    for (const Measure measure : {Measure::Demand, Measure::Price, Measure::Irradiance, Measure::WindSpeed}) {
        const Kind& kind = kindOf(measure);
        if (std::ranges::count(sources.synthetic, kind.quantity) > 0) {
            std::vector<double>& values = records.*kind.member = synthetic.*kind.member;
            while (values.size() < hours) { // In a leap year the last day comes twice.
                values.push_back(values[values.size() - hoursPerDay]);
            }
            names << measureLabel(measure);
        }
    }
    if (!names.isEmpty()) {
        records.origin += Text::tr("%1: synthetic, of no real place.").arg(names.join(QLatin1String(", ")));
    }
    records.origin = records.origin.trimmed();
    return gathered;
}

} // namespace feederplan::scenarios
