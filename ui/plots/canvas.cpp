#include "ui/plots/canvas.h"

#include "core/study/named.h"
#include "ui/plots/chart_header.h"
#include "ui/plots/label_fitting.h"
#include "ui/plots/paper.h"
#include "ui/theme/theme.h"

#include <qcustomplot.h>

namespace feederplan::ui {
namespace {

void setTicks(QCPAxis& target, const Axis& axis, const Span& span, double lengthPx)
{
    const TickLabels ticks =
        fitTicks(axis, span, QFontMetricsF(target.tickLabelFont()), lengthPx, target.orientation());
    const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
    ticker->setTicks(ticks.labels);
    target.setTicker(ticker);
    target.setTickLabelRotation(ticks.slanted ? -30 : 0);
}

/// Draws with a function.
class Drawing : public QCPLayerable {
public:
    Drawing(QCustomPlot* plot, const QString& layerName, std::function<void(QPainter&)> paint)
        : QCPLayerable(plot, layerName), m_paint(std::move(paint))
    {
    }

protected:
    void applyDefaultAntialiasingHint(QCPPainter* painter) const override { painter->setAntialiasing(true); }
    void draw(QCPPainter* painter) override { m_paint(*painter); }

private:
    std::function<void(QPainter&)> m_paint;
};

class Plot : public QCustomPlot, public Canvas {
public:
    explicit Plot(QWidget* parent) : QCustomPlot(parent), m_onPaper(parent == nullptr)
    {
        setFocusPolicy(Qt::NoFocus);
        setMinimumSize(1, 1); // QCustomPlot cannot paint into nothing, even while it is hidden.
        setPlottingHint(QCP::phCacheLabels, false);
        setPlottingHint(QCP::phFastPolylines, !m_onPaper);
        new Drawing(this, QStringLiteral("axes"), [this](QPainter& painter) { paintLabels(painter); });
        new Drawing(this, QStringLiteral("overlay"), [this](QPainter& painter) { paintMarks(painter); });
    }

    QWidget& widget() override { return *this; }

    void display(const ChartFrame& frame) override
    {
        m_frame = &frame;
        m_colours = m_onPaper ? Colours::paper() : Colours(parentWidget()->palette());
        m_font = m_onPaper ? paperFont(11) : parentWidget()->font();
        if (!m_onPaper && m_font.pointSizeF() > 0) {
            m_font.setPointSizeF(std::max(8.0, m_font.pointSizeF() * 0.92));
        }
        setBackground(m_colours.background);
        clearPlottables();
        const bool empty = frame.chart.isEmpty();
        dress(*xAxis, frame.x, !empty);
        dress(*yAxis, frame.y, !empty);
        dress(*yAxis2, frame.secondY, !empty && frame.hasSecondAxis);
        for (int index = 0; index < count(frame.chart.series); ++index) {
            addSeries(index);
        }
        setZoom({});
    }

    void setZoom(const Zoom& zoom) override
    {
        m_zoom = zoom;
        m_mark.reset();
        if (!m_onPaper) {
            replot(rpQueuedReplot);
        }
    }

    void setMark(std::optional<QPointF> position) override
    {
        m_mark = position;
        layer(QStringLiteral("overlay"))->replot();
    }

    QRectF plotArea() override
    {
        if (m_laidOut != viewport().size() || mReplotQueued) {
            updateLayout();
        }
        return axisRect()->rect();
    }

protected:
    void updateLayout() override
    {
        if (m_frame != nullptr) {
            const Chart& chart = m_frame->chart;
            const int top = static_cast<int>(header().height()) + 8;
            const double across = std::max(40, viewport().width() - (m_frame->hasSecondAxis ? 130 : 80));
            scale(*xAxis, chart.x, m_frame->x.part(m_zoom.x), across);
            const int foot = xAxis->tickLabelRotation() != 0 ? 75 : 40;
            const double up = std::max(20, viewport().height() - top - foot);
            scale(*yAxis, chart.y, m_frame->y.part(m_zoom.y), up);
            scale(*yAxis2, chart.secondY, m_frame->secondY.part(m_zoom.y), up);
            axisRect()->setMinimumMargins({12, top, 22, 6});
        }
        m_laidOut = viewport().size();
        QCustomPlot::updateLayout();
    }

private:
    [[nodiscard]] ChartHeader header() const
    {
        // On screen the menu button takes the corner.
        return {m_frame->chart, m_font, viewport().width() - (m_onPaper ? 22.0 : 32.0)};
    }

    void dress(QCPAxis& axis, const Span& span, bool shown)
    {
        const QPen rule = &axis == xAxis ? QPen(mix(m_colours.muted, m_colours.background, 0.3), 1) : QPen(Qt::NoPen);
        axis.setVisible(shown);
        axis.setScaleType(span.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
        axis.setBasePen(rule);
        axis.setTickPen(rule);
        axis.setTickLength(0, 3);
        axis.setSubTicks(false);
        axis.setTickLabelPadding(3);
        axis.setLabelPadding(&axis == xAxis ? 1 : 5);
        axis.setPadding(4);
        axis.setTickLabelFont(m_font);
        axis.setLabelFont(m_font);
        axis.setTickLabelColor(m_colours.muted);
        axis.setLabelColor(m_colours.muted);
        axis.grid()->setVisible(shown && &axis == yAxis);
        axis.grid()->setPen(QPen(m_colours.grid, m_onPaper ? 0.6 : 1));
        axis.grid()->setZeroLinePen(QPen(mix(m_colours.muted, m_colours.background, 0.3), 1));
    }

    void scale(QCPAxis& target, const Axis& axis, const Span& span, double lengthPx) const
    {
        const bool fits = QFontMetricsF(m_font).horizontalAdvance(axis.title()) <= lengthPx + 14;
        target.setLabel(fits || axis.unit.isEmpty() ? axis.title() : axis.unit);
        target.setRange(span.low, span.high);
        setTicks(target, axis, span, lengthPx);
    }

    QCPGraph* addLine(QCPAxis* axis, const QList<double>& x, const std::vector<double>& y, const QPen& pen)
    {
        QCPGraph* line = addGraph(xAxis, axis);
        line->setData(x, {y.begin(), y.end()}, std::ranges::is_sorted(x));
        line->setPen(pen);
        return line;
    }

    void addSeries(int index)
    {
        const Series& series = m_frame->chart.series[index];
        const Placement& placement = m_frame->placements[index];
        const QColor colour = seriesColour(m_frame->chart, index, m_colours);
        QCPAxis* axis = series.onSecondAxis ? yAxis2 : yAxis;
        const bool dense = series.y.size() > 600;
        const QPen pen(colour, dense ? 1 : 1.8, series.dashed ? Qt::DashLine : Qt::SolidLine, Qt::RoundCap,
                       Qt::RoundJoin);
        const double dotSize = series.y.size() > 150 ? 3 : 5;
        const bool dots = series.shape == Shape::Points || series.shape == Shape::MarkedLine || series.y.size() == 1;
        const QCPScatterStyle dot(dots ? QCPScatterStyle::ssDisc : QCPScatterStyle::ssNone, colour, dotSize);
        QList<double> x;
        for (std::size_t point = 0; point < series.y.size(); ++point) {
            x << series.xAt(point) + placement.shift;
        }
        std::vector<double> y = series.y;
        if (series.shape == Shape::Bars || series.shape == Shape::Stack) {
            std::ranges::replace_if(
                y, [](double value) { return std::isnan(value); }, 0);
            addBars(axis, x, y, placement, colour);
        } else if (series.shape == Shape::Band) {
            const QPen edge(withAlpha(colour, 0.55), 1);
            QCPGraph* low = addLine(axis, x, series.low, edge);
            QCPGraph* high = addLine(axis, x, y, edge);
            high->setBrush(withAlpha(colour, 0.22));
            high->setChannelFillGraph(low);
        } else if (series.isStepped() && !y.empty()) {
            x << x.back() + placement.width;
            y.push_back(y.back());
            const QPen ribbon(colour, count(m_frame->chart.y.categories) > 9 ? 5 : 11, Qt::SolidLine, Qt::FlatCap);
            addLine(axis, x, y, series.shape == Shape::Ribbon ? ribbon : pen)->setLineStyle(QCPGraph::lsStepLeft);
        } else if (placement.ordered || series.shape == Shape::Points) {
            QCPGraph* line = addLine(axis, x, y, pen);
            line->setLineStyle(series.shape == Shape::Points ? QCPGraph::lsNone : QCPGraph::lsLine);
            line->setScatterStyle(dot);
        } else {
            auto* curve = new QCPCurve(xAxis, axis);
            curve->setData(x, {y.begin(), y.end()});
            curve->setPen(pen);
            curve->setScatterStyle(dot);
        }
    }

    void addBars(QCPAxis* axis, const QList<double>& x, const std::vector<double>& y, const Placement& placement,
                 const QColor& colour)
    {
        QCPBars* below = nullptr;
        for (int index = 0; !placement.base.empty() && index < plottableCount(); ++index) {
            auto* other = qobject_cast<QCPBars*>(plottable(index));
            below =
                other != nullptr && other->property("stacked").toBool() && other->valueAxis() == axis ? other : below;
        }
        auto* bars = new QCPBars(xAxis, axis);
        bars->setProperty("stacked", !placement.base.empty());
        bars->setData(x, {y.begin(), y.end()});
        bars->setWidth(placement.width);
        bars->setBaseValue(axis->scaleType() == QCPAxis::stLogarithmic ? 1e-12 : 0);
        bars->setPen(Qt::NoPen);
        bars->setBrush(colour);
        bars->setAntialiasedFill(m_onPaper || x.size() > 100);
        bars->setStackingGap(0);
        bars->moveAbove(below);
    }

    void paintLabels(QPainter& painter) const
    {
        if (m_frame == nullptr) {
            return;
        }
        const Chart& chart = m_frame->chart;
        const QRectF area = axisRect()->rect();
        header().paint(painter, m_colours);
        painter.setFont(m_font);
        if (chart.isEmpty()) {
            painter.setPen(m_colours.muted);
            painter.drawText(area, Qt::AlignCenter | Qt::TextWordWrap, chart.emptyText);
            return;
        }
        const QFontMetricsF metrics(m_font);
        for (const LimitLine& limit : chart.limits) {
            const double level = (limit.onSecondAxis ? yAxis2 : yAxis)->coordToPixel(limit.value);
            if (level < area.top() - 1 || level > area.bottom()) {
                continue;
            }
            painter.setPen(QPen(limit.ink.in(m_colours), 1.1, Qt::DashLine));
            painter.drawLine(QPointF(area.left(), level), QPointF(area.right(), level));
            const QRectF box = limitLabelBox(*m_frame, m_frame->x.part(m_zoom.x), m_frame->y.part(m_zoom.y), area,
                                             level, {metrics.horizontalAdvance(limit.label) + 6, metrics.height()});
            if (!limit.label.isEmpty()) {
                painter.fillRect(box, withAlpha(m_colours.background, 0.75));
                painter.drawText(box, Qt::AlignCenter, limit.label);
            }
        }
    }

    void paintMarks(QPainter& painter) const
    {
        if (m_frame == nullptr || m_frame->chart.isEmpty()) {
            return;
        }
        const QRectF area = axisRect()->rect();
        if (const auto at = m_frame->chart.cursor; at && xAxis->range().contains(*at)) {
            const double position = xAxis->coordToPixel(*at);
            painter.setPen(QPen(withAlpha(m_colours.text, 0.55), 1));
            painter.drawLine(QPointF(position, area.top()), QPointF(position, area.bottom()));
            painter.setBrush(m_colours.text);
            painter.drawPolygon(
                QPolygonF({{position - 3, area.top() - 4}, {position + 3, area.top() - 4}, {position, area.top()}}));
        }
        if (m_mark) {
            painter.setPen(QPen(m_colours.text, 1.5));
            painter.setBrush(m_colours.background);
            painter.drawEllipse(*m_mark, 3.5, 3.5);
        }
    }

    const bool m_onPaper;
    const ChartFrame* m_frame = nullptr;
    Colours m_colours = Colours::paper();
    QFont m_font;
    Zoom m_zoom;
    QSize m_laidOut;
    std::optional<QPointF> m_mark;
};

} // namespace

Canvas* Canvas::create(QWidget* parent)
{
    return new Plot(parent);
}

QFont paperFont(int pixelSize, QFont::Weight weight)
{
    QFont font({QStringLiteral("Inter"), QStringLiteral("DejaVu Sans")});
    font.setPixelSize(pixelSize);
    font.setWeight(weight);
    font.setHintingPreference(QFont::PreferNoHinting);
    // Ligatures and alternate glyphs would keep words in a PDF from being found.
    font.setStyleStrategy(QFont::PreferNoShaping);
    return font;
}

struct PaperPainter::State {
    QCPPainter painter;
};

PaperPainter::PaperPainter(QPaintDevice& device) : m_state(std::make_unique<State>())
{
    QCPPainter& painter = m_state->painter;
    if (painter.begin(&device)) {
        painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNoCaching | QCPPainter::pmNonCosmetic);
        painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    }
}

PaperPainter::~PaperPainter() = default;

QPainter& PaperPainter::painter() const
{
    return m_state->painter;
}

void PaperPainter::paintChart(const QRectF& area, const Chart& chart) const
{
    const ChartFrame frame(chart);
    Plot plot(nullptr);
    plot.display(frame);
    plot.setAntialiasedElements(QCP::aeAll);
    QCPPainter& painter = m_state->painter;
    painter.save();
    painter.translate(area.topLeft());
    plot.toPainter(&painter, qRound(area.width()), qRound(area.height()));
    painter.restore();
}

} // namespace feederplan::ui
