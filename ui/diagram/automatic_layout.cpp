#include "core/study/named.h"
#include "ui/diagram/layout.h"

#include <QRect>

#include <array>
#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double screenAspect = 2.5;

/// Rows of larger feeders are as close as still leaves room for a value and a name between them.
double rowHeightFor(int buses)
{
    return buses < 50 ? rowStep : rowStep - gridStep;
}

/// How far a branch reaches above and below its own row, column by column from its head.
using Outline = std::vector<std::array<int, 2>>;

/// The rows in use on both sides of a chain that is laid from its far end back. Columns count the same way.
class Skyline {
public:
    /// `overhang` is how far laterals may reach past the far end.
    explicit Skyline(int overhang) : m_rows(overhang + 1), m_first(overhang) {}

    struct Spot {
        int side = 0;
        int shift = 0; ///< Columns by which the chain has to be stretched.
        int row = 0;
        int reach = 0;
    };

    /// The column of the bus that is being laid.
    [[nodiscard]] int column() const { return count(m_rows) - 1; }

    void nextBus()
    {
        m_rows.push_back({});
        m_leads = {};
    }

    /// The place with the least stretch that keeps within `mostRows`, or else the flattest.
    [[nodiscard]] Spot findSpot(const Outline& lateral, int mostRows) const
    {
        Spot best = spotAt(lateral, 1, 0);
        for (int shift = 0; shift <= 2 * count(lateral); shift += 1 + shift / 8) {
            best = std::ranges::min({best, spotAt(lateral, 1, shift), spotAt(lateral, 0, shift)}, {}, &Spot::reach);
            if (best.reach <= mostRows) {
                break;
            }
        }
        return best;
    }

    void take(const Outline& lateral, const Spot& spot)
    {
        m_rows.insert(m_rows.end() - 1, spot.shift, m_leads);
        for (int step = 0; step < count(lateral); ++step) {
            m_rows[column() - 1 - step].at(spot.side) = spot.row + lateral[step][1];
        }
        m_leads.at(spot.side) = spot.row;
        m_first = std::min(m_first, column() - count(lateral));
    }

    [[nodiscard]] Outline outline() const { return {m_rows.rbegin(), m_rows.rend() - m_first}; }

private:
    /// A lateral above the chain is mirrored, so its side 0 always faces the chain.
    [[nodiscard]] Spot spotAt(const Outline& lateral, int side, int shift) const
    {
        Spot spot{side, shift};
        int outward = 0;
        for (int step = 0; step < count(lateral); ++step) {
            const auto& used = step < shift ? m_leads : m_rows[column() - 1 - step + shift];
            spot.row = std::max(spot.row, used.at(side) + lateral[step][0] + 1);
            outward = std::max(outward, lateral[step][1]);
        }
        spot.reach = spot.row + outward;
        return spot;
    }

    Outline m_rows;
    std::array<int, 2> m_leads{}; ///< The outermost lines that leave the bus, which a stretch makes longer.
    int m_first;
};

/// Places one tree on a grid of columns and rows. A chain follows the largest branch and keeps to one row.
class TreeLayout {
public:
    TreeLayout(const Topology& topology, double rowsPerColumn)
        : m_aspect(screenAspect * rowsPerColumn), m_children(topology.order.size()), m_size(topology.order.size(), 1),
          m_steps(topology.order.size()), m_cells(topology.order.size())
    {
        for (auto bus = topology.order.rbegin(); bus != topology.order.rend(); ++bus) {
            std::ranges::reverse(m_children[*bus]);
            std::ranges::stable_sort(m_children[*bus], std::greater{}, [&](int child) { return m_size[child]; });
            if (const int parent = topology.parent(*bus); parent >= 0) {
                m_children[parent].push_back(*bus);
                m_size[parent] += m_size[*bus];
            }
        }
    }

    /// Tries ever flatter shapes, to one side of the root and to both, and keeps what fills a screen best.
    QRect place(int root)
    {
        Style best{plainHeight, false};
        QRect box = placeIn(root, best);
        for (const double height : {plainHeight, 1.0, 0.7, 0.55, 0.45, 0.37, 0.3, 0.24, 0.18}) {
            for (const bool twoSided : {false, true}) {
                if (m_aspect * box.height() <= std::max(box.width(), 24)) {
                    break;
                }
                const QRect tried = placeIn(root, {height, twoSided});
                if (extent(tried) < (twoSided && !best.twoSided ? 0.85 : 0.97) * extent(box)) {
                    best = {height, twoSided};
                    box = tried;
                }
            }
        }
        return placeIn(root, best);
    }

    [[nodiscard]] QPoint cell(int bus) const { return m_cells[bus]; }

private:
    static constexpr double plainHeight = 1000;

    struct Style {
        double height; ///< Rows that a branch may use on each side, over the root of its number of buses.
        bool twoSided;
    };

    [[nodiscard]] double extent(const QRect& box) const { return std::max(1.0 * box.width(), m_aspect * box.height()); }

    QRect placeIn(int root, const Style& style)
    {
        m_height = style.height;
        std::array<std::vector<int>, 2> wings;
        std::array<int, 2> sizes{1, 1};
        for (const int child : m_children[root]) {
            const int wing = style.twoSided && sizes[1] < sizes[0] ? 1 : 0;
            wings.at(wing).push_back(child);
            sizes.at(wing) += m_size[child];
        }
        m_cells[root] = {};
        QRect box(0, 0, 1, 1);
        for (const int wing : {0, 1}) {
            layChain(wings.at(wing), sizes.at(wing));
            box |= followSteps(wings.at(wing), wing == 0 ? 1 : -1);
        }
        return box;
    }

    /// Sets the step to every bus under one with these children. Laterals go from the far end back, so that each
    /// passes outside those before it.
    Outline layChain(const std::vector<int>& children, int buses)
    {
        std::vector<const std::vector<int>*> forks{&children};
        while (!forks.back()->empty()) {
            forks.push_back(&m_children[forks.back()->front()]);
        }
        forks.pop_back();
        std::ranges::reverse(forks);
        std::vector<Outline> outlines;
        int overhang = 0;
        for (const std::vector<int>* fork : forks) {
            for (int child = 1; child < count(*fork); ++child) {
                outlines.push_back(layChain(m_children[(*fork)[child]], m_size[(*fork)[child]]));
                overhang = std::max(overhang, count(outlines.back()));
            }
        }
        const int mostRows = std::max(1, qRound(m_height * std::sqrt(buses)));
        Skyline skyline(overhang);
        auto outline = outlines.begin();
        for (const std::vector<int>* fork : forks) {
            m_steps[fork->front()] = {skyline.column(), 0};
            skyline.nextBus();
            for (int child = 1; child < count(*fork); ++child) {
                const Skyline::Spot spot = skyline.findSpot(*outline, mostRows);
                skyline.take(*outline++, spot);
                m_steps[(*fork)[child]] = {skyline.column() - 1, spot.side == 1 ? spot.row : -spot.row};
            }
            for (const int child : *fork) {
                m_steps[child].rx() = skyline.column() - m_steps[child].x();
            }
        }
        return skyline.outline();
    }

    QRect followSteps(const std::vector<int>& heads, int direction)
    {
        struct Visit {
            int bus;
            QPoint from;
            int down;
        };
        std::vector<Visit> pending;
        for (const int head : heads) {
            pending.push_back({head, {}, 1});
        }
        QRect box;
        while (!pending.empty()) {
            const auto [bus, from, down] = pending.back();
            pending.pop_back();
            const QPoint step = m_steps[bus];
            m_cells[bus] = from + QPoint(direction * step.x(), down * step.y());
            box |= QRect(m_cells[bus], QSize(1, 1));
            for (const int child : m_children[bus]) {
                pending.push_back({child, m_cells[bus], step.y() < 0 ? -down : down});
            }
        }
        return box;
    }

    double m_aspect;
    double m_height = plainHeight;
    std::vector<std::vector<int>> m_children; ///< Largest first.
    std::vector<int> m_size;
    std::vector<QPoint> m_steps; ///< From the bus that feeds it, before any mirroring.
    std::vector<QPoint> m_cells;
};

} // namespace

std::vector<QPointF> automaticLayout(const Topology& topology, double columnWidth)
{
    const int buses = count(topology.order);
    const double rowHeight = rowHeightFor(buses);
    TreeLayout layout(topology, rowHeight / columnWidth);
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

    std::vector<QPointF> places(buses);
    for (const int bus : topology.order) {
        if (const int parent = topology.parent(bus); parent >= 0) {
            offsets[bus] = offsets[parent];
        }
        const QPoint cell = layout.cell(bus) + offsets[bus];
        places[bus] = {cell.x() * columnWidth, cell.y() * rowHeight};
    }
    return places;
}

} // namespace feederplan::ui
