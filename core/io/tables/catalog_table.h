#pragma once

#include "core/io/tables/table.h"
#include "core/study/catalog.h"

namespace feederplan::io {

struct ImportedCatalog {
    Catalog types;
    QStringList assumed;
    QStringList leftOut;
};

/// A device type a row, under the keys or labels of the catalog's fields, or the usual headings of a price list.
/// `kind` is for rows that name none. Throws `InputError`.
ImportedCatalog catalogFromTables(const std::vector<Table>& tables, std::optional<DeviceKind> kind = {},
                                  std::optional<QChar> decimalMark = {});

} // namespace feederplan::io
