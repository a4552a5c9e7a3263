#include "ui/editors/rows.h"

#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/diagram/drawing.h"

#include <QSet>

namespace feederplan::ui {
namespace {

QString newName(const Inputs& inputs, const Section& section, const QString& stem)
{
    QSet<QString> taken;
    for (int row = 0; row < section.rowCount(inputs); ++row) {
        taken.insert(section.rowName(inputs, row));
    }
    QString name = stem;
    for (int number = 2; taken.contains(name); ++number) {
        name = QStringLiteral("%1 %2").arg(stem, QString::number(number));
    }
    return name;
}

QString stemFor(const Section& section)
{
    const QHash<QString, QString> stems{
        {"feeder.sources", Text::tr("Substation")}, {"feeder.infeeds", Text::tr("Generator")},
        {"conductors", Text::tr("Conductor")},      {"budgets", Text::tr("Budget")},
        {"profiles.days", Text::tr("Day")},         {"profiles.history", Text::tr("Day")}};
    return stems.value(section.path, Text::tr("New"));
}

void appendDevice(Inputs& inputs, Plan& devices)
{
    const auto type =
        std::ranges::find_if(inputs.catalog, [](const DeviceType& entry) { return !sitsOnLine(entry.kind); });
    if (type == inputs.catalog.end() || inputs.feeder.buses.empty()) {
        throw InputError(Text::tr("A device needs a bus, and a type in the catalog."));
    }
    devices.push_back(smallestDevice(*type, inputs.feeder.buses.back().name));
}

void appendDefaults(Inputs& inputs, const Section& section, int row)
{
    const QString name = section.hasNames() ? newName(inputs, section, stemFor(section)) : QString();
    section.insertRow(inputs, row);
    if (section.hasNames()) {
        section.set(inputs, row, 0, name);
    }
    for (int field = 0; field < count(section.fields); ++field) {
        const Field& info = section.fields[field];
        if (info.required && info.refers != Refers::Nothing) {
            if (inputs.feeder.buses.empty()) {
                throw InputError(Text::tr("Add a bus first."));
            }
            section.set(inputs, row, field, inputs.feeder.buses.back().name);
        }
    }
}

/// A flat day, weighted to take up whatever the other days leave of the year.
void fillDay(Day& day, const Profiles& profiles, bool weighted)
{
    constexpr int steps = 24;
    double hours = 0;
    for (const Day& other : profiles.days) {
        hours += other.occursIn(1) ? other.hoursPerStep() * other.steps() : 0;
    }
    day.timesPerYear = weighted ? std::max(0.0, std::round((profiles.hoursPerYear - hours) / steps * 1e6) / 1e6) : 1;
    day.load.assign(steps, 1);
    day.pricePerMwh.assign(steps, 100);
}

} // namespace

double usualTotalBudget(const Inputs& inputs)
{
    double byKind = 0;
    for (const Budget& budget : inputs.budgets) {
        if (budget.measure == BudgetMeasure::Total && budget.scope == BudgetScope::All && budget.amount > 0) {
            return budget.amount;
        }
        byKind += budget.measure == BudgetMeasure::Total ? budget.amount : 0;
    }
    return byKind > 0 ? byKind : 1e6;
}

int appendRow(Inputs& inputs, const Section& section)
{
    const int row = section.rowCount(inputs);
    const auto& buses = inputs.feeder.buses;
    if (section.path == QLatin1String("feeder.buses")) {
        addBus(inputs, std::nullopt);
    } else if (section.path == QLatin1String("feeder.lines")) {
        if (buses.size() < 2) {
            throw InputError(Text::tr("A line needs two buses. Add them first."));
        }
        addLine(inputs, buses[buses.size() - 2].name, buses.back().name);
    } else if (section.path == QLatin1String("existing")) {
        appendDevice(inputs, inputs.existing);
    } else if (section.path == QLatin1String("pinned")) {
        appendDevice(inputs, inputs.pinned);
    } else {
        appendDefaults(inputs, section, row);
        if (section.path == QLatin1String("profiles.days")) {
            fillDay(inputs.profiles.days.back(), inputs.profiles, true);
        } else if (section.path == QLatin1String("profiles.history")) {
            fillDay(inputs.profiles.history.back(), inputs.profiles, false);
        } else if (section.path == QLatin1String("budgets")) {
            inputs.budgets.back().amount = usualTotalBudget(inputs); // At 0 it would forbid every purchase.
        }
    }
    return row;
}

int duplicateRow(Inputs& inputs, const Section& section, int row)
{
    const int copy = section.rowCount(inputs);
    const QString name = newName(inputs, section, section.rowName(inputs, row));
    section.insertRow(inputs, copy);
    for (int field = 0; field < count(section.fields); ++field) {
        const QString& key = section.fields[field].key;
        if (section.applies(inputs, row, field) && key != u'x' && key != u'y') {
            section.set(inputs, copy, field, section.get(inputs, row, field));
        }
    }
    if (section.hasNames()) {
        section.set(inputs, copy, 0, name);
    }
    return copy;
}

void removeRows(Inputs& inputs, const Section& section, std::vector<int> rows)
{
    std::ranges::sort(rows, std::greater{});
    QStringList names;
    for (const int row : rows) {
        names.append(section.rowName(inputs, row));
    }
    if (section.path == QLatin1String("feeder.buses")) {
        removeElements(inputs, {names, {}});
    } else if (section.path == QLatin1String("feeder.lines")) {
        removeElements(inputs, {{}, names});
    } else {
        for (const int row : rows) {
            removeWithDependents(inputs, section, row);
        }
    }
}

} // namespace feederplan::ui
