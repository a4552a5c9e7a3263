#pragma once

#include "core/io/opendss/impedances.h"

namespace feederplan::io::opendss {

/// The kW and kvar of a load or generator. As in OpenDSS, the properties act in their order, so what was given last
/// decides which of kW, kvar, kVA, an allocation, a shape's peak and the power factor count.
Complex powerOf(const Object& object, Remarks& assumed);

/// Throws at the object's place for a power factor that is out of range.
double kvarAt(double kw, double powerFactor, const Object& object);

} // namespace feederplan::io::opendss
