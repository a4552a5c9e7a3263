#include "ui/diagram/geometry.h"

#include "core/study/named.h"
#include "ui/diagram/layout.h"

#include <QLineF>

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

constexpr double tapSpacing = 8;
constexpr double dropOffset = 26;

int signOf(double value)
{
    return value < 0 ? -1 : 1;
}

/// Routes are worked out for an upright bar. For a horizontal one, x and y trade places.
QPointF turned(const QPointF& point, bool horizontal)
{
    return horizontal ? point.transposed() : point;
}

double distanceTo(const QLineF& run, const QPointF& point)
{
    const QRectF box = QRectF(run.p1(), run.p2()).normalized();
    return std::hypot(std::max({box.left() - point.x(), 0.0, point.x() - box.right()}),
                      std::max({box.top() - point.y(), 0.0, point.y() - box.bottom()}));
}

class Router {
public:
    explicit Router(Geometry& geometry)
        : m_topology(geometry.topology), m_places(geometry.places), m_bars(geometry.bars), m_routes(geometry.routes),
          m_taps(m_places.size())
    {
    }

    void run()
    {
        m_bars.assign(m_places.size(), {});
        m_routes.assign(m_topology.ends.size(), {});
        for (int bus = 0; bus < count(m_places); ++bus) {
            orient(bus);
        }
        for (int bus = 0; bus < count(m_places); ++bus) {
            routeBranchesOf(bus);
        }
        for (int line = 0; line < count(m_routes); ++line) {
            if (m_topology.ends[line].drawable() && m_topology.fedBus(line) < 0) {
                routeTie(line);
            }
        }
    }

private:
    /// A bar lies across the line that feeds it.
    void orient(int bus)
    {
        int line = m_topology.feedingLine[bus];
        if (line < 0 && !m_topology.linesAt[bus].empty()) {
            line = m_topology.linesAt[bus].front();
        }
        if (line >= 0) {
            const QPointF way = m_places[m_topology.ends[line].opposite(bus)] - m_places[bus];
            m_bars[bus].horizontal = std::abs(way.x()) < 2 * gridStep && std::abs(way.y()) > std::abs(way.x());
        }
    }

    void markSide(int bus, int side) { (side < 0 ? m_bars[bus].linesBehind : m_bars[bus].linesAhead) = true; }

    int& tapsOf(int bus, int side, int half) { return m_taps[bus].at((side > 0 ? 2 : 0) + (half > 0 ? 1 : 0)); }

    /// The next free point on one half of one side of a bar, as an offset along it.
    double takeTap(int bus, int side, int half)
    {
        const double offset = ++tapsOf(bus, side, half) * tapSpacing;
        m_bars[bus].halfLength = std::max(m_bars[bus].halfLength, offset + 6);
        markSide(bus, side);
        return half * offset;
    }

    void setRoute(int line, bool horizontal, std::initializer_list<QPointF> points)
    {
        for (const QPointF& point : points) {
            m_routes[line].append(turned(point, horizontal));
        }
    }

    void routeBranchesOf(int bus)
    {
        const bool horizontal = m_bars[bus].horizontal;
        const QPointF start = turned(m_places[bus], horizontal);
        std::vector<std::pair<QPointF, int>> branches;
        std::map<std::pair<int, int>, int> inQuadrant;
        for (const int line : m_topology.linesAt[bus]) {
            if (const int fed = m_topology.fedBus(line); fed >= 0 && fed != bus) {
                const QPointF way = turned(m_places[fed], horizontal) - start;
                branches.emplace_back(way, line);
                inQuadrant[{signOf(way.x()), signOf(way.y())}] += way.y() == 0 ? 0 : 1;
            }
        }
        // The nearest turns last, so that laterals of one bus do not cross.
        std::ranges::stable_sort(branches, {}, [](const auto& branch) { return std::abs(branch.first.y()); });
        for (const auto& [way, line] : branches) {
            const int fed = m_topology.fedBus(line);
            const QPointF end = start + way;
            const int side = signOf(way.x());
            const int half = signOf(way.y());
            const bool parallel = m_bars[fed].horizontal == horizontal;
            if (way.y() == 0) {
                markSide(bus, side);
                markSide(fed, -side);
                setRoute(line, horizontal, {start, end});
            } else if (way.x() == 0) {
                markSide(fed, -half);
                setRoute(line, horizontal, {start, end});
            } else if (!parallel) {
                const double y = start.y() + takeTap(bus, side, half);
                markSide(fed, -half);
                setRoute(line, horizontal, {{start.x(), y}, {end.x(), y}, end});
            } else {
                const double y = start.y() + takeTap(bus, side, half);
                const int siblings = inQuadrant[{side, half}];
                const double room = std::min(std::abs(way.x()) - 14, dropOffset + tapSpacing * (siblings - 1));
                const double x = start.x() + side * room * (siblings + 2 - tapsOf(bus, side, half)) / (siblings + 1);
                markSide(fed, -side);
                setRoute(line, horizontal, {{start.x(), y}, {x, y}, {x, end.y()}, end});
            }
        }
    }

    [[nodiscard]] bool isClear(const QLineF& run, const Topology::Ends& ends) const
    {
        for (int bus = 0; bus < count(m_places); ++bus) {
            if (bus != ends.from && bus != ends.to && distanceTo(run, m_places[bus]) < gridStep) {
                return false;
            }
        }
        return m_topology.parent(ends.from) != ends.to && m_topology.parent(ends.to) != ends.from;
    }

    /// Ties keep to the gutters between rows and columns, each in a lane of its own where they would coincide.
    void routeTie(int line)
    {
        const auto [from, to] = m_topology.ends[line];
        const bool horizontal = m_bars[from].horizontal;
        const QPointF start = turned(m_places[from], horizontal);
        const QPointF end = turned(m_places[to], horizontal);
        const QPointF way = end - start;
        const int side = signOf(way.x());
        const int half = way.y() == 0 ? -1 : signOf(way.y());
        if (way.y() == 0 && isClear({m_places[from], m_places[to]}, {from, to})) {
            markSide(from, side);
            markSide(to, -side);
            setRoute(line, horizontal, {start, end});
            return;
        }
        const double y = start.y() + takeTap(from, side, half);
        const double x =
            start.x() + side * (std::abs(way.x()) <= columnStep && way.y() == 0 ? 14 : 36 + lane(start.x()));
        const int arrival = way.y() == 0 ? half : -half;
        const double gutter = gutterBeside(end.y(), arrival, horizontal);
        if (m_bars[to].horizontal != horizontal) {
            const double landing = end.x() + takeTap(to, arrival, -side);
            setRoute(line, horizontal, {{start.x(), y}, {x, y}, {x, gutter}, {landing, gutter}, {landing, end.y()}});
            return;
        }
        const int endSide = signOf(x - end.x());
        const double landing = end.y() + takeTap(to, endSide, arrival);
        if (std::abs(x - end.x()) < columnStep && way.y() != 0) {
            setRoute(line, horizontal, {{start.x(), y}, {x, y}, {x, landing}, {end.x(), landing}});
            return;
        }
        const double approach = end.x() + endSide * 14;
        setRoute(line, horizontal,
                 {{start.x(), y}, {x, y}, {x, gutter}, {approach, gutter}, {approach, landing}, {end.x(), landing}});
    }

    /// Half-way to the next row, or where there is room, clear of the names above and the values below.
    double gutterBeside(double row, int side, bool horizontal)
    {
        double gap = rowStep;
        for (const QPointF& place : m_places) {
            const double distance = (turned(place, horizontal).y() - row) * side;
            gap = distance >= columnStep ? std::min(gap, distance) : gap;
        }
        const double middle = row + side * gap / 2 + (gap < rowStep ? 2 : 6);
        return middle + lane(middle + 0.5);
    }

    double lane(double gutter)
    {
        constexpr std::array offsets{0.0, 6.0, -5.0, 11.0};
        return offsets.at(m_lanes[gutter]++ % offsets.size());
    }

    const Topology& m_topology;
    const std::vector<QPointF>& m_places;
    std::vector<Bar>& m_bars;
    std::vector<QPolygonF>& m_routes;
    std::vector<std::array<int, 4>> m_taps;
    std::map<double, std::size_t> m_lanes;
};

} // namespace

Geometry::Geometry(const Feeder& feeder) : topology(feeder), places(placesOf(feeder, topology))
{
    route();
}

void Geometry::route()
{
    Router(*this).run();
}

QRectF Geometry::bounds() const
{
    QPolygonF points;
    for (int bus = 0; bus < count(places); ++bus) {
        points << barLine(bus).p1() << barLine(bus).p2();
    }
    for (const QPolygonF& route : routes) {
        points << route;
    }
    return points.boundingRect();
}

QLineF Geometry::barLine(int bus) const
{
    const QPointF half = turned({0, bars[bus].halfLength}, bars[bus].horizontal);
    return {places[bus] - half, places[bus] + half};
}

QLineF Geometry::mainRun(int line) const
{
    QLineF longest;
    for (int point = 1; point < routes[line].size(); ++point) {
        const QLineF run(routes[line][point - 1], routes[line][point]);
        if (point == 1 || run.length() > longest.length()) {
            longest = run;
        }
    }
    return longest;
}

int Geometry::busAt(const QPointF& point, double reach) const
{
    int nearest = -1;
    for (int bus = 0; bus < count(places); ++bus) {
        if (const double distance = distanceTo(barLine(bus), point); distance <= reach) {
            reach = distance;
            nearest = bus;
        }
    }
    return nearest;
}

int Geometry::lineAt(const QPointF& point, double reach) const
{
    int nearest = -1;
    for (int line = 0; line < count(routes); ++line) {
        for (int end = 1; end < routes[line].size(); ++end) {
            if (const double distance = distanceTo({routes[line][end - 1], routes[line][end]}, point);
                distance <= reach) {
                reach = distance;
                nearest = line;
            }
        }
    }
    return nearest;
}

} // namespace feederplan::ui
