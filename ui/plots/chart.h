#pragma once

#include "core/study/catalog.h"

#include <QByteArray>

class QColor;

namespace feederplan::ui {

struct Colours;

/// A colour by its meaning, so that one chart suits a light screen, a dark one and paper.
struct Ink {
    enum Role { Automatic, Accent, Muted, Text, Good, Warning, Bad, Numbered, OfDevice };

    Role role = Automatic; ///< `Automatic` goes by the series' position in the chart.
    int index = 0;

    static Ink numbered(int number) { return {Numbered, number}; }
    static Ink of(DeviceKind kind) { return {OfDevice, static_cast<int>(kind)}; }
    [[nodiscard]] QColor in(const Colours& colours, int position = 0) const;
    bool operator==(const Ink&) const = default;
};

enum class Shape {
    Line,
    MarkedLine, ///< With a dot at each point.
    Steps,      ///< Each value holds until the next x, and the last for as long as the one before it.
    Points,
    Bars,  ///< Side by side with the chart's other bars.
    Stack, ///< Bars on top of the chart's other stacks; negative values go downwards.
    Band,  ///< Filled between `low` and `y`.
    Ribbon ///< As `Steps`, drawn thick: for a timeline whose y axis has categories.
};

struct Series {
    QString name; ///< Without one, it is left out of the legend.
    Shape shape = Shape::Line;
    std::vector<double> x; ///< Empty means 0, 1, 2 and so on.
    std::vector<double> y; ///< NaN leaves a gap.
    std::vector<double> low;
    Ink ink;
    bool dashed = false;
    bool onSecondAxis = false;
    QStringList notes; ///< By point: what to call it on hover and in CSV, in place of its x.

    [[nodiscard]] bool isStepped() const { return shape == Shape::Steps || shape == Shape::Ribbon; }
    [[nodiscard]] double xAt(std::size_t point) const { return x.empty() ? static_cast<double>(point) : x[point]; }
    bool operator==(const Series&) const = default;
};

enum class Ticks { Numbers, Whole, Clock, Logarithmic }; ///< `Clock` shows hours as "14:00".

struct Axis {
    QString label;
    QString unit;
    Ticks ticks = Ticks::Numbers;
    QStringList categories; ///< Names for 0, 1, 2 and so on, thinned out where they would overlap.
    std::optional<double> min;
    std::optional<double> max;
    bool fromZero = false; ///< Always so under bars.

    [[nodiscard]] QString title() const; ///< "Voltage (pu)"
    /// A position as the user reads it: a category, a time of day, or a number with the unit.
    [[nodiscard]] QString describe(double value) const;
    bool operator==(const Axis&) const = default;
};

/// A dashed level across the chart.
struct LimitLine {
    QString label;
    double value = 0;
    Ink ink{Ink::Bad};
    bool onSecondAxis = false;

    bool operator==(const LimitLine&) const = default;
};

/// All that a chart shows, as plain values. Texts are plain.
struct Chart {
    QString title;
    Axis x;
    Axis y;
    Axis secondY;
    std::vector<Series> series; ///< Later ones are drawn on top. Those of one name share an entry in the legend.
    std::vector<LimitLine> limits;
    std::optional<double> cursor; ///< An upright line, for the current time or the selected bus.
    QString emptyText;            ///< Shown where there are no points.

    [[nodiscard]] bool isEmpty() const;
    bool operator==(const Chart&) const = default;
};

/// One column a series where they share their x values, else one row a point. UTF-8, with decimal points.
QByteArray chartCsv(const Chart& chart);

} // namespace feederplan::ui
