#pragma once

#include <QString>

#include <optional>
#include <vector>

namespace feederplan {

enum class InvestmentBasis { Upfront, Annuity };
enum class CostBasis { Horizon, PerDay };

enum class SubsidyPaid {
    WithPrice, ///< Spread over the years as the price is.
    AtPurchase ///< Whole in the year of purchase, as Tanaka and Ohmori have it.
};

struct Economics {
    QString currency = QStringLiteral("$");
    int years = 1;
    int lastInvestmentYear = 1;
    InvestmentBasis investmentBasis = InvestmentBasis::Annuity;
    CostBasis costBasis = CostBasis::Horizon;
    double interestRate = 0.06;
    double discountRate = 0;
    bool discountFirstYear = false;
    bool perpetualTail = false;
    double demandGrowth = 0;
    double priceGrowth = 0;
    double upkeepGrowth = 0;
    std::vector<double> demandFactors; ///< By year, on top of the growth. The last one carries on.
    std::vector<double> priceFactors;
    std::vector<double> upkeepFactors;
    double gridEmissionsTPerMwh = 0.4;
    double carbonPricePerT = 0;
    double carbonPriceGrowth = 0;
    double lossPricePerMwh = 0;           ///< On top of buying the lost energy.
    std::optional<double> lostLoadPerMwh; ///< Without it, no load is shed by choice.
    SubsidyPaid subsidyPaid = SubsidyPaid::WithPrice;
    bool salvageValue = false; ///< Credits the life that is left at the horizon, where devices are paid for up front.

    bool operator==(const Economics&) const = default;
};

/// Every kind in the order of `DeviceKind`, after `All`.
enum class BudgetScope { All, Pv, Wind, Generator, Storage, Capacitor, Line, Switch, Substation };
enum class BudgetMeasure { Total, DiscountedTotal, EachYear, YearlyPayments };

struct Budget {
    QString name;
    BudgetScope scope = BudgetScope::All;
    BudgetMeasure measure = BudgetMeasure::Total;
    double amount = 0;

    bool operator==(const Budget&) const = default;
};

enum class RatingMeasure { Current, ApparentPower };

enum class ExistingViolations {
    MustFix,
    NoWorse ///< A limit that doing nothing breaks in the first year may stay broken at that place, but by no more.
};

struct Limits {
    std::optional<double> minVoltagePu = 0.95;
    std::optional<double> maxVoltagePu = 1.05;
    RatingMeasure ratingMeasure = RatingMeasure::Current;
    std::optional<double> powerFactorLagging; ///< At each source, while it supplies reactive power.
    std::optional<double> powerFactorLeading;
    std::optional<double> maxExportKw;
    std::optional<double> maxReverseFlowKw; ///< On each line, towards the source.
    std::optional<double> maxEmissionsT;
    std::optional<double> maxEmissionsFraction; ///< Of the first year of doing nothing.
    std::optional<double> maxGenerationKwPerBus;
    bool oneCapacitorTypePerBus = true;
    std::optional<int> maxCapacitorBanks;
    ExistingViolations existingViolations = ExistingViolations::MustFix;

    bool operator==(const Limits&) const = default;
};

struct Switching {
    bool reconfigure = false; ///< Switches may move from step to step. Ties restore supply either way.
    std::optional<int> maxOperationsPerDay;
    double switchingHours = 1;    ///< From a fault until supply is restored through a tie.
    double failuresPerYear = 0.1; ///< For lines that give no figure of their own.
    double repairHours = 4;

    bool operator==(const Switching&) const = default;
};

enum class Method { Automatic, Decomposition, Direct };

/// Of the total cost. It ends the search where a plan invests little or nothing.
inline constexpr double finestGap = 1e-4;

struct SolverSettings {
    double gap = 0.005;
    double timeLimitS = 600;
    int threads = 0; ///< 0 uses every core.
    Method method = Method::Automatic;
    int alternatives = 5;
    /// A second gap to seek, as a share of the plan's investment cost. It is never finer than `finestGap` of the total.
    std::optional<double> gapOfInvestment = 0.02;

    bool operator==(const SolverSettings&) const = default;
};

} // namespace feederplan
