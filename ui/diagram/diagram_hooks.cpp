#include "ui/diagram/diagram_hooks.h"

namespace feederplan::ui {

void DiagramHooks::showOverlay(Overlay overlay)
{
    m_overlay = std::move(overlay);
    emit overlayChanged();
}

void DiagramHooks::clearOverlay()
{
    if (m_overlay) {
        m_overlay.reset();
        emit overlayChanged();
    }
}

void DiagramHooks::addColouring(const QString& label, std::function<void()> chosen)
{
    m_colourings.push_back({label, std::move(chosen)});
    emit colouringsChanged();
}

} // namespace feederplan::ui
