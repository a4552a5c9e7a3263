#include "core/study/checks.h"
#include "core/study/typed_section.h"

namespace feederplan {

namespace {

using Kind = DeviceKind;
using Types = TypedSection<DeviceType>;

constexpr double maxSize = 1e7;

void addPurchaseFields(Types& s)
{
    const std::vector byUnit{Kind::Pv,   Kind::Wind,   Kind::Generator, Kind::Capacitor,
                             Kind::Line, Kind::Switch, Kind::Substation};
    const QString unitHelp = Text::tr("The size of one unit. A site gets whole units.");
    s.addName(Text::tr("The name under which it appears in plans."));
    s.add(&DeviceType::kind, "kind", Text::tr("Kind"), "", Text::tr("What sort of device it is."))
        .choices(kindChoices())
        .required();
    s.add(&DeviceType::enabled, "enabled", Text::tr("May be bought"), "",
          Text::tr("Turn this off to plan without it. Existing and pinned devices stay."));
    s.add(&DeviceType::unitSize, "unit_kw", Text::tr("Unit size"), "kW", unitHelp)
        .range(0.01, maxSize)
        .only({Kind::Pv, Kind::Wind});
    s.add(&DeviceType::unitSize, "unit_kva", Text::tr("Unit size"), "kVA", unitHelp)
        .range(0.01, maxSize)
        .only({Kind::Generator, Kind::Substation});
    s.add(&DeviceType::unitSize, "unit_kvar", Text::tr("Unit size"), "kvar", unitHelp)
        .range(0.01, maxSize)
        .only({Kind::Capacitor});
    s.add(&DeviceType::costPerUnit, "cost_per_unit", Text::tr("Price"), "¤/unit",
          Text::tr("What one unit costs, installed."))
        .range(0)
        .only(byUnit);
    s.add(&DeviceType::upkeepPerUnitYear, "upkeep_per_unit_year", Text::tr("Upkeep"), "¤/unit/year",
          Text::tr("Operation and maintenance of one unit in the first year."))
        .range(0)
        .only(byUnit);
    s.add(&DeviceType::maxUnitsPerSite, "max_units_per_site", Text::tr("Most units at a bus"), "",
          Text::tr("The cap for one bus, existing units included."))
        .range(0, 1e6)
        .only({Kind::Pv, Kind::Wind, Kind::Generator, Kind::Capacitor, Kind::Substation});
}

void addGenerationFields(Types& s)
{
    using G = GenerationTraits;
    constexpr auto part = &DeviceType::generation;
    const std::vector all{Kind::Pv, Kind::Wind, Kind::Generator};
    const std::vector renewable{Kind::Pv, Kind::Wind};
    s.add(
         part, &G::powerFactorSupplying, "power_factor_supplying", Text::tr("Power factor, supplying"), "",
         Text::tr("The lowest power factor while it supplies reactive power. 1 allows none; 0 allows a generator any."))
        .range(0, 1)
        .only(all);
    s.add(part, &G::powerFactorAbsorbing, "power_factor_absorbing", Text::tr("Power factor, absorbing"), "",
          Text::tr("The lowest power factor while it absorbs reactive power. 1 allows none; 0 allows a generator any."))
        .range(0, 1)
        .only(all);
    s.add(part, &G::costPerMwh, "cost_per_mwh", Text::tr("Fuel and running cost"), "¤/MWh",
          Text::tr("Paid for each MWh that it makes."))
        .range(0, 1e7)
        .only(all);
    s.add(part, &G::emissionsTPerMwh, "emissions_t_per_mwh", Text::tr("Emissions"), "t/MWh",
          Text::tr("CO₂ for each MWh that it makes."))
        .range(0, 10)
        .only(all);
    s.add(part, &G::curtailable, "curtailable", Text::tr("Can be curtailed"), "",
          Text::tr("It may make less than the sun or wind allows."))
        .only(renewable)
        .rare();
    s.add(part, &G::curtailmentCostPerMwh, "curtailment_cost_per_mwh", Text::tr("Curtailment cost"), "¤/MWh",
          Text::tr("Paid for each MWh that was available and not made."))
        .range(0, 1e7)
        .only(renewable)
        .rare();
    s.add(part, &G::carriesIsland, "carries_island", Text::tr("Can carry an island"), "",
          Text::tr("It keeps supplying its part of the feeder when an outage cuts that off from the grid."))
        .only({Kind::Generator});
}

void addStorageFields(Types& s)
{
    using S = StorageTraits;
    const auto add = [&s](auto member, const char* key, const QString& label, const char* unit, const QString& help) {
        return s.add(&DeviceType::storage, member, key, label, unit, help).only({Kind::Storage});
    };
    add(&S::costPerKw, "cost_per_kw", Text::tr("Price of power"), "¤/kW", Text::tr("What the converter costs."))
        .range(0);
    add(&S::costPerKwh, "cost_per_kwh", Text::tr("Price of energy"), "¤/kWh", Text::tr("What the reservoir costs."))
        .range(0);
    add(&S::minKw, "min_kw", Text::tr("Least power"), "kW", Text::tr("The least that a site gets, if it gets any."))
        .range(0, maxSize);
    add(&S::maxKw, "max_kw", Text::tr("Most power"), "kW", Text::tr("The cap for one bus, existing storage included."))
        .range(0, maxSize);
    add(&S::stepKw, "step_kw", Text::tr("Power step"), "kW", Text::tr("Power is bought in whole steps of this size."))
        .range(0.01, maxSize);
    add(&S::minKwh, "min_kwh", Text::tr("Least energy"), "kWh", Text::tr("The least that a site gets, if it gets any."))
        .range(0, 100 * maxSize);
    add(&S::maxKwh, "max_kwh", Text::tr("Most energy"), "kWh",
        Text::tr("The cap for one bus, existing storage included."))
        .range(0, 100 * maxSize);
    add(&S::stepKwh, "step_kwh", Text::tr("Energy step"), "kWh",
        Text::tr("Energy is bought in whole steps of this size."))
        .range(0.01, 100 * maxSize);
    add(&S::durationHours, "duration_hours", Text::tr("Fixed duration"), "h",
        Text::tr("If set, energy is power times this, and the energy limits and step are not used."))
        .range(0.01, 1000)
        .rare();
    add(&S::chargeEfficiency, "charge_efficiency", Text::tr("Charge efficiency"), "",
        Text::tr("The fraction of the energy drawn that is stored."))
        .range(0.05, 1);
    add(&S::dischargeEfficiency, "discharge_efficiency", Text::tr("Discharge efficiency"), "",
        Text::tr("The fraction of the energy taken out that reaches the feeder."))
        .range(0.05, 1);
    add(&S::minStateOfCharge, "min_state_of_charge", Text::tr("Least state of charge"), "",
        Text::tr("The fraction of its energy that always stays in it."))
        .range(0, 0.99);
    add(&S::upkeepPerKwYear, "upkeep_per_kw_year", Text::tr("Upkeep"), "¤/kW/year",
        Text::tr("Operation and maintenance in the first year."))
        .range(0);
    add(&S::disposalPerKwh, "disposal_per_kwh", Text::tr("Disposal"), "¤/kWh",
        Text::tr("Paid at the end of its life. Budgets do not count it."))
        .range(0)
        .rare();
    add(&S::dischargeCostPerMwh, "discharge_cost_per_mwh", Text::tr("Wear"), "¤/MWh",
        Text::tr("Paid for each MWh discharged."))
        .range(0, 1e7)
        .rare();
}

void addCapacitorFields(Types& s)
{
    using C = CapacitorTraits;
    constexpr auto part = &DeviceType::capacitor;
    s.add(part, &C::control, "control", Text::tr("Control"), "",
          Text::tr("A fixed bank is always on. A switched one changes in whole steps, a continuous one freely."))
        .choices(
            {{"fixed", Text::tr("Fixed")}, {"switched", Text::tr("Switched")}, {"continuous", Text::tr("Continuous")}})
        .only({Kind::Capacitor});
    s.add(part, &C::stepKvar, "step_kvar", Text::tr("Switching step"), "kvar",
          Text::tr("The size of one step of a switched bank."))
        .range(0.01, maxSize)
        .only({Kind::Capacitor});
    s.add(part, &C::followsVoltage, "follows_voltage", Text::tr("Output follows V²"), "",
          Text::tr("Its output grows with the square of the voltage, instead of being constant."))
        .only({Kind::Capacitor})
        .rare();
    s.add(part, &C::costPerMvarh, "cost_per_mvarh", Text::tr("Running cost"), "¤/Mvarh",
          Text::tr("Paid for each Mvarh that is switched on."))
        .range(0, 1e7)
        .only({Kind::Capacitor})
        .rare();
}

void addLineFields(Types& s)
{
    using L = LineTraits;
    constexpr auto part = &DeviceType::line;
    s.add(part, &L::work, "work", Text::tr("Work"), "",
          Text::tr("Build on a route that is not built, add a second like circuit to a line, or change its conductor."))
        .choices({{"build", Text::tr("Build")},
                  {"add_circuit", Text::tr("Add a circuit")},
                  {"reconductor", Text::tr("Reconductor")}})
        .only({Kind::Line});
    s.add(part, &L::conductor, "conductor", Text::tr("New conductor"), "",
          Text::tr("The conductor type that reconductoring puts in."))
        .refers(Refers::Conductor)
        .only({Kind::Line});
    s.add(part, &L::costPerKm, "cost_per_km", Text::tr("Price by length"), "¤/km",
          Text::tr("Added to the price for each km of the line."))
        .range(0)
        .only({Kind::Line});
    s.add(part, &L::costPerOhm, "cost_per_ohm", Text::tr("Price by impedance"), "¤/Ω",
          Text::tr(
              "Added for each ohm of the line instead, where its length is not known or there is no price by length."))
        .range(0)
        .only({Kind::Line})
        .rare();
}

void addCatalog(SectionList& list)
{
    auto& s =
        addTable<DeviceType>(list, "catalog", Text::tr("Catalog"), [](Inputs& in) -> auto& { return in.catalog; });
    addPurchaseFields(s);
    addGenerationFields(s);
    addStorageFields(s);
    addCapacitorFields(s);
    addLineFields(s);
    s.add(&DeviceType::maxSites, "max_sites", Text::tr("Most sites"), "",
          Text::tr("At how many buses or lines it may be bought. Empty means any number."))
        .range(0, 1e6);
    s.add(&DeviceType::candidates, "candidates", Text::tr("Candidate sites"), "",
          Text::tr("The buses, or lines, where it may go. Empty means all."))
        .refers(Refers::Site);
    s.add(&DeviceType::lifetimeYears, "lifetime_years", Text::tr("Lifetime"), "years",
          Text::tr("Sets its annuity, and when it has to be bought again."))
        .range(1, 200);
    s.add(&DeviceType::subsidyFraction, "subsidy_fraction", Text::tr("Subsidy"), "",
          Text::tr("The fraction of its price that a subsidy pays."))
        .range(0, 1)
        .rare();
}

void addDevices(TypedSection<Device>& s)
{
    const QString sizeHelp = Text::tr("Its whole size.");
    s.add(&Device::type, "type", Text::tr("Type"), "", Text::tr("Its entry in the catalog."))
        .required()
        .refers(Refers::Type);
    s.add(&Device::kind, "kind", Text::tr("Kind"), "", Text::tr("The kind of its type."))
        .choices(kindChoices())
        .required();
    s.add(&Device::site, "site", Text::tr("Site"), "", Text::tr("Its bus, or its line for line work and switches."))
        .required()
        .refers(Refers::Site);
    s.add(&Device::year, "year", Text::tr("From year"), "", Text::tr("The first year in which it is in service."))
        .range(1, 100);
    s.add(&Device::size, "kw", Text::tr("Power"), "kW", sizeHelp)
        .range(0, largestDevice)
        .only({Kind::Pv, Kind::Wind, Kind::Storage});
    s.add(&Device::size, "kva", Text::tr("Rating"), "kVA", sizeHelp)
        .range(0, largestDevice)
        .only({Kind::Generator, Kind::Substation});
    s.add(&Device::size, "kvar", Text::tr("Reactive power"), "kvar", sizeHelp)
        .range(0, largestDevice)
        .only({Kind::Capacitor});
    s.add(&Device::kwh, "kwh", Text::tr("Energy"), "kWh",
          Text::tr("What it holds when full. Left out, it follows from its type's duration."))
        .range(0, largestDevice)
        .only({Kind::Storage});
}

} // namespace

void addDeviceSections(SectionList& list)
{
    addCatalog(list);
    addDevices(addTable<Device>(list, "existing", Text::tr("Existing devices"),
                                [](Inputs& in) -> auto& { return in.existing; }));
    addDevices(
        addTable<Device>(list, "pinned", Text::tr("Pinned devices"), [](Inputs& in) -> auto& { return in.pinned; }));

    auto& s =
        addTable<Ban>(list, "forbidden", Text::tr("Forbidden sites"), [](Inputs& in) -> auto& { return in.forbidden; });
    s.add(&Ban::site, "site", Text::tr("Site"), "", Text::tr("The bus or line that may not get the device."))
        .required()
        .refers(Refers::Site);
    s.add(&Ban::type, "type", Text::tr("Type"), "",
          Text::tr("The catalog entry that is forbidden there. Empty forbids all."))
        .refers(Refers::Type);
}

} // namespace feederplan
