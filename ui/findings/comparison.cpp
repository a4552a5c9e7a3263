#include "ui/findings/comparison.h"

#include "core/study/changes.h"
#include "core/study/finance.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/field_values.h"
#include "ui/findings/network.h"
#include "ui/findings/proof.h"
#include "ui/theme/format.h"

#include <QSet>

#include <span>

#include <cmath>

namespace feederplan::ui {
namespace {

const QString dash = QStringLiteral("–");

QString columnTitle(const Contender& variant)
{
    return variant.outOfDate ? Text::tr("%1 (out of date)").arg(variant.name) : variant.name;
}

Table sideBySide(const QString& title, const QString& firstColumn, const Contenders& variants, bool numeric)
{
    Table table{title, {{firstColumn}}};
    for (const Contender& variant : variants) {
        table.columns.push_back({variant.name, numeric});
    }
    return table;
}

const Result* firstResult(const Contenders& variants)
{
    const auto found = std::ranges::find_if(variants, [](const Contender& one) { return one.result != nullptr; });
    return found == variants.end() ? nullptr : found->result.get();
}

QString currencyOf(const Result& result)
{
    return result.inputs->economics.currency;
}

/// Totals in another currency or over other years cannot be set against each other.
bool sameBasis(const Result& a, const Result& b)
{
    return currencyOf(a) == currencyOf(b) && costBasisText(a.inputs->economics) == costBasisText(b.inputs->economics);
}

QString purchasesText(const Result& result, const Device& like)
{
    QStringList purchases;
    for (const Device& device : result.planned.plan) {
        if (device.type == like.type && device.site == like.site) {
            const QString size = sitsOnLine(device.kind) ? Text::tr("yes") : sizeText(device);
            const bool timed = result.inputs->economics.lastInvestmentYear > 1 || device.year > 1;
            purchases << (timed ? Text::tr("%1, year %2").arg(size, QString::number(device.year)) : size);
        }
    }
    return purchases.isEmpty() ? dash : purchases.join(QLatin1String("; "));
}

Chart barsByVariant(const Contenders& variants, const QString& title, const QString& label)
{
    const Result* first = firstResult(variants);
    Chart chart{.title = title,
                .y = {label, first != nullptr ? currencyOf(*first) : QString()},
                .emptyText = Text::tr("Solve the variants to compare them.")};
    for (const Contender& variant : variants) {
        // No bar would read as nothing saved or spent.
        chart.x.categories << (variant.result ? columnTitle(variant) : Text::tr("%1 (unsolved)").arg(variant.name));
    }
    return chart;
}

/// Whether a better plan for another variant could undercut the first. Empty where the bounds rule that out.
QString doubtOnRanking(const std::vector<const Contender*>& cheapestFirst)
{
    const double least = cheapestFirst.front()->result->planned.totalCost();
    for (const Contender* other : std::span(cheapestFirst).subspan(1)) {
        const auto gap = gapInMoney(*other->result);
        if (!gap) {
            return Text::tr("“%1” has no bound, so a better plan for it could change the order.").arg(other->name);
        }
        if (other->result->planned.totalCost() - *gap < least - 0.005) {
            return Text::tr("The lead over “%1” is within its gap, so it is too close to call.").arg(other->name);
        }
    }
    return {};
}

} // namespace

Table figureComparison(const Contenders& variants)
{
    Table table = sideBySide(Text::tr("Figures of each variant"), Text::tr("Figure"), variants, true);
    const Result* first = firstResult(variants);
    const auto add = [&](const QString& label, const auto& text) {
        Row row{{label}};
        for (const Contender& variant : variants) {
            row.cells << (variant.result ? text(*variant.result) : dash);
        }
        if (row.cells.count(dash) < count(variants)) {
            table.rows.push_back(row);
        }
    };
    const auto money = [](const Result& result, double amount) {
        return amountText(amount, result.planned.totalCost()) + u' ' + currencyOf(result);
    };
    const auto addYearly = [&](const QString& label, double YearFigures::*figure, const QString& unit) {
        add(label, [&](const Result& result) {
            const double mean = result.planned.sum(figure) / result.inputs->economics.years;
            return std::abs(mean) < 0.005 ? dash : formatQuantity(mean, unit);
        });
    };
    Row status{{Text::tr("Status")}};
    for (const Contender& variant : variants) {
        const QString state = variant.result ? standingLabel(*variant.result) : Text::tr("Not solved");
        status.cells << (variant.outOfDate ? Text::tr("Out of date") : state);
    }
    table.rows.push_back(status);
    add(Text::tr("Total cost"), [&](const Result& result) { return money(result, result.planned.totalCost()); });
    add(Text::tr("Against the first"), [&](const Result& result) {
        const double extra = result.planned.totalCost() - first->planned.totalCost();
        return &result == first || !sameBasis(result, *first) ? dash : signedText(extra, money(result, extra));
    });
    add(Text::tr("Saving"), [&](const Result& result) { return money(result, result.saving()); });
    add(Text::tr("Invested"),
        [&](const Result& result) { return money(result, result.planned.sum(&YearFigures::capital)); });
    add(Text::tr("Payback"), [](const Result& result) {
        const auto years = result.paybackYears();
        return years ? paybackText(*years) : (result.planned.sum(&YearFigures::capital) > 0 ? Text::tr("None") : dash);
    });
    addYearly(Text::tr("Losses a year"), &YearFigures::lossMwh, QStringLiteral("MWh"));
    addYearly(Text::tr("CO₂ a year"), &YearFigures::emissionsT, QStringLiteral("t"));
    addYearly(Text::tr("Unserved a year"), &YearFigures::unservedMwh, QStringLiteral("MWh"));
    addYearly(Text::tr("Curtailed a year"), &YearFigures::curtailedMwh, QStringLiteral("MWh"));
    add(Text::tr("Lowest voltage"), [](const Result& result) { return formatVoltage(result.planned.minVoltagePu()); });
    add(Text::tr("Limits broken"), [](const Result& result) { return formatFixed(count(result.planned.violations)); });
    add(Text::tr("Limits put up with"), [](const Result& result) {
        return result.planned.existingViolations.empty() ? dash : formatFixed(count(result.planned.existingViolations));
    });
    for (const DeviceKind kind : allDeviceKinds) {
        add(kindLabel(kind), [&](const Result& result) {
            const QString text = installedText(result.planned.plan, kind);
            return text.isEmpty() ? dash : text;
        });
    }
    add(Text::tr("Gap"), [&](const Result& result) {
        const auto gap = gapInMoney(result);
        return gap ? money(result, *gap) : dash;
    });
    return table;
}

Table inputComparison(const Contenders& variants)
{
    Table table = sideBySide(Text::tr("Inputs that differ"), Text::tr("Input"), variants, false);
    QStringList paths;
    std::vector<QSet<QString>> changed(variants.size());
    for (int index = 1; index < count(variants); ++index) {
        for (const Change& change : changesBetween(variants.front().inputs, variants[index].inputs)) {
            paths << change.path;
            changed[index].insert(change.path);
        }
    }
    paths.removeDuplicates();
    for (const QString& path : paths) {
        Row row{{describePath(path)}};
        for (int index = 0; index < count(variants); ++index) {
            const QString text = readableValueAt(variants[index].inputs, path);
            const bool hidden = changed[index].contains(path) && text == row.cells[1];
            row.cells << (hidden ? Text::tr("other values") : text);
        }
        table.rows.push_back(row);
    }
    return table;
}

Table deviceComparison(const Contenders& variants)
{
    Table table = sideBySide(Text::tr("Devices of each variant"), Text::tr("Device"), variants, false);
    Plan sites;
    QSet<QPair<QString, QString>> seen;
    for (int index = 0; index < count(variants); ++index) {
        table.columns[index + 1].title = columnTitle(variants[index]);
        for (const Device& device : variants[index].result ? variants[index].result->planned.plan : Plan()) {
            if (!seen.contains({device.type, device.site})) {
                seen.insert({device.type, device.site});
                sites.push_back(device);
            }
        }
    }
    std::ranges::stable_sort(sites, {}, &Device::kind);
    for (const Device& site : sites) {
        Row row{{Text::tr("%1, %2").arg(site.type, siteText(site))}};
        QSet<QString> kinds;
        for (const Contender& variant : variants) {
            row.cells << (variant.result ? purchasesText(*variant.result, site) : Text::tr("not solved"));
            if (variant.result) {
                kinds.insert(row.cells.back());
            }
        }
        row.ink = {kinds.size() == 1 ? Ink::Muted : Ink::Text};
        table.rows.push_back(row);
    }
    std::ranges::stable_partition(table.rows, [](const Row& row) { return row.ink.role == Ink::Text; });
    return table;
}

Chart voltageComparison(const Contenders& variants)
{
    const Result* first = firstResult(variants);
    const QString title = Text::tr("Lowest voltage at each bus");
    if (first == nullptr) {
        return barsByVariant(variants, title, {});
    }
    const Feeder& feeder = first->inputs->feeder;
    const Ruler ruler(feeder);
    Chart chart = ruler.chart(title, {.minVoltagePu = first->inputs->limits.minVoltagePu, .maxVoltagePu = {}});
    for (const Contender& variant : variants) {
        if (!variant.result) {
            continue;
        }
        const auto index = indexByName(variant.result->inputs->feeder.buses);
        std::vector<double> voltages;
        for (const Bus& bus : feeder.buses) {
            const int own = index.value(bus.name, -1);
            voltages.push_back(own >= 0 && own < count(variant.lowestVoltagePu) ? variant.lowestVoltagePu[own]
                                                                                : std::nan(""));
        }
        Series series = ruler.series(voltages, columnTitle(variant), Ink::numbered(variant.colour));
        // Dashes let a curve show through one that lies on top of it.
        series.shape = Shape::Line;
        series.dashed = chart.series.size() % 2 == 1;
        chart.series.push_back(std::move(series));
    }
    return chart;
}

Chart savingComparison(const Contenders& variants)
{
    Chart chart = barsByVariant(variants, Text::tr("Saving against doing nothing"), Text::tr("Saving"));
    for (int index = 0; index < count(variants); ++index) {
        if (const Contender& variant = variants[index]; variant.result) {
            chart.series.push_back({.shape = Shape::Stack,
                                    .x = {static_cast<double>(index)},
                                    .y = {variant.result->saving()},
                                    .ink = Ink::numbered(variant.colour)});
        }
    }
    return chart;
}

Chart investmentComparison(const Contenders& variants)
{
    Chart chart = barsByVariant(variants, Text::tr("Investment"), Text::tr("Price"));
    for (const DeviceKind kind : allDeviceKinds) {
        Series series{.name = kindLabel(kind), .shape = Shape::Stack, .ink = Ink::of(kind)};
        bool any = false;
        for (const Contender& variant : variants) {
            series.y.push_back(0);
            for (const Device& device : variant.result ? variant.result->planned.plan : Plan()) {
                series.y.back() += device.kind == kind ? outlayOf(*variant.result->inputs, device).capital : 0;
                any = any || device.kind == kind;
            }
        }
        if (any) {
            chart.series.push_back(std::move(series));
        }
    }
    if (firstResult(variants) != nullptr) {
        chart.emptyText = Text::tr("No variant buys anything.");
    }
    return chart;
}

QString comparisonVerdict(const Contenders& variants)
{
    std::vector<const Contender*> ranked;
    for (const Contender& variant : variants) {
        if (variant.result && !variant.outOfDate) {
            ranked.push_back(&variant);
        }
    }
    if (ranked.size() < 2) {
        return {};
    }
    if (!std::ranges::all_of(ranked,
                             [&](const Contender* one) { return sameBasis(*one->result, *ranked[0]->result); })) {
        return Text::tr("The totals cover different years or currencies, so they cannot be ranked.");
    }
    const auto broken =
        std::erase_if(ranked, [](const Contender* one) { return !one->result->planned.violations.empty(); });
    if (ranked.size() < 2) {
        return ranked.empty() ? Text::tr("None of these plans keeps its limits.")
                              : Text::tr("Only “%1” keeps its limits.").arg(ranked[0]->name);
    }
    std::ranges::stable_sort(ranked, {}, [](const Contender* one) { return one->result->planned.totalCost(); });
    const double lead = ranked[1]->result->planned.totalCost() - ranked[0]->result->planned.totalCost();
    QString verdict =
        lead < 0.005 ? Text::tr("“%1” and “%2” cost least, and the same.").arg(ranked[0]->name, ranked[1]->name)
                     : Text::tr("“%1” costs least, %2 less than “%3”.")
                           .arg(ranked[0]->name, formatMoney(lead, currencyOf(*ranked[0]->result)), ranked[1]->name);
    if (const QString doubt = doubtOnRanking(ranked); !doubt.isEmpty()) {
        verdict += u' ' + doubt;
    }
    const double unplanned = ranked[0]->result->baseline.totalCost();
    if (std::abs(ranked[1]->result->baseline.totalCost() - unplanned) > 1e-3 * std::abs(unplanned)) {
        verdict += u' ' + Text::tr("Doing nothing differs between them too, so compare their savings as well.");
    }
    return broken > 0 ? verdict + u' ' + Text::tr("Variants that break limits are not ranked.") : verdict;
}

} // namespace feederplan::ui
