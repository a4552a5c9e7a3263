#pragma once

#include "core/planning/devices/capability.h"
#include "core/planning/operating_limits.h"
#include "core/powerflow/tree.h"
#include "core/study/named.h"
#include "core/study/result.h"

namespace feederplan::planning {

// The planner works in MW and MWh, which are also the power flow's per unit.
static_assert(powerflow::baseKva == 1000);

enum class Role { Output, StoragePower, StorageEnergy, Substation, LineWork, Switch };

/// A capacity that operation depends on. Capacitor types that behave alike share one at a bus.
/// A store's energy comes straight after its power.
struct Resource {
    Role role = Role::Output;
    int type = 0;
    int site = 0;
    /// It changes which loops or paths exist, so that a tangent at one value says nothing about another.
    bool shapesNetwork = false;
    powerflow::Branch branch; ///< What line work makes of its line.
    double ratingMva = milp::infinity;
    bool comesInSteps = true; ///< For a switched bank: every size that it can have is a whole number of steps.
};

/// By resource: MW, MWh, or from 0 to 1 for lines and switches.
using Capacity = std::vector<double>;

/// A linear limit on purchases: a budget, or a cap on sites, banks or generation.
struct Rule {
    LimitKind kind = LimitKind::Budget;
    QString place;
    QString unit;
    int year = 0;
    double allowed = 0;
    bool worthReporting = true; ///< When it only binds.
};

/// An amount that is linear in a purchase.
struct Rate {
    double perSize = 0;
    double perKwh = 0;
};

struct RuleUse {
    int rule = 0;
    int year = 0; ///< The year of purchase that it counts, or 0 for any.
    Rate rate;
    double perSite = 0;
};

/// Whole steps, from `least` to `most` once the site has any.
struct Steps {
    double size = 0;
    int least = 0;
    int most = 0;
};

/// One type at one site.
struct Slot {
    int type = 0;
    int site = 0;
    int resource = 0;
    Steps units;  ///< Its `most` and the energy's are 0 where the planner may not buy.
    Steps energy; ///< Only for storage whose energy is sized apart.
    double kwhPerKw = 0;
    std::vector<Rate> cost; ///< Of ownership, by year of purchase less 1.
    std::vector<RuleUse> uses;

    [[nodiscard]] bool buyable() const { return units.most > 0 || energy.most > 0; }
};

/// A `Device` by position. The size of line work or a switch is 1.
struct Purchase {
    int slot = 0;
    int year = 1;
    double size = 0;
    double kwh = 0;

    [[nodiscard]] double times(Rate rate) const { return rate.perSize * size + rate.perKwh * kwh; }
    auto operator<=>(const Purchase&) const = default;
};

/// Sorted, with one entry for a slot and year.
using Build = std::vector<Purchase>;

/// One of the profiles' days in one year.
struct OperatingDay {
    int year = 1;
    int day = 0;
    int firstPeriod = 0;
    int steps = 0;
    double hours = 0;        ///< That each step stands for; a little above 0 even where it has no weight.
    double penaltyScale = 1; ///< Keeps the limits of a rare day from being cheap to break.
    std::vector<int> linesOut;
    std::vector<int> generatorsOut;
};

/// A study compiled for the planner: positions for names, and every figure that does not depend on the plan.
struct Problem {
    /// `given` adds slots for a plan that the catalog would not allow. Throws `InputError`.
    explicit Problem(const Inputs& study, const Plan& given = {});

    [[nodiscard]] int years() const { return inputs.economics.years; }
    [[nodiscard]] int stages() const { return std::min(years(), inputs.economics.lastInvestmentYear); }
    [[nodiscard]] const DeviceType& typeOf(const Resource& resource) const { return inputs.catalog[resource.type]; }
    [[nodiscard]] std::span<const Period> periodsOf(const OperatingDay& day) const
    {
        return std::span(periods).subspan(day.firstPeriod, day.steps);
    }
    /// The fraction of a resource that can run in a period of a day.
    [[nodiscard]] double available(const Resource& resource, const OperatingDay& day, const Period& period) const;
    [[nodiscard]] Complex loadIn(const Period& period, int bus) const
    {
        return {period.loadFactor * network.load[bus].real(), period.reactiveLoadFactor * network.load[bus].imag()};
    }
    /// Of a MWh from the grid, with its carbon.
    [[nodiscard]] double energyPrice(const Period& period) const;
    /// With a trace added, which keeps a store from cycling for nothing.
    [[nodiscard]] double wearPrice(const StorageTraits& traits) const;

    const Inputs& inputs;
    powerflow::Network network;
    powerflow::Tree normalTree{network}; ///< With every line in its normal state.
    std::vector<Period> periods;
    std::vector<OperatingDay> days;
    std::vector<Capability> capabilities; ///< By type.
    std::vector<Resource> resources;
    // Positions in `resources`.
    std::vector<std::vector<int>> worksOnLine;
    std::vector<int> substations;
    std::vector<int> voltageFollowers; ///< Banks whose output follows the square of the voltage.
    std::vector<Slot> slotTable;       ///< By type, then site.
    std::vector<Rule> rules;
    Build existing;
    Build pinned;
    OperatingLimits statedLimits;
    OperatingLimits limits; ///< Those that a plan must keep. Whoever has operated the baseline may ease them.

    std::vector<int> zone; ///< By bus: the line out of a source that it hangs from. Each has its worst voltage.
    double peakLoadMw = 0;
    /// Above 0 where every device that gives reactive power gives a whole number of these.
    double reactiveStepMvar = 0;
    double typicalPrice = 1;
    double typicalHourlyCost = 1;
    double firstPenalty = 0;    ///< For a MW of excess over a limit for an hour.
    bool reconfigures = false;  ///< Some switch can move in normal operation.
    bool networkVaries = false; ///< It reconfigures, or some resource shapes the network.
    bool staysRadial = true;    ///< No plan and no switching closes a loop.
    bool buysLineWork = false;
    bool islandsPossible = false;
    bool shedsForLimits = false;        ///< Load may be shed, at its price, to keep a voltage or a rating.
    std::optional<double> emissionCapT; ///< Set by whoever has operated the baseline, where it is relative.
};

/// Roughly what operation costs in all, to set the scale of numbers.
double typicalMerit(const Problem& problem);

} // namespace feederplan::planning
