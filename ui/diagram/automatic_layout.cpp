#include "core/study/named.h"
#include "ui/diagram/layout.h"

#include <QRect>

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double screenAspect = 2.0;
constexpr int compactFromBuses = 100;

/// Places one tree on a grid of columns and rows. A chain follows the deepest child and keeps to one row.
class TreeLayout {
public:
    explicit TreeLayout(const Topology& topology)
        : m_children(topology.order.size()), m_depth(topology.order.size(), 1), m_leaves(topology.order.size()),
          m_cells(topology.order.size())
    {
        for (auto bus = topology.order.rbegin(); bus != topology.order.rend(); ++bus) {
            std::ranges::reverse(m_children[*bus]);
            std::ranges::stable_sort(m_children[*bus], std::greater{}, [&](int child) { return m_depth[child]; });
            m_leaves[*bus] = std::max(m_leaves[*bus], 1);
            if (const int parent = topology.parent(*bus); parent >= 0) {
                m_children[parent].push_back(*bus);
                m_depth[parent] = std::max(m_depth[parent], m_depth[*bus] + 1);
                m_leaves[parent] += m_leaves[*bus];
            }
        }
    }

    /// Tries the tree to one side and to both sides of its first fork, and keeps what fills a screen best.
    QRect place(int root)
    {
        const QRect oneSided = placeOneSided(root);
        if (m_children[root].size() < 2 || oneSided.height() < 12) {
            return oneSided;
        }
        const QRect twoSided = placeTwoSided(root);
        return extent(twoSided) < 0.85 * extent(oneSided) ? twoSided : placeOneSided(root);
    }

    [[nodiscard]] QPoint cell(int bus) const { return m_cells[bus]; }

private:
    /// The last row in use in each column, on one side of the trunk.
    using Skyline = std::vector<int>;

    struct Lateral {
        int head;
        int column;
        int parentRow;
    };

    static double extent(const QRect& box) { return std::max(1.0 * box.width(), screenAspect * box.height()); }

    QRect placeOneSided(int root)
    {
        m_box = {};
        placeWing(root, m_children[root], 1);
        return m_box;
    }

    QRect placeTwoSided(int root)
    {
        std::vector<int> bySize = m_children[root];
        std::ranges::stable_sort(bySize, std::greater{}, [&](int child) { return m_leaves[child]; });
        std::array<std::vector<int>, 2> wings;
        std::array<int, 2> leaves{};
        for (const int child : bySize) {
            const int wing = leaves[1] < leaves[0] ? 1 : 0;
            wings.at(wing).push_back(child);
            leaves.at(wing) += m_leaves[child];
        }
        m_box = {};
        placeWing(root, wings[0], 1);
        placeWing(root, wings[1], -1);
        return m_box;
    }

    void put(int bus, int column, int row)
    {
        m_cells[bus] = {column, row};
        m_box |= QRect(column, row, 1, 1);
    }

    /// Laterals go from the far end back to the root, so that each passes outside those before it.
    void placeWing(int root, const std::vector<int>& heads, int direction)
    {
        put(root, 0, 0);
        std::vector<Lateral> laterals;
        for (std::size_t child = heads.size(); child > 1; --child) {
            laterals.push_back({heads[child - 1], 1, 0});
        }
        if (!heads.empty()) {
            placeChain({heads.front(), 1, 0}, 0, {direction, 1}, laterals);
        }
        Skyline below(m_depth[root] + 1);
        Skyline above(m_depth[root] + 1);
        std::ranges::reverse(laterals);
        for (const Lateral& lateral : laterals) {
            const bool goesUp = freeRow(above, lateral) < freeRow(below, lateral);
            placeLateral(lateral, goesUp ? above : below, {direction, goesUp ? -1 : 1});
        }
    }

    void placeChain(const Lateral& chain, int row, const QPoint& signs, std::vector<Lateral>& laterals)
    {
        int column = chain.column;
        for (int bus = chain.head;; bus = m_children[bus].front()) {
            put(bus, signs.x() * column++, signs.y() * row);
            for (std::size_t child = m_children[bus].size(); child > 1; --child) {
                laterals.push_back({m_children[bus][child - 1], column, row});
            }
            if (m_children[bus].empty()) {
                return;
            }
        }
    }

    [[nodiscard]] int freeRow(const Skyline& skyline, const Lateral& lateral) const
    {
        const auto first = skyline.begin() + lateral.column;
        return std::max(lateral.parentRow, *std::max_element(first, first + m_depth[lateral.head])) + 1;
    }

    void placeLateral(const Lateral& first, Skyline& skyline, const QPoint& signs)
    {
        std::vector<Lateral> pending{first};
        while (!pending.empty()) {
            const Lateral lateral = pending.back();
            pending.pop_back();
            const int row = freeRow(skyline, lateral);
            std::fill_n(skyline.begin() + lateral.column, m_depth[lateral.head], row);
            placeChain(lateral, row, signs, pending);
        }
    }

    std::vector<std::vector<int>> m_children; ///< Deepest first.
    std::vector<int> m_depth;
    std::vector<int> m_leaves;
    std::vector<QPoint> m_cells;
    QRect m_box;
};

} // namespace

std::vector<QPointF> automaticLayout(const Topology& topology)
{
    const int buses = count(topology.order);
    TreeLayout layout(topology);
    std::vector<std::pair<int, QRect>> trees;
    double area = 0;
    for (const int bus : topology.order) {
        if (topology.parent(bus) < 0) {
            const QRect box = trees.emplace_back(bus, layout.place(bus)).second;
            area += (box.width() + 1.0) * box.height();
        }
    }

    // Separate trees fill shelves.
    std::vector<QPoint> offsets(buses);
    const double shelfWidth = std::sqrt(area * screenAspect);
    QPoint corner;
    int shelfHeight = 0;
    for (const auto& [root, box] : trees) {
        if (corner.x() > 0 && corner.x() + box.width() / 2.0 > shelfWidth) {
            corner = {0, corner.y() + std::exchange(shelfHeight, 0)};
        }
        offsets[root] = corner - box.topLeft();
        corner.rx() += box.width() + 1;
        shelfHeight = std::max(shelfHeight, box.height());
    }

    const double rowHeight = buses < compactFromBuses ? rowStep : columnStep;
    std::vector<QPointF> places(buses);
    for (const int bus : topology.order) {
        if (const int parent = topology.parent(bus); parent >= 0) {
            offsets[bus] = offsets[parent];
        }
        const QPoint cell = layout.cell(bus) + offsets[bus];
        places[bus] = {cell.x() * columnStep, cell.y() * rowHeight};
    }
    return places;
}

} // namespace feederplan::ui
