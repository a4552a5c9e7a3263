#pragma once

#include "core/analysis/reconfiguration.h"
#include "core/powerflow/limit_gauge.h"

#include <limits>

namespace feederplan::analysis {

/// Closes one line and opens another on the loop that it makes.
struct Exchange {
    int close = 0;
    int open = 0;
    double lossChangePu = 0; ///< Estimated with every load's current held as it is.
};

/// A radial configuration, with its flow.
struct Configuration {
    std::vector<int> open; ///< The lines that could be closed and are not, in rising order.
    double score = std::numeric_limits<double>::infinity(); ///< Loss in pu, and a penalty for broken limits.
    bool breaksLimits = false;
    std::shared_ptr<const powerflow::SweepSolver> solver;
    powerflow::State state;
};

/// The radial configurations of a feeder. All its sources count as one root.
class Configurations {
public:
    Configurations(const Feeder& feeder, const powerflow::Loading& loading, const ReconfigurationOptions& options);

    /// Scores by AC flow.
    Configuration solve(std::vector<int> open);
    Configuration after(const Configuration& from, const Exchange& exchange);
    [[nodiscard]] int solved() const { return m_solved; }

    /// The present configuration, or a radial one near it.
    [[nodiscard]] std::vector<int> present() const;
    /// Opens the lines that carry least when all are closed.
    [[nodiscard]] std::vector<int> leastUsed() const;
    [[nodiscard]] std::vector<Exchange> exchanges(const Configuration& from) const;
    /// Every configuration, or none where there are more than `most`.
    [[nodiscard]] std::vector<std::vector<int>> listAll(const Configuration& any, int most) const;
    /// Whether a line is built and joins buses within reach of a source.
    [[nodiscard]] bool inPlay(int line) const { return m_inPlay[line]; }

private:
    /// The lines left over by a tree that takes those of highest weight first.
    [[nodiscard]] std::vector<int> outsideTree(const std::vector<double>& weights) const;

    const Feeder& m_feeder;
    powerflow::Network m_meshed; ///< With every built line closed.
    std::vector<powerflow::Complex> m_power;
    std::optional<powerflow::LimitGauge> m_gauge;
    std::vector<bool> m_inPlay;
    std::vector<bool> m_mayOpen;
    bool m_needsNewton = false;
    int m_solved = 0;
};

} // namespace feederplan::analysis
