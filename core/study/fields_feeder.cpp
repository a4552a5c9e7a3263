#include "core/study/typed_section.h"

namespace feederplan {

namespace {

constexpr double maxPower = 1e9;
constexpr double maxOhm = 1e9;

void addBuses(SectionList& list)
{
    auto& s =
        addTable<Bus>(list, "feeder.buses", Text::tr("Buses"), [](Inputs& in) -> auto& { return in.feeder.buses; });
    s.addName(Text::tr("The name by which lines and devices refer to this bus."));
    s.add(&Bus::nominalKv, "nominal_kv", Text::tr("Nominal voltage"), "kV",
          Text::tr("The line-to-line voltage that counts as 1 pu."))
        .range(0.01, 2000)
        .required();
    s.add(&Bus::loadKw, "load_kw", Text::tr("Load"), "kW",
          Text::tr("Active power drawn when the load factor is 1, all phases together."))
        .range(-maxPower, maxPower);
    s.add(&Bus::loadKvar, "load_kvar", Text::tr("Reactive load"), "kvar",
          Text::tr("Reactive power drawn when the load factor is 1. Inductive load is positive."))
        .range(-maxPower, maxPower);
    s.add(&Bus::customers, "customers", Text::tr("Customers"), "",
          Text::tr("How many customers this bus serves, for SAIFI and SAIDI."))
        .range(0, 1e8)
        .rare();
    s.add(&Bus::isCandidate, "candidate", Text::tr("Candidate site"), "",
          Text::tr("Whether a type of device that lists no candidates may go here."))
        .rare();
    s.add(&Bus::shuntKw, "shunt_kw", Text::tr("Shunt load"), "kW", Text::tr("Drawn by a constant impedance at 1 pu."))
        .range(-maxPower, maxPower)
        .rare();
    s.add(&Bus::shuntKvar, "shunt_kvar", Text::tr("Shunt supply"), "kvar",
          Text::tr("Supplied by a constant impedance at 1 pu. A reactor is negative."))
        .range(-maxPower, maxPower)
        .rare();
    s.add(&Bus::x, "x", Text::tr("Diagram x"), "",
          Text::tr("Place on the diagram. Without it the bus is placed automatically."))
        .rare();
    s.add(&Bus::y, "y", Text::tr("Diagram y"), "", Text::tr("Place on the diagram, growing downwards.")).rare();
}

void addLines(SectionList& list)
{
    auto& s =
        addTable<Line>(list, "feeder.lines", Text::tr("Lines"), [](Inputs& in) -> auto& { return in.feeder.lines; });
    s.addName(Text::tr("The name by which plans and outages refer to this line or transformer."));
    s.add(&Line::from, "from", Text::tr("From"), "",
          Text::tr("The bus at one end. A transformer's tap is at this end."))
        .required()
        .refers(Refers::Bus);
    s.add(&Line::to, "to", Text::tr("To"), "",
          Text::tr("The bus at the other end. Ohms are counted at this bus's voltage."))
        .required()
        .refers(Refers::Bus);
    s.add(&Line::rOhm, "r_ohm", Text::tr("Resistance"), "Ω",
          Text::tr("Series resistance of one phase over the whole length."))
        .range(-maxOhm, maxOhm)
        .required();
    s.add(&Line::xOhm, "x_ohm", Text::tr("Reactance"), "Ω",
          Text::tr("Series reactance of one phase over the whole length."))
        .range(-maxOhm, maxOhm)
        .required();
    s.add(&Line::ratingKva, "rating_kva", Text::tr("Rating"), "kVA",
          Text::tr("The most it may carry, as power at nominal voltage. Empty means no limit."))
        .range(0.001, maxPower);
    s.add(&Line::closed, "closed", Text::tr("Closed"), "",
          Text::tr("Its normal state. An open line is a tie, which can be closed to restore supply."));
    s.add(&Line::hasSwitch, "has_switch", Text::tr("Has a switch"), "",
          Text::tr("It can be opened to reconfigure the feeder."))
        .rare();
    s.add(&Line::built, "built", Text::tr("Built"), "",
          Text::tr("Turn this off for a route on which the planner may build a line or a tie."))
        .rare();
    s.add(&Line::conductor, "conductor", Text::tr("Conductor"), "",
          Text::tr("Choosing a conductor type sets the impedance and rating from the length."))
        .refers(Refers::Conductor)
        .rare();
    s.add(&Line::lengthKm, "length_km", Text::tr("Length"), "km",
          Text::tr("For conductor types, prices by the km and plots by distance. Empty counts as 1 km."))
        .range(0, 1e5)
        .rare();
    s.add(&Line::susceptanceUs, "susceptance_us", Text::tr("Charging"), "µS",
          Text::tr("Shunt susceptance of the whole line, half at each end. Magnetising is negative."))
        .rare();
    s.add(&Line::conductanceUs, "conductance_us", Text::tr("Leakage"), "µS",
          Text::tr("Shunt conductance, such as a transformer's iron loss, half at each end."))
        .rare();
    s.add(&Line::tapRatio, "tap_ratio", Text::tr("Tap ratio"), "",
          Text::tr("Off-nominal ratio at the From end. Above 1 lowers the voltage at the To end."))
        .range(0.1, 10)
        .rare();
    s.add(&Line::shiftDeg, "shift_deg", Text::tr("Phase shift"), "°",
          Text::tr("By how much the To end lags the From end with no load."))
        .range(-360, 360)
        .rare();
    s.add(&Line::failuresPerYear, "failures_per_year", Text::tr("Failure rate"), "1/year",
          Text::tr("Faults a year. Empty uses the figure under Switching and outages."))
        .range(0, 1000)
        .rare();
    s.add(&Line::repairHours, "repair_hours", Text::tr("Repair time"), "h",
          Text::tr("Mean time to repair. Empty uses the figure under Switching and outages."))
        .range(0, 8760)
        .rare();
}

void addSources(SectionList& list)
{
    auto& s = addTable<Source>(list, "feeder.sources", Text::tr("Sources"),
                               [](Inputs& in) -> auto& { return in.feeder.sources; });
    s.addName(Text::tr("The name of this connection to the grid."));
    s.add(&Source::bus, "bus", Text::tr("Bus"), "", Text::tr("The bus whose voltage it holds."))
        .required()
        .refers(Refers::Bus);
    s.add(&Source::voltagePu, "voltage_pu", Text::tr("Voltage"), "pu", Text::tr("The voltage that it holds."))
        .range(0.5, 1.5);
    s.add(&Source::ratingKva, "rating_kva", Text::tr("Rating"), "kVA",
          Text::tr("The most apparent power the substation may carry. Empty means no limit."))
        .range(0.001, maxPower);
    s.add(&Source::angleDeg, "angle_deg", Text::tr("Angle"), "°", Text::tr("The angle of its voltage."))
        .range(-360, 360)
        .rare();
}

void addInfeeds(SectionList& list)
{
    auto& s = addTable<Infeed>(list, "feeder.infeeds", Text::tr("Fixed generation"),
                               [](Inputs& in) -> auto& { return in.feeder.infeeds; });
    s.addName(Text::tr("A generator with the same output in every period, which is not priced."));
    s.add(&Infeed::bus, "bus", Text::tr("Bus"), "", Text::tr("Where it feeds in.")).required().refers(Refers::Bus);
    s.add(&Infeed::kw, "kw", Text::tr("Output"), "kW", Text::tr("Its active power.")).range(-maxPower, maxPower);
    s.add(&Infeed::kvar, "kvar", Text::tr("Reactive output"), "kvar",
          Text::tr("Its reactive power, unless it holds a voltage."))
        .range(-maxPower, maxPower);
    s.add(&Infeed::voltagePu, "voltage_pu", Text::tr("Held voltage"), "pu",
          Text::tr("If set, it supplies whatever reactive power holds this voltage."))
        .range(0.5, 1.5);
}

void addConductors(SectionList& list)
{
    auto& s = addTable<Conductor>(list, "conductors", Text::tr("Conductor types"),
                                  [](Inputs& in) -> auto& { return in.conductors; });
    s.addName(Text::tr("The name by which lines refer to this conductor."));
    s.add(&Conductor::rOhmPerKm, "r_ohm_per_km", Text::tr("Resistance"), "Ω/km",
          Text::tr("Series resistance of one phase."))
        .range(0, 1e4);
    s.add(&Conductor::xOhmPerKm, "x_ohm_per_km", Text::tr("Reactance"), "Ω/km",
          Text::tr("Series reactance of one phase."))
        .range(0, 1e4);
    s.add(&Conductor::ratingA, "rating_a", Text::tr("Rating"), "A",
          Text::tr("The most current it may carry. Empty means no limit."))
        .range(0.1, 1e6);
    s.add(&Conductor::susceptanceUsPerKm, "susceptance_us_per_km", Text::tr("Charging"), "µS/km",
          Text::tr("Shunt susceptance, which matters for cables."))
        .range(0, 1e6)
        .rare();
}

} // namespace

void addFeederSections(SectionList& list)
{
    addBuses(list);
    addLines(list);
    addSources(list);
    addInfeeds(list);
    addConductors(list);
}

} // namespace feederplan
