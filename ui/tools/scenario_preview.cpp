#include "ui/tools/scenario_preview.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/tools/findings.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QPlainTextEdit>

namespace feederplan::ui {

ScenarioPreview::ScenarioPreview(QString currency, QWidget* parent)
    : QTabWidget(parent), m_currency(std::move(currency)), m_curveGrid(new QGridLayout), m_kept(new TableView(this)),
      m_dayChart(new ChartView(this)), m_dayList(new TableView(this)), m_notes(new QPlainTextEdit(this))
{
    setDocumentMode(true);
    auto* curves = new QWidget(this);
    auto* curveColumn = new QVBoxLayout(curves);
    curveColumn->addLayout(m_curveGrid, 1);
    curveColumn->addWidget(m_kept);
    while (m_curves.size() < scenarios::allQuantities.size()) {
        m_curves.push_back(new ChartView(curves));
    }
    addTab(curves, Text::tr("Duration curves"));

    auto* days = new QWidget(this);
    auto* dayColumn = new QVBoxLayout(days);
    dayColumn->addWidget(m_dayChart, 1);
    dayColumn->addWidget(m_dayList, 1);
    addTab(days, Text::tr("The reduced set"));
    connect(m_dayList, &TableView::rowChosen, this, [this](int row) { m_dayChart->setChart(daysChart(m_days, row)); });

    m_notes->setReadOnly(true);
    addTab(m_notes, {});
    showNothing({});
}

void ScenarioPreview::showReduction(const scenarios::Reduction& reduction, const QStringList& notes)
{
    m_days = reduction.profiles.days;
    showCurves(durationCharts(reduction.original, m_days, m_currency));
    m_kept->setTable(reductionTable(reduction.original, m_days));
    m_kept->setFixedHeight(m_kept->rowHeight(0) * feederplan::count(m_kept->table().rows) +
                           m_kept->horizontalHeader()->sizeHint().height());
    m_kept->show();
    m_dayChart->setChart(daysChart(m_days, -1));
    m_dayList->setTable(daysTable(m_days));
    m_notes->setPlainText((QStringList(reduction.profiles.origin) + notes).join(QLatin1String("\n\n")));
    setTabText(indexOf(m_notes), notes.isEmpty() ? Text::tr("Notes") : Text::tr("Notes (%1)").arg(notes.size()));
}

void ScenarioPreview::showNothing(const QString& reason)
{
    const Chart empty{.emptyText = reason};
    showCurves({empty});
    m_kept->hide();
    m_dayChart->setChart(empty);
    m_dayList->setTable({});
    m_notes->clear();
    setTabText(indexOf(m_notes), Text::tr("Notes"));
}

void ScenarioPreview::showCurves(const std::vector<Chart>& charts)
{
    // Two rows at most, and a first row with fewer charts than the second shares the whole width among them.
    constexpr int columns = 6;
    const int inFirstRow = std::max(1, feederplan::count(charts) / 2);
    for (int index = 0; index < feederplan::count(m_curves); ++index) {
        m_curveGrid->removeWidget(m_curves[index]);
        if (index < feederplan::count(charts)) {
            const bool first = index < inFirstRow;
            const int span = columns / (first ? inFirstRow : feederplan::count(charts) - inFirstRow);
            m_curveGrid->addWidget(m_curves[index], first ? 0 : 1, span * (first ? index : index - inFirstRow), 1,
                                   span);
            m_curves[index]->setChart(charts[index]);
        }
        m_curves[index]->setVisible(index < feederplan::count(charts));
    }
    for (int column = 0; column < columns; ++column) {
        m_curveGrid->setColumnStretch(column, 1);
    }
}

} // namespace feederplan::ui
