#pragma once

#include "ui/diagram/painting.h"
#include "ui/document/document.h"

#include <QWidget>

namespace feederplan::ui {

class DiagramHooks;

/// What lies under a point: at most one of these is not -1.
struct Hit {
    int bus = -1;
    int line = -1;
    int badge = -1;

    bool operator==(const Hit&) const = default;
};

/// Shows the document's feeder at its current moment, with zooming and tooltips. `DiagramCanvas` adds editing.
class DiagramView : public QWidget {
    Q_OBJECT

public:
    DiagramView(Document& document, DiagramHooks& hooks, QWidget* parent = nullptr);

    [[nodiscard]] Document& document() const { return m_document; }
    [[nodiscard]] const Geometry& shape() const { return m_geometry; }
    [[nodiscard]] const Scene& scene() const { return m_scene; }
    [[nodiscard]] const Viewport& viewport() const { return m_viewport; }
    /// As last painted, in the order of the scene's badges.
    [[nodiscard]] const std::vector<QRectF>& badgeBoxes() const { return m_badgeBoxes; }
    [[nodiscard]] Hit hitAt(const QPointF& point) const;

    [[nodiscard]] Colouring colouring() const { return m_colouring; }
    void setColouring(Colouring colouring);

    /// Shows the whole feeder, and goes on doing so until the user pans, zooms or draws.
    void fit();
    void holdStill() { m_fitted = false; }
    void zoomAt(const QPointF& point, double factor);
    void zoomBy(double factor) { zoomAt(m_viewport.area.center(), factor); }
    void panBy(const QPointF& distance);
    /// Brings the selection into view, and if `closely`, near enough to read.
    void revealSelection(bool closely = false);

    /// Draws buses at other places without editing the study, until `restorePlaces`.
    void previewPlaces(std::vector<QPointF> places);
    void restorePlaces();
    void setHovered(const Hit& hit);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void moveEvent(QMoveEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

    void setGridVisible(bool visible);

private:
    void followMoment();
    void followSelection();
    void restyle();
    void layOut();
    void paintGrid(QPainter& painter) const;
    [[nodiscard]] QString toolTipAt(const QPointF& point) const;

    Document& m_document;
    DiagramHooks& m_hooks;
    std::shared_ptr<const Inputs> m_drawnInputs;
    Geometry m_geometry;
    std::optional<std::vector<QPointF>> m_placesBeforePreview;
    Scene m_scene;
    Viewport m_viewport;
    Highlights m_highlights;
    std::vector<QRectF> m_badgeBoxes;
    Colouring m_colouring = Colouring::Voltage;
    bool m_fitted = true;
    bool m_gridVisible = false;
};

} // namespace feederplan::ui
