#include "core/io/opendss/impedances.h"

#include "core/study/named.h"

#include <numbers>

namespace feederplan::io::opendss {

namespace {

constexpr double metresPerKft = 304.8;

PhaseTerms meansOf(const Matrix& matrix)
{
    PhaseTerms terms;
    const double size = count(matrix);
    for (size_t row = 0; row < matrix.size(); ++row) {
        for (size_t column = 0; column < matrix.size(); ++column) {
            (row == column ? terms.own : terms.mutual) +=
                matrix[row][column] / (row == column ? size : size * (size - 1));
        }
    }
    return terms;
}

/// What lines and line codes have in common: values for each unit of length, by sequence or as matrices.
struct PerLength {
    int phases = 3;
    Complex z1{0.058, 0.1206};
    Complex z0{0.1784, 0.4047};
    double c1 = 3.4; ///< nF
    double c0 = 1.6;
    Matrix ohm; ///< Empty while the sequence values count.
    Matrix nanofarad;
    double metres = 0; ///< The unit of length; 0 for that of the line.
    double hz = 60;
    std::optional<double> amps;
    bool impedanceGiven = false;
    bool capacitanceGiven = false;

    [[nodiscard]] Matrix fromSequence(Complex one, Complex zero) const
    {
        // OpenDSS gives a single phase the positive-sequence value.
        const Complex mutual = phases == 1 ? 0 : (zero - one) / 3.0;
        Matrix matrix(phases, std::vector(phases, mutual));
        for (int i = 0; i < phases; ++i) {
            matrix[i][i] += one;
        }
        return matrix;
    }

    void useMatrices()
    {
        if (ohm.empty()) {
            ohm = fromSequence(z1, z0);
            nanofarad = fromSequence(c1, c0);
        }
    }

    /// A lower triangle or a whole matrix.
    void readMatrix(const Property& property)
    {
        useMatrices();
        const std::vector<double> values = property.numbers();
        const bool full = count(values) == phases * phases;
        if (!full && count(values) != phases * (phases + 1) / 2) {
            throw property.place.error(Text::tr("%1 has %2 values, which do not fit %3 phases")
                                           .arg(property.name)
                                           .arg(values.size())
                                           .arg(phases));
        }
        Matrix& matrix = property.name == u"cmatrix" ? nanofarad : ohm;
        for (int row = 0; row < phases; ++row) {
            for (int column = 0; column <= row; ++column) {
                const double value = values[(full ? row * phases : row * (row + 1) / 2) + column];
                property.name == u"xmatrix" ? matrix[row][column].imag(value) : matrix[row][column].real(value);
                matrix[column][row] = matrix[row][column];
            }
        }
    }

    /// False for a property that is no impedance or capacitance.
    bool apply(const Property& property)
    {
        const QString& name = property.name;
        if (name.endsWith(u"matrix")) {
            readMatrix(property);
        } else if (name.size() == 2 && name[1].isDigit()) {
            Complex& z = name[1] == u'1' ? z1 : z0;
            if (name[0] == u'r' || name[0] == u'x') {
                name[0] == u'r' ? z.real(property.number()) : z.imag(property.number());
            } else {
                (name[1] == u'1' ? c1 : c0) =
                    property.number() * (name[0] == u'b' ? 1e3 / (2 * std::numbers::pi * hz) : 1);
            }
            ohm.clear();
        } else {
            return false;
        }
        (name[0] == u'c' || name[0] == u'b' ? capacitanceGiven : impedanceGiven) = true;
        return true;
    }

    void applyGeneral(const Property& property)
    {
        if (property.name.endsWith(u"phases")) {
            const int wanted = property.whole(1, 12);
            // A line cannot change the phases of its matrices.
            if (wanted != phases && (ohm.empty() || property.name == u"nphases")) {
                phases = wanted;
                ohm.clear();
            }
        } else if (property.name == u"normamps") {
            amps = property.number();
        } else if (property.name == u"basefreq") {
            hz = property.number();
        }
    }
};

PerLength readLineCode(const Object& code, double hz)
{
    PerLength values{.hz = hz};
    int neutral = 0;
    for (const Property& property : code.properties) {
        if (property.name == u"units") {
            values.metres = property.metres();
        } else if (property.name == u"neutral") {
            neutral = property.whole(0, values.phases);
        } else if (property.name == u"kron" && property.yes() && values.phases > 1 && !values.ohm.empty()) {
            const int gone = (neutral > 0 ? std::min(neutral, values.phases) : values.phases) - 1;
            eliminate(values.ohm, gone);
            values.nanofarad.erase(values.nanofarad.begin() + gone);
            for (auto& row : values.nanofarad) {
                row.erase(row.begin() + gone);
            }
            --values.phases;
        } else if (!values.apply(property)) {
            values.applyGeneral(property);
        }
    }
    return values;
}

PerLength fromGeometry(const GeometryConstants& geometry, double hz)
{
    PerLength values{.phases = count(geometry.ohm),
                     .ohm = geometry.ohm,
                     .nanofarad = geometry.siemens,
                     .metres = 1,
                     .hz = hz,
                     .amps = geometry.amps,
                     .impedanceGiven = true,
                     .capacitanceGiven = true};
    for (auto& row : values.nanofarad) {
        for (Complex& value : row) {
            value = 1e9 * value.imag() / (2 * std::numbers::pi * hz);
        }
    }
    return values;
}

} // namespace

Complex PhaseTerms::balanced(int phases, bool splitPhase) const
{
    return phases == 1 ? own : phases == 2 && !splitPhase ? own - mutual / 2.0 : own - mutual;
}

void eliminate(Matrix& matrix, size_t conductor)
{
    const std::vector<Complex> pivot = matrix[conductor];
    matrix.erase(matrix.begin() + static_cast<int>(conductor));
    for (auto& row : matrix) {
        const Complex factor = row[conductor] / pivot[conductor];
        for (size_t column = 0; column < row.size(); ++column) {
            row[column] -= factor * pivot[column];
        }
        row.erase(row.begin() + static_cast<int>(conductor));
    }
}

struct LineLibrary::Known : QHash<const Object*, PerLength> {};

LineLibrary::LineLibrary(const Circuit& circuit) : m_circuit(circuit), m_known(std::make_unique<Known>()) {}

LineLibrary::~LineLibrary() = default;

LineConstants LineLibrary::constantsOf(const Object& line)
{
    const double hz = m_circuit.frequencyHz;
    LineConstants out;
    PerLength values{.hz = hz};
    double length = 1;
    double metres = 0;
    bool spaced = false;
    for (const Property& property : line.properties) {
        const QString& name = property.name;
        if (name == u"linecode" || name == u"geometry") {
            const Object& code =
                m_circuit.named(name == u"geometry" ? "linegeometry" : "linecode", property.text, property.place);
            if (!m_known->contains(&code)) {
                m_known->insert(&code, name == u"geometry" ? fromGeometry(geometryConstants(m_circuit, code), hz)
                                                           : readLineCode(code, hz));
            }
            values = m_known->value(&code);
            spaced = false;
        } else if (name == u"spacing") {
            spaced = true;
        } else if (name == u"length") {
            length = property.number();
        } else if (name == u"units") {
            metres = property.metres();
        } else if (name == u"switch" && property.yes()) {
            out.isSwitch = true;
            out.switchResetImpedance = values.impedanceGiven && std::abs(values.z1 * length) > 0.01;
            values = {.phases = values.phases,
                      .z1 = {1, 1},
                      .z0 = {1, 1},
                      .c1 = 1.1,
                      .c0 = 1,
                      .hz = hz,
                      .amps = values.amps,
                      .impedanceGiven = true,
                      .capacitanceGiven = true};
            length = 0.001;
            metres = 0;
        } else if (values.apply(property)) {
            // A line's own values are for the unit of its length, whatever its code's was.
            values.metres = 0;
            out.switchResetImpedance = false;
        } else {
            values.applyGeneral(property);
        }
    }
    if (spaced) {
        values = fromGeometry(geometryConstants(m_circuit, line), hz);
        values.amps = line.find("normamps") != nullptr ? line.number("normamps", 0) : values.amps;
    }
    values.useMatrices();
    const double units = length * (metres > 0 && values.metres > 0 ? metres / values.metres : 1);
    // The default capacitance is for 1000 ft.
    const double chargedUnits = !values.capacitanceGiven && metres > 0 ? length * metres / metresPerKft : units;
    const auto series = [&](Complex z) { return units * Complex(z.real(), z.imag() * hz / values.hz); };
    const auto shunt = [&](Complex nf) { return Complex(0, chargedUnits * 2e-9 * std::numbers::pi * hz * nf.real()); };
    const PhaseTerms ohm = meansOf(values.ohm);
    const PhaseTerms nanofarad = meansOf(values.nanofarad);
    out.phases = values.phases;
    out.ohm = {series(ohm.own), series(ohm.mutual)};
    out.siemens = {shunt(nanofarad.own), shunt(nanofarad.mutual)};
    if (const double unit = metres > 0 ? metres : values.metres; unit > 0) {
        out.lengthKm = length * unit / 1e3;
    }
    out.amps = values.amps;
    out.defaultImpedance = !values.impedanceGiven;
    return out;
}

} // namespace feederplan::io::opendss
