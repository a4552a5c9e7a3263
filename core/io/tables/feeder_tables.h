#pragma once

#include "core/io/feeder_import.h"
#include "core/io/tables/headings.h"
#include "core/io/tables/table.h"

namespace feederplan::io {

/// The rows under one set of headings. A sheet may hold its buses above its lines.
struct Block {
    const Table* table = nullptr;
    QString name; ///< What `ColumnChoice::table` refers to.
    size_t firstRow = 0;
    size_t endRow = 0;
    QString title; ///< The rows of text above it.
    QStringList headings;
    std::vector<Meaning> meanings; ///< One for each heading.
    std::vector<bool> chosen;      ///< Whether the user gave that meaning.

    /// -1 where no column has the role.
    [[nodiscard]] int column(Role role) const;
    [[nodiscard]] bool has(Role role) const { return column(role) >= 0; }
    [[nodiscard]] bool ofLines() const { return has(Role::From) && has(Role::To); }
    [[nodiscard]] bool ofBuses() const { return has(Role::Bus); }
};

/// Finds the headings among titles and footers. A table without known headings still gives a block to choose from.
std::vector<Block> findBlocks(const std::vector<Table>& tables, const std::vector<ColumnChoice>& choices);

/// The tables of a file, of `options.moreFiles`, and of the file beside it that its name points to ("buses.csv" for
/// "lines.csv") where one half of the feeder is missing. Empty for a file in another format.
std::vector<Table> readFeederTables(const QString& path, const ImportOptions& options);
std::vector<Table> readFeederTablesOfText(const QString& text, const ImportOptions& options);

/// The part of `readFeeder` that reads tables.
ImportedFeeder feederFromTables(const std::vector<Table>& tables, const ImportOptions& options);

} // namespace feederplan::io
