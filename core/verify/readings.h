#pragma once

#include "core/verify/flows.h"

#include <map>

namespace feederplan::verify {

/// A limit of the network at one bus, line or source, in one period. Figures are in pu, kW, kvar or kVA.
struct Reading {
    LimitKind kind = LimitKind::MinVoltage;
    int element = 0;
    int period = 0;
    double value = 0;
    double allowed = 0;
    double tolerance = 0; ///< An excess below this is rounding.

    /// Negative within the limit.
    [[nodiscard]] double excess() const { return kind == LimitKind::MinVoltage ? allowed - value : value - allowed; }
};

bool isVoltage(LimitKind kind);
/// Whether `Reading` covers it.
bool isOfNetwork(LimitKind kind);
QString placeOf(const Feeder& feeder, const Reading& reading);

/// The limits that a solved flow breaks, or comes within `near` tolerances of.
std::vector<Reading> readLimits(const Subject& subject, const SolvedPeriod& solved, double near = 0);

/// What doing nothing breaks in the first year, which a plan may leave no worse.
class Concessions {
public:
    void add(const Reading& reading);
    [[nodiscard]] bool covers(const Reading& reading) const;
    /// The excess over the limit as it is eased.
    [[nodiscard]] double excessOf(const Reading& reading) const;

private:
    std::map<std::pair<LimitKind, int>, Reading> m_worst;
};

} // namespace feederplan::verify
