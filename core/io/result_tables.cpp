#include "core/io/result_tables.h"

#include "core/io/files.h"
#include "core/powerflow/replay.h"
#include "core/study/claims.h"
#include "core/study/named.h"
#include "core/study/text.h"

#include <QFileInfo>

#include <array>
#include <cmath>
#include <functional>
#include <limits>

namespace feederplan::io {

namespace {

using Cell = OutputSheet::Cell;
using Row = OutputSheet::Row;

constexpr double none = std::numeric_limits<double>::quiet_NaN();

Cell number(double value)
{
    return value;
}

/// What an outcome does to each bus and line, over all periods.
struct Extremes {
    std::vector<double> lowestPu;
    std::vector<double> highestPu;
    std::vector<double> peakKva;
    std::vector<double> peakA;
    std::vector<double> lossMwhPerYear;

    Extremes(const Inputs& inputs, const Outcome& outcome, const std::vector<Period>& periods)
        : lowestPu(inputs.feeder.buses.size(), none), highestPu(lowestPu), peakKva(inputs.feeder.lines.size()),
          peakA(peakKva), lossMwhPerYear(peakKva)
    {
        powerflow::replay(inputs, outcome, [&](int period, powerflow::Flow&& flow) {
            for (int bus = 0; bus < count(lowestPu) && flow.converged; ++bus) {
                const double voltagePu = flow.buses[bus].energised ? flow.buses[bus].voltagePu : none;
                lowestPu[bus] = std::fmin(lowestPu[bus], voltagePu);
                highestPu[bus] = std::fmax(highestPu[bus], voltagePu);
            }
            for (int line = 0; line < count(peakKva); ++line) {
                peakKva[line] = std::max(peakKva[line], flow.lines[line].kva);
                peakA[line] = std::max(peakA[line], flow.lines[line].currentA);
                lossMwhPerYear[line] +=
                    flow.lines[line].lossKw * periods[period].hoursPerYear / 1000 / inputs.economics.years;
            }
        });
    }
};

struct Subject {
    const Study& study;
    const Variant& variant;
    const Result& result;
    const Inputs& inputs;
    std::vector<Period> periods;

    [[nodiscard]] QString money(const QString& title) const { return title + " (" + inputs.economics.currency + ')'; }
};

bool isOutOfDate(const Study& study, const Variant& variant)
{
    try {
        return !sameProblem(study.inputsOf(variant), *variant.result->inputs);
    } catch (const InputError&) {
        return true;
    }
}

QString statusText(const Study& study, const Variant& variant)
{
    const QString status = statusLabel(variant.result->status);
    return isOutOfDate(study, variant) ? Text::tr("%1; out of date, since the inputs have changed").arg(status)
                                       : status;
}

OutputSheet summarySheet(const Subject& s)
{
    const Result& result = s.result;
    const bool daily = s.inputs.economics.costBasis == CostBasis::PerDay;
    OutputSheet sheet{Text::tr("Summary"), {Text::tr("Figure"), Text::tr("Value")}, {}};
    sheet.rows = {{Text::tr("Study"), s.study.title},
                  {Text::tr("Variant"), s.variant.name},
                  {Text::tr("Status"), statusText(s.study, s.variant)},
                  {Text::tr("Years"), number(s.inputs.economics.years)},
                  {Text::tr("Costs are for"), daily ? Text::tr("one day") : Text::tr("all the years")},
                  {s.money(Text::tr("Total cost")), result.planned.totalCost()},
                  {s.money(Text::tr("Cost of doing nothing")), result.baseline.totalCost()},
                  {s.money(Text::tr("Saving")), result.saving()},
                  {s.money(Text::tr("Capital")), result.planned.sum(&YearFigures::capital)},
                  {Text::tr("Payback (years)"), result.paybackYears().value_or(none)},
                  {Text::tr("Proof"), proofKey(result.proof)},
                  {s.money(Text::tr("Lower bound")), provenBound(result).value_or(none)},
                  {Text::tr("Gap (fraction)"), provenGap(result).value_or(none)},
                  {s.money(Text::tr("Gap")), provenGapInMoney(result).value_or(none)},
                  {Text::tr("Limits broken"), number(count(result.planned.violations))},
                  {Text::tr("Existing violations"), number(count(result.planned.existingViolations))},
                  {Text::tr("Verified"), !result.verified   ? Text::tr("not checked")
                                         : *result.verified ? Text::tr("yes")
                                                            : Text::tr("no")},
                  {s.money(Text::tr("Total cost by the AC check")), result.ac.totalCost},
                  {Text::tr("Largest voltage error (pu)"), result.ac.maxVoltageErrorPu},
                  {Text::tr("Profiles"), s.inputs.profiles.origin}};
    if (result.status == Status::Cancelled) {
        sheet.rows.push_back({Text::tr("Note"), interruptedNote()});
    }
    for (const QString& discrepancy : result.discrepancies) {
        sheet.rows.push_back({Text::tr("Discrepancy"), discrepancy});
    }
    for (const QString& note : result.notes) {
        sheet.rows.push_back({Text::tr("Note"), note});
    }
    return sheet;
}

QStringList deviceColumns()
{
    return {Text::tr("Kind"), Text::tr("Type"), Text::tr("Bus"),  Text::tr("Line"),
            Text::tr("Year"), Text::tr("Size"), Text::tr("Unit"), Text::tr("Energy (kWh)")};
}

Row deviceRow(const Device& device)
{
    const bool onLine = sitsOnLine(device.kind);
    return {kindKey(device.kind),          device.type,
            onLine ? Cell() : device.site, onLine ? device.site : Cell(),
            number(device.year),           onLine ? none : device.size,
            sizeUnit(device.kind),         device.kind == DeviceKind::Storage ? device.kwh : none};
}

Row operator+(Row first, const Row& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

OutputSheet planSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Plan"), deviceColumns(), {}};
    sheet.columns << s.money(Text::tr("Price")) << s.money(Text::tr("Cost of leaving it out"))
                  << Text::tr("Needed for the limits");
    for (const Device& device : s.result.planned.plan) {
        Row rest(3);
        if (sheet.rows.size() < s.result.worth.size()) {
            const DeviceWorth& worth = s.result.worth[sheet.rows.size()];
            rest = {worth.capital, worth.removalCost, worth.neededForLimits ? Text::tr("yes") : Text::tr("no")};
        }
        sheet.rows.push_back(deviceRow(device) + rest);
    }
    return sheet;
}

OutputSheet costSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Costs"), {Text::tr("Term")}, {}};
    sheet.columns << s.money(Text::tr("Doing nothing")) << s.money(Text::tr("With the plan"))
                  << s.money(Text::tr("Change"));
    const auto add = [&](const QString& label, double before, double after) {
        sheet.rows.push_back({label, before, after, after - before});
    };
    for (int index = 0; index < costTermCount; ++index) {
        const auto term = static_cast<CostTerm>(index);
        add(costLabel(term), s.result.baseline.costs[term], s.result.planned.costs[term]);
    }
    add(Text::tr("Total"), s.result.baseline.totalCost(), s.result.planned.totalCost());
    return sheet;
}

/// Doing nothing, then the plan.
std::array<std::pair<QString, const Outcome*>, 2> cases(const Subject& s)
{
    return {{{Text::tr("doing nothing"), &s.result.baseline}, {Text::tr("plan"), &s.result.planned}}};
}

OutputSheet yearSheet(const Subject& s)
{
    using Y = YearFigures;
    const std::vector<std::pair<QString, double Y::*>> figures{{s.money(Text::tr("Capital")), &Y::capital},
                                                               {s.money(Text::tr("Running cost")), &Y::runningCost},
                                                               {Text::tr("Demand (MWh)"), &Y::demandMwh},
                                                               {Text::tr("Grid (MWh)"), &Y::gridMwh},
                                                               {Text::tr("PV (MWh)"), &Y::pvMwh},
                                                               {Text::tr("Wind (MWh)"), &Y::windMwh},
                                                               {Text::tr("Generators (MWh)"), &Y::generatorMwh},
                                                               {Text::tr("Charged (MWh)"), &Y::chargedMwh},
                                                               {Text::tr("Discharged (MWh)"), &Y::dischargedMwh},
                                                               {Text::tr("Losses (MWh)"), &Y::lossMwh},
                                                               {Text::tr("Curtailed (MWh)"), &Y::curtailedMwh},
                                                               {Text::tr("Unserved (MWh)"), &Y::unservedMwh},
                                                               {Text::tr("Emissions (t)"), &Y::emissionsT},
                                                               {Text::tr("Lowest voltage (pu)"), &Y::minVoltagePu},
                                                               {Text::tr("Highest voltage (pu)"), &Y::maxVoltagePu}};
    OutputSheet sheet{
        Text::tr("Years"), {Text::tr("Case"), Text::tr("Year"), s.money(Text::tr("Share of the total"))}, {}};
    for (const auto& figure : figures) {
        sheet.columns << figure.first;
    }
    for (const auto& [name, outcome] : cases(s)) {
        for (const YearFigures& year : outcome->years) {
            Row& row = sheet.rows.emplace_back(Row{name, number(year.year), year.costs.total()});
            for (const auto& figure : figures) {
                row.emplace_back(year.*figure.second);
            }
        }
    }
    return sheet;
}

OutputSheet limitSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Limits"),
                      {Text::tr("State"), Text::tr("Limit"), Text::tr("Place"), Text::tr("Worst at"),
                       Text::tr("Periods"), Text::tr("Value"), Text::tr("Allowed"), Text::tr("Shortfall"),
                       Text::tr("Unit"), Text::tr("In words")},
                      {}};
    for (const auto& [state, limits] : {std::pair{Text::tr("broken by the plan"), &s.result.planned.violations},
                                        {Text::tr("broken before, and no worse"), &s.result.planned.existingViolations},
                                        {Text::tr("binds"), &s.result.binding},
                                        {Text::tr("broken by doing nothing"), &s.result.baseline.violations}}) {
        for (const LimitReport& limit : *limits) {
            const QString when = limit.period >= 0 ? describePeriod(s.inputs, s.periods.at(limit.period))
                                 : limit.year > 0  ? Text::tr("year %1").arg(limit.year)
                                                   : QString();
            sheet.rows.push_back({state, limitLabel(limit.limit), limit.place, when, number(limit.periods), limit.value,
                                  limit.allowed, limit.shortfall, limit.unit, limit.text});
        }
    }
    return sheet;
}

OutputSheet alternativeSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Alternatives"), {Text::tr("Alternative"), s.money(Text::tr("Total cost"))}, {}};
    sheet.columns << deviceColumns();
    int rank = 0;
    for (const Alternative& other : s.result.alternatives) {
        const Row start{number(++rank), other.totalCost};
        for (const Device& device : other.plan) {
            sheet.rows.push_back(start + deviceRow(device));
        }
        if (other.plan.empty()) {
            sheet.rows.push_back(start + Row(deviceColumns().size()));
        }
    }
    return sheet;
}

/// A row for each period, which says when it is.
OutputSheet overTime(const Subject& s, const QString& title)
{
    OutputSheet sheet{title, {Text::tr("Year"), Text::tr("Day"), Text::tr("Start (h)"), Text::tr("Hours a year")}, {}};
    for (const Period& period : s.periods) {
        sheet.rows.push_back({number(period.year), s.inputs.profiles.days.at(period.day).name,
                              period.step * period.stepHours, period.hoursPerYear});
    }
    return sheet;
}

void addColumn(OutputSheet& sheet, const QString& title, const auto& values, const auto& figureOf)
{
    sheet.columns << title;
    for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
        sheet.rows[row].emplace_back(row < values.size() ? std::invoke(figureOf, values[row]) : none);
    }
}

OutputSheet periodSheet(const Subject& s)
{
    using P = PeriodState;
    OutputSheet sheet = overTime(s, Text::tr("Periods"));
    addColumn(sheet, s.money(Text::tr("Price a MWh")), s.periods, &Period::pricePerMwh);
    addColumn(sheet, Text::tr("Load (kW)"), s.result.planned.periods, &P::loadKw);
    for (const auto& [title, figure] : {std::pair{Text::tr("Grid, %1 (kW)"), &P::gridKw},
                                        {Text::tr("Grid, %1 (kvar)"), &P::gridKvar},
                                        {Text::tr("Losses, %1 (kW)"), &P::lossKw},
                                        {Text::tr("Lowest voltage, %1 (pu)"), &P::minVoltagePu},
                                        {Text::tr("Highest voltage, %1 (pu)"), &P::maxVoltagePu},
                                        {Text::tr("Curtailed, %1 (kW)"), &P::curtailedKw},
                                        {Text::tr("Unserved, %1 (kW)"), &P::unservedKw}}) {
        for (const auto& [name, outcome] : cases(s)) {
            addColumn(sheet, title.arg(name), outcome->periods, figure);
        }
    }
    sheet.columns << Text::tr("Lines out of their normal state");
    for (std::size_t period = 0; period < sheet.rows.size(); ++period) {
        QStringList names;
        for (const int line : s.result.planned.periods.at(period).toggledLines) {
            names << s.inputs.feeder.lines.at(line).name;
        }
        sheet.rows[period].emplace_back(names.join(", "));
    }
    return sheet;
}

OutputSheet scheduleSheet(const Subject& s)
{
    OutputSheet sheet = overTime(s, Text::tr("Schedules"));
    for (const Schedule& schedule : s.result.planned.schedules) {
        const QString name = Text::tr("%1 at bus %2").arg(schedule.type, schedule.bus);
        if (schedule.kind != DeviceKind::Capacitor) {
            addColumn(sheet, name + " (kW)", schedule.kw, std::identity());
        }
        addColumn(sheet, name + " (kvar)", schedule.kvar, std::identity());
        if (schedule.kind == DeviceKind::Storage) {
            addColumn(sheet, Text::tr("%1, stored at the end (kWh)").arg(name), schedule.storedKwh, std::identity());
        }
    }
    if (s.result.planned.schedules.empty()) {
        sheet.rows.clear();
    }
    return sheet;
}

OutputSheet busSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Buses"), {Text::tr("Bus"), Text::tr("Load (kW)"), Text::tr("Load (kvar)")}, {}};
    for (const Bus& bus : s.inputs.feeder.buses) {
        sheet.rows.push_back({bus.name, bus.loadKw, bus.loadKvar});
    }
    for (const auto& [name, outcome] : cases(s)) {
        const Extremes extremes(s.inputs, *outcome, s.periods);
        addColumn(sheet, Text::tr("Lowest voltage, %1 (pu)").arg(name), extremes.lowestPu, std::identity());
        addColumn(sheet, Text::tr("Highest voltage, %1 (pu)").arg(name), extremes.highestPu, std::identity());
    }
    return sheet;
}

OutputSheet lineSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Lines"), {Text::tr("Line"), Text::tr("From"), Text::tr("To")}, {}};
    for (const Line& line : s.inputs.feeder.lines) {
        sheet.rows.push_back({line.name, line.from, line.to});
    }
    for (const auto& [name, outcome] : cases(s)) {
        const Extremes extremes(s.inputs, *outcome, s.periods);
        addColumn(sheet, Text::tr("Rating in the last year, %1 (kVA)").arg(name),
                  feederInYear(s.inputs, outcome->plan, s.inputs.economics.years).lines,
                  [](const Line& line) { return line.ratingKva.value_or(none); });
        addColumn(sheet, Text::tr("Peak, %1 (kVA)").arg(name), extremes.peakKva, std::identity());
        addColumn(sheet, Text::tr("Peak, %1 (A)").arg(name), extremes.peakA, std::identity());
        addColumn(sheet, Text::tr("Losses, %1 (MWh a year)").arg(name), extremes.lossMwhPerYear, std::identity());
    }
    return sheet;
}

OutputSheet variantSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Variants"),
                      {Text::tr("Variant"), Text::tr("Status"), Text::tr("Currency"), Text::tr("Total cost"),
                       Text::tr("Saving"), Text::tr("Capital"), Text::tr("Devices"), Text::tr("Losses (MWh)"),
                       Text::tr("Emissions (t)"), Text::tr("Lowest voltage (pu)"), Text::tr("Limits broken")},
                      {}};
    for (const Variant& variant : s.study.variants) {
        if (variant.result) {
            const Outcome& plan = variant.result->planned;
            sheet.rows.push_back({variant.name, statusText(s.study, variant),
                                  variant.result->inputs->economics.currency, plan.totalCost(),
                                  variant.result->saving(), plan.sum(&YearFigures::capital), number(count(plan.plan)),
                                  plan.sum(&YearFigures::lossMwh), plan.sum(&YearFigures::emissionsT),
                                  plan.minVoltagePu(), number(count(plan.violations))});
        }
    }
    return sheet;
}

OutputSheet logSheet(const Subject& s)
{
    OutputSheet sheet{Text::tr("Log"), {Text::tr("The solver's log")}, {}};
    for (const QString& line : s.result.log) {
        sheet.rows.push_back({line});
    }
    return sheet;
}

struct Maker {
    const char* key;
    OutputSheet (*make)(const Subject&);
};

constexpr std::array makers{
    Maker{"summary", summarySheet},    Maker{"plan", planSheet},        Maker{"costs", costSheet},
    Maker{"years", yearSheet},         Maker{"limits", limitSheet},     Maker{"alternatives", alternativeSheet},
    Maker{"buses", busSheet},          Maker{"lines", lineSheet},       Maker{"periods", periodSheet},
    Maker{"schedules", scheduleSheet}, Maker{"variants", variantSheet}, Maker{"log", logSheet}};

} // namespace

QStringList resultTableKeys()
{
    QStringList keys;
    for (const Maker& maker : makers) {
        keys << maker.key;
    }
    return keys;
}

std::vector<OutputSheet> resultTables(const Study& study, int variant, const QStringList& keys)
{
    for (const QString& key : keys) {
        if (!resultTableKeys().contains(key)) {
            throw InputError(
                Text::tr("There is no table \"%1\". The tables are %2.").arg(key, resultTableKeys().join(", ")));
        }
    }
    const Variant& chosen = study.variants.at(variant);
    if (!chosen.result) {
        throw InputError(Text::tr("The variant \"%1\" is not solved yet.").arg(chosen.name));
    }
    const Inputs& inputs = *chosen.result->inputs;
    const Subject subject{study, chosen, *chosen.result, inputs, operatingPeriods(inputs)};
    std::vector<OutputSheet> sheets;
    for (const Maker& maker : makers) {
        if (keys.isEmpty() || keys.contains(maker.key)) {
            sheets.push_back(maker.make(subject));
        }
    }
    std::erase_if(sheets, [&](const OutputSheet& sheet) { return keys.isEmpty() && sheet.rows.empty(); });
    return sheets;
}

void writeResultTables(const Study& study, int variant, const QString& path, const QStringList& keys)
{
    const QString format = QFileInfo(path).suffix().toLower();
    if (format != "xlsx" && format != "csv") {
        throw InputError(Text::tr("%1: tables are written as .xlsx or .csv").arg(path));
    }
    const std::vector<OutputSheet> sheets = resultTables(study, variant, keys);
    writeFile(path, format == "csv" ? csvBytes(sheets) : xlsxBytes(sheets));
}

} // namespace feederplan::io
