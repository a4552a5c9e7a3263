#include "ui/plots/chart_frame.h"

#include "core/study/named.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {
namespace {

constexpr double gap = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

bool isBar(const Series& series)
{
    return series.shape == Shape::Bars || series.shape == Shape::Stack;
}

/// Gathers the values that an axis must show.
class Reach {
public:
    explicit Reach(const Axis& axis) : m_axis(axis), m_logarithmic(axis.ticks == Ticks::Logarithmic)
    {
        if (axis.fromZero) {
            add(0);
        }
    }

    void add(double value)
    {
        if (std::isfinite(value) && (!m_logarithmic || value > 0)) {
            m_low = std::min(m_low, value);
            m_high = std::max(m_high, value);
        }
    }

    [[nodiscard]] Span span(double padding, bool padZero) const
    {
        Span whole{m_low, m_high, m_logarithmic};
        if (m_low > m_high) {
            whole = {m_logarithmic ? 1.0 : 0.0, m_logarithmic ? 10.0 : 1.0, m_logarithmic};
        } else if (m_high - m_low <= 1e-9 * std::abs(m_high)) {
            const double room = m_high == 0 ? 1 : 0.05 * std::abs(m_high);
            whole = {m_high == 0 && !padZero ? 0 : m_low - room, m_high + room, m_logarithmic};
        }
        Span padded = whole.part({whole.low == 0 && !padZero ? 0 : -padding, 1 + padding});
        const Span asked{m_axis.min.value_or(padded.low), m_axis.max.value_or(padded.high), m_logarithmic};
        return asked.low < asked.high && (!m_logarithmic || asked.low > 0) ? asked : padded;
    }

private:
    const Axis& m_axis;
    bool m_logarithmic;
    double m_low = infinity;
    double m_high = -infinity;
};

void tidy(Series& series)
{
    if (!series.x.empty()) {
        series.x.resize(series.y.size(), series.x.back());
    }
    series.low.resize(series.shape == Shape::Band ? series.y.size() : 0, gap);
    for (std::size_t point = 0; point < series.y.size(); ++point) {
        if (!std::isfinite(series.xAt(point))) {
            series.x[point] = point > 0 ? series.x[point - 1] : 0;
            series.y[point] = gap;
        }
        if (!std::isfinite(series.y[point]) || (!series.low.empty() && !std::isfinite(series.low[point]))) {
            series.y[point] = gap;
        }
    }
}

double barPitch(const Chart& chart)
{
    double pitch = infinity;
    for (const Series& series : chart.series) {
        for (std::size_t point = 1; isBar(series) && point < series.y.size(); ++point) {
            const double step = std::abs(series.xAt(point) - series.xAt(point - 1));
            pitch = step > 0 ? std::min(pitch, step) : pitch;
        }
    }
    return std::isfinite(pitch) && chart.x.categories.isEmpty() ? pitch : 1;
}

std::vector<Placement> place(const Chart& chart, double pitch)
{
    const bool stacks = std::ranges::count(chart.series, Shape::Stack, &Series::shape) > 0;
    const auto lanes = static_cast<double>(std::ranges::count(chart.series, Shape::Bars, &Series::shape) + stacks);
    const double width = 0.76 * pitch / std::max(1.0, lanes);
    std::map<std::pair<double, bool>, double> heights;
    std::vector<Placement> placements;
    int nextLane = stacks ? 1 : 0;
    for (const Series& series : chart.series) {
        Placement placement{.ordered = std::ranges::is_sorted(series.x)};
        const std::size_t size = series.y.size();
        if (isBar(series)) {
            placement.width = width;
            placement.shift = width * ((series.shape == Shape::Bars ? nextLane++ : 0) - (lanes - 1) / 2);
        } else if (series.isStepped()) {
            placement.width = size > 1 ? series.xAt(size - 1) - series.xAt(size - 2) : 1;
        }
        for (std::size_t point = 0; series.shape == Shape::Stack && point < size; ++point) {
            double& height = heights[{series.xAt(point), series.y[point] < 0}];
            placement.base.push_back(height);
            height += std::isnan(series.y[point]) ? 0 : series.y[point];
        }
        placements.push_back(std::move(placement));
    }
    return placements;
}

double roundStep(double least, std::initializer_list<double> mantissas)
{
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    const auto* found = std::ranges::find_if(mantissas, [&](double each) { return each * power >= least; });
    return (found == mantissas.end() ? 10 : *found) * power;
}

double tickStep(const Axis& axis, double least)
{
    if (axis.ticks == Ticks::Clock) {
        for (const double hours : {0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 12.0}) {
            if (hours >= least) {
                return hours;
            }
        }
        return 24 * roundStep(std::max(1.0, least / 24), {1, 2, 5});
    }
    const bool whole = axis.ticks == Ticks::Whole || !axis.categories.isEmpty();
    return roundStep(whole ? std::max(1.0, least) : least, {1, 2, 5});
}

} // namespace

double Span::at(double fraction) const
{
    return logarithmic ? low * std::pow(high / low, fraction) : low + fraction * (high - low);
}

double Span::fractionOf(double value) const
{
    return logarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

ChartFrame::ChartFrame(Chart described) : chart(std::move(described))
{
    std::ranges::for_each(chart.series, tidy);
    const double pitch = barPitch(chart);
    placements = place(chart, pitch);
    Reach across(chart.x);
    std::array up{Reach(chart.y), Reach(chart.secondY)};
    bool dots = false;
    for (int index = 0; index < count(chart.series); ++index) {
        const Series& series = chart.series[index];
        Reach& reach = up.at(series.onSecondAxis ? 1 : 0);
        hasSecondAxis = hasSecondAxis || series.onSecondAxis;
        dots = dots || series.shape == Shape::Points || series.shape == Shape::MarkedLine;
        for (std::size_t point = 0; point < series.y.size(); ++point) {
            const double room = isBar(series) ? pitch / 2 : 0;
            across.add(series.xAt(point) - room);
            across.add(series.xAt(point) + room);
            reach.add(placements[index].top(series, point));
            reach.add(isBar(series) ? 0 : (series.low.empty() ? gap : series.low[point]));
        }
        if (series.isStepped() && !series.y.empty()) {
            across.add(series.xAt(series.y.size() - 1) + placements[index].width);
        }
    }
    for (const LimitLine& limit : chart.limits) {
        up.at(limit.onSecondAxis ? 1 : 0).add(limit.value);
    }
    if (!chart.x.categories.isEmpty()) {
        // One or two bars would otherwise fill the chart.
        const double room = std::max(0.5, 2 - 0.5 * count(chart.x.categories));
        across.add(-room);
        across.add(count(chart.x.categories) - 1 + room);
    }
    if (!chart.y.categories.isEmpty()) {
        up[0].add(-0.4);
        up[0].add(count(chart.y.categories) - 0.6);
    }
    x = across.span(dots && chart.x.categories.isEmpty() ? 0.025 : 0, true);
    y = up[0].span(0.06, false);
    secondY = up[1].span(0.06, false);
}

std::vector<double> tickValues(const Axis& axis, const Span& span, double wanted)
{
    std::vector<double> values;
    const double decades = span.logarithmic ? std::log10(span.high / span.low) : 0;
    if (decades >= 1) {
        const int stride = static_cast<int>(std::ceil(decades / wanted));
        for (int power = static_cast<int>(std::floor(std::log10(span.low))); power <= std::log10(span.high);
             power += stride) {
            for (const double mantissa : {1.0, 2.0, 5.0}) {
                if (mantissa == 1 || 3 * decades <= wanted) {
                    values.push_back(mantissa * std::pow(10.0, power));
                }
            }
        }
        return values;
    }
    const double step = tickStep(axis, (span.high - span.low) / wanted);
    const double first = std::ceil(span.low / step - 1e-9);
    for (int tick = 0; (first + tick) * step <= span.high + 1e-9 * step && tick < 1000; ++tick) {
        values.push_back((first + tick) * step);
    }
    return values;
}

QString tickLabel(const Axis& axis, const Span& span, double value, double step)
{
    if (!axis.categories.isEmpty() || axis.ticks == Ticks::Clock) {
        return axis.describe(value);
    }
    if (span.logarithmic || step <= 0) {
        return formatValue(value);
    }
    const auto decimals = [](double size) {
        return std::max(0, static_cast<int>(std::ceil(-std::log10(size) - 1e-6)));
    };
    if (std::max(std::abs(span.low), std::abs(span.high)) >= 1e6 && step >= 1e4 && value != 0) {
        return formatFixed(value / 1e6, decimals(step / 1e6)) + u'M';
    }
    return formatFixed(value, decimals(step));
}

} // namespace feederplan::ui
