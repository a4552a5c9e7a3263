#include "app/cli/commands.h"
#include "app/cli/study_options.h"
#include "app/cli/terminal.h"
#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "core/study/named.h"

#include <QDir>
#include <QJsonArray>

namespace feederplan::cli {

namespace {

Exit importFeeder(const Arguments& arguments)
{
    const QString out = studyOutput(arguments);
    OpenStudy open = openStudy(arguments);
    if (!open.imported) {
        throw InputError(Text::tr("%1 is a study already, and needs no import.").arg(arguments.file()));
    }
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
        print(Text::tr("Its catalog, budgets and profiles are synthetic defaults: replace them with your own."));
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
    const Options own{{"out", "STUDY", Text::tr("The study to write."), true},
                      {"set", "PATH=VALUE",
                       Text::tr("Change a default, such as limits.min_voltage_pu=0.95. May be repeated."), false,
                       true}};
    return {"import",
            "FILE",
            Text::tr("Make a study of a feeder file, ready to be solved"),
            Text::tr("FILE is MATPOWER (.m), pandapower (.json), OpenDSS (.dss), or a table (.csv, .xlsx). The study "
                     "gets a default catalog, budgets and profiles, which are synthetic."),
            own + importOptions(),
            importFeeder};
}

Command samplesCommand()
{
    return {"samples", {}, Text::tr("List the sample studies and their variants"), {}, {}, samples};
}

} // namespace feederplan::cli
