#include "ui/findings/investments.h"

#include "core/study/finance.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/theme/format.h"

namespace feederplan::ui {
namespace {

constexpr int mostChangesNamed = 4;

bool has(const Plan& plan, const Device& device)
{
    return std::ranges::find(plan, device) != plan.end();
}

double capitalOf(const Solved& solved, const Device& device)
{
    return outlayOf(solved.inputs, device).capital;
}

/// Its size, or what is done to its line.
QString extentText(const Solved& solved, const Device& device)
{
    const DeviceType* type = findNamed(solved.inputs.catalog, device.type);
    if (device.kind != DeviceKind::Line || type == nullptr) {
        return sizeText(device);
    }
    return std::array{Text::tr("new line"), Text::tr("added circuit"), type->line.conductor}.at(
        static_cast<std::size_t>(type->line.work));
}

/// The columns that say which device a row is about.
Table deviceTable(const Solved& solved, const QString& title)
{
    Table table{title, {{Text::tr("Device")}, {Text::tr("Site")}, {Text::tr("Size"), true}}};
    if (solved.isStaged()) {
        table.columns.push_back({Text::tr("Year"), true});
    }
    for (const Device& device : solved.result.planned.plan) {
        const bool pinned = has(solved.inputs.pinned, device);
        Row row{{pinned ? Text::tr("%1 (pinned)").arg(device.type) : device.type, siteText(device),
                 extentText(solved, device)}};
        if (solved.isStaged()) {
            row.cells << QString::number(device.year);
        }
        table.rows.push_back(row);
    }
    return table;
}

Axis yearAxis()
{
    return {.label = Text::tr("Year"), .ticks = Ticks::Whole};
}

/// A stack for each kind of which `amount(device, year)` gives any.
template <class Amount>
std::vector<Series> stacksByYear(const Plan& devices, int years, Amount amount)
{
    std::vector<Series> stacks;
    for (const DeviceKind kind : allDeviceKinds) {
        Series series{.name = kindLabel(kind), .shape = Shape::Stack, .ink = Ink::of(kind)};
        for (int year = 1; year <= years; ++year) {
            series.x.push_back(year);
            series.y.push_back(0);
            for (const Device& device : devices) {
                series.y.back() += device.kind == kind ? amount(device, year) : 0;
            }
        }
        if (std::ranges::max(series.y) > 0) {
            stacks.push_back(std::move(series));
        }
    }
    return stacks;
}

QString totalsDifference(const Plan& plan, const Plan& other)
{
    QStringList changes;
    for (const DeviceKind kind : allDeviceKinds) {
        const QString own = installedText(plan, kind);
        const QString theirs = installedText(other, kind);
        if (own != theirs) {
            changes << Text::tr("%1 %2, not %3")
                           .arg(kindLabel(kind), theirs.isEmpty() ? Text::tr("none") : theirs,
                                own.isEmpty() ? Text::tr("none") : own);
        }
    }
    return changes.isEmpty() ? Text::tr("the same sizes, at other sites or times") : changes.join(QLatin1String("; "));
}

QString verdictOn(const DeviceWorth& worth)
{
    if (worth.neededForLimits) {
        return Text::tr("Needed for the limits");
    }
    return worth.removalCost >= 0 ? Text::tr("Pays its way") : Text::tr("Does not pay");
}

} // namespace

double subsidyOf(const Solved& solved, const Device& device)
{
    const DeviceType* type = findNamed(solved.inputs.catalog, device.type);
    return type == nullptr ? 0 : type->subsidyFraction * capitalOf(solved, device);
}

Table planTable(const Solved& solved)
{
    const Plan& plan = solved.result.planned.plan;
    Table table = deviceTable(solved, Text::tr("Devices to buy"));
    if (!plan.empty()) {
        table.rows.push_back({{Text::tr("Total")}, true});
        table.rows.back().cells.resize(count(table.columns));
    }
    const auto addColumn = [&](const QString& title, bool always, const auto& amount) {
        double total = 0;
        for (const Device& device : plan) {
            total += amount(device);
        }
        if (always || total > 0) {
            table.columns.push_back(solved.moneyColumn(title));
            for (int row = 0; row < count(table.rows); ++row) {
                table.rows[row].cells << formatFixed(row < count(plan) ? amount(plan[row]) : total);
            }
        }
    };
    addColumn(Text::tr("Price"), true, [&](const Device& device) { return capitalOf(solved, device); });
    addColumn(Text::tr("Subsidy"), false, [&](const Device& device) { return subsidyOf(solved, device); });
    addColumn(Text::tr("Upkeep a year"), false,
              [&](const Device& device) { return outlayOf(solved.inputs, device).upkeepPerYear; });
    return table;
}

Chart investmentChart(const Solved& solved)
{
    Chart chart{.title = Text::tr("Investment by year"),
                .x = yearAxis(),
                .y = {Text::tr("Price"), solved.currency()},
                .emptyText = Text::tr("The plan buys nothing.")};
    chart.series = stacksByYear(solved.result.planned.plan, solved.years(), [&](const Device& device, int year) {
        return device.year == year ? capitalOf(solved, device) : 0;
    });
    if (!solved.isStaged()) {
        chart.title = Text::tr("Investment by kind of device");
        chart.x = {};
        for (Series& series : chart.series) {
            series.x = {static_cast<double>(count(chart.x.categories))};
            series.y.resize(1);
            chart.x.categories << std::exchange(series.name, {});
        }
    }
    return chart;
}

Chart capacityChart(const Solved& solved)
{
    Plan devices = solved.result.planned.plan;
    devices.insert(devices.end(), solved.inputs.existing.begin(), solved.inputs.existing.end());
    return {.title = Text::tr("Installed capacity"),
            .x = yearAxis(),
            .y = {Text::tr("Size"), Text::tr("kW, kvar or kVA")},
            .series = stacksByYear(devices, solved.years(),
                                   [](const Device& device, int year) {
                                       return device.year <= year && !sitsOnLine(device.kind) ? device.size : 0;
                                   }),
            .emptyText = Text::tr("The feeder has no devices, and the plan buys none.")};
}

Table worthTable(const Solved& solved)
{
    const std::vector<DeviceWorth>& worths = solved.result.worth;
    Table table = deviceTable(solved, Text::tr("What each device is worth"));
    table.columns.push_back(solved.moneyColumn(Text::tr("Net worth")));
    table.columns.push_back({Text::tr("Verdict")});
    table.rows.resize(std::min(table.rows.size(), worths.size()));
    for (int index = 0; index < count(table.rows); ++index) {
        const DeviceWorth& worth = worths[index];
        Row& row = table.rows[index];
        row.cells << signedText(worth.removalCost, amountText(worth.removalCost, solved.result.planned.totalCost()))
                  << verdictOn(worth);
        row.ink = {worth.removalCost < 0 && !worth.neededForLimits ? Ink::Warning : Ink::Text};
    }
    return table;
}

Table budgetTable(const Solved& solved)
{
    const std::array measures{Text::tr("all years"), Text::tr("all years, discounted"), Text::tr("the dearest year"),
                              Text::tr("yearly payments")};
    Table table{Text::tr("Budgets"),
                {{Text::tr("Budget")},
                 {Text::tr("Counts")},
                 solved.moneyColumn(Text::tr("Allowed")),
                 solved.moneyColumn(Text::tr("Used")),
                 solved.moneyColumn(Text::tr("Left"))}};
    for (const Budget& budget : solved.inputs.budgets) {
        const double used = budgetUse(solved.inputs, budget, solved.result.planned.plan);
        table.rows.push_back({{budget.name, measures.at(static_cast<std::size_t>(budget.measure)),
                               formatFixed(budget.amount), formatFixed(used), formatFixed(budget.amount - used)},
                              false,
                              {used > budget.amount + 0.5 ? Ink::Bad : Ink::Text}});
    }
    return table;
}

Table bindingTable(const Solved& solved)
{
    const std::vector<LimitReport>& binding = solved.result.binding;
    Table table{Text::tr("What holds the plan back"), {{Text::tr("Limit")}, {Text::tr("What holds the plan back")}}};
    for (const LimitReport& report : binding) {
        // What binds there is today's value, which must not pass for the limit itself.
        const bool putUpWith =
            std::ranges::any_of(solved.result.planned.existingViolations, [&](const LimitReport& old) {
                return old.limit == report.limit && old.place == report.place && !old.place.isEmpty();
            });
        table.rows.push_back(
            {{limitLabel(report.limit),
              putUpWith ? Text::tr("%1 is past its limit today, and may get no worse.").arg(report.place)
                        : report.text}});
    }
    for (const Budget& budget : solved.inputs.budgets) {
        const double left = budget.amount - budgetUse(solved.inputs, budget, solved.result.planned.plan);
        const bool binds = std::ranges::any_of(binding, [&](const LimitReport& report) {
            return report.limit == LimitKind::Budget && report.place == budget.name;
        });
        if (!binds && left >= 0) {
            const QString text = Text::tr("“%1” has %2 of %3 left.")
                                     .arg(budget.name, solved.exactMoney(left), solved.exactMoney(budget.amount));
            table.rows.push_back({{limitLabel(LimitKind::Budget), text}, false, {Ink::Muted}});
        }
    }
    return table;
}

std::vector<LimitReport> allViolations(const Outcome& outcome)
{
    std::vector<LimitReport> reports = outcome.violations;
    reports.insert(reports.end(), outcome.existingViolations.begin(), outcome.existingViolations.end());
    return reports;
}

Table violationTable(const std::vector<LimitReport>& reports, const QString& title, Ink ink)
{
    Table table{title, {{Text::tr("Limit")}, {Text::tr("Where, when and by how much")}}};
    for (const LimitReport& report : reports) {
        table.rows.push_back({{limitLabel(report.limit), report.text}, false, ink});
    }
    return table;
}

QString planDifference(const Plan& plan, const Plan& other, bool withYears)
{
    Plan dropped = plan;
    std::erase_if(dropped, [&](const Device& device) { return has(other, device); });
    QStringList changes;
    for (const Device& device : other) {
        if (has(plan, device)) {
            continue;
        }
        // A device that differs in one way only reads best as that change.
        const auto differsIn = [&](auto restore) {
            return std::ranges::find_if(dropped, [&](Device old) {
                restore(old);
                return old == device;
            });
        };
        const auto resized =
            differsIn([&](Device& old) { std::tie(old.size, old.kwh) = std::tie(device.size, device.kwh); });
        const auto moved = differsIn([&](Device& old) { old.site = device.site; });
        const auto retimed = differsIn([&](Device& old) { old.year = device.year; });
        const QString text = deviceText(device, withYears);
        if (resized != dropped.end()) {
            changes << Text::tr("%1, not %2").arg(text, sizeText(*resized));
            dropped.erase(resized);
        } else if (moved != dropped.end()) {
            changes << Text::tr("%1, not %2").arg(text, siteText(*moved));
            dropped.erase(moved);
        } else if (retimed != dropped.end()) {
            changes << Text::tr("%1, not year %2").arg(text, QString::number(retimed->year));
            dropped.erase(retimed);
        } else {
            changes << Text::tr("with %1").arg(text);
        }
    }
    for (const Device& device : dropped) {
        changes << Text::tr("without %1").arg(deviceText(device, withYears));
    }
    return changes.size() <= mostChangesNamed
               ? changes.join(QLatin1String("; "))
               : Text::tr("%1 changes. In all: %2").arg(QString::number(changes.size()), totalsDifference(plan, other));
}

Table alternativesTable(const Solved& solved)
{
    const Outcome& planned = solved.result.planned;
    const double total = planned.totalCost();
    Table table{Text::tr("Alternatives"),
                {{Text::tr("Rank"), true},
                 solved.moneyColumn(Text::tr("Total cost")),
                 solved.moneyColumn(Text::tr("Extra")),
                 {Text::tr("How it differs")}}};
    if (solved.result.alternatives.empty()) {
        return table;
    }
    table.rows.push_back({{formatFixed(1), amountText(total, total), {}, Text::tr("The plan")}, false, {Ink::Accent}});
    for (const Alternative& other : solved.result.alternatives) {
        const double extra = other.totalCost - total;
        table.rows.push_back({{formatFixed(count(table.rows) + 1), amountText(other.totalCost, total),
                               signedText(extra, amountText(extra, total)),
                               planDifference(planned.plan, other.plan, solved.isStaged())}});
    }
    return table;
}

} // namespace feederplan::ui
