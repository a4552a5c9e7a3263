#pragma once

#include "ui/diagram/diagram_view.h"
#include "ui/diagram/gestures.h"

namespace feederplan::ui {

enum class Tool { Select, Pan, Bus, Line, Device };

/// The letter that picks a tool while the canvas has the keyboard. Not for `Tool::Device`, which needs a type.
Qt::Key toolKey(Tool tool);

/// Dragged data of this type holds the name of a catalog entry, in UTF-8.
inline constexpr auto deviceTypeMime = "application/x-feederplan-device-type";

/// The diagram that one draws on, with the mouse or the keyboard.
class DiagramCanvas : public DiagramView {
    Q_OBJECT

public:
    DiagramCanvas(Document& document, DiagramHooks& hooks, QWidget* parent = nullptr);
    ~DiagramCanvas() override;

    [[nodiscard]] Tool tool() const { return m_tool; }
    void setTool(Tool tool);
    /// Picks the Device tool, with the catalog entry that it places.
    void useDeviceType(const QString& type);
    /// Whether placed devices are existing ones, rather than pinned purchases.
    void setPlacesExisting(bool existing) { m_placesExisting = existing; }
    [[nodiscard]] bool isDragging() const { return m_gesture != nullptr; }

    /// One undo step that leaves every other bus where it is drawn, and selects what `change` returns.
    void draw(const QString& text, const std::function<Selection(Inputs&)>& change);
    void addBusAt(const QPointF& point);
    /// Adds a bus beside the selected one, with a line to it.
    void extendSelection();
    void placeDevice(const QString& type, const QString& site, bool existing);
    void moveSelection(const QPointF& offset);
    void arrange();

    /// The nearest bus, or line, within an easy reach for dropping things on.
    [[nodiscard]] Hit siteAt(const QPointF& point, bool line) const;
    [[nodiscard]] QString nameOf(const Hit& hit) const;
    [[nodiscard]] std::vector<QPointF> withSelectionMoved(std::vector<QPointF> places, const QPointF& offset) const;

public slots:
    // The Edit menu finds these by name on the widget that has the focus.
    void cut();
    void copy();
    void paste();
    void removeSelection();
    void selectAll();

signals:
    void toolChanged();
    void plannedDeviceMoved(const feederplan::Device& device, const QString& site);
    /// The user wants to type into the selection's fields.
    void propertiesRequested();
    void menuRequested(const feederplan::ui::Hit& hit, const QPoint& point);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void keyReleaseEvent(QKeyEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dragMoveEvent(QDragMoveEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void pressToSelect(const QPointF& point, bool toggling);
    void pressToDraw(const QPointF& point);
    void dropGesture();
    void removePicked();
    void paintPicked(QPainter& painter) const;
    void selectHit(const Hit& hit);
    void stepSelection(const QPointF& direction, bool toLine);
    void updateCursor(const Hit& hit = {});
    [[nodiscard]] Hit siteFor(const QString& type, const QPointF& point) const;

    Tool m_tool = Tool::Select;
    QString m_deviceType;
    bool m_placesExisting = false;
    bool m_spaceHeld = false;
    std::unique_ptr<Gesture> m_gesture;
    std::optional<Badge> m_picked; ///< The device last clicked, which Delete takes instead of its site.
    QPointF m_pressedAt;
    bool m_hasMoved = false;
};

} // namespace feederplan::ui
