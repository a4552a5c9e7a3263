#pragma once

#include <QString>
#include <QStringList>

#include <optional>
#include <vector>

namespace feederplan {

/// A run of steps that storage can cycle over: a representative day, a scenario of one, or a lone snapshot.
/// Each step stands for `stepHours * timesPerYear * probability` hours of a year.
struct Day {
    QString name;
    double stepHours = 1;
    double timesPerYear = 365;
    QString group; ///< Days of one group are alternatives, whose probabilities add up to 1.
    double probability = 1;
    std::optional<int> year;          ///< The only year in which it occurs; else every year.
    std::vector<double> load;         ///< Factor on each bus's load. Its length is the number of steps.
    std::vector<double> reactiveLoad; ///< Empty means the same as `load`.
    std::vector<double> pricePerMwh;  ///< Empty means 0, as for `pv` and `wind`.
    std::vector<double> pv;           ///< Available output as a fraction of size.
    std::vector<double> wind;
    QStringList linesOut;
    QStringList generatorsOut; ///< Buses whose dispatchable generators are out.

    [[nodiscard]] int steps() const { return static_cast<int>(load.size()); }
    [[nodiscard]] double hoursPerStep() const { return stepHours * timesPerYear * probability; }
    [[nodiscard]] bool occursIn(int studyYear) const { return !year || *year == studyYear; }
    bool operator==(const Day&) const = default;
};

struct Profiles {
    QString origin; ///< Where the figures come from; generated ones say "synthetic".
    double hoursPerYear = 8760;
    bool chronological = true; ///< False for scenarios with no order in time, on which storage cannot run.
    std::vector<Day> days;
    std::vector<Day> history; ///< The whole year that `days` was reduced from, for replaying a plan.

    bool operator==(const Profiles&) const = default;
};

} // namespace feederplan
