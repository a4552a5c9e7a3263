#pragma once

#include "core/planning/operation/topology.h"
#include "core/powerflow/sensitivity.h"

namespace feederplan::planning {

/// One operating limit at one bus, line or slack. `Supply` keeps an island's stand-in slack at nothing.
struct Limit {
    LimitKind kind = LimitKind::MinVoltage;
    int element = 0;
    int side = 0; ///< 1 for a line's From end; for `Supply`, the quarter turn from +P.

    bool operator==(const Limit&) const = default;
};

/// In pu, MW, Mvar or MVA.
struct Reading {
    Limit limit;
    double value = 0;
    double allowed = 0;
    double excess = 0; ///< In MW, or what `voltageWeight` makes of it; negative within the limit.
};

/// The MW of excess that 1 pu of voltage counts as.
double voltageWeight(const Problem& problem);

/// A voltage may be past its limit by this much, which is rounding.
inline constexpr double voltageTolerancePu = 1e-6;

/// The same as an excess.
double excessTolerance(const Problem& problem);

/// The MW of excess that 1 MVA over a line's rating counts as. It is more for a small line, such as a service
/// transformer, for which the feeder's tolerance would be a real overload.
double ratingWeight(const Problem& problem, int line);

/// The limits of one group pay a penalty on their worst excess only.
int groupOf(const Problem& problem, const Limit& limit);

bool isAtSource(const Limit& limit);
bool isVoltage(const Limit& limit);
bool isRating(const Limit& limit);
bool isPowerFactor(const Limit& limit);
/// Load is shed for these alone: a lowest voltage, a rating, or the balance of an island.
bool justifiesShedding(const Limit& limit);

/// Reads the limits at a solved state.
class LimitGauge {
public:
    LimitGauge(const Problem& problem, const OperatingLimits& limits, const Topology& topology,
               const powerflow::State& state);

    [[nodiscard]] Reading read(const Limit& limit) const;
    /// All whose excess is above `threshold`.
    void scan(double threshold, std::vector<Reading>& readings) const;
    void addGradient(const Limit& limit, double weight, powerflow::Sensitivity& sensitivity) const;
    /// For a limit on a line or a source: the direction of power in which its excess grows.
    [[nodiscard]] Complex direction(const Limit& limit) const;
    /// The bus at the end of a line that a limit is about.
    [[nodiscard]] int endOf(const Limit& limit) const;

private:
    /// The gradient of a source limit's excess with respect to the source's power.
    [[nodiscard]] Complex sourceSlope(const Limit& limit, Complex power) const;
    [[nodiscard]] double voltage(int bus) const;
    [[nodiscard]] double ratingMva(int line) const;
    void scanNetwork(double threshold, std::vector<Reading>& readings) const;
    void consider(const Limit& limit, double threshold, std::vector<Reading>& readings) const;

    const Problem& m_problem;
    const Limits& m_limits;
    const OperatingLimits& m_byPlace;
    const Topology& m_topology;
    const powerflow::State& m_state;
};

double tangentOf(double powerFactor);

} // namespace feederplan::planning
