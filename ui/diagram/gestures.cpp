#include "ui/diagram/gestures.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/diagram_canvas.h"
#include "ui/diagram/drawing.h"
#include "ui/diagram/layout.h"

#include <QPainter>

namespace feederplan::ui {
namespace {

class Pan : public Gesture {
public:
    Pan(DiagramCanvas& canvas, const QPointF& start) : m_canvas(canvas), m_last(start) {}

    void move(const QPointF& point) override { m_canvas.panBy(point - std::exchange(m_last, point)); }
    void finish(const QPointF& point) override { move(point); }

private:
    DiagramCanvas& m_canvas;
    QPointF m_last;
};

class Band : public Gesture {
public:
    Band(DiagramCanvas& canvas, const QPointF& start)
        : m_canvas(canvas), m_start(canvas.viewport().toDiagram(start)), m_end(m_start)
    {
    }

    void move(const QPointF& point) override { m_end = m_canvas.viewport().toDiagram(point); }

    void finish(const QPointF& point) override
    {
        move(point);
        const QRectF band = QRectF(m_start, m_end).normalized();
        const Geometry& shape = m_canvas.shape();
        const Feeder& feeder = m_canvas.document().inputs().feeder;
        Selection selection = m_canvas.document().selection();
        for (int bus = 0; bus < count(shape.places); ++bus) {
            if (band.contains(shape.places[bus])) {
                selection.buses.append(feeder.buses[bus].name);
            }
        }
        for (int line = 0; line < count(shape.routes); ++line) {
            const auto& ends = shape.topology.ends[line];
            if (ends.drawable() && band.contains(shape.places[ends.from]) && band.contains(shape.places[ends.to])) {
                selection.lines.append(feeder.lines[line].name);
            }
        }
        selection.buses.removeDuplicates();
        selection.lines.removeDuplicates();
        m_canvas.document().select(selection);
    }

    void paint(QPainter& painter) const override
    {
        const QColor accent = m_canvas.scene().colours.accent;
        painter.setPen(accent);
        painter.setBrush(withAlpha(accent, 0.1));
        painter.drawRect(QRectF(m_canvas.viewport().toView(m_start), m_canvas.viewport().toView(m_end)));
    }

private:
    DiagramCanvas& m_canvas;
    QPointF m_start;
    QPointF m_end;
};

class Move : public Gesture {
public:
    Move(DiagramCanvas& canvas, const QPointF& start, int bus)
        : m_canvas(canvas), m_held(canvas.shape().places[bus]), m_grip(canvas.viewport().toDiagram(start) - m_held),
          m_places(canvas.shape().places)
    {
    }

    ~Move() override { m_canvas.restorePlaces(); }

    void move(const QPointF& point) override
    {
        const QPointF offset = snapToGrid(m_canvas.viewport().toDiagram(point) - m_grip) - m_held;
        if (offset != m_offset) {
            m_offset = offset;
            m_canvas.previewPlaces(m_canvas.withSelectionMoved(m_places, offset));
        }
    }

    void finish(const QPointF& point) override
    {
        move(point);
        m_canvas.restorePlaces();
        m_canvas.moveSelection(m_offset);
    }

private:
    DiagramCanvas& m_canvas;
    QPointF m_held;
    QPointF m_grip;
    QPointF m_offset;
    std::vector<QPointF> m_places;
};

class DrawLine : public Gesture {
public:
    DrawLine(DiagramCanvas& canvas, int bus) : m_canvas(canvas), m_from(bus), m_end(canvas.shape().places[bus]) {}

    void move(const QPointF& point) override
    {
        m_to = m_canvas.siteAt(point, false).bus;
        m_end = m_to >= 0 ? m_canvas.shape().places[m_to] : snapToGrid(m_canvas.viewport().toDiagram(point));
        m_canvas.setHovered({.bus = m_to});
    }

    void finish(const QPointF& point) override
    {
        move(point);
        if (m_to == m_from) {
            return;
        }
        const auto& buses = m_canvas.document().inputs().feeder.buses;
        const QString from = buses[m_from].name;
        const QString to = m_to >= 0 ? buses[m_to].name : QString();
        m_canvas.draw(Text::tr("Add line"), [&](Inputs& inputs) -> Selection {
            if (m_to >= 0) {
                return {{}, {addLine(inputs, from, to)}};
            }
            return {{extendFrom(inputs, from, m_end)}, {}};
        });
    }

    void paint(QPainter& painter) const override
    {
        const Viewport& viewport = m_canvas.viewport();
        const QPointF start = viewport.toView(m_canvas.shape().places[m_from]);
        const QPointF end = viewport.toView(m_end);
        const QColor accent = m_canvas.scene().colours.accent;
        painter.setPen(QPen(accent, 2, Qt::DashLine));
        painter.drawLine(start, end);
        if (m_to < 0) {
            painter.setPen(QPen(withAlpha(accent, 0.6), 5));
            painter.drawLine(end - QPointF(0, 14 * viewport.zoom), end + QPointF(0, 14 * viewport.zoom));
        }
    }

private:
    DiagramCanvas& m_canvas;
    int m_from;
    int m_to = -1;
    QPointF m_end;
};

class CarryDevice : public Gesture {
public:
    CarryDevice(DiagramCanvas& canvas, const QPointF& start, int badge)
        : m_canvas(canvas), m_badge(canvas.scene().badges[badge]), m_size(canvas.badgeBoxes()[badge].size()),
          m_point(start)
    {
    }

    void move(const QPointF& point) override
    {
        m_point = point;
        m_canvas.setHovered(m_canvas.siteAt(point, m_badge.line >= 0));
    }

    void finish(const QPointF& point) override
    {
        Document& document = m_canvas.document();
        const QString site = m_canvas.nameOf(m_canvas.siteAt(point, m_badge.line >= 0));
        Device moved = m_badge.device;
        moved.site = site;
        if (site.isEmpty() || moved == m_badge.device) {
            return;
        }
        if (const auto refusal = deviceRefusal(document.inputs(), moved)) {
            emit document.notice(*refusal);
        } else if (m_badge.role == Badge::Role::Planned) {
            emit m_canvas.plannedDeviceMoved(m_badge.device, site);
        } else {
            document.edit(Text::tr("Move device"), [&](Inputs& inputs) {
                Plan& devices = m_badge.role == Badge::Role::Pinned ? inputs.pinned : inputs.existing;
                *std::ranges::find(devices, m_badge.device) = moved;
            });
        }
    }

    void paint(QPainter& painter) const override
    {
        painter.setOpacity(0.9);
        paintBadge(painter, m_badge, {m_point - QPointF(10, m_size.height() + 12), m_size}, m_canvas.scene().colours);
    }

private:
    DiagramCanvas& m_canvas;
    Badge m_badge;
    QSizeF m_size;
    QPointF m_point;
};

} // namespace

std::unique_ptr<Gesture> panGesture(DiagramCanvas& canvas, const QPointF& start)
{
    return std::make_unique<Pan>(canvas, start);
}

std::unique_ptr<Gesture> bandGesture(DiagramCanvas& canvas, const QPointF& start)
{
    return std::make_unique<Band>(canvas, start);
}

std::unique_ptr<Gesture> moveGesture(DiagramCanvas& canvas, const QPointF& start, int bus)
{
    return std::make_unique<Move>(canvas, start, bus);
}

std::unique_ptr<Gesture> lineGesture(DiagramCanvas& canvas, int bus)
{
    return std::make_unique<DrawLine>(canvas, bus);
}

std::unique_ptr<Gesture> deviceGesture(DiagramCanvas& canvas, const QPointF& start, int badge)
{
    return std::make_unique<CarryDevice>(canvas, start, badge);
}

} // namespace feederplan::ui
