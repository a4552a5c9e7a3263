#include "core/planning/operation/radial_trees.h"

#include "core/study/named.h"

#include <bit>
#include <ranges>

namespace feederplan::planning {

namespace {

using powerflow::Tree;

constexpr int maxLoops = 32;

/// A line that may open, with a bit for each of the network's basic loops that runs through it.
struct Opening {
    int line = 0;
    std::uint32_t loops = 0;
};

std::vector<Opening> openingsOf(const Tree& tree, const std::vector<bool>& mayOpen)
{
    std::vector<Opening> openings;
    std::vector<std::uint32_t> below(tree.source.size());
    for (int index = 0; index < count(tree.chords); ++index) {
        below[tree.chords[index].from] ^= 1U << index;
        below[tree.chords[index].to] ^= 1U << index;
        openings.push_back({tree.chords[index].branch, 1U << index});
    }
    for (const auto& link : tree.links | std::views::reverse) {
        below[link.parent] ^= below[link.bus];
        openings.push_back({link.branch, below[link.bus]});
    }
    std::erase_if(openings, [&](const Opening& opening) { return opening.loops == 0 || !mayOpen[opening.line]; });
    return openings;
}

// Lines leave a tree exactly if their sets of loops are independent, so this is Gaussian elimination on bits.
bool chooseOpenings(std::span<const Opening> rest, int wanted, std::vector<bool>& open,
                    const std::function<bool()>& visit)
{
    if (wanted == 0) {
        return visit();
    }
    std::vector<Opening> reduced;
    for (int index = 0; index + wanted <= count(rest); ++index) {
        const std::uint32_t loops = rest[index].loops;
        const std::uint32_t pivot = loops & (~loops + 1);
        std::uint32_t covered = 0;
        reduced.clear();
        for (Opening other : rest.subspan(wanted > 1 ? index + 1 : rest.size())) {
            other.loops ^= (other.loops & pivot) != 0 ? loops : 0;
            covered |= other.loops;
            if (other.loops != 0) {
                reduced.push_back(other);
            }
        }
        open[rest[index].line] = true;
        if (std::popcount(covered) >= wanted - 1 && !chooseOpenings(reduced, wanted - 1, open, visit)) {
            return false;
        }
        open[rest[index].line] = false;
    }
    return true;
}

} // namespace

int countRadialTrees(const powerflow::Network& network, const std::vector<bool>& mayOpen, int most)
{
    const Tree tree(network);
    if (count(tree.chords) > maxLoops) {
        return most;
    }
    int trees = 0;
    std::vector<bool> open(mayOpen.size());
    chooseOpenings(openingsOf(tree, mayOpen), count(tree.chords), open, [&] { return ++trees < most; });
    return trees;
}

bool visitRadialTrees(const powerflow::Network& network, const std::vector<bool>& mayOpen,
                      const std::function<bool(std::span<const Tree::Link>)>& visit, int hand, int hands)
{
    const Tree tree(network);
    if (count(tree.chords) > maxLoops) {
        return false;
    }
    std::vector<std::vector<Tree::Link>> leaving(network.busCount());
    for (int line = 0; line < count(network.branches); ++line) {
        if (const powerflow::Branch& branch = network.branches[line]; branch.inService) {
            leaving[branch.from].push_back({branch.to, branch.from, line, branch.impedance});
            leaving[branch.to].push_back({branch.from, branch.to, line, branch.impedance});
        }
    }
    std::vector<bool> open(mayOpen.size());
    std::vector<Tree::Link> links;
    const auto grow = [&](int bus, int reachedBy) {
        for (const Tree::Link& link : leaving[bus]) {
            if (link.branch != reachedBy && !open[link.branch]) {
                links.push_back(link);
            }
        }
    };
    int dealt = 0;
    return chooseOpenings(openingsOf(tree, mayOpen), count(tree.chords), open, [&] {
        if (dealt++ % hands != hand) {
            return true;
        }
        links.clear();
        for (const powerflow::Slack& slack : network.slacks) {
            grow(slack.bus, -1);
        }
        for (int next = 0; next < count(links); ++next) {
            grow(links[next].bus, links[next].branch);
        }
        return visit(links);
    });
}

} // namespace feederplan::planning
