#pragma once

#include "core/io/tables/feeder_tables.h"

namespace feederplan::io {

/// The bases of a per-unit table.
struct Bases {
    std::optional<double> kv;
    std::optional<double> mva;
};

/// Reads the cells of a block in the study's units. Making one settles the units that the headings leave open, and
/// throws `ImportQuestion` where that would be a guess.
class BlockReader {
public:
    BlockReader(const Block& source, const Bases& bases, std::optional<QChar> decimalMark, ImportedFeeder& summary);

    [[nodiscard]] QString text(const Row& row, Role role) const;
    /// A bus's name, without the ".0" that a spreadsheet may have added. Empty for a missing value.
    [[nodiscard]] QString busName(const Row& row, Role role) const;
    [[nodiscard]] std::optional<bool> flag(const Row& row, Role role) const;
    /// In ohms, µS, kW, kvar, kVA, kV or km. `kv` is needed for per-unit impedances and for currents.
    [[nodiscard]] std::optional<double> number(const Row& row, Role role, double kv = 0) const;
    [[nodiscard]] bool holdsNumbers(const Row& row) const;
    [[nodiscard]] InputError error(const Row& row, const QString& cause) const;

    Block block;

private:
    void checkColumns() const;
    void settleUnits(ImportedFeeder& summary);
    void assumeUnit(Role role, Role partner, ImportedFeeder& summary);
    [[nodiscard]] double largest(Role role) const;
    [[nodiscard]] QStringList unusedHeadings() const;
    [[nodiscard]] ImportQuestion question(const QString& cause) const;

    Bases m_bases;
    NumberReader m_numbers;
};

} // namespace feederplan::io
