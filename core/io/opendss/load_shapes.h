#pragma once

#include "core/io/opendss/script.h"

#include <functional>

namespace feederplan::io::opendss {

/// The property that a script gives a load or generator by naming a shape in kW: the kW and kvar of the shape's peak.
inline constexpr QStringView shapePeakProperty = u"peak of shape";

/// Gives the bytes of the file that a property names, or throws.
using ShapeFileReader = std::function<QByteArray(const Property& property, const QString& fileName)>;

/// The largest kW of a shape with `useactual=yes`, and the kvar of that moment, as the text of an array. None for a
/// shape of multipliers, whose values and files are not read.
std::optional<QString> peakOfActualShape(const Object& shape, const ShapeFileReader& readFile);

} // namespace feederplan::io::opendss
