#include "core/study/finance.h"

#include "core/study/named.h"
#include "core/study/periods.h"

#include <cmath>

namespace feederplan {

namespace {

double discountAt(const Economics& economics, double year)
{
    return std::pow(1 + economics.discountRate, (economics.discountFirstYear ? 0 : 1) - year);
}

constexpr double hoursInFullYear = 8760;

/// A purchase that is due this little before a year's end, in years, is due at the start of the next.
constexpr double dateRounding = 1e-9;

double basisScale(const Economics& economics, double hoursPerYear)
{
    return economics.costBasis == CostBasis::PerDay ? 24 / (hoursPerYear * economics.years) : 1.0;
}

bool hasTail(const Economics& economics, int year)
{
    return economics.perpetualTail && year == economics.years && economics.discountRate > 0;
}

/// How often a device has been bought by the end of `year`, with its replacements.
int purchasesBy(double lifetimeYears, int boughtYear, int year)
{
    return static_cast<int>(std::max(0.0, std::ceil((year + 1 - boughtYear - dateRounding) / lifetimeYears)));
}

/// The present worth of paying 1 at each purchase from the start of `firstYear` to the end of `lastYear`.
double purchasesWorth(const Economics& economics, double lifetimeYears, int boughtYear, int firstYear, int lastYear)
{
    double worth = 0;
    for (int purchase = purchasesBy(lifetimeYears, boughtYear, firstYear - 1);
         purchase < purchasesBy(lifetimeYears, boughtYear, lastYear); ++purchase) {
        worth += discountAt(economics, boughtYear + purchase * lifetimeYears);
    }
    return worth;
}

/// The yearly payment that repays 1 over a lifetime.
double annuityFactor(double interestRate, double lifetimeYears)
{
    if (interestRate < 1e-9) {
        return 1 / lifetimeYears;
    }
    return interestRate / (1 - std::pow(1 + interestRate, -lifetimeYears));
}

double presentWorthOfYear(const Economics& economics, int year)
{
    return discountAt(economics, year) * (1 + (hasTail(economics, year) ? 1 / economics.discountRate : 0));
}

double lineWorkPrice(const LineTraits& prices, const Line& line)
{
    const bool byLength = prices.costPerOhm == 0 || (prices.costPerKm > 0 && line.lengthKm.value_or(0) > 0);
    return byLength ? prices.costPerKm * line.lengthKm.value_or(1)
                    : prices.costPerOhm * std::hypot(line.rOhm, line.xOhm);
}

/// Investment, disposal and salvage value, where each purchase counts in full.
Costs upfrontCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int boughtYear, int year)
{
    const double life = type.lifetimeYears;
    const double overLife = std::pow(1 + economics.discountRate, -life);
    const int purchases = purchasesBy(life, boughtYear, year);
    const double wornOut = boughtYear + purchases * life;
    double worth = purchasesWorth(economics, life, boughtYear, year, year);
    Costs costs;
    if (hasTail(economics, year)) {
        // The tail uses up every life, so it leaves nothing to salvage.
        worth += discountAt(economics, wornOut) / (1 - overLife);
    } else if (economics.salvageValue && year == economics.years) {
        // Only the owner's share is written down in a straight line. Else a subsidy could be cashed in.
        const bool subsidised = economics.subsidyPaid == SubsidyPaid::WithPrice || purchases == 1;
        const double paid = outlay.capital * (subsidised ? 1 - type.subsidyFraction : 1);
        costs[CostTerm::Salvage] -= paid * std::max(0.0, wornOut - (year + 1)) / life * discountAt(economics, year + 1);
    }
    costs[CostTerm::Investment] = outlay.capital * worth;
    costs[CostTerm::Disposal] = outlay.disposal * worth * overLife;
    return costs;
}

/// The same as annuities. They pay only for the years of service, so there is nothing to salvage.
Costs annuityCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int year)
{
    const double annuity = annuityFactor(economics.interestRate, type.lifetimeYears);
    const double worth = presentWorthOfYear(economics, year);
    Costs costs;
    costs[CostTerm::Investment] = outlay.capital * annuity * worth;
    // A sinking fund that reaches the disposal cost at the end of life.
    costs[CostTerm::Disposal] = outlay.disposal * (annuity - economics.interestRate) * worth;
    return costs;
}

Costs costsOfYear(const Economics& economics, double hoursPerYear, const DeviceType& type, const Outlay& outlay,
                  int boughtYear, int year)
{
    if (year < boughtYear) {
        return {};
    }
    Costs costs = economics.investmentBasis == InvestmentBasis::Annuity
                      ? annuityCosts(economics, type, outlay, year)
                      : upfrontCosts(economics, type, outlay, boughtYear, year);
    costs[CostTerm::Upkeep] = upkeepInYear(economics, outlay, year) * presentWorthOfYear(economics, year);
    if (economics.subsidyPaid == SubsidyPaid::WithPrice) {
        costs[CostTerm::Subsidy] -= type.subsidyFraction * costs[CostTerm::Investment];
    } else if (year == boughtYear) {
        costs[CostTerm::Subsidy] -= type.subsidyFraction * outlay.capital * discountAt(economics, year);
    }
    for (double& amount : costs.amounts) {
        amount *= basisScale(economics, hoursPerYear);
    }
    return costs;
}

} // namespace

double yearWeight(const Inputs& inputs, int year)
{
    return presentWorthOfYear(inputs.economics, year) * basisScale(inputs.economics, inputs.profiles.hoursPerYear);
}

double yearWeight(const Economics& economics, int year)
{
    return presentWorthOfYear(economics, year) * basisScale(economics, hoursInFullYear);
}

double carbonPricePerT(const Economics& economics, int year)
{
    return economics.carbonPricePerT * yearFactor(economics.carbonPriceGrowth, {}, year);
}

Outlay outlayOf(const Inputs& inputs, const Device& device)
{
    const DeviceType& type = *findNamed(inputs.catalog, device.type);
    if (type.kind == DeviceKind::Storage) {
        const StorageTraits& storage = type.storage;
        return {storage.costPerKw * device.size + storage.costPerKwh * device.kwh,
                storage.upkeepPerKwYear * device.size, storage.disposalPerKwh * device.kwh};
    }
    if (!sitsOnLine(type.kind)) {
        const double units = device.size / type.unitSize;
        return {type.costPerUnit * units, type.upkeepPerUnitYear * units, 0};
    }
    Outlay outlay{type.costPerUnit, type.upkeepPerUnitYear, 0};
    if (type.kind == DeviceKind::Line) {
        outlay.capital += lineWorkPrice(type.line, *findNamed(inputs.feeder.lines, device.site));
    }
    return outlay;
}

double upkeepInYear(const Economics& economics, const Outlay& outlay, int year)
{
    return outlay.upkeepPerYear * yearFactor(economics.upkeepGrowth, economics.upkeepFactors, year);
}

Costs ownershipCosts(const Inputs& inputs, const DeviceType& type, const Outlay& outlay, int boughtYear, int year)
{
    return costsOfYear(inputs.economics, inputs.profiles.hoursPerYear, type, outlay, boughtYear, year);
}

Costs ownershipCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int boughtYear, int year)
{
    return costsOfYear(economics, hoursInFullYear, type, outlay, boughtYear, year);
}

double ownershipCost(const Inputs& inputs, const Device& device)
{
    const DeviceType& type = *findNamed(inputs.catalog, device.type);
    const Outlay outlay = outlayOf(inputs, device);
    double total = 0;
    for (int year = device.year; year <= inputs.economics.years; ++year) {
        total += ownershipCosts(inputs, type, outlay, device.year, year).total();
    }
    return total;
}

double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device, int year)
{
    if (budget.scope != BudgetScope::All && static_cast<int>(budget.scope) - 1 != static_cast<int>(device.kind)) {
        return 0;
    }
    const Economics& economics = inputs.economics;
    const double capital = outlayOf(inputs, device).capital;
    const double life = findNamed(inputs.catalog, device.type)->lifetimeYears;
    switch (budget.measure) {
    case BudgetMeasure::DiscountedTotal:
        return capital * purchasesWorth(economics, life, device.year, device.year, economics.years);
    case BudgetMeasure::EachYear:
        return capital * (purchasesBy(life, device.year, year) - purchasesBy(life, device.year, year - 1));
    case BudgetMeasure::YearlyPayments:
        return capital * annuityFactor(economics.interestRate, life);
    case BudgetMeasure::Total:
        break;
    }
    return capital * purchasesBy(life, device.year, economics.years);
}

double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device)
{
    return budgetUse(inputs, budget, device, device.year);
}

double budgetUse(const Inputs& inputs, const Budget& budget, const Plan& plan)
{
    double most = 0;
    for (int year = 1; year <= (budget.measure == BudgetMeasure::EachYear ? inputs.economics.years : 1); ++year) {
        double used = 0;
        for (const Device& device : plan) {
            used += budgetUse(inputs, budget, device, year);
        }
        most = std::max(most, used);
    }
    return most;
}

} // namespace feederplan
