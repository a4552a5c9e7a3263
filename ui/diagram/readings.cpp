#include "ui/diagram/readings.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

namespace feederplan::ui {
namespace {

QString powerText(double kw, double kvar)
{
    const auto figure = [](double value) { return formatFixed(value, std::abs(value) < 100 ? 1 : 0); };
    return QStringLiteral("%1 kW, %2 kvar").arg(figure(kw), figure(kvar));
}

void addSourceLoading(std::vector<Reading>& readings, const Moment& moment, int source, const QString& label)
{
    if (const auto loading = sourceLoadingOf(moment, source)) {
        readings.push_back(
            {label,
             Text::tr("%1 of %2")
                 .arg(formatPercent(*loading, 0), formatQuantity(*moment.feeder.sources[source].ratingKva, "kVA")),
             breaksRating(*loading)});
    }
}

} // namespace

std::vector<Reading> feederReadings(const Inputs& inputs, const Moment& moment)
{
    const powerflow::Flow& flow = moment.flow;
    if (!flow.converged || flow.minVoltageBus < 0) {
        return {};
    }
    std::vector<Reading> readings{
        {Text::tr("Load"), powerText(flow.loadKw, flow.loadKvar)},
        {Text::tr("From the grid"), powerText(flow.gridKw, flow.gridKvar)},
        {Text::tr("Losses"), formatFixed(flow.lossKw, 1) + QStringLiteral(" kW")},
        {Text::tr("Lowest voltage"),
         Text::tr("%1 at %2").arg(formatVoltage(flow.minVoltagePu), inputs.feeder.buses[flow.minVoltageBus].name),
         breaksVoltageLimit(inputs.limits, flow.minVoltagePu)},
        {Text::tr("Highest voltage"), formatVoltage(flow.maxVoltagePu),
         breaksVoltageLimit(inputs.limits, flow.maxVoltagePu)}};
    constexpr double leastShownKw = 0.05;
    if (moment.unservedKw > leastShownKw) {
        readings.insert(readings.begin() + 2,
                        {Text::tr("Not served"), formatQuantity(moment.unservedKw, "kW", 3), true});
    }
    if (std::abs(moment.deviceKw) > leastShownKw) {
        readings.insert(readings.begin() + 2,
                        {moment.deviceKw > 0 ? Text::tr("From devices") : Text::tr("Into storage"),
                         formatQuantity(std::abs(moment.deviceKw), "kW", 3)});
    }
    int fullest = 0;
    for (int source = 1; source < count(moment.feeder.sources); ++source) {
        fullest = sourceLoadingOf(moment, source) > sourceLoadingOf(moment, fullest) ? source : fullest;
    }
    addSourceLoading(readings, moment, fullest,
                     inputs.feeder.sources.size() > 1 ? Text::tr("Busiest source") : Text::tr("Substation"));
    int busiest = -1;
    double highest = 0;
    for (int line = 0; line < count(inputs.feeder.lines); ++line) {
        if (const double loading = loadingOf(inputs, moment, line).value_or(0); loading > highest) {
            highest = loading;
            busiest = line;
        }
    }
    if (busiest >= 0) {
        readings.push_back({Text::tr("Busiest line"),
                            Text::tr("%1 on %2").arg(formatPercent(highest, 0), inputs.feeder.lines[busiest].name),
                            breaksRating(highest)});
    }
    return readings;
}

std::vector<Reading> busReadings(const Inputs& inputs, const Moment& moment, int bus)
{
    if (!moment.flow.converged) {
        return {};
    }
    const powerflow::BusFlow& flow = moment.flow.buses[bus];
    if (!flow.energised) {
        return {{Text::tr("Voltage"), Text::tr("No supply"), true}};
    }
    const Bus& element = inputs.feeder.buses[bus];
    std::vector<Reading> readings{
        {Text::tr("Voltage"),
         QStringLiteral("%1 pu, %2 kV")
             .arg(formatFixed(flow.voltagePu, 4), formatValue(flow.voltagePu * element.nominalKv)),
         breaksVoltageLimit(inputs.limits, flow.voltagePu)},
        {Text::tr("Angle"), formatFixed(flow.angleDeg, 2) + QChar(u'°')}};
    for (int source = 0; source < count(moment.feeder.sources); ++source) {
        if (moment.feeder.sources[source].bus == element.name) {
            readings.push_back(
                {Text::tr("Supplies"), powerText(moment.flow.sources[source].kw, moment.flow.sources[source].kvar)});
            addSourceLoading(readings, moment, source, Text::tr("Loading"));
        }
    }
    return readings;
}

std::vector<Reading> lineReadings(const Inputs& inputs, const Moment& moment, int line)
{
    const Line& element = moment.feeder.lines[line];
    if (!element.inService()) {
        return {{Text::tr("State"), element.built ? Text::tr("Open") : Text::tr("Not built")}};
    }
    if (!moment.flow.converged) {
        return {};
    }
    const powerflow::LineFlow& flow = moment.flow.lines[line];
    std::vector<Reading> readings{{Text::tr("Flow"), powerText(flow.kw, flow.kvar)},
                                  {Text::tr("Current"), formatFixed(flow.currentA, 1) + QStringLiteral(" A")},
                                  {Text::tr("Loss"), formatFixed(flow.lossKw, 2) + QStringLiteral(" kW")}};
    if (const auto loading = loadingOf(inputs, moment, line)) {
        readings.push_back({Text::tr("Loading"), formatPercent(*loading), breaksRating(*loading)});
    }
    return readings;
}

QString describeDevice(const Device& device)
{
    const QString size = describeSize(device);
    return size.isEmpty() ? device.type : QStringLiteral("%1, %2").arg(device.type, size);
}

QString describeBadge(const Badge& badge)
{
    const Device& device = badge.device;
    const QString year = QString::number(device.year);
    switch (badge.role) {
    case Badge::Role::Planned:
        return Text::tr("%1\nPlanned at %2 for year %3. Drag it to price it elsewhere.")
            .arg(describeDevice(device), device.site, year);
    case Badge::Role::Pinned:
        return Text::tr("%1\nPinned at %2 for year %3: every plan buys it.")
            .arg(describeDevice(device), device.site, year);
    case Badge::Role::Ban:
        return device.type.isEmpty() ? Text::tr("Nothing may be planned at %1.").arg(device.site)
                                     : Text::tr("%1 is forbidden at %2.").arg(device.type, device.site);
    default:
        return Text::tr("%1\nExisting at %2.").arg(describeDevice(device), device.site);
    }
}

} // namespace feederplan::ui
