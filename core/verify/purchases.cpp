#include "core/verify/purchases.h"

#include "core/verify/prices.h"

#include <map>

namespace feederplan::verify {

namespace {

/// Of a budget: more than this over it is overspent, and less than this under it may be counted either way.
constexpr double budgetRounding = 1e-8;
/// In kW, kvar, kVA or kWh, and in units.
constexpr double sizeRounding = 1e-5;

/// How firmly a rule holds.
enum class Binds {
    Always,   ///< A result must report it.
    Searches, ///< A search must keep it. A typed plan need not, and may have it reported.
    Loosely   ///< It may be reported.
};

struct Breach {
    Binds binds;
    QString type; ///< Empty for a rule on several types.
    QString site; ///< Empty for a rule on several sites.
    QString rule;
};

/// What one type has at one site.
struct Holding {
    Device bought; ///< All purchases together, in the year of the last.
    Device existing;
    Device pinned;
    int purchases = 0;
    bool isExisting = false;
    bool isPinned = false;
    bool isWhole = true;
};

using Holdings = std::map<std::pair<QString, QString>, Holding>;

bool isMultiple(double amount, double step)
{
    return std::abs(std::remainder(amount / step, 1)) < sizeRounding;
}

Holdings holdingsOf(const Subject& subject)
{
    Holdings holdings;
    const auto add = [&](const Device& device, Device Holding::*sum) -> Holding& {
        Holding& holding = holdings[{device.type, device.site}];
        (holding.*sum).size += device.size;
        (holding.*sum).kwh += device.kwh;
        (holding.*sum).year = std::max((holding.*sum).year, device.year);
        return holding;
    };
    for (const Device& device : subject.inputs.existing) {
        add(device, &Holding::existing).isExisting = true;
    }
    for (const Device& device : subject.inputs.pinned) {
        add(device, &Holding::pinned).isPinned = sitsOnLine(device.kind) || device.size > 0 || device.kwh > 0;
    }
    for (const Device& device : subject.outcome.plan) {
        const DeviceType& type = subject.typeOf(device);
        const StorageTraits& storage = type.storage;
        Holding& holding = add(device, &Holding::bought);
        ++holding.purchases;
        holding.isWhole &= type.kind != DeviceKind::Storage
                               ? sitsOnLine(type.kind) || isMultiple(device.size, type.unitSize)
                               : isMultiple(device.size, storage.stepKw) &&
                                     (storage.durationHours || isMultiple(device.kwh, storage.stepKwh));
    }
    return holdings;
}

/// The catalog's terms for one type at one site.
void addTermsOfSite(const Subject& subject, const DeviceType& type, const QString& site, const Holding& holding,
                    std::vector<Breach>& breaches)
{
    const Inputs& inputs = subject.inputs;
    // What the user has pinned is exempt from the catalog's terms.
    const auto unless = [&](bool kept, Binds binds, const QString& rule) {
        if (!kept) {
            breaches.push_back({holding.isPinned ? Binds::Loosely : binds, type.name, site, rule});
        }
    };
    const auto bans = [&](const Ban& ban) { return ban.site == site && (ban.type.isEmpty() || ban.type == type.name); };
    const double size = holding.bought.size + holding.existing.size;
    const double kwh = holding.bought.kwh + holding.existing.kwh;
    const bool listed = type.candidates.contains(site);
    unless(type.enabled && std::ranges::none_of(inputs.forbidden, bans), Binds::Always, Text::tr("it is ruled out"));
    unless(listed || type.candidates.isEmpty(), Binds::Always, Text::tr("that is not a candidate site"));
    unless(holding.bought.year <= inputs.economics.lastInvestmentYear, Binds::Searches,
           Text::tr("it comes after the last year to invest"));
    unless(holding.isWhole, Binds::Searches, Text::tr("it is not in whole units"));
    if (sitsOnLine(type.kind)) {
        const Line& line = inputs.feeder.lines[subject.lines[site]];
        unless(holding.purchases == 1 && !holding.isExisting, Binds::Searches, Text::tr("the line has it already"));
        unless(type.kind != DeviceKind::Switch || (inputs.switching.reconfigure && line.closed && !line.hasSwitch),
               Binds::Loosely, Text::tr("it is of no use"));
        return;
    }
    const bool atSource = std::ranges::count(inputs.feeder.sources, site, &Source::bus) > 0;
    unless(listed || !atSource, Binds::Loosely, Text::tr("that is a source's bus"));
    unless(listed || atSource || inputs.feeder.buses[subject.buses[site]].isCandidate, Binds::Searches,
           Text::tr("that is not a candidate site"));
    const StorageTraits& storage = type.storage;
    const bool stores = type.kind == DeviceKind::Storage;
    const double most = stores ? storage.maxKw : type.maxUnitsPerSite * type.unitSize;
    const bool sizedApart = stores && !storage.durationHours;
    const auto isOver = [](double added, double total, double cap) { return added > 0 && total > cap + sizeRounding; };
    unless(!isOver(holding.bought.size, size, most) && !(sizedApart && isOver(holding.bought.kwh, kwh, storage.maxKwh)),
           Binds::Always, Text::tr("it is larger than a site may have"));
    unless(size <= most + sizeRounding && (!sizedApart || kwh <= storage.maxKwh + sizeRounding), Binds::Loosely,
           Text::tr("it is larger than a site may have"));
    unless(!stores || (size > storage.minKw - sizeRounding && (!sizedApart || kwh > storage.minKwh - sizeRounding)),
           Binds::Searches, Text::tr("it is smaller than a site may have"));
    unless(!stores || (size > 0 && kwh > 0), Binds::Loosely, Text::tr("it is of no use"));
    unless(!stores || sizedApart ||
               std::abs(holding.bought.kwh - holding.bought.size * storage.durationHours.value_or(0)) < sizeRounding,
           Binds::Always, Text::tr("its energy is not its power times its duration"));
}

/// What the types at one site have together.
struct Site {
    int bought = 0; ///< Types that are bought.
    int chosen = 0; ///< Those of them that are not pinned.
    int types = 0;  ///< With the existing ones.
    double boughtKw = 0;
    double kw = 0;
};

void addSharedCaps(const Subject& subject, const Holdings& holdings, std::vector<Breach>& breaches)
{
    const Limits& limits = subject.inputs.limits;
    std::map<std::pair<DeviceKind, QString>, Site> sites;
    std::map<QString, int> sitesOfType;
    int banks = 0;
    for (const auto& [key, holding] : holdings) {
        const DeviceType& type = subject.inputs.catalog[subject.types[key.first]];
        const int bought = holding.purchases > 0 ? 1 : 0;
        Site& site = sites[{generates(type.kind) ? DeviceKind::Generator : type.kind, key.second}];
        site.bought += bought;
        site.chosen += holding.isPinned ? 0 : bought;
        site.types += bought > 0 || holding.isExisting ? 1 : 0;
        site.boughtKw += holding.bought.size;
        site.kw += holding.bought.size + holding.existing.size;
        banks += type.kind == DeviceKind::Capacitor ? bought : 0;
        if (type.maxSites && bought > 0 && ++sitesOfType[type.name] == *type.maxSites + 1) {
            breaches.push_back({Binds::Always, type.name, {}, Text::tr("it is at too many sites")});
        }
    }
    if (banks > limits.maxCapacitorBanks.value_or(banks)) {
        breaches.push_back({Binds::Always, {}, {}, Text::tr("there are too many banks")});
    }
    for (const auto& [key, site] : sites) {
        const auto& [kind, name] = key;
        if (kind == DeviceKind::Generator && site.boughtKw > sizeRounding &&
            site.kw > limits.maxGenerationKwPerBus.value_or(site.kw) + sizeRounding) {
            breaches.push_back({Binds::Always, {}, name, Text::tr("the bus has too much generation")});
        }
        const bool takesOne =
            kind == DeviceKind::Line || (kind == DeviceKind::Capacitor && limits.oneCapacitorTypePerBus);
        if (takesOne && site.bought > 0 && site.types > 1) {
            const Binds binds = site.bought > 1 ? Binds::Always : site.chosen > 0 ? Binds::Searches : Binds::Loosely;
            breaches.push_back({binds, {}, name, Text::tr("the site has two types, and may have one")});
        }
    }
}

} // namespace

void checkBudgets(const Subject& subject, Findings& findings)
{
    const std::vector<LimitReport>& reports = subject.outcome.violations;
    qsizetype unexplained = std::ranges::count(reports, LimitKind::Budget, &LimitReport::limit);
    for (const Budget& budget : subject.inputs.budgets) {
        const std::vector<double> spent = spendingUnder(subject, budget);
        const double rounding = budgetRounding * budget.amount;
        for (int year = 0; year < count(spent); ++year) {
            const auto report = std::ranges::find_if(reports, [&](const LimitReport& limit) {
                return limit.limit == LimitKind::Budget && limit.place == budget.name && limit.year == year;
            });
            if (report != reports.end() && spent[year] > budget.amount - rounding) {
                --unexplained;
                findings.compare(
                    Text::tr("Spending"), [&] { return budget.name; }, report->value, spent[year],
                    budgetRounding * spent[year]);
            } else if (spent[year] > budget.amount + rounding) {
                findings.add(QT_TRANSLATE_NOOP("Text",
                                               "The plan takes %1 from budget %2, which has %3. The result does "
                                               "not say so."),
                             spent[year], budget.name, budget.amount);
            }
        }
    }
    if (unexplained > 0) {
        findings.add(QT_TRANSLATE_NOOP("Text", "The result reports a budget as broken that the plan keeps."));
    }
}

void checkSiting(const Subject& subject, bool searched, Findings& findings)
{
    const Holdings holdings = holdingsOf(subject);
    std::vector<Breach> breaches;
    for (const auto& [key, holding] : holdings) {
        const auto& [type, site] = key;
        if (holding.purchases > 0) {
            addTermsOfSite(subject, subject.inputs.catalog[subject.types[type]], site, holding, breaches);
        }
        const bool hasSize = !sitsOnLine(subject.inputs.catalog[subject.types[type]].kind);
        if (holding.isPinned && (holding.purchases == 0 || holding.bought.year != holding.pinned.year ||
                                 (hasSize && std::abs(holding.bought.size - holding.pinned.size) > sizeRounding))) {
            breaches.push_back({Binds::Searches, type, site, Text::tr("it is not as it was pinned")});
        }
    }
    addSharedCaps(subject, holdings, breaches);
    std::vector<LimitReport> reports = subject.outcome.violations;
    std::erase_if(reports, [](const LimitReport& report) { return report.limit != LimitKind::Siting; });
    const auto concerns = [](const LimitReport& report, const Breach& breach) {
        return (report.place + ' ' + report.text).contains(breach.site.isEmpty() ? breach.type : breach.site);
    };
    for (const Breach& breach : breaches) {
        if ((breach.binds == Binds::Always || (breach.binds == Binds::Searches && searched)) &&
            std::ranges::none_of(reports, [&](const LimitReport& report) { return concerns(report, breach); })) {
            QStringList parts{breach.type, breach.site, breach.rule};
            parts.removeAll(QString());
            findings.add(
                QT_TRANSLATE_NOOP("Text", "The plan breaks a rule of siting, and the result does not say so: %1."),
                parts.join(", "));
        }
    }
    for (const LimitReport& report : reports) {
        if (std::ranges::none_of(breaches, [&](const Breach& breach) { return concerns(report, breach); })) {
            findings.add(
                QT_TRANSLATE_NOOP("Text", "The result reports a rule of siting as broken at %1 that the plan keeps."),
                report.place);
        }
    }
}

} // namespace feederplan::verify
