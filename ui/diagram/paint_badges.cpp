#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/painting.h"
#include "ui/theme/icons.h"

#include <QFontMetricsF>
#include <QPainter>
#include <QtMath>

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

constexpr double badgeHeight = 20;
constexpr double stackPitch = badgeHeight + 2;
constexpr int mostStacked = 3;
constexpr int badgePixels = 11;
constexpr double longestText = 210;

enum class Wording { Full, Brief, None };

QString badgeText(const Badge& badge, Wording wording, const QFontMetricsF& metrics)
{
    if (wording == Wording::Full) {
        return metrics.elidedText(badge.text, Qt::ElideMiddle, longestText);
    }
    if (wording == Wording::None || badge.text.isEmpty()) {
        return {};
    }
    const bool late = badge.isPlanned() && badge.device.year > 1;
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
            if (badge.isPlanned() && area.contains(siteOf(badge, frame).center())) {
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
    return badge.isPlanned() ? colours.device(badge.device.kind) : colours.muted;
}

/// Badges of one site, which stand on top of each other at the end of one leader.
struct Stack {
    std::vector<int> badges;
    QLineF site;
    bool planned = false;
    double ownLength = 0; ///< Of the load's arrow, which a leader may follow.
};

std::vector<Stack> stacksInView(const Frame& frame)
{
    std::vector<Stack> stacks;
    std::map<std::tuple<int, int, bool>, std::size_t> latest;
    for (int index = 0; index < count(frame.scene.badges); ++index) {
        const Badge& badge = frame.scene.badges[index];
        const QLineF site = siteOf(badge, frame);
        if (!frame.viewport.area.contains(site.center()) || (!badge.isPlanned() && frame.viewport.zoom < 0.2)) {
            continue;
        }
        const auto [entry, isNew] = latest.try_emplace({badge.bus, badge.line, badge.isPlanned()});
        if (isNew || count(stacks[entry->second].badges) == mostStacked) {
            const bool loaded = badge.bus >= 0 && frame.scene.buses[badge.bus].hasLoad;
            entry->second = stacks.size();
            stacks.push_back({{}, site, badge.isPlanned(), loaded ? loadArrowLength(frame.viewport.zoom) : 0});
        }
        stacks[entry->second].badges.push_back(index);
    }
    // The plan comes first, and within it the sites in the thick of the feeder, which have the least choice.
    const double middle = frame.viewport.toView(frame.geometry.bounds().center()).y();
    std::ranges::stable_sort(stacks, {}, [&](const Stack& stack) {
        return std::pair(!stack.planned, std::round(std::abs(stack.site.center().y() - middle) / frame.viewport.zoom));
    });
    return stacks;
}

/// A place for a stack. Its cost is in pixels of leader.
struct Spot {
    QLineF leader;
    double alignment = 0; ///< Where the leader meets the badges: 0 at their left end, 1 at their right.
    Wording wording = Wording::None;
    double cost = std::numeric_limits<double>::infinity();

    [[nodiscard]] bool exists() const { return std::isfinite(cost); }

    /// Around `rows` badges, after the `skipped` that are nearer to the site.
    [[nodiscard]] QRectF box(double width, int rows, int skipped = 0) const
    {
        const double height = badgeHeight + stackPitch * (rows - 1);
        const double offset = stackPitch * skipped;
        return {leader.x2() - badgeHeight / 2 - alignment * (width - badgeHeight),
                leader.y2() + (leader.dy() < 0 ? -offset - height : offset), width, height};
    }
};

double coverCost(int uses)
{
    const auto cost = [uses](FreeSpace::Use use, double pixels) { return (uses & use) != 0 ? pixels : 0; };
    return cost(FreeSpace::Symbol, 300) + cost(FreeSpace::Label, 210) + cost(FreeSpace::Leader, 400) +
           cost(FreeSpace::Wire, 160) + cost(FreeSpace::Tie, 12);
}

/// For each pixel of a leader. One along a foreign bar would seem to start there.
double crossingCost(int uses)
{
    const auto cost = [uses](FreeSpace::Use use, double pixels) { return (uses & use) != 0 ? pixels : 0; };
    return 1 + cost(FreeSpace::Tag, 25) + cost(FreeSpace::Leader, 6) + cost(FreeSpace::Symbol, 4) +
           cost(FreeSpace::Wire, 1.5) + cost(FreeSpace::Label, 1.5);
}

class BadgePlacer {
public:
    BadgePlacer(const Frame& frame, FreeSpace& space, Lettering& lettering)
        : m_frame(frame), m_space(space), m_lettering(lettering), m_metrics(diagramFont(badgePixels))
    {
    }

    void place()
    {
        m_lettering.badgeBoxes.resize(m_frame.scene.badges.size());
        const std::vector<Stack> stacks = stacksInView(m_frame);
        const Wording fullest = wordingFor(m_frame, m_metrics);
        // Long leaders suit a few badges. Many would make a web, and take long to place.
        const double reach = std::ranges::count(stacks, true, &Stack::planned) > 40 ? 70 : 260;
        const bool close = m_frame.viewport.zoom >= 0.5;
        for (const Stack& stack : stacks) {
            Spot best;
            for (const auto& [wording, loss] :
                 {std::pair(Wording::Full, 0.0), {Wording::Brief, 45.0}, {Wording::None, 260.0}}) {
                if (wording >= (stack.planned || close ? fullest : Wording::None)) {
                    search(stack, {.wording = wording, .cost = loss}, stack.planned ? reach : (close ? 60 : 24),
                           FreeSpace::Tag | FreeSpace::Symbol, best);
                }
            }
            if (!best.exists() && stack.planned) {
                search(stack, {.cost = 0}, reach, FreeSpace::Tag, best);
            }
            if (best.exists()) {
                take(stack, best);
            }
        }
    }

private:
    [[nodiscard]] double widthOf(int badge, Wording wording) const
    {
        return badgeWidth(m_frame.scene.badges[badge], wording, m_metrics);
    }

    /// Follows rays from the site, upright ones first, for a spot that is cheaper than `best`.
    void search(const Stack& stack, const Spot& start, double reach, int barred, Spot& best) const
    {
        constexpr int step = 2;
        if (start.cost >= best.cost) {
            return;
        }
        double width = 0;
        for (const int badge : stack.badges) {
            width = std::max(width, widthOf(badge, start.wording));
        }
        for (const double degrees : {0, 180, 20, -20, 160, -160, 40, -40, 140, -140, 65, -65, 115, -115}) {
            const QPointF way(std::sin(qDegreesToRadians(degrees)), -std::cos(qDegreesToRadians(degrees)));
            const double along = QPointF::dotProduct(way, stack.site.p2() - stack.site.p1());
            const QPointF foot = along > 0 ? stack.site.p2() : stack.site.p1();
            const double own = 4 + (degrees == 180 ? stack.ownLength : 0);
            Spot spot = start;
            spot.cost += std::abs(way.x()) > 0.01 ? 16 + 14 * std::abs(way.x()) : 0;
            for (int length = step; length <= reach && spot.cost < best.cost; length += step) {
                spot.leader = {foot, foot + way * length};
                spot.cost += step * (length > own ? crossingCost(m_space.usesAt(spot.leader.p2())) : 1);
                if (length >= 8 && length % (length < 60 ? 4 : 8) == 0) {
                    // Some of the leader should show between the badge and a name that it passes behind.
                    Spot end = spot;
                    end.cost += (m_space.usesAt(spot.leader.p2() - 4 * way) & FreeSpace::Label) != 0 ? 14 : 0;
                    tryAlignments(end, width, count(stack.badges), barred, best);
                }
            }
        }
    }

    void tryAlignments(Spot spot, double width, int rows, int barred, Spot& best) const
    {
        for (const double alignment : {0.5, 0.0, 1.0}) {
            spot.alignment = alignment;
            const auto uses = m_space.usesUnder(spot.box(width, rows).adjusted(-1, -1, 1, 1), barred);
            if (uses && spot.cost + coverCost(*uses) < best.cost) {
                best = spot;
                best.cost += coverCost(*uses);
            }
            if (width == badgeHeight) {
                return;
            }
        }
    }

    void take(const Stack& stack, const Spot& spot)
    {
        QRectF box;
        for (int row = 0; row < count(stack.badges); ++row) {
            box = spot.box(widthOf(stack.badges[row], spot.wording), 1, row);
            m_lettering.badgeBoxes[stack.badges[row]] = box;
            if (!m_space.isFree(box, FreeSpace::Label)) {
                std::erase_if(m_lettering.labels, [&](const auto& label) { return label.box.intersects(box); });
            }
            // Stacks stand further apart than the badges within one.
            m_space.take(box.adjusted(-1, -3, 1, 3), FreeSpace::Tag);
        }
        const int steps = static_cast<int>(spot.leader.length() / 2);
        for (int step = 1; step < steps; ++step) {
            const QPointF point = spot.leader.pointAt(1.0 * step / steps);
            m_space.take({point - QPointF(1, 1), QSizeF(2, 2)}, FreeSpace::Leader);
        }
        m_lettering.leaders.push_back(
            {QPolygonF({spot.leader.p1(), spot.leader.p2(), {spot.leader.x2(), box.center().y()}}),
             badgeColour(m_frame.scene.badges[stack.badges.front()], m_frame.scene.colours)});
    }

    const Frame& m_frame;
    FreeSpace& m_space;
    Lettering& m_lettering;
    QFontMetricsF m_metrics;
};

} // namespace

void placeBadges(const Frame& frame, FreeSpace& space, Lettering& lettering)
{
    BadgePlacer(frame, space, lettering).place();
}

void paintBadge(QPainter& painter, const Badge& badge, const QRectF& box, const Colours& colours)
{
    const QColor colour = badgeColour(badge, colours);
    const bool solid = badge.isPlanned() && !badge.pending;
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
    const QFontMetricsF metrics(painter.font());
    const Wording wording =
        box.width() + 1 >= badgeWidth(badge, Wording::Full, metrics) ? Wording::Full : Wording::Brief;
    painter.setPen(solid ? colours.text : colours.muted);
    painter.drawText(QPointF(disc.right() + 3, box.center().y() + metrics.capHeight() / 2),
                     badgeText(badge, wording, metrics));
    if (badge.role == Badge::Role::Pinned) {
        paintSymbol(painter, QStringLiteral("pin"), {box.right() - 17, box.center().y() - 6.5, 13, 13}, colours.text);
    }
}

} // namespace feederplan::ui
