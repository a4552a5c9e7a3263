#include "core/io/tables/feeder_tables.h"
#include "core/study/named.h"

#include <algorithm>
#include <utility>

namespace feederplan::io {

namespace {

constexpr int widestFeederTable = 200;
constexpr int longestPreamble = 200;

int numbersIn(const Row& row)
{
    return static_cast<int>(
        std::ranges::count_if(row.cells, [](const QString& cell) { return parseNumber(cell).has_value(); }));
}

void setRole(Block& block, int column, Role role)
{
    if (column >= 0 && !block.chosen[column]) {
        block.meanings[column] = {role, nullptr};
    }
}

/// Some headings mean one thing in a table of lines and another in one of buses.
void settleByContext(Block& block)
{
    const auto headed = [&](const QStringList& plain) {
        const auto found =
            std::ranges::find_if(block.headings, [&](const QString& h) { return plain.contains(plainHeading(h)); });
        return found == block.headings.end() ? -1 : static_cast<int>(found - block.headings.begin());
    };
    if (const int first = headed({"bus1", "node1"}); first >= 0 && block.has(Role::To) != block.has(Role::From)) {
        setRole(block, first, block.has(Role::To) ? Role::From : Role::To);
    }
    if (block.has(Role::To) != block.has(Role::From)) {
        const int end = block.has(Role::To) ? headed({"source"}) : -1;
        setRole(block, end >= 0 ? end : block.column(Role::Bus), block.has(Role::To) ? Role::From : Role::To);
    }
    if (!block.has(Role::To) && !block.has(Role::Bus)) {
        setRole(block, headed({"busi"}), Role::Bus);
    }
    if (!block.has(Role::To) && !block.has(Role::Bus) && (block.has(Role::Load) || block.has(Role::Voltage))) {
        setRole(block, block.column(Role::Name), Role::Bus);
    }
    if (!block.ofLines() && !block.has(Role::Resistance) && block.has(Role::North)) {
        setRole(block, headed({"x"}), Role::East);
    }
    // Of several labels, such as a number and a name, the first is the one that other columns refer to.
    for (const Role role : {Role::Bus, Role::Name, Role::Type}) {
        for (int column = block.column(role) + 1; column < count(block.meanings); ++column) {
            if (block.meanings[column].role == role &&
                (role != Role::Bus || !block.has(Role::Load) ||
                 std::ranges::count(block.meanings, Role::Load, &Meaning::role) == 1)) {
                setRole(block, column, Role::None);
            }
        }
    }
}

Block blockUnder(const Table& table, const QStringList& headings, size_t firstRow)
{
    Block block{.table = &table, .firstRow = firstRow, .endRow = table.rows.size()};
    for (const QString& heading : headings.mid(0, widestFeederTable)) {
        block.headings += heading.simplified();
        block.meanings.push_back(meaningOf(heading));
    }
    block.chosen.resize(block.meanings.size());
    settleByContext(block);
    return block;
}

int understood(const Block& block)
{
    int score = 0;
    for (const Meaning& meaning : block.meanings) {
        score += 2 * static_cast<int>(meaning.role != Role::None) + static_cast<int>(meaning.unit != nullptr);
    }
    return score;
}

/// Headings over two rows: a unit below its quantity, or a quantity below its group.
QStringList joined(const QStringList& upper, const QStringList& lower)
{
    QStringList headings;
    for (int i = 0; i < std::min<qsizetype>(std::max(upper.size(), lower.size()), widestFeederTable); ++i) {
        const QString both = (upper.value(i) + u' ' + lower.value(i)).trimmed();
        const bool lowerAlone = meaningOf(both).role == Role::None && meaningOf(lower.value(i)).role != Role::None;
        headings += lowerAlone ? lower.value(i) : both;
    }
    return headings;
}

bool mayBeHeadings(const Row& row)
{
    return row.cells.size() >= 2 && numbersIn(row) == 0;
}

std::optional<Block> headingsAt(const Table& table, size_t row)
{
    if (!mayBeHeadings(table.rows[row])) {
        return std::nullopt;
    }
    Block block = blockUnder(table, table.rows[row].cells, row + 1);
    if (understood(block) > 0 && row + 1 < table.rows.size() && mayBeHeadings(table.rows[row + 1])) {
        const QStringList& next = table.rows[row + 1].cells;
        Block both = blockUnder(table, joined(table.rows[row].cells, next), row + 2);
        if (understood(both) > std::max(understood(block), understood(blockUnder(table, next, 0)))) {
            block = std::move(both);
        }
    }
    const bool fits = block.ofLines() || (block.ofBuses() && understood(block) >= 4);
    return fits ? std::optional(block) : std::nullopt;
}

/// The widest of the first rows that hold numbers starts the data, under whatever stands above it.
std::optional<Block> unknownBlock(const Table& table)
{
    const size_t end = std::min<size_t>(table.rows.size(), longestPreamble);
    qsizetype width = 0;
    for (size_t row = 0; row < end; ++row) {
        width = numbersIn(table.rows[row]) > 0 ? std::max(width, table.rows[row].cells.size()) : width;
    }
    for (size_t row = 0; row < end && width > 1; ++row) {
        if (numbersIn(table.rows[row]) > 0 && table.rows[row].cells.size() * 2 > width) {
            QStringList headings =
                row > 0 && mayBeHeadings(table.rows[row - 1]) ? table.rows[row - 1].cells : QStringList();
            headings.resize(std::max(width, headings.size()));
            return blockUnder(table, headings, row);
        }
    }
    return std::nullopt;
}

std::vector<Block> blocksOf(const Table& table)
{
    constexpr int mostTextRows = 5000;
    std::vector<Block> blocks;
    QString title;
    int textRows = 0;
    for (size_t row = 0; row < table.rows.size(); ++row) {
        const Row& here = table.rows[row];
        const bool tried = mayBeHeadings(here) && ++textRows < mostTextRows;
        if (auto block = tried ? headingsAt(table, row) : std::nullopt) {
            if (!blocks.empty()) {
                blocks.back().endRow = row;
            }
            block->title = std::exchange(title, {});
            row = block->firstRow - 1;
            blocks.push_back(std::move(*block));
        } else if (!blocks.empty() && numbersIn(here) > 0) {
            title.clear();
        } else if (title.size() < 10'000) {
            title += here.cells.join(table.separator == u',' ? u',' : u' ') + u'\n';
        }
    }
    if (auto block = blocks.empty() ? unknownBlock(table) : std::nullopt) {
        blocks.push_back(std::move(*block));
    }
    return blocks;
}

bool applyChoice(Block& block, const ColumnChoice& choice, Meaning meaning)
{
    if (!choice.table.isEmpty() && choice.table != block.name) {
        return false;
    }
    qsizetype column = indexIgnoringCase(block.headings, choice.column.simplified());
    column = column >= 0 && !choice.column.isEmpty() ? column : choice.column.toInt() - qsizetype{1};
    if (column < 0 || column >= block.headings.size()) {
        return false;
    }
    for (int other = 0; other < count(block.meanings); ++other) {
        if (block.meanings[other].role == meaning.role) {
            setRole(block, other, Role::None);
        }
    }
    block.meanings[column] = meaning;
    block.chosen[column] = true;
    return true;
}

} // namespace

int Block::column(Role role) const
{
    const auto found = std::ranges::find(meanings, role, &Meaning::role);
    return found == meanings.end() ? -1 : static_cast<int>(found - meanings.begin());
}

std::vector<Block> findBlocks(const std::vector<Table>& tables, const std::vector<ColumnChoice>& choices)
{
    std::vector<Block> blocks;
    for (const Table& table : tables) {
        int number = 0;
        for (Block& block : blocksOf(table)) {
            block.name = ++number == 1 ? table.name : Text::tr("%1, table %2").arg(table.name, QString::number(number));
            blocks.push_back(std::move(block));
        }
    }
    for (const ColumnChoice& choice : choices) {
        const Meaning meaning = meaningOf(choice.meaning);
        if (meaning.role == Role::None && !choice.meaning.isEmpty()) {
            throw InputError(Text::tr("\"%1\" is not a meaning that a column can have. Examples are from, to, bus, "
                                      "r_ohm, x_pu, r_ohm_per_km, length_m, p_kw and q_mvar.")
                                 .arg(choice.meaning));
        }
        bool used = false;
        for (Block& block : blocks) {
            used = applyChoice(block, choice, meaning) || used;
        }
        if (!used) {
            throw InputError(Text::tr("No table has a column \"%1\".").arg(choice.column));
        }
    }
    return blocks;
}

} // namespace feederplan::io
