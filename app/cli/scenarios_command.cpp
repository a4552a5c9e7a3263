#include "app/cli/analysis_support.h"
#include "app/cli/commands.h"
#include "core/io/files.h"
#include "core/io/spreadsheet.h"
#include "core/scenarios/measured.h"
#include "core/scenarios/representative_days.h"
#include "core/scenarios/sampling.h"
#include "core/scenarios/staged_clusters.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/tools/findings.h"

#include <QJsonArray>

namespace feederplan::cli {

using namespace scenarios;

namespace {

enum Way { Days, Staged, Sampled };

Options dayOptions()
{
    return {{"days", "N", Text::tr("days: how many, with the peak day. 8 by default.")},
            {"no-peak-day", {}, Text::tr("days: do not keep the peak day as it is.")}};
}

Options stagedOptions()
{
    return {{"seasons", "N", Text::tr("staged: 1, 2 (the default), 3, 4, 6 or 12.")},
            {"blocks", "N", Text::tr("staged: blocks of demand in a season. 4 by default.")},
            {"demand-levels", "N", Text::tr("staged: in each block. 3 by default.")},
            {"wind-levels", "N", Text::tr("staged: in each block. 3 by default.")},
            {"pv-levels", "N", Text::tr("staged: in each block. 3 by default.")},
            {"no-storage", {}, Text::tr("staged: turn off the catalog's storage, which needs an order in time.")}};
}

Options samplingOptions()
{
    return {{"samples", "N", Text::tr("sampled: drawn around each day. 1000 by default.")},
            {"keep", "N", Text::tr("sampled: kept for each day. 20 by default.")},
            {"load-deviation", "F", Text::tr("sampled: standard deviation, as a fraction. 0.1 by default.")},
            {"price-deviation", "F", Text::tr("sampled: the same for the price.")},
            {"correlation", "F", Text::tr("sampled: of deviations an hour apart. 0.8 by default.")},
            {"line-outage-rate", "F", Text::tr("sampled: the chance of being out for the day. 0.01 by default.")},
            {"generator-outage-rate", "F", Text::tr("sampled: the same for the generators at a bus.")}};
}

Options yearOptions()
{
    Options options;
    for (const Measure measure : allMeasures) {
        options.push_back({measureKey(measure), "FILE", Text::tr("%1, for a year.").arg(measureLabel(measure))});
        options.push_back({measureKey(measure) + "-column", "NAME", Text::tr("Its column, where that is not plain.")});
    }
    return options +
           Options{{"synthetic", {}, Text::tr("Take what no file gives from a made-up year, not from the study.")},
                   {"price-factor", "F", Text::tr("On the file's prices, such as an exchange rate.")},
                   {"peak-load", "F", Text::tr("The peak demand over the feeder's nominal load. 1 by default.")},
                   {"turbine-curve", "POINTS", Text::tr("Output against m/s. 3:0,12:1,25:1,25:0 by default.")},
                   {"pv-curve", "POINTS", Text::tr("Output against W/m². 0:0,1000:1 by default.")},
                   {"wind-height", "M", Text::tr("At which the wind speed was measured. 10 by default.")},
                   {"hub-height", "M", Text::tr("The turbine's, to which that speed is raised. 80 by default.")},
                   {"year-out", "FILE",
                    Text::tr("Write the whole year by the hour, as it was aligned and converted: .csv or .xlsx.")}} +
           timeOptions();
}

/// An option that would be ignored is refused, and without `--method` the options choose it.
Way wayOf(const Arguments& arguments)
{
    const QStringList names{"days", "staged", "sampled"};
    const std::array own{dayOptions(), stagedOptions(), samplingOptions()};
    const auto firstGiven = [&](const Options& options) {
        const auto found = std::ranges::find_if(options, [&](const Option& each) { return arguments.has(each.name); });
        return found == options.end() ? QString() : found->name;
    };
    const auto implied = std::ranges::find_if(own, [&](const Options& each) { return !firstGiven(each).isEmpty(); });
    const int way = arguments.choice("method", names)
                        .value_or(implied == own.end() ? Days : static_cast<int>(implied - own.begin()));
    for (int other = 0; other < count(own); ++other) {
        const QString stray = other != way     ? firstGiven(own.at(other))
                              : way == Sampled ? firstGiven(yearOptions())
                                               : QString();
        if (!stray.isEmpty()) {
            throw InputError(Text::tr("--%1 does not apply to --method %2.").arg(stray, names[way]));
        }
    }
    return static_cast<Way>(way);
}

void take(const Arguments& arguments, const QString& option, int& value, int min, int max)
{
    value = arguments.integer(option, min, max).value_or(value);
}

void take(const Arguments& arguments, const QString& option, double& value, double min, double max)
{
    value = arguments.number(option, min, max).value_or(value);
}

Sources sourcesOf(const Arguments& arguments)
{
    Sources sources;
    take(arguments, "price-factor", sources.priceFactor, 1e-9, 1e9);
    for (const Measure measure : allMeasures) {
        const QString key = measureKey(measure);
        if (!arguments.has(key)) {
            if (arguments.has(key + "-column")) {
                throw InputError(Text::tr("--%1-column needs --%1 FILE.").arg(key));
            }
            continue;
        }
        const io::SeriesFile file(arguments.text(key), seriesOptionsIn(arguments));
        const QString column =
            arguments.has(key + "-column") ? arguments.text(key + "-column") : likelyColumn(measure, file.columns());
        if (column.isEmpty()) {
            throw InputError(Text::tr("%1: choose a column with --%2-column. There are: \"%3\".")
                                 .arg(arguments.text(key), key, file.columns().join(QLatin1String("\", \""))));
        }
        sources.measured.push_back({measure, file.series(column)});
    }
    for (const Quantity quantity : {&Day::load, &Day::pricePerMwh, &Day::pv, &Day::wind}) {
        const auto gives = [&](const Measured& measured) { return quantityOf(measured.measure) == quantity; };
        if (arguments.has("synthetic") && std::ranges::none_of(sources.measured, gives)) {
            sources.synthetic.push_back(quantity);
        }
    }
    return sources;
}

Year yearOf(const Arguments& arguments, const Profiles& study, QStringList& notes)
{
    Conversion conversion;
    take(arguments, "peak-load", conversion.peakLoadFactor, 0.001, 100);
    take(arguments, "wind-height", conversion.windMeasuredAtM, 1, 300);
    take(arguments, "hub-height", conversion.hubHeightM, 1, 300);
    for (const auto& [option, curve] :
         {std::pair{"turbine-curve", &conversion.turbine}, {"pv-curve", &conversion.pv}}) {
        if (arguments.has(option)) {
            *curve = parseCurve(arguments.text(option), QStringLiteral("--") + option);
        }
    }
    const Sources sources = sourcesOf(arguments);
    if (sources.measured.empty() && sources.synthetic.empty() && study.history.empty()) {
        throw InputError(Text::tr("%1 keeps no whole year. Give --demand FILE and the other series, or --synthetic; or "
                                  "sample around its days with --method sampled.")
                             .arg(arguments.file()));
    }
    Gathered gathered = gather(sources);
    notes = gathered.notes;
    return completedYear(std::move(gathered.records), conversion, study);
}

Reduction reductionOf(const Arguments& arguments, Way way, const Inputs& inputs, QStringList& notes)
{
    const int seed = arguments.integer("seed", 0, 2'000'000'000).value_or(1);
    if (way == Days) {
        DayOptions options{.keepPeakDay = !arguments.has("no-peak-day"), .seed = seed};
        take(arguments, "days", options.days, 1, daysPerYear + 1);
        return representativeDays(yearOf(arguments, inputs.profiles, notes), options);
    }
    if (way == Staged) {
        StagedOptions options{.seed = seed};
        take(arguments, "seasons", options.seasons, 1, 12);
        take(arguments, "blocks", options.blocks, 1, 24);
        take(arguments, "demand-levels", options.demandLevels, 1, 10);
        take(arguments, "wind-levels", options.windLevels, 1, 10);
        take(arguments, "pv-levels", options.pvLevels, 1, 10);
        return stagedScenarios(yearOf(arguments, inputs.profiles, notes), options);
    }
    SamplingOptions options{.seed = seed};
    take(arguments, "samples", options.samples, 1, maxSamples);
    options.keep = std::min(options.keep, options.samples);
    take(arguments, "keep", options.keep, 1, options.samples);
    take(arguments, "load-deviation", options.loadDeviation, 0, 1);
    take(arguments, "price-deviation", options.priceDeviation, 0, 1);
    take(arguments, "correlation", options.correlation, 0, 1);
    take(arguments, "line-outage-rate", options.lineOutageRate, 0, 1);
    take(arguments, "generator-outage-rate", options.generatorOutageRate, 0, 1);
    return sampleScenarios(inputs, options);
}

QJsonObject reductionToJson(const Reduction& reduction, const QStringList& notes)
{
    const std::vector<Day>& days = reduction.profiles.days;
    QJsonObject series;
    QJsonArray scenarios;
    for (const Day& day : days) {
        QJsonObject json{{"name", day.name},
                         {"steps", day.steps()},
                         {"hours_per_year", day.hoursPerStep() * day.steps()},
                         {"group", day.group},
                         {"probability", day.probability},
                         {"lines_out", QJsonArray::fromStringList(day.linesOut)},
                         {"generators_out", QJsonArray::fromStringList(day.generatorsOut)}};
        for (const Quantity quantity : allQuantities) {
            if (!(day.*quantity).empty()) {
                QJsonArray values;
                std::ranges::copy(day.*quantity, std::back_inserter(values));
                json.insert(quantityKey(quantity), values);
            }
        }
        scenarios << json;
    }
    for (const Quantity quantity : allQuantities) {
        if (hasQuantity(reduction.original, quantity)) {
            const DurationCurve whole = durationCurve(reduction.original, quantity);
            const DurationCurve part = durationCurve(days, quantity);
            series.insert(quantityKey(quantity), QJsonObject{{"mean", whole.mean},
                                                             {"reduced_mean", part.mean},
                                                             {"peak", whole.peak()},
                                                             {"reduced_peak", part.peak()},
                                                             {"duration_error", durationError(whole, part)}});
        }
    }
    return {{"origin", reduction.profiles.origin},
            {"hours_per_year", durationCurve(days, &Day::load).totalHours()},
            {"chronological", reduction.profiles.chronological},
            {"series", series},
            {"scenarios", scenarios},
            {"notes", QJsonArray::fromStringList(notes)}};
}

/// Under headings that the options of the series find again, and with its origin in the last row.
io::OutputSheet yearSheet(const Year& year)
{
    const std::array<const char*, allQuantities.size()> headings{"load", "reactive load", "price (per MWh)",
                                                                 "pv output", "wind output"};
    io::OutputSheet sheet{QStringLiteral("Year"), {QStringLiteral("hour")}, {}};
    for (int hour = 0; hour < count(year.days) * hoursPerDay; ++hour) {
        sheet.rows.push_back({static_cast<double>(hour)});
    }
    for (int index = 0; index < count(allQuantities); ++index) {
        if (const Quantity quantity = allQuantities.at(index); hasQuantity(year.days, quantity)) {
            sheet.columns << headings.at(index);
            for (int hour = 0; hour < count(sheet.rows); ++hour) {
                sheet.rows[hour].emplace_back(valueAt(year.days[hour / hoursPerDay], quantity, hour % hoursPerDay));
            }
        }
    }
    sheet.rows.push_back({year.origin});
    return sheet;
}

Exit runScenarios(const Arguments& arguments)
{
    const Way way = wayOf(arguments);
    OpenStudy open;
    if (!arguments.operands.isEmpty()) {
        open = openStudy(arguments);
        checkForFlow(open, arguments);
    } else if (way == Sampled || arguments.has("out")) {
        throw InputError(Text::tr("Name the study: scenarios STUDY ..."));
    } else if (!arguments.has("demand") && !arguments.has("synthetic")) {
        throw InputError(Text::tr("Name a study, or give --demand FILE or --synthetic."));
    }
    Inputs edited = open.inputs;
    if (arguments.has("no-storage")) {
        turnStorageOff(edited.catalog);
    }
    if (const StorageUse use = storageUse(edited); way == Staged && use != StorageUse::None) {
        throw InputError(Text::tr("%1 has storage, which cannot run on scenarios with no order in time. Use --method "
                                  "days for representative days%2.")
                             .arg(arguments.file(), use == StorageUse::Offered
                                                        ? Text::tr(", or turn it off with --no-storage")
                                                        : QString()));
    }
    const QString out = studyOutput(arguments);
    const QString yearFormat =
        arguments.has("year-out") ? outputFormat(arguments, {"csv", "xlsx"}, "year-out") : QString();
    QStringList notes;
    const Reduction reduction = reductionOf(arguments, way, open.inputs, notes);
    if (!yearFormat.isEmpty()) {
        io::writeFile(arguments.text("year-out"),
                      (yearFormat == "csv" ? io::csvBytes : io::xlsxBytes)({yearSheet(keptYear(reduction.profiles))}));
    }
    if (!out.isEmpty()) {
        edited.profiles = reduction.profiles;
        saveEdited(open, edited, out);
    }
    if (arguments.json()) {
        printJson(reductionToJson(reduction, notes));
        return Exit::Done;
    }
    print(wrapped(reduction.profiles.origin));
    for (const QString& note : notes) {
        print("- " + wrapped(note, 2));
    }
    printTable(ui::reductionTable(reduction.original, reduction.profiles.days));
    printTable(ui::daysTable(reduction.profiles.days));
    return Exit::Done;
}

} // namespace

Command scenariosCommand()
{
    return {"scenarios",
            "[STUDY]",
            Text::tr("Build scenarios from series or by sampling"),
            Text::tr("The method \"days\" reduces a year of data to representative days, on which storage can run. "
                     "\"staged\" reduces it by staged K-means to scenarios with no order in time. \"sampled\" draws "
                     "loads, prices and outages around the study's own days, and cuts them down by backward reduction."
                     "\n\nA series that no file gives comes from the study. Nothing is saved without --out."),
            Options{{"method", "NAME", Text::tr("days (the default), staged or sampled.")},
                    {"out", "STUDY", Text::tr("Save the study with the scenarios as its days.")},
                    {"seed", "N", Text::tr("The same seed gives the same scenarios. 1 by default.")}} +
                yearOptions() + dayOptions() + stagedOptions() + samplingOptions() + studyOptions(),
            runScenarios};
}

} // namespace feederplan::cli
