#include "core/study/typed_section.h"

namespace feederplan {

namespace {

void addDayFields(TypedSection<Day>& s)
{
    s.addName(Text::tr("The name of this day, scenario or snapshot."));
    s.add(&Day::stepHours, "step_hours", Text::tr("Step length"), "h",
          Text::tr("How long one step lasts. Storage charges for this long."))
        .range(0.001, 8784);
    s.add(&Day::timesPerYear, "times_per_year", Text::tr("Times a year"), "",
          Text::tr("How often it, or one of its group, occurs in a year."))
        .range(0, 1e7);
    s.add(&Day::group, "group", Text::tr("Scenario group"), "",
          Text::tr("Days of one group are alternatives, whose probabilities add up to 1."))
        .rare();
    s.add(&Day::probability, "probability", Text::tr("Probability"), "", Text::tr("Its chance within its group."))
        .range(0, 1)
        .rare();
    s.add(&Day::year, "year", Text::tr("Only in year"), "",
          Text::tr("The one year in which it occurs. Empty means every year."))
        .range(1, 100)
        .rare();
    s.add(&Day::load, "load", Text::tr("Load factor"), "", Text::tr("Multiplies every bus's load, step by step."))
        .range(0, 100)
        .required();
    s.add(&Day::reactiveLoad, "reactive_load", Text::tr("Reactive load factor"), "",
          Text::tr("Multiplies every bus's reactive load. Empty means the load factor."))
        .range(-100, 100)
        .rare();
    s.add(&Day::pricePerMwh, "price_per_mwh", Text::tr("Energy price"), "¤/MWh",
          Text::tr("Paid for energy from the grid, and earned for exports."))
        .range(-1e7, 1e7);
    s.add(&Day::pv, "pv", Text::tr("PV output"), "", Text::tr("What PV can make, as a fraction of its size."))
        .range(0, 2);
    s.add(&Day::wind, "wind", Text::tr("Wind output"), "", Text::tr("What wind can make, as a fraction of its size."))
        .range(0, 2)
        .rare();
    s.add(&Day::linesOut, "lines_out", Text::tr("Lines out"), "", Text::tr("Lines that are out of service all day."))
        .refers(Refers::Line)
        .rare();
    s.add(&Day::generatorsOut, "generators_out", Text::tr("Generators out"), "",
          Text::tr("Buses whose dispatchable generators are out of service all day."))
        .refers(Refers::Bus)
        .rare();
}

} // namespace

void addProfileSections(SectionList& list)
{
    auto& s =
        addForm<Profiles>(list, "profiles", Text::tr("Profiles"), [](Inputs& in) -> auto& { return in.profiles; });
    s.add(&Profiles::origin, "origin", Text::tr("Origin"), "",
          Text::tr("Where the figures come from. The report quotes it."));
    s.add(&Profiles::hoursPerYear, "hours_per_year", Text::tr("Hours in a year"), "h",
          Text::tr("What the weights of the days must add up to."))
        .range(0.001, 8784);
    s.add(&Profiles::chronological, "chronological", Text::tr("Steps are in time order"), "",
          Text::tr("Off for scenarios with no order in time, on which storage cannot be planned."));

    addDayFields(
        addTable<Day>(list, "profiles.days", Text::tr("Days"), [](Inputs& in) -> auto& { return in.profiles.days; }));
    addDayFields(addTable<Day>(list, "profiles.history", Text::tr("Whole year"),
                               [](Inputs& in) -> auto& { return in.profiles.history; }));
}

} // namespace feederplan
