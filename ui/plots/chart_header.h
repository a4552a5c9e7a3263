#pragma once

#include "ui/plots/chart.h"

#include <QFont>
#include <QRectF>

class QPainter;

namespace feederplan::ui {

/// A chart's title and legend: on one line where they fit, else wrapped.
class ChartHeader {
public:
    ChartHeader(const Chart& chart, const QFont& font, double width);

    [[nodiscard]] double height() const { return m_height; }
    void paint(QPainter& painter, const Colours& colours) const;

private:
    struct Entry {
        int series = 0;
        QString name;
        QRectF area;
    };

    const Chart& m_chart;
    QFont m_font;
    QFont m_titleFont;
    QString m_title;
    std::vector<Entry> m_entries;
    double m_lineHeight;
    double m_height = 0;
};

/// Series of one name take the colour of the first of them.
QColor seriesColour(const Chart& chart, int series, const Colours& colours);

} // namespace feederplan::ui
