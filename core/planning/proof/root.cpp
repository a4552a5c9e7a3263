// The part of `BranchAndCut` that concerns all plans at once: the first box, the cuts for it, and the audit.

#include "core/planning/proof/branch_and_cut.h"
#include "core/planning/purchases.h"
#include "core/study/text.h"

namespace feederplan::planning {

namespace {

constexpr int keptVisits = 30;
constexpr int tighteningRounds = 4;
/// Another round is made while the last has narrowed the ranges to less than this share.
constexpr double worthwhileNarrowing = 0.85;
/// Narrowing what lies downstream of every bus takes a linear program for each.
constexpr int maxGroupPrograms = 400;
/// Of a typical total. The flows and the sums behind a cut and a price agree to well within this.
constexpr double auditTolerance = 2e-7;

bool contains(Interval outer, Interval inner)
{
    return outer.low <= inner.low && inner.high <= outer.high;
}

bool contains(const CapacityRange& outer, const CapacityRange& inner)
{
    const auto each = [](const std::vector<Interval>& a, const std::vector<Interval>& b) {
        return std::ranges::equal(a, b, [](Interval x, Interval y) { return contains(x, y); });
    };
    return each(outer.byResource, inner.byResource) &&
           std::ranges::equal(outer.types, inner.types, [&](const TypeRange& a, const TypeRange& b) {
               return each(a.atBus, b.atBus) && each(a.downstream, b.downstream) && contains(a.total, b.total);
           });
}

bool holds(const Box& box, std::span<const double> values, const Subtotals& subtotals)
{
    for (int family = 0; family < count(subtotals.families()); ++family) {
        const bool isCounted = subtotals.families()[family].counts != Investments::Family::Counts::Sites;
        for (int subtotal = subtotals.atSite(family, 0); isCounted && subtotal <= subtotals.total(family); ++subtotal) {
            if (box[subtotal].clamp(values[subtotal]) != values[subtotal]) {
                return false;
            }
        }
    }
    return true;
}

double widthOf(const Box& box)
{
    double sum = 0;
    std::ranges::for_each(box, [&](Interval range) { sum += std::sqrt(range.width()); });
    return sum;
}

} // namespace

BranchAndCut::BranchAndCut(PlanBook& book, std::function<void(const Build&)> improve)
    : m_book(book), m_problem(book.problem), m_improve(std::move(improve)), m_node(m_problem, book.evaluator),
      m_brancher(m_problem, m_node), m_rootBox(m_node.subtotals().widestBox())
{
    tightenRoot(milp::infinity, false);
    m_kept.ranges = m_rootRanges;
    m_open.emplace(-milp::infinity, Node());
}

void BranchAndCut::adopt(const std::vector<Bounds>& bounds)
{
    std::ranges::for_each(bounds, [&](const Bounds& ofYear) { m_node.store(ofYear); });
    if (m_rootRanges == m_kept.ranges) {
        m_kept.visits.push_back(bounds);
        m_kept.visits.erase(m_kept.visits.begin(), m_kept.visits.end() - std::min(keptVisits, count(m_kept.visits)));
    }
}

void BranchAndCut::adopt(const KeptBounds& earlier)
{
    const bool stillHold =
        std::ranges::equal(earlier.ranges, m_rootRanges, [](const auto& a, const auto& b) { return contains(a, b); });
    for (std::vector<Bounds> visit : earlier.visits) {
        for (Bounds& bounds : stillHold ? std::span<Bounds>() : visit) {
            std::erase_if(bounds.costs, std::mem_fn(&Cut::isLocal));
            std::erase_if(bounds.excesses, std::mem_fn(&Cut::isLocal));
        }
        adopt(visit);
    }
}

void BranchAndCut::tightenRoot(double mostCost, bool withGroups)
{
    const Subtotals& subtotals = m_node.subtotals();
    std::vector<int> wanted;
    for (int family = 0; family < count(subtotals.families()); ++family) {
        const Subtotals::Family& members = subtotals.families()[family];
        if (members.stage + 1 < m_problem.stages()) {
            continue;
        }
        wanted.push_back(subtotals.total(family));
        if (withGroups && members.counts == Subtotals::Family::Counts::Units) {
            std::ranges::copy(subtotals.groupsOf(family), std::back_inserter(wanted));
        }
    }
    if (2 * count(wanted) > maxGroupPrograms) {
        std::erase_if(wanted, [&](int subtotal) { return subtotal != subtotals.total(subtotals.familyOf(subtotal)); });
    }
    NodeProblem::Start start = m_node.start();
    for (const int subtotal : wanted) {
        const bool isTotal = subtotal == subtotals.total(subtotals.familyOf(subtotal));
        for (const bool highest : {true, false}) {
            const Interval before = m_rootBox[subtotal];
            if (before.isPoint() || (!highest && !m_node.hasCuts())) {
                continue;
            }
            m_node.load(m_rootBox, start);
            const std::optional<double> end = m_node.extreme(subtotal, highest, mostCost, m_book.shouldStop);
            m_book.throwIfStopped();
            Box box = m_rootBox;
            box[subtotal].narrow(!end      ? before
                                 : highest ? Interval{0, std::floor(*end + wholeTolerance)}
                                           : Interval{std::ceil(*end - wholeTolerance), before.high});
            const Interval range = box[subtotal];
            // Where nothing is left, the root's own bound will show that.
            if (range != before && range.low <= range.high && subtotals.propagate(box)) {
                m_rootBox = std::move(box);
                m_leastDiscarded = std::min(m_leastDiscarded, mostCost);
                if (NodeProblem::RowPtr row = m_node.branching(subtotal, range); row && isTotal) {
                    m_rootRows.push_back(row);
                    start.rows.push_back(std::move(row));
                }
            }
        }
    }
    m_node.load(m_rootBox, start);
    m_rootRanges = subtotals.capacityRanges(m_rootBox);
}

void BranchAndCut::boundByCuts()
{
    if (m_nodes > 0 || !m_node.hasCuts()) {
        return;
    }
    m_node.load(m_rootBox, m_node.start());
    if (const std::optional<NodeProblem::Solution> solution = m_node.solve(milp::infinity, m_book.shouldStop)) {
        const double bound = std::max(m_open.begin()->first, solution->bound);
        m_open = {{bound, Node{.bound = bound}}};
    }
}

// Narrower ranges give better cuts, and better cuts give narrower ranges.
bool BranchAndCut::strengthenRoot(Node& root, double mostWork)
{
    if (!m_node.hasCuts()) {
        const BoundRequest everywhere = request();
        adopt(m_book.operate(capacitiesOf(m_problem, m_book.best().build), Depth::Bounding, &everywhere).bounds);
    }
    if (!m_node.hasCuts()) {
        m_node.doWithoutCuts();
    }
    for (int round = 0; round < tighteningRounds && work() < mostWork; ++round) {
        m_node.load(m_rootBox, m_node.start());
        if (!cut(root, m_rootBox)) {
            return false;
        }
        if ((!m_needsLocalCuts && !m_problem.buysLineWork) || !m_node.hasCuts() || root.bound == -milp::infinity) {
            break;
        }
        const double before = widthOf(m_rootBox);
        tightenRoot(m_book.discardLevel(), true);
        if (widthOf(m_rootBox) > worthwhileNarrowing * before) {
            break;
        }
    }
    root.start = std::make_shared<const NodeProblem::Start>(m_node.start());
    return true;
}

void BranchAndCut::auditLocally(const std::vector<Bounds>& bounds, std::span<const CapacityRange> ranges,
                                const Box& box)
{
    const Priced& best = m_book.best();
    const Subtotals& subtotals = m_node.subtotals();
    if (!best.value.feasible() ||
        !holds(box, subtotals.valuesAt(m_node.investments().valuesOf(best.build)), subtotals)) {
        return;
    }
    const std::vector<Capacity> capacities =
        m_node.investments().capacitiesAndSitesAt(m_node.investments().valuesOf(best.build));
    std::map<int, double> byGroup;
    for (int at = 0; at < count(ranges); ++at) {
        for (const Cut& cut : bounds[at].costs) {
            double& highest = byGroup.try_emplace(cut.group, -milp::infinity).first->second;
            highest = std::max(highest, cut.at(capacities[at]));
        }
    }
    double claimed = ownershipCost(m_problem, best.build);
    std::ranges::for_each(byGroup, [&](const auto& entry) { claimed += entry.second; });
    if (claimed > best.value.cost + auditTolerance * (typicalMerit(m_problem) + std::abs(best.value.cost))) {
        m_fault =
            Text::tr("A cut lies %1 above the cost of the best plan.").arg(formatNumber(claimed - best.value.cost));
    }
}

std::optional<QString> BranchAndCut::audit() const
{
    const Subtotals& subtotals = m_node.subtotals();
    for (const auto& [build, priced] : m_book.priced()) {
        if (!priced.isWhole || !priced.value.feasible() || !isAllowed(m_problem, build)) {
            continue;
        }
        const double tolerance = auditTolerance * (typicalMerit(m_problem) + std::abs(priced.value.cost));
        if (bound() > priced.value.cost + tolerance) {
            return Text::tr("The bound lies %1 above the cost of a plan.")
                .arg(formatNumber(bound() - priced.value.cost));
        }
        // Cuts made since the first box was narrowed say nothing about the dearer plans outside it.
        const double operation = priced.value.cost - ownershipCost(m_problem, build);
        const double over = m_node.overstatement(build, operation);
        if (over > tolerance && holds(m_rootBox, subtotals.valuesAt(m_node.investments().valuesOf(build)), subtotals)) {
            return over == milp::infinity ? Text::tr("A cut rules out a plan that keeps the limits.")
                                          : Text::tr("A cut lies %1 above the cost of a plan.").arg(formatNumber(over));
        }
    }
    return m_fault;
}

} // namespace feederplan::planning
