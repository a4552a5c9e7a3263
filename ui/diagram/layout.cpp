#include "ui/diagram/layout.h"

#include "core/study/named.h"

#include <QLineF>

#include <cmath>
#include <set>

namespace feederplan::ui {
namespace {

constexpr double farthestPlace = 1e6;

bool isPlaced(const Bus& bus)
{
    return bus.x && bus.y;
}

/// Drawing gives places on the grid, though a few may have been typed in since.
bool wasDrawn(const Feeder& feeder)
{
    int lead = 0;
    for (const Bus& bus : feeder.buses) {
        if (isPlaced(bus)) {
            if (std::max(std::abs(*bus.x), std::abs(*bus.y)) > farthestPlace) {
                return false;
            }
            lead += std::fmod(*bus.x, gridStep) == 0 && std::fmod(*bus.y, gridStep) == 0 ? 1 : -1;
        }
    }
    return lead > 0;
}

/// What brings the median line to a readable length; 1 where it already is.
double mapScale(const Feeder& feeder, const Topology& topology, const std::vector<QPointF>& places)
{
    std::vector<double> lengths;
    for (const auto& ends : topology.ends) {
        if (ends.drawable() && isPlaced(feeder.buses[ends.from]) && isPlaced(feeder.buses[ends.to]) &&
            places[ends.from] != places[ends.to]) {
            lengths.push_back(QLineF(places[ends.from], places[ends.to]).length());
        }
    }
    if (lengths.empty()) {
        return 1;
    }
    const auto median = lengths.begin() + count(lengths) / 2;
    std::ranges::nth_element(lengths, median);
    return *median >= columnStep && *median <= 3 * columnStep ? 1 : 2 * columnStep / *median;
}

/// Scales a map's coordinates, and gives each bus a cell of its own as near as can be to its place.
void spreadOut(const Feeder& feeder, const Topology& topology, std::vector<QPointF>& places)
{
    constexpr double cellSize = 2 * gridStep;
    const double scale = mapScale(feeder, topology, places);
    const QPointF origin = places[std::ranges::find_if(feeder.buses, isPlaced) - feeder.buses.begin()];
    const auto cellOf = [&](double offset) {
        return qRound(std::clamp(offset * scale, -farthestPlace / 2, farthestPlace / 2) / cellSize);
    };
    std::set<std::pair<int, int>> taken;
    for (const int bus : topology.order) {
        if (!isPlaced(feeder.buses[bus])) {
            continue;
        }
        QPoint cell(cellOf(places[bus].x() - origin.x()), cellOf(places[bus].y() - origin.y()));
        QPoint heading(1, 0);
        for (int turns = 0, left = 1; !taken.emplace(cell.x(), cell.y()).second;) {
            cell += heading;
            if (--left == 0) {
                heading = {-heading.y(), heading.x()};
                left = ++turns / 2 + 1;
            }
        }
        places[bus] = QPointF(cell) * cellSize;
    }
}

/// Wide enough for most names to stand side by side.
double columnWidthFor(const Feeder& feeder)
{
    constexpr double letterWidth = 8;
    std::vector<qsizetype> lengths{0};
    for (const Bus& bus : feeder.buses) {
        lengths.push_back(bus.name.size());
    }
    const auto usual = lengths.begin() + count(lengths) * 4 / 5;
    std::ranges::nth_element(lengths, usual);
    const double wanted = static_cast<double>(*usual) * letterWidth + 12;
    return std::clamp(std::ceil(wanted / gridStep) * gridStep, columnStep, 140.0);
}

} // namespace

QPointF snapToGrid(const QPointF& point)
{
    const auto snap = [](double value) {
        return std::round(std::clamp(value, -farthestPlace, farthestPlace) / gridStep) * gridStep + 0.0;
    };
    return {snap(point.x()), snap(point.y())};
}

QPointF freePlaceBeside(const std::vector<QPointF>& places, const QPointF& beside)
{
    const auto isFree = [&](const QPointF& spot) {
        return std::ranges::none_of(places, [&](const QPointF& place) {
            return std::abs(place.x() - spot.x()) < 2 * gridStep && std::abs(place.y() - spot.y()) < columnStep;
        });
    };
    QPointF spot = beside + QPointF(columnStep, 0);
    while (!isFree(spot)) {
        spot.ry() += rowStep;
    }
    return spot;
}

std::vector<QPointF> placesOf(const Feeder& feeder, const Topology& topology)
{
    const auto placed = std::ranges::count_if(feeder.buses, isPlaced);
    std::vector<QPointF> places;
    std::vector<QPointF> occupied;
    for (const Bus& bus : feeder.buses) {
        places.emplace_back(bus.x.value_or(0), bus.y.value_or(0));
    }
    const bool allAtOnePoint = placed > 1 && std::ranges::count(places, places.front()) == count(places);
    if (placed == 0 || 2 * placed < count(feeder.buses) || allAtOnePoint) {
        return automaticLayout(topology, columnWidthFor(feeder));
    }
    if (!wasDrawn(feeder)) {
        spreadOut(feeder, topology, places);
    }
    for (int bus = 0; bus < count(places); ++bus) {
        if (isPlaced(feeder.buses[bus])) {
            occupied.push_back(places[bus]);
        }
    }
    for (const int bus : topology.order) {
        if (isPlaced(feeder.buses[bus])) {
            continue;
        }
        int neighbour = topology.parent(bus);
        for (const int line : topology.linesAt[bus]) {
            const int other = topology.ends[line].opposite(bus);
            neighbour = neighbour < 0 && isPlaced(feeder.buses[other]) ? other : neighbour;
        }
        places[bus] = freePlaceBeside(occupied, neighbour < 0 ? occupied.back() : places[neighbour]);
        occupied.push_back(places[bus]);
    }
    return places;
}

} // namespace feederplan::ui
