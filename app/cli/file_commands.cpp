#include "app/cli/commands.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/io/defaults.h"
#include "core/io/files.h"
#include "core/io/import_limits.h"
#include "core/io/series/profile_table.h"
#include "core/io/study_file.h"
#include "core/io/tables/catalog_table.h"
#include "core/study/named.h"

#include <QDir>
#include <QJsonArray>

namespace feederplan::cli {

namespace {

template <class Imported>
void addToSummary(const Imported& table, io::ImportedFeeder& summary)
{
    for (const QString& sentence : table.assumed) {
        tell(Text::tr("Assumed: %1").arg(sentence));
    }
    for (const QString& sentence : table.leftOut) {
        tell(Text::tr("Left out: %1").arg(sentence));
    }
    summary.assumed += table.assumed;
    summary.leftOut += table.leftOut;
}

io::ImportedCatalog catalogIn(const QString& path, std::optional<QChar> decimalMark)
{
    const QFileInfo file(path);
    if (QStringList{"fpcat", "fplan"}.contains(file.suffix(), Qt::CaseInsensitive)) {
        return {.types = io::readCatalog(path)};
    }
    return io::catalogFromTables(io::readTables(io::readFile(path, io::limit::fileBytes), file.fileName()), {},
                                 decimalMark);
}

/// Puts the tables of `--catalog` and `--profiles` in place of the defaults.
void takeTables(OpenStudy& open, const Arguments& arguments)
{
    for (const QString& assignment : arguments.texts("set")) {
        const QString part = assignment.section('=', 0, 0).section('.', 0, 0).trimmed();
        if ((part == "catalog" || part == "profiles") && arguments.has(part)) {
            throw InputError(Text::tr("--set %1 changes a default that --%2 replaces.").arg(assignment, part));
        }
    }
    const io::SeriesOptions options = seriesOptionsIn(arguments);
    if (arguments.has("catalog")) {
        const io::ImportedCatalog catalog = catalogIn(arguments.text("catalog"), options.decimalMark);
        tell(Text::tr("Types in the catalog: %1.").arg(count(catalog.types)));
        addToSummary(catalog, *open.imported);
        open.inputs.catalog = catalog.types;
    }
    if (arguments.has("profiles")) {
        const QString name = QFileInfo(arguments.text("profiles")).fileName();
        const io::SeriesFile file(arguments.text("profiles"), options);
        const io::ProfileColumns columns = io::guessProfileColumns(file);
        if (std::ranges::all_of(columns, &QString::isEmpty)) {
            throw InputError(Text::tr("%1 has no column named load, price, pv or wind.").arg(name));
        }
        const io::ImportedDays read = io::daysFromSeries(file, columns, open.inputs.profiles);
        if (count(read.days) > io::mostProfileDays) {
            throw InputError(Text::tr("%1 has %2 days. Reduce more than %3 with the command scenarios.")
                                 .arg(name, QString::number(read.days.size()), QString::number(io::mostProfileDays)));
        }
        tell(Text::tr("Days in the profiles: %1.").arg(count(read.days)));
        addToSummary(read, *open.imported);
        open.inputs.profiles.origin = read.origin;
        open.inputs.profiles.days = read.days;
    }
}

Exit importFeeder(const Arguments& arguments)
{
    const QString out = studyOutput(arguments);
    OpenStudy open = openStudy(arguments);
    if (!open.imported) {
        throw InputError(Text::tr("%1 is a study already, and needs no import.").arg(arguments.file()));
    }
    takeTables(open, arguments);
    io::describeImport(open.study, QFileInfo(arguments.file()).fileName(), *open.imported);
    open.study.base = open.inputs;
    open.chosen().changes.clear();
    checkForPlanning(open, arguments);
    io::writeStudy(open.study, out);
    const Feeder& feeder = open.inputs.feeder;
    if (arguments.json()) {
        printJson({{"out", out},
                   {"format", open.imported->format},
                   {"buses", count(feeder.buses)},
                   {"lines", count(feeder.lines)},
                   {"sources", count(feeder.sources)},
                   {"load_kw", feeder.loadKw()},
                   {"load_kvar", feeder.loadKvar()},
                   {"assumed", QJsonArray::fromStringList(open.imported->assumed)},
                   {"left_out", QJsonArray::fromStringList(open.imported->leftOut)}});
    } else {
        print(Text::tr("Wrote %1").arg(out));
        print(arguments.has("catalog") || arguments.has("profiles")
                  ? Text::tr("What the files do not give, such as its budgets, is a synthetic default.")
                  : Text::tr("Its catalog, budgets and profiles are synthetic defaults: replace them with your own."));
    }
    return Exit::Done;
}

Exit samples(const Arguments& arguments)
{
    const QString folder = io::samplesFolder();
    if (folder.isEmpty()) {
        throw InputError(Text::tr("No samples are installed beside this program."));
    }
    QJsonArray list;
    TextTable table("lrl", {Text::tr("Sample"), Text::tr("Buses"), Text::tr("Variants")});
    for (const QFileInfo& file : QDir(folder).entryInfoList({"*.fplan"}, QDir::Files, QDir::Name)) {
        const Study study = io::readStudy(file.filePath());
        QStringList variants;
        for (const Variant& variant : study.variants) {
            variants << variant.name;
        }
        table.add({file.completeBaseName(), fixed(count(study.base.feeder.buses)), variants.join(", ")});
        list.append(QJsonObject{{"name", file.completeBaseName()},
                                {"path", file.filePath()},
                                {"title", study.title},
                                {"variants", QJsonArray::fromStringList(variants)}});
    }
    if (arguments.json()) {
        printJson({{"samples", list}});
    } else {
        table.print();
        print('\n' + Text::tr("They are in %1. A sample's name can stand for its file.").arg(folder));
    }
    return Exit::Done;
}

} // namespace

Command importCommand()
{
    const Options own{
        {"out", "STUDY", Text::tr("The study to write."), true},
        {"catalog", "FILE",
         Text::tr("A table of device types, or a saved catalog (.fpcat), in place of the default catalog.")},
        {"profiles", "FILE", Text::tr("A table of load, price, PV and wind, in place of the default days.")},
        {"set", "PATH=VALUE", Text::tr("Change a default, such as limits.min_voltage_pu=0.95. May be repeated."), false,
         true}};
    return {"import",
            "FILE",
            Text::tr("Make a study of a feeder file, ready to be solved"),
            Text::tr("FILE is MATPOWER (.m), pandapower (.json), OpenDSS (.dss), or a table (.csv, .xlsx). The study "
                     "gets a default catalog, budgets and profiles, which are synthetic."),
            own + timeOptions() + importOptions(),
            importFeeder};
}

Command samplesCommand()
{
    return {"samples", {}, Text::tr("List the sample studies and their variants"), {}, {}, samples};
}

} // namespace feederplan::cli
