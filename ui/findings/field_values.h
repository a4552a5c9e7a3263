#pragma once

#include "core/study/fields.h"

namespace feederplan::ui {

/// A field's value to read, with its unit: "250 $/kWh", "yes", "none".
QString readableValue(const Field& field, const QJsonValue& value, const QString& currency);

/// What `inputs` has at the path of a `Change`, be that a field, a row or a whole list.
QString readableValueAt(const Inputs& inputs, const QString& path);

} // namespace feederplan::ui
