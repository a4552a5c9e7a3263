#include "core/powerflow/tree.h"

#include "core/study/named.h"

#include <numeric>

namespace feederplan::powerflow {

namespace {

/// The branches at each bus, packed: those of bus `b` are `branches[start[b]]` up to `branches[start[b + 1]]`.
struct Adjacency {
    std::vector<int> start;
    std::vector<int> branches;

    explicit Adjacency(const Network& network) : start(network.busCount() + 2)
    {
        for (const Branch& branch : network.branches) {
            ++start[branch.from + 2];
            ++start[branch.to + 2];
        }
        std::partial_sum(start.begin(), start.end(), start.begin());
        branches.resize(start.back());
        for (int index = 0; index < count(network.branches); ++index) {
            branches[start[network.branches[index].from + 1]++] = index;
            branches[start[network.branches[index].to + 1]++] = index;
        }
    }
};

void attach(Tree& tree, const Branch& branch, int index, int parent)
{
    const bool downwards = branch.from == parent;
    const int bus = downwards ? branch.to : branch.from;
    tree.source[bus] = tree.source[parent];
    tree.noLoad[bus] = tree.noLoad[parent];
    tree.scale[bus] = downwards ? tree.scale[parent] / branch.tap : tree.scale[parent] * branch.tap;
    tree.linkOf[bus] = count(tree.links);
    tree.links.push_back({bus, parent, index, branch.impedance / std::norm(tree.scale[branch.to])});
    tree.branchSlots[index] = {bus, (downwards ? 1.0 : -1.0) / std::conj(tree.scale[branch.to])};
}

void closeLoop(Tree& tree, const Branch& branch, int index)
{
    const Complex toScale = tree.scale[branch.to];
    const Complex impedance = std::abs(branch.impedance) < leastImpedancePu ? leastImpedancePu : branch.impedance;
    tree.branchSlots[index] = {count(tree.source) + count(tree.chords), 1.0 / std::conj(toScale)};
    tree.chords.push_back({branch.from, branch.to, index, impedance / std::norm(toScale),
                           tree.scale[branch.from] / (branch.tap * toScale)});
}

} // namespace

Tree::Tree(const Network& network)
    : branchSlots(network.branches.size()), source(network.busCount(), -1), linkOf(network.busCount(), -1),
      scale(network.busCount(), 1), shunt(network.shunt), noLoad(network.busCount(), 1)
{
    const Adjacency adjacency(network);
    std::vector<int> queue;
    for (int slack = 0; slack < count(network.slacks); ++slack) {
        const int bus = network.slacks[slack].bus;
        if (!energised(bus)) {
            source[bus] = slack;
            noLoad[bus] = network.slacks[slack].voltage;
            queue.push_back(bus);
        }
    }
    links.reserve(source.size());
    for (std::size_t next = 0; next < queue.size(); ++next) {
        const int bus = queue[next];
        for (int at = adjacency.start[bus]; at < adjacency.start[bus + 1]; ++at) {
            const int index = adjacency.branches[at];
            const Branch& branch = network.branches[index];
            if (!branch.inService || branchSlots[index].index >= 0) {
                continue;
            }
            if (energised(branch.from) && energised(branch.to)) {
                closeLoop(*this, branch, index);
            } else {
                attach(*this, branch, index, bus);
                queue.push_back(links.back().bus);
            }
            shunt[branch.from] += branch.halfShunt / std::norm(branch.tap);
            shunt[branch.to] += branch.halfShunt;
        }
    }
    for (int bus = 0; bus < network.busCount(); ++bus) {
        shunt[bus] *= energised(bus) ? std::norm(scale[bus]) : 0;
        hasShunts = hasShunts || shunt[bus] != 0.0;
    }
}

} // namespace feederplan::powerflow
