#include "ui/diagram/context_menu.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/drawing.h"
#include "ui/diagram/readings.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"

#include <QMenu>

namespace feederplan::ui {
namespace {

void addEdit(QMenu& menu, const QIcon& symbol, const QString& text, Document& document,
             const std::function<void(Inputs&)>& change)
{
    menu.addAction(symbol, text, &document, [&document, text, change] {
        if (const auto refusal = document.edit(text, change)) {
            emit document.notice(*refusal);
        }
    });
}

void addDeviceMenus(QMenu& menu, DiagramCanvas& canvas, const QString& site, bool onLine)
{
    Document& document = canvas.document();
    QMenu* pin = menu.addMenu(icon("pin"), Text::tr("Pin a new device"));
    QMenu* existing = menu.addMenu(icon("add"), Text::tr("Add an existing device"));
    QMenu* forbid = menu.addMenu(icon("forbid"), Text::tr("Forbid here"));
    forbid->addAction(Text::tr("Every device"), &document, [&document, site] { document.forbid({}, site); });
    for (const DeviceType& type : document.inputs().catalog) {
        if (sitsOnLine(type.kind) != onLine) {
            continue;
        }
        const QString name = type.name;
        const QIcon symbol = deviceIcon(type.kind);
        pin->addAction(symbol, plainMenuText(name), &canvas,
                       [&canvas, name, site] { canvas.placeDevice(name, site, false); });
        existing->addAction(symbol, plainMenuText(name), &canvas,
                            [&canvas, name, site] { canvas.placeDevice(name, site, true); });
        forbid->addAction(symbol, plainMenuText(name), &document,
                          [&document, name, site] { document.forbid(name, site); });
    }
    for (QMenu* submenu : {pin, existing, forbid}) {
        submenu->menuAction()->setVisible(!pin->isEmpty());
    }
}

void addBusActions(QMenu& menu, DiagramCanvas& canvas, const QString& bus)
{
    menu.addAction(icon("bus"), Text::tr("Add a bus after this one"), &canvas, [&canvas, bus] {
        canvas.document().selectBus(bus);
        canvas.extendSelection();
    });
    const QStringList selected = canvas.document().selection().buses;
    if (selected.size() == 2) {
        menu.addAction(icon("line"), Text::tr("Join the two buses"), &canvas, [&canvas, selected] {
            canvas.draw(Text::tr("Add line"), [&](Inputs& inputs) {
                return Selection{{}, {addLine(inputs, selected[0], selected[1])}};
            });
        });
    }
    const bool isSource = std::ranges::count(canvas.document().inputs().feeder.sources, bus, &Source::bus) > 0;
    const QString text = isSource ? Text::tr("Remove the source") : Text::tr("Add a source");
    menu.addAction(icon("source"), text, &canvas, [&canvas, bus, isSource, text] {
        canvas.draw(text, [&](Inputs& inputs) {
            if (isSource) {
                std::erase_if(inputs.feeder.sources, [&](const Source& source) { return source.bus == bus; });
            } else {
                addSource(inputs, bus);
            }
            return Selection{{bus}, {}};
        });
    });
    addDeviceMenus(menu, canvas, bus, false);
}

void addLineActions(QMenu& menu, DiagramCanvas& canvas, const Line& line)
{
    const QString text = line.closed ? Text::tr("Open the line") : Text::tr("Close the line");
    menu.addAction(icon("switch"), text, &canvas, [&canvas, line, text] {
        canvas.draw(text, [&](Inputs& inputs) {
            if (Line* edited = findNamed(inputs.feeder.lines, line.name)) {
                edited->closed = !line.closed;
            }
            return Selection{{}, {line.name}};
        });
    });
    addDeviceMenus(menu, canvas, line.name, true);
}

} // namespace

void addBadgeActions(QMenu& menu, Document& document, const Badge& badge)
{
    const Device device = badge.device;
    const bool pinned = badge.role == Badge::Role::Pinned;
    if (badge.role == Badge::Role::Planned) {
        menu.addAction(icon("pin"), Text::tr("Pin it here"), &document, [&document, device] { document.pin(device); });
        menu.addAction(icon("forbid"), Text::tr("Forbid it here"), &document,
                       [&document, device] { document.forbid(device.type, device.site); });
    } else if (badge.role == Badge::Role::Ban) {
        addEdit(menu, icon("check"), Text::tr("Allow it again"), document, [device](Inputs& inputs) {
            std::erase(inputs.forbidden, Ban{device.type, device.site});
        });
    } else if (badge.role != Badge::Role::Fixture) {
        const auto own = pinned ? &Inputs::pinned : &Inputs::existing;
        const auto other = pinned ? &Inputs::existing : &Inputs::pinned;
        addEdit(menu, icon(pinned ? "check" : "pin"),
                pinned ? Text::tr("Count it as existing") : Text::tr("Count it as a pinned purchase"), document,
                [=](Inputs& inputs) {
                    std::erase(inputs.*own, device);
                    (inputs.*other).push_back(device);
                });
        addEdit(menu, icon("delete"), pinned ? Text::tr("Unpin it") : Text::tr("Remove it"), document,
                [=](Inputs& inputs) { std::erase(inputs.*own, device); });
    }
}

void fillContextMenu(QMenu& menu, DiagramCanvas& canvas, DiagramHooks& hooks, const Hit& hit, const QPoint& point)
{
    if (hit == Hit()) {
        menu.addAction(icon("bus"), Text::tr("Add a bus here"), &canvas, [&canvas, point] { canvas.addBusAt(point); });
        menu.addAction(icon("paste"), Text::tr("Paste"), &canvas, &DiagramCanvas::paste);
        menu.addSeparator();
        menu.addAction(icon("fit"), Text::tr("Fit to the window"), &canvas, &DiagramCanvas::fit);
        menu.addAction(icon("layout"), Text::tr("Arrange automatically"), &canvas, &DiagramCanvas::arrange);
    } else {
        menu.addAction(icon("edit"), Text::tr("Properties"), &canvas, &DiagramCanvas::propertiesRequested);
        menu.addSeparator();
    }
    if (hit.badge >= 0) {
        addBadgeActions(menu, canvas.document(), canvas.scene().badges[hit.badge]);
        return;
    }
    for (const Badge& badge : canvas.scene().badges) {
        if (badge.bus == hit.bus && badge.line == hit.line && badge.role <= Badge::Role::Existing) {
            const QString title = plainMenuText(describeDevice(badge.device));
            addBadgeActions(*menu.addMenu(deviceIcon(badge.device.kind), title), canvas.document(), badge);
        }
    }
    if (hit.bus >= 0) {
        addBusActions(menu, canvas, canvas.nameOf(hit));
    } else if (hit.line >= 0) {
        addLineActions(menu, canvas, canvas.document().inputs().feeder.lines[hit.line]);
    }
    menu.addSeparator();
    emit hooks.contextMenuOpening(&menu, hit.bus >= 0 ? canvas.nameOf(hit) : QString(),
                                  hit.line >= 0 ? canvas.nameOf(hit) : QString());
    if (hit != Hit()) {
        menu.addSeparator();
        if (hit.bus >= 0) {
            menu.addAction(icon("copy"), Text::tr("Copy"), &canvas, &DiagramCanvas::copy);
        }
        menu.addAction(icon("delete"), Text::tr("Delete"), &canvas, &DiagramCanvas::removeSelection);
    }
}

} // namespace feederplan::ui
