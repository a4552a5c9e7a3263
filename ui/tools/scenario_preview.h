#pragma once

#include "core/scenarios/quantities.h"
#include "ui/plots/chart.h"

#include <QTabWidget>

class QGridLayout;
class QPlainTextEdit;

namespace feederplan::ui {

class ChartView;
class TableView;

/// Tabs that show a reduction: its duration curves beside the original's, its days, and notes on its sources.
class ScenarioPreview : public QTabWidget {
public:
    ScenarioPreview(QString currency, QWidget* parent);

    void showReduction(const scenarios::Reduction& reduction, const QStringList& notes);
    /// In place of the last reduction, which is not of what the settings now say.
    void showNothing(const QString& reason);

private:
    void showCurves(const std::vector<Chart>& charts);

    QString m_currency;
    std::vector<Day> m_days;
    QGridLayout* m_curveGrid;
    std::vector<ChartView*> m_curves;
    TableView* m_kept;
    ChartView* m_dayChart;
    TableView* m_dayList;
    QPlainTextEdit* m_notes;
};

} // namespace feederplan::ui
