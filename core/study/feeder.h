#pragma once

#include <QString>

#include <optional>
#include <vector>

namespace feederplan {

/// Powers are three-phase totals and voltages are line to line. Names are the stable ids of all elements.
struct Bus {
    QString name;
    double nominalKv = 12.66;
    double loadKw = 0;
    double loadKvar = 0;
    double shuntKw = 0;   ///< Drawn at 1 pu.
    double shuntKvar = 0; ///< Supplied at 1 pu, so a capacitor is positive.
    int customers = 0;
    std::optional<double> x; ///< Place on the diagram; y grows downwards.
    std::optional<double> y;
    /// Whether a type that lists no candidates may go here. Imports clear it on single-phase laterals and services.
    bool isCandidate = true;

    bool operator==(const Bus&) const = default;
};

/// A line or a transformer: an ideal tap at the `from` end, then a pi section in ohms at the `to` bus's voltage.
struct Line {
    QString name;
    QString from;
    QString to;
    double rOhm = 0.5;
    double xOhm = 0.3;
    double susceptanceUs = 0; ///< Whole line, half at each end. Charging is positive.
    double conductanceUs = 0;
    double tapRatio = 1; ///< Off-nominal part only: the buses' nominal voltages give the rest.
    double shiftDeg = 0;
    std::optional<double> ratingKva;
    bool closed = true;
    bool hasSwitch = false; ///< An open line can always be closed; a closed one opens only with a switch.
    bool built = true;      ///< False for a route on which the planner may build.
    QString conductor;
    std::optional<double> lengthKm;
    std::optional<double> failuresPerYear;
    std::optional<double> repairHours;

    [[nodiscard]] bool inService() const { return built && closed; }
    bool operator==(const Line&) const = default;
};

/// A connection to the upstream grid, which holds its bus's voltage and balances the feeder.
struct Source {
    QString name;
    QString bus;
    double voltagePu = 1;
    double angleDeg = 0;
    std::optional<double> ratingKva;

    bool operator==(const Source&) const = default;
};

/// Generation that the planner does not dispatch or price: the same output in every period.
struct Infeed {
    QString name;
    QString bus;
    double kw = 0;
    double kvar = 0;
    std::optional<double> voltagePu; ///< If set, the reactive power is whatever holds this voltage.

    bool operator==(const Infeed&) const = default;
};

struct Conductor {
    QString name;
    double rOhmPerKm = 0.3;
    double xOhmPerKm = 0.35;
    double susceptanceUsPerKm = 0;
    std::optional<double> ratingA;

    bool operator==(const Conductor&) const = default;
};

struct Feeder {
    std::vector<Bus> buses;
    std::vector<Line> lines;
    std::vector<Source> sources;
    std::vector<Infeed> infeeds;

    [[nodiscard]] double loadKw() const;
    [[nodiscard]] double loadKvar() const;
    bool operator==(const Feeder&) const = default;
};

/// Gives a line the impedance and rating of a conductor over its length (1 km where it has none).
void applyConductor(Line& line, const Conductor& conductor, double nominalKv);

} // namespace feederplan
