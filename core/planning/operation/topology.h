#pragma once

#include "core/planning/problem.h"
#include "core/powerflow/sweep_solver.h"

namespace feederplan::planning {

/// The network as built in one year. A fraction of a reinforcement adds that fraction of its admittance.
struct YearNetwork {
    YearNetwork(const Problem& problem, const Capacity& ofYear);

    Capacity capacity;
    powerflow::Network network; ///< With every line in its normal state.
    std::vector<double> lineRatingMva;
    std::vector<double> sourceRatingMva;
    std::vector<bool> built;
    std::vector<bool> switchable;
};

/// Which lines are closed.
using Configuration = std::vector<bool>;

/// The network as switched in one period. The slacks after the feeder's own are generators holding islands.
struct Topology {
    /// `islandCandidates` are the buses where a generator could hold an island, best first.
    Topology(const YearNetwork& ofYear, powerflow::Network network, const Configuration& closed,
             const std::vector<int>& islandCandidates);

    /// The same lines, with no islands but those held at these buses.
    [[nodiscard]] std::shared_ptr<const Topology> withOnly(const std::vector<int>& islands) const;

    [[nodiscard]] const powerflow::Tree& tree() const { return solver.tree(); }
    [[nodiscard]] int gridSources() const { return count(year.sourceRatingMva); }
    [[nodiscard]] bool inIsland(int bus) const { return tree().source[bus] >= gridSources(); }
    /// Its only loops are of lines side by side, and it holds no voltage. The branch-flow model is then exact.
    [[nodiscard]] bool isRadial() const
    {
        return std::ranges::find(chordFeeds, -1) == chordFeeds.end() && solver.network().held.empty();
    }
    [[nodiscard]] bool runsBesideAnother(int line) const { return std::ranges::binary_search(parallelLines, line); }
    [[nodiscard]] bool hasIslands() const { return count(solver.network().slacks) > gridSources(); }

    const YearNetwork& year;
    powerflow::SweepSolver solver;
    double deadLoadMw = 0; ///< Nominal.
    std::vector<int> ratedLines;
    std::vector<int> chordFeeds;    ///< By chord: the bus whose line it runs beside, or -1 for a real loop.
    std::vector<int> parallelLines; ///< Such chords and those lines, in order.
    bool sourceLimitsOnly = false;
};

using TopologyPtr = std::shared_ptr<const Topology>;

std::vector<int> islandCandidates(const Problem& problem, const OperatingDay& day, const Capacity& capacity);

/// Lines in their normal state, less those that are out, with ties closed to restore what they can.
/// Where the study reconfigures, loops are opened too.
Configuration startingConfiguration(const Problem& problem, const YearNetwork& year, const OperatingDay& day);

} // namespace feederplan::planning
