#include "core/study/finance.h"
#include "core/study/named.h"

#include <cmath>
#include <map>

namespace feederplan {

namespace {

/// What a plan pays for its devices, by the time in years: 1 is the start of the first year.
struct Payments {
    std::map<double, double> amounts;
    double lastPlanned = 1; ///< When the plan's last device is first bought.
    double endOfLife = 1;   ///< When the last of those first purchases has worn out.
};

/// Prices less subsidies. A device that wears out before the others is bought again, or it would stop saving.
Payments paymentsOf(const Inputs& inputs, const Outcome& planned)
{
    Payments payments;
    for (const YearFigures& year : planned.years) {
        payments.amounts[year.year] = year.capital;
    }
    for (const Device& device : planned.plan) {
        const double life = findNamed(inputs.catalog, device.type)->lifetimeYears;
        payments.lastPlanned = std::max<double>(payments.lastPlanned, device.year);
        payments.endOfLife = std::max(payments.endOfLife, device.year + life);
    }
    for (const Device& device : planned.plan) {
        const DeviceType& type = *findNamed(inputs.catalog, device.type);
        const double price = outlayOf(inputs, device).capital;
        const double subsidy = type.subsidyFraction * price;
        payments.amounts[device.year] -= subsidy;
        for (int again = 1; device.year + again * type.lifetimeYears < payments.endOfLife; ++again) {
            payments.amounts[device.year + again * type.lifetimeYears] +=
                price - (inputs.economics.subsidyPaid == SubsidyPaid::WithPrice ? subsidy : 0);
        }
    }
    return payments;
}

} // namespace

// The time from the first purchase until the savings in running cost have repaid all that the plan pays, undiscounted.
// After the horizon, the last year's saving goes on. What is not repaid within the devices' life is never repaid.
std::optional<double> Result::paybackYears() const
{
    if (!inputs || planned.plan.empty() || planned.sum(&YearFigures::capital) <= 0 ||
        baseline.years.size() != planned.years.size()) {
        return std::nullopt;
    }
    Payments payments = paymentsOf(*inputs, planned);
    const double start = std::ranges::min(planned.plan, {}, &Device::year).year;
    // Between two of these times, nothing is paid and the saving is steady.
    payments.amounts.try_emplace(payments.endOfLife, 0);
    double balance = 0;
    double repaidAt = start;
    for (auto now = payments.amounts.find(start); now->first < payments.endOfLife; ++now) {
        const auto year = std::min(static_cast<std::size_t>(now->first), planned.years.size()) - 1;
        const double savingPerYear = baseline.years[year].runningCost - planned.years[year].runningCost;
        const double owed = now->second - balance;
        balance = savingPerYear * (std::next(now)->first - now->first) - owed;
        if (owed > 0 && balance >= 0) {
            repaidAt = now->first + owed / savingPerYear;
        }
        if (balance >= 0 && now->first >= payments.lastPlanned) {
            return repaidAt - start;
        }
    }
    return std::nullopt;
}

} // namespace feederplan
