#include "core/verify/devices.h"

namespace feederplan::verify {

namespace {

/// Of a device's own size, for one that is large beside the feeder's load.
constexpr double sizeTolerance = 1e-6;

struct Output {
    const Plant& plant;
    int period;
    double kw;
    double kvar;
    double size;
    double tolerance;
};

/// Its power factor is kept where the output lies on the right side of the line at that angle.
bool keepsPowerFactor(const Output& output)
{
    const GenerationTraits& traits = output.plant.type->generation;
    const double cosine = output.kvar > 0 ? traits.powerFactorSupplying : traits.powerFactorAbsorbing;
    return std::abs(output.kvar) * cosine <= output.kw * std::sqrt(1 - cosine * cosine) + output.tolerance;
}

void checkGeneration(const Subject& subject, const Output& output, double mostKw, bool converged, Findings& findings)
{
    const DeviceType& type = *output.plant.type;
    const bool isEngine = type.kind == DeviceKind::Generator;
    const double given = isEngine ? std::hypot(output.kw, output.kvar) : output.kw;
    const auto add = [&](const char* sentence, double a, double b) {
        findings.add(sentence, type.name, output.plant.site, subject.when(output.period), a, b);
    };
    if (given > mostKw + output.tolerance) {
        add(isEngine ? QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives %4 kVA, but has only %5 kVA.")
                     : QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives %4 kW, but only %5 kW are available."),
            given, mostKw);
    }
    if (output.kw < -output.tolerance || !keepsPowerFactor(output)) {
        add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives %4 kW and %5 kvar, which is outside its power factor."),
            output.kw, output.kvar);
    }
    if (!isEngine && !type.generation.curtailable && converged && output.kw < mostKw - output.tolerance) {
        add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives %4 kW of %5 kW, but may not be curtailed."), output.kw,
            mostKw);
    }
}

/// Switched banks of one step size at a bus are operated as one. All of them on counts as a whole step too.
bool isInWholeSteps(const Subject& subject, const SolvedPeriod& solved, const Output& output)
{
    const CapacitorTraits& traits = output.plant.type->capacitor;
    const auto isWhole = [&](double kvar, double size) {
        return std::abs(std::remainder(kvar, traits.stepKvar)) <= output.tolerance || kvar >= size - output.tolerance;
    };
    if (isWhole(nominalKvar(output.plant, solved), output.size)) {
        return true;
    }
    double kvar = 0;
    double size = 0;
    for (const Plant& other : subject.plants) {
        if (other.bus == output.plant.bus && other.type->kind == DeviceKind::Capacitor &&
            other.type->capacitor == traits) {
            kvar += nominalKvar(other, solved);
            size += other.size[subject.steps[solved.period].year - 1];
        }
    }
    return isWhole(kvar, size);
}

void checkBank(const Subject& subject, const SolvedPeriod& solved, const Output& output, Findings& findings)
{
    const DeviceType& type = *output.plant.type;
    const bool converged = subject.outcome.periods[solved.period].converged;
    const double kvar = nominalKvar(output.plant, solved);
    const double leastKvar = type.capacitor.control == CapacitorControl::Fixed && converged ? output.size : 0;
    const auto add = [&](const char* sentence, double figure) {
        findings.add(sentence, type.name, output.plant.site, subject.when(solved.period), kvar, figure);
    };
    if (kvar < leastKvar - output.tolerance || kvar > output.size + output.tolerance) {
        add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) is set to %4 kvar, which this bank of %5 kvar cannot give."),
            output.size);
    } else if (type.capacitor.control == CapacitorControl::Switched && converged &&
               !isInWholeSteps(subject, solved, output)) {
        add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) is set to %4 kvar, but switches in whole steps of %5 kvar."),
            type.capacitor.stepKvar);
    }
    if (std::abs(output.kw) > output.tolerance) {
        findings.add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives active power, which a bank cannot."), type.name,
                     output.plant.site, subject.when(solved.period));
    }
}

void checkIslands(const Subject& subject, const SolvedPeriod& solved, Findings& findings)
{
    for (const int bus : subject.outcome.periods[solved.period].islandBuses) {
        const auto holdsIt = [&](const Plant& plant) {
            return plant.bus == bus && plant.type->kind == DeviceKind::Generator &&
                   plant.type->generation.carriesIsland && availableKw(subject, plant, solved) > 0;
        };
        if (std::ranges::none_of(subject.plants, holdsIt)) {
            findings.add(QT_TRANSLATE_NOOP("Text", "Bus %1 holds an island (%2), but has no generator that can."),
                         subject.inputs.feeder.buses[bus].name, subject.when(solved.period));
        }
    }
}

void checkDayOfStore(const Subject& subject, const Plant& plant, int first, Findings& findings)
{
    const StorageTraits& traits = plant.type->storage;
    const Day& day = *subject.steps[first].day;
    const double fullKwh = plant.kwh[subject.steps[first].year - 1];
    const double toleranceKwh = subject.powerToleranceKw * day.stepHours + sizeTolerance * fullKwh;
    const std::vector<double>& stored = plant.schedule->storedKwh;
    for (int period = first, before = first + day.steps() - 1; period < first + day.steps(); before = period++) {
        const double kw = plant.kw(period);
        const double gainKw = kw > 0 ? -kw / traits.dischargeEfficiency : -kw * traits.chargeEfficiency;
        const double expectedKwh = stored[before] + gainKw * day.stepHours;
        const auto add = [&](const char* sentence, double figure) {
            findings.add(sentence, plant.type->name, plant.site, subject.when(period), stored[period], figure);
        };
        if (std::abs(stored[period] - expectedKwh) > toleranceKwh) {
            add(period == first
                    ? QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) holds %4 kWh, but a day that ends where "
                                                "it began would leave %5 kWh.")
                    : QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) holds %4 kWh, but its power leaves %5 kWh."),
                expectedKwh);
        }
        if (stored[period] > fullKwh + toleranceKwh) {
            add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) holds %4 kWh, but is full at %5 kWh."), fullKwh);
        } else if (stored[period] < traits.minStateOfCharge * fullKwh - toleranceKwh) {
            add(QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) holds %4 kWh, but must keep %5 kWh."),
                traits.minStateOfCharge * fullKwh);
        }
    }
}

} // namespace

double availableKw(const Subject& subject, const Plant& plant, const SolvedPeriod& solved)
{
    const Step& step = subject.steps[solved.period];
    const double size = solved.network.sourceOf[plant.bus] < 0 ? 0 : plant.size[step.year - 1];
    const auto share = [&](const std::vector<double>& series) { return series.empty() ? 0 : series[step.ofDay]; };
    switch (plant.type->kind) {
    case DeviceKind::Pv:
        return size * share(step.day->pv);
    case DeviceKind::Wind:
        return size * share(step.day->wind);
    case DeviceKind::Generator:
        return step.day->generatorsOut.contains(plant.site) ? 0 : size;
    default:
        return size;
    }
}

double nominalKvar(const Plant& plant, const SolvedPeriod& solved)
{
    const double voltagePu = solved.flow.buses[plant.bus].voltagePu;
    const bool follows = plant.type->capacitor.followsVoltage && voltagePu > 0;
    return plant.kvar(solved.period) / (follows ? voltagePu * voltagePu : 1);
}

void checkDevices(const Subject& subject, const SolvedPeriod& solved, Findings& findings)
{
    const int period = solved.period;
    for (const Plant& plant : subject.plants) {
        const double size = plant.size[subject.steps[period].year - 1];
        const Output output{
            plant, period, plant.kw(period), plant.kvar(period), size, subject.powerToleranceKw + sizeTolerance * size};
        if (size == 0 || solved.network.sourceOf[plant.bus] < 0) {
            if (std::hypot(output.kw, output.kvar) > output.tolerance) {
                findings.add(size == 0 ? QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) runs, but has not been bought.")
                                       : QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) runs at a bus without supply."),
                             plant.type->name, plant.site, subject.when(period));
            }
        } else if (generates(plant.type->kind)) {
            checkGeneration(subject, output, availableKw(subject, plant, solved),
                            subject.outcome.periods[period].converged, findings);
        } else if (plant.type->kind == DeviceKind::Capacitor && solved.flow.converged) {
            checkBank(subject, solved, output, findings);
        } else if (plant.type->kind == DeviceKind::Storage &&
                   (std::abs(output.kw) > size + output.tolerance || std::abs(output.kvar) > output.tolerance)) {
            findings.add(
                QT_TRANSLATE_NOOP("Text", "%1 at bus %2 (%3) gives %4 kW and %5 kvar, but is a store of %6 kW."),
                plant.type->name, plant.site, subject.when(period), output.kw, output.kvar, size);
        }
    }
    checkIslands(subject, solved, findings);
}

void checkStoredEnergy(const Subject& subject, Findings& findings)
{
    for (int first = 0; first < count(subject.steps); first += subject.steps[first].day->steps()) {
        // Where the voltage collapses, every output is scaled down with the load, so the day's energy cannot add up.
        const auto states = subject.outcome.periods.begin() + first;
        if (!std::ranges::all_of(states, states + subject.steps[first].day->steps(), &PeriodState::converged)) {
            continue;
        }
        for (const Plant& plant : subject.plants) {
            if (plant.type->kind == DeviceKind::Storage && plant.schedule != nullptr) {
                checkDayOfStore(subject, plant, first, findings);
            }
        }
    }
}

} // namespace feederplan::verify
