#pragma once

#include "core/verify/findings.h"
#include "core/verify/flows.h"

#include <set>

namespace feederplan::verify {

/// Whether load goes unserved only where it must, and the result owns up to every collapse and loss of supply.
class SupplyAudit {
public:
    /// `putUpWith` has the buses that may stay cut off. It must be complete by the time of `finish`.
    SupplyAudit(const Subject& subject, const std::set<int>& putUpWith);

    void add(const SolvedPeriod& solved, Findings& findings);
    void finish(Findings& findings) const;

    /// The buses that have lost load so far, in a study that puts no value on it.
    [[nodiscard]] const std::set<int>& cutOff() const { return m_cutOff; }

private:
    void checkCollapse(const SolvedPeriod& solved, Findings& findings) const;
    void checkShedding(const SolvedPeriod& solved, Findings& findings) const;

    const Subject& m_subject;
    const std::set<int>& m_putUpWith;
    std::set<int> m_cutOff;
    std::set<int> m_shortPeriods;          ///< Those in which a report of lost supply could be true.
    std::optional<int> m_unbalancedPeriod; ///< One in which an island's generation is not its load.
};

} // namespace feederplan::verify
