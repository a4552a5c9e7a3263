#pragma once

#include "ui/findings/solved.h"

// What the plan buys, and why.
namespace feederplan::ui {

/// The part of its price that others pay.
double subsidyOf(const Solved& solved, const Device& device);
/// A row for each device of the plan, in its order, then the total.
Table planTable(const Solved& solved);
/// Stacked by kind of device over the years, or a bar for each kind where there is one year.
Chart investmentChart(const Solved& solved);
/// Installed power by kind over the years, with what was there before.
Chart capacityChart(const Solved& solved);

/// A row for each device of the plan, in its order: what leaving it out would cost.
Table worthTable(const Solved& solved);
Table budgetTable(const Solved& solved);
/// A row for each of `Result::binding`, then one for each budget that has room left.
Table bindingTable(const Solved& solved);
/// Those that are put up with come last.
std::vector<LimitReport> allViolations(const Outcome& outcome);
Table violationTable(const std::vector<LimitReport>& reports, const QString& title, Ink ink);

/// The plan, then each of `Result::alternatives`.
Table alternativesTable(const Solved& solved);
/// What `other` has in place of what `plan` has, in words.
QString planDifference(const Plan& plan, const Plan& other, bool withYears);

} // namespace feederplan::ui
