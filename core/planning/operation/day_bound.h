#pragma once

#include "core/planning/operation/disjunction.h"
#include "core/planning/operation/dispatcher.h"
#include "core/planning/operation/period_bound.h"

namespace feederplan::planning {

/// How much work a bound is worth.
enum class Thoroughness {
    Quick, ///< Switched banks count as continuous, and many configurations are bounded all at once.
    Full
};

/// A period whose bound would be higher if its configuration were known.
struct ConfigurationChoice {
    double loss = 0; ///< In money.
    int period = 0;
    int configuration = 0; ///< The one that suits the capacities.
    int configurations = 0;
};

/// True bounds for the plans whose capacities lie in a range.
struct Bounds {
    std::vector<Cut> costs;    ///< Below the money that operation takes.
    std::vector<Cut> bySites;  ///< More such, with slopes for the sites. `Evaluator` moves them to the others.
    std::vector<Cut> excesses; ///< Never above 0 for a plan that keeps the limits.
    // Where the bounds fall short of the cost, in money.
    std::vector<double> concavityGap; ///< By bus, in the line that feeds it.
    std::vector<double> looseness;    ///< By resource.
    ConfigurationChoice worstChoice;
    bool hasChoices = false; ///< `Thoroughness::Full` might give more.

    /// Keeps the other's cuts apart from its own.
    void append(Bounds other);
};

/// Bounds dispatched days, one after another.
class DayBounder {
public:
    /// `sites` has how many sites each resource takes, in fractions. It may be empty.
    DayBounder(const Problem& problem, const YearNetwork& year, const CapacityRange& range, const Prices& prices,
               Thoroughness thoroughness, std::span<const double> sites, int group);

    /// Whether `add` can hold for the whole range. If not, the day needs `addTransport`.
    [[nodiscard]] bool knowsTopologies(const OperatingDay& day, const std::vector<int>& islands);
    /// The dispatcher has dispatched the day with all islands energised. False where no bound could be shown.
    bool add(const OperatingDay& day, Dispatcher& dispatcher);
    /// The dispatcher has dispatched the day on `transportTopology`.
    void addTransport(const OperatingDay& day, const Dispatcher& dispatcher);

    /// One cost for all the days, and an excess for each period or day that breaks a limit.
    Bounds result;
    Cut emissions; ///< Like an excess, for the emissions of all the days, at the dispatch's price for them.

private:
    /// A way to operate a period, before it is joined with the others.
    struct Way {
        Moment moment;
        int configuration = 0;
        bool isLikeMain = false; ///< It has the topology that the dispatch chose.
    };
    /// A period's cut without its stores, and the prices that they see.
    struct PeriodCut {
        Cut cut;
        std::vector<Complex> price;
    };

    [[nodiscard]] Cut emptyCut() const;
    [[nodiscard]] double weightOf(const Moment& moment, const Charges& charges) const;
    void noteLooseness(const PricePlane& plane, double weight);
    void addStores(const OperatingDay& day, std::span<const Moment> moments, const Charges& charges,
                   const std::vector<std::vector<Complex>>& prices, Cut& cut) const;
    /// With one way to operate each period.
    std::optional<Cut> cutOf(const OperatingDay& day, std::span<const Moment> moments, const Charges& charges,
                             bool notesLooseness, Cut* bySites = nullptr);
    std::optional<Cut> tightestCutOf(const OperatingDay& day, Dispatcher& dispatcher, const Charges& charges,
                                     Cut* bySites);
    /// For a day whose cut has no terms for the sites.
    void addCost(const Cut& cost);
    bool addPlain(const OperatingDay& day, Dispatcher& dispatcher);

    [[nodiscard]] bool isBarred(const Moment& moment, int configuration) const;
    /// The dispatched period, or its best on the configurations that are not barred.
    Way mainWayOf(const OperatingDay& day, const Moment& dispatched, Dispatcher& dispatcher) const;
    std::vector<Way> waysOf(const OperatingDay& day, const Moment& dispatched, Dispatcher& dispatcher);
    [[nodiscard]] Moment movedTo(const OperatingDay& day, const Moment& main, const TopologyPtr& topology,
                                 bool mayTrade) const;
    std::optional<PeriodCut> cutOfWay(const OperatingDay& day, const Moment& moment, const Charges& charges,
                                      const std::vector<Complex>* storePrice, const Topology& allIslands);
    bool addWithChoices(const OperatingDay& day, Dispatcher& dispatcher);

    const Problem& m_problem;
    const YearNetwork& m_year;
    const CapacityRange& m_range;
    Prices m_prices;
    Thoroughness m_thoroughness;
    std::span<const double> m_sites;
    PeriodBounder m_bounder;
    bool m_hasStores = false;
    std::vector<TopologyPtr> m_topologies;                                        ///< All that the day can have.
    std::optional<std::pair<std::vector<int>, std::vector<int>>> m_topologiesFor; ///< Its outages and islands.
};

/// The network on which prices for `addTransport` are found: every line that could be closed is, and power takes the
/// paths of least loss at the highest voltage that can occur.
TopologyPtr transportTopology(const Problem& problem, const YearNetwork& year, const CapacityRange& range,
                              const OperatingDay& day, const std::vector<int>& islands);

} // namespace feederplan::planning
