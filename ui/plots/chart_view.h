#pragma once

#include "ui/plots/chart.h"

#include <QWidget>

#include <memory>

namespace feederplan::ui {

/// Shows a chart in the palette's colours. The wheel zooms, a drag pans, a double click shows all again,
/// values show on hover, and the context menu copies and saves.
class ChartView : public QWidget {
    Q_OBJECT

public:
    explicit ChartView(QWidget* parent = nullptr);
    ~ChartView() override;

    /// The user's zoom is kept while the x axis stays the same.
    void setChart(Chart chart);
    [[nodiscard]] const Chart& chart() const;
    /// Moves only `Chart::cursor`, which is quick.
    void setCursorAt(std::optional<double> x);

    /// Where a point of the chart is in this widget.
    [[nodiscard]] QPoint positionOf(double x, double y) const;
    /// The values at the point nearest to a position in this widget, as plain text.
    [[nodiscard]] QString readingAt(const QPoint& position) const;
    [[nodiscard]] bool isZoomed() const;
    void showAll();

    /// As PNG, SVG, PDF or CSV by the extension, dark on white. Throws `InputError` where it cannot.
    void save(const QString& path) const;

    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override;

signals:
    /// A click, with the nearest point as positions in `Chart::series` and in that series.
    void pointClicked(int series, int point);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void changeEvent(QEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    struct State;

    void redraw();
    void showMenu(const QPoint& globalPosition);
    void askAndSave();

    std::unique_ptr<State> m_state;
};

} // namespace feederplan::ui
