#pragma once

#include "ui/window/side_list.h"

namespace feederplan::ui {

class DiagramCanvas;

/// The catalog's types, to drag onto the diagram or to click and then place.
class DevicePalette : public SideList {
    Q_OBJECT

public:
    DevicePalette(DiagramCanvas& canvas, QWidget* parent);

signals:
    /// The diagram is about to be needed.
    void picked();

protected:
    [[nodiscard]] QMimeData* mimeData(const QList<QListWidgetItem*>& items) const override;
    void startDrag(Qt::DropActions actions) override;

private:
    void refresh();

    DiagramCanvas& m_canvas;
    QStringList m_listed;
};

} // namespace feederplan::ui
