#pragma once

#include "ui/findings/solved.h"

// Money and energy by term, by year and by scenario.
namespace feederplan::ui {

/// The terms that either outcome has, then the total.
Table costTable(const Solved& solved);
Chart costChart(const Solved& solved);
Chart costChangeChart(const Solved& solved);

/// Mean yearly energy by where it comes from and goes, and the emissions.
Table energyTable(const Solved& solved);

/// A row for each year.
Table yearTable(const Solved& solved);

enum class YearMeasure { RunningCost, Losses, Emissions, LowestVoltage, Unserved };
Chart yearChart(const Solved& solved, YearMeasure measure);
/// Running costs saved less money invested after subsidy, added up and undiscounted.
Chart cashFlowChart(const Solved& solved);

/// One of the profiles' days in one year.
struct Scenario {
    int firstPeriod = 0;
    QString name;
    double hoursPerYear = 0;
    double costBefore = 0; ///< Of running the feeder, for the time that `Scenarios::unit` names.
    double costAfter = 0;
    double minVoltagePu = 0; ///< With the plan.
    double unservedKwh = 0;  ///< With the plan, each time that it occurs.
};

struct Spread {
    double mean = 0;
    double low = 0;  ///< 5% of the year's hours cost no more than this.
    double high = 0; ///< 95% do.
    double worst = 0;
};

struct Scenarios {
    Scenarios(const Solved& solved, int studyYear);

    int year = 1;
    QString when; ///< " in year 3", for titles; empty where the study has one year.
    QString unit; ///< "$ a day" where all last a day, else "$ an hour".
    std::vector<Scenario> list;

    /// Weighted by hours.
    [[nodiscard]] Spread spread(double Scenario::*cost) const;
};

/// A row for each of `Scenarios::list`.
Table scenarioTable(const Scenarios& scenarios);
Table spreadTable(const Scenarios& scenarios);
/// Costs from the highest down, over the share of the year that they last.
Chart spreadChart(const Scenarios& scenarios);
/// A point for each of `Scenarios::list`.
Chart scenarioChart(const Scenarios& scenarios);

} // namespace feederplan::ui
