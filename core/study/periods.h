#pragma once

#include "core/study/inputs.h"

namespace feederplan {

/// One step of one day of one year, with growth applied.
struct Period {
    int year = 1; ///< From 1.
    int day = 0;  ///< Position in `Profiles::days`.
    int step = 0;
    double stepHours = 1;
    double hoursPerYear = 0;
    double loadFactor = 1;
    double reactiveLoadFactor = 1;
    double pricePerMwh = 0;
    double pv = 0;
    double wind = 0;
};

/// All periods by year, then day, then step. Results list their periods in this order.
std::vector<Period> operatingPeriods(const Inputs& inputs);

/// "year 3, Summer, 14:00", leaving out what the study has only one of.
QString describePeriod(const Inputs& inputs, const Period& period);

/// `(1 + growth)^(year - 1)`, times that year's entry of `factors`.
double yearFactor(double growth, const std::vector<double>& factors, int year);

} // namespace feederplan
