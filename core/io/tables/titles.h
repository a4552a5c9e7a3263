#pragma once

#include "core/io/tables/feeder_tables.h"

// What the titles, notes and totals around a table of a feeder say.
namespace feederplan::io {

/// The first that is not empty, which every row of a table has.
const QString& firstCell(const Row& row);

bool isTotalRow(const Row& row);

/// A comment or a sentence, rather than the name of a numbered bus.
bool readsAsProse(const QString& text);

/// "Tie lines", but not "with tie lines".
bool speaksOfTies(const QString& text);

/// The one figure in this unit that the titles give, such as "12.66 kV" or "Base kV: 12.66".
std::optional<double> figureInTitles(const std::vector<Block>& blocks, const QString& unit);

} // namespace feederplan::io
