#include "ui/plots/chart_view.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/canvas.h"
#include "ui/plots/chart_files.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"

#include <QApplication>
#include <QClipboard>
#include <QMenu>
#include <QToolButton>
#include <QToolTip>
#include <QWheelEvent>

#include <cmath>

namespace feederplan::ui {
namespace {

/// `span` scaled about the fraction `pivot` of it and moved by `shift` of its length, kept between 0 and 1.
Span moved(const Span& span, double factor, double pivot, double shift)
{
    const double length = std::clamp((span.high - span.low) * factor, 1e-4, 1.0);
    const double low = std::clamp(span.at(pivot) + (shift - pivot) * length, 0.0, 1 - length);
    return {low, low + length};
}

QString valueText(const Chart& chart, const Series& series, int point)
{
    const Axis& axis = series.onSecondAxis ? chart.secondY : chart.y;
    QString value = axis.describe(series.y[point]);
    if (series.shape == Shape::Band) {
        value = Text::tr("%1 to %2").arg(formatValue(series.low[point]), value);
    }
    const QString name = series.name.isEmpty() ? axis.label : series.name;
    return name.isEmpty() ? value : QStringLiteral("%1: %2").arg(name, value);
}

} // namespace

struct ChartView::State {
    struct Hit {
        int series = 0;
        int point = 0;
        QPointF position;
    };

    [[nodiscard]] QPointF pixel(const QRectF& area, double x, double y, bool secondAxis = false) const
    {
        const Span up = (secondAxis ? frame.secondY : frame.y).part(zoom.y);
        return {area.left() + area.width() * frame.x.part(zoom.x).fractionOf(x),
                area.bottom() - area.height() * up.fractionOf(y)};
    }

    [[nodiscard]] std::optional<Hit> nearest(const QPointF& position) const
    {
        const QRectF area = canvas->plotArea();
        const QRectF reach = area.adjusted(-6, -6, 6, 6);
        std::optional<Hit> best;
        double least = std::numeric_limits<double>::infinity();
        for (int index = 0; reach.contains(position) && index < count(frame.chart.series); ++index) {
            const Series& series = frame.chart.series[index];
            const Placement& placement = frame.placements[index];
            // Along a curve the x decides; among loose points, the plain distance.
            const double heightWeight = placement.ordered && series.shape != Shape::Points ? 0.01 : 1;
            for (int point = 0; point < count(series.y); ++point) {
                double x = series.xAt(point) + placement.shift;
                if (series.isStepped()) {
                    x += (point + 1 < count(series.y) ? series.xAt(point + 1) - x : placement.width) / 2;
                }
                const QPointF at = pixel(area, x, placement.top(series, point), series.onSecondAxis);
                const double distance = std::hypot(at.x() - position.x(), heightWeight * (at.y() - position.y()));
                if (distance < least && at.x() >= reach.left() && at.x() <= reach.right()) {
                    least = distance;
                    best = Hit{index, point, at};
                }
            }
        }
        return best;
    }

    void setZoom(const Zoom& wanted)
    {
        zoom = wanted;
        canvas->setZoom(zoom);
    }

    [[nodiscard]] Chart inView() const
    {
        Chart chart = frame.chart;
        const auto narrow = [](Axis& axis, const Span& span) {
            axis.min = span.low;
            axis.max = span.high;
        };
        narrow(chart.x, frame.x.part(zoom.x));
        narrow(chart.y, frame.y.part(zoom.y));
        narrow(chart.secondY, frame.secondY.part(zoom.y));
        chart.cursor.reset();
        return chart;
    }

    void wheel(const QWheelEvent& event)
    {
        const QRectF area = canvas->plotArea();
        const double factor = std::pow(0.8, (event.angleDelta().y() + event.angleDelta().x()) / 120.0);
        Zoom wanted = zoom;
        if (event.modifiers() != Qt::NoModifier || event.position().x() < area.left()) {
            wanted.y = moved(zoom.y, factor, (area.bottom() - event.position().y()) / area.height(), 0);
        } else {
            wanted.x = moved(zoom.x, factor, (event.position().x() - area.left()) / area.width(), 0);
        }
        setZoom(wanted);
    }

    void drag(const QPointF& position)
    {
        const QPointF by = position - *pressedAt;
        dragged = dragged || by.manhattanLength() >= QApplication::startDragDistance();
        if (dragged) {
            const QRectF area = canvas->plotArea();
            setZoom({moved(zoom.x, 1, 0, -by.x() / area.width()), moved(zoom.y, 1, 0, by.y() / area.height())});
            pressedAt = position;
        }
    }

    Canvas* canvas = nullptr;
    QToolButton* menuButton = nullptr;
    ChartFrame frame;
    Zoom zoom;
    std::optional<QPointF> pressedAt;
    bool dragged = false;
};

ChartView::ChartView(QWidget* parent) : QWidget(parent), m_state(std::make_unique<State>())
{
    setFocusPolicy(Qt::StrongFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    m_state->canvas = Canvas::create(this);
    m_state->canvas->widget().setObjectName(QStringLiteral("chartCanvas"));
    m_state->canvas->widget().installEventFilter(this);
    auto* button = m_state->menuButton = new QToolButton(this);
    button->setIcon(icon(QStringLiteral("export")));
    button->setIconSize({14, 14});
    button->setAutoRaise(true);
    button->setFocusPolicy(Qt::NoFocus);
    button->setToolTip(tr("Copy or save this chart"));
    connect(button, &QToolButton::clicked, this,
            [this, button] { showMenu(mapToGlobal(button->geometry().bottomLeft())); });
    redraw();
}

ChartView::~ChartView()
{
    // Under the mouse it would be sent a last event, half destroyed.
    m_state->canvas->widget().removeEventFilter(this);
    delete m_state->canvas; // It reads the frame.
}

void ChartView::setChart(Chart chart)
{
    ChartFrame frame(std::move(chart));
    setCursorAt(frame.chart.cursor);
    if (frame.chart == m_state->frame.chart) {
        return;
    }
    if (frame.chart.x != m_state->frame.chart.x || frame.x != m_state->frame.x) {
        m_state->zoom = {};
    }
    m_state->frame = std::move(frame);
    setAccessibleName(m_state->frame.chart.title);
    redraw();
}

void ChartView::redraw()
{
    m_state->canvas->display(m_state->frame);
    m_state->canvas->setZoom(m_state->zoom);
    m_state->menuButton->setVisible(!chart().isEmpty());
}

const Chart& ChartView::chart() const
{
    return m_state->frame.chart;
}

void ChartView::setCursorAt(std::optional<double> x)
{
    if (std::exchange(m_state->frame.chart.cursor, x) != x) {
        m_state->canvas->setMark({});
    }
}

QPoint ChartView::positionOf(double x, double y) const
{
    return m_state->pixel(m_state->canvas->plotArea(), x, y).toPoint();
}

QString ChartView::readingAt(const QPoint& position) const
{
    const auto hit = m_state->nearest(position);
    if (!hit) {
        return {};
    }
    const Series& found = chart().series[hit->series];
    const Axis& axis = chart().x;
    QStringList lines{found.notes.value(hit->point)};
    if (lines[0].isEmpty()) {
        lines[0] = (axis.label + u' ' + axis.describe(found.xAt(hit->point))).trimmed();
    }
    for (const Series& series : chart().series) {
        const bool alongside = series.y.size() == found.y.size() && !std::isnan(series.y[hit->point]) &&
                               (found.shape != Shape::Points || series.x == found.x) &&
                               (series.xAt(hit->point) == found.xAt(hit->point) || series.shape == Shape::Steps ||
                                found.shape == Shape::Steps);
        if (alongside) {
            lines << valueText(chart(), series, hit->point);
        }
    }
    return lines.join(u'\n');
}

bool ChartView::isZoomed() const
{
    return m_state->zoom != Zoom{};
}

void ChartView::showAll()
{
    m_state->setZoom({});
}

void ChartView::save(const QString& path) const
{
    saveChart(m_state->inView(), size().expandedTo({720, 360}), path);
}

QSize ChartView::sizeHint() const
{
    return {420, 220};
}

QSize ChartView::minimumSizeHint() const
{
    return {160, 90};
}

bool ChartView::eventFilter(QObject* watched, QEvent* event)
{
    State& state = *m_state;
    if (event->type() == QEvent::Leave) {
        state.canvas->setMark({});
    }
    const auto* mouse = dynamic_cast<QSinglePointEvent*>(event);
    if (mouse == nullptr || event->type() == QEvent::Enter) {
        return QWidget::eventFilter(watched, event);
    }
    if (const auto* wheel = dynamic_cast<QWheelEvent*>(event)) {
        state.wheel(*wheel);
    } else if (event->type() == QEvent::MouseButtonDblClick) {
        showAll();
    } else if (event->type() == QEvent::MouseButtonPress && mouse->button() == Qt::LeftButton) {
        state.pressedAt = mouse->position();
        state.dragged = false;
    } else if (event->type() == QEvent::MouseButtonRelease) {
        const bool clicked = std::exchange(state.pressedAt, std::nullopt) && !state.dragged;
        if (const auto hit = state.nearest(mouse->position()); hit && clicked) {
            emit pointClicked(hit->series, hit->point);
        }
    } else if (event->type() == QEvent::MouseMove && state.pressedAt) {
        state.drag(mouse->position());
    } else if (event->type() == QEvent::MouseMove) {
        const auto hit = state.nearest(mouse->position());
        state.canvas->setMark(hit ? std::optional(hit->position) : std::nullopt);
        QToolTip::showText(mouse->globalPosition().toPoint(), plainToolTip(readingAt(mouse->position().toPoint())),
                           &state.canvas->widget());
    }
    event->accept();
    return true;
}

void ChartView::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
        redraw();
    }
    QWidget::changeEvent(event);
}

void ChartView::resizeEvent(QResizeEvent* /*event*/)
{
    m_state->canvas->widget().setGeometry(rect());
    m_state->menuButton->setGeometry(width() - 25, 1, 22, 22);
}

void ChartView::contextMenuEvent(QContextMenuEvent* event)
{
    if (!chart().isEmpty()) {
        showMenu(event->globalPos());
    }
}

void ChartView::keyPressEvent(QKeyEvent* event)
{
    const Zoom zoom = m_state->zoom;
    const int key = event->key();
    if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
        m_state->setZoom({moved(zoom.x, key == Qt::Key_Minus ? 1.25 : 0.8, 0.5, 0), zoom.y});
    } else if (key == Qt::Key_Left || key == Qt::Key_Right) {
        m_state->setZoom({moved(zoom.x, 1, 0, key == Qt::Key_Left ? -0.1 : 0.1), zoom.y});
    } else if (key == Qt::Key_Home) {
        showAll();
    } else {
        QWidget::keyPressEvent(event);
    }
}

void ChartView::showMenu(const QPoint& globalPosition)
{
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(icon(QStringLiteral("fit")), tr("Show &all"), this, &ChartView::showAll)->setEnabled(isZoomed());
    menu->addSeparator();
    menu->addAction(icon(QStringLiteral("copy")), tr("&Copy as picture"), this, [this] {
        QApplication::clipboard()->setImage(chartImage(m_state->inView(), size().expandedTo({720, 360})));
    });
    menu->addAction(icon(QStringLiteral("save")), tr("&Save as PNG, SVG, PDF or CSV…"), this, &ChartView::askAndSave);
    menu->popup(globalPosition);
}

void ChartView::askAndSave()
{
    const QString path = askSavePath(
        this, tr("Save chart"), chart().title.isEmpty() ? tr("chart") : chart().title,
        {tr("PNG picture (*.png)"), tr("SVG drawing (*.svg)"), tr("PDF (*.pdf)"), tr("Values as CSV (*.csv)")});
    try {
        if (!path.isEmpty()) {
            save(path);
        }
    } catch (const InputError& error) {
        showFailure(this, tr("Save chart"), error.message());
    }
}

} // namespace feederplan::ui
