#include "core/study/typed_section.h"

namespace feederplan {

namespace {

void addBudgets(SectionList& list)
{
    std::vector<Choice> scopes = kindChoices();
    scopes.insert(scopes.begin(), {"all", Text::tr("Everything")});
    auto& s = addTable<Budget>(list, "budgets", Text::tr("Budgets"), [](Inputs& in) -> auto& { return in.budgets; });
    s.addName(Text::tr("The name under which results refer to this budget."));
    s.add(&Budget::scope, "scope", Text::tr("Pays for"), "", Text::tr("The kind of device whose prices it limits."))
        .choices(scopes);
    s.add(&Budget::measure, "measure", Text::tr("Limits"), "",
          Text::tr(
              "All purchases, their present worth, the purchases of each year, or the annuities running in any year."))
        .choices({{"total", Text::tr("Total purchases")},
                  {"discounted_total", Text::tr("Discounted purchases")},
                  {"each_year", Text::tr("Purchases in each year")},
                  {"yearly_payments", Text::tr("Yearly annuities")}});
    s.add(&Budget::amount, "amount", Text::tr("Amount"), "¤", Text::tr("The most that may be spent, before subsidies."))
        .range(0, 1e15)
        .required();
}

void addLimits(SectionList& list)
{
    using L = Limits;
    auto& s = addForm<L>(list, "limits", Text::tr("Limits"), [](Inputs& in) -> auto& { return in.limits; });
    s.add(&L::minVoltagePu, "min_voltage_pu", Text::tr("Lowest voltage"), "pu",
          Text::tr("No bus may fall below this. Empty means no limit."))
        .range(0.5, 1.2);
    s.add(&L::maxVoltagePu, "max_voltage_pu", Text::tr("Highest voltage"), "pu",
          Text::tr("No bus may rise above this. Empty means no limit."))
        .range(0.8, 1.5);
    s.add(&L::existingViolations, "existing_violations", Text::tr("Limits broken today"), "",
          Text::tr("A plan must cure what doing nothing breaks in the first year, or may leave it no worse."))
        .choices({{"must_fix", Text::tr("Must be fixed")}, {"no_worse", Text::tr("May stay, but get no worse")}});
    s.add(&L::powerFactorLagging, "power_factor_lagging", Text::tr("Substation power factor, lagging"), "",
          Text::tr("The lowest power factor while a source supplies reactive power."))
        .range(0.1, 1);
    s.add(
         &L::powerFactorLeading, "power_factor_leading", Text::tr("Substation power factor, leading"), "",
         Text::tr(
             "The lowest power factor while a source absorbs reactive power. With both set, the feeder cannot export."))
        .range(0.1, 1);
    s.add(&L::maxExportKw, "max_export_kw", Text::tr("Most export"), "kW",
          Text::tr("The most that may flow back through each source. Empty means no limit."))
        .range(0, 1e9);
    s.add(&L::maxEmissionsT, "max_emissions_t", Text::tr("Emission cap"), "t/year",
          Text::tr("The most CO₂ in any year."))
        .range(0);
    s.add(&L::maxEmissionsFraction, "max_emissions_fraction", Text::tr("Emission cap, relative"), "",
          Text::tr("The most CO₂ in any year, as a fraction of the first year of doing nothing."))
        .range(0, 100);
    s.add(&L::maxReverseFlowKw, "max_reverse_flow_kw", Text::tr("Most reverse flow"), "kW",
          Text::tr("The most that may flow towards the source on any line."))
        .range(0, 1e9)
        .rare();
    s.add(&L::maxGenerationKwPerBus, "max_generation_kw_per_bus", Text::tr("Most generation at a bus"), "kW",
          Text::tr("The cap on PV, wind and generators together at one bus."))
        .range(0, 1e9)
        .rare();
    s.add(&L::maxCapacitorBanks, "max_capacitor_banks", Text::tr("Most capacitor banks"), "",
          Text::tr("How many banks may be bought, of all types together."))
        .range(0, 1e6);
    s.add(&L::oneCapacitorTypePerBus, "one_capacitor_type_per_bus", Text::tr("One capacitor bank at a bus"), "",
          Text::tr("A bus may not have banks of two types."))
        .rare();
    s.add(&L::ratingMeasure, "rating_measure", Text::tr("Line ratings limit"), "",
          Text::tr("The current, which is higher where the voltage is low, or the apparent power."))
        .choices({{"current", Text::tr("Current")}, {"apparent_power", Text::tr("Apparent power")}})
        .rare();
}

void addSwitching(SectionList& list)
{
    using S = Switching;
    auto& s = addForm<S>(list, "switching", Text::tr("Switching and outages"),
                         [](Inputs& in) -> auto& { return in.switching; });
    s.add(&S::reconfigure, "reconfigure", Text::tr("Reconfigure from step to step"), "",
          Text::tr("Switches and ties may move to cut losses and meet limits. Ties restore supply after an outage "
                   "either way."));
    s.add(&S::maxOperationsPerDay, "max_operations_per_day", Text::tr("Most switch operations"), "1/day",
          Text::tr("Changes of state of all switches together, over a day that repeats. Empty means no limit."))
        .range(0, 10000);
    s.add(&S::switchingHours, "switching_hours", Text::tr("Switching time"), "h",
          Text::tr("From a fault until supply is restored through a tie, for reliability figures."))
        .range(0, 8760);
    s.add(&S::failuresPerYear, "failures_per_year", Text::tr("Line failure rate"), "1/year",
          Text::tr("For lines that have no figure of their own."))
        .range(0, 1000);
    s.add(&S::repairHours, "repair_hours", Text::tr("Line repair time"), "h",
          Text::tr("For lines that have no figure of their own."))
        .range(0, 8760);
}

void addEconomics(SectionList& list)
{
    using E = Economics;
    const QString factorsHelp = Text::tr("A factor for each year, on top of the growth. The last one carries on.");
    auto& s = addForm<E>(list, "economics", Text::tr("Economics"), [](Inputs& in) -> auto& { return in.economics; });
    s.add(&E::currency, "currency", Text::tr("Currency"), "",
          Text::tr("The symbol shown beside money. Nothing is converted."));
    s.add(&E::years, "years", Text::tr("Horizon"), "years", Text::tr("How many years are operated and priced."))
        .range(1, 100);
    s.add(&E::lastInvestmentYear, "last_investment_year", Text::tr("Last year to invest"), "",
          Text::tr("1 buys everything at the start. A later year lets the planner choose when."))
        .range(1, 100);
    s.add(&E::investmentBasis, "investment_basis", Text::tr("Investments count"), "",
          Text::tr("In full when bought, or as an annuity in each year of service within the horizon."))
        .choices({{"upfront", Text::tr("In full")}, {"annuity", Text::tr("As annuities")}});
    s.add(&E::salvageValue, "salvage_value", Text::tr("Salvage value"), "",
          Text::tr("Where investments count in full, the life that is left at the horizon is credited."));
    s.add(&E::interestRate, "interest_rate", Text::tr("Interest rate"), "1/year",
          Text::tr("Sets the annuities. 0.06 is 6%."))
        .range(0, 1);
    s.add(&E::discountRate, "discount_rate", Text::tr("Discount rate"), "1/year",
          Text::tr("Turns later costs into present worth. 0.06 is 6%."))
        .range(0, 1);
    s.add(&E::demandGrowth, "demand_growth", Text::tr("Demand growth"), "1/year",
          Text::tr("From one year to the next. 0.02 is 2%."))
        .range(-0.5, 1);
    s.add(&E::priceGrowth, "price_growth", Text::tr("Energy price growth"), "1/year",
          Text::tr("From one year to the next. 0.02 is 2%."))
        .range(-0.5, 1);
    s.add(&E::gridEmissionsTPerMwh, "grid_emissions_t_per_mwh", Text::tr("Grid emissions"), "t/MWh",
          Text::tr("CO₂ for each MWh from the grid. Exports count against it."))
        .range(0, 10);
    s.add(&E::carbonPricePerT, "carbon_price_per_t", Text::tr("Carbon price"), "¤/t",
          Text::tr("Paid for each tonne of CO₂ in the first year."))
        .range(0, 1e7);
    s.add(&E::lostLoadPerMwh, "lost_load_per_mwh", Text::tr("Value of lost load"), "¤/MWh",
          Text::tr("The cost of energy not served. Empty means that load may not be shed."))
        .range(0, 1e8);
    s.add(&E::lossPricePerMwh, "loss_price_per_mwh", Text::tr("Extra loss price"), "¤/MWh",
          Text::tr("A charge on losses, on top of buying the lost energy."))
        .range(0, 1e7)
        .rare();
    s.add(&E::subsidyPaid, "subsidy_paid", Text::tr("Subsidies count"), "",
          Text::tr("Spread over the years as the price is, or whole in the year of the first purchase."))
        .choices({{"with_price", Text::tr("As the price does")}, {"at_purchase", Text::tr("In full at purchase")}})
        .rare();
    s.add(&E::costBasis, "cost_basis", Text::tr("Costs are given"), "",
          Text::tr("For the whole horizon, or as its mean for one day."))
        .choices({{"horizon", Text::tr("For the horizon")}, {"per_day", Text::tr("Per day")}})
        .rare();
    s.add(&E::discountFirstYear, "discount_first_year", Text::tr("Discount the first year"), "",
          Text::tr("Costs fall at the end of their year instead of its start."))
        .rare();
    s.add(&E::perpetualTail, "perpetual_tail", Text::tr("Perpetual tail"), "",
          Text::tr("The last year repeats for ever, which adds its cost divided by the discount rate."))
        .rare();
    s.add(&E::upkeepGrowth, "upkeep_growth", Text::tr("Upkeep growth"), "1/year",
          Text::tr("From one year to the next. 0.02 is 2%."))
        .range(-0.5, 1)
        .rare();
    s.add(&E::carbonPriceGrowth, "carbon_price_growth", Text::tr("Carbon price growth"), "1/year",
          Text::tr("From one year to the next. 0.02 is 2%."))
        .range(-0.5, 1)
        .rare();
    s.add(&E::demandFactors, "demand_factors", Text::tr("Demand by year"), "", factorsHelp).range(0, 100).rare();
    s.add(&E::priceFactors, "price_factors", Text::tr("Energy price by year"), "", factorsHelp).range(0, 100).rare();
    s.add(&E::upkeepFactors, "upkeep_factors", Text::tr("Upkeep by year"), "", factorsHelp).range(0, 100).rare();
}

void addSolver(SectionList& list)
{
    using S = SolverSettings;
    auto& s = addForm<S>(list, "solver", Text::tr("Solver"), [](Inputs& in) -> auto& { return in.solver; });
    s.add(&S::gap, "gap", Text::tr("Gap"), "",
          Text::tr("Stop once the plan is proven within this fraction of the optimum. 0.005 is 0.5%."))
        .range(0, 1);
    s.add(&S::gapOfInvestment, "gap_of_investment", Text::tr("Gap, of the investment"), "",
          Text::tr("A second gap to seek, as a fraction of the plan's investment cost. It is never finer than 0.01% of "
                   "the total. Empty turns it off."))
        .range(0, 1);
    s.add(&S::timeLimitS, "time_limit_s", Text::tr("Time limit"), "s",
          Text::tr("Stop with the best plan after this long."))
        .range(0, 1e7);
    s.add(&S::alternatives, "alternatives", Text::tr("Alternatives"), "", Text::tr("How many runners-up to list."))
        .range(0, 100);
    s.add(&S::threads, "threads", Text::tr("Threads"), "",
          Text::tr("0 uses every core. The plan is the same on any number."))
        .range(0, 1024)
        .rare();
    s.add(&S::method, "method", Text::tr("Method"), "",
          Text::tr("Direct hands the whole MILP to CBC, which only suits small studies."))
        .choices({{"automatic", Text::tr("Automatic")},
                  {"decomposition", Text::tr("Decomposition")},
                  {"direct", Text::tr("Direct")}})
        .rare();
}

} // namespace

void addSettingSections(SectionList& list)
{
    addBudgets(list);
    addLimits(list);
    addSwitching(list);
    addEconomics(list);
    addSolver(list);
}

} // namespace feederplan
