#pragma once

#include "core/study/fields.h"

#include <QWidget>

class QComboBox;
class QSpinBox;

namespace feederplan::ui {

class ChartView;
class Document;
class GridView;
class SeriesModel;

/// One day's values in a table, plotted beside it.
class SeriesEditor : public QWidget {
    Q_OBJECT

public:
    SeriesEditor(Document& document, const Section& days, QWidget* parent = nullptr);

    [[nodiscard]] const Section& shownSection() const { return m_days; }
    void showDay(int day);
    /// Gives the keyboard to the day's first value of a field, or with -1 of the first field.
    void reveal(int day, int field);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void refresh();
    void plot(const Day& day);
    void addDay();
    void removeSteps();

    Document& m_document;
    const Section& m_days;
    SeriesModel* m_model;
    GridView* m_view;
    ChartView* m_chart;
    QComboBox* m_day;
    QSpinBox* m_steps;
};

} // namespace feederplan::ui
