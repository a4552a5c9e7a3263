#pragma once

#include <cmath>
#include <numbers>
#include <random>

namespace feederplan::scenarios {

/// Seeded draws that are the same on every standard library, unlike those of its distributions.
class Random {
public:
    explicit Random(int seed) : m_engine(static_cast<std::uint64_t>(seed)) {}

    /// From 0 up to, but not including, 1.
    double uniform() { return static_cast<double>(m_engine() >> 11) * 0x1p-53; }
    int below(int bound) { return static_cast<int>(uniform() * bound); }

    double normal()
    {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }

    /// The next value of a standard normal series whose neighbours have this correlation.
    double normalAfter(double previous, double correlation)
    {
        return correlation * previous + std::sqrt(1 - correlation * correlation) * normal();
    }

private:
    std::mt19937_64 m_engine;
};

} // namespace feederplan::scenarios
