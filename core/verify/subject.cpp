#include "core/verify/subject.h"

#include "core/study/text.h"

#include <cmath>
#include <map>
#include <numbers>

namespace feederplan::verify {

namespace {

/// Of the peak load. It is what the planner counts as rounding too.
constexpr double powerTolerance = 1e-5;

std::vector<Step> stepsOf(const Inputs& inputs)
{
    const Economics& economics = inputs.economics;
    std::vector<Step> steps;
    for (int year = 1; year <= economics.years; ++year) {
        const double demand = grown(economics.demandGrowth, economics.demandFactors, year);
        const double price = grown(economics.priceGrowth, economics.priceFactors, year);
        for (const Day& day : inputs.profiles.days) {
            for (int at = 0; day.year.value_or(year) == year && at < count(day.load); ++at) {
                steps.push_back({year, &day, at, day.stepHours * day.timesPerYear * day.probability,
                                 demand * day.load[at],
                                 demand * (day.reactiveLoad.empty() ? day.load : day.reactiveLoad)[at],
                                 day.pricePerMwh.empty() ? 0 : price * day.pricePerMwh[at]});
            }
        }
    }
    return steps;
}

std::vector<Plant> plantsOf(const Subject& subject)
{
    std::map<std::pair<QString, QString>, Plant> found;
    const std::vector<double> zeros(subject.inputs.economics.years);
    const auto plantAt = [&](const QString& typeName, const QString& site) -> Plant& {
        const DeviceType& type = subject.inputs.catalog[subject.types[typeName]];
        const int bus = sitsOnLine(type.kind) ? -1 : subject.buses[site];
        return found.try_emplace({typeName, site}, Plant{&type, site, bus, zeros, zeros}).first->second;
    };
    for (const Plan* devices : {&subject.inputs.existing, &subject.outcome.plan}) {
        for (const Device& device : *devices) {
            Plant& plant = plantAt(device.type, device.site);
            for (int year = device.year; year <= count(zeros); ++year) {
                plant.size[year - 1] += device.size;
                plant.kwh[year - 1] += device.kwh;
            }
        }
    }
    for (const Schedule& schedule : subject.outcome.schedules) {
        plantAt(schedule.type, schedule.bus).schedule = &schedule;
    }
    std::vector<Plant> plants;
    for (auto& [key, plant] : found) {
        if (plant.bus >= 0 && plant.type->kind != DeviceKind::Substation) {
            plants.push_back(std::move(plant));
        }
    }
    return plants;
}

void doLineWork(const Subject& subject, const LineTraits& traits, Line& line)
{
    if (traits.work == LineWork::Build) {
        line.built = true;
    } else if (traits.work == LineWork::AddCircuit) {
        line.rOhm *= 0.5;
        line.xOhm *= 0.5;
        line.susceptanceUs *= 2;
        line.conductanceUs *= 2;
        line.ratingKva = line.ratingKva ? std::optional(2 * *line.ratingKva) : std::nullopt;
    } else if (const Conductor* wire = findNamed(subject.inputs.conductors, traits.conductor)) {
        const double km = line.lengthKm.value_or(1);
        const double kv = subject.inputs.feeder.buses[subject.buses[line.to]].nominalKv;
        line.rOhm = km * wire->rOhmPerKm;
        line.xOhm = km * wire->xOhmPerKm;
        line.susceptanceUs = km * wire->susceptanceUsPerKm;
        line.ratingKva = wire->ratingA ? std::optional(std::numbers::sqrt3 * kv * *wire->ratingA) : std::nullopt;
    }
}

} // namespace

double grown(double growthPerYear, const std::vector<double>& factors, int year)
{
    const double factor = factors.empty() ? 1 : factors[std::min(year, count(factors)) - 1];
    return factor * std::pow(1 + growthPerYear, year - 1);
}

Subject::Subject(const Inputs& ofInputs, const Outcome& ofOutcome)
    : inputs(ofInputs), outcome(ofOutcome), buses(indexByName(inputs.feeder.buses)),
      lines(indexByName(inputs.feeder.lines)), types(indexByName(inputs.catalog)), steps(stepsOf(inputs))
{
    plants = plantsOf(*this);
    double loadKva = 0;
    for (const Bus& bus : inputs.feeder.buses) {
        loadKva += std::hypot(bus.loadKw, bus.loadKvar);
    }
    const double peakKva = loadKva * std::ranges::max(steps, {}, &Step::load).load;
    powerToleranceKw = powerTolerance * (peakKva > 0 ? peakKva : 1000);
}

Feeder Subject::feederIn(int year) const
{
    Feeder feeder = inputs.feeder;
    for (const Plan* devices : {&inputs.existing, &outcome.plan}) {
        for (const Device& device : *devices) {
            if (device.year > year) {
                continue;
            }
            if (device.kind == DeviceKind::Line) {
                doLineWork(*this, typeOf(device).line, feeder.lines[lines[device.site]]);
            } else if (device.kind == DeviceKind::Switch) {
                feeder.lines[lines[device.site]].hasSwitch = true;
            }
            for (Source& source : feeder.sources) {
                if (device.kind == DeviceKind::Substation && source.bus == device.site && source.ratingKva) {
                    *source.ratingKva += device.size;
                }
            }
        }
    }
    return feeder;
}

QString Subject::when(int period) const
{
    const Step& step = steps[period];
    return Text::tr("year %1, %2, step %3")
        .arg(QString::number(step.year), step.day->name, QString::number(step.ofDay + 1));
}

std::optional<QString> malformation(const Inputs& inputs, const Outcome& outcome)
{
    using std::ranges::all_of;
    const int periods = count(stepsOf(inputs));
    const auto buses = indexByName(inputs.feeder.buses);
    const auto lines = indexByName(inputs.feeder.lines);
    const auto isKnown = [&](const QString& typeName, DeviceKind kind, const QString& site) {
        const DeviceType* type = findNamed(inputs.catalog, typeName);
        return type != nullptr && type->kind == kind && (sitsOnLine(kind) ? lines : buses).contains(site);
    };
    const auto isBus = [&](int bus) { return bus >= 0 && bus < count(inputs.feeder.buses); };
    const auto isLine = [&](int line) { return line >= 0 && line < count(inputs.feeder.lines); };
    const auto isShare = [](double share) { return share >= 0 && share <= 1; };
    const auto isSound = [&](const PeriodState& state) {
        return all_of(state.toggledLines, isLine) && all_of(state.islandBuses, isBus) &&
               all_of(state.shedding, isBus, &Shedding::bus) && all_of(state.shedding, isShare, &Shedding::fraction) &&
               isShare(state.carriedFraction) && state.converged == (state.carriedFraction == 1);
    };
    if (count(outcome.periods) != periods || count(outcome.years) != inputs.economics.years) {
        return Text::tr("The result does not have the study's years and periods.");
    }
    if (!all_of(outcome.periods, isSound)) {
        return Text::tr("A period names a bus or line that does not exist, or a share of load that cannot be.");
    }
    for (const Device& device : outcome.plan) {
        if (!isKnown(device.type, device.kind, device.site) || device.year < 1 ||
            device.year > inputs.economics.years || !(device.size >= 0 && device.kwh >= 0)) {
            return Text::tr("%1 at %2 is no device of this study.").arg(device.type, device.site);
        }
    }
    const auto isSeries = [&](const std::vector<double>& values) {
        return count(values) == periods && all_of(values, [](double value) { return std::isfinite(value); });
    };
    std::map<std::pair<QString, QString>, int> seen;
    for (const Schedule& schedule : outcome.schedules) {
        if (!isKnown(schedule.type, schedule.kind, schedule.bus) || ++seen[{schedule.type, schedule.bus}] > 1 ||
            !isSeries(schedule.kw) || !isSeries(schedule.kvar) ||
            (schedule.kind == DeviceKind::Storage && !isSeries(schedule.storedKwh))) {
            return Text::tr("The schedule of %1 at bus %2 does not fit the study.").arg(schedule.type, schedule.bus);
        }
    }
    return std::nullopt;
}

} // namespace feederplan::verify
