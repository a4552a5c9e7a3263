#include "core/planning/operation/topology.h"

#include <numeric>

namespace feederplan::planning {

namespace {

using powerflow::Branch;
using powerflow::Network;

/// Taps that differ by less than this are the same but for rounding.
constexpr double sameRatio = 1e-12;

void reinforce(const Resource& work, double share, const Branch& before, double ratingBefore, Branch& branch,
               double& rating)
{
    if (share > 1 - 1e-9) {
        branch = work.branch;
        rating = work.ratingMva;
        return;
    }
    if (before.impedance != 0.0 && work.branch.impedance != 0.0) {
        branch.impedance =
            1.0 / (1.0 / branch.impedance + share * (1.0 / work.branch.impedance - 1.0 / before.impedance));
    }
    if (ratingBefore < milp::infinity) {
        rating += share * (std::min(work.ratingMva, 100 * ratingBefore) - ratingBefore);
    }
}

/// A line with several pieces of work, which no search gives it but a typed plan can. The existing ones come first.
Line afterAllWork(const Problem& problem, int line, Capacity pieces)
{
    Line after = problem.inputs.feeder.lines[line];
    const auto apply = [&](int work) {
        if (problem.resources[work].role == Role::LineWork && problem.resources[work].site == line &&
            pieces[work]-- > 0.5) {
            after = lineAfter(problem.inputs, after, problem.typeOf(problem.resources[work]));
        }
    };
    for (const Purchase& existing : problem.existing) {
        apply(problem.slotTable[existing.slot].resource);
    }
    for (const int work : problem.worksOnLine[line]) {
        while (pieces[work] > 0.5) {
            apply(work);
        }
    }
    return after;
}

Network switched(Network network, const Configuration& closed)
{
    for (int line = 0; line < count(closed); ++line) {
        network.branches[line].inService = closed[line];
    }
    return network;
}

Network withIslands(Network network, const std::vector<int>& candidates)
{
    if (candidates.empty()) {
        return network;
    }
    powerflow::Tree tree(network);
    for (const int bus : candidates) {
        if (!tree.energised(bus)) {
            network.slacks.push_back({bus, 1});
            tree = powerflow::Tree(network);
        }
    }
    return network;
}

/// Buses that closed lines join. All sources count as one bus.
class Parts {
public:
    explicit Parts(const Network& network) : m_parent(network.busCount()), m_grid(network.slacks.front().bus)
    {
        std::iota(m_parent.begin(), m_parent.end(), 0);
        for (const powerflow::Slack& slack : network.slacks) {
            m_parent[slack.bus] = m_grid;
        }
    }

    /// False where the branch closes a loop.
    bool join(const Branch& branch)
    {
        const int from = find(branch.from);
        const int to = find(branch.to);
        m_parent[from] = to;
        return from != to;
    }

    bool supplied(int bus) { return find(bus) == find(m_grid); }

private:
    int find(int bus)
    {
        while (m_parent[bus] != bus) {
            bus = m_parent[bus] = m_parent[m_parent[bus]];
        }
        return bus;
    }

    std::vector<int> m_parent;
    int m_grid;
};

/// On the network as it is today, so that the choice of tie does not depend on what else is bought.
double nominalLoss(const Problem& problem, const Configuration& closed)
{
    const powerflow::SweepSolver solver(switched(problem.network, closed));
    powerflow::State state;
    problem.network.injections(0.3, 0.3, state.power);
    return solver.solve(state, 1e-7) ? solver.loss(state) : 1e9;
}

void restoreSupply(const Problem& problem, const std::vector<int>& ties, Parts& parts, Configuration& closed)
{
    for (int best = 0; best >= 0;) {
        best = -1;
        double leastLoss = milp::infinity;
        for (const int tie : ties) {
            const Branch& branch = problem.network.branches[tie];
            if (parts.supplied(branch.from) != parts.supplied(branch.to)) {
                closed[tie] = true;
                const double loss = nominalLoss(problem, closed);
                closed[tie] = false;
                best = loss < leastLoss ? tie : best;
                leastLoss = std::min(leastLoss, loss);
            }
        }
        if (best >= 0) {
            closed[best] = parts.join(problem.network.branches[best]);
        }
    }
}

} // namespace

YearNetwork::YearNetwork(const Problem& problem, const Capacity& ofYear) : capacity(ofYear), network(problem.network)
{
    const Feeder& feeder = problem.inputs.feeder;
    for (const Line& line : feeder.lines) {
        lineRatingMva.push_back(line.ratingKva.value_or(milp::infinity) / 1000);
        built.push_back(line.built);
        switchable.push_back(line.hasSwitch || !line.closed);
    }
    for (const Source& source : feeder.sources) {
        sourceRatingMva.push_back(source.ratingKva.value_or(milp::infinity) / 1000);
    }
    for (int index = 0; index < count(capacity); ++index) {
        const Resource& resource = problem.resources[index];
        const int site = resource.site;
        if (capacity[index] <= 0) {
            continue;
        }
        if (resource.role == Role::Substation) {
            sourceRatingMva[std::ranges::find(network.slacks, site, &powerflow::Slack::bus) - network.slacks.begin()] +=
                capacity[index];
        } else if (resource.role == Role::Switch) {
            switchable[site] = switchable[site] || capacity[index] >= 0.5;
        } else if (resource.role == Role::LineWork && (feeder.lines[site].built || capacity[index] >= 0.5)) {
            const Line& line = feeder.lines[site];
            built[site] = true;
            reinforce(resource, line.built ? capacity[index] : 1, problem.network.branches[site],
                      line.ratingKva.value_or(milp::infinity) / 1000, network.branches[site], lineRatingMva[site]);
            double pieces = 0;
            std::ranges::for_each(problem.worksOnLine[site], [&](int work) { pieces += capacity[work]; });
            if (pieces > 1.5) {
                const Line after = afterAllWork(problem, site, capacity);
                Branch& branch = network.branches[site];
                branch = powerflow::compileBranch(after, branch.from, branch.to, feeder.buses[branch.to].nominalKv);
                lineRatingMva[site] = after.ratingKva.value_or(milp::infinity) / 1000;
            }
        }
    }
}

Topology::Topology(const YearNetwork& ofYear, Network network, const Configuration& closed,
                   const std::vector<int>& islandCandidates)
    : year(ofYear), solver(withIslands(switched(std::move(network), closed), islandCandidates))
{
    for (int bus = 0; bus < solver.network().busCount(); ++bus) {
        deadLoadMw += tree().energised(bus) ? 0 : std::max(0.0, solver.network().load[bus].real());
    }
    for (int line = 0; line < count(closed); ++line) {
        if (tree().branchSlots[line].index >= 0 && year.lineRatingMva[line] < milp::infinity) {
            ratedLines.push_back(line);
        }
    }
    for (const powerflow::Tree::Chord& chord : tree().chords) {
        int& fed = chordFeeds.emplace_back(-1);
        for (const auto& [bus, parent] : {std::pair{chord.from, chord.to}, std::pair{chord.to, chord.from}}) {
            const int link = tree().linkOf[bus];
            if (link >= 0 && tree().links[link].parent == parent && std::abs(chord.ratio - 1.0) < sameRatio) {
                fed = bus;
                parallelLines.insert(parallelLines.end(), {chord.branch, tree().links[link].branch});
            }
        }
    }
    std::ranges::sort(parallelLines);
}

TopologyPtr Topology::withOnly(const std::vector<int>& islands) const
{
    Configuration closed;
    for (const Branch& branch : solver.network().branches) {
        closed.push_back(branch.inService);
    }
    return std::make_shared<Topology>(year, year.network, closed, islands);
}

std::vector<int> islandCandidates(const Problem& problem, const OperatingDay& day, const Capacity& capacity)
{
    std::vector<int> buses;
    for (int index = 0; problem.islandsPossible && !day.linesOut.empty() && index < count(capacity); ++index) {
        const Resource& resource = problem.resources[index];
        const DeviceType& type = problem.typeOf(resource);
        if (capacity[index] > 0 && type.kind == DeviceKind::Generator && type.generation.carriesIsland &&
            problem.available(resource, day, problem.periods[day.firstPeriod]) > 0) {
            buses.push_back(resource.site);
        }
    }
    return buses;
}

Configuration startingConfiguration(const Problem& problem, const YearNetwork& year, const OperatingDay& day)
{
    Configuration usable = year.built;
    for (const int line : day.linesOut) {
        usable[line] = false;
    }
    Configuration closed(usable.size());
    Parts parts(year.network);
    std::vector<int> mayOpen;
    std::vector<int> ties;
    for (int line = 0; line < count(usable); ++line) {
        if (!usable[line]) {
            continue;
        }
        if (!problem.inputs.feeder.lines[line].closed) {
            ties.push_back(line);
        } else if (problem.reconfigures && year.switchable[line]) {
            mayOpen.push_back(line);
        } else {
            closed[line] = true;
            parts.join(year.network.branches[line]);
        }
    }
    for (const int line : mayOpen) {
        closed[line] = parts.join(year.network.branches[line]);
    }
    if (problem.reconfigures || !day.linesOut.empty()) {
        restoreSupply(problem, ties, parts, closed);
    }
    return closed;
}

} // namespace feederplan::planning
