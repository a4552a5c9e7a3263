#include "core/io/feeder_import.h"

#include "core/io/candidate_buses.h"
#include "core/io/decoding.h"
#include "core/io/feeder_readers.h"
#include "core/io/files.h"
#include "core/io/grouped.h"
#include "core/io/import_limits.h"
#include "core/io/tables/feeder_tables.h"
#include "core/study/named.h"

#include <QDir>
#include <QFileInfo>
#include <QRegularExpression>

namespace feederplan::io {

namespace {

enum class Format { Table, Matpower, Pandapower, OpenDss };

Format formatOf(const QString& text, const QString& ending)
{
    constexpr auto flags = QRegularExpression::MultilineOption | QRegularExpression::CaseInsensitiveOption;
    static const QRegularExpression matpower(QStringLiteral(R"(^[ \t]*(function [^\n]{0,200}=|mpc\.\w+ *=))"), flags);
    static const QRegularExpression openDss(QStringLiteral(R"(^[ \t]*(new +(object *= *)?"?\w+\.|redirect |compile ))"),
                                            flags);
    static const QRegularExpression json(QStringLiteral(R"(\A\s*(\{\s*["}]|"\{))"));
    const QString start = text.left(200'000);
    if (ending == u"json" || start.contains(json)) {
        return Format::Pandapower;
    }
    if (ending == u"m" || start.contains(matpower)) {
        return Format::Matpower;
    }
    return ending == u"dss" || start.contains(openDss) ? Format::OpenDss : Format::Table;
}

void checkOptions(const ImportOptions& options)
{
    if (options.kv && !(*options.kv >= 0.01 && *options.kv <= 2000)) {
        throw InputError(Text::tr("The nominal voltage must be from 0.01 to 2000 kV, not %1.").arg(*options.kv));
    }
    if (options.baseMva && !(*options.baseMva > 0 && *options.baseMva <= 1e6)) {
        throw InputError(
            Text::tr("The base power must be above 0 and at most 1000000 MVA, not %1.").arg(*options.baseMva));
    }
}

void addTables(std::vector<Table>& tables, const QString& path)
{
    for (Table& table : readTables(readFile(path, limit::fileBytes), QFileInfo(path).fileName())) {
        tables.push_back(std::move(table));
    }
}

/// The file in the same folder whose name differs only in saying "buses" for "lines", or the other way round.
QString companionOf(const QFileInfo& file, bool wantLines)
{
    const QStringList lines{"lines", "line", "branches", "branch"};
    const QStringList buses{"buses", "busses", "bus", "nodes", "node", "loads", "load"};
    const QString name = file.fileName().toLower();
    const QStringList present = file.dir().entryList(QDir::Files);
    for (const QString& own : wantLines ? buses : lines) {
        const qsizetype at = name.lastIndexOf(own);
        for (const QString& other : at < 0 ? QStringList() : wantLines ? lines : buses) {
            const qsizetype found = indexIgnoringCase(present, QString(name).replace(at, own.size(), other));
            if (found >= 0) {
                return file.dir().filePath(present[found]);
            }
        }
    }
    return {};
}

std::vector<Table> withCompanions(std::vector<Table> tables, const QString& path, const ImportOptions& options)
{
    for (const QString& more : options.moreFiles) {
        addTables(tables, more);
    }
    if (path.isEmpty() || !options.moreFiles.isEmpty()) {
        return tables;
    }
    const std::vector<Block> blocks = findBlocks(tables, {});
    const bool lines = std::ranges::any_of(blocks, &Block::ofLines);
    const bool loads = std::ranges::any_of(blocks, [](const Block& b) { return b.ofBuses() || b.has(Role::Load); });
    if (const QString companion = lines != loads ? companionOf(QFileInfo(path), loads) : QString();
        !companion.isEmpty()) {
        addTables(tables, companion);
    }
    return tables;
}

ImportedFeeder fromTables(std::vector<Table> tables, const QString& path, const ImportOptions& options)
{
    const size_t own = tables.size();
    tables = withCompanions(std::move(tables), path, options);
    ImportedFeeder imported = feederFromTables(tables, options);
    if (tables.size() > own && options.moreFiles.isEmpty()) {
        imported.assumed.prepend(
            Text::tr("%1, in the same folder, holds the rest of this feeder.").arg(tables[own].name));
    }
    return imported;
}

ImportedFeeder fromText(const QString& text, const QString& path, const QString& name, const ImportOptions& options)
{
    const Format format = formatOf(text, QFileInfo(path).suffix().toLower());
    if (format == Format::Table) {
        return fromTables({parseDelimited(text, name)}, path, options);
    }
    ImportedFeeder imported = format == Format::Matpower ? readMatpower(text, name, options)
                              : format == Format::Pandapower
                                  ? readPandapower(text, name, options)
                                  : readOpenDss(text, path.isEmpty() ? name : QFileInfo(path).absoluteFilePath());
    finishImport(imported, name);
    if (!options.moreFiles.isEmpty() || !options.columns.empty() || !options.sourceBus.isEmpty()) {
        imported.leftOut +=
            Text::tr("Further files and the choices of columns and source, which apply only to tables.");
    }
    return imported;
}

ImportedFeeder completed(ImportedFeeder imported, const QString& title, const ImportOptions& options)
{
    // Most OpenDSS models are in a file of that name, which tells nothing.
    if (imported.title.isEmpty() || title.compare(u"master", Qt::CaseInsensitive) != 0) {
        imported.title = title;
    }
    keepPrimaryCandidates(imported);
    if (options.kv && std::ranges::count(imported.feeder.buses, *options.kv, &Bus::nominalKv) == 0) {
        imported.leftOut +=
            Text::tr("The %1 kV that was given: the file has its own voltages.").arg(formatNumber(*options.kv));
    }
    return imported;
}

QString counted(qsizetype number, const QString& one, const QString& several)
{
    return groupedCount(number) + u' ' + (number == 1 ? one : several);
}

} // namespace

QString ImportedFeeder::headline() const
{
    const auto open = std::ranges::count(feeder.lines, false, &Line::closed);
    QStringList parts{counted(count(feeder.buses), Text::tr("bus"), Text::tr("buses")),
                      counted(count(feeder.lines), Text::tr("line"), Text::tr("lines")) +
                          (open > 0 ? Text::tr(" (%1 open)").arg(groupedCount(open)) : QString()),
                      counted(count(feeder.sources), Text::tr("source"), Text::tr("sources"))};
    if (!feeder.infeeds.empty()) {
        parts += counted(count(feeder.infeeds), Text::tr("generator"), Text::tr("generators"));
    }
    return Text::tr("%1: %2, load %3 kW and %4 kvar.")
        .arg(format, parts.join(QLatin1String(", ")), grouped(feeder.loadKw()), grouped(feeder.loadKvar()));
}

QString ImportedFeeder::summary() const
{
    QStringList lines{headline()};
    for (const QString& sentence : assumed) {
        lines += Text::tr("Assumed: %1").arg(sentence);
    }
    for (const QString& sentence : leftOut) {
        lines += Text::tr("Left out: %1").arg(sentence);
    }
    return lines.join(u'\n');
}

void describeImport(Study& study, const QString& sourceName, const ImportedFeeder& imported)
{
    const QString originLabel = Text::tr("Imported from:") + u' ';
    const QString detailsLabel = Text::tr("Details of the import:") + u'\n';
    QStringList paragraphs = study.description.split(QStringLiteral("\n\n"), Qt::SkipEmptyParts);
    paragraphs.removeIf(
        [&](const QString& text) { return text.startsWith(originLabel) || text.startsWith(detailsLabel); });
    // The first paragraph opens the report, so the details come last.
    paragraphs << originLabel + sourceName << detailsLabel + imported.summary();
    study.description = paragraphs.join(QStringLiteral("\n\n"));
}

std::vector<Table> readFeederTables(const QString& path, const ImportOptions& options)
{
    const QFileInfo file(path);
    const QByteArray bytes = readFile(path, limit::fileBytes);
    if (!isZip(bytes) && formatOf(decodeText(bytes, file.fileName()), file.suffix().toLower()) != Format::Table) {
        return {};
    }
    return withCompanions(readTables(bytes, file.fileName()), path, options);
}

std::vector<Table> readFeederTablesOfText(const QString& text, const ImportOptions& options)
{
    if (formatOf(text, {}) != Format::Table) {
        return {};
    }
    return withCompanions(readTables(text.toUtf8(), Text::tr("The clipboard")), {}, options);
}

ImportedFeeder readFeeder(const QString& path, const ImportOptions& options)
{
    checkOptions(options);
    const QFileInfo file(path);
    const QString name = file.fileName();
    const QByteArray bytes = readFile(path, limit::fileBytes);
    return completed(isZip(bytes) ? fromTables(readWorkbook(bytes, name), path, options)
                                  : fromText(decodeText(bytes, name), path, name, options),
                     file.completeBaseName(), options);
}

ImportedFeeder readFeederText(const QString& text, const ImportOptions& options)
{
    checkOptions(options);
    const QString name = Text::tr("The clipboard");
    return completed(fromText(decodeText(text.toUtf8(), name), {}, name, options), Text::tr("Pasted feeder"), options);
}

} // namespace feederplan::io
