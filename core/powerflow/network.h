#pragma once

#include "core/study/feeder.h"

#include <complex>

namespace feederplan::powerflow {

using Complex = std::complex<double>;

/// `std::abs` guards against overflow, which takes several times as long.
inline double magnitude(Complex value)
{
    return std::sqrt(std::norm(value));
}

/// The power that counts as 1 pu.
inline constexpr double baseKva = 1000;

/// Loops of ideal conductors get this impedance, so that their current divides somehow.
inline constexpr double leastImpedancePu = 1e-9;

struct Branch {
    int from = 0;
    int to = 0;
    Complex impedance;
    Complex halfShunt;
    Complex tap = 1;
    bool inService = true;
};

struct Slack {
    int bus = 0;
    Complex voltage = 1;
};

struct HeldVoltage {
    int bus = 0;
    double voltagePu = 1;
};

/// A feeder in per unit, with positions for names. Its lists are in the feeder's order.
struct Network {
    std::vector<Complex> load;
    std::vector<Complex> infeed;
    std::vector<Complex> shunt; ///< The admittance of each bus, without its branches' share.
    std::vector<Branch> branches;
    std::vector<Slack> slacks;
    std::vector<HeldVoltage> held; ///< At most one a bus, and none at a source.

    [[nodiscard]] int busCount() const { return static_cast<int>(load.size()); }
    /// The net power into each bus with the load scaled so.
    void injections(double loadFactor, double reactiveLoadFactor, std::vector<Complex>& power) const;
};

/// Throws `InputError` where an element names a bus that does not exist.
Network compileNetwork(const Feeder& feeder);

Branch compileBranch(const Line& line, int from, int to, double toKv);

} // namespace feederplan::powerflow
