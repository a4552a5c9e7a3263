#include "ui/window/device_palette.h"

#include "ui/diagram/diagram_canvas.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"

#include <QMimeData>

namespace feederplan::ui {

DevicePalette::DevicePalette(DiagramCanvas& canvas, QWidget* parent) : SideList(parent), m_canvas(canvas)
{
    setObjectName(QStringLiteral("palette"));
    setAccessibleName(tr("Devices to place"));
    setDragDropMode(DragOnly);
    connect(this, &SideList::chosen, this, [this](const QString& type) {
        emit picked();
        m_canvas.useDeviceType(type);
        m_canvas.setFocus();
    });
    connect(&canvas, &DiagramCanvas::toolChanged, this, [this] {
        if (m_canvas.tool() != Tool::Device) {
            clearSelection();
        }
    });
    connect(&canvas.document(), &Document::inputsChanged, this, &DevicePalette::refresh);
    refresh();
}

void DevicePalette::refresh()
{
    const Catalog& catalog = m_canvas.document().inputs().catalog;
    QStringList listed;
    for (const DeviceType& type : catalog) {
        listed << type.name << kindKey(type.kind);
    }
    if (std::exchange(m_listed, listed) == listed) {
        return;
    }
    clear();
    for (const DeviceType& type : catalog) {
        auto* entry = new QListWidgetItem(deviceIcon(type.kind), type.name, this);
        entry->setData(KeyRole, type.name);
        entry->setToolTip(plainToolTip(
            (sitsOnLine(type.kind) ? tr("%1\nDrag it onto a line.") : tr("%1\nDrag it onto a bus.")).arg(type.name)));
    }
    updateGeometry();
}

QMimeData* DevicePalette::mimeData(const QList<QListWidgetItem*>& items) const
{
    auto* mime = new QMimeData;
    mime->setData(QLatin1String(deviceTypeMime), items.front()->text().toUtf8());
    return mime;
}

void DevicePalette::startDrag(Qt::DropActions /*actions*/)
{
    emit picked();
    SideList::startDrag(Qt::CopyAction);
    clearSelection();
}

} // namespace feederplan::ui
