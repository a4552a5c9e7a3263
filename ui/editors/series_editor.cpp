#include "ui/editors/series_editor.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/editors/grid_view.h"
#include "ui/editors/rows.h"
#include "ui/editors/section_model.h"
#include "ui/plots/chart_view.h"
#include "ui/theme/banner.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSpinBox>
#include <QSplitter>
#include <QToolButton>

namespace feederplan::ui {

SeriesEditor::SeriesEditor(Document& document, const Section& days, QWidget* parent)
    : QWidget(parent), m_document(document), m_days(days), m_model(new SeriesModel(document, days, this)),
      m_view(new GridView(*m_model, this)), m_chart(new ChartView(this)), m_day(new QComboBox(this)),
      m_steps(new QSpinBox(this))
{
    m_view->setObjectName(days.path + QStringLiteral(".values"));
    m_view->setEmptyText(tr("Add a day, then type its values or paste them from a spreadsheet."));
    m_day->setAccessibleName(tr("Day"));
    m_day->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_day->setMaximumWidth(260);
    m_steps->setRange(1, 1000000);
    m_steps->setKeyboardTracking(false);
    m_steps->setAccessibleName(tr("Steps"));
    m_steps->setToolTip(tr("How many steps the day has. Their length is under Days and weights."));
    QToolButton* add = textButton("add", tr("Add a day"), this);
    auto* refusal = new Banner(this);

    auto* controls = new QHBoxLayout;
    controls->setContentsMargins(10, 3, 6, 3);
    controls->setSpacing(6);
    controls->addWidget(m_day);
    controls->addSpacing(8);
    controls->addWidget(plainLabel(tr("Steps"), this));
    controls->addWidget(m_steps);
    controls->addWidget(add);
    controls->addStretch(1);
    auto* split = new QSplitter(this);
    split->addWidget(m_view);
    split->addWidget(m_chart);
    split->setChildrenCollapsible(false);
    split->setStretchFactor(1, 1);
    split->setSizes({fontMetrics().horizontalAdvance(u'x') * 80, 300});
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(controls);
    column->addWidget(rule(this));
    column->addWidget(split, 1);
    column->addWidget(refusal);

    connect(m_day, &QComboBox::activated, this, &SeriesEditor::showDay);
    connect(m_steps, &QSpinBox::valueChanged, this, [this](int steps) {
        m_document.edit(tr("Change the number of steps"), [&](Inputs& inputs) { m_model->resizeDay(inputs, steps); });
    });
    connect(add, &QToolButton::clicked, this, &SeriesEditor::addDay);
    connect(m_view, &GridView::rowRemovalRequested, this, &SeriesEditor::removeSteps);
    connect(m_model, &GridModel::refusalChanged, refusal,
            [refusal](const QString& message) { refusal->setMessage(message, Banner::Tone::Error); });
    connect(m_view->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &SeriesEditor::refresh);
    connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) { m_view->goTo(point, 0); });
    connect(&document, &Document::inputsChanged, this, &SeriesEditor::refresh);
}

void SeriesEditor::showEvent(QShowEvent* /*event*/)
{
    refresh();
    m_view->fitColumns();
}

void SeriesEditor::showDay(int day)
{
    m_model->showDay(day);
    refresh();
}

void SeriesEditor::reveal(int day, int field)
{
    showDay(day);
    m_view->goTo(0, field < 0 ? 0 : std::max(m_model->columnTitled(m_days.fields[field].label), 0));
    m_view->setFocus();
}

void SeriesEditor::addDay()
{
    int row = 0;
    m_document.edit(tr("Add a day"), [&](Inputs& inputs) { row = appendRow(inputs, m_days); });
    showDay(row);
}

void SeriesEditor::removeSteps()
{
    const std::vector<int> steps = m_view->selectedRows();
    m_view->clearSelection();
    m_document.edit(tr("Remove steps"), [&](Inputs& inputs) { m_model->removeSteps(inputs, steps); });
}

void SeriesEditor::refresh()
{
    if (!isVisible()) {
        return;
    }
    const auto& days = m_model->daysIn(m_document.inputs());
    m_model->showDay(std::clamp(m_model->day(), 0, std::max(count(days) - 1, 0)));
    m_day->clear();
    for (const Day& day : days) {
        m_day->addItem(day.name);
    }
    m_day->setCurrentIndex(m_model->day());
    m_steps->setEnabled(!days.empty());
    const Day shown = days.empty() ? Day() : days[m_model->day()];
    const QSignalBlocker quiet(m_steps);
    m_steps->setValue(shown.steps());
    plot(shown);
}

void SeriesEditor::plot(const Day& day)
{
    const Inputs& inputs = m_document.inputs();
    const bool byClock = inputs.profiles.chronological && day.steps() * day.stepHours <= 25;
    Chart chart;
    chart.x = byClock ? Axis{tr("Time of day"), {}, Ticks::Clock} : Axis{tr("Step"), {}, Ticks::Whole};
    chart.y = {.label = tr("Factor"), .fromZero = true};
    chart.secondY = {
        .label = tr("Price"), .unit = inputs.economics.currency + QStringLiteral("/MWh"), .fromZero = true};
    chart.emptyText = tr("The day's values are plotted here.");
    std::vector<double> times(day.steps());
    for (int step = 0; step < day.steps(); ++step) {
        times[step] = byClock ? step * day.stepHours : step + 1;
    }
    const auto add = [&](const QString& name, const std::vector<double>& values, Ink ink, bool isPrice = false) {
        if (!values.empty() && values.size() == times.size()) {
            const Shape shape = times.size() > 1 ? Shape::Steps : Shape::Points;
            chart.series.push_back({name, shape, times, values, {}, ink, isPrice, isPrice});
        }
    };
    add(tr("Load"), day.load, {Ink::Text});
    add(tr("Reactive"), day.reactiveLoad, Ink::of(DeviceKind::Capacitor));
    add(tr("PV"), day.pv, Ink::of(DeviceKind::Pv));
    add(tr("Wind"), day.wind, Ink::of(DeviceKind::Wind));
    add(tr("Price"), day.pricePerMwh, {Ink::Muted}, true);
    if (const int step = m_view->currentRow(); step >= 0 && step < day.steps()) {
        chart.cursor = times[step];
    }
    m_chart->setChart(std::move(chart));
}

} // namespace feederplan::ui
