#pragma once

#include "core/analysis/control.h"
#include "core/analysis/situation.h"

namespace feederplan::analysis {

/// What is to be connected, at unity power factor. `Generation` and `Load` run at full size in every period.
enum class Hosted { Generation, Pv, Wind, Load };

inline constexpr std::array allHosted{Hosted::Generation, Hosted::Pv, Hosted::Wind, Hosted::Load};

QString hostedKey(Hosted hosted); ///< "generation"
QString hostedLabel(Hosted hosted);

struct BusHosting {
    std::optional<double> kw; ///< None where no limit stands in the way, as at a source without a rating.
    LimitKind limit = LimitKind::MaxVoltage;
    QString place; ///< The bus, line or source of that limit.
    QString when;
    bool brokenAlready = false; ///< That limit is broken before anything is added.

    /// "Highest voltage at bus 18"
    [[nodiscard]] QString describeLimit() const;
};

/// For each bus alone, the most that can be added without breaking a limit, or worsening one that is broken, in any
/// period without an outage. The limits on the sources' power factor do not count.
/// Throws `InputError` where the feeder has no flow to begin with, or the profiles give PV or wind no output.
std::vector<BusHosting> hostingCapacity(const Situation& situation, Hosted hosted, const Control& control = {});

} // namespace feederplan::analysis
