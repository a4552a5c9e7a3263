#include "core/planning/operation/radial_model.h"

#include "core/planning/operation/limits.h"

#include <ranges>

namespace feederplan::planning {

using bounds::exactly;
using bounds::PowerRange;

namespace {

/// By bus: whether it feeds the same buses in both trees.
std::vector<bool> feedsTheSame(const powerflow::Tree& tree, const powerflow::Tree& normal)
{
    const auto parentIn = [](const powerflow::Tree& of, int bus) {
        return of.linkOf[bus] < 0 ? -1 : of.links[of.linkOf[bus]].parent;
    };
    std::vector<bool> same(tree.linkOf.size(), true);
    for (const auto& [one, other] : {std::pair{&tree, &normal}, std::pair{&normal, &tree}}) {
        for (const auto& link : one->links | std::views::reverse) {
            same[link.parent] = same[link.parent] && same[link.bus] && parentIn(*other, link.bus) == link.parent;
        }
    }
    return same;
}

} // namespace

bool carriesIsland(const Problem& problem, const Resource& resource)
{
    const DeviceType& type = problem.typeOf(resource);
    return type.kind == DeviceKind::Generator && type.generation.carriesIsland;
}

Interval addedToSource(const Problem& problem, const CapacityRange& range, int source)
{
    Interval added;
    for (const int index : problem.substations) {
        added +=
            problem.resources[index].site == problem.network.slacks[source].bus ? range.byResource[index] : Interval();
    }
    return added;
}

PowerRange outputPerMw(const Problem& problem, int type, const Period& period, Interval voltage)
{
    if (problem.inputs.catalog[type].kind == DeviceKind::Storage) {
        return {{-1, 1}, {}};
    }
    const Capability& capability = problem.capabilities[type];
    const PowerRange corners{{capability.least(1), -capability.least(-1)},
                             {capability.least({0, 1}), -capability.least({0, -1})}};
    const double available = availability(problem.inputs.catalog[type], period);
    return corners * (available * (capability.followsVoltage ? voltage : exactly(1)));
}

RadialModel::RadialModel(const Problem& problem, const Topology& topology, const CapacityRange& range)
    : m_problem(problem), m_topology(topology), m_range(range)
{
    for (int index = 0; topology.hasIslands() && index < count(problem.resources); ++index) {
        const Interval mw = range.byResource[index];
        rootsAreSettled = rootsAreSettled && !(carriesIsland(problem, problem.resources[index]) && mw.low <= 0 &&
                                               mw.high > 0 && topology.inIsland(problem.resources[index].site));
    }
    const powerflow::Tree& tree = topology.tree();
    network.ratesCurrent = problem.inputs.limits.ratingMeasure == RatingMeasure::Current;
    for (int bus = 0; bus < problem.network.busCount(); ++bus) {
        const double scale = network.voltageScale.emplace_back(powerflow::magnitude(tree.scale[bus]));
        Interval limits{problem.limits.minVoltagePu[bus] - voltageTolerancePu,
                        problem.limits.maxVoltagePu[bus] + voltageTolerancePu};
        if (topology.inIsland(bus)) {
            // Any bus of an island may be the one that is held at 1 pu.
            limits.widen(exactly(1));
        }
        network.voltageSquared.push_back((1 / scale * limits).squared());
        network.shunt.push_back(tree.energised(bus) ? problem.network.shunt[bus] * scale * scale : 0);
    }
    addRoots();
    addSegments();
}

void RadialModel::addRoots()
{
    const double tolerance = excessTolerance(m_problem);
    const std::vector<powerflow::Slack>& slacks = m_topology.solver.network().slacks;
    for (int slack = 0; slack < count(slacks); ++slack) {
        const int bus = slacks[slack].bus;
        if (m_topology.tree().source[bus] != slack) {
            continue;
        }
        const bool isGrid = slack < m_topology.gridSources();
        if (isGrid || rootsAreSettled) {
            network.voltageSquared[bus] = exactly(std::norm(slacks[slack].voltage));
        }
        if (!isGrid) {
            network.roots.push_back({bus, {{-tolerance, tolerance}, {-tolerance, tolerance}}});
            continue;
        }
        const SourceLimits& limits = m_problem.limits.sources[slack];
        const double ratingMva = m_problem.inputs.feeder.sources[slack].ratingKva.value_or(milp::infinity) / 1000;
        const Interval added = addedToSource(m_problem, m_range, slack);
        const double most = std::max(ratingMva + added.high, limits.toleratedMva) + tolerance;
        double exportMw = std::min(most, limits.maxExportMw + tolerance);
        // Limits on both power factors together leave no room to export.
        if (const Limits& stated = m_problem.inputs.limits; stated.powerFactorLagging && stated.powerFactorLeading) {
            const double opening = tangentOf(*stated.powerFactorLagging) + tangentOf(*stated.powerFactorLeading);
            const double toleratedMvar = limits.toleratedLaggingMvar + limits.toleratedLeadingMvar + 2 * tolerance;
            exportMw = std::min(exportMw, toleratedMvar / opening);
        }
        network.roots.push_back({bus, {{-exportMw, most}, {-most, most}}, ratingMva + added.low});
    }
}

void RadialModel::addSegments()
{
    const double tolerance = excessTolerance(m_problem);
    const powerflow::Tree& tree = m_topology.tree();
    formResources.resize(tree.links.size());
    network.segments.reserve(tree.links.size());
    for (const powerflow::Tree::Link& link : tree.links) {
        const int line = link.branch;
        const auto formOf = [&](const powerflow::Branch& branch, double ratingMva, int of) {
            const double scale = std::norm(tree.scale[branch.to]);
            return bounds::LineForm{branch.impedance / scale, branch.halfShunt * scale,
                                    std::max(ratingMva, m_problem.limits.toleratedLineMva[of]) +
                                        tolerance / ratingWeight(m_problem, of)};
        };
        std::vector<int>& resources = formResources[network.segments.size()];
        bounds::Segment& segment = network.segments.emplace_back(
            link.bus, link.parent,
            formOf(m_topology.solver.network().branches[line], m_topology.year.lineRatingMva[line], line));
        // Which way is backwards depends on where an island is held.
        if (rootsAreSettled || !m_topology.inIsland(link.bus)) {
            segment.maxReverseMw = m_problem.limits.maxReverseMw[line] + tolerance;
        }
        if (m_topology.runsBesideAnother(line)) {
            // Lines side by side count as one, which may carry what they all may.
            for (int index = 0; index < count(tree.chords); ++index) {
                if (const powerflow::Tree::Chord& chord = tree.chords[index];
                    m_topology.chordFeeds[index] == link.bus) {
                    const bounds::LineForm beside = formOf(m_topology.solver.network().branches[chord.branch],
                                                           m_topology.year.lineRatingMva[chord.branch], chord.branch);
                    bounds::LineForm& both = segment.operated;
                    both = {both.impedance * chord.impedance / (both.impedance + chord.impedance),
                            both.halfShunt + beside.halfShunt, both.ratingMva + beside.ratingMva};
                }
            }
            segment.maxReverseMw = milp::infinity;
            continue;
        }
        const std::vector<int>& works = m_problem.worksOnLine[line];
        const auto isDone = [&](int work) { return m_range.byResource[work].low > 0; };
        const auto done = std::ranges::find_if(works, isDone);
        // Pinned work on top of existing work leaves a form that no one resource has.
        if (done != works.end() && m_topology.year.capacity[*done] >= 1) {
            continue;
        }
        if (done == works.end() && !works.empty()) {
            const double ratingMva = m_problem.inputs.feeder.lines[line].ratingKva.value_or(milp::infinity) / 1000;
            segment.forms.push_back(formOf(m_problem.network.branches[line], ratingMva, line));
            resources.push_back(-1);
        }
        for (const int work : works) {
            if (done == works.end() ? m_range.byResource[work].high > 0 : work == *done) {
                segment.forms.push_back(
                    formOf(m_problem.resources[work].branch, m_problem.resources[work].ratingMva, line));
                resources.push_back(work);
            }
        }
        if (segment.forms.size() == 1 && segment.forms.front() == segment.operated) {
            segment.forms.clear();
        }
    }
}

const std::vector<std::vector<Interval>>& RadialModel::downstreamMw() const
{
    if (!m_downstreamMw.empty()) {
        return m_downstreamMw;
    }
    const std::vector<bool> same = feedsTheSame(m_topology.tree(), m_problem.normalTree);
    for (const TypeRange& type : m_range.types) {
        std::vector<Interval>& sums = m_downstreamMw.emplace_back(type.atBus);
        Interval everywhere;
        for (const Interval mw : type.atBus) {
            everywhere += mw;
        }
        std::vector<Interval> plain = type.atBus;
        const auto narrow = [&](int bus) {
            sums[bus].narrow(same[bus] ? type.downstream[bus] : type.total - withoutTerm(everywhere, plain[bus]));
            sums[bus].low = std::min(sums[bus].low, sums[bus].high);
        };
        for (const auto& link : m_topology.tree().links | std::views::reverse) {
            narrow(link.bus);
            sums[link.parent] += sums[link.bus];
            plain[link.parent] += plain[link.bus];
        }
        for (const bounds::Root& root : network.roots) {
            narrow(root.bus);
        }
    }
    return m_downstreamMw;
}

bounds::DemandRanges RadialModel::demandIn(const Period& period) const
{
    bounds::DemandRanges demand;
    Interval voltage = exactly(1);
    for (int bus = 0; bus < m_problem.network.busCount(); ++bus) {
        const Complex load = m_problem.loadIn(period, bus);
        const bool mayBeShed = load.real() > 0 && (m_problem.shedsForLimits || m_topology.inIsland(bus));
        demand.atBus.push_back(exactly(load) * Interval{mayBeShed ? 0.0 : 1.0, 1} -
                               exactly(m_problem.network.infeed[bus]));
        voltage.widen(network.voltageScale[bus] * network.voltageScale[bus] * network.voltageSquared[bus]);
    }
    demand.downstream = demand.atBus;
    for (const bounds::Segment& segment : network.segments | std::views::reverse) {
        demand.downstream[segment.parent] += demand.downstream[segment.bus];
    }
    demand.downstreamLoad = demand.downstream;
    for (int index = 0; index < count(m_range.types); ++index) {
        const TypeRange& type = m_range.types[index];
        const PowerRange output = outputPerMw(m_problem, type.type, period, voltage);
        const std::vector<Interval>& downstream = downstreamMw()[index];
        for (int bus = 0; bus < count(downstream); ++bus) {
            if (downstream[bus].high > 0) {
                demand.atBus[bus] = demand.atBus[bus] - output * type.atBus[bus];
                demand.downstream[bus] = demand.downstream[bus] - output * downstream[bus];
            }
        }
    }
    return demand;
}

} // namespace feederplan::planning
