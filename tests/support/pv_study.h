#pragma once

#include "core/study/inputs.h"
#include "tests/support/feeders.h"

namespace feederplan::test {

/// 100 kW behind a lossless line at 100 $/MWh cost 87,600 $ a year. A module of PV costs 300 $ and saves 438 $.
inline Inputs pvStudy()
{
    Inputs inputs{.feeder = oneLineFeeder(0, 0, 100, 0)};
    inputs.catalog = {{.name = "PV", .unitSize = 10, .costPerUnit = 300, .maxUnitsPerSite = 5, .candidates = {"2"}}};
    inputs.profiles.days = {
        {.name = "Day", .stepHours = 12, .load = {1, 1}, .pricePerMwh = {100, 100}, .pv = {0, 0.1}}};
    inputs.economics.investmentBasis = InvestmentBasis::Upfront;
    inputs.budgets = {{.name = "All", .amount = 1e6}};
    inputs.solver.gap = 0;
    return inputs;
}

} // namespace feederplan::test
