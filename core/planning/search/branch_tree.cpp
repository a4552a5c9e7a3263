#include "core/planning/search/branch_tree.h"

#include "core/study/named.h"

#include <algorithm>
#include <cmath>

namespace feederplan::planning {

namespace {

constexpr double wholeTolerance = 1e-6;
/// Of the allowed gap, for each branching. Among leaves of nearly equal bound it prefers the one nearer a solution.
constexpr double depthBonus = 0.2;

/// The simplex may overstep a bound by its tolerance, and branching there would cross the bounds.
void pullInside(const milp::Model& model, std::span<const milp::Bounds> box, std::vector<double>& values)
{
    for (int column = 0; column < count(values); ++column) {
        values[column] = std::clamp(values[column], model.columns[column].lower, model.columns[column].upper);
    }
    for (const auto& [column, lower, upper] : values.empty() ? std::span<const milp::Bounds>() : box) {
        values[column] = std::clamp(values[column], lower, upper);
    }
}

} // namespace

void BranchTree::learnFrom(Leaf& leaf, double objective)
{
    if (const double shift = std::exchange(leaf.shift, 0); shift != 0 && objective < milp::infinity) {
        Gain& gain = m_gains[{leaf.box.back().column, shift > 0}];
        gain.rise += std::max(0.0, objective - leaf.bound);
        gain.distance += std::abs(shift);
    }
    leaf.bound = std::max(leaf.bound, objective);
}

std::optional<int> BranchTree::columnToBranchOn(std::span<const WholeColumn> wholes,
                                                std::span<const double> values) const
{
    std::optional<int> chosen;
    std::pair<int, double> best;
    for (const WholeColumn& whole : wholes) {
        const double fraction = values[whole.column] - std::floor(values[whole.column]);
        const auto expected = [&](bool upwards) {
            const auto gain = m_gains.find({whole.column, upwards});
            const double rate = gain == m_gains.end() ? whole.stake : gain->second.rise / gain->second.distance;
            return (upwards ? 1 - fraction : fraction) * std::max(rate, 1e-4 * whole.stake + 1e-9);
        };
        if (std::min(fraction, 1 - fraction) <= wholeTolerance) {
            continue;
        }
        if (const std::pair score(-whole.rank, expected(false) * expected(true)); !chosen || score > best) {
            chosen = whole.column;
            best = score;
        }
    }
    return chosen;
}

milp::MipResult BranchTree::search(const milp::Model& model, std::span<const WholeColumn> wholes,
                                   const BranchLimits& limits, const milp::ShouldStop& shouldStop)
{
    std::multimap<double, Leaf> open;
    const auto reopen = [&](Leaf leaf) {
        const double urgency = leaf.bound - depthBonus * limits.absoluteGap * count(leaf.box);
        open.emplace(urgency, std::move(leaf));
    };
    std::ranges::for_each(std::exchange(m_leaves, {}), reopen);
    std::multimap<double, std::vector<double>> found;
    const auto hasRoom = [&] { return count(open) + count(m_leaves) < limits.maxLeaves; };
    for (int nodes = 0; !open.empty() && nodes < limits.maxNodes && hasRoom() && !(shouldStop && shouldStop());) {
        const double goal = found.empty() ? limits.cutoff : found.begin()->first - limits.absoluteGap;
        std::vector<Leaf> batch;
        while (!open.empty() && count(batch) < lanes) {
            Leaf leaf = std::move(open.extract(open.begin()).mapped());
            (leaf.bound < goal ? batch : m_leaves).push_back(std::move(leaf));
        }
        nodes += count(batch);
        std::array<std::optional<milp::LpSolution>, lanes> solutions;
        m_pool.forEach(count(batch), [&](int lane) {
            solutions.at(lane) =
                m_solvers.at(lane).solve(model, shouldStop, {batch[lane].box, batch[lane].basis.get(), limits.cutoff});
        });
        for (int lane = 0; lane < count(batch); ++lane) {
            Leaf& leaf = batch[lane];
            std::optional<milp::LpSolution>& solution = solutions.at(lane);
            if (solution) {
                learnFrom(leaf, solution->objective);
                pullInside(model, leaf.box, solution->values);
                leaf.basis = std::make_shared<milp::Basis>(std::move(solution->basis));
            }
            if (!solution || leaf.bound >= limits.cutoff) {
                m_leaves.push_back(std::move(leaf));
            } else if (const std::optional<int> column = columnToBranchOn(wholes, solution->values)) {
                const double value = solution->values[*column];
                Leaf above = leaf;
                above.box.push_back({.column = *column, .lower = std::ceil(value)});
                above.shift = std::ceil(value) - value;
                leaf.box.push_back({.column = *column, .upper = std::floor(value)});
                leaf.shift = std::floor(value) - value;
                reopen(std::move(leaf));
                reopen(std::move(above));
            } else {
                for (const WholeColumn& whole : wholes) {
                    solution->values[whole.column] = std::round(solution->values[whole.column]);
                }
                found.emplace(leaf.bound, std::move(solution->values));
                m_leaves.push_back(std::move(leaf));
            }
        }
    }
    milp::MipResult result{.bound = limits.cutoff, .finished = open.empty()};
    for (auto& [urgency, leaf] : open) {
        m_leaves.push_back(std::move(leaf));
    }
    for (const Leaf& leaf : m_leaves) {
        result.bound = std::min(result.bound, leaf.bound);
    }
    for (auto& [objective, values] : found) {
        result.solutions.push_back(std::move(values));
    }
    return result;
}

} // namespace feederplan::planning
