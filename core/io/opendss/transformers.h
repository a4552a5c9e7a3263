#pragma once

#include "core/io/opendss/impedances.h"

#include <array>

namespace feederplan::io::opendss {

struct Winding {
    QString bus; ///< With its nodes: "650.1".
    bool delta = false;
    double kv = 12.47;
    double kva = 1000;
    double tap = 1;
    double percentR = 0.2;
    double minTap = 0.9;
    double maxTap = 1.1;
    double tapSteps = 32;
};

struct Transformer {
    const Object* object = nullptr;
    int phases = 3;
    std::vector<Winding> windings{2};
    std::array<double, 3> percentX{7, 35, 30}; ///< Between windings 1 and 2, 1 and 3, 2 and 3.
    Complex percentShunt;
    bool leads = false;

    /// The line-to-line voltage of a balanced system in which the winding has its rated voltage.
    [[nodiscard]] double lineKv(size_t winding) const;
    /// A winding's share of the short-circuit impedance, in per unit of the first winding's rating.
    [[nodiscard]] Complex ownPu(size_t winding) const;
    /// Two half windings in series at one bus, as in an American service transformer.
    [[nodiscard]] bool centreTapped() const;
};

Transformer readTransformer(const Circuit& circuit, const Object& object);

/// "650" of "650.1.2".
QString busOf(const QString& connection);

/// The line-to-line voltage that goes with the rated voltage of something connected so.
double lineToLineKv(double kv, int phases, bool delta, const QString& connection);

bool saysDelta(const QString& text);

} // namespace feederplan::io::opendss
