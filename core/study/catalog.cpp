#include "core/study/catalog.h"

#include "core/study/text.h"

namespace feederplan {

QString kindKey(DeviceKind kind)
{
    static constexpr std::array keys{"pv", "wind", "generator", "storage", "capacitor", "line", "switch", "substation"};
    return QLatin1String(keys.at(static_cast<std::size_t>(kind)));
}

QString kindLabel(DeviceKind kind)
{
    static const std::array labels{Text::tr("PV"),      Text::tr("Wind"),      Text::tr("Generator"),
                                   Text::tr("Storage"), Text::tr("Capacitor"), Text::tr("Line"),
                                   Text::tr("Switch"),  Text::tr("Substation")};
    return labels.at(static_cast<std::size_t>(kind));
}

QString sizeUnit(DeviceKind kind)
{
    static constexpr std::array units{"kW", "kW", "kVA", "kW", "kvar", "", "", "kVA"};
    return QLatin1String(units.at(static_cast<std::size_t>(kind)));
}

bool sitsOnLine(DeviceKind kind)
{
    return kind == DeviceKind::Line || kind == DeviceKind::Switch;
}

bool generates(DeviceKind kind)
{
    return kind == DeviceKind::Pv || kind == DeviceKind::Wind || kind == DeviceKind::Generator;
}

QString describeSize(const Device& device)
{
    if (sitsOnLine(device.kind)) {
        return {};
    }
    const QString size = formatNumber(device.size) + ' ' + sizeUnit(device.kind);
    return device.kind == DeviceKind::Storage ? size + " / " + formatNumber(device.kwh) + " kWh" : size;
}

} // namespace feederplan
