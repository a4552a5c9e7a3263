#pragma once

#include "core/io/opendss/switched_banks.h"

namespace feederplan::io::opendss {

/// A tap changer on a branch of the imported feeder, with the settings of its control.
struct Regulator {
    int line = 0;
    int bus = 0; ///< Whose voltage it measures.
    bool tapsToEnd = true;
    bool measuresToEnd = true;
    double tap = 1;
    Winding limits;
    double voltsPerPu = 120;
    Complex voltsPerKva; ///< The line drop compensation at 1 pu.
    double targetVolts = 120;
    double bandVolts = 3;
};

/// Puts a transformer at the `tapnum` of a control, if that gives one.
void takeTapNumber(const Object& control, Transformer& unit);

/// `line` is the transformer's branch, and `units` the number of single-phase transformers that share it.
Regulator regulatorOf(const Object& control, const Transformer& unit, int line, int units, const BusList& buses);

/// A source behind an impedance, which the feeder's ideal source replaces.
struct WeakSource {
    int source = 0;
    Complex puPerKva;
};

/// Moves the taps, the banks and the sources' voltages to where they settle at nominal load. False where no power flow
/// converges.
bool settleVoltages(Feeder& feeder, std::vector<Regulator>& regulators, std::vector<SwitchedBank>& banks,
                    const std::vector<WeakSource>& sources);

} // namespace feederplan::io::opendss
