#include "core/milp/tree_program.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <ranges>
#include <utility>

namespace feederplan::milp {

namespace {

constexpr int maxIterations = 60;

double dot(Pair a, Pair b)
{
    return a.real() * b.real() + a.imag() * b.imag();
}

Pair injected(const TreeProgram::Cell& cell, Pair value)
{
    return cell.alongX * value.real() + cell.alongY * value.imag();
}

Pair felt(const TreeProgram::Cell& cell, Pair price)
{
    return {dot(cell.alongX, price), dot(cell.alongY, price)};
}

int sizeOf(const auto& list)
{
    return static_cast<int>(list.size());
}

} // namespace

void TreeProgram::clear()
{
    m_cells.clear();
    m_nodes.clear();
    m_edges.clear();
    m_entries.clear();
    m_stages.clear();
    m_right.clear();
    m_price.clear();
}

void TreeProgram::beginStage()
{
    m_stages.emplace_back(sizeOf(m_nodes), sizeOf(m_right));
}

int TreeProgram::addNode(int parent, double weight)
{
    m_nodes.push_back({.parent = parent, .weight = weight});
    return sizeOf(m_nodes) - 1;
}

void TreeProgram::inject(int node, Pair amount)
{
    if (node >= 0) {
        m_nodes[node].constant += amount;
    }
}

int TreeProgram::addRow(double right, double price)
{
    m_right.push_back(right);
    m_price.push_back(price);
    return sizeOf(m_right) - 1;
}

int TreeProgram::addCell(const Cell& cell)
{
    m_cells.push_back({cell, sizeOf(m_edges), sizeOf(m_entries)});
    return sizeOf(m_cells) - 1;
}

void TreeProgram::addEdge(Pair normal, double bound)
{
    m_edges.push_back({normal, std::max(bound - dot(normal, m_cells.back().value), 1e-100)});
    ++m_cells.back().endEdge;
}

void TreeProgram::addEntry(int row, Pair coefficient)
{
    m_entries.push_back({row, coefficient});
    ++m_cells.back().endEntry;
}

void TreeProgram::prepare()
{
    beginStage();
    m_firstColumn.resize(m_right.size());
    int flows = 0;
    for (int stage = 0; stage + 1 < sizeOf(m_stages); ++stage) {
        const auto [firstNode, firstRow] = m_stages[stage];
        const auto [endNode, endRow] = m_stages[stage + 1];
        std::fill(m_firstColumn.begin() + firstRow, m_firstColumn.begin() + endRow, firstRow);
        for (Node& node : std::span(m_nodes).subspan(firstNode, endNode - firstNode)) {
            node.firstRow = firstRow;
            node.rows = endRow - firstRow;
            node.firstFlow = std::exchange(flows, flows + node.rows);
        }
    }
    m_rowFlows.resize(flows);
    int entry = 0;
    for (const Work& cell : m_cells) {
        for (const int first = entry; entry < cell.endEntry; ++entry) {
            int& column = m_firstColumn[m_entries[entry].row];
            column = std::min(column, m_entries[first].row);
        }
    }
    m_matrix.reshape(m_firstColumn);
    m_forces.resize(m_cells.size());

    // Each edge starts with the part of the gradient that presses on it, and a share of the whole.
    computeResiduals();
    double pressure = 0;
    int edge = 0;
    for (const Work& cell : m_cells) {
        for (; edge < cell.endEdge; ++edge) {
            Edge& side = m_edges[edge];
            const double along = dot(side.normal, cell.descent) / std::norm(side.normal);
            side.dual = std::max(along, 0.0);
            pressure += std::abs(along) * side.slack;
        }
    }
    constexpr double share = 0.3;
    for (Edge& side : m_edges) {
        side.dual += (share * pressure / sizeOf(m_edges) + 1e-9) / side.slack;
    }
}

/// Each cell's `descent` is minus the gradient without the edges' part, and `m_missed` is what each row lacks.
void TreeProgram::computeResiduals()
{
    for (Node& node : m_nodes) {
        node.flow = node.constant;
    }
    for (const Work& cell : m_cells) {
        if (cell.node >= 0) {
            m_nodes[cell.node].flow += injected(cell, cell.value);
        }
    }
    for (auto& node : m_nodes | std::views::reverse) {
        if (node.parent >= 0) {
            m_nodes[node.parent].flow += node.flow;
        }
    }
    for (Node& node : m_nodes) {
        node.price = node.weight * node.flow + (node.parent >= 0 ? m_nodes[node.parent].price : 0);
    }
    m_missed = m_right;
    const Entry* entry = m_entries.data();
    for (Work& cell : m_cells) {
        Pair gradient =
            cell.cost + cell.curvature * cell.value + (cell.node >= 0 ? felt(cell, m_nodes[cell.node].price) : 0);
        for (; entry != m_entries.data() + cell.endEntry; ++entry) {
            gradient += m_price[entry->row] * entry->coefficient;
            m_missed[entry->row] -= dot(entry->coefficient, cell.value);
        }
        cell.descent = -gradient;
    }
}

void TreeProgram::factoriseCells(double leastCurvature)
{
    std::ranges::fill(m_matrix.values, 0);
    std::ranges::fill(m_rowFlows, 0);
    for (Node& node : m_nodes) {
        node.compliance = {};
    }
    Edge* edge = m_edges.data();
    const Entry* entry = m_entries.data();
    for (Work& cell : m_cells) {
        const double own = cell.curvature + leastCurvature;
        Block stiffness{own, 0, own};
        for (; edge != m_edges.data() + cell.endEdge; ++edge) {
            edge->inverseSlack = 1 / edge->slack;
            const Pair weighted = edge->dual * edge->inverseSlack * edge->normal;
            stiffness.xx += weighted.real() * edge->normal.real();
            stiffness.xy += weighted.real() * edge->normal.imag();
            stiffness.yy += weighted.imag() * edge->normal.imag();
        }
        if (cell.isFlat) {
            cell.compliance = {1 / stiffness.xx, 0, 0};
        } else {
            const double diagonal = stiffness.xx * stiffness.yy;
            const double inverse = 1 / std::max(diagonal - stiffness.xy * stiffness.xy, 1e-14 * diagonal);
            cell.compliance = {stiffness.yy * inverse, -stiffness.xy * inverse, stiffness.xx * inverse};
        }
        Node* node = cell.node >= 0 ? &m_nodes[cell.node] : nullptr;
        if (node != nullptr) {
            const Pair byX = injected(cell, cell.compliance * felt(cell, {1, 0}));
            node->compliance.xx += byX.real();
            node->compliance.xy += byX.imag();
            node->compliance.yy += injected(cell, cell.compliance * felt(cell, {0, 1})).imag();
        }
        for (const Entry* first = entry; entry != m_entries.data() + cell.endEntry; ++entry) {
            const Pair move = cell.compliance * entry->coefficient;
            for (const Entry* other = first; other <= entry; ++other) {
                m_matrix.at(entry->row, other->row) += dot(other->coefficient, move);
            }
            if (node != nullptr) {
                m_rowFlows[node->firstFlow + entry->row - node->firstRow] += injected(cell, move);
            }
        }
    }
}

void TreeProgram::factoriseNodes()
{
    for (auto& node : m_nodes | std::views::reverse) {
        const Block& below = node.compliance;
        const double weight = node.weight;
        const double determinant = std::max(0.0, below.xx * below.yy - below.xy * below.xy);
        const double inverse = 1 / (1 + weight * (below.xx + below.yy + weight * determinant));
        node.damper = {(1 + weight * below.yy) * inverse, -weight * below.xy * inverse,
                       (1 + weight * below.xx) * inverse};
        Node* parent = node.parent >= 0 ? &m_nodes[node.parent] : nullptr;
        if (parent != nullptr) {
            parent->compliance.xx += (below.xx + weight * determinant) * inverse;
            parent->compliance.xy += below.xy * inverse;
            parent->compliance.yy += (below.yy + weight * determinant) * inverse;
        }
        for (int row = 0; row < node.rows; ++row) {
            const Pair* flows = &m_rowFlows[node.firstFlow];
            if (flows[row] == 0.0) {
                continue;
            }
            const Pair damped = node.damper * flows[row];
            double* line = &m_matrix.at(node.firstRow + row, node.firstRow);
            for (int other = 0; other <= row; ++other) {
                line[other] -= weight * dot(flows[other], damped);
            }
            if (parent != nullptr) {
                m_rowFlows[parent->firstFlow + row] += damped;
            }
        }
    }
    m_matrix.factorise();
}

void TreeProgram::respond()
{
    for (Node& node : m_nodes) {
        node.flow = 0;
    }
    for (const Work& cell : m_cells) {
        if (cell.node >= 0) {
            m_nodes[cell.node].flow += injected(cell, cell.compliance * cell.step);
        }
    }
    for (auto& node : m_nodes | std::views::reverse) {
        node.flow = node.damper * node.flow;
        if (node.parent >= 0) {
            m_nodes[node.parent].flow += node.flow;
        }
    }
    for (Node& node : m_nodes) {
        node.price = node.weight * node.flow + (node.parent >= 0 ? node.damper * m_nodes[node.parent].price : 0);
    }
    for (Work& cell : m_cells) {
        cell.step = cell.compliance * (cell.step - (cell.node >= 0 ? felt(cell, m_nodes[cell.node].price) : 0));
    }
}

/// The Newton step towards `slack * dual == target` at each edge. Returns how far it can go.
double TreeProgram::findStep()
{
    Edge* edge = m_edges.data();
    for (int index = 0; index < sizeOf(m_cells); ++index) {
        Work& cell = m_cells[index];
        Pair force = cell.descent;
        for (; edge != m_edges.data() + cell.endEdge; ++edge) {
            force -= edge->target * edge->inverseSlack * edge->normal;
        }
        m_forces[index] = cell.step = force;
    }
    respond();
    m_priceStep.resize(m_right.size());
    if (!m_right.empty()) {
        std::ranges::transform(m_missed, m_priceStep.begin(), std::negate{});
        const Entry* entry = m_entries.data();
        for (const Work& cell : m_cells) {
            for (; entry != m_entries.data() + cell.endEntry; ++entry) {
                m_priceStep[entry->row] += dot(entry->coefficient, cell.step);
            }
        }
        m_matrix.solve(m_priceStep);
        entry = m_entries.data();
        for (int index = 0; index < sizeOf(m_cells); ++index) {
            Pair force = m_forces[index];
            for (; entry != m_entries.data() + m_cells[index].endEntry; ++entry) {
                force -= m_priceStep[entry->row] * entry->coefficient;
            }
            m_cells[index].step = force;
        }
        respond();
    }
    double steepest = 1e-3;
    edge = m_edges.data();
    for (const Work& cell : m_cells) {
        for (; edge != m_edges.data() + cell.endEdge; ++edge) {
            edge->slackStep = -dot(edge->normal, cell.step);
            edge->dualStep = (edge->target - edge->dual * edge->slackStep) * edge->inverseSlack - edge->dual;
            steepest =
                std::max(steepest, std::max(-edge->slackStep * edge->inverseSlack, -edge->dualStep / edge->dual));
        }
    }
    return 1 / steepest;
}

// Mehrotra's predictor and corrector.
int TreeProgram::solve(double tolerance, double leastCurvature)
{
    prepare();
    double unmet = 1; // The share of the start's residuals that is left.
    int iteration = 0;
    for (; iteration < maxIterations && !m_edges.empty(); ++iteration) {
        double gap = 0;
        for (Edge& edge : m_edges) {
            gap += edge.slack * edge.dual;
            edge.target = 0;
        }
        if (!(gap > tolerance || (unmet > 1e-8 && gap > 1e-4 * tolerance))) {
            break;
        }
        factoriseCells(leastCurvature);
        factoriseNodes();
        const double reach = std::min(1.0, findStep());
        double predicted = 0;
        for (const Edge& edge : m_edges) {
            predicted += (edge.slack + reach * edge.slackStep) * (edge.dual + reach * edge.dualStep);
        }
        const double ratio = predicted / gap;
        const double centre = std::max(ratio * ratio * ratio * gap, 0.1 * std::min(gap, tolerance)) / sizeOf(m_edges);
        for (Edge& edge : m_edges) {
            edge.target = centre - reach * edge.slackStep * edge.dualStep;
        }
        const double length = std::min(1.0, 0.997 * findStep());
        if (!std::isfinite(std::accumulate(m_cells.begin(), m_cells.end(), length,
                                           [](double sum, const Work& cell) { return sum + cell.step.real(); }))) {
            break;
        }
        for (Work& cell : m_cells) {
            cell.value += length * cell.step;
        }
        for (Edge& edge : m_edges) {
            edge.slack += length * edge.slackStep;
            edge.dual += length * edge.dualStep;
        }
        for (int row = 0; row < sizeOf(m_price); ++row) {
            m_price[row] += length * m_priceStep[row];
        }
        unmet *= 1 - length;
        computeResiduals();
    }
    return iteration * sizeOf(m_cells);
}

} // namespace feederplan::milp
