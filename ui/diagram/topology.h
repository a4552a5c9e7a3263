#pragma once

#include "core/study/feeder.h"

namespace feederplan::ui {

/// How a feeder hangs together, by position in its lists, with a forest that spans it from the sources.
struct Topology {
    struct Ends {
        int from = -1;
        int to = -1;

        /// False for a line that names a missing bus, or one bus twice.
        [[nodiscard]] bool drawable() const { return from >= 0 && to >= 0 && from != to; }
        [[nodiscard]] int opposite(int bus) const { return bus == from ? to : from; }
        bool operator==(const Ends&) const = default;
    };

    Topology() = default;
    explicit Topology(const Feeder& feeder);

    std::vector<Ends> ends;
    std::vector<std::vector<int>> linesAt;
    std::vector<int> feedingLine; ///< By bus; -1 at the root of a tree.
    std::vector<int> order;       ///< Every bus, after the one that feeds it.

    /// The bus that feeds this one, or -1.
    [[nodiscard]] int parent(int bus) const { return feedingLine[bus] < 0 ? -1 : ends[feedingLine[bus]].opposite(bus); }
    /// The bus that a line of the forest feeds; -1 for a tie.
    [[nodiscard]] int fedBus(int line) const;
};

} // namespace feederplan::ui
