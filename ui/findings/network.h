#pragma once

#include "ui/findings/solved.h"

// Voltages along the feeder, and what its lines carry.
namespace feederplan::ui {

/// The x axis of a voltage profile: the buses in order, or each branch by its distance from the source.
class Ruler {
public:
    enum class Kind { ByBus, ByDistance };

    /// By bus, unless there are too many to tell apart. A utility's file lists them in no useful order.
    static Kind usualKind(const Feeder& feeder);

    Ruler(const Feeder& feeder, Kind kind);
    explicit Ruler(const Feeder& feeder) : Ruler(feeder, usualKind(feeder)) {}

    /// A line through values by bus, where NaN leaves a gap.
    [[nodiscard]] Series series(const std::vector<double>& byBus, const QString& name, Ink ink) const;
    /// A chart of voltage on this axis, with the limits and no series yet.
    [[nodiscard]] Chart chart(const QString& title, const Limits& limits) const;
    [[nodiscard]] bool byBus() const { return m_kind == Kind::ByBus; }
    /// The bus at a point of a series; empty at a gap.
    [[nodiscard]] QString busAt(int point) const;
    [[nodiscard]] std::optional<double> placeOf(const QString& bus) const;

private:
    Kind m_kind;
    Axis m_axis;
    QStringList m_names;
    std::vector<double> m_places; ///< By bus.
    std::vector<int> m_walk;      ///< The bus at each point, or -1 where the pen lifts.
};

/// By bus, over the periods in which it has supply; NaN where it never has.
struct Envelope {
    Envelope(const std::vector<powerflow::Flow>& flows, int buses);

    std::vector<double> lowest;
    std::vector<double> highest;
};

/// By bus; NaN where it has no supply.
std::vector<double> voltagesOf(const powerflow::Flow& flow);

Chart voltageProfile(const Solved& solved, const Ruler& ruler, int period);
Chart voltageEnvelope(const Solved& solved, const Ruler& ruler);
/// Of one bus, or the feeder's lowest and highest where it has no bus of that name.
Chart voltageOverTime(const Solved& solved, const Stretch& stretch, const QString& bus);

/// A point for each line: its highest loading, in percent where any line has a rating and else in amperes.
Chart loadingChart(const Solved& solved);
/// A point for each line: the energy that it loses in the mean year.
Chart lineLossChart(const Solved& solved);

} // namespace feederplan::ui
