#include "core/study/named.h"
#include "ui/diagram/painting.h"
#include "ui/theme/icons.h"

#include <QGuiApplication>
#include <QPainter>

#include <cmath>

namespace feederplan::ui {
namespace {

/// Below this zoom, loads would be specks.
constexpr double detailZoom = 0.3;
/// Below this one, switches go and open ties recede, so that the feeder as it runs stands out.
constexpr double tieZoom = 0.55;

/// More open ties than this recede at every zoom, or their web would hide the feeder.
constexpr int fewTies = 8;

double loadSize(double zoom)
{
    return std::min(zoom + 0.1, 1.4);
}

QRectF boxAround(const QLineF& run, double margin)
{
    return QRectF(run.p1(), run.p2()).normalized().adjusted(-margin, -margin, margin, margin);
}

class NetworkPainter {
public:
    NetworkPainter(QPainter& painter, const Frame& frame, FreeSpace& space)
        : m_painter(painter), m_frame(frame), m_space(space), m_view(frame.viewport), m_colours(frame.scene.colours),
          m_visible(frame.viewport.area.adjusted(-60, -60, 60, 60)), m_size(std::clamp(m_view.zoom, 0.5, 1.4)),
          m_wireWidth(wholePixels(std::clamp(2 * m_view.zoom + 0.6, 1.0, 3.0))),
          m_barWidth(wholePixels(std::clamp(5.5 * m_view.zoom + 0.8, 1.6, 7.0))), m_fading(frame.scene.lines.size())
    {
        fadeTies();
    }

    void paint()
    {
        paintHalos();
        // On a screen, upright and level strokes are both sharper and far quicker without smoothing.
        m_painter.setRenderHint(QPainter::Antialiasing, m_frame.onPaper);
        for (const bool closed : {false, true}) {
            for (int line = 0; line < count(m_frame.scene.lines); ++line) {
                if ((m_frame.scene.lines[line].state == LineLook::State::Closed) == closed) {
                    paintWire(line);
                }
            }
        }
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            paintBar(bus);
        }
        m_painter.setRenderHint(QPainter::Antialiasing);
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            if (m_visible.contains(m_view.toView(m_frame.geometry.places[bus]))) {
                paintLoad(bus);
                paintSource(bus);
            }
        }
        for (int line = 0; line < count(m_frame.scene.lines); ++line) {
            paintLineSymbols(line);
        }
    }

private:
    /// An open tie stands out again while it, or a bus at its end, is selected or under the pointer.
    void fadeTies()
    {
        const auto& lines = m_frame.scene.lines;
        std::vector<int> ties;
        for (int line = 0; line < count(lines); ++line) {
            if (lines[line].state != LineLook::State::Closed && m_frame.geometry.topology.fedBus(line) < 0) {
                ties.push_back(line);
            }
        }
        const double fading = count(ties) > fewTies ? 0.6 : (m_view.zoom < tieZoom ? 0.4 : 0);
        for (const int line : ties) {
            m_fading[line] = lines[line].halo.isValid() ? 0 : fading;
        }
        const auto restore = [&](const std::vector<int>& picked) {
            for (const int line : picked) {
                m_fading[line] = 0;
            }
        };
        const Highlights& highlights = m_frame.highlights;
        restore(highlights.lines);
        for (const int bus : highlights.buses) {
            restore(m_frame.geometry.topology.linesAt[bus]);
        }
        if (highlights.hoveredBus >= 0) {
            restore(m_frame.geometry.topology.linesAt[highlights.hoveredBus]);
        }
        if (highlights.hoveredLine >= 0) {
            restore({highlights.hoveredLine});
        }
    }

    [[nodiscard]] double wholePixels(double width) const
    {
        const double ratio = m_painter.device()->devicePixelRatioF();
        return m_frame.onPaper ? 0.85 * width : std::max(1.0, std::round(width * ratio)) / ratio;
    }

    template <class Visit>
    void forVisibleRuns(int line, Visit visit) const
    {
        const QPolygonF& route = m_frame.geometry.routes[line];
        for (int point = 1; point < route.size(); ++point) {
            const QLineF run = m_view.toView(QLineF(route[point - 1], route[point]));
            if (boxAround(run, 1).intersects(m_visible)) {
                visit(run);
            }
        }
    }

    void paintHalo(const QLineF& run, double margin, const QColor& colour)
    {
        const QRectF box = boxAround(run, margin) & m_visible;
        if (box.isEmpty()) {
            return;
        }
        if (m_view.zoom < detailZoom) {
            m_painter.fillRect(box.toRect(), colour);
        } else {
            m_painter.setBrush(colour);
            m_painter.drawRoundedRect(box, margin, margin);
        }
    }

    void paintBusHalo(int bus, const QColor& colour, double strength, double margin)
    {
        paintHalo(m_view.toView(m_frame.geometry.barLine(bus)), m_barWidth / 2 + margin,
                  mix(m_colours.background, colour, strength));
    }

    void paintLineHalo(int line, const QColor& colour, double strength, double margin)
    {
        forVisibleRuns(line, [&](const QLineF& run) {
            paintHalo(run, m_wireWidth / 2 + margin, mix(m_colours.background, colour, strength));
        });
    }

    void paintHalos()
    {
        m_painter.setRenderHint(QPainter::Antialiasing, m_view.zoom >= detailZoom || m_frame.onPaper);
        m_painter.setPen(Qt::NoPen);
        const Highlights& highlights = m_frame.highlights;
        if (highlights.hoveredBus >= 0) {
            paintBusHalo(highlights.hoveredBus, m_colours.accent, 0.2, 6);
        }
        if (highlights.hoveredLine >= 0) {
            paintLineHalo(highlights.hoveredLine, m_colours.accent, 0.2, 5);
        }
        const double margin = std::clamp(5 * m_view.zoom, 2.5, 4.0);
        for (int line = 0; line < count(m_frame.scene.lines); ++line) {
            if (m_frame.scene.lines[line].halo.isValid()) {
                paintLineHalo(line, m_frame.scene.lines[line].halo, 0.45, margin);
            }
        }
        for (int bus = 0; bus < count(m_frame.scene.buses); ++bus) {
            if (m_frame.scene.buses[bus].halo.isValid()) {
                paintBusHalo(bus, m_frame.scene.buses[bus].halo, 0.45, margin);
            }
        }
        for (const int line : highlights.lines) {
            paintLineHalo(line, m_colours.accent, 0.4, margin);
        }
        for (const int bus : highlights.buses) {
            paintBusHalo(bus, m_colours.accent, 0.4, margin);
        }
    }

    void paintWire(int line)
    {
        const LineLook& look = m_frame.scene.lines[line];
        const bool closed = look.state == LineLook::State::Closed;
        QPen pen(look.colour, m_wireWidth, Qt::SolidLine, Qt::SquareCap);
        if (!closed) {
            const bool marked = look.halo.isValid();
            pen = QPen(mix(look.colour, m_colours.background, m_fading[line]), marked ? m_wireWidth : wholePixels(1),
                       Qt::SolidLine, Qt::FlatCap);
            pen.setDashPattern(look.state == LineLook::State::Open ? QList<qreal>{4, 3} : QList<qreal>{1.5, 3});
        }
        m_painter.setPen(pen);
        forVisibleRuns(line, [&](const QLineF& run) {
            m_painter.drawLine(run);
            m_space.take(boxAround(run, closed ? m_wireWidth / 2 : 0), closed ? FreeSpace::Wire : FreeSpace::Tie);
        });
    }

    void paintBar(int bus)
    {
        const QLineF bar = m_view.toView(m_frame.geometry.barLine(bus));
        const QRectF box = boxAround(bar, m_barWidth / 2);
        if (box.intersects(m_visible)) {
            m_painter.setPen(QPen(m_frame.scene.buses[bus].colour, m_barWidth, Qt::SolidLine, Qt::SquareCap));
            m_painter.drawLine(bar);
            m_space.take(box, FreeSpace::Symbol);
        }
    }

    /// An arrow off the lower or the right end of the bar.
    void paintLoad(int bus)
    {
        if (!m_frame.scene.buses[bus].hasLoad || m_view.zoom < detailZoom) {
            return;
        }
        const double size = loadSize(m_view.zoom);
        const QPointF along = m_frame.geometry.bars[bus].horizontal ? QPointF(size, 0) : QPointF(0, size);
        const QPointF across = along.transposed();
        const QPointF foot = m_view.toView(m_frame.geometry.barLine(bus).p2()) + along / size * m_barWidth / 2;
        const QPointF neck = foot + 4 * along;
        const std::array arrow{foot - 0.6 * across, neck - 0.6 * across, neck - 3.6 * across, neck + 6.5 * along,
                               neck + 3.6 * across, neck + 0.6 * across, foot + 0.6 * across};
        m_painter.setPen(Qt::NoPen);
        m_painter.setBrush(m_colours.muted);
        m_painter.drawPolygon(arrow.data(), count(arrow));
        m_space.take(QRectF(foot - 3 * across, arrow[3] + 3 * across).normalized(), FreeSpace::Symbol);
    }

    void paintSource(int bus)
    {
        if (!m_frame.scene.buses[bus].isSource) {
            return;
        }
        const Bar& bar = m_frame.geometry.bars[bus];
        QPointF foot = m_view.toView(m_frame.geometry.places[bus]);
        QPointF way(bar.linesBehind ? 1 : -1, 0);
        if (bar.linesBehind && bar.linesAhead) {
            foot = m_view.toView(m_frame.geometry.barLine(bus).p1());
            way = {0, -1};
        }
        way = bar.horizontal ? way.transposed() : way;
        const double radius = 8 + 5 * m_size;
        const QPointF centre = foot + way * (radius + 9 * m_size);
        const QRectF box(centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
        m_painter.setPen(QPen(m_colours.text, 1.6, Qt::SolidLine, Qt::FlatCap));
        m_painter.drawLine(foot + way * m_barWidth / 2, centre);
        m_painter.setPen(Qt::NoPen);
        m_painter.setBrush(m_colours.background);
        m_painter.drawEllipse(centre, 0.72 * radius, 0.72 * radius);
        paintSymbol(m_painter, QStringLiteral("source"), box, m_colours.text);
        m_space.take(box.adjusted(2, 2, -2, -2) | boxAround({foot, centre}, 1), FreeSpace::Symbol);
    }

    /// A transformer is two rings. A switch is a square, filled while it is closed.
    void paintLineSymbols(int line)
    {
        const LineLook& look = m_frame.scene.lines[line];
        const bool showSwitch =
            look.hasSwitch && (m_view.zoom >= (m_fading[line] > 0 ? 1.1 : tieZoom) || look.halo.isValid());
        if ((!look.isTransformer && !showSwitch) || m_frame.geometry.routes[line].isEmpty()) {
            return;
        }
        const QLineF run = m_view.toView(m_frame.geometry.mainRun(line));
        if (!m_visible.contains(run.center()) || run.length() < 8) {
            return;
        }
        m_painter.setPen(QPen(mix(look.colour, m_colours.background, m_fading[line] / 2), std::min(m_wireWidth, 1.5)));
        m_painter.setBrush(m_colours.background);
        if (look.isTransformer) {
            const double radius = std::min(8 * m_size, run.length() / 4.5);
            const QPointF shift = (run.p2() - run.p1()) / run.length() * 0.6 * radius;
            m_painter.drawEllipse(run.center() - shift, radius, radius);
            m_painter.drawEllipse(run.center() + shift, radius, radius);
            m_painter.setBrush(Qt::NoBrush);
            m_painter.drawEllipse(run.center() - shift, radius, radius);
            m_space.take(boxAround({run.center() - shift, run.center() + shift}, radius), FreeSpace::Symbol);
        }
        if (showSwitch) {
            const QPointF centre = run.pointAt(look.isTransformer ? 0.15 : 0.5);
            const QRectF box = boxAround({centre, centre}, 1 + 3 * m_size);
            m_painter.setBrush(look.state == LineLook::State::Closed ? look.colour : m_colours.background);
            m_painter.drawRect(box);
            m_space.take(box, FreeSpace::Symbol);
        }
    }

    QPainter& m_painter;
    const Frame& m_frame;
    FreeSpace& m_space;
    const Viewport& m_view;
    const Colours& m_colours;
    QRectF m_visible;
    double m_size;
    double m_wireWidth;
    double m_barWidth;
    std::vector<double> m_fading; ///< By line: how far its colour moves towards the background.
};

} // namespace

QFont diagramFont(int pixels)
{
    QFont font = QGuiApplication::font();
    font.setPixelSize(pixels);
    // The default depends on the screen's scale, which must not change a printed page.
    font.setHintingPreference(QFont::PreferVerticalHinting);
    return font;
}

double loadArrowLength(double zoom)
{
    return 10.5 * loadSize(zoom);
}

void paintNetwork(QPainter& painter, const Frame& frame, FreeSpace& space)
{
    NetworkPainter(painter, frame, space).paint();
}

} // namespace feederplan::ui
