#pragma once

#include <QString>

#include <vector>

namespace feederplan::scenarios {

/// Output as a fraction of size against wind speed or irradiance: straight between its points, level beyond them.
struct OutputCurve {
    struct Knot {
        double input = 0;
        double output = 0;

        bool operator==(const Knot&) const = default;
    };

    std::vector<Knot> knots;

    /// Where two points share an input, as at a turbine's cut-out speed, the later one holds from there on.
    [[nodiscard]] double at(double input) const;
    /// Throws `InputError` unless there are two points or more, in rising order of input, with outputs from 0 to 2.
    void check(const QString& name) const;
    bool operator==(const OutputCurve&) const = default;
};

/// Against m/s at the hub: nothing below 3, rising evenly to full output at 12, and nothing from 25.
OutputCurve defaultTurbineCurve();

/// Against W/m²: in proportion, up to full output at 1000.
OutputCurve defaultPvCurve();

/// Reads "3:0,12:1,25:1,25:0". Throws `InputError`.
OutputCurve parseCurve(const QString& text, const QString& name);

/// The speed at the hub for 1 m/s where it was measured, by the one-seventh power law of open country.
double hubSpeedFactor(double measuredAtM, double hubHeightM);

} // namespace feederplan::scenarios
