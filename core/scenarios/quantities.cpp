#include "core/scenarios/quantities.h"

#include "core/study/text.h"

#include <algorithm>
#include <cmath>

namespace feederplan::scenarios {

namespace {

std::size_t position(Quantity quantity)
{
    return static_cast<std::size_t>(std::ranges::find(allQuantities, quantity) - allQuantities.begin());
}

} // namespace

QString quantityKey(Quantity quantity)
{
    return QLatin1String(std::array{"load", "reactive_load", "price_per_mwh", "pv", "wind"}.at(position(quantity)));
}

QString quantityLabel(Quantity quantity)
{
    return std::array{Text::tr("Load factor"), Text::tr("Reactive load factor"), Text::tr("Energy price"),
                      Text::tr("PV output"), Text::tr("Wind output")}
        .at(position(quantity));
}

double valueAt(const Day& day, Quantity quantity, int step)
{
    if (step < std::ssize(day.*quantity)) {
        return (day.*quantity)[step];
    }
    return quantity == &Day::reactiveLoad ? valueAt(day, &Day::load, step) : 0;
}

bool hasQuantity(const std::vector<Day>& days, Quantity quantity)
{
    return std::ranges::any_of(days, [&](const Day& day) { return !(day.*quantity).empty(); });
}

double rounded(double value, int decimals)
{
    const double scale = std::pow(10.0, decimals);
    return std::round(value * scale) / scale + 0.0;
}

DurationCurve durationCurve(const std::vector<Day>& days, Quantity quantity)
{
    std::vector<std::pair<double, double>> steps;
    for (const Day& day : days) {
        for (int step = 0; day.occursIn(1) && day.hoursPerStep() > 0 && step < day.steps(); ++step) {
            steps.emplace_back(valueAt(day, quantity, step), day.hoursPerStep());
        }
    }
    std::ranges::sort(steps, std::greater{});
    DurationCurve curve;
    double area = 0;
    for (const auto& [value, hours] : steps) {
        curve.hours.push_back(curve.totalHours() + hours);
        curve.values.push_back(value);
        area += value * hours;
    }
    curve.mean = steps.empty() ? 0 : area / curve.totalHours();
    return curve;
}

double durationError(const DurationCurve& original, const DurationCurve& reduced)
{
    double between = 0;
    double under = 0;
    double hour = 0;
    for (std::size_t a = 0, b = 0; a < original.hours.size() && b < reduced.hours.size();) {
        const double next = std::min(original.hours[a], reduced.hours[b]);
        between += (next - hour) * std::abs(original.values[a] - reduced.values[b]);
        under += (next - hour) * std::abs(original.values[a]);
        hour = next;
        ++(original.hours[a] <= reduced.hours[b] ? a : b);
    }
    return under > 0 ? between / under : 0;
}

void needInRange(const QString& setting, double value, double min, double max)
{
    if (!(value >= min && value <= max)) {
        throw InputError(Text::tr("%1 must be from %2 to %3, not %4.")
                             .arg(setting, formatNumber(min), formatNumber(max), formatNumber(value)));
    }
}

} // namespace feederplan::scenarios
