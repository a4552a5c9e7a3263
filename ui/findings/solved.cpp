#include "ui/findings/solved.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

#include <cmath>

namespace feederplan::ui {

Chart Stretch::chart(const QString& subject, Axis y) const
{
    return {.title = name.isEmpty() ? subject : Text::tr("%1: %2").arg(subject, name), .x = axis, .y = std::move(y)};
}

std::optional<double> Stretch::placeOf(int period) const
{
    const auto found = std::ranges::find(periods, period);
    return found == periods.end() ? std::nullopt : std::optional(middles[found - periods.begin()]);
}

Solved::Solved(const Result& solved, const std::vector<powerflow::Flow>& flowsBefore,
               const std::vector<powerflow::Flow>& flowsAfter)
    : result(solved), inputs(*solved.inputs), before(flowsBefore), after(flowsAfter), periods(operatingPeriods(inputs))
{
    periods.resize(std::min({periods.size(), result.planned.periods.size(), result.baseline.periods.size()}));
}

bool Solved::isStaged() const
{
    return years() > 1 && (inputs.economics.lastInvestmentYear > 1 ||
                           std::ranges::any_of(result.planned.plan, [](const Device& one) { return one.year > 1; }));
}

QString Solved::money(double amount) const
{
    return formatMoney(amount, currency());
}

QString Solved::exactMoney(double amount) const
{
    return formatMoneyExact(amount, currency());
}

Column Solved::moneyColumn(const QString& title) const
{
    return {Axis{title, currency()}.title(), true};
}

double Solved::yearly(const Outcome& outcome, double YearFigures::*figure) const
{
    return outcome.sum(figure) / years();
}

QString Solved::when(int period) const
{
    return period >= 0 && period < count(periods) ? describePeriod(inputs, periods[period]) : QString();
}

int Solved::periodLike(const Period& other) const
{
    auto found = std::ranges::find_if(periods, [&](const Period& own) {
        return own.year == other.year && own.day == other.day && own.step == other.step;
    });
    if (found == periods.end()) {
        found = std::ranges::find(periods, other.year, &Period::year);
    }
    return found == periods.end() ? 0 : static_cast<int>(found - periods.begin());
}

int Solved::hardestPeriod() const
{
    const auto& states = result.baseline.periods;
    const auto lowest = std::min_element(states.begin(), states.begin() + count(periods),
                                         [](const auto& a, const auto& b) { return a.minVoltagePu < b.minVoltagePu; });
    // Where load is shed to hold the limit, many periods share the lowest voltage.
    int hardest = static_cast<int>(lowest - states.begin());
    for (int period = 0; period < count(periods); ++period) {
        if (states[period].minVoltagePu < lowest->minVoltagePu + 1e-5 &&
            states[period].loadKw > states[hardest].loadKw) {
            hardest = period;
        }
    }
    return hardest;
}

Stretch Solved::stretchAround(int period) const
{
    Stretch stretch;
    if (period < 0 || period >= count(periods)) {
        return stretch;
    }
    const Period& now = periods[period];
    const std::vector<Day>& days = inputs.profiles.days;
    const bool snapshots = days[now.day].steps() == 1;
    QStringList name;
    if (years() > 1) {
        name << Text::tr("year %1").arg(now.year);
    }
    if (!snapshots && days.size() > 1) {
        name << days[now.day].name;
    }
    stretch.name = name.join(QLatin1String(", "));
    stretch.axis.ticks = snapshots ? Ticks::Whole : Ticks::Clock;
    for (int index = 0; index < count(periods); ++index) {
        const Period& other = periods[index];
        if (other.year != now.year || (snapshots ? days[other.day].steps() != 1 : other.day != now.day)) {
            continue;
        }
        const double start = snapshots ? count(stretch.periods) - 0.5 : other.step * other.stepHours;
        const double end = start + (snapshots ? 1 : other.stepHours);
        stretch.periods.push_back(index);
        stretch.starts.push_back(start);
        stretch.middles.push_back((start + end) / 2);
        stretch.notes << (snapshots ? days[other.day].name
                                    : Text::tr("%1 to %2").arg(formatClock(start), formatClock(end)));
    }
    if (snapshots) {
        stretch.axis.categories = stretch.notes;
    } else {
        stretch.axis.label = Text::tr("Time of day");
        stretch.axis.min = 0;
        stretch.axis.max = days[now.day].steps() * now.stepHours;
    }
    return stretch;
}

Shape barsOrPoints(std::size_t pairs)
{
    return pairs > 70 ? Shape::Points : Shape::Bars;
}

bool isNil(const Series& series)
{
    return std::ranges::none_of(series.y, [](double value) { return std::abs(value) >= 0.005; });
}

void clearIfNil(Chart& chart, const QString& text)
{
    if (std::ranges::all_of(chart.series, isNil)) {
        chart.series.clear();
        chart.emptyText = text;
    }
}

QString beforeLabel()
{
    return Text::tr("Doing nothing");
}

QString afterLabel()
{
    return Text::tr("With the plan");
}

QString costBasisText(const Economics& economics)
{
    QString span = Text::tr("over %1 years").arg(economics.years);
    const bool discounted = economics.discountRate > 0;
    if (economics.costBasis == CostBasis::PerDay) {
        span = Text::tr("a day");
    } else if (economics.perpetualTail && discounted) {
        span = Text::tr("for all years to come");
    } else if (economics.years == 1) {
        span = economics.investmentBasis == InvestmentBasis::Annuity ? Text::tr("a year") : Text::tr("in one year");
    }
    const bool present = discounted && (economics.years > 1 || economics.discountFirstYear || economics.perpetualTail);
    return present ? Text::tr("%1, in present value").arg(span) : span;
}

QString siteText(const Device& device)
{
    return (sitsOnLine(device.kind) ? Text::tr("line %1") : Text::tr("bus %1")).arg(device.site);
}

QString sizeText(const Device& device)
{
    if (sitsOnLine(device.kind)) {
        return {};
    }
    const QString size = formatQuantity(device.size, sizeUnit(device.kind));
    return device.kind == DeviceKind::Storage
               ? size + QLatin1String(" / ") + formatQuantity(device.kwh, QStringLiteral("kWh"))
               : size;
}

QString installedText(const Plan& plan, DeviceKind kind)
{
    Device sum{.kind = kind};
    int devices = 0;
    for (const Device& device : plan) {
        if (device.kind == kind) {
            sum.size += device.size;
            sum.kwh += device.kwh;
            ++devices;
        }
    }
    if (devices == 0) {
        return {};
    }
    return sitsOnLine(kind) ? formatFixed(devices) : sizeText(sum);
}

QString deviceText(const Device& device, bool withYear)
{
    // A type such as "Bank 600" gives its size already.
    const bool sized = device.kwh == 0 && device.type.endsWith(u' ' + QString::number(device.size));
    const QString what = device.type + u' ' + (sized ? sizeUnit(device.kind) : sizeText(device));
    const QString text = sitsOnLine(device.kind) ? Text::tr("%1 on line %2").arg(device.type, device.site)
                                                 : Text::tr("%1 at bus %2").arg(what, device.site);
    return withYear ? Text::tr("%1 in year %2").arg(text, QString::number(device.year)) : text;
}

QString paybackText(double years)
{
    const int months = qRound(12 * std::min(years, 1.0));
    if (months >= 12) {
        return Text::tr("%1 years").arg(formatFixed(years, 1));
    }
    if (12 * years < 1) {
        return Text::tr("under a month");
    }
    return months == 1 ? Text::tr("1 month") : Text::tr("%1 months").arg(months);
}

QString amountText(double amount, double scale)
{
    return formatFixed(amount, std::abs(scale) < 1e5 ? 2 : 0);
}

QString signedText(double value, const QString& text)
{
    const bool shows = std::ranges::any_of(text, [](QChar digit) { return digit.digitValue() > 0; });
    return value > 0 && shows ? u'+' + text : text;
}

std::optional<double> relativeChange(double before, double after)
{
    const double change = (after - before) / std::abs(before);
    if (std::abs(before) < 0.005 || std::abs(change) >= 10) {
        return std::nullopt;
    }
    // "-100.0%" would say that nothing is left.
    return after >= 0.005 ? std::max(change, -0.999) : change;
}

QString changeText(double before, double after)
{
    const auto change = relativeChange(before, after);
    return change ? signedText(*change, formatPercent(*change)) : QString();
}

} // namespace feederplan::ui
