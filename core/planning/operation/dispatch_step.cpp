#include "core/planning/operation/dispatch_step.h"

#include "core/milp/quadratic.h"
#include "core/planning/devices/storage.h"

#include <map>

namespace feederplan::planning {

namespace {

constexpr int maxSweeps = 60;

/// The price of the losses as the limits' multipliers have changed it, averaged over where they occur.
double effectiveLossPrice(const Moment& moment)
{
    const double plain = moment.problem->lossPrice(moment.energyPrice);
    if (moment.tangents.empty()) {
        return plain;
    }
    double priced = 0;
    double lost = 0;
    for (const powerflow::Tree::Link& link : moment.topology->tree().links) {
        const double squared = std::norm(moment.state.current[link.bus]);
        priced += squared * std::abs(dot(link.impedance, plain - moment.energyPrice - moment.price[link.bus]));
        lost += squared * std::abs(link.impedance.real());
    }
    return lost > 0 ? priced / lost : plain;
}

/// The model of one moment while it is being written.
struct Block {
    std::vector<Output> outputs;
    std::vector<int> tangentRows;
};

void addTangentRows(milp::Model& model, const Moment& moment, Block& block)
{
    std::map<int, milp::Variable> excessOf;
    for (const Tangent& tangent : moment.tangents) {
        milp::Expression excess = tangent.constant;
        excess.terms.reserve(2 * moment.units.size() + 1);
        for (int index = 0; index < count(moment.units); ++index) {
            const Unit& unit = moment.units[index];
            const Complex gradient = moment.felt(tangent.gradient, unit.bus, unit.capability);
            excess.add(gradient.real(), block.outputs[index].mw).add(gradient.imag(), block.outputs[index].mvar);
        }
        double most = excess.constant;
        for (const milp::Term& term : excess.terms) {
            const milp::Column& column = model.columns[term.column];
            most += term.coefficient * (term.coefficient > 0 ? column.upper : column.lower);
        }
        const auto [entry, fresh] = excessOf.try_emplace(groupOf(*moment.problem, tangent.limit));
        if (fresh) {
            entry->second = model.addVariable("excess", 0, 0);
            model.addCost(moment.penaltyPrice, entry->second);
        }
        double& upper = model.columns[entry->second.index].upper;
        upper = std::max(upper, 2 * most);
        block.tangentRows.push_back(model.add(std::move(excess) <= entry->second));
    }
}

void addProducts(const milp::Expression& a, const milp::Expression& b, double weight, bool same,
                 std::vector<milp::Curvature>& curvature)
{
    for (const milp::Term& first : a.terms) {
        for (const milp::Term& second : b.terms) {
            if (!same || second.column <= first.column) {
                curvature.push_back({first.column, second.column, weight * first.coefficient * second.coefficient});
            }
        }
    }
}

/// Each unit's own cost, the network's slope, and half the Hessian on the move from the present outputs.
void addObjective(milp::Model& model, const Moment& moment, const Block& block, std::span<const double> hessian,
                  std::vector<milp::Curvature>& curvature)
{
    const int size = count(moment.units);
    for (int i = 0; i < size; ++i) {
        const Unit& unit = moment.units[i];
        const Output& output = block.outputs[i];
        if (output.mw.isConstant() && output.mvar.isConstant()) {
            continue;
        }
        Complex slope = moment.felt(moment.slope, unit.bus, unit.capability) + unit.cost;
        for (int j = 0; j < size; ++j) {
            const Output& other = block.outputs[j];
            const double weight = hessian[i * size + j];
            slope += weight * (Complex(other.mw.constant, other.mvar.constant) - moment.units[j].output);
            if (j <= i && weight != 0) {
                addProducts(output.mw, other.mw, weight, i == j, curvature);
                addProducts(output.mvar, other.mvar, weight, i == j, curvature);
            }
        }
        model.addCost(slope.real(), output.mw);
        model.addCost(slope.imag(), output.mvar);
    }
}

StorageVariables addStore(milp::Model& model, std::span<const Moment> moments, const Store& store)
{
    const Moment& first = moments.front();
    StorageVariables variables =
        addStorage(model, *store.traits, count(moments), first.period->stepHours, store.mw, store.mwh);
    for (int step = 0; step < count(moments); ++step) {
        model.addCost(first.problem->wearPrice(*store.traits), variables.dischargeMw[step]);
        if (!store.direction.empty() && store.direction[step] != 0) {
            model.columns[(store.direction[step] > 0 ? variables.chargeMw : variables.dischargeMw)[step].index].upper =
                0;
        }
    }
    return variables;
}

} // namespace

void Stepper::step(std::span<Moment> moments, std::span<const Store> stores, const Settings& settings)
{
    if (stores.empty() && moments.front().tangents.empty()) {
        descend(moments.front(), settings);
    } else {
        solveProgram(moments, stores, settings);
    }
}

void Stepper::prepare(const Moment& moment, const Settings& settings)
{
    if (m_topology != moment.topology) {
        m_topology = moment.topology;
        m_resistance.assign(moment.state.voltage.size(), {});
    }
    const double root = std::sqrt(2 * settings.damping * std::max(effectiveLossPrice(moment), settings.leastPrice));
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

// With no limit in play, each unit in turn takes its best output given the others.
void Stepper::descend(Moment& moment, const Settings& settings)
{
    prepare(moment, settings);
    const int size = count(moment.units);
    const double leastCurvature = 1e-9 * moment.problem->typicalPrice / moment.problem->peakLoadMw;
    m_gradient.clear();
    for (const Unit& unit : moment.units) {
        m_gradient.push_back(moment.felt(moment.slope, unit.bus, unit.capability) + unit.cost);
    }
    double goal = 0;
    for (int sweep = 0; sweep < maxSweeps; ++sweep) {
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
            return;
        }
    }
    solveProgram({&moment, 1}, {}, settings);
}

void Stepper::solveProgram(std::span<Moment> moments, std::span<const Store> stores, const Settings& settings)
{
    milp::Model model;
    std::vector<milp::Curvature> curvature;
    std::vector<StorageVariables> storage;
    for (const Store& store : stores) {
        storage.push_back(addStore(model, moments, store));
    }
    std::vector<Block> blocks(moments.size());
    for (int step = 0; step < count(moments); ++step) {
        model.stage = step;
        for (const Unit& unit : moments[step].units) {
            blocks[step].outputs.push_back(unit.hasPolygon() ? addOutput(model, *unit.capability, unit.size)
                                                             : addSegment(model, unit.from, unit.to, 1));
        }
        for (int index = 0; index < count(stores); ++index) {
            blocks[step].outputs[stores[index].unit] = {
                storage[index].dischargeMw[step] - storage[index].chargeMw[step], 0};
        }
        prepare(moments[step], settings);
        addObjective(model, moments[step], blocks[step], m_hessian, curvature);
        addTangentRows(model, moments[step], blocks[step]);
    }

    const milp::QpSolution solution = milp::solveQuadratic(model, curvature, 0.01 * settings.tolerance);
    for (int step = 0; step < count(moments); ++step) {
        Moment& moment = moments[step];
        for (int index = 0; index < count(moment.units); ++index) {
            const Output& output = blocks[step].outputs[index];
            moment.units[index].output =
                moment.units[index].nearest({output.mw.valueAt(solution.values), output.mvar.valueAt(solution.values)});
        }
        for (int index = 0; index < count(stores); ++index) {
            Unit& unit = moment.units[stores[index].unit];
            unit.dischargeMw = solution.values[storage[index].dischargeMw[step].index];
            unit.storedMwh = solution.values[storage[index].energyMwh[step].index];
            unit.from = unit.to = unit.output = unit.dischargeMw - solution.values[storage[index].chargeMw[step].index];
        }
        for (int index = 0; index < count(moment.tangents); ++index) {
            const int row = blocks[step].tangentRows[index];
            moment.tangents[index].multiplier = row < 0 ? 0 : std::min(solution.rowPrices[row], moment.penaltyPrice);
        }
    }
}

} // namespace feederplan::planning
