#pragma once

#include "core/powerflow/network.h"

namespace feederplan::powerflow {

/// The energised part of a network as a forest grown from its sources, and the branches that close loops.
///
/// Each bus's voltage is divided by the product of the taps above it. That leaves a tree of plain impedances, on
/// which a flow takes two passes and an impedance of zero is no special case. Only chords keep a ratio.
struct Tree {
    struct Link {
        int bus = 0;
        int parent = 0;
        int branch = 0;
        Complex impedance;
    };

    struct Chord {
        int from = 0;
        int to = 0;
        int branch = 0;
        Complex impedance;
        Complex ratio;
    };

    /// Where a branch's series current is kept among a state's currents, and the factor that unscales it.
    struct Slot {
        int index = -1; ///< -1 where the branch carries nothing.
        Complex factor;
    };

    explicit Tree(const Network& network);

    [[nodiscard]] bool energised(int bus) const { return source[bus] >= 0; }

    std::vector<Link> links; ///< Parents come before their children.
    std::vector<Chord> chords;
    std::vector<Slot> branchSlots;
    std::vector<int> source;     ///< The slack that each bus hangs from, or -1.
    std::vector<int> linkOf;     ///< The position of each bus in `links`, or -1.
    std::vector<Complex> scale;  ///< Real voltage over scaled voltage.
    std::vector<Complex> shunt;  ///< Scaled, with the branches' share.
    std::vector<Complex> noLoad; ///< The scaled voltage of each bus's source; 1 where it has none.
    bool hasShunts = false;
};

} // namespace feederplan::powerflow
