#include "ui/plots/chart.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/table.h"
#include "ui/theme/format.h"
#include "ui/theme/theme.h"

#include <cmath>

namespace feederplan::ui {
namespace {

QString csvText(const QString& text)
{
    return u'"' + spreadsheetText(text).replace(u'"', QStringLiteral("\"\"")) + u'"';
}

QString csvNumber(const std::vector<double>& values, std::size_t point)
{
    return point < values.size() && std::isfinite(values[point]) ? QString::number(values[point], 'g', 12) : QString();
}

QString csvPosition(const Axis& axis, double x)
{
    return axis.categories.isEmpty() ? QString::number(x, 'g', 12) : csvText(axis.describe(x));
}

/// The columns that a series gives: two for a band.
std::vector<std::pair<QString, const std::vector<double>*>> columnsOf(const Chart& chart, const Series& series)
{
    const Axis& axis = series.onSecondAxis ? chart.secondY : chart.y;
    const QString name = series.name.isEmpty() ? axis.label : series.name;
    const auto titled = [&](const QString& label) { return csvText(Axis{label, axis.unit}.title()); };
    if (series.shape == Shape::Band) {
        return {{titled(Text::tr("%1, low").arg(name)), &series.low},
                {titled(Text::tr("%1, high").arg(name)), &series.y}};
    }
    return {{titled(name), &series.y}};
}

QStringList wideRows(const Chart& chart)
{
    const Series& first = chart.series.front();
    QStringList rows{csvText(chart.x.title())};
    for (std::size_t point = 0; point < first.y.size(); ++point) {
        rows << csvPosition(chart.x, first.xAt(point));
    }
    for (const Series& series : chart.series) {
        for (const auto& [title, values] : columnsOf(chart, series)) {
            rows[0] += u',' + title;
            for (int point = 0; point < count(first.y); ++point) {
                rows[point + 1] += u',' + csvNumber(*values, point);
            }
        }
    }
    for (int row = 0; !first.notes.isEmpty() && row < count(rows); ++row) {
        rows[row] += u',' + csvText(row == 0 ? Text::tr("Note") : first.notes.value(row - 1));
    }
    return rows;
}

QStringList longRows(const Chart& chart)
{
    QStringList rows{QStringList{csvText(Text::tr("Series")), csvText(chart.x.title()), csvText(Text::tr("Value")),
                                 csvText(Text::tr("Note"))}
                         .join(u',')};
    for (const Series& series : chart.series) {
        for (const auto& [title, values] : columnsOf(chart, series)) {
            for (int point = 0; point < count(series.y); ++point) {
                if (const QString value = csvNumber(*values, point); !value.isEmpty()) {
                    rows << QStringList{title, csvPosition(chart.x, series.xAt(point)), value,
                                        csvText(series.notes.value(point))}
                                .join(u',');
                }
            }
        }
    }
    return rows;
}

} // namespace

QColor Ink::in(const Colours& colours, int position) const
{
    const std::array byRole{colours.series(position), colours.accent, colours.muted,        colours.text, colours.good,
                            colours.warning,          colours.bad,    colours.series(index)};
    return role == OfDevice ? colours.device(static_cast<DeviceKind>(index)) : byRole.at(role);
}

QString Axis::title() const
{
    if (label.isEmpty() || unit.isEmpty()) {
        return label + unit;
    }
    return QStringLiteral("%1 (%2)").arg(label, unit);
}

QString Axis::describe(double value) const
{
    if (!categories.isEmpty()) {
        return categories.value(std::lround(value));
    }
    if (ticks == Ticks::Clock) {
        return formatClock(value);
    }
    return formatQuantity(value, unit);
}

bool Chart::isEmpty() const
{
    return std::ranges::none_of(series, [](const Series& one) {
        return std::ranges::any_of(one.y, [](double value) { return std::isfinite(value); });
    });
}

QByteArray chartCsv(const Chart& chart)
{
    const bool shared = !chart.series.empty() && std::ranges::all_of(chart.series, [&](const Series& series) {
        return series.x == chart.series.front().x && series.y.size() == chart.series.front().y.size();
    });
    // The byte order mark tells spreadsheets that this is UTF-8.
    return "\xEF\xBB\xBF" + (shared ? wideRows(chart) : longRows(chart)).join(QLatin1String("\r\n")).toUtf8() + "\r\n";
}

} // namespace feederplan::ui
