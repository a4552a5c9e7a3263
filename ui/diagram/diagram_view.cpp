#include "ui/diagram/diagram_view.h"

#include "core/study/named.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/layout.h"
#include "ui/diagram/readings.h"
#include "ui/theme/format.h"

#include <QPainter>
#include <QToolTip>
#include <QWheelEvent>

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double legendInset = 10;
constexpr double largestZoom = 4;

/// Switch states do not count, so that opening a line leaves the diagram as it stands.
bool sameShape(const Feeder& a, const Feeder& b)
{
    const auto bus = [](const Bus& item) { return std::tie(item.name, item.x, item.y); };
    const auto line = [](const Line& item) { return std::tie(item.from, item.to); };
    return std::ranges::equal(a.buses, b.buses, {}, bus, bus) && std::ranges::equal(a.lines, b.lines, {}, line, line) &&
           std::ranges::equal(a.sources, b.sources, {}, &Source::bus, &Source::bus);
}

template <class List>
std::vector<int> positionsOf(const QStringList& names, const List& list)
{
    std::vector<int> positions;
    const auto index = names.isEmpty() ? QHash<QString, int>() : indexByName(list);
    for (const QString& name : names) {
        if (index.contains(name)) {
            positions.push_back(index.value(name));
        }
    }
    return positions;
}

/// The result's flow at this time in the stage that is not shown; null where the result does not fit the inputs.
const powerflow::Flow* counterpartOf(const Document& document)
{
    if (!document.result() || document.isOutOfDate()) {
        return nullptr;
    }
    const auto& flows = document.flows(document.stage() == Stage::Before ? Stage::After : Stage::Before);
    return document.period() < count(flows) ? &flows[document.period()] : nullptr;
}

} // namespace

DiagramView::DiagramView(Document& document, DiagramHooks& hooks, QWidget* parent)
    : QWidget(parent), m_document(document), m_hooks(hooks)
{
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(240, 130);
    setAccessibleName(tr("Single-line diagram"));
    connect(&document, &Document::wasReset, this, [this] {
        m_drawnInputs.reset();
        m_fitted = true;
        followMoment();
    });
    // Ahead of `momentChanged`, so that no listener to the inputs finds the old shape.
    connect(&document, &Document::inputsChanged, this, &DiagramView::followMoment);
    connect(&document, &Document::momentChanged, this, &DiagramView::followMoment);
    connect(&document, &Document::selectionChanged, this, [this] {
        followSelection();
        if (!hasFocus()) {
            revealSelection();
        }
    });
    connect(&hooks, &DiagramHooks::overlayChanged, this, &DiagramView::followMoment);
    followMoment();
}

void DiagramView::followMoment()
{
    if (m_drawnInputs != m_document.sharedInputs()) {
        restorePlaces();
        if (!m_drawnInputs || !sameShape(m_drawnInputs->feeder, m_document.inputs().feeder)) {
            m_geometry = Geometry(m_document.inputs().feeder);
            m_highlights = {};
            followSelection();
        }
        m_drawnInputs = m_document.sharedInputs();
    }
    restyle();
}

void DiagramView::followSelection()
{
    m_highlights.buses = positionsOf(m_document.selection().buses, m_document.inputs().feeder.buses);
    m_highlights.lines = positionsOf(m_document.selection().lines, m_document.inputs().feeder.lines);
    update();
}

void DiagramView::restyle()
{
    // A plan that is still being searched for has no schedules, so its flow would show limits broken that are not.
    const Overlay plain;
    const bool unscheduled = m_document.trial() && m_document.trial()->planned.periods.empty();
    const Overlay* overlay = m_hooks.overlay() ? &*m_hooks.overlay() : (unscheduled ? &plain : nullptr);
    m_scene = buildScene(m_document.inputs(), m_geometry.topology, m_document.moment(), m_colouring, overlay,
                         Colours(palette()), m_colouring >= Colouring::Loading ? counterpartOf(m_document) : nullptr);
    m_badgeBoxes.clear();
    layOut();
}

void DiagramView::layOut()
{
    m_viewport.area = QRectF(0, 0, width(), height() - legendHeight(m_scene, width() - 2 * legendInset));
    if (m_fitted && m_geometry.places.empty()) {
        m_viewport.zoom = 1;
        m_viewport.origin = {5 * gridStep, 5 * gridStep};
    } else if (m_fitted) {
        m_viewport.fit(m_geometry.bounds());
    }
    update();
}

void DiagramView::setColouring(Colouring colouring)
{
    m_colouring = colouring;
    restyle();
}

void DiagramView::fit()
{
    m_fitted = true;
    layOut();
}

void DiagramView::zoomAt(const QPointF& point, double factor)
{
    Viewport whole = m_viewport;
    whole.fit(m_geometry.bounds());
    const QPointF anchor = m_viewport.toDiagram(point);
    m_viewport.zoom = std::clamp(m_viewport.zoom * factor, std::min(0.3, whole.zoom / 2), largestZoom);
    panBy(point - m_viewport.toView(anchor));
}

void DiagramView::panBy(const QPointF& distance)
{
    m_fitted = false;
    m_viewport.origin += distance;
    update();
}

void DiagramView::revealSelection(bool closely)
{
    if (m_highlights.buses.empty() && m_highlights.lines.empty()) {
        return;
    }
    const QPointF place = m_highlights.buses.empty() ? m_geometry.mainRun(m_highlights.lines.front()).center()
                                                     : m_geometry.places[m_highlights.buses.front()];
    const bool tooSmall = closely && m_viewport.zoom < 0.5;
    if (tooSmall || !m_viewport.area.adjusted(20, 20, -20, -20).contains(m_viewport.toView(place))) {
        m_viewport.zoom = tooSmall ? 0.9 : m_viewport.zoom;
        panBy(m_viewport.area.center() - m_viewport.toView(place));
    }
}

void DiagramView::previewPlaces(std::vector<QPointF> places)
{
    if (!m_placesBeforePreview) {
        m_placesBeforePreview = m_geometry.places;
    }
    m_fitted = false;
    m_geometry.places = std::move(places);
    m_geometry.route();
    update();
}

void DiagramView::restorePlaces()
{
    if (m_placesBeforePreview) {
        m_geometry.places = *std::exchange(m_placesBeforePreview, std::nullopt);
        m_geometry.route();
        update();
    }
}

void DiagramView::setHovered(const Hit& hit)
{
    if (hit.bus != m_highlights.hoveredBus || hit.line != m_highlights.hoveredLine) {
        m_highlights.hoveredBus = hit.bus;
        m_highlights.hoveredLine = hit.line;
        update();
    }
}

void DiagramView::setGridVisible(bool visible)
{
    m_gridVisible = visible;
    update();
}

Hit DiagramView::hitAt(const QPointF& point) const
{
    for (int badge = 0; badge < count(m_badgeBoxes); ++badge) {
        if (m_badgeBoxes[badge].contains(point)) {
            return {.badge = badge};
        }
    }
    const QPointF place = m_viewport.toDiagram(point);
    if (const int bus = m_geometry.busAt(place, std::clamp(12 * m_viewport.zoom, 4.0, 10.0) / m_viewport.zoom);
        bus >= 0) {
        return {.bus = bus};
    }
    return {.line = m_geometry.lineAt(place, 5 / m_viewport.zoom)};
}

QString DiagramView::toolTipAt(const QPointF& point) const
{
    const Hit hit = hitAt(point);
    const Inputs& inputs = m_document.inputs();
    const Overlay overlay = m_hooks.overlay().value_or(Overlay());
    QStringList rows;
    const auto describe = [&](const QString& name, const std::vector<Reading>& readings, const auto& values,
                              const auto& notes) {
        for (const Reading& reading : readings) {
            rows << QStringLiteral("%1: %2").arg(reading.label, reading.value);
        }
        if (values.contains(name)) {
            rows << QStringLiteral("%1: %2").arg(overlay.title, formatQuantity(values.value(name), overlay.unit));
        }
        if (notes.contains(name)) {
            rows << notes.value(name);
        }
    };
    if (hit.badge >= 0) {
        rows << describeBadge(m_scene.badges[hit.badge]);
    } else if (hit.bus >= 0) {
        const Bus& bus = inputs.feeder.buses[hit.bus];
        rows << tr("Bus %1").arg(bus.name)
             << tr("Nominal load: %1 kW, %2 kvar").arg(formatValue(bus.loadKw), formatValue(bus.loadKvar));
        describe(bus.name, busReadings(inputs, m_document.moment(), hit.bus), overlay.busValues, overlay.busNotes);
    } else if (hit.line >= 0) {
        const Line& line = inputs.feeder.lines[hit.line];
        rows << tr("Line %1").arg(line.name);
        describe(line.name, lineReadings(inputs, m_document.moment(), hit.line), overlay.lineValues, overlay.lineNotes);
    }
    return plainToolTip(rows.join(u'\n'));
}

bool DiagramView::event(QEvent* event)
{
    if (event->type() == QEvent::ToolTip) {
        const auto* help = static_cast<QHelpEvent*>(event);
        QToolTip::showText(help->globalPos(), toolTipAt(help->pos()), this,
                           QRect(help->pos() - QPoint(6, 6), QSize(12, 12)));
        return true;
    }
    if (event->type() == QEvent::NativeGesture) {
        const auto* gesture = static_cast<QNativeGestureEvent*>(event);
        if (gesture->gestureType() == Qt::ZoomNativeGesture) {
            zoomAt(gesture->position(), 1 + gesture->value());
            return true;
        }
    } else if (event->type() == QEvent::PaletteChange) {
        restyle();
    } else if (event->type() == QEvent::Leave) {
        setHovered({});
    }
    return QWidget::event(event);
}

void DiagramView::paintGrid(QPainter& painter) const
{
    double step = gridStep * m_viewport.zoom;
    while (step < 14) {
        step *= 2;
    }
    QPolygonF dots;
    const QPointF first(std::fmod(m_viewport.origin.x(), step), std::fmod(m_viewport.origin.y(), step));
    for (int row = 0; first.y() + row * step < m_viewport.area.bottom(); ++row) {
        for (int column = 0; first.x() + column * step < m_viewport.area.right(); ++column) {
            dots.append(first + QPointF(column, row) * step);
        }
    }
    painter.setPen(QPen(mix(m_scene.colours.background, m_scene.colours.text, 0.3), 1));
    painter.drawPoints(dots);
}

void DiagramView::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.fillRect(rect(), m_scene.colours.background);
    if (m_gridVisible) {
        paintGrid(painter);
    }
    m_badgeBoxes = paintDiagram(painter, {m_geometry, m_scene, m_viewport, m_highlights}).badgeBoxes;
    paintLegend(painter, {legendInset, m_viewport.area.bottom(), width() - 2 * legendInset, 0}, m_scene);
    if (m_geometry.places.empty()) {
        const QRectF area = m_viewport.area;
        painter.setPen(m_scene.colours.text);
        painter.setFont(diagramFont(18));
        painter.drawText(area.adjusted(0, 0, 0, -area.height() / 2 - 6), Qt::AlignHCenter | Qt::AlignBottom,
                         tr("Draw a feeder"));
        painter.setPen(m_scene.colours.muted);
        painter.setFont(font());
        painter.drawText(area.adjusted(30, area.height() / 2 + 6, -30, 0), Qt::AlignHCenter | Qt::TextWordWrap,
                         tr("With the Bus tool, click to place the substation. Then drag from a bus to add the next.\n"
                            "Or drop a feeder file here."));
    }
}

void DiagramView::resizeEvent(QResizeEvent* /*event*/)
{
    layOut();
}

/// A message that appears above the diagram must not shift the drawing under the user's pointer.
void DiagramView::moveEvent(QMoveEvent* event)
{
    if (!m_fitted) {
        m_viewport.origin -= event->pos() - event->oldPos();
    }
}

void DiagramView::wheelEvent(QWheelEvent* event)
{
    const QPointF turn = event->angleDelta();
    if (event->modifiers().testFlag(Qt::ShiftModifier) || std::abs(turn.x()) > std::abs(turn.y())) {
        panBy({(turn.x() + turn.y()) / 2, 0});
    } else {
        zoomAt(event->position(), std::pow(1.2, turn.y() / int{QWheelEvent::DefaultDeltasPerStep}));
    }
}

} // namespace feederplan::ui
