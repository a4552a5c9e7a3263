#pragma once

#include "core/verify/findings.h"
#include "core/verify/readings.h"

namespace feederplan::verify {

/// Whether an outcome's `violations` and `existingViolations` tell the truth about the network: none missed, and none
/// invented. An excess within a few tolerances of a limit may be reported or not.
class LimitAudit {
public:
    /// `concessions` must be complete before any later year is added. For doing nothing, which sets them, what they
    /// cover may stand in either list.
    LimitAudit(const Subject& subject, const Concessions& concessions, bool isBaseline);

    /// Returns the limits that the period breaks.
    std::vector<Reading> add(const SolvedPeriod& solved);
    void finish(Findings& findings) const;

private:
    [[nodiscard]] bool concerns(const LimitReport& report, const Reading& reading) const;
    void checkReport(const LimitReport& report, bool isExisting, Findings& findings) const;
    void checkReported(const Reading& reading, Findings& findings) const;

    const Subject& m_subject;
    const Concessions& m_concessions;
    bool m_isBaseline;
    std::vector<int> m_partOf; ///< By bus, in the feeder as it is today.
    /// The readings that reports point at, by period. One that is within its limit stays empty.
    std::multimap<int, std::pair<const LimitReport*, std::optional<Reading>>> m_cited;
    /// For each limit and place, the readings with the most excess over the limit itself and over the eased one.
    std::map<std::pair<LimitKind, int>, std::array<Reading, 2>> m_worst;
};

} // namespace feederplan::verify
