#include "ui/findings/network.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/topology.h"
#include "ui/theme/format.h"

#include <cmath>
#include <numeric>

namespace feederplan::ui {
namespace {

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// More buses or lines than this cannot be told apart along an axis.
constexpr int mostToTellApart = 150;

Axis voltageAxis()
{
    return {Text::tr("Voltage"), QStringLiteral("pu")};
}

std::vector<LimitLine> voltageLimits(const Limits& limits)
{
    std::vector<LimitLine> lines;
    for (const auto& limit : {limits.minVoltagePu, limits.maxVoltagePu}) {
        if (limit) {
            lines.push_back({Text::tr("Limit %1").arg(voltageAxis().describe(*limit)), *limit});
        }
    }
    return lines;
}

/// By the first series, with lines that have no value last.
void sortHighestFirst(Chart& chart)
{
    const Chart given = chart;
    const std::vector<double>& values = given.series.front().y;
    std::vector<int> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{},
                             [&](int line) { return std::isnan(values[line]) ? -1 : values[line]; });
    for (int place = 0; place < count(order); ++place) {
        chart.x.categories[place] = given.x.categories[order[place]];
        for (int series = 0; series < count(chart.series); ++series) {
            chart.series[series].y[place] = given.series[series].y[order[place]];
        }
    }
    chart.x.label = Text::tr("Lines, from the highest down");
}

/// Before and after for each line, from `fold(value so far, line, its flow, period, whether planned)`.
template <class Fold>
Chart lineChart(const Solved& solved, const QString& title, const Axis& y, Fold fold)
{
    const std::vector<Line>& lines = solved.inputs.feeder.lines;
    Chart chart{.title = title, .x = {.label = Text::tr("Line")}, .y = y};
    chart.y.fromZero = true;
    for (const Line& line : lines) {
        chart.x.categories << line.name;
    }
    for (const bool planned : {false, true}) {
        const auto& flows = planned ? solved.after : solved.before;
        Series series{.name = planned ? afterLabel() : beforeLabel(),
                      .shape = barsOrPoints(lines.size()),
                      .y = std::vector(lines.size(), none),
                      .ink = {planned ? Ink::Accent : Ink::Muted}};
        for (int period = 0; period < std::min(count(flows), count(solved.periods)); ++period) {
            for (int line = 0; line < std::min(count(lines), count(flows[period].lines)); ++line) {
                series.y[line] = fold(series.y[line], line, flows[period].lines[line], solved.periods[period], planned);
            }
        }
        chart.series.push_back(std::move(series));
    }
    if (count(lines) > mostToTellApart) {
        sortHighestFirst(chart);
    }
    return chart;
}

} // namespace

Ruler::Kind Ruler::usualKind(const Feeder& feeder)
{
    return count(feeder.buses) > mostToTellApart ? Kind::ByDistance : Kind::ByBus;
}

Ruler::Ruler(const Feeder& feeder, Kind kind) : m_kind(kind), m_places(feeder.buses.size())
{
    for (const Bus& bus : feeder.buses) {
        m_names << bus.name;
    }
    if (kind == Kind::ByBus) {
        m_axis = {.label = Text::tr("Bus"), .categories = m_names};
        for (int bus = 0; bus < count(m_names); ++bus) {
            m_places[bus] = bus;
            m_walk.push_back(bus);
        }
        return;
    }
    // Switches and transformers have no length, so most lines giving one is enough.
    const auto measured =
        std::ranges::count_if(feeder.lines, [](const Line& line) { return line.lengthKm.has_value(); });
    const bool inKm = 2 * measured > count(feeder.lines);
    m_axis = inKm ? Axis{Text::tr("Distance from the source"), QStringLiteral("km")}
                  : Axis{Text::tr("Impedance from the source"), QStringLiteral("Ω")};
    const Topology topology(feeder);
    std::vector<std::vector<int>> fed(feeder.buses.size());
    std::vector<int> waiting;
    for (const int bus : topology.order) {
        if (const int parent = topology.parent(bus); parent >= 0) {
            const Line& line = feeder.lines[topology.feedingLine[bus]];
            m_places[bus] = m_places[parent] + (inKm ? line.lengthKm.value_or(0) : std::hypot(line.rOhm, line.xOhm));
            fed[parent].push_back(bus);
        } else {
            waiting.push_back(bus);
        }
    }
    while (!waiting.empty()) {
        const int bus = waiting.back();
        const int parent = topology.parent(bus);
        waiting.pop_back();
        if (!m_walk.empty() && m_walk.back() != parent) {
            m_walk.insert(m_walk.end(), {-1, parent});
        }
        m_walk.push_back(bus);
        waiting.insert(waiting.end(), fed[bus].begin(), fed[bus].end());
    }
}

Series Ruler::series(const std::vector<double>& byBus, const QString& name, Ink ink) const
{
    Series made{.name = name, .shape = m_names.size() > mostToTellApart ? Shape::Line : Shape::MarkedLine, .ink = ink};
    for (const int bus : m_walk) {
        made.y.push_back(bus >= 0 && bus < count(byBus) ? byBus[bus] : none);
        if (m_kind == Kind::ByDistance) {
            made.x.push_back(bus >= 0 ? m_places[bus] : made.x.back());
            made.notes << (bus >= 0 ? Text::tr("Bus %1").arg(m_names[bus]) : QString());
        }
    }
    return made;
}

Chart Ruler::chart(const QString& title, const Limits& limits) const
{
    return {.title = title,
            .x = m_axis,
            .y = voltageAxis(),
            .limits = voltageLimits(limits),
            .emptyText = Text::tr("The power flow has no solution here. See the Limits tab.")};
}

QString Ruler::busAt(int point) const
{
    return point >= 0 && point < count(m_walk) ? m_names.value(m_walk[point]) : QString();
}

std::optional<double> Ruler::placeOf(const QString& bus) const
{
    const qsizetype index = m_names.indexOf(bus);
    return index < 0 ? std::nullopt : std::optional(m_places[index]);
}

Envelope::Envelope(const std::vector<powerflow::Flow>& flows, int buses) : lowest(buses, none), highest(buses, none)
{
    for (const powerflow::Flow& flow : flows) {
        for (int bus = 0; flow.converged && bus < std::min(buses, count(flow.buses)); ++bus) {
            // Written so that the first value replaces the NaN.
            const powerflow::BusFlow& state = flow.buses[bus];
            lowest[bus] = !state.energised || lowest[bus] < state.voltagePu ? lowest[bus] : state.voltagePu;
            highest[bus] = !state.energised || highest[bus] > state.voltagePu ? highest[bus] : state.voltagePu;
        }
    }
}

std::vector<double> voltagesOf(const powerflow::Flow& flow)
{
    std::vector<double> voltages;
    for (const powerflow::BusFlow& bus : flow.buses) {
        voltages.push_back(flow.converged && bus.energised ? bus.voltagePu : none);
    }
    return voltages;
}

Chart voltageProfile(const Solved& solved, const Ruler& ruler, int period)
{
    Chart chart = ruler.chart(Text::tr("Voltage profile: %1").arg(solved.when(period)), solved.inputs.limits);
    if (period >= 0 && period < std::min(count(solved.before), count(solved.after))) {
        chart.series = {ruler.series(voltagesOf(solved.before[period]), beforeLabel(), {Ink::Muted}),
                        ruler.series(voltagesOf(solved.after[period]), afterLabel(), {Ink::Accent})};
    }
    return chart;
}

Chart voltageEnvelope(const Solved& solved, const Ruler& ruler)
{
    Chart chart = ruler.chart(Text::tr("Lowest and highest voltage of all periods"), solved.inputs.limits);
    for (const bool planned : {false, true}) {
        const Envelope envelope(planned ? solved.after : solved.before, count(solved.inputs.feeder.buses));
        const QString name = planned ? afterLabel() : beforeLabel();
        const Ink ink{planned ? Ink::Accent : Ink::Muted};
        Series highest = ruler.series(envelope.highest, name, ink);
        if (ruler.byBus()) {
            highest.shape = Shape::Band;
            highest.low = envelope.lowest;
        } else {
            highest.name = Text::tr("%1, highest").arg(name);
            highest.shape = Shape::Line;
            highest.dashed = true;
            chart.series.push_back(ruler.series(envelope.lowest, Text::tr("%1, lowest").arg(name), ink));
        }
        chart.series.push_back(std::move(highest));
    }
    return chart;
}

Chart voltageOverTime(const Solved& solved, const Stretch& stretch, const QString& bus)
{
    const int index = indexByName(solved.inputs.feeder.buses).value(bus, -1);
    Chart chart = stretch.chart(
        index < 0 ? Text::tr("Lowest and highest voltage") : Text::tr("Voltage at bus %1").arg(bus), voltageAxis());
    chart.limits = voltageLimits(solved.inputs.limits);
    for (const bool planned : {false, true}) {
        const auto& flows = planned ? solved.after : solved.before;
        Series series = stretch.series(planned ? afterLabel() : beforeLabel(), Shape::MarkedLine,
                                       {planned ? Ink::Accent : Ink::Muted}, [&](int period) {
                                           const powerflow::Flow& flow = flows[period];
                                           const double pu =
                                               index < 0 ? flow.maxVoltagePu : flow.buses[index].voltagePu;
                                           return flow.converged && pu > 0 ? pu : none;
                                       });
        if (index < 0) {
            series.shape = Shape::Band;
            for (const int period : stretch.periods) {
                series.low.push_back(flows[period].converged ? flows[period].minVoltagePu : none);
            }
        }
        chart.series.push_back(std::move(series));
    }
    return chart;
}

Chart loadingChart(const Solved& solved)
{
    const Inputs& inputs = solved.inputs;
    // By outcome, year and line, since the plan may reinforce a line.
    std::array<std::vector<std::vector<double>>, 2> ratingsKva;
    bool rated = false;
    for (const bool planned : {false, true}) {
        for (int year = 1; year <= solved.years(); ++year) {
            auto& ratings = ratingsKva.at(planned ? 1 : 0).emplace_back();
            for (const Line& line : feederInYear(inputs, planned ? solved.result.planned.plan : Plan(), year).lines) {
                ratings.push_back(line.ratingKva.value_or(none));
                rated = rated || line.ratingKva;
            }
        }
    }
    const bool byCurrent = inputs.limits.ratingMeasure == RatingMeasure::Current;
    const auto fold = [&](double most, int line, const powerflow::LineFlow& flow, const Period& period, bool planned) {
        const double rating = ratingsKva.at(planned ? 1 : 0)[period.year - 1][line];
        const double value = rated ? 100 * (byCurrent ? flow.currentKva : flow.kva) / rating : flow.currentA;
        return std::isnan(most) || value > most ? value : most;
    };
    if (!rated) {
        return lineChart(solved, Text::tr("Highest current in each line"), {Text::tr("Current"), QStringLiteral("A")},
                         fold);
    }
    Chart chart =
        lineChart(solved, Text::tr("Highest loading of each line"), {Text::tr("Loading"), QStringLiteral("%")}, fold);
    chart.limits.push_back({Text::tr("Rating"), 100});
    return chart;
}

Chart lineLossChart(const Solved& solved)
{
    const auto fold = [&](double sum, int /*line*/, const powerflow::LineFlow& flow, const Period& period, bool) {
        return (std::isnan(sum) ? 0 : sum) + flow.lossKw * period.hoursPerYear / 1000 / solved.years();
    };
    return lineChart(solved, Text::tr("Yearly losses in each line"), {Text::tr("Losses"), QStringLiteral("MWh")}, fold);
}

} // namespace feederplan::ui
