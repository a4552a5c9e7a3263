#pragma once

#include "core/planning/capacitors/choices.h"
#include "core/planning/capacitors/curvature.h"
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

/// The tangent to a limit's excess.
struct Cut {
    Plane excess;
    /// With a bend it is a proof: a plan breaks the limit where the tangent exceeds `leeway + bend * rise`, and
    /// `rise` is the most by which the plan's cost can lie above the cost's tangent at the same sample.
    std::optional<double> bend;
    double leeway = 0;
};

/// Some kvar at the sites, priced by AC flow.
struct Sample {
    BySite kvar;
    double cost = 0;                    ///< The total, without the banks' own cost.
    double excess = 0;                  ///< Of the worst limit in any period, in pu; 0 within the limits.
    BySite gradient;                    ///< Empty unless it was asked for.
    std::optional<Curvature> curvature; ///< Only where it is proven.
    std::optional<Cut> cut;
};

/// What a kW from the grid throughout a period adds to the total.
double gridCostPerKw(const Inputs& inputs, const Period& period);
double lossChargePerKw(const Inputs& inputs, const Period& period);

/// Prices any kvar at the sites by AC flow in every period.
class AcPricer {
public:
    AcPricer(const Inputs& inputs, const Choices& choices);

    /// None where the flow has no solution that the solver can find. A metric asks for proofs with the gradient.
    std::optional<Sample> price(const BySite& kvar, bool withGradient, const Metric* metric = nullptr);

    [[nodiscard]] const powerflow::SweepSolver& solver() const { return m_solver; }
    [[nodiscard]] const std::vector<Span>& spans() const { return m_spans; }
    /// By span, the weights of the metric that best follows the cost around this kvar. None as for `price`.
    std::optional<std::vector<double>> metricWeights(const BySite& kvar);
    /// Buses times periods: what one pricing takes.
    [[nodiscard]] double work() const;

private:
    /// Periods with the same load, taken together.
    struct Level {
        std::vector<powerflow::Complex> power;
        double gridCostPerKw = 0;
        double lossChargePerKw = 0;
        powerflow::State state;
        Remainder remainder; ///< Of its cost, when that was last proven.
    };

    bool solve(Level& level, const BySite& kvar);
    void finishPrices();
    void priceBuses(const Level& level);
    void addGradient(const Level& level, BySite& gradient) const;
    [[nodiscard]] Remainder costRemainder(const Level& level) const;
    [[nodiscard]] double tolerance(int check) const;
    Cut cutAt(const Level& level, const powerflow::LimitGauge::Reading& reading, const BySite& kvar);
    void proveCut(const Level& level, const powerflow::LimitGauge::Reading& reading, Cut& cut) const;

    const Choices& m_choices;
    Feeder m_feeder;
    powerflow::SweepSolver m_solver;
    std::vector<Span> m_spans;
    powerflow::LimitGauge m_gauge;
    powerflow::Sensitivity m_sensitivity;
    std::vector<powerflow::Complex> m_prices; ///< By bus, of the figure last differentiated.
    std::vector<Level> m_levels;
    double m_fixedCost = 0;
    double m_peakLoadPu = 0;
    bool m_ratesCurrent = true;
};

} // namespace feederplan::planning::capacitors
