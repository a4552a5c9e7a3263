#include "app/cli/study_options.h"

#include "app/cli/terminal.h"
#include "core/io/defaults.h"
#include "core/io/files.h"
#include "core/io/study_file.h"
#include "core/planning/planner.h"
#include "core/study/checks.h"
#include "core/study/fields.h"

#include <QDir>
#include <QFileInfo>

#include <cmath>
#include <utility>

namespace feederplan::cli {

namespace {

bool isStudy(const QString& path)
{
    // Without its zero bytes, UTF-16 reads as ASCII.
    return path.endsWith(".fplan", Qt::CaseInsensitive) ||
           io::readFile(path).replace('\0', "").contains("\"feederplan-study\"");
}

/// A sample's name stands for its file, unless there is a file of that name.
QString pathOf(const QString& operand)
{
    const QString sample = io::samplesFolder() + '/' + operand + ".fplan";
    const bool isName = !operand.contains('/') && !QFileInfo(operand).isFile() && !io::samplesFolder().isEmpty();
    return isName && QFileInfo::exists(sample) ? sample : operand;
}

Option decimalOption()
{
    return {"decimal", "point|comma", Text::tr("The decimal mark of a table in which 1,250 could be either.")};
}

std::optional<QChar> decimalMark(const Arguments& arguments)
{
    const std::optional<int> choice = arguments.choice("decimal", {"point", "comma"});
    return choice ? std::optional<QChar>(*choice == 0 ? '.' : ',') : std::nullopt;
}

io::ImportOptions answersIn(const Arguments& arguments)
{
    io::ImportOptions options{.kv = arguments.number("kv", 0.01, 2000),
                              .baseMva = arguments.number("base-mva", 0.001, 1e5),
                              .moreFiles = arguments.texts("with"),
                              .sourceBus = arguments.text("source"),
                              .decimalMark = decimalMark(arguments)};
    for (const QString& choice : arguments.texts("column")) {
        const qsizetype equals = choice.lastIndexOf('=');
        if (equals <= 0) {
            throw InputError(Text::tr("--column takes HEADING=MEANING, such as Res=r_ohm, not \"%1\".").arg(choice));
        }
        options.columns.push_back({choice.left(equals), choice.mid(equals + 1), {}});
    }
    return options;
}

QString howToAnswer(io::ImportQuestion::Needs needs)
{
    switch (needs) {
    case io::ImportQuestion::Needs::Kv:
        return Text::tr("Give it with --kv, such as --kv 12.66");
    case io::ImportQuestion::Needs::BaseMva:
        return Text::tr("Give it with --base-mva, such as --base-mva 10");
    case io::ImportQuestion::Needs::Columns:
        return Text::tr("Say what a column holds with --column HEADING=MEANING, such as --column Res=r_ohm");
    case io::ImportQuestion::Needs::DecimalMark:
        return Text::tr("Say which with --decimal point or --decimal comma");
    }
    return {};
}

/// `present` is the feeder that it is to replace, if any.
io::ImportedFeeder importFeeder(const QString& path, const Feeder* present, const Arguments& arguments)
{
    if (present != nullptr && isStudy(path)) {
        return {.feeder = io::readStudy(path).base.feeder, .format = Text::tr("FeederPlan study")};
    }
    try {
        const io::ImportOptions options = answersIn(arguments);
        io::ImportedFeeder imported =
            present != nullptr ? io::readFeederFor(*present, path, options) : io::readFeeder(path, options);
        tell(imported.summary());
        return imported;
    } catch (const io::ImportQuestion& question) {
        throw InputError(question.message() + '\n' + howToAnswer(question.needs));
    }
}

int variantNamed(const Study& study, const Arguments& arguments)
{
    QStringList names;
    for (const Variant& variant : study.variants) {
        names << variant.name;
    }
    const qsizetype index = arguments.has("variant") ? names.indexOf(arguments.text("variant")) : 0;
    if (index < 0) {
        throw InputError(Text::tr("%1 has no variant \"%2\". Its variants are %3.")
                             .arg(arguments.file(), arguments.text("variant"), names.join(", ")));
    }
    return static_cast<int>(index);
}

void applySettings(OpenStudy& open, const Arguments& arguments)
{
    for (const QString& assignment : arguments.texts("set")) {
        try {
            const Change change = parseChange(assignment);
            applyChange(open.inputs, change);
            std::vector<Change>& changes = open.chosen().changes;
            // Solving again with another value must not pile up changes. A row that was removed has lost its place.
            if (!changes.empty() && changes.back().path == change.path && !change.value.isNull() &&
                !changes.back().value.isNull()) {
                changes.pop_back();
            }
            changes.push_back(change);
        } catch (const InputError& error) {
            throw InputError("--set " + error.message());
        }
    }
}

void applySolverOptions(SolverSettings& solver, const Arguments& arguments)
{
    const auto range = [](const char* key) {
        const Section& settings = section("solver");
        return settings.fields.at(settings.fieldIndex(key));
    };
    const Field gap = range("gap");
    const Field time = range("time_limit_s");
    solver.gap = arguments.number("gap", gap.min, gap.max).value_or(solver.gap);
    if (arguments.has("gap")) {
        solver.gapOfInvestment.reset();
    }
    solver.timeLimitS = arguments.number("time-limit", time.min, time.max).value_or(solver.timeLimitS);
    solver.threads = arguments.integer("threads", 0, static_cast<int>(range("threads").max)).value_or(solver.threads);
}

void report(const std::vector<Problem>& problems, const Arguments& arguments)
{
    try {
        throwOnErrors(problems);
    } catch (const InputError& error) {
        const QString swapped = arguments.has("feeder") ? Text::tr(" on %1").arg(arguments.text("feeder")) : QString();
        throw InputError(arguments.file() + swapped + ": " + error.message());
    }
    for (const Problem& problem : problems) {
        warn(problem.message);
    }
}

/// So that no long run is lost at its end.
void checkWritable(const QString& path)
{
    const QFileInfo file(path);
    const QFileInfo folder(file.absolutePath());
    const QString cause = file.isDir()                          ? Text::tr("it is a folder")
                          : file.exists() && !file.isFile()     ? Text::tr("it is not a regular file")
                          : !folder.isDir()                     ? Text::tr("its folder does not exist")
                          : !folder.isWritable()                ? Text::tr("its folder is read-only")
                          : file.exists() && !file.isWritable() ? Text::tr("it is read-only")
                                                                : QString();
    if (!cause.isEmpty()) {
        throw InputError(Text::tr("%1: cannot be written: %2").arg(QDir::toNativeSeparators(path), cause));
    }
}

void checkNotAnInput(const Arguments& arguments, const QString& option)
{
    const QString path = arguments.text(option);
    QStringList inputs = arguments.operands;
    for (const auto& [name, values] : arguments.given.asKeyValueRange()) {
        inputs += name == option ? QStringList() : values;
    }
    for (const QString& input : std::as_const(inputs)) {
        if (QFileInfo::exists(path) && QFileInfo(path) == QFileInfo(input)) {
            throw InputError(
                Text::tr("%1 is read by this command, and would be replaced. Choose another name.").arg(path));
        }
    }
}

QString progressText(const planning::Progress& progress)
{
    QStringList parts{Text::tr("%1 s").arg(fixed(progress.seconds))};
    if (progress.bestCost) {
        parts << Text::tr("best %1").arg(fixed(*progress.bestCost));
    }
    if (progress.bestCost && progress.lowerBound && *progress.bestCost != 0) {
        const double gap = (*progress.bestCost - *progress.lowerBound) / std::abs(*progress.bestCost);
        parts << Text::tr("gap %1%").arg(fixed(100 * gap, 2));
    }
    return (parts << progress.stage).join("  ");
}

} // namespace

Options timeOptions()
{
    return {{"step", "MINUTES", Text::tr("The length of a step, for a file without times.")},
            {"dates", "day-first|month-first", Text::tr("The order of a date such as 01/02/2024.")}};
}

Options seriesOptions()
{
    return timeOptions() + Options{decimalOption()};
}

io::SeriesOptions seriesOptionsIn(const Arguments& arguments)
{
    const std::optional<int> order = arguments.choice("dates", {"day-first", "month-first"});
    return {arguments.number("step", 1, 1440), order ? std::optional(*order == 0) : std::nullopt,
            decimalMark(arguments)};
}

Options importOptions()
{
    return {{"kv", "KV", Text::tr("The nominal voltage, for a feeder file that gives none.")},
            {"base-mva", "MVA", Text::tr("The base power, for a table in per unit.")},
            {"with", "FILE", Text::tr("A further table of the same feeder, such as its buses. May be repeated."), false,
             true},
            {"source", "BUS", Text::tr("The source bus of a table. By default, the root of its lines.")},
            {"column", "HEADING=MEANING",
             Text::tr("What a column of a table holds, such as Res=r_ohm. With no meaning it is left out. May be "
                      "repeated."),
             false, true},
            decimalOption()};
}

Options studyOptions()
{
    return Options{{"variant", "NAME", Text::tr("The variant to use. By default, the first.")},
                   {"set", "PATH=VALUE", Text::tr("Change an input, such as economics.years=5. May be repeated."),
                    false, true},
                   {"feeder", "FILE", Text::tr("Swap the network for this one, and keep the rest of the study.")}} +
           importOptions();
}

Options solverOptions()
{
    return {{"gap", "G",
             Text::tr("Stop once the plan is proven within this fraction of the optimum: 0.005 is 0.5%. It turns off "
                      "solver.gap_of_investment.")},
            {"time-limit", "S", Text::tr("Stop searching after this many seconds, with the best plan so far.")},
            {"threads", "N", Text::tr("How many threads to use. 0 uses every core.")}};
}

std::shared_ptr<const Result> OpenStudy::currentResult() const
{
    const std::shared_ptr<const Result>& result = study.variants.at(variant).result;
    return result && sameProblem(*result->inputs, inputs) ? result : nullptr;
}

OpenStudy openStudy(const Arguments& arguments)
{
    const QString path = pathOf(arguments.file());
    OpenStudy open;
    open.keepsProving = arguments.has("keep-proving");
    if (isStudy(path)) {
        open.study = io::readStudy(path);
    } else {
        open.imported = importFeeder(path, nullptr, arguments);
        open.study = io::newStudy(open.imported->feeder);
        open.study.title = open.imported->title;
    }
    if (arguments.has("feeder")) {
        const io::ImportedFeeder other = importFeeder(arguments.text("feeder"), &open.study.base.feeder, arguments);
        for (const QString& note : io::swapFeeder(open.study, other)) {
            tell(note);
        }
    } else if (!open.imported && arguments.has("kv")) {
        warn(Text::tr("--kv is for feeder files. The study keeps its own voltages."));
    }
    chooseVariant(open, variantNamed(open.study, arguments), arguments);
    if (arguments.has("set")) {
        applySettings(open, arguments);
        // What is solved must be what a saved copy gives when it is opened.
        chooseVariant(open, open.variant, arguments);
    }
    return open;
}

void chooseVariant(OpenStudy& open, int variant, const Arguments& arguments)
{
    open.variant = variant;
    try {
        open.inputs = open.study.inputsOf(open.chosen());
    } catch (const InputError& error) {
        throw InputError(arguments.file() + ": " + error.message());
    }
    applySolverOptions(open.inputs.solver, arguments);
}

SolverSettings solverAskedFor(const SolverSettings& own, const Arguments& arguments)
{
    Inputs inputs{.solver = own};
    for (const QString& assignment : arguments.texts("set")) {
        if (const Change change = parseChange(assignment); change.path.startsWith("solver.")) {
            applyChange(inputs, change);
        }
    }
    applySolverOptions(inputs.solver, arguments);
    return inputs.solver;
}

void checkForPlanning(const OpenStudy& open, const Arguments& arguments)
{
    report(checkInputs(open.inputs), arguments);
}

void checkForFlow(const OpenStudy& open, const Arguments& arguments)
{
    report(checkFeederOf(open.inputs), arguments);
}

std::shared_ptr<const Result> solveStudy(OpenStudy& open, LogFile* log)
{
    ProgressLine line;
    const auto show = [&](const planning::Progress& progress) { line.show(progress.fraction, progressText(progress)); };
    planning::SolveOptions options{.stop = interruption(), .onProgress = show, .keepsProving = open.keepsProving};
    if (log != nullptr) {
        options.onLog = [log](const QString& entry) { log->add(entry); };
    }
    auto result = std::make_shared<const Result>(planning::solve(open.inputs, options));
    if (result->planned.periods.empty()) {
        throw InputError(Text::tr("Stopped before the first plan was priced, so there is no result."));
    }
    open.chosen().result = result;
    return result;
}

QString studyOutput(const Arguments& arguments)
{
    QString path = arguments.text("out");
    if (!path.isEmpty()) {
        checkWritable(path);
        if (QFileInfo(path).size() > 0 && !isStudy(path)) {
            throw InputError(Text::tr("%1 is not a study, and would be replaced by one. Choose a name that ends in "
                                      ".fplan")
                                 .arg(path));
        }
    }
    return path;
}

QString logOutput(const Arguments& arguments)
{
    QString path = arguments.text("log");
    checkWritable(path);
    const auto placeOf = [](const QFileInfo& file) { return file.dir().canonicalPath() + '/' + file.fileName(); };
    if (arguments.has("out") && placeOf(QFileInfo(path)) == placeOf(QFileInfo(arguments.text("out")))) {
        throw InputError(Text::tr("--log and --out both name %1. Choose another name.").arg(path));
    }
    checkNotAnInput(arguments, "log");
    // A feeder file can draw in further files, which the command line does not name.
    if (QFileInfo(path).size() > 0 && !LogFile::mayReplace(path)) {
        throw InputError(
            Text::tr("%1 is not a log, and would be replaced by one. Choose a name that ends in .log").arg(path));
    }
    return path;
}

QString outputFormat(const Arguments& arguments, const QStringList& formats, const QString& option)
{
    const QString path = arguments.text(option);
    QString format = QFileInfo(path).suffix().toLower();
    if (!formats.contains(format)) {
        throw InputError(Text::tr("%1: the name must end in one of .%2").arg(path, formats.join(", .")));
    }
    checkWritable(path);
    checkNotAnInput(arguments, option);
    return format;
}

} // namespace feederplan::cli
