#pragma once

#include <algorithm>
#include <complex>

namespace feederplan::bounds {

/// Active and reactive power, or a price for each.
using Complex = std::complex<double>;

inline double dot(Complex a, Complex b)
{
    return a.real() * b.real() + a.imag() * b.imag();
}

/// All values from `low` to `high`. Both are finite.
struct Interval {
    double low = 0;
    double high = 0;

    [[nodiscard]] double width() const { return high - low; }
    [[nodiscard]] bool isPoint() const { return high <= low; }
    /// The least of `factor` times a value.
    [[nodiscard]] double least(double factor) const { return factor * (factor > 0 ? low : high); }
    [[nodiscard]] double clamp(double value) const { return std::max(low, std::min(value, high)); }
    [[nodiscard]] Interval squared() const
    {
        const double nearest = clamp(0);
        return {nearest * nearest, std::max(low * low, high * high)};
    }

    void narrow(Interval other) { *this = {std::max(low, other.low), std::min(high, other.high)}; }
    void widen(Interval other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
    Interval& operator+=(Interval other) { return *this = {low + other.low, high + other.high}; }
    bool operator==(const Interval&) const = default;
};

inline Interval exactly(double value)
{
    return {value, value};
}

inline Interval operator+(Interval a, Interval b)
{
    return a += b;
}

inline Interval operator-(Interval a, Interval b)
{
    return {a.low - b.high, a.high - b.low};
}

inline Interval operator*(double factor, Interval a)
{
    return factor >= 0 ? Interval{factor * a.low, factor * a.high} : Interval{factor * a.high, factor * a.low};
}

inline Interval operator*(Interval a, Interval b)
{
    Interval product = a.low * b;
    product.widen(a.high * b);
    return product;
}

/// What is left of a sum of intervals when one of its terms is taken out.
inline Interval withoutTerm(Interval sum, Interval term)
{
    return {sum.low - term.low, sum.high - term.high};
}

/// An interval of active power and one of reactive power.
struct PowerRange {
    Interval mw;
    Interval mvar;

    void narrow(const PowerRange& other)
    {
        mw.narrow(other.mw);
        mvar.narrow(other.mvar);
    }
    PowerRange& operator+=(const PowerRange& other) { return *this = {mw + other.mw, mvar + other.mvar}; }
};

inline PowerRange exactly(Complex power)
{
    return {exactly(power.real()), exactly(power.imag())};
}

inline PowerRange operator+(PowerRange a, const PowerRange& b)
{
    return a += b;
}

inline PowerRange operator-(const PowerRange& a, const PowerRange& b)
{
    return {a.mw - b.mw, a.mvar - b.mvar};
}

inline PowerRange operator*(const PowerRange& a, Interval factor)
{
    return {a.mw * factor, a.mvar * factor};
}

} // namespace feederplan::bounds
