#include "core/io/opendss/impedances.h"
#include "core/io/opendss/words.h"
#include "core/study/named.h"

#include <numbers>
#include <utility>

namespace feederplan::io::opendss {

namespace {

constexpr double pi = std::numbers::pi;
constexpr double permittivity = 8.854e-12;
constexpr double earthOhmMetres = 100;
constexpr double gmrOfSolid = 0.7788;
constexpr int mostConductors = 24;

/// In metres and ohms for each metre.
struct Wire {
    double x = 0;
    double height = 0;
    const Object* data = nullptr;
    double resistance = 0;
    double gmr = 0;
    double radius = 0;
    double ringRadius = 0; ///< Of a cable's neutral or shield, about the phase in its middle.
};

double unitOf(const Object& data, const char* property, const char* otherwise = "")
{
    const Property* given = data.find(property) != nullptr ? data.find(property) : data.find(otherwise);
    return given != nullptr && given->metres() > 0 ? given->metres() : 1;
}

void measure(Wire& wire)
{
    const Object& data = *wire.data;
    const double radius = data.number("radius", data.number("diam", 0) / 2) * unitOf(data, "radunits", "gmrunits");
    const double gmr = data.number("gmrac", 0) * unitOf(data, "gmrunits", "radunits");
    wire.radius = radius > 0 ? radius : gmr / gmrOfSolid;
    wire.gmr = gmr > 0 ? gmr : radius * gmrOfSolid;
    wire.resistance = data.number("rac", 1.02 * data.number("rdc", -1)) / unitOf(data, "runits");
    if (wire.gmr <= 0 || wire.resistance < 0) {
        throw data.place.error(Text::tr("%1.%2 needs a resistance, and a radius or GMR").arg(data.kind, data.name));
    }
}

/// The strands or tape around a cable as one conductor, after Kersting.
Wire screenOf(const Wire& core)
{
    const Object& data = *core.data;
    const double unit = unitOf(data, "radunits");
    Wire screen = core;
    if (data.kind == u"cndata") {
        const double strands = data.number("k", 2);
        const double strand = data.need("diastrand").number() * unit;
        const double gmr = data.find("gmrstrand") != nullptr
                               ? data.number("gmrstrand", 0) * unitOf(data, "gmrunits", "radunits")
                               : gmrOfSolid * strand / 2;
        screen.ringRadius = (data.need("diacable").number() * unit - strand) / 2;
        screen.gmr = std::pow(gmr * strands * std::pow(screen.ringRadius, strands - 1), 1 / strands);
        screen.resistance = data.need("rstrand").number() / unitOf(data, "runits") / strands;
    } else {
        constexpr double copperOhmMetres = 2.3718e-8;
        const double diameter = data.need("diashield").number() * unit;
        const double tape = data.need("tapelayer").number() * unit;
        screen.gmr = screen.ringRadius = (diameter - tape) / 2;
        screen.resistance =
            copperOhmMetres / (pi * diameter * tape * std::sqrt(50 / (100 - data.number("tapelap", 20))));
    }
    return screen;
}

void applySpacing(const Object& spacing, std::vector<Wire>& wires, int& phases)
{
    const std::vector<double> x = spacing.need("x").numbers();
    const std::vector<double> height = spacing.need("h").numbers();
    const double unit = spacing.find("units") != nullptr ? unitOf(spacing, "units") : 0.3048;
    wires.resize(spacing.find("nconds") != nullptr ? spacing.need("nconds").whole(1, mostConductors) : 3);
    phases = spacing.find("nphases") != nullptr ? spacing.need("nphases").whole(1, mostConductors) : 3;
    if (x.size() < wires.size() || height.size() < wires.size()) {
        throw spacing.place.error(Text::tr("%1.%2 has fewer places than conductors").arg(spacing.kind, spacing.name));
    }
    for (size_t i = 0; i < wires.size(); ++i) {
        wires[i].x = x[i] * unit;
        wires[i].height = height[i] * unit;
    }
}

std::vector<Wire> wiresOf(const Circuit& circuit, const Object& object, int& phases)
{
    std::vector<Wire> wires(3);
    std::vector<double> units(mostConductors, 0.3048);
    double lastUnit = 0.3048;
    size_t active = 0;
    for (const Property& property : object.properties) {
        const QString& name = property.name;
        if (name == u"nconds") {
            wires.resize(property.whole(1, mostConductors));
            active = 0;
        } else if (name == u"nphases") {
            phases = property.whole(1, mostConductors);
        } else if (name == u"cond") {
            active = property.whole(1, count(wires)) - 1;
            units[active] = lastUnit;
        } else if (name == u"x" || name == u"h") {
            (name == u"x" ? wires[active].x : wires[active].height) = property.number();
        } else if (name == u"units" && object.kind != u"line") {
            units[active] = lastUnit = property.metres() > 0 ? property.metres() : 1;
        } else if (name == u"spacing") {
            applySpacing(circuit.named("linespacing", property.text, property.place), wires, phases);
            std::ranges::fill(units, 1);
            active = 0;
        } else if (name.startsWith(u"wire") || name.contains(u"cable")) {
            const QStringList names = splitArray(property.text);
            // Bare wires that follow cables are their neutrals.
            const bool neutrals = name == u"wires" && wires[0].data != nullptr && wires[0].data->kind != u"wiredata";
            const size_t first = !name.endsWith(u's') ? active : neutrals ? phases : 0;
            for (size_t i = 0; i < static_cast<size_t>(names.size()) && first + i < wires.size(); ++i) {
                wires[first + i].data = &circuit.named(name.startsWith(u'w') ? "wiredata" : name.left(2) + "data",
                                                       names[static_cast<int>(i)], property.place);
            }
        }
    }
    phases = std::min(phases, count(wires));
    for (size_t i = 0; i < wires.size(); ++i) {
        if (wires[i].data == nullptr) {
            throw object.place.error(
                Text::tr("conductor %1 of %2.%3 has no wire").arg(QString::number(i + 1), object.kind, object.name));
        }
        wires[i].x *= units[i];
        wires[i].height *= units[i];
        measure(wires[i]);
    }
    return wires;
}

Matrix inverse(Matrix matrix)
{
    for (size_t pivot = 0; pivot < matrix.size(); ++pivot) {
        const Complex scale = 1.0 / std::exchange(matrix[pivot][pivot], 1);
        for (Complex& value : matrix[pivot]) {
            value *= scale;
        }
        for (size_t row = 0; row < matrix.size(); ++row) {
            const Complex factor = row == pivot ? 0 : std::exchange(matrix[row][pivot], 0);
            for (size_t column = 0; column < matrix.size(); ++column) {
                matrix[row][column] -= factor * matrix[pivot][column];
            }
        }
    }
    return matrix;
}

/// Farads for each metre. A cable's field stays inside its insulation; overhead wires see their images in the earth.
Matrix capacitances(const std::vector<Wire>& wires, int phases)
{
    const bool overhead =
        std::ranges::all_of(wires, [](const Wire& w) { return w.data->kind == u"wiredata" && w.height > 0; });
    const size_t size = overhead ? wires.size() : phases;
    Matrix matrix(size, std::vector<Complex>(size));
    for (size_t i = 0; i < size; ++i) {
        const Wire& a = wires[i];
        for (size_t j = 0; overhead && j < size; ++j) {
            const Wire& b = wires[j];
            const double apart = i == j ? a.radius : std::hypot(a.x - b.x, a.height - b.height);
            matrix[i][j] = std::log(std::hypot(a.x - b.x, a.height + b.height) / apart) / (2 * pi * permittivity);
        }
        if (a.data->kind != u"wiredata") {
            const double outer = a.data->need("diains").number() / 2;
            matrix[i][i] = 2 * pi * permittivity * a.data->number("epsr", 2.3) /
                           std::log(outer / (outer - a.data->need("inslayer").number()));
        }
    }
    while (count(matrix) > phases) {
        eliminate(matrix, matrix.size() - 1);
    }
    return overhead ? inverse(matrix) : matrix;
}

} // namespace

GeometryConstants geometryConstants(const Circuit& circuit, const Object& object)
{
    int phases = 3;
    std::vector<Wire> wires = wiresOf(circuit, object, phases);
    const double omega = 2 * pi * circuit.frequencyHz;
    GeometryConstants out{{}, capacitances(wires, phases), {}};
    for (auto& row : out.siemens) {
        for (Complex& value : row) {
            value *= Complex(0, omega);
        }
    }
    for (size_t i = 0, cores = wires.size(); i < cores; ++i) {
        if (wires[i].data->kind != u"wiredata") {
            wires.push_back(screenOf(wires[i]));
        }
    }
    const double returnDepth = 658.5 * std::sqrt(earthOhmMetres / circuit.frequencyHz);
    for (const Wire& a : wires) {
        auto& row = out.ohm.emplace_back();
        for (const Wire& b : wires) {
            const double apart =
                &a == &b ? a.gmr : std::max({std::hypot(a.x - b.x, a.height - b.height), a.ringRadius, b.ringRadius});
            if (!(apart > 0)) {
                throw object.place.error(
                    Text::tr("two conductors of %1.%2 are in one place").arg(object.kind, object.name));
            }
            row.emplace_back((&a == &b ? a.resistance : 0) + 0.5e-7 * pi * omega,
                             2e-7 * omega * std::log(returnDepth / apart));
        }
    }
    while (count(out.ohm) > phases) {
        eliminate(out.ohm, out.ohm.size() - 1);
    }
    if (const double amps = object.number("normamps", wires[0].data->number("normamps", 0)); amps > 0) {
        out.amps = amps;
    }
    return out;
}

} // namespace feederplan::io::opendss
