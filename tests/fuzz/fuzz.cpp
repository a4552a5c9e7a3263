// The entry point of libFuzzer for every parser. The program's name chooses which.

#include "core/io/decoding.h"
#include "core/io/feeder_export.h"
#include "core/io/feeder_readers.h"
#include "core/io/series/profile_table.h"
#include "core/io/study_file.h"
#include "core/io/tables/catalog_table.h"
#include "core/io/tables/feeder_tables.h"
#include "core/study/checks.h"

#include <zip.h>

#include <array>
#include <cstdint>
#include <cstdlib>

using namespace feederplan;

namespace {

const QString name = QStringLiteral("input");
const io::ImportOptions answers{.kv = 10, .baseMva = 10};

/// A refusal is a right answer. Any other exception is a find.
template <class Read>
void attempt(Read read)
{
    try {
        read();
    } catch (const InputError& error) {
        if (error.message().isEmpty()) {
            std::abort();
        }
    }
}

void use(io::ImportedFeeder imported)
{
    io::finishImport(imported, name);
    (void)imported.summary();
    io::matpowerCase(imported.feeder, name);
    io::openDssScript(imported.feeder, name);
}

void readTables(const QByteArray& bytes)
{
    const std::vector<io::Table> tables = io::readTables(bytes, name);
    attempt([&] { io::catalogFromTables(tables); });
    use(io::feederFromTables(tables, answers));
}

/// Mutations of a zip fail its checksums, so the input holds the parts of a workbook, separated by form feeds.
QByteArray zipped(const QByteArray& bytes)
{
    constexpr std::array names{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml", "xl/styles.xml",
                               "xl/a.xml"};
    const QByteArrayList parts = bytes.split('\f');
    zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
    zip_t* zip = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
    zip_source_keep(memory);
    for (int i = 0; i < std::min<qsizetype>(parts.size(), names.size()); ++i) {
        const zip_int64_t index =
            zip_file_add(zip, names[i], zip_source_buffer(zip, parts[i].constData(), parts[i].size(), 0), 0);
        zip_set_file_compression(zip, index, ZIP_CM_STORE, 0);
    }
    zip_close(zip);
    QByteArray archive(bytes.size() + 4096, 0);
    zip_source_open(memory);
    archive.resize(zip_source_read(memory, archive.data(), archive.size()));
    zip_source_close(memory);
    zip_source_free(memory);
    return archive;
}

void readSeries(const QByteArray& bytes)
{
    const auto file = io::SeriesFile::fromText(io::decodeText(bytes, name), name);
    attempt([&] { io::daysFromSeries(file, io::guessProfileColumns(file), {}); });
    io::alignHourly({file.series(file.columns().first()), file.series(file.columns().last())});
}

void readStudy(const QByteArray& bytes)
{
    const Study study = io::studyFromText(bytes);
    io::studyText(study);
    checkInputs(study.inputsOf(study.variants.back()));
}

using Target = void (*)(const QByteArray&);
Target target = nullptr;

} // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** argv)
{
    const QHash<QString, Target> targets{
        {"matpower",
         [](const QByteArray& bytes) { use(io::readMatpower(io::decodeText(bytes, name), name, answers)); }},
        {"pandapower",
         [](const QByteArray& bytes) { use(io::readPandapower(io::decodeText(bytes, name), name, answers)); }},
        {"opendss", [](const QByteArray& bytes) { use(io::readOpenDss(io::decodeText(bytes, name), name)); }},
        {"table", readTables},
        {"workbook", [](const QByteArray& bytes) { readTables(io::isZip(bytes) ? bytes : zipped(bytes)); }},
        {"series", readSeries},
        {"study", readStudy}};
    target = targets.value(QString::fromLocal8Bit((*argv)[0]).section(u'_', -1));
    if (target == nullptr) {
        std::abort();
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    attempt([&] { target(QByteArray(reinterpret_cast<const char*>(data), static_cast<qsizetype>(size))); });
    return 0;
}
