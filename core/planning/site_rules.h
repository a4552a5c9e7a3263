#pragma once

#include "core/study/inputs.h"

#include <QSet>

namespace feederplan::planning {

/// Where one type may be bought. The search and the check of a typed plan both ask this, so they cannot disagree.
class SiteRules {
public:
    SiteRules(const Inputs& inputs, const DeviceType& type);

    /// Why the type may not go on a bus or line, if it may not. It is the second half of a sentence.
    [[nodiscard]] std::optional<QString> refusal(int site) const;

private:
    const Inputs& m_inputs;
    const DeviceType& m_type;
    QSet<QString> m_candidates;
    QSet<QString> m_forbidden;
    QSet<QString> m_taken; ///< By existing line work, or by a bank of another type.
};

} // namespace feederplan::planning
