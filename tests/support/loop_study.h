#pragma once

#include "core/study/study.h"
#include "tests/support/pv_study.h"

namespace feederplan::test {

/// A line of resistance alone, between buses that are named by number.
inline Line line(int from, int to, double ohm, bool closed = true)
{
    return {.name = QStringLiteral("%1-%2").arg(from).arg(to),
            .from = QString::number(from),
            .to = QString::number(to),
            .rOhm = ohm,
            .xOhm = 0,
            .closed = closed};
}

/// Lines 1-2-3 and 1-4, with an open tie 3-4 that would be the better way to bus 3. PV pays, as far as the budget goes.
/// Buses 2, 3 and 4 have 100, 200 and 300 kW.
inline Study loopStudy(int customersPer100Kw = 0)
{
    Study study;
    Inputs& inputs = study.base = pvStudy();
    inputs.feeder = {};
    for (int bus = 1; bus <= 4; ++bus) {
        inputs.feeder.buses.push_back(
            {.name = QString::number(bus), .loadKw = 100.0 * (bus - 1), .customers = customersPer100Kw * (bus - 1)});
    }
    inputs.feeder.lines = {line(1, 2, 10), line(2, 3, 5), line(1, 4, 1), line(3, 4, 1, false)};
    inputs.feeder.sources = {{.name = "Grid", .bus = "1"}};
    inputs.budgets.front().amount = 600;
    return study;
}

} // namespace feederplan::test
