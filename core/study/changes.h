#pragma once

#include "core/study/inputs.h"

#include <QJsonValue>

namespace feederplan {

/// One edit, addressed as in the study file.
///
/// | Path                             | Value                                              |
/// |----------------------------------|----------------------------------------------------|
/// | `economics.years`                | the field's value; null clears an optional field   |
/// | `catalog.Battery.cost_per_kwh`   | the same, in the row of that name (`*`: every row) |
/// | `feeder.lines.8-21`              | an object adds or replaces the row; null drops it  |
/// | `pinned`                         | an array replaces the whole list                   |
struct Change {
    QString path;
    QJsonValue value;

    bool operator==(const Change&) const = default;
};

/// It sets what the value implies too: see `implied.h`. Throws `InputError` naming the path, and then leaves `inputs`
/// as it was.
void applyChange(Inputs& inputs, const Change& change);

/// Reads "path=value", where the value is JSON or else plain text.
Change parseChange(const QString& assignment);

/// The value of the field at `path`. Throws `InputError` where there is none.
QJsonValue valueAt(const Inputs& inputs, const QString& path);

/// The changes that turn `from` into `to`.
std::vector<Change> changesBetween(const Inputs& from, const Inputs& to);

/// "Catalog, Battery: Energy cost (per kWh)", for lists of differences.
QString describePath(const QString& path);

} // namespace feederplan
