#include "core/planning/limit_reports.h"

#include "core/planning/purchases.h"
#include "core/planning/slots.h"
#include "core/study/text.h"

#include <QLocale>

#include <map>
#include <set>

namespace feederplan::planning {

namespace {

using Reports = std::vector<LimitReport>;

/// Grouped as the user's other figures are, and without the digits that only rounding puts there.
QString figure(double value, const QString& unit)
{
    const int decimals = unit == QLatin1String("pu") ? 5 : std::abs(value) < 10 ? 2 : std::abs(value) < 1000 ? 1 : 0;
    const double scale = std::pow(10, decimals);
    QLocale locale;
    locale.setNumberOptions(QLocale::DefaultNumberOptions);
    return locale.toString(std::round(value * scale) / scale + 0.0, 'f', QLocale::FloatingPointShortest);
}

QString amount(double value, const QString& unit)
{
    return figure(value, unit) + ' ' + unit;
}

QString unitOf(LimitKind kind)
{
    switch (kind) {
    case LimitKind::MinVoltage:
    case LimitKind::MaxVoltage:
        return QStringLiteral("pu");
    case LimitKind::LineRating:
    case LimitKind::SourceRating:
        return QStringLiteral("kVA");
    case LimitKind::PowerFactorLagging:
    case LimitKind::PowerFactorLeading:
        return QStringLiteral("kvar");
    default:
        return QStringLiteral("kW");
    }
}

/// With %1 for the place and %2 for the value.
QString statementOf(LimitKind kind)
{
    switch (kind) {
    case LimitKind::MinVoltage:
        return Text::tr("Bus %1 falls to %2");
    case LimitKind::MaxVoltage:
        return Text::tr("Bus %1 rises to %2");
    case LimitKind::LineRating:
        return Text::tr("Line %1 carries %2");
    case LimitKind::ReverseFlow:
        return Text::tr("Line %1 carries %2 towards the source");
    case LimitKind::SourceRating:
        return Text::tr("Source %1 carries %2");
    case LimitKind::PowerFactorLagging:
        return Text::tr("Source %1, whose power factor is limited, supplies %2");
    case LimitKind::PowerFactorLeading:
        return Text::tr("Source %1, whose power factor is limited, absorbs %2");
    case LimitKind::Export:
        return Text::tr("Source %1 exports %2");
    default:
        return Text::tr("The island held at bus %1 is out of balance by %2");
    }
}

QString placeOf(const Problem& problem, const PeriodRecord& record, const Limit& limit)
{
    const Feeder& feeder = problem.inputs.feeder;
    if (limit.kind == LimitKind::Supply) {
        return feeder.buses[record.state.islandBuses[limit.element - count(feeder.sources)]].name;
    }
    if (isAtSource(limit)) {
        return feeder.sources[limit.element].name;
    }
    return unitOf(limit.kind) == QLatin1String("pu") ? feeder.buses[limit.element].name
                                                     : feeder.lines[limit.element].name;
}

QString howOften(const Problem& problem, int periods)
{
    return periods > 1 ? ' ' + Text::tr("This happens in %1 of %2 periods.").arg(periods).arg(count(problem.periods))
                       : QString();
}

struct Worst {
    Reading reading;
    int period = -1;
    std::set<int> periods;
    std::set<int> elements;
};

LimitReport reportOf(const Problem& problem, const std::vector<PeriodRecord>& records, const Worst& worst, bool broken)
{
    const LimitKind kind = worst.reading.limit.kind;
    const Period& period = problem.periods[worst.period];
    const double scale = unitOf(kind) == QLatin1String("pu") ? 1 : 1000;
    LimitReport report{kind,
                       placeOf(problem, records[worst.period], worst.reading.limit),
                       period.year,
                       worst.period,
                       count(worst.periods),
                       scale * worst.reading.value,
                       scale * worst.reading.allowed,
                       0,
                       unitOf(kind)};
    report.shortfall = broken ? std::abs(report.value - report.allowed) : 0;
    const QString what =
        statementOf(kind).arg(report.place, amount(broken ? report.value : report.allowed, report.unit));
    const QString when = describePeriod(problem.inputs, period);
    report.text = broken
                      ? Text::tr("%1 (%2), which is %3 past its limit of %4.")
                            .arg(what, when, amount(report.shortfall, report.unit), amount(report.allowed, report.unit))
                      : Text::tr("%1 (%2), which is its limit.").arg(what, when);
    report.text += howOften(problem, report.periods);
    if (broken && scale == 1 && worst.elements.size() > 1) {
        report.text += ' ' + Text::tr("It concerns %1 buses of this part of the feeder.").arg(count(worst.elements));
    }
    return report;
}

void addNetworkLimits(const Problem& problem, const std::vector<PeriodRecord>& records, bool broken, Reports& reports)
{
    std::map<int, Worst> byGroup;
    for (int period = 0; period < count(records); ++period) {
        for (const Reading& reading : records[period].tight) {
            if (broken && reading.excess <= excessTolerance(problem)) {
                continue;
            }
            Worst& worst = byGroup[groupOf(problem, reading.limit)];
            if (worst.period < 0 || reading.excess > worst.reading.excess) {
                worst.reading = reading;
                worst.period = period;
            }
            worst.periods.insert(period);
            worst.elements.insert(reading.limit.element);
        }
    }
    std::vector<const Worst*> ranked;
    for (const auto& [group, worst] : byGroup) {
        if (broken ||
            (worst.reading.excess <= excessTolerance(problem) && worst.reading.limit.kind != LimitKind::Supply)) {
            ranked.push_back(&worst);
        }
    }
    std::ranges::stable_sort(
        ranked, {}, [&](const Worst* worst) { return broken ? -worst->reading.excess : -count(worst->periods); });
    for (const Worst* worst : ranked) {
        reports.push_back(reportOf(problem, records, *worst, broken));
    }
}

/// Collapse, and load cut off in a study that puts no value on it.
void addLostSupply(const Problem& problem, const std::vector<PeriodRecord>& records, Reports& reports)
{
    for (const LimitKind kind : {LimitKind::Collapse, LimitKind::Supply}) {
        LimitReport report{.limit = kind, .unit = QStringLiteral("kW")};
        for (int index = 0; index < count(records); ++index) {
            const PeriodRecord& record = records[index];
            const bool hit = kind == LimitKind::Collapse ? !record.state.converged : record.cutOffBus >= 0;
            const double missingKw =
                kind == LimitKind::Collapse ? (1 - record.carriable) * record.state.loadKw : record.state.unservedKw;
            report.periods += hit ? 1 : 0;
            if (hit && (report.period < 0 || missingKw > report.shortfall)) {
                report.period = index;
                report.shortfall = missingKw;
            }
        }
        if (report.period < 0) {
            continue;
        }
        const PeriodRecord& record = records[report.period];
        const QString when = describePeriod(problem.inputs, problem.periods[report.period]);
        report.year = problem.periods[report.period].year;
        report.value = record.state.loadKw;
        report.allowed = report.value - report.shortfall;
        if (kind == LimitKind::Collapse) {
            report.text =
                Text::tr("The voltage collapses (%1): only about %2% of that load of %3 can be carried.")
                    .arg(when, QString::number(std::lround(100 * record.carriable)), amount(report.value, report.unit));
        } else {
            report.place = problem.inputs.feeder.buses[record.cutOffBus].name;
            report.text = Text::tr("%1 of load has no supply (%2), including at bus %3.")
                              .arg(amount(report.shortfall, report.unit), when, report.place);
        }
        report.text += howOften(problem, report.periods);
        reports.push_back(report);
    }
}

void addEmissions(const Problem& problem, const std::vector<YearFigures>& years, bool broken, Reports& reports)
{
    const QString unit = QStringLiteral("t");
    const double capT = problem.emissionCapT.value_or(milp::infinity);
    for (const YearFigures& year : years) {
        const bool over = year.emissionsT > capT * (1 + 1e-9) + 1e-9;
        if (broken && over) {
            const double excessT = year.emissionsT - capT;
            reports.push_back({LimitKind::Emissions,
                               {},
                               year.year,
                               -1,
                               0,
                               year.emissionsT,
                               capT,
                               excessT,
                               unit,
                               Text::tr("Year %1 emits %2 of CO₂, which is %3 above the cap of %4.")
                                   .arg(QString::number(year.year), amount(year.emissionsT, unit),
                                        amount(excessT, unit), amount(capT, unit))});
        } else if (!broken && !over && year.emissionsT > 0.997 * capT) {
            reports.push_back(
                {LimitKind::Emissions,
                 {},
                 year.year,
                 -1,
                 0,
                 year.emissionsT,
                 capT,
                 0,
                 unit,
                 Text::tr("Year %1 emits %2 of CO₂, close to the cap of %3.")
                     .arg(QString::number(year.year), amount(year.emissionsT, unit), amount(capT, unit))});
        }
    }
}

/// The least that one more step of anything would take from each rule.
std::vector<double> smallestSteps(const Problem& problem)
{
    std::vector<double> smallest(problem.rules.size(), milp::infinity);
    for (const Slot& slot : problem.slotTable) {
        const Purchase step{.size = slot.units.size, .kwh = slot.kwhPerKw * slot.units.size};
        for (const RuleUse& use : slot.buyable() ? slot.uses : std::vector<RuleUse>()) {
            if (const double taken = step.times(use.rate) + use.perSite; taken > 0) {
                smallest[use.rule] = std::min(smallest[use.rule], taken);
            }
        }
    }
    return smallest;
}

void addRules(const Problem& problem, const Build& build, bool broken, Reports& reports)
{
    const std::vector<double> used = ruleUse(problem, build);
    const std::vector<double> smallest = broken ? std::vector<double>() : smallestSteps(problem);
    for (int index = 0; index < count(used); ++index) {
        const Rule& rule = problem.rules[index];
        const double over = used[index] - rule.allowed;
        const bool isOver = over > 1e-9 * rule.allowed;
        if (broken ? !isOver
                   : isOver || !rule.worthReporting || smallest[index] == milp::infinity ||
                         -over >= smallest[index] * (1 - 1e-9)) {
            continue;
        }
        QString name = rule.kind == LimitKind::Budget ? Text::tr("Budget %1").arg(rule.place) : rule.place;
        name = rule.year > 0 ? Text::tr("%1, year %2").arg(name, QString::number(rule.year)) : name;
        const QString text = broken ? Text::tr("%1: the plan takes %2, which is %3 more than allowed.")
                                          .arg(name, amount(used[index], rule.unit), figure(over, rule.unit))
                                    : Text::tr("%1: the plan takes %2 of %3, so nothing more fits.")
                                          .arg(name, figure(used[index], rule.unit), amount(rule.allowed, rule.unit));
        reports.push_back(
            {rule.kind, rule.place, rule.year, -1, 0, used[index], rule.allowed, broken ? over : 0, rule.unit, text});
    }
}

/// The catalog's own terms for each site: whether the type may go there, and how large it may be.
void addSites(const Problem& problem, const Build& build, bool broken, Reports& reports)
{
    std::map<int, Purchase> totals;
    for (const Purchase& purchase : build) {
        Purchase& total = totals.try_emplace(purchase.slot, Purchase{purchase.slot, purchase.year}).first->second;
        total.size += purchase.size;
        total.kwh += purchase.kwh;
    }
    for (const auto& [index, total] : totals) {
        const Slot& slot = problem.slotTable[index];
        const Device device = deviceOf(problem, total);
        const bool isPinned = std::ranges::find(problem.pinned, index, &Purchase::slot) != problem.pinned.end();
        const auto refusal =
            isPinned ? std::nullopt : siteRefusal(problem.inputs, problem.inputs.catalog[slot.type], device.site);
        LimitReport report{.limit = LimitKind::Siting,
                           .place = device.site,
                           .value = total.size,
                           .allowed = slot.units.size * slot.units.most,
                           .unit = sizeUnit(device.kind)};
        if (slot.energy.most > 0 && total.kwh > slot.energy.size * slot.energy.most + 1e-6) {
            report = {.limit = LimitKind::Siting,
                      .place = device.site,
                      .value = total.kwh,
                      .allowed = slot.energy.size * slot.energy.most,
                      .unit = QStringLiteral("kWh")};
        }
        const double over = report.value - report.allowed;
        if (broken && (refusal || (slot.buyable() && over > 1e-6))) {
            report.shortfall = over;
            report.text = refusal ? Text::tr("%1 is at %2, but %3.").arg(device.type, device.site, *refusal)
                                  : Text::tr("%1 at %2 is %3 above the most that a site may have.")
                                        .arg(device.type, device.site, amount(over, report.unit));
            reports.push_back(report);
        } else if (!broken && slot.units.most > 1 && std::abs(over) <= 1e-6) {
            report.text = Text::tr("%1 at %2 is as large as a site may have, %3.")
                              .arg(device.type, device.site, amount(report.allowed, report.unit));
            reports.push_back(report);
        }
    }
}

} // namespace

Reports violationsOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records,
                     const std::vector<YearFigures>& years)
{
    Reports reports;
    addLostSupply(problem, records, reports);
    addNetworkLimits(problem, records, true, reports);
    addEmissions(problem, years, true, reports);
    addRules(problem, build, true, reports);
    addSites(problem, build, true, reports);
    return reports;
}

Reports bindingLimitsOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records,
                        const std::vector<YearFigures>& years)
{
    Reports reports;
    addRules(problem, build, false, reports);
    addEmissions(problem, years, false, reports);
    addNetworkLimits(problem, records, false, reports);
    addSites(problem, build, false, reports);
    return reports;
}

} // namespace feederplan::planning
