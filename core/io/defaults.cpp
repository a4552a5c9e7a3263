#include "core/io/defaults.h"

#include "core/study/text.h"

#include <QCoreApplication>
#include <QDir>

#include <cmath>
#include <numbers>

namespace feederplan::io {

namespace {

constexpr double usualLoadKw = 4000;

/// The factor of 1, 2 or 5 times a power of ten that takes sizes for a usual feeder to this one.
double scaleFor(double loadKw)
{
    const double ratio = loadKw > 0 ? std::clamp(loadKw / usualLoadKw, 0.01, 10000.0) : 1;
    const double decade = std::pow(10, std::floor(std::log10(ratio)));
    const double lead = ratio / decade;
    for (const auto& [below, factor] : {std::pair{1.5, 1.0}, {3.5, 2.0}, {7.5, 5.0}}) {
        if (lead < below) {
            return factor * decade;
        }
    }
    return 10 * decade;
}

Day syntheticDay(const QString& name, std::vector<double> load, double daylightHours, double noonOutput)
{
    Day day{.name = name, .stepHours = 2, .timesPerYear = 182.5, .load = std::move(load)};
    day.pricePerMwh = {50, 45, 50, 90, 95, 85, 80, 85, 150, 190, 140, 70};
    day.wind = {0.34, 0.35, 0.33, 0.3, 0.26, 0.24, 0.25, 0.27, 0.29, 0.3, 0.32, 0.33};
    for (int step = 0; step < day.steps(); ++step) {
        const double fromNoon = std::abs(2 * step + 1 - 12.5) / daylightHours;
        const double output = fromNoon < 0.5 ? noonOutput * std::cos(std::numbers::pi * fromNoon) : 0;
        day.pv.push_back(std::round(100 * output) / 100);
    }
    return day;
}

} // namespace

Catalog defaultCatalog(double loadKw)
{
    const double scale = scaleFor(loadKw);
    const auto sized = [&](const QString& name, DeviceKind kind, double size, double costPerSize, int units) {
        return DeviceType{.name = name,
                          .kind = kind,
                          .enabled = kind == DeviceKind::Pv || kind == DeviceKind::Capacitor,
                          .unitSize = size * scale,
                          .costPerUnit = size * scale * costPerSize,
                          .upkeepPerUnitYear = size * scale * costPerSize / 50,
                          .maxUnitsPerSite = units,
                          .maxSites = 3};
    };
    DeviceType pv = sized(Text::tr("PV"), DeviceKind::Pv, 100, 900, 6);
    pv.lifetimeYears = 25;
    DeviceType generator = sized(Text::tr("Generator"), DeviceKind::Generator, 250, 800, 2);
    generator.generation = {.powerFactorSupplying = 0.8,
                            .powerFactorAbsorbing = 0.95,
                            .costPerMwh = 140,
                            .emissionsTPerMwh = 0.5,
                            .carriesIsland = true};
    DeviceType battery{.name = Text::tr("Battery"), .kind = DeviceKind::Storage, .maxSites = 2, .lifetimeYears = 15};
    battery.storage = {.minKw = 100 * scale,
                       .maxKw = 500 * scale,
                       .stepKw = 50 * scale,
                       .minKwh = 200 * scale,
                       .maxKwh = 2000 * scale,
                       .stepKwh = 100 * scale,
                       .upkeepPerKwYear = 8};
    DeviceType capacitor = sized(Text::tr("Capacitor"), DeviceKind::Capacitor, 200, 15, 4);
    capacitor.capacitor.stepKvar = capacitor.unitSize;
    DeviceType circuit{.name = Text::tr("Second circuit"), .kind = DeviceKind::Line, .enabled = false};
    circuit.lifetimeYears = 40;
    circuit.line.costPerOhm = 60000;
    DeviceType transformer = sized(Text::tr("Transformer"), DeviceKind::Substation, 1000, 40, 4);
    transformer.maxSites.reset();
    return {pv,
            battery,
            capacitor,
            sized(Text::tr("Wind"), DeviceKind::Wind, 250, 1500, 4),
            generator,
            circuit,
            {.name = Text::tr("Switch"), .kind = DeviceKind::Switch, .enabled = false, .costPerUnit = 12000},
            transformer};
}

Study newStudy(const Feeder& feeder)
{
    const double scale = scaleFor(feeder.loadKw());
    Study study;
    Inputs& inputs = study.base;
    inputs.feeder = feeder;
    inputs.catalog = defaultCatalog(feeder.loadKw());
    inputs.conductors = {{"Overhead 50 mm²", 0.64, 0.4, 0, 190},
                         {"Overhead 150 mm²", 0.21, 0.36, 0, 400},
                         {"Cable 95 mm²", 0.32, 0.12, 65, 240},
                         {"Cable 240 mm²", 0.125, 0.11, 95, 400}};
    inputs.budgets = {{Text::tr("PV"), BudgetScope::Pv, BudgetMeasure::Total, 1000000 * scale},
                      {Text::tr("Storage"), BudgetScope::Storage, BudgetMeasure::Total, 400000 * scale},
                      {Text::tr("Capacitors"), BudgetScope::Capacitor, BudgetMeasure::Total, 30000 * scale}};
    inputs.limits.minVoltagePu = 0.9;
    inputs.limits.maxVoltagePu = 1.1;
    // A real feeder always has some overloaded service transformer, which no device on offer can cure.
    inputs.limits.existingViolations = feeder.buses.empty() ? ExistingViolations::MustFix : ExistingViolations::NoWorse;
    inputs.economics.salvageValue = true;
    inputs.profiles.origin = Text::tr("Synthetic: two days of two-hour steps.");
    inputs.profiles.days = {
        syntheticDay(Text::tr("Summer"), {0.42, 0.38, 0.4, 0.56, 0.7, 0.76, 0.8, 0.8, 0.84, 0.86, 0.74, 0.55}, 14, 0.7),
        syntheticDay(Text::tr("Winter"), {0.5, 0.45, 0.48, 0.7, 0.82, 0.8, 0.77, 0.79, 0.94, 1, 0.86, 0.64}, 10, 0.4)};
    return study;
}

QString samplesFolder()
{
    const QDir programs(QCoreApplication::applicationDirPath());
    // Installed; in build/bin; a test in build/tests/bin.
    for (const char* path : {"../share/feederplan/samples", "../../samples", "../../../samples"}) {
        if (programs.exists(QLatin1String(path) + "/first-study.fplan")) {
            return QDir::cleanPath(programs.filePath(path));
        }
    }
    return {};
}

} // namespace feederplan::io
