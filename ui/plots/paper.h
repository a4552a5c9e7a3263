#pragma once

#include "ui/plots/chart.h"

#include <QFont>

#include <memory>

class QPaintDevice;
class QPainter;
class QRectF;

namespace feederplan::ui {

/// The type of reports and saved charts. Its metrics are the same on every screen and on paper.
QFont paperFont(int pixelSize, QFont::Weight weight = QFont::Normal);

/// A painter that can also draw charts, as vectors and dark on white. Sizes suit 96 units to the inch.
class PaperPainter {
public:
    explicit PaperPainter(QPaintDevice& device);
    ~PaperPainter();

    [[nodiscard]] QPainter& painter() const;
    void paintChart(const QRectF& area, const Chart& chart) const;

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace feederplan::ui
