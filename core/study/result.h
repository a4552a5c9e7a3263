#pragma once

#include "core/study/inputs.h"

#include <array>
#include <memory>

namespace feederplan {

enum class Status { WithinGap, TimeLimit, Cancelled, LimitsViolated, Evaluated };

QString statusKey(Status status); ///< As in files: "within_gap".
QString statusLabel(Status status);

/// What is known about the best plan that could exist.
enum class Proof {
    None,  ///< No bound is claimed.
    Open,  ///< The bound is true, but wider than the gaps that were asked for.
    Proven ///< The bound is true and within them. With `LimitsViolated`, no plan keeps the limits.
};

QString proofKey(Proof proof); ///< As in files: "proven".

enum class CostTerm {
    Investment,
    Subsidy, ///< Negative.
    Upkeep,
    Disposal,
    Energy,
    Running, ///< Fuel, wear and other costs of devices by the MWh.
    Carbon,
    Losses, ///< The extra loss price only: the lost energy itself is in `Energy`.
    Curtailment,
    Unserved,
    Salvage ///< Negative: the life that devices have left at the horizon.
};
inline constexpr int costTermCount = 11;

QString costKey(CostTerm term);
QString costLabel(CostTerm term);

/// Money on the study's cost basis.
struct Costs {
    std::array<double, costTermCount> amounts{};

    double& operator[](CostTerm term) { return amounts.at(static_cast<std::size_t>(term)); }
    double operator[](CostTerm term) const { return amounts.at(static_cast<std::size_t>(term)); }
    Costs& operator+=(const Costs& other);
    [[nodiscard]] double total() const;
    bool operator==(const Costs&) const = default;
};

enum class LimitKind {
    MinVoltage,
    MaxVoltage,
    LineRating,
    ReverseFlow,
    SourceRating,
    PowerFactorLagging,
    PowerFactorLeading,
    Export,
    Emissions,
    Collapse, ///< The flow has no solution at full load.
    Supply,   ///< Load is cut off and the study puts no value on lost load.
    Budget,
    Siting ///< A cap on units, sites or banks, a ban, or a candidate list.
};
inline constexpr int limitKindCount = 13;

QString limitKey(LimitKind kind);
QString limitLabel(LimitKind kind);

/// A limit at one place, at its worst moment. It describes both broken limits and those that only bind.
struct LimitReport {
    LimitKind limit = LimitKind::MinVoltage;
    QString place;   ///< A bus, line, source, budget or type; empty for the whole feeder.
    int year = 0;    ///< 0 for the whole horizon.
    int period = -1; ///< Position in `operatingPeriods`, or -1.
    int periods = 0; ///< How many periods it concerns.
    double value = 0;
    double allowed = 0;
    double shortfall = 0; ///< By how much it is missed; 0 where it only binds.
    QString unit;
    QString text; ///< A whole sentence with all of the above.

    bool operator==(const LimitReport&) const = default;
};

/// What the devices of one type at one bus do, by period. Output is positive, so charging is negative.
struct Schedule {
    DeviceKind kind = DeviceKind::Pv;
    QString type;
    QString bus;
    std::vector<double> kw;
    std::vector<double> kvar;
    std::vector<double> storedKwh; ///< At the end of each step; empty except for storage.

    bool operator==(const Schedule&) const = default;
};

struct Shedding {
    int bus = 0;
    double fraction = 0;

    bool operator==(const Shedding&) const = default;
};

/// One period as operated. Buses and lines are positions in the result's own inputs.
struct PeriodState {
    bool converged = true; ///< If not, the figures are for the part of the load that can be carried.
    double carriedFraction = 1;
    double loadKw = 0; ///< Demanded, so it includes `unservedKw`.
    double gridKw = 0;
    double gridKvar = 0;
    double lossKw = 0;
    double unservedKw = 0;
    double curtailedKw = 0;
    double minVoltagePu = 1;
    double maxVoltagePu = 1;
    std::vector<int> toggledLines;  ///< Not in their normal state, by switching or outage.
    std::vector<int> islandBuses;   ///< Where a generator holds the voltage of an island.
    std::vector<Shedding> shedding; ///< By choice, at buses that still have supply.

    bool operator==(const PeriodState&) const = default;
};

struct YearFigures {
    int year = 1;
    Costs costs;            ///< This year's share of the total.
    double capital = 0;     ///< Price of what is bought in this year, undiscounted and before subsidy.
    double runningCost = 0; ///< Everything but investment, subsidy and disposal, undiscounted.
    double demandMwh = 0;
    double gridMwh = 0; ///< Net of exports.
    double pvMwh = 0;
    double windMwh = 0;
    double generatorMwh = 0;
    double chargedMwh = 0;
    double dischargedMwh = 0;
    double lossMwh = 0;
    double curtailedMwh = 0;
    double unservedMwh = 0;
    double emissionsT = 0;
    double minVoltagePu = 1;
    double maxVoltagePu = 1;

    bool operator==(const YearFigures&) const = default;
};

/// The running cost of one of the profiles' days in one year, were it to occur once.
struct DayCost {
    int year = 1;
    int day = 0;
    double cost = 0;

    bool operator==(const DayCost&) const = default;
};

/// One plan, operated and priced. Voltages and flows follow from it: see `powerflow::replay`.
struct Outcome {
    Plan plan; ///< With the pinned devices, without the existing ones.
    Costs costs;
    std::vector<YearFigures> years;
    std::vector<DayCost> dayCosts;
    std::vector<LimitReport> violations; ///< Worst first.
    std::vector<PeriodState> periods;
    std::vector<Schedule> schedules; ///< Existing devices too.
    /// Limits that were broken before and are put up with, worst first. They are not in `violations`.
    std::vector<LimitReport> existingViolations;

    [[nodiscard]] double totalCost() const { return costs.total(); }
    /// One figure added up over the years: `sum(&YearFigures::lossMwh)`.
    [[nodiscard]] double sum(double YearFigures::*figure) const;
    [[nodiscard]] double minVoltagePu() const;
    bool operator==(const Outcome&) const = default;
};

/// The plan's schedules run again through the power flow, apart from the planner.
struct AcCheck {
    double totalCost = 0;
    double maxVoltageErrorPu = 0;
    int periods = 0;
    int unsolvedPeriods = 0;

    bool operator==(const AcCheck&) const = default;
};

struct Alternative {
    double totalCost = 0;
    Plan plan;

    bool operator==(const Alternative&) const = default;
};

/// For each device of the plan, in its order.
struct DeviceWorth {
    double capital = 0;     ///< Its price.
    double removalCost = 0; ///< Total cost without it, less the total with it.
    bool neededForLimits = false;

    bool operator==(const DeviceWorth&) const = default;
};

struct ConvergencePoint {
    double seconds = 0;
    std::optional<double> bestCost;
    std::optional<double> lowerBound;

    bool operator==(const ConvergencePoint&) const = default;
};

struct Result {
    std::shared_ptr<const Inputs> inputs; ///< As solved. The result is out of date once they differ.
    Status status = Status::Evaluated;
    Outcome planned;
    Outcome baseline; ///< Doing nothing.
    AcCheck ac;
    std::optional<double> lowerBound;
    double firstPlanSeconds = 0;
    double seconds = 0;
    std::vector<Alternative> alternatives; ///< Other plans within the limits, cheapest first.
    std::vector<LimitReport> binding;
    std::vector<DeviceWorth> worth;
    std::vector<ConvergencePoint> convergence;
    QStringList notes; ///< What a reader should know about this result.
    /// What the planner learnt, which speeds up a solve of similar inputs. It is not saved.
    std::shared_ptr<const void> workings;
    Proof proof = Proof::None;
    std::optional<bool> verified; ///< Whether the independent check agreed. None where it was not run.
    QStringList discrepancies;    ///< What that check disagreed with, in whole sentences.
    QStringList log;              ///< The solver's log, a line an entry.

    /// How far the plan can be above the optimum, as a fraction of its cost.
    [[nodiscard]] std::optional<double> gap() const;
    [[nodiscard]] double saving() const { return baseline.totalCost() - planned.totalCost(); }
    /// Capital over the mean yearly saving in running cost; none where nothing is bought or saved.
    [[nodiscard]] std::optional<double> paybackYears() const;
};

} // namespace feederplan
