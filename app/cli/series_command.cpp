#include "app/cli/commands.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/study/named.h"

#include <QJsonArray>

namespace feederplan::cli {

namespace {

Exit series(const Arguments& arguments)
{
    const io::SeriesFile file(arguments.file(), seriesOptionsIn(arguments));
    const io::TimeSeries series = file.series(arguments.text("column"));
    const QString start = series.start.toString(series.zoneKnown ? "yyyy-MM-ddTHH:mm'Z'" : "yyyy-MM-ddTHH:mm");
    for (const QString& note : series.notes) {
        tell(note);
    }
    if (arguments.json()) {
        printJson({{"column", series.column},
                   {"unit", series.unit},
                   {"rows", series.rows},
                   {"steps", count(series.values)},
                   {"filled", series.filled},
                   {"step_minutes", series.stepMinutes},
                   {"start", start.isEmpty() ? QJsonValue() : QJsonValue(start)},
                   {"mean", series.mean},
                   {"min", series.min},
                   {"max", series.max},
                   {"columns", QJsonArray::fromStringList(file.columns())},
                   {"notes", QJsonArray::fromStringList(series.notes)}});
        return Exit::Done;
    }
    TextTable table("ll");
    table.add({Text::tr("Column"), series.column});
    table.add({Text::tr("Rows"), fixed(series.rows)});
    table.add({Text::tr("Step"), Text::tr("%1 minutes").arg(formatNumber(series.stepMinutes))});
    table.add({Text::tr("Start"), start.isEmpty() ? Text::tr("the file has no dates") : start});
    table.add({Text::tr("Gaps filled"), fixed(series.filled)});
    for (const auto& [label, value] : {std::pair{Text::tr("Mean"), series.mean},
                                       {Text::tr("Lowest"), series.min},
                                       {Text::tr("Highest"), series.max}}) {
        table.add({label, formatNumber(value) + ' ' + series.unit});
    }
    table.print();
    return Exit::Done;
}

} // namespace

Command seriesCommand()
{
    const Option column{"column", "NAME",
                        Text::tr("Its heading, a part that only one heading has, or its number from 1. It may be left "
                                 "out where the file has one column of numbers.")};
    return {"series",
            "FILE",
            Text::tr("Read a time series and print its summary"),
            Text::tr("FILE is a CSV or xlsx table as it was downloaded: TMY3, PVGIS, ENTSO-E, SimBench, "
                     "Renewables.ninja, or one of your own."),
            Options{column} + seriesOptions(),
            series};
}

} // namespace feederplan::cli
