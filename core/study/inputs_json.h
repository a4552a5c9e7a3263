#pragma once

#include "core/study/fields.h"

#include <QJsonArray>
#include <QJsonObject>

namespace feederplan {

QJsonObject rowToJson(const Section& section, const Inputs& inputs, int row);
QJsonArray listToJson(const Section& section, const Inputs& inputs);
QJsonObject inputsToJson(const Inputs& inputs);

// The readers throw `InputError` with the path of an unknown key, a missing one or a value out of range.
// They do not check how rows relate to each other: see `checks.h`.

void readRow(const Section& section, Inputs& inputs, int row, const QJsonValue& json);
void readList(const Section& section, Inputs& inputs, const QJsonValue& json);
Inputs inputsFromJson(const QJsonObject& json);

} // namespace feederplan
