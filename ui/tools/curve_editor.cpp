#include "ui/tools/curve_editor.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/chart_view.h"
#include "ui/theme/format.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QTableWidget>

namespace feederplan::ui {

namespace {

QString cellText(const QTableWidget& table, int row, int column)
{
    const QTableWidgetItem* item = table.item(row, column);
    return item == nullptr ? QString() : item->text().trimmed();
}

} // namespace

CurveEditor::CurveEditor(const QString& title, const Axis& input, const scenarios::OutputCurve& curve,
                         const std::function<void()>& changed, QWidget* parent)
    : QWidget(parent),
      m_frame{.title = title, .x = input, .y = {.label = Text::tr("Output"), .unit = "pu", .fromZero = true}},
      m_points(new QTableWidget(count(curve.knots) + 1, 2, this)), m_chart(new ChartView(this))
{
    m_points->setAccessibleName(title);
    m_points->setHorizontalHeaderLabels({input.unit, m_frame.y.title()});
    m_points->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    m_points->verticalHeader()->hide();
    m_points->setFixedWidth(32 * fontMetrics().averageCharWidth());
    m_points->setToolTip(
        plainToolTip(Text::tr("Type over a point, add one in the last row, or clear both cells to drop "
                              "one. Two points at the same input make a step.")));
    for (int row = 0; row < count(curve.knots); ++row) {
        m_points->setItem(row, 0, new QTableWidgetItem(formatForEditing(curve.knots[row].input)));
        m_points->setItem(row, 1, new QTableWidgetItem(formatForEditing(curve.knots[row].output)));
    }
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->addWidget(m_points);
    row->addWidget(m_chart, 1);
    connect(m_points, &QTableWidget::cellChanged, this, [this, changed](int edited) {
        m_points->setRowCount(std::max(m_points->rowCount(), edited + 2));
        redraw();
        changed();
    });
    redraw();
}

scenarios::OutputCurve CurveEditor::curve() const
{
    scenarios::OutputCurve found;
    for (int row = 0; row < m_points->rowCount(); ++row) {
        const std::optional<double> input = parseNumber(cellText(*m_points, row, 0));
        const std::optional<double> output = parseNumber(cellText(*m_points, row, 1));
        if (input && output) {
            found.knots.push_back({*input, *output});
        } else if (!(cellText(*m_points, row, 0) + cellText(*m_points, row, 1)).isEmpty()) {
            throw InputError(Text::tr("%1, row %2: give two numbers.").arg(m_frame.title).arg(row + 1));
        }
    }
    std::ranges::stable_sort(found.knots, {}, &scenarios::OutputCurve::Knot::input);
    return found;
}

void CurveEditor::redraw()
{
    Chart chart = m_frame;
    try {
        Series series{.shape = Shape::MarkedLine, .ink = {Ink::Accent}};
        for (const scenarios::OutputCurve::Knot& knot : curve().knots) {
            series.x.push_back(knot.input);
            series.y.push_back(knot.output);
        }
        chart.series.push_back(series);
    } catch (const InputError& error) {
        chart.emptyText = error.message();
    }
    m_chart->setChart(chart);
}

} // namespace feederplan::ui
