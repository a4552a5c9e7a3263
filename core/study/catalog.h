#pragma once

#include <QString>
#include <QStringList>

#include <array>
#include <optional>
#include <vector>

namespace feederplan {

enum class DeviceKind { Pv, Wind, Generator, Storage, Capacitor, Line, Switch, Substation };

inline constexpr std::array allDeviceKinds{DeviceKind::Pv,      DeviceKind::Wind,      DeviceKind::Generator,
                                           DeviceKind::Storage, DeviceKind::Capacitor, DeviceKind::Line,
                                           DeviceKind::Switch,  DeviceKind::Substation};

QString kindKey(DeviceKind kind); ///< As in files: "pv".
QString kindLabel(DeviceKind kind);
QString sizeUnit(DeviceKind kind); ///< "kW", "kvar" or "kVA"; empty for lines and switches.
bool sitsOnLine(DeviceKind kind);
bool generates(DeviceKind kind);

/// PV, wind and dispatchable generators.
struct GenerationTraits {
    double powerFactorSupplying = 1; ///< Lowest power factor while supplying reactive power.
    double powerFactorAbsorbing = 1;
    double costPerMwh = 0; ///< Fuel or running cost.
    double emissionsTPerMwh = 0;
    bool curtailable = true;
    double curtailmentCostPerMwh = 0;
    bool carriesIsland = false;

    bool operator==(const GenerationTraits&) const = default;
};

struct StorageTraits {
    double minKw = 0;
    double maxKw = 500;
    double stepKw = 50;
    double minKwh = 0;
    double maxKwh = 2000;
    double stepKwh = 100;
    std::optional<double> durationHours; ///< Ties energy to power, for storage sold in whole units.
    double costPerKw = 150;
    double costPerKwh = 250;
    double upkeepPerKwYear = 0;
    double disposalPerKwh = 0;
    double dischargeCostPerMwh = 0;
    double chargeEfficiency = 0.95;
    double dischargeEfficiency = 0.95;
    double minStateOfCharge = 0.1;

    bool operator==(const StorageTraits&) const = default;
};

enum class CapacitorControl { Fixed, Switched, Continuous };

struct CapacitorTraits {
    CapacitorControl control = CapacitorControl::Fixed;
    double stepKvar = 300;
    bool followsVoltage = false; ///< Output grows with the square of the voltage, instead of being constant.
    double costPerMvarh = 0;

    bool operator==(const CapacitorTraits&) const = default;
};

enum class LineWork { Build, AddCircuit, Reconductor };

struct LineTraits {
    LineWork work = LineWork::AddCircuit;
    QString conductor; ///< For reconductoring.
    double costPerKm = 0;
    double costPerOhm = 0;

    bool operator==(const LineTraits&) const = default;
};

/// Something that can be bought. Only the traits of its kind apply.
struct DeviceType {
    QString name;
    DeviceKind kind = DeviceKind::Pv;
    bool enabled = true;
    double unitSize = 100; ///< In `sizeUnit(kind)`. Storage has its own steps.
    double costPerUnit = 0;
    double upkeepPerUnitYear = 0;
    int maxUnitsPerSite = 1;
    std::optional<int> maxSites;
    QStringList candidates; ///< Buses, or lines for `sitsOnLine` kinds. Empty means all.
    double lifetimeYears = 20;
    double subsidyFraction = 0;
    GenerationTraits generation;
    StorageTraits storage;
    CapacitorTraits capacitor;
    LineTraits line;

    bool operator==(const DeviceType&) const = default;
};

using Catalog = std::vector<DeviceType>;

/// One purchase. Later additions at the same site are further devices.
struct Device {
    DeviceKind kind = DeviceKind::Pv;
    QString type;
    QString site; ///< A bus, or a line for `sitsOnLine` kinds.
    int year = 1;
    double size = 0; ///< In `sizeUnit(kind)`; unused for lines and switches.
    double kwh = 0;

    bool operator==(const Device&) const = default;
};

using Plan = std::vector<Device>;

/// "340 kW", "300 kW / 1800 kWh"; empty for lines and switches.
QString describeSize(const Device& device);

/// A site that may not get a type, or any type where `type` is empty.
struct Ban {
    QString type;
    QString site;

    bool operator==(const Ban&) const = default;
};

} // namespace feederplan
