#pragma once

#include "core/powerflow/flow.h"
#include "core/study/periods.h"
#include "core/study/result.h"
#include "ui/plots/table.h"

namespace feederplan::ui {

/// The periods that a chart over time shows: the steps of one day or, where days have one step, those of one year.
struct Stretch {
    std::vector<int> periods;
    QString name; ///< "year 3, Summer"; empty where the study has no other.
    Axis axis;
    std::vector<double> starts; ///< Places on the axis, by position in `periods`.
    std::vector<double> middles;
    QStringList notes;

    /// A series of `value(period)`.
    template <class Value>
    [[nodiscard]] Series series(const QString& label, Shape shape, Ink ink, Value value) const
    {
        Series made{.name = label, .shape = shape, .ink = ink};
        made.x = made.isStepped() ? starts : middles;
        made.notes = notes;
        for (const int period : periods) {
            made.y.push_back(value(period));
        }
        return made;
    }

    /// A chart without series, titled with `subject` and this stretch's name.
    [[nodiscard]] Chart chart(const QString& subject, Axis y) const;
    [[nodiscard]] std::optional<double> placeOf(int period) const;
};

/// A result with what its tables, charts and sentences are made from. It only refers to its arguments.
struct Solved {
    Solved(const Result& solved, const std::vector<powerflow::Flow>& flowsBefore,
           const std::vector<powerflow::Flow>& flowsAfter);

    const Result& result;
    const Inputs& inputs;
    const std::vector<powerflow::Flow>& before; ///< By period.
    const std::vector<powerflow::Flow>& after;
    std::vector<Period> periods;

    [[nodiscard]] int years() const { return inputs.economics.years; }
    /// Whether the year of a purchase is worth showing.
    [[nodiscard]] bool isStaged() const;
    [[nodiscard]] QString currency() const { return inputs.economics.currency; }
    [[nodiscard]] QString money(double amount) const;
    [[nodiscard]] QString exactMoney(double amount) const;
    /// "Price ($)"
    [[nodiscard]] Column moneyColumn(const QString& title) const;
    /// The mean over the years.
    [[nodiscard]] double yearly(const Outcome& outcome, double YearFigures::*figure) const;
    [[nodiscard]] QString when(int period) const;

    /// The period of that year, day and step; else the first of that year, or of all.
    [[nodiscard]] int periodLike(const Period& other) const;
    /// Where doing nothing has its lowest voltage; among equals, that of the highest load.
    [[nodiscard]] int hardestPeriod() const;
    [[nodiscard]] Stretch stretchAround(int period) const;
};

// Words and numbers that the findings share.

/// Bars, unless there are too many pairs of them to tell apart.
Shape barsOrPoints(std::size_t pairs);
/// Whether it holds nothing but zeros and the solver's rounding.
bool isNil(const Series& series);
/// Puts `text` in the place of series that are all nil, whose rounding the axis would blow up.
void clearIfNil(Chart& chart, const QString& text);
QString beforeLabel();
QString afterLabel();
/// What a total covers: "a year", "over 20 years, in present value".
QString costBasisText(const Economics& economics);
/// "bus 18", "line 7-8"
QString siteText(const Device& device);
/// "340 kW", "300 kW / 1,800 kWh", in the user's locale; empty for lines and switches.
QString sizeText(const Device& device);
/// The size of all devices of a kind together, or how many lines or switches; empty where there are none.
QString installedText(const Plan& plan, DeviceKind kind);
/// "Rooftop PV 340 kW at bus 18", with its year where `withYear`.
QString deviceText(const Device& device, bool withYear);
/// "5.0 years", "4 months"
QString paybackText(double years);
/// Money in a table whose largest amount is `scale`: with cents only where all amounts are small.
QString amountText(double amount, double scale);
/// `text` with a plus sign where `value` is above zero and does not show as zero.
QString signedText(double value, const QString& text);
/// The change as a share of `before`. None where that is so small that a percentage would say nothing.
std::optional<double> relativeChange(double before, double after);
/// "-46.0%"; empty without a `relativeChange`.
QString changeText(double before, double after);

} // namespace feederplan::ui
