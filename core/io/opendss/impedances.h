#pragma once

#include "core/io/opendss/script.h"

#include <complex>
#include <memory>

namespace feederplan::io::opendss {

using Complex = std::complex<double>;

/// The means of a phase matrix's own and mutual terms.
struct PhaseTerms {
    Complex own;
    Complex mutual;

    /// The term of a balanced line that carries the same power with the same drop and loss. The two wires of a
    /// split-phase service are 180 degrees apart, and all others 120.
    [[nodiscard]] Complex balanced(int phases, bool splitPhase) const;
};

/// A line over its whole length.
struct LineConstants {
    int phases = 3;
    PhaseTerms ohm;
    PhaseTerms siemens;
    std::optional<double> lengthKm;
    std::optional<double> amps;
    bool isSwitch = false;
    bool switchResetImpedance = false;
    bool defaultImpedance = true;
};

/// Works out lines from their own values, line codes, or wires and their geometry. Each code is worked out once.
class LineLibrary {
public:
    explicit LineLibrary(const Circuit& circuit);
    ~LineLibrary();

    LineConstants constantsOf(const Object& line);

private:
    struct Known;
    const Circuit& m_circuit;
    std::unique_ptr<Known> m_known;
};

/// A square matrix, row by row.
using Matrix = std::vector<std::vector<Complex>>;

/// Kron's reduction: takes out a conductor that is at earth potential.
void eliminate(Matrix& matrix, size_t conductor);

/// For each metre, with the neutrals and shields eliminated.
struct GeometryConstants {
    Matrix ohm;
    Matrix siemens;
    std::optional<double> amps;
};

/// Of a line geometry, or of a line that gives a spacing and its wires. Uses the modified Carson equations.
GeometryConstants geometryConstants(const Circuit& circuit, const Object& object);

} // namespace feederplan::io::opendss
