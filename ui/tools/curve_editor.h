#pragma once

#include "core/scenarios/curves.h"
#include "ui/plots/chart.h"

#include <QWidget>

#include <functional>

class QTableWidget;

namespace feederplan::ui {

class ChartView;

/// The points of an output curve, beside their chart. The last row is empty, for a further point.
class CurveEditor : public QWidget {
public:
    CurveEditor(const QString& title, const Axis& input, const scenarios::OutputCurve& curve,
                const std::function<void()>& changed, QWidget* parent);

    /// In rising order of input. Throws `InputError` for a cell that is not a number.
    [[nodiscard]] scenarios::OutputCurve curve() const;

private:
    void redraw();

    Chart m_frame;
    QTableWidget* m_points;
    ChartView* m_chart;
};

} // namespace feederplan::ui
