#include "ui/diagram/diagram_canvas.h"

#include "core/study/named.h"
#include "ui/diagram/drawing.h"
#include "ui/diagram/layout.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMimeData>

namespace feederplan::ui {
namespace {

constexpr auto elementsMime = "application/x-feederplan-elements";

} // namespace

DiagramCanvas::DiagramCanvas(Document& document, DiagramHooks& hooks, QWidget* parent)
    : DiagramView(document, hooks, parent)
{
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setAcceptDrops(true);
    connect(&document, &Document::studyChanged, this, &DiagramCanvas::dropGesture);
    connect(&document, &Document::inputsChanged, this, &DiagramCanvas::dropGesture);
    for (const auto change : {&Document::selectionChanged, &Document::inputsChanged, &Document::resultChanged}) {
        connect(&document, change, this, [this] { m_picked.reset(); });
    }
    connect(&document, &Document::wasReset, this,
            [this] { setTool(shape().places.empty() ? Tool::Bus : Tool::Select); });
}

DiagramCanvas::~DiagramCanvas() = default;

void DiagramCanvas::setTool(Tool tool)
{
    dropGesture();
    m_tool = tool;
    setGridVisible(tool == Tool::Bus || tool == Tool::Line);
    updateCursor();
    emit toolChanged();
}

void DiagramCanvas::useDeviceType(const QString& type)
{
    m_deviceType = type;
    setTool(Tool::Device);
}

void DiagramCanvas::dropGesture()
{
    if (m_gesture) {
        m_gesture.reset();
        updateCursor();
        update();
    }
}

void DiagramCanvas::draw(const QString& text, const std::function<Selection(Inputs&)>& change)
{
    dropGesture();
    holdStill();
    Selection selection;
    const auto refusal = document().edit(text, [&](Inputs& inputs) {
        keepPlaces(inputs, shape().places);
        selection = change(inputs);
    });
    if (refusal) {
        emit document().notice(*refusal);
    } else {
        document().select(selection);
    }
}

void DiagramCanvas::addBusAt(const QPointF& point)
{
    const QPointF place = viewport().toDiagram(point);
    // A bus that only lay on top of a line would look connected.
    const int line = hitAt(point).line;
    draw(tr("Add bus"), [&](Inputs& inputs) {
        return Selection{{line < 0 ? addBus(inputs, place) : splitLine(inputs, line, place)}, {}};
    });
}

void DiagramCanvas::extendSelection()
{
    const QString from = document().selection().buses.value(0);
    const int bus = indexByName(document().inputs().feeder.buses).value(from, -1);
    if (bus < 0) {
        addBusAt(viewport().toView(freePlaceBeside(shape().places, viewport().toDiagram({40, 100}))));
    } else {
        const QPointF place = freePlaceBeside(shape().places, shape().places[bus]);
        draw(tr("Add bus"), [&](Inputs& inputs) { return Selection{{extendFrom(inputs, from, place)}, {}}; });
    }
    revealSelection();
}

void DiagramCanvas::placeDevice(const QString& type, const QString& site, bool existing)
{
    const auto refusal =
        document().edit(tr("Add device"), [&](Inputs& inputs) { addDevice(inputs, type, site, existing); });
    if (refusal) {
        emit document().notice(*refusal);
        return;
    }
    document().setStage(Stage::After);
    const bool onLine = sitsOnLine(findNamed(document().inputs().catalog, type)->kind);
    document().select(onLine ? Selection{{}, {site}} : Selection{{site}, {}});
    for (const Badge& badge : scene().badges) {
        if (badge.role == (existing ? Badge::Role::Existing : Badge::Role::Pinned) && badge.device.type == type &&
            badge.device.site == site) {
            m_picked = badge;
        }
    }
}

std::vector<QPointF> DiagramCanvas::withSelectionMoved(std::vector<QPointF> places, const QPointF& offset) const
{
    const auto index = indexByName(document().inputs().feeder.buses);
    for (const QString& name : document().selection().buses) {
        places[index.value(name)] += offset;
    }
    return places;
}

void DiagramCanvas::moveSelection(const QPointF& offset)
{
    if (offset.isNull() || document().selection().buses.isEmpty()) {
        return;
    }
    draw(tr("Move"), [&](Inputs& inputs) {
        keepPlaces(inputs, withSelectionMoved(shape().places, offset));
        return document().selection();
    });
}

void DiagramCanvas::arrange()
{
    document().edit(tr("Arrange diagram"), [](Inputs& inputs) {
        for (Bus& bus : inputs.feeder.buses) {
            bus.x = bus.y = std::nullopt;
        }
    });
    fit();
}

Hit DiagramCanvas::siteAt(const QPointF& point, bool line) const
{
    const QPointF place = viewport().toDiagram(point);
    const double reach = std::max(18.0, 10 / viewport().zoom);
    return line ? Hit{.line = shape().lineAt(place, reach)} : Hit{.bus = shape().busAt(place, reach)};
}

Hit DiagramCanvas::siteFor(const QString& type, const QPointF& point) const
{
    const DeviceType* entry = findNamed(document().inputs().catalog, type);
    return entry == nullptr ? Hit() : siteAt(point, sitsOnLine(entry->kind));
}

QString DiagramCanvas::nameOf(const Hit& hit) const
{
    const Feeder& feeder = document().inputs().feeder;
    if (hit.bus >= 0) {
        return feeder.buses[hit.bus].name;
    }
    return hit.line >= 0 ? feeder.lines[hit.line].name : QString();
}

void DiagramCanvas::cut()
{
    m_picked.reset();
    copy();
    removeSelection();
}

void DiagramCanvas::copy()
{
    const Selection& selection = document().selection();
    if (selection.buses.isEmpty()) {
        return;
    }
    dropGesture();
    Inputs placed = document().inputs();
    keepPlaces(placed, shape().places);
    auto* mime = new QMimeData;
    mime->setData(QLatin1String(elementsMime), copyElements(placed, selection));
    mime->setText(selection.buses.join(u'\n'));
    QGuiApplication::clipboard()->setMimeData(mime);
}

void DiagramCanvas::paste()
{
    const QMimeData* mime = QGuiApplication::clipboard()->mimeData();
    if (mime == nullptr || !mime->hasFormat(QLatin1String(elementsMime))) {
        emit document().notice(tr("Copy buses on a diagram first. Rows from a spreadsheet go into the Feeder tables."));
        return;
    }
    const QPointF pointer = viewport().toDiagram(mapFromGlobal(QCursor::pos()));
    const bool atPointer = underMouse() && shape().busAt(pointer, columnStep) < 0;
    const QPointF corner = atPointer ? pointer : shape().bounds().bottomLeft() + QPointF(0, rowStep);
    const QByteArray json = mime->data(QLatin1String(elementsMime));
    draw(tr("Paste"), [&](Inputs& inputs) { return pasteElements(inputs, json, corner); });
    revealSelection();
}

void DiagramCanvas::removePicked()
{
    const Badge badge = *m_picked;
    const Device& device = badge.device;
    dropGesture();
    if (badge.role == Badge::Role::Planned) {
        document().forbid(device.type, device.site);
        emit document().notice(
            tr("%1 is now forbidden at %2. Solve again to plan without it.").arg(device.type, device.site));
    } else if (badge.role == Badge::Role::Fixture) {
        emit document().notice(tr("This is part of the feeder. Change it in the Feeder tables."));
        return;
    } else {
        document().edit(tr("Remove device"), [&](Inputs& inputs) {
            if (badge.role == Badge::Role::Ban) {
                std::erase(inputs.forbidden, Ban{device.type, device.site});
            } else {
                std::erase(badge.role == Badge::Role::Pinned ? inputs.pinned : inputs.existing, device);
            }
        });
    }
    document().select({});
}

void DiagramCanvas::removeSelection()
{
    const Selection selection = document().selection();
    if (m_picked) {
        removePicked();
    } else if (!selection.isEmpty()) {
        draw(tr("Delete"), [&](Inputs& inputs) {
            removeElements(inputs, selection);
            return Selection();
        });
    }
}

void DiagramCanvas::selectAll()
{
    dropGesture();
    Selection all;
    for (const Bus& bus : document().inputs().feeder.buses) {
        all.buses.append(bus.name);
    }
    for (const Line& line : document().inputs().feeder.lines) {
        all.lines.append(line.name);
    }
    document().select(all);
}

} // namespace feederplan::ui
