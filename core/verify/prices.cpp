#include "core/verify/prices.h"

#include <cmath>

namespace feederplan::verify {

namespace {

/// In years. It keeps a purchase that is due exactly at a year's start out of the year before.
constexpr double instant = 1e-9;

/// The present worth of 1 at a date, where date 1 is the first year.
double presentWorth(const Economics& economics, double date)
{
    return 1 / std::pow(1 + economics.discountRate, economics.discountFirstYear ? date : date - 1);
}

/// By what a sum over the horizon is divided.
double basisOf(const Inputs& inputs)
{
    const bool daily = inputs.economics.costBasis == CostBasis::PerDay;
    return daily ? inputs.economics.years * inputs.profiles.hoursPerYear / 24 : 1;
}

/// The first purchase and each replacement within the horizon.
std::vector<double> datesOfPurchase(const Subject& subject, const Device& device)
{
    std::vector<double> dates;
    for (double date = device.year; date + instant < subject.inputs.economics.years + 1;) {
        dates.push_back(date);
        date = device.year + count(dates) * subject.typeOf(device).lifetimeYears;
    }
    return dates;
}

/// What a payment of 1 a year has grown to at the end of a life.
double savedUp(double interestRate, double life)
{
    return interestRate < 1e-9 ? life : std::expm1(life * std::log1p(interestRate)) / interestRate;
}

/// The interest on a price of 1, and the saving that repays it.
double annuity(double interestRate, double life)
{
    return interestRate + 1 / savedUp(interestRate, life);
}

} // namespace

double worthOfYear(const Inputs& inputs, int year)
{
    const Economics& economics = inputs.economics;
    const double worth = presentWorth(economics, year) / basisOf(inputs);
    return economics.perpetualTail && year == economics.years ? worth + worth / economics.discountRate : worth;
}

double priceOf(const Subject& subject, const Device& device)
{
    const DeviceType& type = subject.typeOf(device);
    if (device.kind == DeviceKind::Storage) {
        return device.size * type.storage.costPerKw + device.kwh * type.storage.costPerKwh;
    }
    if (device.kind == DeviceKind::Switch) {
        return type.costPerUnit;
    }
    if (device.kind != DeviceKind::Line) {
        return device.size / type.unitSize * type.costPerUnit;
    }
    const Line& line = subject.inputs.feeder.lines[subject.lines[device.site]];
    const double byKm = line.lengthKm.value_or(0) * type.line.costPerKm;
    const double byOhm = std::hypot(line.rOhm, line.xOhm) * type.line.costPerOhm;
    return type.costPerUnit + (byKm > 0                   ? byKm
                               : type.line.costPerOhm > 0 ? byOhm
                                                          : line.lengthKm.value_or(1) * type.line.costPerKm);
}

double upkeepOf(const Subject& subject, const Device& device, int year)
{
    const DeviceType& type = subject.typeOf(device);
    const Economics& economics = subject.inputs.economics;
    const double firstYear = device.kind == DeviceKind::Storage ? device.size * type.storage.upkeepPerKwYear
                             : sitsOnLine(device.kind)          ? type.upkeepPerUnitYear
                                                                : device.size / type.unitSize * type.upkeepPerUnitYear;
    return year < device.year ? 0 : firstYear * grown(economics.upkeepGrowth, economics.upkeepFactors, year);
}

Costs capitalCostsOf(const Subject& subject, const Device& device)
{
    const Economics& economics = subject.inputs.economics;
    const DeviceType& type = subject.typeOf(device);
    const double life = type.lifetimeYears;
    const double price = priceOf(subject, device);
    const double disposal = device.kind == DeviceKind::Storage ? device.kwh * type.storage.disposalPerKwh : 0;
    const bool withPrice = economics.subsidyPaid == SubsidyPaid::WithPrice;
    const auto worthAt = [&](double date) { return presentWorth(economics, date) / basisOf(subject.inputs); };
    Costs costs;
    if (economics.investmentBasis == InvestmentBasis::Annuity) {
        for (int year = device.year; year <= economics.years; ++year) {
            const double worth = worthOfYear(subject.inputs, year);
            costs[CostTerm::Investment] += worth * price * annuity(economics.interestRate, life);
            costs[CostTerm::Disposal] += worth * disposal / savedUp(economics.interestRate, life);
        }
    } else {
        const std::vector<double> dates = datesOfPurchase(subject, device);
        for (const double date : dates) {
            // With the tail, the last purchase within the horizon is the first of an endless series.
            const bool endless = economics.perpetualTail && date == dates.back();
            const double times = endless ? worthAt(date) / (worthAt(date) - worthAt(date + life)) : 1;
            costs[CostTerm::Investment] += times * price * worthAt(date);
            costs[CostTerm::Disposal] += times * disposal * worthAt(date + life);
        }
        if (economics.salvageValue && !economics.perpetualTail) {
            const double end = economics.years + 1;
            const double subsidy = withPrice || dates.size() == 1 ? type.subsidyFraction * price : 0;
            costs[CostTerm::Salvage] = -(price - subsidy) * (1 - (end - dates.back()) / life) * worthAt(end);
        }
    }
    costs[CostTerm::Subsidy] =
        -type.subsidyFraction * (withPrice ? costs[CostTerm::Investment] : price * worthAt(device.year));
    return costs;
}

std::vector<double> spendingUnder(const Subject& subject, const Budget& budget)
{
    const Economics& economics = subject.inputs.economics;
    std::vector<double> spent(economics.years + 1);
    for (const Device& device : subject.outcome.plan) {
        if (budget.scope != BudgetScope::All && allDeviceKinds.at(static_cast<int>(budget.scope) - 1) != device.kind) {
            continue;
        }
        const double price = priceOf(subject, device);
        if (budget.measure == BudgetMeasure::YearlyPayments) {
            // Devices stay, so the payments are highest in the last year.
            spent[0] += price * annuity(economics.interestRate, subject.typeOf(device).lifetimeYears);
            continue;
        }
        for (const double date : datesOfPurchase(subject, device)) {
            spent[budget.measure == BudgetMeasure::EachYear ? static_cast<int>(date + instant) : 0] +=
                price * (budget.measure == BudgetMeasure::DiscountedTotal ? presentWorth(economics, date) : 1);
        }
    }
    return spent;
}

} // namespace feederplan::verify
