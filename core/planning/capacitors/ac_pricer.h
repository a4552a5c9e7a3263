#pragma once

#include "core/planning/capacitors/choices.h"
#include "core/powerflow/limit_gauge.h"
#include "core/powerflow/sensitivity.h"
#include "core/study/periods.h"

namespace feederplan::planning::capacitors {

/// `constant + slope . kvar`
struct Plane {
    double constant = 0;
    BySite slope;

    [[nodiscard]] double at(const Choices& choices, const Banks& banks) const
    {
        double value = constant;
        for (const Bank& bank : banks) {
            value += slope[bank.site] * choices.sizes[bank.size].kvar;
        }
        return value;
    }
};

/// The tangent to a limit's excess. Where the excess is convex, no plan above the tangent's zero is within the limit.
struct Cut {
    Plane excess;
    bool convex = false;
};

struct Pricing {
    bool converged = false;
    double cost = 0;   ///< The total, without the banks' own cost.
    double excess = 0; ///< Of the worst limit in any period, in pu; 0 within the limits.
    BySite gradient;
    std::optional<Cut> cut;
};

/// What a kW from the grid throughout a period adds to the total.
double gridCostPerKw(const Inputs& inputs, const Period& period);
double lossChargePerKw(const Inputs& inputs, const Period& period);

/// Prices any kvar at the sites by AC flow in every period.
class AcPricer {
public:
    AcPricer(const Inputs& inputs, const Choices& choices);

    Pricing price(const BySite& kvar, bool withGradient);

    [[nodiscard]] const powerflow::SweepSolver& solver() const { return m_solver; }
    /// By bus, what a resistance of 1 pu costs for each kvar² that passes it, at the voltages last priced.
    [[nodiscard]] std::vector<double> lossWeights() const;
    /// Buses times periods: what one pricing takes.
    [[nodiscard]] double work() const;

private:
    /// Periods with the same load, taken together.
    struct Level {
        std::vector<powerflow::Complex> power;
        double gridCostPerKw = 0;
        double lossChargePerKw = 0;
        powerflow::State state;
    };

    bool solve(Level& level, const BySite& kvar);
    void addGradient(const Level& level, BySite& gradient);
    Cut cutAt(const Level& level, const powerflow::LimitGauge::Reading& reading, const BySite& kvar);

    const Choices& m_choices;
    Feeder m_feeder;
    powerflow::SweepSolver m_solver;
    powerflow::LimitGauge m_gauge;
    powerflow::Sensitivity m_sensitivity;
    std::vector<Level> m_levels;
    double m_fixedCost = 0;
};

} // namespace feederplan::planning::capacitors
