#pragma once

#include "core/planning/capacitors/ledger.h"

// The three ways to look for plans, a file each. They write what they price into the ledger.
namespace feederplan::planning::capacitors {

/// Adds, drops, moves, resizes and merges banks, in the order that the model suggests, while the exact cost falls.
void improveLocally(const Choices& choices, const LossModel& model, Banks start, Ledger& ledger);

struct TreeOptimum {
    Banks banks;
    double value = 0;
};

/// The model's least total on a radial feeder with one bank a site and up to `banksLeft` in all, by dynamic programming
/// over the kvar below each link. It leaves budgets and limits aside. None where the work runs out.
std::optional<TreeOptimum> optimiseOnTree(const Choices& choices, const powerflow::Tree& tree, const LossModel& model,
                                          const Plane& plane, double share, Ledger& ledger);

/// What an enumeration may rule plans out by: `plane + share * kvar' H kvar`, and the samples in the ledger.
struct Screening {
    Plane plane;
    double share = 0;
    /// Credits every sample with that share and trusts every cut. That finds good plans, and proves nothing.
    bool guesses = false;
};

/// Branch and bound over every set of sites and their sizes, which prices each plan that it cannot rule out.
/// False where the work runs out, or plainly would, or one of those plans has no flow to price.
bool enumerate(const Choices& choices, const LossModel& model, const Screening& screening, Ledger& ledger);

} // namespace feederplan::planning::capacitors
