#pragma once

#include "ui/diagram/overlay.h"

#include <QObject>

#include <functional>
#include <optional>

class QMenu;

namespace feederplan::ui {

/// How analyses reach the diagram without knowing its widgets. The window has one, `MainWindow::diagramHooks`.
class DiagramHooks : public QObject {
    Q_OBJECT

public:
    struct ExtraColouring {
        QString label;
        std::function<void()> chosen;
    };

    using QObject::QObject;

    /// Stays until the user closes it or picks another colouring, or until the problem or the variant changes.
    void showOverlay(Overlay overlay);
    void clearOverlay();
    [[nodiscard]] const std::optional<Overlay>& overlay() const { return m_overlay; }

    /// A further entry under "Colour by". `chosen` should lead to `showOverlay`, at once or later.
    void addColouring(const QString& label, std::function<void()> chosen);
    [[nodiscard]] const std::vector<ExtraColouring>& colourings() const { return m_colourings; }

signals:
    void overlayChanged();
    void colouringsChanged();
    /// Add actions to `menu`. At most one of `bus` and `line` is given.
    void contextMenuOpening(QMenu* menu, const QString& bus, const QString& line);

private:
    std::optional<Overlay> m_overlay;
    std::vector<ExtraColouring> m_colourings;
};

} // namespace feederplan::ui
