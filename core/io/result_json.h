#pragma once

#include "core/study/result.h"

#include <QJsonArray>
#include <QJsonObject>

namespace feederplan::io {

/// Devices as `solve` prints them: `kind`, `type`, `bus` or `branch`, `year`, and the sizes that apply.
QJsonArray devicesToJson(const Plan& plan);
QJsonArray limitsToJson(const std::vector<LimitReport>& limits);
QJsonObject costsToJson(const Costs& costs);

/// All of a result but its inputs.
QJsonObject resultToJson(const Result& result);

// The readers throw `InputError` with the path of the fault, which starts with `place`.

Plan devicesFromJson(const QJsonValue& json, const QString& place);

/// Also refuses a result that does not fit the inputs that it is for.
Result resultFromJson(const QJsonValue& json, std::shared_ptr<const Inputs> inputs, const QString& place);

} // namespace feederplan::io
