#include "core/planning/limit_reports.h"

#include "core/planning/operation/evaluator.h"
#include "core/planning/purchases.h"
#include "core/planning/site_rules.h"
#include "core/study/text.h"

#include <QLocale>

#include <map>
#include <set>

namespace feederplan::planning {

namespace {

using Reports = std::vector<LimitReport>;

/// In kW, kvar, kVA or kWh. Sizes that differ by less are the same.
constexpr double sizeTolerance = 1e-6;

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

void addNetworkLimits(const Problem& problem, const std::vector<PeriodRecord>& records, bool broken, Reports& reports,
                      const std::function<bool(const Limit&)>& isPutUpWith = {})
{
    std::map<int, Worst> byGroup;
    for (int period = 0; period < count(records); ++period) {
        for (const Reading& reading : isPutUpWith ? records[period].pastStated : records[period].tight) {
            if ((broken && reading.excess <= excessTolerance(problem)) ||
                (isPutUpWith && !isPutUpWith(reading.limit))) {
                continue;
            }
            // What is put up with is listed apart, and its eased limit is not the study's.
            const std::vector<Reading>& eased = records[period].pastStated;
            if (!broken && std::ranges::find(eased, reading.limit, &Reading::limit) != eased.end()) {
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
void addLostSupply(const Problem& problem, const std::vector<PeriodRecord>& records, bool putUpWith, Reports& reports)
{
    for (const LimitKind kind : {LimitKind::Collapse, LimitKind::Supply}) {
        LimitReport report{.limit = kind, .unit = QStringLiteral("kW")};
        for (int index = 0; index < count(records); ++index) {
            const PeriodRecord& record = records[index];
            const double toleratedMw = problem.limits.toleratedUnservedMw[problem.periods[index].day];
            const bool isTolerated =
                toleratedMw > 0 && record.state.unservedKw <= 1000 * (toleratedMw + excessTolerance(problem));
            const bool hit = kind == LimitKind::Collapse ? !record.state.converged && !putUpWith
                                                         : record.cutOffBus >= 0 && isTolerated == putUpWith;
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
        const bool over = year.emissionsT > capT + emissionToleranceT(capT);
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
        } else if (!broken && !over && year.emissionsT > capT - 0.003 * std::abs(capT)) {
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

/// Why a site's purchases so far are not what the catalog sells, if they are not. `there` has the existing devices too.
std::optional<QString> sizeRefusal(const Problem& problem, const DeviceType& type, const Purchase& bought,
                                   const Purchase& there)
{
    const auto isMultiple = [](double size, double step) { return std::abs(std::remainder(size / step, 1)) < 1e-6; };
    const StorageTraits& storage = type.storage;
    if (bought.year > problem.stages()) {
        return Text::tr("it comes after the last year of investment");
    }
    if (sitsOnLine(type.kind)) {
        return bought.size > 1 ? std::optional(Text::tr("a line takes it only once")) : std::nullopt;
    }
    if (type.kind != DeviceKind::Storage) {
        return isMultiple(bought.size, type.unitSize)
                   ? std::nullopt
                   : std::optional(
                         Text::tr("it comes only in units of %1").arg(amount(type.unitSize, sizeUnit(type.kind))));
    }
    if (storage.durationHours && std::abs(bought.kwh - *storage.durationHours * bought.size) > sizeTolerance) {
        return Text::tr("its energy must be its power times %1 hours").arg(formatNumber(*storage.durationHours));
    }
    if (!isMultiple(bought.size, storage.stepKw) ||
        !(storage.durationHours || isMultiple(bought.kwh, storage.stepKwh))) {
        return Text::tr("its size is not in whole steps");
    }
    if (there.size < storage.minKw - sizeTolerance || there.size <= 0 ||
        (!storage.durationHours && (there.kwh < storage.minKwh - sizeTolerance || there.kwh <= 0))) {
        return Text::tr("it is smaller than a site may have");
    }
    return std::nullopt;
}

/// The catalog's own terms for one site: whether the type may go there, and in which sizes.
void addSite(const Problem& problem, std::span<const Purchase> purchases, bool broken, Reports& reports)
{
    const Slot& slot = problem.slotTable[purchases.front().slot];
    const DeviceType& type = problem.inputs.catalog[slot.type];
    const QString& site = siteName(problem.inputs, type.kind, slot.site);
    const auto pinned = std::ranges::equal_range(problem.pinned, purchases.front().slot, {}, &Purchase::slot);
    if (std::ranges::equal(pinned, purchases)) {
        return;
    }
    Purchase there;
    for (const Purchase& old :
         std::ranges::equal_range(problem.existing, purchases.front().slot, {}, &Purchase::slot)) {
        there = {.size = there.size + old.size, .kwh = there.kwh + old.kwh};
    }
    std::optional<QString> refusal =
        pinned.empty() ? SiteRules(problem.inputs, type).refusal(slot.site) : Text::tr("that is not how it is pinned");
    Purchase bought;
    for (const Purchase& purchase : purchases) {
        bought = {purchase.slot, purchase.year, bought.size + purchase.size, bought.kwh + purchase.kwh};
        there = {.size = there.size + purchase.size, .kwh = there.kwh + purchase.kwh};
        refusal = refusal ? refusal : sizeRefusal(problem, type, bought, there);
    }
    const bool stores = type.kind == DeviceKind::Storage;
    LimitReport report{.limit = LimitKind::Siting,
                       .place = site,
                       .value = there.size,
                       .allowed = stores ? type.storage.maxKw : type.maxUnitsPerSite * type.unitSize,
                       .unit = sizeUnit(type.kind)};
    double over = bought.size > 0 && !sitsOnLine(type.kind) ? report.value - report.allowed : -milp::infinity;
    if (stores && !type.storage.durationHours && bought.kwh > 0 && there.kwh > type.storage.maxKwh + sizeTolerance) {
        report.value = there.kwh;
        report.allowed = type.storage.maxKwh;
        report.unit = QStringLiteral("kWh");
        over = report.value - report.allowed;
    }
    if (broken && over > sizeTolerance) {
        report.shortfall = over;
        report.text = Text::tr("%1 at %2 is %3 above the most that a site may have.")
                          .arg(type.name, site, amount(over, report.unit));
    } else if (broken && refusal) {
        report.allowed = 0;
        report.shortfall = report.value = bought.size;
        report.text = Text::tr("%1 is at %2, but %3.").arg(type.name, site, *refusal);
    } else if (!broken && slot.units.most > 1 && over <= sizeTolerance && over > sizeTolerance - slot.units.size) {
        report.text = Text::tr("%1 at %2 is as large as a site may have, %3.")
                          .arg(type.name, site, amount(report.value, report.unit));
    }
    if (!report.text.isEmpty()) {
        reports.push_back(report);
    }
}

void addSites(const Problem& problem, const Build& build, bool broken, Reports& reports)
{
    for (auto first = build.begin(); first != build.end();) {
        const auto end = std::ranges::upper_bound(build, first->slot, {}, &Purchase::slot);
        addSite(problem, {std::exchange(first, end), end}, broken, reports);
    }
}

} // namespace

Reports violationsOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records,
                     const std::vector<YearFigures>& years)
{
    Reports reports;
    addLostSupply(problem, records, false, reports);
    addNetworkLimits(problem, records, true, reports);
    addEmissions(problem, years, true, reports);
    addRules(problem, build, true, reports);
    addSites(problem, build, true, reports);
    return reports;
}

Reports existingViolationsOf(const Problem& problem, const std::vector<PeriodRecord>& records)
{
    std::set<std::pair<LimitKind, int>> grown;
    for (const PeriodRecord& record : records) {
        for (const Reading& reading : record.tight) {
            if (reading.excess > excessTolerance(problem)) {
                grown.emplace(reading.limit.kind, reading.limit.element);
            }
        }
    }
    Reports reports;
    addLostSupply(problem, records, true, reports);
    addNetworkLimits(problem, records, true, reports, [&](const Limit& limit) {
        return !grown.contains({limit.kind, limit.element});
    });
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
