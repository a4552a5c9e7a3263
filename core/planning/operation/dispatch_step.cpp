#include "core/planning/operation/dispatch_step.h"

namespace feederplan::planning {

namespace {

/// A sweep costs the square of the number of units. Past this much work the program is quicker.
constexpr int maxSweepWork = 40'000;
constexpr int maxSweptUnits = 70;

} // namespace

void Stepper::step(std::span<Moment> moments, std::span<const Store> stores, const StepSettings& settings)
{
    Moment& first = moments.front();
    if (!stores.empty() || !first.tangents.empty() || count(first.units) > maxSweptUnits || !descend(first, settings)) {
        m_program.solve(moments, stores, settings);
    }
}

void Stepper::prepare(const Moment& moment, const StepSettings& settings)
{
    if (m_topology != moment.topology) {
        m_topology = moment.topology;
        m_resistance.assign(moment.state.voltage.size(), {});
    }
    const double lossPrice = moment.energyPrice + moment.problem->inputs.economics.lossPricePerMwh;
    const double root = std::sqrt(2 * settings.damping * std::max(lossPrice, settings.leastPrice));
    m_factor.clear();
    for (const Unit& unit : moment.units) {
        if (m_resistance[unit.bus].empty()) {
            for (const Complex impedance : m_topology->solver.impedanceColumn(unit.bus)) {
                m_resistance[unit.bus].push_back(impedance.real());
            }
        }
        // Each MW also moves the voltage under all other flows, which adds about one more power of 1/V.
        const double squared = std::norm(moment.state.voltage[unit.bus]);
        m_factor.push_back(root * std::sqrt(std::norm(m_topology->tree().noLoad[unit.bus]) / (squared * squared)));
    }
    const int size = count(moment.units);
    m_hessian.resize(static_cast<std::size_t>(size) * size);
    for (int i = 0; i < size; ++i) {
        const std::vector<double>& resistance = m_resistance[moment.units[i].bus];
        for (int j = 0; j <= i; ++j) {
            m_hessian[i * size + j] = m_hessian[j * size + i] =
                m_factor[i] * m_factor[j] * resistance[moment.units[j].bus];
        }
    }
}

// With no limit in play, each unit in turn takes its best output given the others. False if that is too slow.
bool Stepper::descend(Moment& moment, const StepSettings& settings)
{
    prepare(moment, settings);
    const int size = count(moment.units);
    const double leastCurvature = 1e-9 * moment.problem->typicalPrice / moment.problem->peakLoadMw;
    m_gradient.clear();
    for (const Unit& unit : moment.units) {
        m_gradient.push_back(moment.felt(moment.slope, unit.bus, unit.capability) + unit.cost);
    }
    m_start.clear();
    std::ranges::transform(moment.units, std::back_inserter(m_start), &Unit::output);
    double goal = 0;
    for (int sweep = 0; sweep < std::min(60, maxSweepWork / (size * size + 1)); ++sweep) {
        double gap = 0;
        for (int i = 0; i < size; ++i) {
            Unit& unit = moment.units[i];
            const double own = unit.isFixed() ? 0 : dot(m_gradient[i], unit.output) - unit.least(m_gradient[i]);
            gap += own;
            if (own * size < 0.05 * settings.tolerance) {
                continue;
            }
            const double* column = &m_hessian[static_cast<std::size_t>(i) * size];
            const Complex move =
                unit.nearest(unit.output - m_gradient[i] / std::max(column[i], leastCurvature)) - unit.output;
            unit.output += move;
            for (int j = 0; j < size; ++j) {
                m_gradient[j] += column[j] * move;
            }
        }
        // The model is only good to a few percent, so there is no use in solving it much better than that.
        goal = sweep == 0 ? std::max(0.3 * settings.tolerance, 0.01 * gap) : goal;
        if (gap < goal) {
            return true;
        }
    }
    for (int i = 0; i < size; ++i) {
        moment.units[i].output = m_start[i];
    }
    return false;
}

} // namespace feederplan::planning
