#include "core/planning/proof/branch_and_cut.h"

#include "core/planning/proof/over_switching.h"
#include "core/planning/purchases.h"
#include "core/planning/search/gathering.h"
#include "core/planning/search/rounding.h"

#include <numeric>

namespace feederplan::planning {

namespace {

// Shares of what a node's bound still lacks. Cuts that gain less than this give way to branching.
constexpr double worthwhileAtFraction = 0.15;
constexpr double worthwhileAtPlan = 0.05;
constexpr int roundsAtFractions = 20;
/// While cuts lift the solution by this many times what the bound lacks, far smaller rises are still worthwhile.
constexpr double farOff = 5;
constexpr double shareWhileFarOff = 0.05;
constexpr int roundsAtPlans = 100;
/// Ranges are divided before fractions once they account for this share of what the bound lacks.
constexpr double loosenessShare = 0.6;
/// The same for one period's configuration.
constexpr double choiceShare = 0.5;
/// Rounding and local search may take this share of the work.
constexpr double heuristicShare = 0.25;
/// A child is taken next while its bound lies within this share of the gap above the lowest.
constexpr double plungeShare = 0.5;
/// Of the gap sought. While ranges cost the cuts less than this, cuts are made for all plans at once.
constexpr double negligibleLooseness = 0.15;
/// How far a point for cuts moves towards each solution.
constexpr double stepToSolution = 0.4;
/// Each holds some kilobytes.
constexpr int maxOpenNodes = 150'000;

} // namespace

double BranchAndCut::bound() const
{
    return std::min(
        {lowestOpen(), m_next ? m_next->bound : milp::infinity, m_present, m_leastDiscarded, m_leastUndivided});
}

void BranchAndCut::park(Node node)
{
    if (node.bound >= m_book.discardLevel()) {
        m_leastDiscarded = std::min(m_leastDiscarded, node.bound);
    } else {
        const double bound = node.bound;
        m_open.emplace(bound, std::move(node));
    }
}

void BranchAndCut::run(const std::function<double()>& goal, double mostWork)
{
    m_goal = goal;
    m_workAtStart = m_nodes == 0 ? work() : m_workAtStart;
    while (work() < mostWork && count(m_open) < maxOpenNodes && !m_fault) {
        const double lowest = lowestOpen();
        if (m_next && (m_next->bound >= goal() || m_next->bound > lowest + plungeShare * (goal() - lowest))) {
            park(*std::exchange(m_next, std::nullopt));
        }
        if (!m_next && lowestOpen() >= goal()) {
            break;
        }
        Node node = m_next ? *std::exchange(m_next, std::nullopt) : std::move(m_open.extract(m_open.begin()).mapped());
        m_present = node.bound;
        if (m_nodes++ > 0 || strengthenRoot(node, mostWork)) {
            process(std::move(node));
        }
        m_present = milp::infinity;
        m_book.throwIfStopped();
        m_book.reportWork();
    }
    if (m_next) {
        park(*std::exchange(m_next, std::nullopt));
    }
}

// A master's optimum lies wherever its cuts know least. Cuts made nearer to the middle are of use for longer.
const std::vector<double>& BranchAndCut::steadied(const Outcome& outcome, const Box& box)
{
    const std::vector<double>& values = outcome.solution.values;
    m_centre = m_centre.empty() ? values : m_centre;
    m_centre.resize(values.size());
    for (const auto& [column, lower, upper] : m_node.subtotals().columnBounds(box)) {
        const int slot = m_node.investments().slotOf(column);
        const bool isLine = slot >= 0 && sitsOnLine(m_problem.inputs.catalog[m_problem.slotTable[slot].type].kind);
        m_centre[column] = isLine
                               ? values[column]
                               : std::clamp(std::lerp(m_centre[column], values[column], stepToSolution), lower, upper);
        m_centre[column] = values[column] == 0 && m_centre[column] < 1e-3 ? 0 : m_centre[column];
    }
    return m_centre = m_node.investments().withSums(std::move(m_centre));
}

double BranchAndCut::addCutsAt(std::span<const double> point, Outcome& outcome, const Node& node, const Box& box,
                               bool isLocal, Thoroughness thoroughness)
{
    const bool isRoot = box == m_rootBox && node.barredConfigurations.empty();
    std::vector<CapacityRange> local =
        isLocal && !isRoot ? m_node.subtotals().capacityRanges(box) : std::vector<CapacityRange>();
    for (CapacityRange& range : local) {
        range.barredConfigurations = node.barredConfigurations;
    }
    BoundRequest request{local.empty() ? m_rootRanges : local, thoroughness, m_node.investments().sitesAt(point)};
    std::vector<Capacity> capacities = m_node.investments().capacitiesAt(point);
    if (!outcome.isWhole) {
        gatherSmallSites(m_problem, m_node.investments().settled(), true, capacities, request.sites);
    }
    outcome.bounds = m_book.operate(capacities, Depth::Bounding, &request).bounds;
    for (Bounds bounds : outcome.bounds) {
        const double loose = std::reduce(bounds.concavityGap.begin(), bounds.concavityGap.end()) +
                             std::reduce(bounds.looseness.begin(), bounds.looseness.end());
        m_needsLocalCuts = m_needsLocalCuts || m_problem.networkVaries ||
                           !(loose * m_problem.years() <= negligibleLooseness * m_book.gaps().sought);
        if (!local.empty()) {
            std::erase_if(bounds.costs, std::mem_fn(&Cut::isLocal));
            std::erase_if(bounds.excesses, std::mem_fn(&Cut::isLocal));
        }
        m_node.store(bounds);
    }
    if (!local.empty() && node.barredConfigurations.empty()) {
        auditLocally(outcome.bounds, local, box);
    }
    return m_node.addCuts(outcome.bounds, outcome.solution, local.empty());
}

void BranchAndCut::tryPlans(const Outcome& outcome)
{
    const double before = work();
    const Build best = m_book.best().build;
    if (outcome.isWhole) {
        if (const Build build = m_node.investments().buildAt(outcome.solution.values); isAllowed(m_problem, build)) {
            m_book.price(build, m_book.best().value);
        }
    } else if (m_heuristicWork < heuristicShare * (before - m_workAtStart)) {
        m_book.price(roundAlongFeeder(m_problem, m_node.investments(), outcome.solution.values), m_book.best().value);
        m_heuristicWork += work() - before + 2.0 * count(m_problem.slotTable);
    }
    if (m_book.best().build != best && m_book.best().value.feasible()) {
        m_improve(m_book.best().build);
    }
}

std::optional<BranchAndCut::Outcome> BranchAndCut::cut(Node& node, const Box& box)
{
    Outcome outcome;
    double gain = 0;
    for (int round = 0, plans = 0;; ++(outcome.isWhole ? plans : round)) {
        std::optional<NodeProblem::Solution> solution = m_node.solve(m_goal(), m_book.shouldStop);
        m_book.throwIfStopped();
        if (!solution) {
            m_leastUndivided = std::min(m_leastUndivided, node.bound);
            return std::nullopt;
        }
        const double rise = round + plans == 0 ? milp::infinity : solution->bound - outcome.solution.bound;
        m_present = node.bound = std::max(node.bound, solution->bound);
        if (node.bound >= m_goal()) {
            node.start = nullptr;
            node.branching = nullptr;
            park(node);
            return std::nullopt;
        }
        outcome.solution = std::move(*solution);
        outcome.values = m_node.subtotals().valuesAt(outcome.solution.values);
        const std::vector<int> fractional = m_node.subtotals().fractional(outcome.values);
        outcome.isWhole = fractional.empty();
        const double lacking = std::min(m_goal() - outcome.solution.bound, 0.01 * typicalMerit(m_problem));
        const double worthwhile = lacking * (outcome.isWhole ? worthwhileAtPlan : worthwhileAtFraction);
        if (plans >= roundsAtPlans ||
            (!outcome.isWhole &&
             (round >= roundsAtFractions ||
              rise < worthwhile * (gain > farOff * lacking && gain < milp::infinity ? shareWhileFarOff : 1)))) {
            return outcome;
        }
        // A part of a line is bounded far better with the flows of this node alone.
        const bool isLocal =
            m_needsLocalCuts || std::ranges::any_of(fractional, [&](int subtotal) {
                const int family = m_node.subtotals().familyOf(subtotal);
                return sitsOnLine(m_problem.inputs.catalog[m_node.subtotals().families()[family].type].kind);
            });
        gain = outcome.isWhole || m_needsLocalCuts || m_problem.buysLineWork
                   ? 0
                   : addCutsAt(steadied(outcome, box), outcome, node, box, isLocal, Thoroughness::Quick);
        if (gain <= worthwhile) {
            gain = std::max(gain, addCutsAt(outcome.solution.values, outcome, node, box, isLocal, Thoroughness::Quick));
        }
        if (outcome.isWhole && outcome.solution.bound + gain < m_book.best().value.merit()) {
            tryPlans(outcome);
        }
        const bool hasChoices = std::ranges::any_of(outcome.bounds, &Bounds::hasChoices);
        if (outcome.isWhole && gain <= worthwhile && node.bound + gain < m_goal() && (!isLocal || hasChoices)) {
            gain = addCutsAt(outcome.solution.values, outcome, node, box, true, Thoroughness::Full);
        }
        if (gain <= worthwhile && node.bound + gain < m_goal()) {
            return outcome;
        }
    }
}

void BranchAndCut::process(Node node)
{
    Box box = m_rootBox;
    for (const auto& [subtotal, range] : node.narrowings) {
        box[subtotal].narrow(range);
    }
    if (!m_node.subtotals().propagate(box)) {
        return;
    }
    NodeProblem::Start start = node.start ? *node.start : NodeProblem::Start{m_rootRows};
    if (node.start) {
        start.rows.push_back(node.branching);
    } else {
        for (const auto& [subtotal, range] : node.narrowings) {
            start.rows.push_back(m_node.branching(subtotal, range));
        }
    }
    m_node.load(box, start);
    const std::optional<Split> made = std::exchange(node.split, std::nullopt);
    const std::optional<Outcome> outcome = cut(node, box);
    if (made && node.parentBound > -milp::infinity) {
        const double gain = std::min({node.bound, m_goal(), node.parentBound + 0.01 * typicalMerit(m_problem)});
        m_brancher.learn(*made, node.isAbove, gain - node.parentBound);
    }
    if (!outcome) {
        return;
    }
    if (!outcome->isWhole) {
        tryPlans(*outcome);
    }
    const double lacking = std::min(m_goal() - node.bound, 0.01 * typicalMerit(m_problem));
    if (lacking <= 0) {
        node.start = nullptr;
        park(std::move(node));
        return;
    }
    std::optional<Split> split = m_brancher.onShape(box, outcome->values);
    ConfigurationChoice choice;
    for (const Bounds& bounds : outcome->bounds) {
        choice = std::ranges::max(choice, bounds.worstChoice, {}, &ConfigurationChoice::loss);
    }
    if (!split && choice.loss > choiceShare * lacking) {
        branchOnConfiguration(node, choice);
        return;
    }
    split = split ? split
                  : m_brancher.onLooseness(box, outcome->values, outcome->bounds,
                                           outcome->isWhole ? 0.1 * lacking : loosenessShare * lacking);
    split = split ? split : m_brancher.onFraction(box, outcome->solution, lacking, m_book.shouldStop);
    split = split ? split : m_brancher.onAnything(box, outcome->values);
    if (split) {
        fixByReducedCost(node, box, outcome->solution);
        branch(node, box, *outcome, *split);
    } else {
        settleLeaf(std::move(node), *outcome);
    }
}

void BranchAndCut::branchOnConfiguration(const Node& node, const ConfigurationChoice& choice)
{
    Node others{node.bound, node.narrowings, node.barredConfigurations,
                std::make_shared<const NodeProblem::Start>(m_node.start())};
    m_next = others;
    std::vector<bool>& barred = others.barredConfigurations[choice.period];
    barred.resize(choice.configurations);
    barred[choice.configuration] = true;
    park(std::move(others));
    std::vector<bool>& allButOne = m_next->barredConfigurations[choice.period];
    allButOne.assign(choice.configurations, true);
    allButOne[choice.configuration] = false;
}

// A site whose reduced cost alone would take the bound past the best plan need not change.
void BranchAndCut::fixByReducedCost(Node& node, const Box& box, const NodeProblem::Solution& solution)
{
    const Subtotals& subtotals = m_node.subtotals();
    const double room = m_book.discardLevel() - solution.bound;
    for (int family = 0; room < milp::infinity && room > 0 && family < count(subtotals.families()); ++family) {
        for (const auto& [slot, column] : subtotals.families()[family].slotsAndColumns) {
            const int subtotal = subtotals.atSite(family, m_problem.slotTable[slot].site);
            const Interval range = box[subtotal];
            const double cost = solution.reducedCosts[column];
            if (std::abs(cost) * range.width() > room) {
                const double steps = std::floor(room / std::abs(cost));
                node.narrowings.push_back({subtotal, cost > 0 ? Interval{range.low, range.low + steps}
                                                              : Interval{range.high - steps, range.high}});
                m_leastDiscarded = std::min(m_leastDiscarded, solution.bound + (steps + 1) * std::abs(cost));
            }
        }
    }
}

void BranchAndCut::branch(const Node& node, const Box& box, const Outcome& outcome, const Split& split)
{
    const auto start = std::make_shared<const NodeProblem::Start>(m_node.start());
    const bool aboveFirst = split.bounds[1] != split.bounds[0] ? split.bounds[1] < split.bounds[0]
                                                               : outcome.values[split.subtotal] > split.lastBelow + 0.4;
    for (const bool isAbove : {!aboveFirst, aboveFirst}) {
        const Interval range = isAbove ? Interval{split.lastBelow + 1, box[split.subtotal].high}
                                       : Interval{box[split.subtotal].low, split.lastBelow};
        if (range.low > range.high) {
            continue;
        }
        Node child{.bound = std::max(node.bound, split.bounds.at(isAbove ? 1 : 0)),
                   .narrowings = node.narrowings,
                   .barredConfigurations = node.barredConfigurations,
                   .start = start,
                   .branching = m_node.branching(split.subtotal, range),
                   .split = split,
                   .isAbove = isAbove,
                   .parentBound = node.bound};
        child.narrowings.push_back({split.subtotal, range});
        if (isAbove == aboveFirst && child.bound < m_goal()) {
            m_next = std::move(child);
        } else {
            park(std::move(child));
        }
    }
}

// The plan keeps its relaxed bound. What the dispatch made of it proves nothing.
void BranchAndCut::settleLeaf(Node node, const Outcome& outcome)
{
    tryPlans(outcome);
    const Build build = m_node.investments().buildAt(outcome.solution.values);
    if (!isAllowed(m_problem, build)) {
        return;
    }
    if (m_problem.reconfigures) {
        const double owned = ownershipCost(m_problem, build);
        const double operation = boundOverSwitching(m_book.evaluator, m_problem, capacitiesOf(m_problem, build),
                                                    outcome.bounds, m_goal() - owned, m_book.shouldStop);
        m_book.throwIfStopped();
        node.bound = std::max(node.bound, owned + operation);
    }
    if (node.bound >= m_goal()) {
        node.start = nullptr;
        park(std::move(node));
    } else {
        m_leastUndivided = std::min(m_leastUndivided, node.bound);
    }
}

} // namespace feederplan::planning
