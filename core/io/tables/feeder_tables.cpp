#include "core/io/tables/feeder_tables.h"

#include "core/io/feeder_readers.h"
#include "core/io/tables/block_reader.h"
#include "core/io/tables/titles.h"
#include "core/study/named.h"

#include <QSet>

#include <cmath>

namespace feederplan::io {

namespace {

class FeederBuilder {
public:
    FeederBuilder(const std::vector<Block>& blocks, const ImportOptions& options)
        : m_options(options), m_bases{options.kv, options.baseMva}, m_fileName(blocks.front().table->name)
    {
        m_out.format = Text::tr("Table");
        m_out.givesSourceVoltage = false;
        m_titleKv = figureInTitles(blocks, QStringLiteral("kV"));
        if (const auto mva = figureInTitles(blocks, QStringLiteral("MVA")); mva && !m_bases.mva) {
            m_bases.mva = mva;
            m_out.assumed += Text::tr("The base power is %1 MVA, as the title says.").arg(formatNumber(*mva));
        }
        for (const Block& block : blocks) {
            if (block.ofLines() || block.ofBuses()) {
                m_readers.emplace_back(block, m_bases, options.decimalMark, m_out);
            } else {
                m_out.leftOut += Text::tr("%1 holds neither buses nor lines.").arg(block.name);
            }
        }
    }

    ImportedFeeder build()
    {
        for (const BlockReader& reader : m_readers) {
            if (reader.block.ofLines()) {
                collectLines(reader);
            }
        }
        if (m_lineRows.empty()) {
            throw InputError(Text::tr("%1 has headings, but no lines under them.").arg(m_fileName));
        }
        for (const BlockReader& reader : m_readers) {
            if (reader.block.ofBuses()) {
                readBuses(reader);
            }
        }
        readLoadsOfLines();
        settleVoltages();
        for (const LineRow& line : m_lineRows) {
            addLine(line);
        }
        addSources();
        orderBuses();
        noteLookalikes();
        fitCoordinates(m_out.feeder);
        if (std::ranges::all_of(m_out.feeder.buses, [](const Bus& bus) { return bus.loadKw == 0; })) {
            m_out.assumed += Text::tr("No load was found. If a table of buses holds it, add that file.");
        }
        m_out.assumed += m_assumed.sentences();
        m_out.leftOut += m_leftOut.sentences();
        finishImport(m_out, m_fileName);
        return std::move(m_out);
    }

private:
    struct LineRow {
        const BlockReader* reader;
        const Row* row;
        bool tie;
    };

    Bus& bus(const QString& name)
    {
        if (!m_index.contains(name)) {
            checkSize(m_index.size() + 1, 0, m_fileName);
            m_index.insert(name, count(m_out.feeder.buses));
            m_out.feeder.buses.push_back({.name = name, .nominalKv = 0});
        }
        return m_out.feeder.buses[m_index[name]];
    }

    void skip(const BlockReader& reader, const Row& row)
    {
        const QString first = firstCell(row).simplified();
        m_leftOut.add(Text::tr("Rows that are titles, notes or totals: %1."),
                      Text::tr("\"%1\" (%2)")
                          .arg(first.size() > 30 ? first.left(30) + u'…' : first, reader.block.table->place(row)));
    }

    void collectLines(const BlockReader& reader)
    {
        const Block& block = reader.block;
        bool ties =
            !m_lineRows.empty() && (speaksOfTies(block.title) || speaksOfTies(block.table->name.section(u',', -1)));
        for (size_t i = block.firstRow; i < block.endRow; ++i) {
            const Row& row = block.table->rows[i];
            const QString from = reader.busName(row, Role::From);
            const QString to = reader.busName(row, Role::To);
            const bool impedance =
                !isMissing(reader.text(row, Role::Resistance)) || !isMissing(reader.text(row, Role::Reactance));
            const QString& first = firstCell(row);
            const bool words = !reader.holdsNumbers(row) && readsAsProse(first) && !m_index.contains(from);
            if (words || first.startsWith(u"# ") ||
                ((from.isEmpty() || to.isEmpty() || !impedance) && isTotalRow(row))) {
                ties = ties || (!m_lineRows.empty() && speaksOfTies(row.cells.join(u' ')));
                skip(reader, row);
            } else if (from.isEmpty() && to.isEmpty() && (block.ofBuses() || !impedance || i + 1 == block.endRow)) {
                if (!block.ofBuses()) {
                    skip(reader, row);
                }
            } else if (!impedance && !to.isEmpty() && (from.isEmpty() || from == u'0') && m_lineRows.empty()) {
                m_loadRows.push_back({&reader, &row, false}); // The source's own row.
            } else if (from.isEmpty() || to.isEmpty()) {
                throw reader.error(row, Text::tr("the line lacks the bus at one end"));
            } else {
                if (row.cells.size() > block.headings.size() && block.table->separator == u',' &&
                    parseNumber(row.cells.last())) {
                    throw reader.error(row, Text::tr("there are more values than headings. A decimal comma needs "
                                                     "quotes, or semicolons between the columns"));
                }
                bus(from);
                bus(to);
                m_lineRows.push_back({&reader, &row, ties});
                m_loadRows.push_back(m_lineRows.back());
                checkSize(0, count(m_lineRows), m_fileName);
            }
        }
    }

    void readBuses(const BlockReader& reader)
    {
        const Block& block = reader.block;
        m_loadsByBus = m_loadsByBus || block.has(Role::Load) || block.has(Role::ApparentLoad);
        for (size_t i = block.firstRow; i < block.endRow; ++i) {
            const Row& row = block.table->rows[i];
            const QString name = reader.busName(row, Role::Bus);
            if (m_index.contains(name) || (!name.isEmpty() && reader.holdsNumbers(row) && !isTotalRow(row))) {
                if (!m_index.contains(name)) {
                    m_assumed.add(Text::tr("No line reaches the buses %1."), name);
                }
                readBus(reader, row, name, false);
            } else if (!block.ofLines()) {
                skip(reader, row);
            }
        }
    }

    void readLoadsOfLines()
    {
        for (const auto& [reader, row, tie] : m_loadRows) {
            if (reader->block.ofBuses()) {
                continue;
            }
            if (m_loadsByBus && reader->block.has(Role::Load)) {
                m_leftOut.add(Text::tr("The powers in %1, since a table of buses gives the loads."),
                              reader->block.name);
                continue;
            }
            if (reader->block.has(Role::Load) || reader->block.has(Role::ApparentLoad)) {
                m_assumed.add(Text::tr("Each load in %1 is at the receiving end of its line."), reader->block.name);
            }
            readBus(*reader, *row, reader->busName(*row, Role::To), true);
        }
    }

    std::pair<double, double> readLoad(const BlockReader& reader, const Row& row)
    {
        const auto factor = reader.number(row, Role::PowerFactor);
        auto kw = reader.number(row, Role::Load);
        auto kvar = reader.number(row, Role::ReactiveLoad);
        const double kva = kw ? 0 : reader.number(row, Role::ApparentLoad).value_or(0);
        if ((kva != 0 || (factor && !kvar && kw.value_or(0) != 0)) && !(factor > 0 && factor <= 1)) {
            throw reader.error(row, Text::tr("the power factor must be above 0 and at most 1"));
        }
        kw = kw.value_or(kva * factor.value_or(1));
        if (!kvar && *kw != 0 && !factor) {
            m_assumed.add(Text::tr("The reactive load is 0 where none is given, at buses %1."),
                          reader.busName(row, reader.block.ofBuses() ? Role::Bus : Role::To));
        }
        return {*kw, kvar.value_or(factor && *kw != 0 ? *kw * std::tan(std::acos(*factor)) : 0)};
    }

    void readBus(const BlockReader& reader, const Row& row, const QString& name, bool ofLine)
    {
        Bus& at = bus(name);
        const auto [kw, kvar] = readLoad(reader, row);
        const bool second = (kw != 0 || kvar != 0) && (at.loadKw != 0 || at.loadKvar != 0);
        if (second && ofLine && kw == at.loadKw && kvar == at.loadKvar) {
            m_assumed.add(Text::tr("A load that stands on several lines to one bus is counted once: %1."), name);
            return;
        }
        if (second) {
            m_assumed.add(Text::tr("Several loads at one bus are added up: %1."), name);
        }
        at.loadKw += kw;
        at.loadKvar += kvar;
        at.shuntKvar += reader.number(row, Role::Shunt).value_or(0);
        at.customers =
            static_cast<int>(std::clamp(at.customers + reader.number(row, Role::Customers).value_or(0), -1.0, 1e9));
        at.nominalKv = reader.number(row, Role::Voltage).value_or(at.nominalKv);
        if (const auto east = reader.number(row, Role::East)) {
            at.x = east;
            at.y = reader.number(row, Role::North);
        }
        const Infeed infeed{Text::tr("Generator %1").arg(name),
                            name,
                            reader.number(row, Role::Generation).value_or(0),
                            reader.number(row, Role::ReactiveGeneration).value_or(0),
                            {}};
        if (infeed.kw != 0 || infeed.kvar != 0) {
            m_out.feeder.infeeds.push_back(infeed);
        }
        if (!reader.block.ofLines()) {
            m_types[name] = plainHeading(reader.busName(row, Role::Type));
            const QString heading = plainHeading(reader.block.headings.value(reader.block.column(Role::Type)));
            if (heading.endsWith(u"slack") || heading.endsWith(u"source")) {
                m_types[name] = QStringList{"1", "true", "yes", "x"}.contains(m_types[name]) ? "slack" : "";
            }
            if (const auto pu = reader.number(row, Role::SourceVoltage)) {
                m_voltagePu[name] = *pu;
            }
        }
    }

    void settleVoltages()
    {
        QSet<double> given;
        QStringList lacking;
        for (const Bus& each : m_out.feeder.buses) {
            if (each.nominalKv == 0) {
                lacking += each.name;
            } else {
                given += each.nominalKv;
            }
        }
        if (lacking.isEmpty()) {
            return;
        }
        const auto kv = given.size() == 1 ? *given.begin() : m_bases.kv ? m_bases.kv : m_titleKv;
        if (!kv) {
            throw ImportQuestion(
                ImportQuestion::Needs::Kv,
                given.isEmpty()
                    ? Text::tr("%1 does not give the nominal voltage.").arg(m_fileName)
                    : Text::tr("%1 gives no nominal voltage for the buses %2.").arg(m_fileName, listed(lacking)));
        }
        for (const QString& name : lacking) {
            bus(name).nominalKv = *kv;
        }
        m_out.assumed +=
            !given.isEmpty()
                ? Text::tr("Buses without a nominal voltage are at %1 kV: %2.").arg(formatNumber(*kv), listed(lacking))
            : m_bases.kv ? Text::tr("The nominal voltage is %1 kV.").arg(formatNumber(*kv))
                         : Text::tr("The nominal voltage is %1 kV, as the title says.").arg(formatNumber(*kv));
    }

    void addLine(const LineRow& source)
    {
        const BlockReader& reader = *source.reader;
        const Row& row = *source.row;
        Line line{.name = reader.busName(row, Role::Name),
                  .from = reader.busName(row, Role::From),
                  .to = reader.busName(row, Role::To)};
        const double kv = bus(line.to).nominalKv;
        const auto r = reader.number(row, Role::Resistance, kv);
        const auto x = reader.number(row, Role::Reactance, kv);
        if (!r || !x) {
            throw reader.error(row, (r ? Text::tr("the line from %1 to %2 has no reactance")
                                       : Text::tr("the line from %1 to %2 has no resistance"))
                                        .arg(line.from, line.to));
        }
        line.rOhm = *r;
        line.xOhm = *x;
        line.susceptanceUs = reader.number(row, Role::Susceptance, kv).value_or(0);
        line.ratingKva = reader.number(row, Role::Rating, kv);
        line.lengthKm = reader.number(row, Role::Length);
        line.failuresPerYear = reader.number(row, Role::Failures);
        line.repairHours = reader.number(row, Role::Repair);
        const double tap = reader.number(row, Role::Tap).value_or(0);
        line.tapRatio = tap == 0 ? 1 : tap;
        line.hasSwitch = reader.flag(row, Role::Switch).value_or(false);
        const auto closed = reader.flag(row, Role::Closed);
        const auto open = reader.flag(row, Role::Open);
        const bool tie = source.tie || speaksOfTies(reader.text(row, Role::Type));
        line.closed = closed.value_or(!open.value_or(tie));
        if (tie && !closed && !open) {
            m_assumed.add(Text::tr("Lines that are listed as ties are open: %1."), line.from + u'-' + line.to);
        }
        m_out.feeder.lines.push_back(line);
    }

    [[nodiscard]] QStringList markedSources() const
    {
        static const QStringList words{"slack",     "source",     "swing", "ref",
                                       "reference", "substation", "grid",  "slackbus"};
        // MATPOWER's code for the source is 3, but others give that code to every load.
        const bool coded = std::ranges::count(m_types, QStringLiteral("3")) * 2 < m_types.size();
        QStringList names;
        for (const Bus& each : m_out.feeder.buses) {
            if (words.contains(m_types.value(each.name)) || (coded && m_types.value(each.name) == u'3')) {
                names += each.name;
            }
        }
        return names;
    }

    [[nodiscard]] QString rootBus() const
    {
        QSet<QString> fed;
        for (const Line& line : m_out.feeder.lines) {
            if (line.closed) {
                fed += line.to;
            }
        }
        const auto isRoot = [&](const Line& line) { return line.closed && !fed.contains(line.from); };
        const auto& lines = m_out.feeder.lines;
        const auto first = std::ranges::find_if(lines, isRoot);
        if (first != lines.end() &&
            std::ranges::all_of(lines, [&](const Line& l) { return !isRoot(l) || l.from == first->from; })) {
            return first->from;
        }
        return m_index.contains("0")   ? "0"
               : m_index.contains("1") ? "1"
                                       : (first != lines.end() ? *first : lines.front()).from;
    }

    void addSources()
    {
        const QString& asked = m_options.sourceBus;
        QStringList names = asked.isEmpty()           ? markedSources()
                            : m_index.contains(asked) ? QStringList{asked}
                                                      : asked.split(u',');
        if (names.isEmpty()) {
            names += rootBus();
            m_out.assumed += Text::tr("The source is at bus %1, where the lines start.").arg(names.first());
        }
        for (QString& name : names) {
            name = name.trimmed();
            if (!m_index.contains(name)) {
                throw InputError(Text::tr("%1 has no bus \"%2\" to be the source.").arg(m_fileName, name));
            }
            m_out.feeder.sources.push_back({Text::tr("Grid"), name, m_voltagePu.value(name, 1), 0, {}});
            m_out.givesSourceVoltage = m_out.givesSourceVoltage || m_voltagePu.contains(name);
        }
        const QSet<QString> sources(names.begin(), names.end());
        std::erase_if(m_out.feeder.infeeds, [&](const Infeed& infeed) { return sources.contains(infeed.bus); });
    }

    /// A name that is spelt in two ways cuts the feeder in two, and little else would say why.
    void noteLookalikes()
    {
        QHash<QString, QString> spellings;
        for (const Bus& each : m_out.feeder.buses) {
            QString& first = spellings[each.name.simplified().toCaseFolded().remove(u' ')];
            if (first.isEmpty()) {
                first = each.name;
            } else {
                m_assumed.add(Text::tr("Names that differ only in case or blanks are different buses: %1."),
                              Text::tr("\"%1\" and \"%2\"").arg(first, each.name));
            }
        }
    }

    /// Numbered buses stand in their order, however the rows were sorted.
    void orderBuses()
    {
        auto& buses = m_out.feeder.buses;
        if (std::ranges::all_of(buses,
                                [](const Bus& each) { return each.name.toLongLong() != 0 || each.name == u'0'; })) {
            std::ranges::stable_sort(buses, {}, [](const Bus& each) { return each.name.toLongLong(); });
        }
    }

    const ImportOptions& m_options;
    Bases m_bases;
    std::optional<double> m_titleKv;
    QString m_fileName;
    std::vector<BlockReader> m_readers;
    std::vector<LineRow> m_lineRows;
    std::vector<LineRow> m_loadRows;
    bool m_loadsByBus = false;
    QHash<QString, int> m_index;
    QHash<QString, QString> m_types;
    QHash<QString, double> m_voltagePu;
    Remarks m_assumed;
    Remarks m_leftOut;
    ImportedFeeder m_out;
};

} // namespace

ImportedFeeder feederFromTables(const std::vector<Table>& tables, const ImportOptions& options)
{
    const std::vector<Block> blocks = findBlocks(tables, options.columns);
    if (blocks.empty()) {
        throw InputError(Text::tr("%1 holds no feeder: it is no MATPOWER case, pandapower network, OpenDSS script or "
                                  "table of lines.")
                             .arg(tables.front().name));
    }
    if (std::ranges::none_of(blocks, &Block::ofLines)) {
        const Block& first = blocks.front();
        const QString cause =
            first.ofBuses() ? Text::tr("%1 lists buses, but no lines. Add the table of lines.").arg(first.name)
            : first.headings.join(QString()).isEmpty()
                ? Text::tr("%1 has no headings to say what its columns hold.").arg(first.name)
                : Text::tr("%1 has no columns that were recognised as the two ends of a line. The headings are: %2.")
                      .arg(first.name, listed(first.headings));
        throw ImportQuestion(ImportQuestion::Needs::Columns, cause);
    }
    return FeederBuilder(blocks, options).build();
}

} // namespace feederplan::io
