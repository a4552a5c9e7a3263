#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/painting.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"

#include <QFontMetricsF>
#include <QPainter>

namespace feederplan::ui {
namespace {

constexpr double badgeHeight = 20;
constexpr int badgePixels = 11;
constexpr double longestLabel = 150;

enum class Wording { Full, Brief, None };

QString badgeText(const Badge& badge, Wording wording, const QFontMetricsF& metrics)
{
    if (wording == Wording::Full) {
        return metrics.elidedText(badge.text, Qt::ElideMiddle, longestLabel + 60);
    }
    if (wording == Wording::None || badge.text.isEmpty()) {
        return {};
    }
    const bool late = badge.role <= Badge::Role::Pinned && badge.device.year > 1;
    return (describeSize(badge.device) + (late ? Text::tr(" Y%1", "short for year").arg(badge.device.year) : QString()))
        .trimmed();
}

double badgeWidth(const Badge& badge, Wording wording, const QFontMetricsF& metrics)
{
    const QString text = badgeText(badge, wording, metrics);
    if (text.isEmpty()) {
        return badgeHeight;
    }
    return badgeHeight + metrics.horizontalAdvance(text) + 8 + (badge.role == Badge::Role::Pinned ? 13 : 0);
}

QLineF siteOf(const Badge& badge, const Frame& frame)
{
    const QPointF onLine = badge.bus < 0 ? frame.geometry.mainRun(badge.line).center() : QPointF();
    return frame.viewport.toView(badge.bus < 0 ? QLineF(onLine, onLine) : frame.geometry.barLine(badge.bus));
}

/// The fullest wording with which the plan's badges leave the feeder in sight.
Wording wordingFor(const Frame& frame, const QFontMetricsF& metrics)
{
    const QRectF& area = frame.viewport.area;
    for (const auto& [wording, share] : {std::pair{Wording::Full, 0.075}, {Wording::Brief, 0.13}}) {
        double covered = 0;
        for (const Badge& badge : frame.scene.badges) {
            if (badge.role <= Badge::Role::Pinned && area.contains(siteOf(badge, frame).center())) {
                covered += badgeHeight * badgeWidth(badge, wording, metrics);
            }
        }
        if (covered <= share * area.width() * area.height()) {
            return wording;
        }
    }
    return Wording::None;
}

QColor badgeColour(const Badge& badge, const Colours& colours)
{
    if (badge.role == Badge::Role::Ban) {
        return colours.bad;
    }
    return badge.role <= Badge::Role::Pinned ? colours.device(badge.device.kind) : colours.muted;
}

/// The nearest free box above or below `anchor` whose stem passes no other bus, and if that can be had, no label.
std::optional<QRectF> findRoom(const FreeSpace& space, const QRectF& anchor, double width, int tiers, double leastGap,
                               double zoom)
{
    const double x = anchor.center().x();
    const double overhang = width / 2 - badgeHeight / 2;
    const double barEnd = 4 + std::min(3 * zoom, 4.0);
    const double arrowEnd = barEnd + 10.5 * std::min(zoom + 0.1, 1.4);
    for (const bool strict : {true, false}) {
        const int avoided = FreeSpace::Symbol | FreeSpace::Label | (strict ? FreeSpace::Wire : 0);
        const int crossed = FreeSpace::Symbol | (strict ? FreeSpace::Label : 0);
        for (int tier = 0; tier < 2 * tiers; ++tier) {
            const double gap = leastGap + tier * (badgeHeight + 3) / 2;
            const double above = anchor.top() - gap;
            const double below = anchor.bottom() + 1.4 * gap + 3;
            for (const auto& [top, stem] :
                 {std::pair(above - badgeHeight, QRectF(x, above, 1, gap - barEnd)),
                  std::pair(below, QRectF(x, anchor.bottom() + arrowEnd, 1, below - anchor.bottom() - arrowEnd))}) {
                for (const double shift : {0.0, overhang, -overhang}) {
                    const QRectF box(x - width / 2 + shift, top, width, badgeHeight);
                    if (space.isFree(box.adjusted(-1, -1, 1, 1), avoided) &&
                        (stem.height() <= 0 || space.isFree(stem, crossed))) {
                        return box;
                    }
                }
            }
        }
    }
    return std::nullopt;
}

class Labeller {
public:
    Labeller(QPainter& painter, const Frame& frame, FreeSpace& space)
        : m_painter(painter), m_frame(frame), m_space(space), m_zoom(frame.viewport.zoom),
          m_pixels(std::clamp(qRound(8.5 + 3 * m_zoom), frame.onPaper ? 8 : 10, frame.onPaper ? 10 : 14))
    {
    }

    void paint(const std::function<void()>& paintBetween)
    {
        std::vector<int> buses;
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            if (m_frame.viewport.area.contains(m_frame.viewport.toView(m_frame.geometry.places[bus]))) {
                buses.push_back(bus);
            }
        }
        const std::vector<int> ranks = rankBuses();
        std::ranges::stable_sort(buses, {}, [&](int bus) { return ranks[bus]; });
        const int lowestRank = m_zoom >= 0.24 ? 3 : (m_zoom >= 0.12 ? 2 : 1);

        // Close up, badges make way for the names of their neighbours. From afar the names give way.
        for (const bool early : {true, false}) {
            if (!early) {
                paintBetween();
            }
            const QFontMetricsF nameMetrics = useFont(m_pixels);
            m_painter.setPen(m_frame.scene.colours.text);
            for (const int bus : buses) {
                if (ranks[bus] <= lowestRank && early == (m_zoom >= 0.6 && ranks[bus] > 1)) {
                    paintName(bus, nameMetrics, ranks[bus] <= 1);
                }
            }
        }
        if (m_zoom < 0.45) {
            return;
        }
        const QFontMetricsF valueMetrics = useFont(m_pixels - 1);
        for (const int bus : buses) {
            paintBusValue(bus, valueMetrics, ranks[bus] <= 1 || m_zoom >= 0.9 || m_frame.geometry.bars[bus].horizontal);
        }
        for (int line = 0; line < count(m_frame.scene.lines); ++line) {
            paintLineValue(line, valueMetrics);
        }
    }

private:
    /// Who keeps a name longest as the view zooms out: the selected, those with devices, forks and ends, the rest.
    [[nodiscard]] std::vector<int> rankBuses() const
    {
        std::vector<int> ranks;
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            const bool plain = m_frame.geometry.topology.linesAt[bus].size() == 2;
            ranks.push_back(m_frame.scene.buses[bus].isSource ? 1 : (plain ? 3 : 2));
        }
        for (const Badge& badge : m_frame.scene.badges) {
            if (badge.bus >= 0 && badge.role <= Badge::Role::Pinned) {
                ranks[badge.bus] = 1;
            }
        }
        if (m_frame.highlights.buses.size() == 1) {
            ranks[m_frame.highlights.buses.front()] = 0;
        }
        return ranks;
    }

    QFontMetricsF useFont(int pixels)
    {
        m_painter.setFont(diagramFont(pixels));
        return QFontMetricsF(m_painter.font(), m_painter.device());
    }

    [[nodiscard]] QRectF barBox(int bus) const
    {
        const QLineF bar = m_frame.viewport.toView(m_frame.geometry.barLine(bus));
        const double margin = 4 + std::min(2.5 * m_zoom, 3.5);
        return QRectF(bar.p1(), bar.p2()).adjusted(-margin, -margin, margin, margin);
    }

    /// Writes at the first free corner. Rather than leave the first, it covers an open line, on a patch of the
    /// background. An important text may cover any line.
    void write(const QString& text, const QSizeF& size, std::initializer_list<QPointF> corners, bool important = false)
    {
        for (const int avoided : {int{FreeSpace::Anything}, FreeSpace::Symbol | FreeSpace::Label}) {
            for (const QPointF& corner : corners) {
                const QRectF box(corner, size);
                if (m_space.isFree(box, &corner == corners.begin() ? avoided & ~FreeSpace::Tie : avoided)) {
                    if (!m_space.isFree(box, FreeSpace::Anything)) {
                        m_painter.fillRect(box.adjusted(-1, -1, 1, 1), m_frame.scene.colours.background);
                    }
                    m_painter.drawText(box.bottomLeft(), text);
                    m_space.take(box.adjusted(-4, -1, 4, 1), FreeSpace::Label);
                    return;
                }
            }
            if (!important) {
                return;
            }
        }
    }

    void paintName(int bus, const QFontMetricsF& metrics, bool important)
    {
        QString name = m_frame.scene.buses[bus].name;
        if (name.size() > 12) {
            name = metrics.elidedText(name, Qt::ElideMiddle, longestLabel);
        }
        const double width = metrics.horizontalAdvance(name);
        const double height = metrics.capHeight();
        const QRectF bar = barBox(bus);
        const QPointF centre = bar.center();
        const double left = bar.left() - width;
        const double above = bar.top() - height;
        const double besideWire = std::min(bar.top(), centre.y() - 5 - height);
        if (m_frame.geometry.bars[bus].horizontal) {
            write(name, {width, height},
                  {{left, centre.y() - height / 2}, {centre.x() - 5 - width, above}, {centre.x() + 5, above}},
                  important);
        } else {
            write(name, {width, height},
                  {{centre.x() - width / 2, above},
                   {centre.x() - 4 - width, above},
                   {centre.x() + 4, above},
                   {left, besideWire},
                   {bar.right(), centre.y() - height / 2},
                   {bar.right(), besideWire},
                   {left, centre.y() + 5}},
                  important || m_zoom >= 0.6);
        }
    }

    /// A value between two buses could be taken for either, so it stands aside only where that is clear.
    void paintBusValue(int bus, const QFontMetricsF& metrics, bool mayStandAside)
    {
        const BusLook& look = m_frame.scene.buses[bus];
        if (look.value.isEmpty()) {
            return;
        }
        const double width = metrics.horizontalAdvance(look.value);
        const QRectF bar = barBox(bus);
        const double x = bar.center().x();
        const bool arrowBelow = look.hasLoad && !m_frame.geometry.bars[bus].horizontal;
        const double below = bar.bottom() + (arrowBelow ? 10.5 * std::min(m_zoom + 0.1, 1.4) : 0);
        m_painter.setPen(look.breaksLimit ? m_frame.scene.colours.bad : m_frame.scene.colours.muted);
        const QSizeF size(width, metrics.capHeight());
        if (mayStandAside) {
            write(look.value, size,
                  {{x - width / 2, below},
                   {x - width - 3, below},
                   {x + 4, below},
                   {x - width - 7, bar.bottom()},
                   {x + 7, bar.bottom()}},
                  m_zoom >= 0.9);
        } else {
            write(look.value, size, {{x - width / 2, below}, {x - width / 2 - 5, below}, {x - width / 2 + 5, below}},
                  m_zoom >= 0.7);
        }
    }

    void paintLineValue(int line, const QFontMetricsF& metrics)
    {
        const LineLook& look = m_frame.scene.lines[line];
        if (look.value.isEmpty() || m_frame.geometry.routes[line].isEmpty()) {
            return;
        }
        const QLineF run = m_frame.viewport.toView(m_frame.geometry.mainRun(line));
        if (!m_frame.viewport.area.contains(run.center())) {
            return;
        }
        const QSizeF size(metrics.horizontalAdvance(look.value), metrics.capHeight());
        const QPointF centred = run.center() - QPointF(size.width(), size.height()) / 2;
        const QPointF aside = run.dx() == 0 ? QPointF(size.width() / 2 + 5, 0) : QPointF(0, size.height() / 2 + 5);
        m_painter.setPen(look.breaksLimit ? m_frame.scene.colours.bad : m_frame.scene.colours.muted);
        write(look.value, size, {centred + aside, centred - aside});
    }

    QPainter& m_painter;
    const Frame& m_frame;
    FreeSpace& m_space;
    double m_zoom;
    int m_pixels;
};

} // namespace

void paintBadge(QPainter& painter, const Badge& badge, const QRectF& box, const Colours& colours)
{
    const QColor colour = badgeColour(badge, colours);
    const bool solid = badge.role <= Badge::Role::Pinned && !badge.pending;
    const double radius = box.height() / 2;
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour, 1.2, badge.pending ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(mix(colours.background, colour, solid ? 0.16 : 0));
    const QRectF disc(box.topLeft(), QSizeF(box.height(), box.height()));
    if (badge.role == Badge::Role::Ban) {
        painter.setPen(Qt::NoPen);
        painter.drawEllipse(disc);
        paintSymbol(painter, QStringLiteral("forbid"), disc, colour);
        return;
    }
    painter.drawRoundedRect(box, radius, radius);
    if (solid) {
        painter.setBrush(colour);
        painter.drawEllipse(disc);
    }
    paintSymbol(painter, kindKey(badge.device.kind), disc.adjusted(2.5, 2.5, -2.5, -2.5),
                solid ? colours.background : colour);
    if (box.width() <= box.height() + 1) {
        return;
    }
    painter.setFont(diagramFont(badgePixels));
    const QFontMetricsF metrics(painter.font(), painter.device());
    const Wording wording =
        box.width() + 1 >= badgeWidth(badge, Wording::Full, metrics) ? Wording::Full : Wording::Brief;
    painter.setPen(solid ? colours.text : colours.muted);
    painter.drawText(QPointF(disc.right() + 3, box.center().y() + metrics.capHeight() / 2),
                     badgeText(badge, wording, metrics));
    if (badge.role == Badge::Role::Pinned) {
        paintSymbol(painter, QStringLiteral("pin"), {box.right() - 17, box.center().y() - 6.5, 13, 13}, colours.text);
    }
}

std::vector<QRectF> paintBadges(QPainter& painter, const Frame& frame, FreeSpace& space)
{
    const auto& badges = frame.scene.badges;
    const double zoom = frame.viewport.zoom;
    const QFontMetricsF metrics(diagramFont(badgePixels), painter.device());
    // Where names are shown, a badge stands clear of its own bus's.
    const double leastGap = zoom >= 0.45 ? 19 + 2 * zoom : 9;
    const Wording wording = wordingFor(frame, metrics);
    std::vector<QRectF> boxes(badges.size());
    painter.setRenderHint(QPainter::Antialiasing);
    for (int index = 0; index < count(badges); ++index) {
        const Badge& badge = badges[index];
        const QLineF site = siteOf(badge, frame);
        const bool planned = badge.role <= Badge::Role::Pinned;
        if (!frame.viewport.area.contains(site.center()) || (!planned && zoom < 0.2)) {
            continue;
        }
        const QRectF anchor(site.p1(), site.p2());
        std::optional<QRectF> box;
        if (planned || zoom >= 0.5) {
            box = findRoom(space, anchor, badgeWidth(badge, wording, metrics), planned ? 3 : 1, leastGap, zoom);
        }
        if (!box && planned) {
            box = findRoom(space, anchor, badgeWidth(badge, std::max(wording, Wording::Brief), metrics), 3, 4, zoom);
        }
        box = box ? box : findRoom(space, anchor, badgeHeight, planned ? 2 : 1, 9, zoom);
        if (!box && !planned) {
            continue;
        }
        const double x = site.center().x();
        boxes[index] =
            box.value_or(QRectF(x - badgeHeight / 2, anchor.top() - 4 - badgeHeight, badgeHeight, badgeHeight));
        const bool above = boxes[index].top() < anchor.top();
        const QLineF stem(x, above ? anchor.top() : anchor.bottom(), x, boxes[index].center().y());
        painter.setPen(QPen(badgeColour(badge, frame.scene.colours), 1.3, Qt::SolidLine, Qt::FlatCap));
        painter.drawLine(stem);
        space.take(QRectF(stem.p1(), stem.p2()).normalized(), FreeSpace::Wire);
        space.take(boxes[index], FreeSpace::Label);
    }
    for (int index = count(badges) - 1; index >= 0; --index) {
        if (!boxes[index].isEmpty()) {
            paintBadge(painter, badges[index], boxes[index], frame.scene.colours);
        }
    }
    return boxes;
}

void paintLabels(QPainter& painter, const Frame& frame, FreeSpace& space, const std::function<void()>& paintBetween)
{
    Labeller(painter, frame, space).paint(paintBetween);
}

} // namespace feederplan::ui
