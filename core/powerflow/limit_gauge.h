#pragma once

#include "core/powerflow/newton.h"
#include "core/study/result.h"

namespace feederplan::powerflow {

class Sensitivity;

/// Reads how far an operating point is from each limit on voltages, lines and sources.
/// Its checks are the same however the feeder is switched, so that readings can be compared.
/// The dispatch has a gauge of its own, in `planning/operation/limits.h`, for islands and the ratings that a plan buys.
class LimitGauge {
public:
    struct Check {
        LimitKind limit = LimitKind::MinVoltage;
        int element = 0;  ///< A bus, line or source.
        double bound = 0; ///< In pu; for a power factor, the ratio of Q to P.
        double eased = 0; ///< The excess that is put up with.
    };

    struct Reading {
        int check = -1;
        double excess = -1; ///< In pu; negative within the limit.

        [[nodiscard]] bool broken() const { return excess > 1e-9; }
    };

    LimitGauge(const Feeder& feeder, const Limits& limits);

    [[nodiscard]] const std::vector<Check>& checks() const { return m_checks; }
    /// The name of the element that a check is about.
    [[nodiscard]] QString place(const Feeder& feeder, int check) const;

    [[nodiscard]] double excess(const SweepSolver& solver, const State& state, int check) const;
    [[nodiscard]] Reading worst(const SweepSolver& solver, const State& state) const;
    /// From now on, puts up with what this state breaks, and `slackPu` more, but with nothing worse.
    void tolerate(const SweepSolver& solver, const State& state, double slackPu = 0);
    /// Adds a check's excess to the sum being differentiated.
    void addExcess(const SweepSolver& solver, const State& state, int check, Sensitivity& sum) const;

private:
    [[nodiscard]] double loading(const SweepSolver& solver, const State& state, int line, bool atFromEnd) const;

    std::vector<Check> m_checks;
    bool m_ratesCurrent = true;
};

} // namespace feederplan::powerflow
