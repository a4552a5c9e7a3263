#include "ui/tools/findings.h"

#include "core/analysis/sweeps.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/findings/solved.h"
#include "ui/theme/format.h"

#include <cmath>
#include <map>

namespace feederplan::ui {

using namespace analysis;

namespace {

Axis parameterAxis(const QString& path, const QString& currency)
{
    const Field* field = fieldAt(path);
    return {.label = parameterLabel(path),
            .unit = field == nullptr ? QString() : field->unitIn(currency),
            .ticks = field != nullptr && field->type == FieldType::Integer ? Ticks::Whole : Ticks::Numbers};
}

Axis figureAxis(const QString& key, const QString& currency)
{
    const auto figure = std::ranges::find(sweepFigures(), key, &SweepFigure::key);
    return figure == sweepFigures().end() ? Axis{key}
                                          : Axis{figure->label, QString(figure->unit).replace(u'¤', currency)};
}

/// "PV 1,200 kW, Capacitor 600 kvar"
QString planText(const Plan& plan)
{
    std::map<DeviceKind, double> sizes;
    for (const Device& device : plan) {
        sizes[device.kind] += sitsOnLine(device.kind) ? 1 : device.size;
    }
    QStringList parts;
    for (const auto& [kind, size] : sizes) {
        parts << (sitsOnLine(kind) ? Text::tr("%1 × %2").arg(kindLabel(kind), formatFixed(size))
                                   : kindLabel(kind) + ' ' + formatQuantity(size, sizeUnit(kind)));
    }
    return parts.isEmpty() ? Text::tr("Nothing") : parts.join(QLatin1String(", "));
}

Row rowOf(const Sweep& sweep, int index, const QString& figure)
{
    const SweepPoint& point = sweep.points[index];
    Row row;
    for (const double value : valuesAt(sweep, index)) {
        row.cells << formatValue(value, 6);
    }
    row.cells << (point.figures.contains(figure) ? formatValue(point.figures[figure]) : QString());
    if (!point.status) {
        row.cells << (point.remark.isEmpty() ? Text::tr("Not solved") : point.remark);
        row.ink = {point.remark.isEmpty() ? Ink::Muted : Ink::Bad};
    } else if (point.status == Status::WithinGap) {
        row.cells << planText(point.plan);
    } else {
        const bool broken = point.status == Status::LimitsViolated;
        row.cells << Text::tr("%1: %2").arg(statusLabel(*point.status), broken ? point.remark : planText(point.plan));
        row.ink = {broken ? Ink::Bad : Ink::Warning};
    }
    return row;
}

QString summaryOf(const Sweep& sweep, const QString& figure, const Axis& axis)
{
    std::vector<double> values;
    for (const SweepPoint& point : sweep.points) {
        if (point.figures.contains(figure) && point.status != Status::LimitsViolated) {
            values.push_back(point.figures[figure]);
        }
    }
    const int points = count(sweep.points);
    QString text = Text::tr("Variant \"%1\", %2 of %3 points solved.")
                       .arg(sweep.variant, formatFixed(points - count(unsolvedPoints(sweep))), formatFixed(points));
    if (!values.empty()) {
        const auto [least, most] = std::ranges::minmax(values);
        text +=
            formatValue(least) == formatValue(most)
                ? Text::tr(" %1: %2.").arg(axis.label, formatQuantity(most, axis.unit))
                : Text::tr(" %1: from %2 to %3.").arg(axis.label, formatValue(least), formatQuantity(most, axis.unit));
    }
    if (const auto broken = std::ranges::count(sweep.points, Status::LimitsViolated, &SweepPoint::status); broken > 0) {
        text += Text::tr(" At %1 of them no plan within the limits was found.").arg(broken);
    }
    return text;
}

} // namespace

QString parameterLabel(const QString& path)
{
    const Field* field = fieldAt(path);
    if (field == nullptr) {
        return path;
    }
    QString row;
    for (const Section* part : sections()) {
        if (path.startsWith(part->path + '.')) {
            row = part->isList ? path.mid(part->path.size() + 1).section('.', 0, -2) : QString();
        }
    }
    if (row.isEmpty() || row == '*') {
        return field->label;
    }
    const bool isBudget = path.startsWith(QLatin1String("budgets.")) && field->key == QLatin1String("amount");
    return isBudget ? Text::tr("Budget %1").arg(row) : Text::tr("%1: %2").arg(row, field->label);
}

QString describePoint(const Sweep& sweep, int point)
{
    QStringList parts;
    for (const Change& change : changesAt(sweep, point)) {
        parts << parameterLabel(change.path) + ' ' + formatValue(change.value.toDouble(), 9);
    }
    return parts.join(QLatin1String(", "));
}

Finding sweepFinding(const Sweep& sweep, const QString& figure, const QString& currency)
{
    Finding finding{.table = {.title = Text::tr("The points of the sweep")},
                    .chart = {.x = parameterAxis(sweep.axes.front().path, currency),
                              .y = figureAxis(figure, currency),
                              .emptyText = Text::tr("No point has this figure yet.")}};
    Chart& chart = finding.chart;
    chart.title = Text::tr("%1 against %2").arg(chart.y.label, chart.x.label);
    finding.summary = summaryOf(sweep, figure, chart.y);
    for (const SweepAxis& axis : sweep.axes) {
        finding.table.columns.push_back({parameterAxis(axis.path, currency).title(), true});
    }
    finding.table.columns.insert(finding.table.columns.end(), {{chart.y.title(), true}, {Text::tr("Plan")}});

    const int width = count(sweep.axes.front().values);
    Series broken{.name = statusLabel(Status::LimitsViolated), .shape = Shape::Points, .ink = {Ink::Bad}};
    for (int index = 0; index < count(sweep.points); ++index) {
        const std::vector<double> values = valuesAt(sweep, index);
        if (index % width == 0) {
            Series& curve = chart.series.emplace_back(Series{.shape = Shape::MarkedLine, .ink = {Ink::Accent}});
            if (values.size() == 2) {
                curve.name = parameterLabel(sweep.axes[1].path) + ' ' + formatValue(values[1], 6);
                curve.ink = Ink::numbered(index / width);
            }
        }
        // A plan that breaks the limits is no answer for its values, so the curve does not pass through it.
        const bool isBroken = sweep.points[index].status == Status::LimitsViolated;
        const double value = sweep.points[index].figures.value(figure, NAN);
        chart.series.back().x.push_back(values[0]);
        chart.series.back().y.push_back(isBroken ? NAN : value);
        broken.x.push_back(values[0]);
        broken.y.push_back(isBroken ? value : NAN);
        finding.table.rows.push_back(rowOf(sweep, index, figure));
    }
    // After the curves, and with an entry for every point of the sweep.
    if (std::ranges::any_of(broken.y, [](double value) { return !std::isnan(value); })) {
        if (sweep.axes.size() == 1) {
            chart.series.front().name = Text::tr("Within the limits");
        }
        chart.series.push_back(broken);
    }
    return finding;
}

} // namespace feederplan::ui
