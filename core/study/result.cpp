#include "core/study/result.h"

#include "core/study/text.h"

#include <cmath>
#include <numeric>

namespace feederplan {

namespace {

template <class Table, class Enum>
QString entry(const Table& table, Enum value)
{
    return QString(table.at(static_cast<std::size_t>(value)));
}

} // namespace

QString statusKey(Status status)
{
    return entry(std::array{"within_gap", "time_limit", "cancelled", "limits_violated", "evaluated"}, status);
}

QString statusLabel(Status status)
{
    return entry(std::array{Text::tr("Within the gap"), Text::tr("Gap not proven"), Text::tr("Cancelled"),
                            Text::tr("Limits violated"), Text::tr("Evaluated")},
                 status);
}

QString proofKey(Proof proof)
{
    return entry(std::array{"none", "open", "proven"}, proof);
}

QString costKey(CostTerm term)
{
    return entry(std::array{"investment", "subsidy", "upkeep", "disposal", "energy", "running", "carbon", "losses",
                            "curtailment", "unserved", "salvage"},
                 term);
}

QString costLabel(CostTerm term)
{
    return entry(std::array{Text::tr("Investment"), Text::tr("Subsidy"), Text::tr("Upkeep"), Text::tr("Disposal"),
                            Text::tr("Energy bought"), Text::tr("Fuel and running"), Text::tr("Carbon"),
                            Text::tr("Loss charge"), Text::tr("Curtailment"), Text::tr("Unserved energy"),
                            Text::tr("Salvage value")},
                 term);
}

QString limitKey(LimitKind kind)
{
    return entry(std::array{"min_voltage", "max_voltage", "line_rating", "reverse_flow", "source_rating",
                            "power_factor_lagging", "power_factor_leading", "export", "emissions", "collapse", "supply",
                            "budget", "siting"},
                 kind);
}

QString limitLabel(LimitKind kind)
{
    return entry(std::array{Text::tr("Lowest voltage"), Text::tr("Highest voltage"), Text::tr("Line rating"),
                            Text::tr("Reverse flow"), Text::tr("Substation rating"), Text::tr("Lagging power factor"),
                            Text::tr("Leading power factor"), Text::tr("Export"), Text::tr("Emissions"),
                            Text::tr("Voltage collapse"), Text::tr("Supply"), Text::tr("Budget"), Text::tr("Siting")},
                 kind);
}

Costs& Costs::operator+=(const Costs& other)
{
    std::ranges::transform(amounts, other.amounts, amounts.begin(), std::plus{});
    return *this;
}

double Costs::total() const
{
    return std::accumulate(amounts.begin(), amounts.end(), 0.0);
}

double Outcome::sum(double YearFigures::*figure) const
{
    double total = 0;
    for (const YearFigures& year : years) {
        total += year.*figure;
    }
    return total;
}

double Outcome::minVoltagePu() const
{
    return years.empty() ? 0 : std::ranges::min_element(years, {}, &YearFigures::minVoltagePu)->minVoltagePu;
}

std::optional<double> Result::gap() const
{
    if (!lowerBound) {
        return std::nullopt;
    }
    const double total = planned.totalCost();
    return std::max(0.0, total - *lowerBound) / std::max(std::abs(total), 1e-9);
}

} // namespace feederplan
