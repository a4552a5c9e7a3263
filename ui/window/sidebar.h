#pragma once

#include "ui/window/pages.h"

#include <QWidget>

namespace feederplan::ui {

class DiagramCanvas;
class SideList;
class SolveQueue;
class VariantList;

/// The pages of the study, its variants, and the devices to place.
class Sidebar : public QWidget {
    Q_OBJECT

public:
    /// The diagram comes first in the list of pages, then `editors`.
    Sidebar(DiagramCanvas& canvas, SolveQueue& queue, const std::vector<PageEntry>& editors, QWidget* parent);

    [[nodiscard]] SideList& pages() const { return *m_pages; }
    [[nodiscard]] VariantList& variants() const { return *m_variants; }

signals:
    /// A device is about to be placed.
    void diagramNeeded();

private:
    SideList* m_pages;
    VariantList* m_variants;
};

} // namespace feederplan::ui
