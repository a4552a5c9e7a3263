#pragma once

// Synthetic studies put together from features, each of which switches on one thing that the planner knows.

#include "core/powerflow/replay.h"
#include "tests/planning/listed_study.h"

namespace feederplan::test {

struct Draft : Listed {
    std::mt19937 random;

    double any(double low, double high) { return uniform(random, low, high); }
    bool toss() { return random() % 2 == 0; }
    QString anyBus() { return QString::number(2 + random() % 4); }
    Line& anyLine() { return inputs.feeder.lines[random() % 4]; }
    Day& day() { return inputs.profiles.days[0]; }

    [[nodiscard]] std::size_t planCount() const
    {
        std::size_t plans = 1;
        for (const std::vector<Plan>& ways : options) {
            plans *= ways.size() + 1;
        }
        return plans;
    }

    /// At two buses while the plans are still few.
    void offerAtBuses(const DeviceType& type)
    {
        offer(type, planCount() < 4 ? QStringList{toss() ? "2" : "3", toss() ? "4" : "5"} : QStringList{anyBus()});
    }

    void offerRenewable(const QString& name, DeviceKind kind, bool curtailable)
    {
        const double kw = any(900, 2200);
        DeviceType type = unitType(name, kind, kw, kw * any(500, 2500), 2);
        type.generation = {.powerFactorSupplying = toss() ? 1 : 0.9,
                           .powerFactorAbsorbing = toss() ? 1 : 0.95,
                           .curtailable = curtailable,
                           .curtailmentCostPerMwh = toss() ? 0.0 : 15};
        offerAtBuses(type);
    }

    void offerBank(const QString& name, CapacitorControl control, bool followsVoltage)
    {
        DeviceType type = unitType(name, DeviceKind::Capacitor, 600, any(3e3, 4e4), 2);
        type.capacitor = {.control = control, .followsVoltage = followsVoltage};
        offerAtBuses(type);
    }

    void offerGenerator(const QString& name, bool carriesIsland)
    {
        DeviceType type = unitType(name, DeviceKind::Generator, any(300, 1200), any(1e5, 9e5), 2);
        type.generation = {.powerFactorSupplying = 0.8,
                           .powerFactorAbsorbing = toss() ? 1 : 0.9,
                           .costPerMwh = any(70, 200),
                           .emissionsTPerMwh = any(0, 0.7),
                           .carriesIsland = carriesIsland};
        offerAtBuses(type);
    }

    /// One step of 400 kW. Without a duration, its energy comes in two steps.
    void offerStorage(const QString& name, std::optional<double> hours, bool standsAlready)
    {
        DeviceType type = freeBattery(any(0.85, 0.98));
        const QString bus = anyBus();
        type.name = name;
        type.candidates = {bus};
        type.storage.minKw = type.storage.stepKw = type.storage.maxKw = 400;
        type.storage.minKwh = type.storage.stepKwh = 1200;
        type.storage.maxKwh = 2400;
        type.storage.durationHours = hours;
        type.storage.costPerKwh = any(100, 500);
        inputs.catalog.push_back(type);
        std::vector<Plan>& ways = options.emplace_back();
        const auto bought = [&](int year, double kw, double kwh) {
            return Device{DeviceKind::Storage, name, bus, year, kw, kwh};
        };
        for (int year = 1; year <= inputs.economics.lastInvestmentYear; ++year) {
            ways.push_back({bought(year, standsAlready ? 0 : 400, hours ? 400 * *hours : 1200)});
            for (int later = year; !hours && !standsAlready && later <= inputs.economics.lastInvestmentYear; ++later) {
                ways.push_back(later == year ? Plan{bought(year, 400, 2400)}
                                             : Plan{bought(year, 400, 1200), bought(later, 0, 1200)});
            }
        }
        if (standsAlready) {
            inputs.existing.push_back(bought(1, 400, 1200));
        }
    }

    void addOutage()
    {
        Day outage{.name = "Outage", .stepHours = 24, .timesPerYear = 4, .load = {0.7}, .pricePerMwh = {90}};
        outage.pv = outage.wind = {0.3};
        outage.linesOut = {anyLine().name};
        if (count(inputs.profiles.days) == 1) {
            day().timesPerYear -= outage.timesPerYear;
            inputs.profiles.days.push_back(outage);
            inputs.economics.lostLoadPerMwh = any(500, 4000);
        }
    }

    /// A limit between a figure of doing nothing and that of a random plan, so that it often decides the plan.
    /// Now and then it lies beyond both, so that some studies have no plan.
    double between(const std::function<double(const powerflow::Flow&)>& figure)
    {
        Plan plan;
        for (const std::vector<Plan>& ways : options) {
            const Plan& way = ways[random() % ways.size()];
            const bool isSecondWork =
                sitsOnLine(way[0].kind) && std::ranges::count(plan, way[0].site, &Device::site) > 0;
            plan.insert(plan.end(), way.begin(), isSecondWork ? way.begin() : way.end());
        }
        const auto most = [&](const Plan& devices) {
            double value = -1e30;
            for (const powerflow::Flow& flow : powerflow::replay(inputs, planning::operate(inputs, devices))) {
                value = flow.converged ? std::max(value, figure(flow)) : value;
            }
            return value;
        };
        const double share = any(0.1, 1.1);
        return std::lerp(most({}), most(plan), share);
    }

    void rateALine(RatingMeasure measure)
    {
        const std::size_t line = toss() ? 0 : random() % 4;
        const double kva = between([&](const powerflow::Flow& flow) { return flow.lines[line].kva; });
        inputs.limits.ratingMeasure = measure;
        inputs.feeder.lines[line].ratingKva = std::max(100.0, kva * any(0.95, 1.05));
    }
};

struct Feature {
    const char* name;
    void (*apply)(Draft&);
};

/// What the feeder and its days are like.
inline const std::vector<Feature> circumstances{
    {"years",
     [](Draft& d) {
         Economics& economics = d.inputs.economics;
         economics.years = economics.lastInvestmentYear = 2;
         economics.demandGrowth = d.any(-0.05, 0.15);
         economics.priceGrowth = d.any(0, 0.3);
         economics.discountRate = 0.07;
     }},
    {"negative-price", [](Draft& d) { d.day().pricePerMwh[d.toss() ? 0 : 1] = d.any(-80, -5); }},
    {"lost-load", [](Draft& d) { d.inputs.economics.lostLoadPerMwh = d.any(300, 3000); }},
    {"cheap-lost-load", [](Draft& d) { d.inputs.economics.lostLoadPerMwh = d.any(40, 100); }},
    {"outage", [](Draft& d) { d.addOutage(); }},
    {"reconfiguration",
     [](Draft& d) {
         d.inputs.switching.reconfigure = true;
         d.inputs.feeder.lines[3].hasSwitch = true;
         d.inputs.feeder.lines.push_back(
             {.name = "Tie", .from = "1", .to = "5", .rOhm = 5, .xOhm = 4, .closed = false});
     }},
    {"mesh",
     [](Draft& d) {
         if (!d.inputs.switching.reconfigure) {
             d.inputs.feeder.lines.push_back({.name = "Loop", .from = "2", .to = "5", .rOhm = d.any(1, 5), .xOhm = 4});
         }
     }},
    {"held-voltage",
     [](Draft& d) {
         d.inputs.feeder.infeeds = {{"Hydro", "4", d.any(100, 600), 0, d.any(0.97, 1)}};
     }},
    {"tap", [](Draft& d) { d.anyLine().tapRatio = d.any(0.97, 1.02); }},
    {"shunts",
     [](Draft& d) {
         d.inputs.feeder.buses[2].shuntKw = d.any(0, 150);
         d.inputs.feeder.buses[4].shuntKvar = d.any(-200, 500);
     }},
    {"line-charging",
     [](Draft& d) {
         for (Line& line : d.inputs.feeder.lines) {
             line.susceptanceUs = d.any(0, 900);
             line.conductanceUs = d.any(0, 30);
         }
     }},
    {"two-sources",
     [](Draft& d) {
         Feeder& feeder = d.inputs.feeder;
         feeder.buses.push_back({.name = "East"});
         feeder.sources.push_back({.name = "East", .bus = "East", .voltagePu = d.any(0.99, 1.01)});
         // Either both feed one network, or each has its own.
         feeder.lines[3].closed = d.toss() && !d.inputs.switching.reconfigure;
         feeder.lines.push_back({.name = "East-5", .from = "East", .to = "5", .rOhm = 3, .xOhm = 3});
     }},
    {"no-worse", [](Draft& d) { d.inputs.limits.existingViolations = ExistingViolations::NoWorse; }}};

/// What may be bought.
inline const std::vector<Feature> offers{
    {"firm-pv", [](Draft& d) { d.offerRenewable("Firm PV", DeviceKind::Pv, false); }},
    {"pv", [](Draft& d) { d.offerRenewable("PV", DeviceKind::Pv, true); }},
    {"firm-wind", [](Draft& d) { d.offerRenewable("Firm wind", DeviceKind::Wind, false); }},
    {"wind", [](Draft& d) { d.offerRenewable("Wind", DeviceKind::Wind, true); }},
    {"generator", [](Draft& d) { d.offerGenerator("Generator", false); }},
    {"island",
     [](Draft& d) {
         d.addOutage();
         d.offerGenerator("Backup", true);
     }},
    {"storage", [](Draft& d) { d.offerStorage("Battery", std::nullopt, false); }},
    {"existing-storage", [](Draft& d) { d.offerStorage("Old battery", std::nullopt, true); }},
    {"storage-duration", [](Draft& d) { d.offerStorage("Four hours", 4, false); }},
    {"fixed-bank", [](Draft& d) { d.offerBank("Fixed", CapacitorControl::Fixed, false); }},
    {"switched-bank", [](Draft& d) { d.offerBank("Switched", CapacitorControl::Switched, false); }},
    {"continuous-bank", [](Draft& d) { d.offerBank("Continuous", CapacitorControl::Continuous, false); }},
    {"v-squared-bank", [](Draft& d) { d.offerBank("Plain", static_cast<CapacitorControl>(d.random() % 3), true); }},
    {"circuit", [](Draft& d) { d.offer(lineWork("Twin", LineWork::AddCircuit, d.any(3e4, 4e5)), {"1-2"}); }},
    {"reconductor",
     [](Draft& d) {
         d.inputs.conductors = {{"Heavy", 0.5, 1.1, d.any(0, 200), 300}};
         DeviceType type = lineWork("Heavy", LineWork::Reconductor, d.any(3e4, 4e5));
         type.line.conductor = "Heavy";
         d.offer(type, {d.anyLine().name});
     }},
    {"route",
     [](Draft& d) {
         d.inputs.feeder.lines.push_back({.name = "New",
                                          .from = "1",
                                          .to = "4",
                                          .rOhm = 3,
                                          .xOhm = 4,
                                          .closed = d.toss() && !d.inputs.switching.reconfigure,
                                          .built = false});
         d.offer(lineWork("Route", LineWork::Build, d.any(5e4, 5e5)), {"New"});
     }},
    {"switch",
     [](Draft& d) {
         std::vector<Line>& lines = d.inputs.feeder.lines;
         d.inputs.switching.reconfigure = true;
         std::erase_if(lines, [](const Line& line) { return line.name == "Loop"; });
         lines.push_back({.name = "Spare", .from = "1", .to = "3", .rOhm = 2, .xOhm = 2, .closed = false});
         d.offer(unitType("Switch", DeviceKind::Switch, 1, d.any(1e4, 2e5)), {lines[1].name});
     }},
    {"substation", [](Draft& d) {
         d.inputs.feeder.sources[0].ratingKva = d.any(0.75, 1.05) * powerflow::solveFlow(d.inputs.feeder).gridKw;
         d.offer(unitType("Transformer", DeviceKind::Substation, 700, d.any(1e5, 6e5), 2), {"1"});
     }}};

/// What a plan must keep.
inline const std::vector<Feature> limits{
    {"lowest-voltage",
     [](Draft& d) {
         d.inputs.limits.minVoltagePu = std::min(0.985, -d.between([](auto& flow) { return -flow.minVoltagePu; }));
     }},
    {"highest-voltage",
     [](Draft& d) {
         d.inputs.limits.maxVoltagePu = 0.001 + std::max(1.0, d.between([](auto& flow) { return flow.maxVoltagePu; }));
     }},
    {"current", [](Draft& d) { d.rateALine(RatingMeasure::Current); }},
    {"apparent-power", [](Draft& d) { d.rateALine(RatingMeasure::ApparentPower); }},
    {"reverse-flow", [](Draft& d) { d.inputs.limits.maxReverseFlowKw = d.any(0, 700); }},
    {"export", [](Draft& d) { d.inputs.limits.maxExportKw = d.toss() ? 0 : d.any(0, 500); }},
    {"lagging", [](Draft& d) { d.inputs.limits.powerFactorLagging = d.any(0.75, 0.95); }},
    {"leading", [](Draft& d) { d.inputs.limits.powerFactorLeading = d.any(0.9, 1); }},
    {"emissions", [](Draft& d) { d.inputs.limits.maxEmissionsFraction = d.any(0.6, 1.02); }},
    {"budget", [](Draft& d) { d.inputs.budgets = {{.name = "All", .amount = d.any(2e4, 4e6)}}; }}};

/// A study of five buses with the features so named, in the order of the lists above.
inline Listed studyWith(const QStringList& features, unsigned seed)
{
    Draft draft;
    draft.random.seed(seed);
    static_cast<Listed&>(draft) = smallStudy(draft.random);
    draft.day().pv[1] += 0.3;
    for (const std::vector<Feature>* list : {&circumstances, &offers, &limits}) {
        for (const Feature& feature : *list) {
            if (features.contains(feature.name)) {
                feature.apply(draft);
            }
        }
    }
    return {draft.inputs, draft.options};
}

/// Up to three circumstances, offers and limits.
inline QStringList randomFeatures(std::mt19937& random)
{
    QStringList names;
    for (const std::vector<Feature>* list : {&circumstances, &offers, &limits}) {
        // Years multiply the plans to list.
        const unsigned most = list == &offers && names.contains("years") ? 2 : 3;
        for (unsigned left = list == &offers ? most : 1 + random() % most; left > 0; --left) {
            names << (*list)[random() % list->size()].name;
        }
    }
    names.removeDuplicates();
    return names;
}

} // namespace feederplan::test
