#include "core/analysis/configurations.h"

#include "core/analysis/headroom.h"
#include "core/powerflow/newton.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <numeric>

namespace feederplan::analysis {

using namespace powerflow;

namespace {

constexpr double excessPenalty = 1e4;
constexpr double operationPenaltyPu = 1e-8; // Of equal losses, the one with fewer switch operations wins.
constexpr int maxListedLoops = 20;

/// The links from each end of a branch up to where they meet, or to their sources.
std::array<std::vector<int>, 2> pathsOf(const Tree& tree, const Branch& branch)
{
    std::array<std::vector<int>, 2> paths;
    std::array link{tree.linkOf[branch.from], tree.linkOf[branch.to]};
    while (link[0] != link[1]) {
        const int side = link[0] > link[1] ? 0 : 1; // Parents come first, so the later link is not the other's.
        paths[side].push_back(link[side]);
        link[side] = tree.linkOf[tree.links[link[side]].parent];
    }
    return paths;
}

/// A set of lines leaves a tree when opened exactly if the sets of loops they lie on are independent under XOR.
struct Lister {
    std::vector<std::pair<int, unsigned>> lines;
    int loops = 0;
    int most = 0;
    long steps = 0;
    std::vector<int> open;
    std::vector<unsigned> basis;
    std::vector<std::vector<int>> found;

    bool extend(int first)
    {
        if (count(open) == loops) {
            found.push_back(open);
            return count(found) <= most;
        }
        for (int index = first; index < count(lines); ++index) {
            unsigned rest = lines[index].second;
            for (const unsigned earlier : basis) {
                rest = std::min(rest, rest ^ earlier);
            }
            if (rest == 0) {
                continue;
            }
            open.push_back(lines[index].first);
            basis.push_back(rest);
            if (++steps > 100L * most || !extend(index + 1)) {
                return false;
            }
            open.pop_back();
            basis.pop_back();
        }
        return true;
    }
};

} // namespace

Configurations::Configurations(const Feeder& feeder, const Loading& loading, const ReconfigurationOptions& options)
    : m_feeder(feeder), m_meshed(compileNetwork(feeder)), m_power(busPowers(m_meshed, loading))
{
    for (int line = 0; line < count(feeder.lines); ++line) {
        Branch& branch = m_meshed.branches[line];
        branch.inService = feeder.lines[line].built && branch.from != branch.to;
        m_mayOpen.push_back(!options.switchesOnly || feeder.lines[line].hasSwitch || !feeder.lines[line].closed);
    }
    for (const Tree::Slot& slot : Tree(m_meshed).branchSlots) {
        m_inPlay.push_back(slot.index >= 0);
    }
    if (options.limits) {
        m_gauge.emplace(feeder, *options.limits);
    }
    // Where sweeps serve at all, the configurations on which they fail are near collapse and not worth Newton's time.
    m_needsNewton = !std::isfinite(solve(leastUsed()).score);
    m_solved = 0;
}

Configuration Configurations::solve(std::vector<int> open)
{
    ++m_solved;
    Network network = m_meshed;
    double operations = 0;
    for (const int line : open) {
        network.branches[line].inService = false;
        operations += m_feeder.lines[line].closed ? 1 : 0;
    }
    Configuration found{.open = std::move(open), .solver = std::make_shared<SweepSolver>(std::move(network))};
    const SweepSolver& solver = *found.solver;
    found.state.power = m_power;
    if (solver.solve(found.state, 1e-9) || (m_needsNewton && solveByNewton(solver, found.state))) {
        found.score = solver.loss(found.state) + operations * operationPenaltyPu;
        for (int check = 0; m_gauge && check < count(m_gauge->checks()); ++check) {
            if (const double excess = m_gauge->excess(solver, found.state, check); excess > 1e-9) {
                found.score += excessPenalty * excess;
                found.breaksLimits = true;
            }
        }
    }
    return found;
}

Configuration Configurations::after(const Configuration& from, const Exchange& exchange)
{
    std::vector<int> open = from.open;
    std::ranges::replace(open, exchange.close, exchange.open);
    std::ranges::sort(open);
    return solve(std::move(open));
}

std::vector<int> Configurations::outsideTree(const std::vector<double>& weights) const
{
    std::vector<int> group(m_meshed.busCount());
    std::iota(group.begin(), group.end(), 0);
    for (const Slack& slack : m_meshed.slacks) {
        group[slack.bus] = m_meshed.slacks.front().bus;
    }
    const auto rootOf = [&](int bus) {
        while (group[bus] != bus) {
            bus = group[bus] = group[group[bus]];
        }
        return bus;
    };
    std::vector<int> lines(weights.size());
    std::iota(lines.begin(), lines.end(), 0);
    std::erase_if(lines, [&](int line) { return !m_inPlay[line]; });
    std::ranges::stable_sort(lines, {},
                             [&](int line) { return std::pair<bool, double>(m_mayOpen[line], -weights[line]); });
    std::vector<int> open;
    for (const int line : lines) {
        const int from = rootOf(m_meshed.branches[line].from);
        const int to = rootOf(m_meshed.branches[line].to);
        if (from != to) {
            group[from] = to;
        } else if (m_mayOpen[line]) {
            open.push_back(line);
        } else {
            throw InputError(Text::tr("Line %1 closes a loop on which no line has a switch, so the feeder cannot be "
                                      "made radial. Give one a switch, or let any line open.")
                                 .arg(m_feeder.lines[line].name));
        }
    }
    std::ranges::sort(open);
    return open;
}

std::vector<int> Configurations::present() const
{
    std::vector<double> weights;
    for (const Line& line : m_feeder.lines) {
        weights.push_back(line.closed ? 1 : 0);
    }
    return outsideTree(weights);
}

std::vector<int> Configurations::leastUsed() const
{
    const SweepSolver solver(m_meshed);
    State state{.power = m_power};
    if (!solveState(solver, state)) {
        return present();
    }
    std::vector<double> weights;
    for (int line = 0; line < count(m_feeder.lines); ++line) {
        weights.push_back(m_inPlay[line] ? std::abs(solver.seriesCurrent(state, line)) : 0);
    }
    return outsideTree(weights);
}

std::vector<Exchange> Configurations::exchanges(const Configuration& from) const
{
    const Tree& tree = from.solver->tree();
    const auto current = [&](int link) {
        return std::isfinite(from.score) ? from.state.current[tree.links[link].bus] : Complex();
    };
    std::vector<Exchange> found;
    for (const int tie : from.open) {
        const Branch& branch = m_meshed.branches[tie];
        const auto paths = pathsOf(tree, branch);
        double resistance = branch.impedance.real() / std::norm(tree.scale[branch.to]);
        std::array<Complex, 2> drop;
        for (const int side : {0, 1}) {
            for (const int link : paths[side]) {
                resistance += tree.links[link].impedance.real();
                drop[side] += tree.links[link].impedance.real() * current(link);
            }
        }
        // Opening a link moves its current I to the other side: the loss changes by R|I|² - 2 Re(I* (own - other)).
        for (const int side : {0, 1}) {
            for (const int link : paths[side]) {
                if (const int line = tree.links[link].branch; m_mayOpen[line]) {
                    const Complex moved = current(link);
                    const double gain = 2 * (std::conj(moved) * (drop[side] - drop[1 - side])).real();
                    found.push_back({tie, line, resistance * std::norm(moved) - gain});
                }
            }
        }
    }
    return found;
}

std::vector<std::vector<int>> Configurations::listAll(const Configuration& any, int most) const
{
    if (count(any.open) > maxListedLoops) {
        return {};
    }
    std::vector<unsigned> loopsOf(m_feeder.lines.size());
    for (const Exchange& exchange : exchanges(any)) {
        loopsOf[exchange.open] |= 1U << (std::ranges::find(any.open, exchange.close) - any.open.begin());
    }
    for (int loop = 0; loop < count(any.open); ++loop) {
        loopsOf[any.open[loop]] = 1U << loop;
    }
    Lister lister{.loops = count(any.open), .most = most};
    for (int line = 0; line < count(loopsOf); ++line) {
        if (loopsOf[line] != 0) {
            lister.lines.emplace_back(line, loopsOf[line]);
        }
    }
    return lister.extend(0) ? std::move(lister.found) : std::vector<std::vector<int>>();
}

} // namespace feederplan::analysis
