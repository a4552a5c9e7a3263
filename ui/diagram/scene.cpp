#include "ui/diagram/scene.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"
#include <cmath>

namespace feederplan::ui {
namespace {

using Sample = Legend::Sample;
using Values = std::vector<std::optional<double>>;

/// Slack on limits, so that a plan which just meets one is not drawn as breaking it.
constexpr double voltageSlackPu = 5e-5;
constexpr double loadingSlack = 1e-3;

class SceneBuilder {
public:
    SceneBuilder(const Inputs& inputs, const Topology& topology, const Moment& moment, const Colours& colours)
        : m_inputs(inputs), m_topology(topology), m_moment(moment), m_colours(colours),
          m_busIndex(indexByName(inputs.feeder.buses)), m_lineIndex(indexByName(inputs.feeder.lines))
    {
        m_scene.colours = colours;
        addBuses();
        addLines();
        addBadges();
    }

    void colourBy(Colouring colouring, const powerflow::Flow* counterpart)
    {
        if (!m_moment.flow.converged) {
            return;
        }
        if (colouring == Colouring::Voltage) {
            colourByVoltage();
        } else if (colouring == Colouring::Loading) {
            colourByLoading(counterpart);
        } else if (colouring == Colouring::Loss) {
            colourLinesUpToLargest(Text::tr("Loss (kW)"), &powerflow::LineFlow::lossKw, counterpart);
        }
        markLimits();
    }

    void lay(const Overlay& overlay)
    {
        for (const auto& [name, closed] : overlay.lineClosed.asKeyValueRange()) {
            if (const int line = m_lineIndex.value(name, -1); line >= 0) {
                m_scene.lines[line].state = closed ? LineLook::State::Closed : LineLook::State::Open;
                m_scene.lines[line].hasSwitch = true;
                m_scene.lines[line].colour = closed ? plainColour() : m_colours.muted;
            }
        }
        if (!overlay.busValues.isEmpty() || !overlay.lineValues.isEmpty()) {
            layValues(overlay);
        }
        for (const Overlay::Mark& mark : overlay.marks) {
            const std::array tones{m_colours.good, m_colours.warning, m_colours.bad, m_colours.accent};
            const QColor colour = tones.at(static_cast<std::size_t>(mark.tone));
            const auto pickOut = [&](auto& looks, const QHash<QString, int>& index, const QStringList& names) {
                for (const QString& name : names) {
                    if (const int position = index.value(name, -1); position >= 0) {
                        looks[position].colour = looks[position].halo = colour;
                    }
                }
            };
            pickOut(m_scene.buses, m_busIndex, mark.buses);
            pickOut(m_scene.lines, m_lineIndex, mark.lines);
            m_scene.legend.entries.push_back({Sample::Halo, colour, mark.label});
        }
    }

    Scene finish()
    {
        const auto explain = [&](const auto& list, auto shows, Sample sample, const QString& label) {
            if (std::ranges::any_of(list, shows)) {
                m_scene.legend.entries.push_back({sample, m_colours.muted, label});
            }
        };
        const auto& badges = m_scene.badges;
        explain(
            badges, [](const Badge& badge) { return badge.isPlanned() && !badge.pending; }, Sample::Filled,
            Text::tr("Planned"));
        explain(
            badges, [](const Badge& badge) { return badge.pending; }, Sample::Pending,
            m_moment.planOutOfDate ? Text::tr("Earlier plan") : Text::tr("Later year"));
        explain(
            badges,
            [](const Badge& badge) {
                return badge.role == Badge::Role::Existing || badge.role == Badge::Role::Fixture;
            },
            Sample::Hollow, Text::tr("Existing"));
        explain(
            m_scene.lines, [](const LineLook& line) { return line.state == LineLook::State::Open; }, Sample::Dashed,
            Text::tr("Open"));
        explain(
            m_scene.lines, [](const LineLook& line) { return line.state == LineLook::State::Unbuilt; }, Sample::Dotted,
            Text::tr("Possible route"));
        return std::move(m_scene);
    }

private:
    [[nodiscard]] QColor plainColour() const { return mix(m_colours.text, m_colours.background, 0.2); }
    [[nodiscard]] bool hasSupply(int bus) const
    {
        return m_moment.flow.converged && m_moment.flow.buses[bus].energised;
    }

    void addBuses()
    {
        for (const Bus& bus : m_inputs.feeder.buses) {
            m_scene.buses.push_back({bus.name, {}, plainColour(), {}, bus.loadKw != 0 || bus.loadKvar != 0});
        }
        for (const Source& source : m_inputs.feeder.sources) {
            if (const int bus = m_busIndex.value(source.bus, -1); bus >= 0) {
                m_scene.buses[bus].isSource = true;
            }
        }
    }

    void addLines()
    {
        const auto& buses = m_inputs.feeder.buses;
        for (int index = 0; index < count(m_topology.ends); ++index) {
            const Line& line = m_moment.feeder.lines[index];
            const auto& ends = m_topology.ends[index];
            LineLook look;
            look.colour = line.inService() ? plainColour() : m_colours.muted;
            if (!line.inService()) {
                look.state = line.built ? LineLook::State::Open : LineLook::State::Unbuilt;
            }
            look.hasSwitch = line.built && (line.hasSwitch || !line.closed || !m_inputs.feeder.lines[index].closed);
            look.isTransformer = ends.drawable() && (buses[ends.from].nominalKv != buses[ends.to].nominalKv ||
                                                     line.tapRatio != 1 || line.shiftDeg != 0);
            m_scene.lines.push_back(look);
        }
    }

    void addBadge(Badge::Role role, const Device& device)
    {
        Badge badge{role, device, describeSize(device)};
        if (sitsOnLine(device.kind) || (role == Badge::Role::Ban && !m_busIndex.contains(device.site))) {
            badge.line = m_lineIndex.value(device.site, -1);
        } else {
            badge.bus = m_busIndex.value(device.site, -1);
        }
        if (badge.bus < 0 && (badge.line < 0 || !m_topology.ends[badge.line].drawable())) {
            return;
        }
        if (role == Badge::Role::Ban) {
            badge.text.clear();
        } else if (badge.text.isEmpty()) {
            badge.text = device.type;
        } else if (device.kind == DeviceKind::Substation && role != Badge::Role::Existing) {
            badge.text.prepend(u'+');
        }
        if (badge.isPlanned()) {
            if (m_inputs.economics.years > 1) {
                badge.text = Text::tr("%1, year %2").arg(badge.text, QString::number(device.year));
            }
            badge.pending = device.year > m_moment.year || (role == Badge::Role::Planned && m_moment.planOutOfDate);
            if (badge.line >= 0 && !badge.pending) {
                m_scene.lines[badge.line].halo = m_colours.device(device.kind);
            }
        }
        m_scene.badges.push_back(badge);
    }

    void addBadges()
    {
        for (const Device& device : m_moment.plan) {
            const bool pinned = std::ranges::count(m_inputs.pinned, device) > 0;
            addBadge(pinned ? Badge::Role::Pinned : Badge::Role::Planned, device);
        }
        for (const Device& device : m_inputs.existing) {
            addBadge(Badge::Role::Existing, device);
        }
        const auto rounded = [](double size) { return std::round(10 * size) / 10; };
        for (const Infeed& infeed : m_inputs.feeder.infeeds) {
            addBadge(Badge::Role::Fixture, {DeviceKind::Generator, infeed.name, infeed.bus, 1, rounded(infeed.kw)});
        }
        for (const Bus& bus : m_inputs.feeder.buses) {
            if (bus.shuntKvar > 0) {
                addBadge(Badge::Role::Fixture,
                         {DeviceKind::Capacitor, Text::tr("Shunt"), bus.name, 1, rounded(bus.shuntKvar)});
            }
        }
        for (const Ban& ban : m_inputs.forbidden) {
            const DeviceType* type = findNamed(m_inputs.catalog, ban.type);
            addBadge(Badge::Role::Ban, {type != nullptr ? type->kind : DeviceKind::Pv, ban.type, ban.site});
        }
    }

    /// Colours what has a value. The others follow their neighbours, so that the feeder reads as one.
    void applyScale(const Values& buses, const Values& lines, double weakEnd, double strongEnd)
    {
        const auto colourOf = [&](double value) {
            return m_colours.scale(weakEnd == strongEnd ? 0 : (value - weakEnd) / (strongEnd - weakEnd));
        };
        for (int bus = 0; bus < count(buses); ++bus) {
            if (buses[bus]) {
                m_scene.buses[bus].colour = colourOf(*buses[bus]);
            }
        }
        for (int line = 0; buses.empty() && line < count(lines); ++line) {
            if (const int fed = m_topology.fedBus(line); fed >= 0 && lines[line]) {
                m_scene.buses[fed].colour = colourOf(*lines[line]);
            }
        }
        for (int line = 0; line < count(m_scene.lines); ++line) {
            LineLook& look = m_scene.lines[line];
            const auto& ends = m_topology.ends[line];
            const int farBus = m_topology.fedBus(line) >= 0 ? m_topology.fedBus(line) : ends.to;
            if (!lines.empty() && lines[line]) {
                look.colour = colourOf(*lines[line]);
            } else if (look.state == LineLook::State::Closed && ends.drawable() && !buses.empty() && buses[farBus]) {
                look.colour = m_scene.buses[farBus].colour;
            }
        }
    }

    void setScale(const QString& title, const QString& low, const QString& high)
    {
        if (low == high) {
            m_scene.legend.entries.push_back(
                {Sample::Filled, m_colours.scale(0), Text::tr("%1: %2 everywhere").arg(title, low)});
            return;
        }
        m_scene.legend.title = title;
        m_scene.legend.low = low;
        m_scene.legend.high = high;
    }

    /// The range follows the limits and not the flow, so that colours compare between times and plans.
    void colourByVoltage()
    {
        const double low = std::min(m_inputs.limits.minVoltagePu.value_or(0.95) - 0.03, 0.95);
        double high = std::max(m_inputs.limits.maxVoltagePu.value_or(1.05), 1.0);
        for (const Source& source : m_inputs.feeder.sources) {
            high = std::max(high, source.voltagePu);
        }
        Values voltages(m_scene.buses.size());
        for (int bus = 0; bus < count(voltages); ++bus) {
            if (hasSupply(bus)) {
                voltages[bus] = m_moment.flow.buses[bus].voltagePu;
                m_scene.buses[bus].value = formatFixed(*voltages[bus], 3);
            }
        }
        applyScale(voltages, {}, high, low);
        setScale(Text::tr("Voltage (pu)"), formatFixed(low, 2), formatFixed(high, 2));
        m_scene.legend.reversed = true;
    }

    void colourByLoading(const powerflow::Flow* counterpart)
    {
        if (std::ranges::none_of(m_moment.feeder.lines, [](const Line& line) { return line.ratingKva.has_value(); })) {
            colourLinesUpToLargest(Text::tr("No ratings, so current (A)"), &powerflow::LineFlow::currentA, counterpart);
            return;
        }
        Values loadings(m_scene.lines.size());
        for (int line = 0; line < count(loadings); ++line) {
            loadings[line] = loadingOf(m_inputs, m_moment, line);
            m_scene.lines[line].value = loadings[line] ? formatPercent(*loadings[line], 0) : QString();
        }
        applyScale({}, loadings, 0, 1);
        setScale(Text::tr("Loading"), formatPercent(0, 0), formatPercent(1, 0));
    }

    void colourLinesUpToLargest(const QString& title, double powerflow::LineFlow::*figure,
                                const powerflow::Flow* counterpart)
    {
        Values values(m_scene.lines.size());
        double largest = 0;
        for (int line = 0; line < count(values); ++line) {
            if (m_scene.lines[line].state == LineLook::State::Closed) {
                const double value = m_moment.flow.lines[line].*figure;
                values[line] = value;
                largest = std::max(largest, value);
                m_scene.lines[line].value = formatFixed(value, value < 10 ? 1 : 0);
            }
        }
        if (counterpart != nullptr && counterpart->converged) {
            for (const powerflow::LineFlow& line : counterpart->lines) {
                largest = std::max(largest, line.*figure);
            }
        }
        applyScale({}, values, 0, largest);
        setScale(title, formatValue(0), formatValue(largest, 3));
    }

    void layValues(const Overlay& overlay)
    {
        std::vector<double> all;
        const auto gather = [&](auto& looks, const QHash<QString, int>& index, const QHash<QString, double>& byName) {
            Values values(looks.size());
            for (const auto& [name, value] : byName.asKeyValueRange()) {
                if (const int position = index.value(name, -1); position >= 0 && std::isfinite(value)) {
                    values[position] = all.emplace_back(value);
                    looks[position].value = formatValue(value, 3);
                }
            }
            return values;
        };
        const Values buses = gather(m_scene.buses, m_busIndex, overlay.busValues);
        const Values lines = gather(m_scene.lines, m_lineIndex, overlay.lineValues);
        if (all.empty()) {
            return;
        }
        // A few very large values, as beside a source, would otherwise leave one colour for all the rest.
        std::ranges::sort(all);
        const double ninthDecile = all[all.size() * 9 / 10];
        const bool capped = ninthDecile > all.front() && all.back() > 2 * ninthDecile;
        const double high = capped ? ninthDecile : all.back();
        applyScale(buses, lines, all.front(), high);
        setScale(overlay.unit.isEmpty() ? overlay.title : QStringLiteral("%1 (%2)").arg(overlay.title, overlay.unit),
                 formatValue(all.front(), 3), (capped ? QStringLiteral("≥ ") : QString()) + formatValue(high, 3));
    }

    void markLimits()
    {
        bool broken = false;
        bool cutOff = false;
        const QColor faded = mix(m_colours.text, m_colours.background, 0.62);
        for (int bus = 0; bus < count(m_scene.buses); ++bus) {
            BusLook& look = m_scene.buses[bus];
            if (!hasSupply(bus)) {
                look.colour = faded;
                cutOff = true;
            } else if (breaksVoltageLimit(m_inputs.limits, m_moment.flow.buses[bus].voltagePu)) {
                broken = look.breaksLimit = true;
                look.halo = m_colours.bad;
            }
        }
        for (int line = 0; line < count(m_scene.lines); ++line) {
            LineLook& look = m_scene.lines[line];
            if (m_topology.ends[line].drawable() && !hasSupply(m_topology.ends[line].to)) {
                look.colour = faded;
            } else if (breaksRating(loadingOf(m_inputs, m_moment, line).value_or(0))) {
                broken = look.breaksLimit = true;
                look.halo = m_colours.bad;
            }
        }
        for (int source = 0; source < count(m_moment.feeder.sources); ++source) {
            const int bus = m_busIndex.value(m_moment.feeder.sources[source].bus, -1);
            if (bus >= 0 && breaksRating(sourceLoadingOf(m_moment, source).value_or(0))) {
                broken = true;
                m_scene.buses[bus].halo = m_colours.bad;
            }
        }
        if (broken) {
            m_scene.legend.entries.push_back({Sample::Halo, m_colours.bad, Text::tr("Outside limits")});
        }
        if (cutOff) {
            m_scene.legend.entries.push_back({Sample::Filled, faded, Text::tr("No supply")});
        }
    }

    const Inputs& m_inputs;
    const Topology& m_topology;
    const Moment& m_moment;
    const Colours& m_colours;
    QHash<QString, int> m_busIndex;
    QHash<QString, int> m_lineIndex;
    Scene m_scene;
};

} // namespace

std::optional<double> loadingOf(const Inputs& inputs, const Moment& moment, int line)
{
    const Line& rated = moment.feeder.lines[line];
    if (!moment.flow.converged || !rated.inService() || rated.ratingKva.value_or(0) <= 0) {
        return std::nullopt;
    }
    const powerflow::LineFlow& flow = moment.flow.lines[line];
    return (inputs.limits.ratingMeasure == RatingMeasure::Current ? flow.currentKva : flow.kva) / *rated.ratingKva;
}

std::optional<double> sourceLoadingOf(const Moment& moment, int source)
{
    const double ratingKva = moment.feeder.sources[source].ratingKva.value_or(0);
    if (!moment.flow.converged || ratingKva <= 0) {
        return std::nullopt;
    }
    return std::hypot(moment.flow.sources[source].kw, moment.flow.sources[source].kvar) / ratingKva;
}

bool breaksVoltageLimit(const Limits& limits, double voltagePu)
{
    return voltagePu < limits.minVoltagePu.value_or(0) - voltageSlackPu ||
           voltagePu > limits.maxVoltagePu.value_or(voltagePu) + voltageSlackPu;
}

bool breaksRating(double loading)
{
    return loading > 1 + loadingSlack;
}

Scene buildScene(const Inputs& inputs, const Topology& topology, const Moment& moment, Colouring colouring,
                 const Overlay* overlay, const Colours& colours, const powerflow::Flow* counterpart)
{
    SceneBuilder builder(inputs, topology, moment, colours);
    if (overlay != nullptr) {
        builder.lay(*overlay);
    } else {
        builder.colourBy(colouring, counterpart);
    }
    return builder.finish();
}

} // namespace feederplan::ui
