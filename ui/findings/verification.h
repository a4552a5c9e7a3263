#pragma once

#include "ui/findings/solved.h"

// How far a result can be trusted: its AC check, and its gap to the optimum.
namespace feederplan::ui {

/// As a fraction of the total cost.
double acCostError(const Result& result);
bool acAgrees(const Result& result);
/// The most by which another plan can be cheaper. The result must have a bound.
double gapMoney(const Result& result);
/// "0.00031 pu", "under 0.000001 pu"
QString smallVoltage(double errorPu);

Table acCheckTable(const Solved& solved);
Table searchTable(const Solved& solved);
Chart convergenceChart(const Solved& solved);

} // namespace feederplan::ui
