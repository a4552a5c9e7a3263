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

double basisScale(const Economics& economics)
{
    return economics.costBasis == CostBasis::PerDay ? 1.0 / (365.0 * economics.years) : 1.0;
}

bool hasTail(const Economics& economics, int year)
{
    return economics.perpetualTail && year == economics.years && economics.discountRate > 0;
}

/// The present worth of paying 1 at each purchase that is booked in `year`. The tail's are booked in the last year.
double purchasesWorth(const Economics& economics, double lifetimeYears, int boughtYear, int year)
{
    double worth = 0;
    int purchase = 0;
    const auto due = [&] { return boughtYear + purchase * lifetimeYears; };
    for (; due() < year + 1; ++purchase) {
        worth += due() >= year ? discountAt(economics, due()) : 0;
    }
    if (hasTail(economics, year)) {
        worth += discountAt(economics, due()) / (1 - std::pow(1 + economics.discountRate, -lifetimeYears));
    }
    return worth * basisScale(economics);
}

/// The yearly payment that repays 1 over a lifetime.
double annuityFactor(double interestRate, double lifetimeYears)
{
    if (interestRate < 1e-9) {
        return 1 / lifetimeYears;
    }
    return interestRate / (1 - std::pow(1 + interestRate, -lifetimeYears));
}

} // namespace

double yearWeight(const Economics& economics, int year)
{
    const double tail = hasTail(economics, year) ? 1 / economics.discountRate : 0;
    return discountAt(economics, year) * (1 + tail) * basisScale(economics);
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
        const Line& line = *findNamed(inputs.feeder.lines, device.site);
        outlay.capital += type.line.costPerKm * line.lengthKm.value_or(1);
        outlay.capital += type.line.costPerOhm * std::hypot(line.rOhm, line.xOhm);
    }
    return outlay;
}

double upkeepInYear(const Economics& economics, const Outlay& outlay, int year)
{
    return outlay.upkeepPerYear * yearFactor(economics.upkeepGrowth, economics.upkeepFactors, year);
}

Costs ownershipCosts(const Economics& economics, const DeviceType& type, const Outlay& outlay, int boughtYear, int year)
{
    Costs costs;
    if (year < boughtYear) {
        return costs;
    }
    const double weight = yearWeight(economics, year);
    costs[CostTerm::Upkeep] = upkeepInYear(economics, outlay, year) * weight;
    if (economics.investmentBasis == InvestmentBasis::Annuity) {
        const double annuity = annuityFactor(economics.interestRate, type.lifetimeYears);
        costs[CostTerm::Investment] = outlay.capital * annuity * weight;
        // A sinking fund that reaches the disposal cost at the end of life.
        costs[CostTerm::Disposal] = outlay.disposal * (annuity - economics.interestRate) * weight;
    } else {
        const double worth = purchasesWorth(economics, type.lifetimeYears, boughtYear, year);
        costs[CostTerm::Investment] = outlay.capital * worth;
        costs[CostTerm::Disposal] = outlay.disposal * worth * std::pow(1 + economics.discountRate, -type.lifetimeYears);
    }
    if (year == boughtYear) {
        const double subsidy = type.subsidyFraction * outlay.capital;
        costs[CostTerm::Subsidy] -= subsidy * discountAt(economics, year) * basisScale(economics);
    }
    return costs;
}

double ownershipCost(const Inputs& inputs, const Device& device)
{
    const DeviceType& type = *findNamed(inputs.catalog, device.type);
    const Outlay outlay = outlayOf(inputs, device);
    double total = 0;
    for (int year = device.year; year <= inputs.economics.years; ++year) {
        total += ownershipCosts(inputs.economics, type, outlay, device.year, year).total();
    }
    return total;
}

double budgetUse(const Inputs& inputs, const Budget& budget, const Device& device)
{
    if (budget.scope != BudgetScope::All && static_cast<int>(budget.scope) - 1 != static_cast<int>(device.kind)) {
        return 0;
    }
    const double capital = outlayOf(inputs, device).capital;
    if (budget.measure == BudgetMeasure::DiscountedTotal) {
        return capital * discountAt(inputs.economics, device.year);
    }
    if (budget.measure == BudgetMeasure::YearlyPayments) {
        const DeviceType& type = *findNamed(inputs.catalog, device.type);
        return capital * annuityFactor(inputs.economics.interestRate, type.lifetimeYears);
    }
    return capital;
}

} // namespace feederplan
