#pragma once

#include "core/io/spreadsheet.h"
#include "core/study/study.h"

namespace feederplan::io {

/// The key of each table, in the order of the workbook: "summary", "plan" and so on.
QStringList resultTableKeys();

/// The tables of a solved variant, with every digit. Without `keys`, all that have a row.
/// Throws `InputError` for an unknown key, or a variant with no result.
std::vector<OutputSheet> resultTables(const Study& study, int variant, const QStringList& keys = {});

/// As xlsx or CSV, by the extension. Throws `InputError` where it cannot, and then leaves any old file as it was.
void writeResultTables(const Study& study, int variant, const QString& path, const QStringList& keys = {});

} // namespace feederplan::io
