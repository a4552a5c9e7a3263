#pragma once

#include "core/milp/skyline.h"

#include <complex>

namespace feederplan::milp {

/// Two numbers that travel together, such as active and reactive power.
using Pair = std::complex<double>;

/// A convex quadratic program whose curvature is that of flows on a tree, and its interior point method.
///
/// A cell is a pair of variables inside a polygon, which injects at a node. Each node costs half its weight times the
/// square of all that is injected at it and below it. Rows are equations between cells. A Newton step takes a few
/// passes over the tree and a small system in the rows, so the work grows in line with the number of cells.
class TreeProgram {
public:
    struct Cell {
        int node = -1;     ///< -1 injects nowhere.
        Pair alongX{1, 0}; ///< What a unit of each variable injects.
        Pair alongY{0, 1};
        Pair cost;
        Pair value;           ///< The start, strictly inside the edges; then the solution.
        bool isFlat = false;  ///< The second variable stays as it is.
        double curvature = 0; ///< Its own, about 0.
    };

    /// Keeps the memory.
    void clear();
    /// Nodes and rows belong to the latest stage. A cell with a node may be only in rows of that node's stage.
    void beginStage();
    /// `parent` is an earlier node of the stage, or -1.
    int addNode(int parent, double weight);
    /// Adds a constant to what is injected at a node.
    void inject(int node, Pair amount);
    /// `price` is a guess at its multiplier.
    int addRow(double right, double price = 0);
    void addToRight(int row, double amount) { m_right[row] += amount; }
    int addCell(const Cell& cell);
    /// `dot(normal, value) <= bound`, for the latest cell.
    void addEdge(Pair normal, double bound);
    /// For the latest cell, in rising order of row.
    void addEntry(int row, Pair coefficient);

    /// Stops when the cost is within `tolerance` of the least. `leastCurvature` only steadies the steps.
    /// Returns its iterations times its cells.
    int solve(double tolerance, double leastCurvature);

    [[nodiscard]] int rowCount() const { return static_cast<int>(m_right.size()); }
    [[nodiscard]] Pair value(int cell) const { return m_cells[cell].value; }
    /// By how much the solution falls short of the row's right side.
    [[nodiscard]] double missed(int row) const { return m_missed[row]; }
    /// What raising the row's right side would save.
    [[nodiscard]] double price(int row) const { return m_price[row]; }

private:
    /// A symmetric 2 x 2 matrix.
    struct Block {
        double xx = 0;
        double xy = 0;
        double yy = 0;

        Pair operator*(Pair v) const { return {xx * v.real() + xy * v.imag(), xy * v.real() + yy * v.imag()}; }
    };
    struct Work : Cell {
        int endEdge = 0;
        int endEntry = 0;
        Block compliance;
        Pair descent;
        Pair step;
    };
    struct Node {
        int parent = -1;
        double weight = 0;
        int firstRow = 0; ///< Of its stage.
        int rows = 0;
        int firstFlow = 0; ///< Its place in `m_rowFlows`.
        Pair constant;
        Block compliance; ///< Of all that is below it.
        Block damper;     ///< The inverse of 1 + weight x compliance.
        Pair flow;
        Pair price;
    };
    struct Edge {
        Pair normal;
        double slack = 0;
        double dual = 0;
        double inverseSlack = 0;
        double target = 0;
        double slackStep = 0;
        double dualStep = 0;
    };
    struct Entry {
        int row = 0;
        Pair coefficient;
    };

    void prepare();
    void computeResiduals();
    void factoriseCells(double leastCurvature);
    void factoriseNodes();
    /// Turns each cell's `step` from a force into the move that it causes, were there no rows.
    void respond();
    double findStep();

    std::vector<Work> m_cells;
    std::vector<Node> m_nodes;
    std::vector<Edge> m_edges;
    std::vector<Entry> m_entries;
    std::vector<std::pair<int, int>> m_stages; ///< The first node and row of each.
    std::vector<double> m_right;
    std::vector<double> m_price;
    std::vector<double> m_missed;
    std::vector<double> m_priceStep;
    std::vector<Pair> m_rowFlows; ///< By node, then row of its stage: the flow that a unit of the row's price causes.
    std::vector<Pair> m_forces;
    std::vector<int> m_firstColumn;
    Skyline m_matrix;
};

} // namespace feederplan::milp
