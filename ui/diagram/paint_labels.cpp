#include "core/study/named.h"
#include "ui/diagram/painting.h"

#include <QFontMetricsF>
#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr double longestName = 150;
/// From this zoom, buses and lines show their values, and badges keep clear of all labels.
constexpr double valueZoom = 0.45;

class Labeller {
public:
    Labeller(const Frame& frame, FreeSpace& space)
        : m_frame(frame), m_space(space), m_zoom(frame.viewport.zoom),
          m_pixels(std::clamp(qRound(8.5 + 3 * m_zoom), frame.onPaper ? 8 : 10, frame.onPaper ? 10 : 14)),
          m_nameMetrics(diagramFont(m_pixels)), m_valueMetrics(diagramFont(m_pixels - 1))
    {
    }

    Lettering place()
    {
        const std::vector<int> ranks = rankBuses();
        const int lowestRank = m_zoom >= 0.24 ? 3 : (m_zoom >= 0.09 ? 2 : 1);
        std::vector<int> buses;
        for (int bus = 0; bus < count(ranks); ++bus) {
            if (ranks[bus] <= lowestRank &&
                m_frame.viewport.area.contains(m_frame.viewport.toView(m_frame.geometry.places[bus]))) {
                buses.push_back(bus);
            }
        }
        std::ranges::stable_sort(buses, {}, [&](int bus) { return ranks[bus]; });
        const auto placeNames = [&](int firstRank, int lastRank) {
            std::vector<Wish> wishes;
            for (const int bus : buses) {
                if (ranks[bus] >= firstRank && ranks[bus] <= lastRank) {
                    wishes.push_back(nameOf(bus, ranks[bus] <= 1));
                }
            }
            grant(wishes);
        };
        if (m_zoom < valueZoom) {
            placeNames(0, 1);
            placeBadges(m_frame, m_space, m_lettering);
            placeNames(2, 3);
            return std::move(m_lettering);
        }
        placeNames(0, 3);
        std::vector<Wish> values;
        for (const int bus : buses) {
            if (!m_frame.scene.buses[bus].value.isEmpty()) {
                values.push_back(busValueOf(bus, ranks[bus] <= 1));
            }
        }
        for (int line = 0; line < count(m_frame.scene.lines); ++line) {
            if (!m_frame.scene.lines[line].value.isEmpty() && !m_frame.geometry.routes[line].isEmpty()) {
                addLineValue(line, values);
            }
        }
        grant(values);
        placeBadges(m_frame, m_space, m_lettering);
        return std::move(m_lettering);
    }

private:
    struct Wish {
        Lettering::Label label;
        std::vector<QPointF> corners; ///< The best first.
        bool mayCoverLines = false;
        bool granted = false;
    };

    /// Who keeps a name longest as the view zooms out: the selected, those with devices, forks and ends, the rest.
    [[nodiscard]] std::vector<int> rankBuses() const
    {
        std::vector<int> ranks;
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            const bool plain = m_frame.geometry.topology.linesAt[bus].size() == 2;
            ranks.push_back(m_frame.scene.buses[bus].isSource ? 1 : (plain ? 3 : 2));
        }
        for (const Badge& badge : m_frame.scene.badges) {
            if (badge.bus >= 0 && badge.isPlanned()) {
                ranks[badge.bus] = 1;
            }
        }
        if (m_frame.highlights.buses.size() == 1) {
            ranks[m_frame.highlights.buses.front()] = 0;
        }
        return ranks;
    }

    [[nodiscard]] QRectF barBox(int bus) const
    {
        const QLineF bar = m_frame.viewport.toView(m_frame.geometry.barLine(bus));
        const double margin = 4 + std::min(2.5 * m_zoom, 3.5);
        return QRectF(bar.p1(), bar.p2()).adjusted(-margin, -margin, margin, margin);
    }

    /// All try their best corner before any tries another, so that one that stands aside displaces no neighbour.
    void grant(std::vector<Wish>& wishes)
    {
        constexpr int solid = FreeSpace::Symbol | FreeSpace::Label | FreeSpace::Tag;
        constexpr int lines = FreeSpace::Wire | FreeSpace::Leader;
        for (Wish& wish : wishes) {
            tryCorners(wish, 1, solid | lines);
        }
        for (Wish& wish : wishes) {
            tryCorners(wish, count(wish.corners), solid | lines);
            tryCorners(wish, wish.mayCoverLines ? count(wish.corners) : 0, solid);
        }
    }

    void tryCorners(Wish& wish, int corners, int avoided)
    {
        for (int corner = 0; corner < corners && !wish.granted; ++corner) {
            QRectF& box = wish.label.box;
            box.moveTopLeft(wish.corners[corner]);
            if (m_space.isFree(box, avoided)) {
                wish.granted = true;
                m_space.take(box.adjusted(-4, -1, 4, 1), FreeSpace::Label);
                m_lettering.labels.push_back(wish.label);
            }
        }
    }

    [[nodiscard]] Wish nameOf(int bus, bool important) const
    {
        QString name = m_frame.scene.buses[bus].name;
        if (name.size() > 12) {
            name = m_nameMetrics.elidedText(name, Qt::ElideMiddle, longestName);
        }
        const double width = m_nameMetrics.horizontalAdvance(name);
        const double height = m_nameMetrics.capHeight();
        const Lettering::Label label{name, {0, 0, width, height}, m_pixels, m_frame.scene.colours.text};
        const QRectF bar = barBox(bus);
        const QPointF centre = bar.center();
        const double left = bar.left() - width;
        const double above = bar.top() - height;
        if (m_frame.geometry.bars[bus].horizontal) {
            return {label,
                    {{left, centre.y() - height / 2}, {centre.x() - 5 - width, above}, {centre.x() + 5, above}},
                    important};
        }
        const double besideWire = std::min(bar.top(), centre.y() - 5 - height);
        return {label,
                {{centre.x() - width / 2, above},
                 {centre.x() - 4 - width, above},
                 {centre.x() + 4, above},
                 {left, besideWire},
                 {bar.right(), centre.y() - height / 2},
                 {bar.right(), besideWire},
                 {left, centre.y() + 5}},
                important || m_zoom >= 0.6};
    }

    [[nodiscard]] Lettering::Label valueLabel(const QString& value, bool breaksLimit) const
    {
        return {value,
                {0, 0, m_valueMetrics.horizontalAdvance(value), m_valueMetrics.capHeight()},
                m_pixels - 1,
                breaksLimit ? m_frame.scene.colours.bad : m_frame.scene.colours.muted};
    }

    /// A value between two buses could be taken for either, so it stands aside only where that is clear.
    [[nodiscard]] Wish busValueOf(int bus, bool important) const
    {
        const BusLook& look = m_frame.scene.buses[bus];
        const Lettering::Label label = valueLabel(look.value, look.breaksLimit);
        const double width = label.box.width();
        const QRectF bar = barBox(bus);
        const double x = bar.center().x();
        const bool horizontal = m_frame.geometry.bars[bus].horizontal;
        const double below = bar.bottom() + (look.hasLoad && !horizontal ? loadArrowLength(m_zoom) : 0);
        if (horizontal || m_zoom >= (important ? 0.7 : 0.9)) {
            return {label,
                    {{x - width / 2, below},
                     {x - width / 2 - 5, below},
                     {x - width / 2 + 5, below},
                     {x - width - 3, below},
                     {x + 4, below},
                     {x - width - 7, bar.bottom()},
                     {x + 7, bar.bottom()}},
                    m_zoom >= 0.7};
        }
        return {label, {{x - width / 2, below}, {x - width / 2 - 5, below}, {x - width / 2 + 5, below}}, m_zoom >= 0.7};
    }

    void addLineValue(int line, std::vector<Wish>& wishes) const
    {
        const QLineF run = m_frame.viewport.toView(m_frame.geometry.mainRun(line));
        if (!m_frame.viewport.area.contains(run.center())) {
            return;
        }
        const LineLook& look = m_frame.scene.lines[line];
        const Lettering::Label label = valueLabel(look.value, look.breaksLimit);
        const QPointF half = label.box.center();
        const QPointF aside = run.dx() == 0 ? QPointF(half.x() + 5, 0) : QPointF(0, half.y() + 5);
        wishes.push_back({label, {run.center() - half + aside, run.center() - half - aside}});
    }

    const Frame& m_frame;
    FreeSpace& m_space;
    double m_zoom;
    int m_pixels;
    QFontMetricsF m_nameMetrics;
    QFontMetricsF m_valueMetrics;
    Lettering m_lettering;
};

void paintLettering(QPainter& painter, const Scene& scene, const FreeSpace& space, const Lettering& lettering)
{
    painter.setRenderHint(QPainter::Antialiasing);
    for (const Lettering::Leader& leader : lettering.leaders) {
        // A casing tells it from the lines that it crosses, which may have its colour. It spares the site's arrow.
        constexpr double sparedLength = 20;
        const QLineF ray(leader.path[0], leader.path[1]);
        painter.setPen(QPen(scene.colours.background, 3, Qt::SolidLine, Qt::FlatCap));
        if (ray.length() > sparedLength) {
            painter.drawLine(ray.pointAt(sparedLength / ray.length()), ray.p2());
        }
        painter.setPen(QPen(scene.colours.background, 1));
        painter.setBrush(leader.colour);
        painter.drawEllipse(ray.p1(), 3, 3);
        painter.setPen(QPen(leader.colour, 1.2));
        painter.drawPolyline(leader.path);
    }
    int pixels = 0;
    for (const Lettering::Label& label : lettering.labels) {
        if (std::exchange(pixels, label.pixels) != label.pixels) {
            painter.setFont(diagramFont(pixels));
        }
        // Lines pass behind a label, not through it.
        if (!space.isFree(label.box, FreeSpace::Wire | FreeSpace::Tie | FreeSpace::Leader)) {
            painter.fillRect(label.box.adjusted(-1, -1.5, 1, 1.5), scene.colours.background);
        }
        painter.setPen(label.colour);
        painter.drawText(label.box.bottomLeft(), label.text);
    }
    for (int badge = 0; badge < count(scene.badges); ++badge) {
        if (!lettering.badgeBoxes[badge].isEmpty()) {
            paintBadge(painter, scene.badges[badge], lettering.badgeBoxes[badge], scene.colours);
        }
    }
}

} // namespace

Lettering paintDiagram(QPainter& painter, const Frame& frame)
{
    painter.save();
    painter.setClipRect(frame.viewport.area, Qt::IntersectClip);
    FreeSpace space(frame.viewport.area, frame.viewport.origin);
    paintNetwork(painter, frame, space);
    Lettering lettering = Labeller(frame, space).place();
    paintLettering(painter, frame.scene, space, lettering);
    painter.restore();
    return lettering;
}

} // namespace feederplan::ui
