#include "ui/plots/label_fitting.h"

#include "core/study/named.h"

#include <QFontMetricsF>

#include <cmath>

namespace feederplan::ui {
namespace {

constexpr double widestNamePx = 110;
/// Up to this many names are each worth reading, so they are slanted rather than thinned out.
constexpr int fewNames = 12;

template <class Labels>
double widest(const Labels& labels, const QFontMetricsF& metrics)
{
    double width = 0;
    for (const QString& label : labels) {
        width = std::max(width, metrics.horizontalAdvance(label));
    }
    return width;
}

QMap<double, QString> numberTicks(const Axis& axis, const Span& span, double wanted)
{
    const std::vector<double> values = tickValues(axis, span, std::max(2.0, wanted));
    QMap<double, QString> ticks;
    for (const double value : values) {
        ticks.insert(value, tickLabel(axis, span, value, values.size() > 1 ? values[1] - values[0] : 0));
    }
    return ticks;
}

/// Each name on one line, leaving out as many as would touch where they are `pitchPx` apart.
QMap<double, QString> stackedNames(const QStringList& names, const QFontMetricsF& metrics, double pitchPx)
{
    QMap<double, QString> ticks;
    const int stride = static_cast<int>(std::ceil(0.9 * metrics.height() / pitchPx));
    for (int index = 0; index < count(names); index += stride) {
        ticks.insert(index, metrics.elidedText(names[index], Qt::ElideRight, widestNamePx));
    }
    return ticks;
}

/// Side by side, on two lines if need be.
TickLabels namesAcross(const QStringList& names, const QFontMetricsF& metrics, double pitchPx)
{
    const double room = pitchPx >= 48 ? pitchPx - 6 : std::min(widestNamePx, widest(names, metrics) + 1);
    const int stride = pitchPx >= 48 ? 1 : static_cast<int>(std::ceil((room + 9) / pitchPx));
    TickLabels ticks;
    bool whole = stride == 1;
    for (int index = 0; index < count(names); index += stride) {
        QStringList lines{names[index]};
        while (metrics.horizontalAdvance(lines[0]) > room && lines[0].contains(u' ')) {
            lines = {lines[0].section(u' ', 0, -2), (lines[0].section(u' ', -1) + u' ' + lines.value(1)).trimmed()};
        }
        whole = whole && widest(lines, metrics) <= room;
        for (QString& line : lines) {
            line = metrics.elidedText(line, Qt::ElideRight, room);
        }
        ticks.labels.insert(index, lines.join(u'\n'));
    }
    if (!whole && count(names) <= fewNames && pitchPx < widestNamePx) {
        return {stackedNames(names, metrics, pitchPx / 2), true};
    }
    return ticks;
}

/// How many pieces of the data, or the cursor, reach into `box`.
int hiddenBy(const QRectF& box, const ChartFrame& frame, const Span& x, const Span& y, const QRectF& area)
{
    const auto pixel = [&](double across, double up) {
        return QPointF(area.left() + area.width() * x.fractionOf(across),
                       area.bottom() - area.height() * y.fractionOf(up));
    };
    const double cursor = frame.chart.cursor ? pixel(*frame.chart.cursor, y.low).x() : -1;
    int hidden = cursor >= box.left() && cursor <= box.right() ? 1 : 0;
    for (int index = 0; index < count(frame.chart.series); ++index) {
        const Series& series = frame.chart.series[index];
        const Placement& placement = frame.placements[index];
        const bool bar = series.shape == Shape::Bars || series.shape == Shape::Stack;
        for (std::size_t point = 0; !series.onSecondAxis && point < series.y.size(); ++point) {
            const std::size_t next = series.shape == Shape::Points ? point : std::min(point + 1, series.y.size() - 1);
            const double at = series.xAt(point) + placement.shift;
            const double other = series.low.empty() ? series.y[next] : series.low[next];
            const QRectF piece = bar ? QRectF(pixel(at - placement.width / 2, 0),
                                              pixel(at + placement.width / 2, placement.top(series, point)))
                                     : QRectF(pixel(at, series.y[point]), pixel(series.xAt(next), other));
            const bool drawn = std::isfinite(piece.top() + piece.bottom());
            hidden += drawn && piece.normalized().adjusted(-2, -2, 2, 2).intersects(box) ? 1 : 0;
        }
    }
    return hidden;
}

} // namespace

TickLabels fitTicks(const Axis& axis, const Span& span, const QFontMetricsF& metrics, double lengthPx,
                    Qt::Orientation orientation)
{
    const double pitchPx = lengthPx / (span.high - span.low);
    if (!axis.categories.isEmpty()) {
        return orientation == Qt::Horizontal ? namesAcross(axis.categories, metrics, pitchPx)
                                             : TickLabels{stackedNames(axis.categories, metrics, pitchPx)};
    }
    const auto ticks = numberTicks(axis, span, std::clamp(lengthPx / (2.1 * metrics.height()), 4.5, 12.0));
    if (orientation == Qt::Vertical) {
        return {ticks};
    }
    return {numberTicks(axis, span, lengthPx / std::max(44.0, widest(ticks, metrics) + 24))};
}

QRectF limitLabelBox(const ChartFrame& frame, const Span& x, const Span& y, const QRectF& area, double levelPx,
                     const QSizeF& size)
{
    QRectF best({area.left() + 4, levelPx + 1}, size);
    int least = std::numeric_limits<int>::max();
    for (const double along : {0.0, 1.0, 0.5, 0.25, 0.75}) {
        for (const double top : {levelPx - size.height() - 1, levelPx + 1}) {
            const QRectF box({area.left() + 4 + along * std::max(0.0, area.width() - size.width() - 8), top}, size);
            if (least == 0 || box.top() < area.top() || box.bottom() > area.bottom()) {
                continue;
            }
            if (const int hidden = hiddenBy(box, frame, x, y, area); hidden < least) {
                least = hidden;
                best = box;
            }
        }
    }
    return best;
}

} // namespace feederplan::ui
