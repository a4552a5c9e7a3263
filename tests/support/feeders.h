#pragma once

#include "core/study/feeder.h"

#include <cmath>
#include <random>

namespace feederplan::test {

/// The same on every standard library, unlike `std::uniform_real_distribution`.
double uniform(std::mt19937& random, double low, double high);

/// A source at bus "1" and a load at bus "2", at 12.66 kV.
Feeder oneLineFeeder(double rOhm, double xOhm, double loadKw, double loadKvar);

/// A synthetic radial 12.66 kV feeder of about 2.5 MW, with buses named from "1", which has the source.
Feeder randomFeeder(int buses, std::mt19937& random);

} // namespace feederplan::test

#define COMPARE_NEAR(actual, expected, tolerance)                                                                      \
    do {                                                                                                               \
        const double actualValue = (actual);                                                                           \
        const double expectedValue = (expected);                                                                       \
        QVERIFY2(std::abs(actualValue - expectedValue) <= (tolerance),                                                 \
                 qPrintable(QString::asprintf("%.12g is not %.12g", actualValue, expectedValue)));                     \
    } while (false)
