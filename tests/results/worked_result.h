#pragma once

#include "core/study/periods.h"
#include "core/study/study.h"

namespace feederplan::test {

/// A source at "S" feeds "A", which feeds "B" and "C"; the tie "B-C" is open. Two years of two days of two steps.
inline Inputs workedInputs()
{
    Inputs inputs;
    inputs.feeder.buses = {{.name = "S"},
                           {.name = "A", .loadKw = 400, .loadKvar = 200},
                           {.name = "B", .loadKw = 600, .loadKvar = 300},
                           {.name = "C", .loadKw = 200, .loadKvar = 100}};
    inputs.feeder.lines = {{.name = "S-A", .from = "S", .to = "A", .rOhm = 3, .xOhm = 4, .ratingKva = 2000},
                           {.name = "A-B", .from = "A", .to = "B", .rOhm = 6, .xOhm = 8, .hasSwitch = true},
                           {.name = "A-C", .from = "A", .to = "C", .rOhm = 0.6, .xOhm = 0.8},
                           {.name = "B-C", .from = "B", .to = "C", .rOhm = 1, .xOhm = 1, .closed = false}};
    inputs.feeder.sources = {{.name = "Grid", .bus = "S"}};
    inputs.catalog = {
        {.name = "Panel", .kind = DeviceKind::Pv, .costPerUnit = 50000, .maxUnitsPerSite = 5, .subsidyFraction = 0.2},
        {.name = "Battery", .kind = DeviceKind::Storage}};
    inputs.profiles.days = {{.name = "Usual",
                             .stepHours = 12,
                             .timesPerYear = 350,
                             .load = {0.5, 0.8},
                             .pricePerMwh = {50, 150},
                             .pv = {0.5, 0}},
                            {.name = "Peak",
                             .stepHours = 12,
                             .timesPerYear = 15,
                             .load = {0.7, 1},
                             .pricePerMwh = {80, 300},
                             .pv = {0.2, 0}}};
    inputs.budgets = {{"All", BudgetScope::All, BudgetMeasure::Total, 400000},
                      {"Yearly", BudgetScope::All, BudgetMeasure::EachYear, 170000}};
    inputs.economics.years = 2;
    inputs.economics.lastInvestmentYear = 2;
    return inputs;
}

/// Round figures that were set by hand, so that what is made of them can be worked out by hand.
inline Result workedResult(const Inputs& inputs = workedInputs())
{
    Result result{.inputs = std::make_shared<const Inputs>(inputs), .status = Status::WithinGap};
    Outcome& before = result.baseline;
    before.costs[CostTerm::Energy] = 2000000;
    before.years = {{.year = 1, .runningCost = 1000000, .lossMwh = 100, .emissionsT = 800, .minVoltagePu = 0.93},
                    {.year = 2, .runningCost = 1000000, .lossMwh = 140, .emissionsT = 800, .minVoltagePu = 0.92}};
    before.dayCosts = {{1, 0, 2000}, {1, 1, 5000}, {2, 0, 2000}, {2, 1, 5000}};
    before.periods.resize(8);
    before.periods[7].minVoltagePu = 0.92;
    before.violations = {{.place = "B", .year = 2, .period = 7, .text = "Bus B falls to 0.92 pu."}};

    Outcome& after = result.planned;
    after.plan = {{DeviceKind::Pv, "Panel", "B", 1, 200}, {DeviceKind::Storage, "Battery", "C", 2, 100, 600}};
    after.costs[CostTerm::Energy] = 1850000;
    after.costs[CostTerm::Investment] = 70000;
    after.costs[CostTerm::Subsidy] = -20000;
    after.years = {
        {.year = 1, .capital = 100000, .runningCost = 950000, .lossMwh = 80, .emissionsT = 600, .minVoltagePu = 0.96},
        {.year = 2,
         .capital = 165000,
         .runningCost = 900000,
         .lossMwh = 100,
         .emissionsT = 600,
         .minVoltagePu = 0.955}};
    after.dayCosts = {{1, 0, 1900}, {1, 1, 4900}, {2, 0, 1800}, {2, 1, 4000}};
    after.periods.resize(8);
    after.periods[6].toggledLines = {1, 3};
    after.periods[7].toggledLines = {1, 3};
    after.periods[5].toggledLines = {1, 3};
    const std::vector<double> none(8, 0.0);
    after.schedules = {
        {DeviceKind::Pv, "Panel", "B", {100, 0, 40, 0, 100, 0, 40, 0}, none},
        {DeviceKind::Storage, "Battery", "C", {0, 0, 0, 0, -20, 18, -40, 36}, none, {0, 0, 0, 0, 288, 60, 516, 60}}};

    result.ac = {.totalCost = 1900000, .periods = 8};
    result.verified = true;
    result.lowerBound = 1896200;
    result.proof = Proof::Proven;
    result.worth = {{100000, 60000}, {165000, -1500, true}};
    result.alternatives = {{1901000, {{DeviceKind::Pv, "Panel", "A", 1, 200}, after.plan[1]}},
                           {1902500, {after.plan[0]}}};
    result.binding = {{.limit = LimitKind::Budget, .place = "Yearly", .text = "Budget Yearly: nothing more fits."}};
    result.convergence = {{0.1, 2000000, {}}, {0.2, 1950000, 100}, {0.4, 1900000, 1896200}};
    return result;
}

/// The base, solved, and the unsolved variant "dear".
inline Study workedStudy()
{
    Study study{.title = "Worked study", .base = workedInputs()};
    study.variants[0].result = std::make_shared<const Result>(workedResult());
    study.variants.push_back({"dear", {}, {{"catalog.Battery.cost_per_kwh", 400}}});
    return study;
}

} // namespace feederplan::test
