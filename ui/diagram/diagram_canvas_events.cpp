#include "core/study/named.h"
#include "ui/diagram/diagram_canvas.h"
#include "ui/diagram/layout.h"

#include <QApplication>
#include <QMimeData>
#include <QMouseEvent>
#include <QPainter>

namespace feederplan::ui {
namespace {

struct ToolKey {
    Tool tool;
    Qt::Key key;
};

constexpr std::array toolKeys{ToolKey{Tool::Select, Qt::Key_V}, ToolKey{Tool::Pan, Qt::Key_H},
                              ToolKey{Tool::Bus, Qt::Key_B}, ToolKey{Tool::Line, Qt::Key_L}};

QPointF directionOf(int key)
{
    switch (key) {
    case Qt::Key_Left:
        return {-1, 0};
    case Qt::Key_Right:
        return {1, 0};
    case Qt::Key_Up:
        return {0, -1};
    case Qt::Key_Down:
        return {0, 1};
    default:
        return {};
    }
}

QString draggedType(const QDropEvent& event)
{
    return QString::fromUtf8(event.mimeData()->data(QLatin1String(deviceTypeMime)));
}

QString hintFor(Tool tool, const QString& deviceType)
{
    switch (tool) {
    case Tool::Bus:
        return DiagramCanvas::tr("Drag from a bus to add the next. Type a number for its load in kW. Esc ends.");
    case Tool::Line:
        return DiagramCanvas::tr("Drag from one bus to another. Esc ends.");
    case Tool::Device:
        return DiagramCanvas::tr("Click where \"%1\" goes. Esc ends.").arg(deviceType);
    default:
        return {};
    }
}

bool canBeCarried(const Badge& badge)
{
    return badge.role <= Badge::Role::Existing;
}

} // namespace

Qt::Key toolKey(Tool tool)
{
    return std::ranges::find(toolKeys, tool, &ToolKey::tool)->key;
}

void DiagramCanvas::paintPicked(QPainter& painter) const
{
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(scene().colours.accent, 2));
    for (int index = 0; m_picked && index < count(badgeBoxes()); ++index) {
        const Badge& badge = scene().badges[index];
        const QRectF box = badgeBoxes()[index].adjusted(-2, -2, 2, 2);
        if (badge.role == m_picked->role && badge.device == m_picked->device && !badgeBoxes()[index].isEmpty()) {
            painter.drawRoundedRect(box, box.height() / 2, box.height() / 2);
        }
    }
}

void DiagramCanvas::paintEvent(QPaintEvent* event)
{
    DiagramView::paintEvent(event);
    QPainter painter(this);
    paintPicked(painter);
    if (const QString hint = hintFor(m_tool, m_deviceType); !hint.isEmpty() && !shape().places.empty()) {
        const QString shown = fontMetrics().elidedText(hint, Qt::ElideRight, width() - 20);
        const QRect box(4, 3, fontMetrics().horizontalAdvance(shown) + 12, fontMetrics().height() + 4);
        painter.fillRect(box, withAlpha(scene().colours.background, 0.9));
        painter.setPen(scene().colours.muted);
        painter.drawText(box, Qt::AlignCenter, shown);
    }
    if (m_gesture && m_hasMoved) {
        painter.setBrush(Qt::NoBrush);
        m_gesture->paint(painter);
    }
}

void DiagramCanvas::updateCursor(const Hit& hit)
{
    if (m_tool == Tool::Pan || m_spaceHeld) {
        setCursor(Qt::OpenHandCursor);
    } else if (m_tool != Tool::Select) {
        setCursor(Qt::CrossCursor);
    } else {
        setCursor(hit.badge >= 0 && canBeCarried(scene().badges[hit.badge]) ? Qt::OpenHandCursor : Qt::ArrowCursor);
    }
}

void DiagramCanvas::selectHit(const Hit& hit)
{
    const Hit site = hit.badge < 0 ? hit : Hit{scene().badges[hit.badge].bus, scene().badges[hit.badge].line};
    if (site.bus >= 0) {
        document().selectBus(nameOf(site));
    } else {
        document().select(site.line >= 0 ? Selection{{}, {nameOf(site)}} : Selection());
    }
    m_picked = hit.badge < 0 ? std::nullopt : std::optional(scene().badges[hit.badge]);
    update();
}

void DiagramCanvas::pressToSelect(const QPointF& point, bool toggling)
{
    const Hit hit = hitAt(point);
    const QString name = nameOf(hit);
    Selection selection = document().selection();
    QStringList& names = hit.bus >= 0 ? selection.buses : selection.lines;
    if (toggling && !name.isEmpty()) {
        if (!names.removeOne(name)) {
            names.append(name);
        }
        document().select(selection);
        return;
    }
    if (!toggling && !(hit.bus >= 0 && names.contains(name))) {
        selectHit(hit);
    }
    if (hit.bus >= 0) {
        m_gesture = moveGesture(*this, point, hit.bus);
    } else if (hit.badge >= 0 && canBeCarried(scene().badges[hit.badge])) {
        m_gesture = deviceGesture(*this, point, hit.badge);
    } else if (hit == Hit()) {
        m_gesture = bandGesture(*this, point);
    }
}

void DiagramCanvas::pressToDraw(const QPointF& point)
{
    if (m_tool == Tool::Device) {
        if (const QString site = nameOf(siteFor(m_deviceType, point)); !site.isEmpty()) {
            placeDevice(m_deviceType, site, m_placesExisting);
        }
        return;
    }
    if (m_tool == Tool::Bus && siteAt(point, false).bus < 0) {
        addBusAt(point);
    }
    if (const Hit hit = siteAt(point, false); hit.bus >= 0) {
        selectHit(hit);
        m_gesture = lineGesture(*this, hit.bus);
    }
}

void DiagramCanvas::mousePressEvent(QMouseEvent* event)
{
    if (m_gesture) {
        // With the Line tool, a click on one bus and a click on the next do as well as a drag.
        if (event->button() != Qt::LeftButton) {
            dropGesture();
        }
        m_hasMoved = true;
        return;
    }
    m_picked.reset();
    m_pressedAt = event->position();
    m_hasMoved = false;
    const bool left = event->button() == Qt::LeftButton;
    if (event->button() == Qt::MiddleButton || (left && (m_tool == Tool::Pan || m_spaceHeld))) {
        m_gesture = panGesture(*this, m_pressedAt);
        setCursor(Qt::ClosedHandCursor);
    } else if (left && m_tool == Tool::Select) {
        pressToSelect(m_pressedAt, event->modifiers().testAnyFlags(Qt::ShiftModifier | Qt::ControlModifier));
    } else if (left) {
        pressToDraw(m_pressedAt);
    }
}

void DiagramCanvas::mouseMoveEvent(QMouseEvent* event)
{
    const QPointF point = event->position();
    if (!m_gesture) {
        const Hit hit = m_tool == Tool::Select ? hitAt(point) : Hit();
        if (m_tool == Tool::Device) {
            setHovered(siteFor(m_deviceType, point));
        } else {
            setHovered(m_tool == Tool::Bus || m_tool == Tool::Line ? siteAt(point, false) : hit);
        }
        updateCursor(hit);
    } else if (m_hasMoved || (point - m_pressedAt).manhattanLength() >= QApplication::startDragDistance() / 2.0) {
        m_hasMoved = true;
        m_gesture->move(point);
        update();
    }
}

void DiagramCanvas::mouseReleaseEvent(QMouseEvent* event)
{
    const bool awaitsSecondClick = m_tool == Tool::Line && event->button() == Qt::LeftButton && !m_spaceHeld;
    if (!m_gesture || (!m_hasMoved && awaitsSecondClick)) {
        return;
    }
    const std::unique_ptr<Gesture> gesture = std::move(m_gesture);
    if (m_hasMoved) {
        gesture->finish(event->position());
    } else if (const Hit hit = hitAt(m_pressedAt); m_tool == Tool::Select && hit.bus >= 0) {
        selectHit(hit);
    }
    updateCursor();
    update();
}

void DiagramCanvas::mouseDoubleClickEvent(QMouseEvent* event)
{
    if (m_tool != Tool::Select || event->button() != Qt::LeftButton) {
        mousePressEvent(event);
    } else if (hitAt(event->position()) == Hit()) {
        fit();
    } else {
        emit propertiesRequested();
    }
}

/// Selects the nearest bus, or the middle of the nearest line, that lies that way.
void DiagramCanvas::stepSelection(const QPointF& direction, bool toLine)
{
    const Selection& selection = document().selection();
    const Feeder& feeder = document().inputs().feeder;
    if (selection.isEmpty()) {
        selectHit({.bus = feeder.buses.empty() ? -1 : shape().topology.order.front()});
        return;
    }
    const QPointF from = selection.buses.isEmpty()
                             ? shape().mainRun(indexByName(feeder.lines).value(selection.lines.front())).center()
                             : shape().places[indexByName(feeder.buses).value(selection.buses.front())];
    int nearest = -1;
    double least = 0;
    for (int index = 0; index < (toLine ? count(feeder.lines) : count(feeder.buses)); ++index) {
        const QPointF way = (toLine ? shape().mainRun(index).center() : shape().places[index]) - from;
        const double ahead = QPointF::dotProduct(way, direction);
        const double distance = ahead + 3 * std::abs(QPointF::dotProduct(way, direction.transposed()));
        if (ahead > 0 && (nearest < 0 || distance < least)) {
            nearest = index;
            least = distance;
        }
    }
    if (nearest >= 0) {
        selectHit(toLine ? Hit{.line = nearest} : Hit{.bus = nearest});
        revealSelection();
    }
}

void DiagramCanvas::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    if (const QPointF direction = directionOf(key); !direction.isNull()) {
        dropGesture();
        if (event->modifiers().testFlag(Qt::ShiftModifier)) {
            moveSelection(direction * gridStep);
        } else if (event->modifiers().testFlag(Qt::ControlModifier)) {
            panBy(direction * -80);
        } else {
            stepSelection(direction, event->modifiers().testFlag(Qt::AltModifier));
        }
    } else if (const auto* picks = std::ranges::find(toolKeys, static_cast<Qt::Key>(key), &ToolKey::key);
               picks != toolKeys.end() && !event->modifiers().testAnyFlags(Qt::ControlModifier | Qt::AltModifier)) {
        setTool(picks->tool);
    } else if (key == Qt::Key_Escape && m_gesture) {
        dropGesture();
    } else if (key == Qt::Key_Escape && m_tool != Tool::Select) {
        setTool(Tool::Select);
    } else if (key == Qt::Key_Escape) {
        document().select({});
    } else if (key == Qt::Key_Delete || key == Qt::Key_Backspace) {
        dropGesture();
        removeSelection();
    } else if (key == Qt::Key_Insert) {
        dropGesture();
        extendSelection();
    } else if (key == Qt::Key_Return || key == Qt::Key_Enter) {
        emit propertiesRequested();
    } else if (event->text().size() == 1 && event->text().front().isDigit() &&
               !document().selection().buses.isEmpty()) {
        // As in a spreadsheet, typing starts the entry.
        emit propertiesRequested();
        if (QWidget* field = window()->focusWidget(); field != this) {
            QApplication::sendEvent(field, event);
        }
    } else if (key == Qt::Key_Space) {
        m_spaceHeld = true;
        updateCursor();
    } else {
        DiagramView::keyPressEvent(event);
    }
}

void DiagramCanvas::keyReleaseEvent(QKeyEvent* event)
{
    if (event->key() == Qt::Key_Space && !event->isAutoRepeat()) {
        m_spaceHeld = false;
        updateCursor();
    }
}

void DiagramCanvas::focusOutEvent(QFocusEvent* /*event*/)
{
    m_spaceHeld = false;
    dropGesture();
}

void DiagramCanvas::contextMenuEvent(QContextMenuEvent* event)
{
    dropGesture();
    m_picked.reset();
    const Selection selection = document().selection();
    const Feeder& feeder = document().inputs().feeder;
    Hit hit = hitAt(event->pos());
    QPoint point = event->pos();
    if (event->reason() == QContextMenuEvent::Keyboard && !selection.buses.isEmpty()) {
        hit = {.bus = indexByName(feeder.buses).value(selection.buses.front())};
        point = viewport().toView(shape().places[hit.bus]).toPoint();
    } else if (event->reason() == QContextMenuEvent::Keyboard && !selection.lines.isEmpty()) {
        hit = {.line = indexByName(feeder.lines).value(selection.lines.front())};
        point = viewport().toView(shape().mainRun(hit.line).center()).toPoint();
    } else if (hit != Hit() && !(hit.bus >= 0 ? selection.buses : selection.lines).contains(nameOf(hit))) {
        selectHit(hit);
    }
    emit menuRequested(hit, point);
}

void DiagramCanvas::dragEnterEvent(QDragEnterEvent* event)
{
    event->setAccepted(!draggedType(*event).isEmpty());
}

void DiagramCanvas::dragMoveEvent(QDragMoveEvent* event)
{
    const Hit site = siteFor(draggedType(*event), event->position());
    setHovered(site);
    event->setAccepted(site != Hit());
}

void DiagramCanvas::dropEvent(QDropEvent* event)
{
    const QString type = draggedType(*event);
    if (const QString site = nameOf(siteFor(type, event->position())); !site.isEmpty()) {
        event->acceptProposedAction();
        placeDevice(type, site, m_placesExisting);
    }
}

} // namespace feederplan::ui
