#include "core/planning/whole/whole_model.h"

#include "core/planning/devices/storage.h"
#include "core/planning/operation/limits.h"
#include "core/planning/purchases.h"
#include "core/planning/whole/families.h"
#include "core/study/finance.h"
#include "core/study/text.h"

namespace feederplan::planning {

using milp::Expression;
using milp::Variable;

namespace {

/// A line in a period takes about 20 rows, and with the text of a file some 3 kB.
constexpr double maxLinePeriods = 400'000;

double linePeriodsOf(const Problem& problem)
{
    return 1.0 * count(problem.periods) * count(problem.network.branches);
}

double checkedCostUnit(const Problem& problem, WholeModel::Use use)
{
    if (linePeriodsOf(problem) > maxLinePeriods) {
        throw InputError(
            Text::tr("As one model, this study's %1 lines in %2 periods do not fit in memory: the limit is "
                     "%3 of both multiplied. Use fewer years or days. The decomposition has no such limit.")
                .arg(formatNumber(count(problem.network.branches)), formatNumber(count(problem.periods)),
                     formatNumber(maxLinePeriods)));
    }
    return use == WholeModel::Use::Reading ? 1 : typicalMerit(problem) / 1e4;
}

/// Whether lines that stay closed can form a loop, so that only the angles say how power divides.
bool canBeMeshed(const Problem& problem)
{
    powerflow::Network network = problem.network;
    for (int index = 0; index < count(network.branches); ++index) {
        const Line& line = problem.inputs.feeder.lines[index];
        network.branches[index].inService = line.closed && !(problem.reconfigures && line.hasSwitch);
    }
    return !powerflow::Tree(network).chords.empty();
}

double reachOf(const Problem& problem)
{
    double infeedMva = 0;
    for (int bus = 0; bus < problem.network.busCount(); ++bus) {
        infeedMva += std::abs(problem.network.infeed[bus]) + std::abs(problem.network.shunt[bus]);
    }
    return 4 * (problem.peakLoadMw + infeedMva);
}

} // namespace

bool hasFinePlanes(double linePeriods)
{
    return linePeriods <= 2000;
}

WholeModel::WholeModel(const Problem& problem, Use use)
    : costUnit(checkedCostUnit(problem, use)), curves(use == Use::Bounding), investments(model, problem, costUnit),
      m_problem(problem), m_settings{problem.network, problem.inputs.limits, reachOf(problem),
                                     use == Use::Reading && hasFinePlanes(linePeriodsOf(problem)),
                                     use == Use::Reading && canBeMeshed(problem)},
      m_nominalFlow(losslessFlows(problem.network))
{
    model.constantCost += fixedCost(problem) / costUnit;
    std::vector<Expression> emissionsT(problem.years());
    for (const OperatingDay& day : problem.days) {
        addDay(day, emissionsT[day.year - 1]);
    }
    beginFamily(model, Family::Emissions);
    for (int at = 0; problem.emissionCapT && at < problem.years(); ++at) {
        model.add(std::move(emissionsT[at]) <= *problem.emissionCapT);
    }
}

double WholeModel::carbonPrice(const OperatingDay& day) const
{
    return carbonPricePerT(m_problem.inputs.economics, day.year);
}

void WholeModel::addHourlyCost(const OperatingDay& day, double price, const Expression& amount)
{
    model.addCost(yearWeight(m_problem.inputs, day.year) * day.hours * price / costUnit, amount);
}

void WholeModel::addDay(const OperatingDay& day, Expression& emissionsT)
{
    const std::vector<LineStates> states = addLineStates(model, m_problem, investments, day);
    const std::vector<Store> stores = addStores(day);
    for (int step = 0; step < day.steps; ++step) {
        const Period& period = m_problem.periodsOf(day)[step];
        const LineStates& now = states[std::min(step, count(states) - 1)];
        std::vector<Complex> typicalFlow = m_nominalFlow;
        for (Complex& flow : typicalFlow) {
            flow = {period.loadFactor * flow.real(), period.reactiveLoadFactor * flow.imag()};
        }
        BranchFlow flow(model, curves, m_settings, now.circuits, typicalFlow);
        for (const Store& store : stores) {
            flow.inject(m_problem.resources[store.resource].site, store.mw[step], 0);
        }
        Expression emitted = addDevices(flow, day, period);
        emitted += addSources(flow, day, period);
        addLoads(flow, now, day, period);
        limitReverseFlow(flow);
        flow.finish();
        emissionsT.add(m_problem.emissionCapT ? day.hours : 0, emitted);
    }
}

std::vector<WholeModel::Store> WholeModel::addStores(const OperatingDay& day)
{
    beginFamily(model, Family::Storage);
    const std::span<const Period> periods = m_problem.periodsOf(day);
    std::vector<Store> stores;
    for (int index = 0; index < count(m_problem.resources); ++index) {
        if (m_problem.resources[index].role != Role::StoragePower) {
            continue;
        }
        const StorageTraits& traits = m_problem.typeOf(m_problem.resources[index]).storage;
        const Expression sizeMw = investments.capacity(day.year, index);
        const StorageVariables storage = addStorage(model, traits, day.steps, periods.front().stepHours, sizeMw,
                                                    investments.capacity(day.year, index + 1));
        Store& store = stores.emplace_back(Store{index});
        for (int step = 0; step < day.steps; ++step) {
            store.mw.push_back(storage.dischargeMw[step] - storage.chargeMw[step]);
            addHourlyCost(day, m_problem.wearPrice(traits), storage.dischargeMw[step]);
            // Only where energy is paid for taking does it pay to do both at once.
            if (periods[step].pricePerMwh < 0) {
                const Variable charging = model.addInteger("charging", 0, 1);
                const double mostMw = sizeMw.constant + traits.maxKw / 1000;
                model.add(storage.chargeMw[step] <= mostMw * charging);
                model.add(storage.dischargeMw[step] <= mostMw * (1 - charging));
            }
        }
    }
    return stores;
}

Expression WholeModel::addDevices(BranchFlow& flow, const OperatingDay& day, const Period& period)
{
    beginFamily(model, Family::Output);
    Expression emitted;
    for (int index = 0; index < count(m_problem.resources); ++index) {
        const Resource& resource = m_problem.resources[index];
        const double available = resource.role == Role::Output ? m_problem.available(resource, day, period) : 0;
        if (available <= 0) {
            continue;
        }
        const Capability& capability = m_problem.capabilities[resource.type];
        const Expression size = available * investments.capacity(day.year, index);
        const Output output = addOutput(model, capability, size);
        if (capability.stepMvar > 0) {
            model.add(output.mvar == capability.stepMvar * model.addInteger("bank_steps", 0, milp::infinity));
        }
        flow.inject(resource.site, output.mw,
                    capability.followsVoltage ? flow.timesVoltageSquared(output.mvar, resource.site) : output.mvar);
        const Complex cost = capability.netCost(carbonPrice(day));
        addHourlyCost(day, cost.real(), output.mw);
        addHourlyCost(day, cost.imag(), output.mvar);
        addHourlyCost(day, capability.idleCostPerMwh, size);
        emitted.add(capability.emissionsTPerMwh, output.mw);
    }
    return emitted;
}

Expression WholeModel::addSources(BranchFlow& flow, const OperatingDay& day, const Period& period)
{
    beginFamily(model, Family::Substation);
    const Inputs& inputs = m_problem.inputs;
    const double price = m_problem.energyPrice(period);
    Expression gridMw;
    for (int source = 0; source < count(flow.sources); ++source) {
        const auto& [mw, mvar] = flow.sources[source];
        gridMw += mw;
        if (const std::optional<double> ratingKva = inputs.feeder.sources[source].ratingKva) {
            Expression ratingMva = *ratingKva / 1000;
            for (int index = 0; index < count(m_problem.resources); ++index) {
                const Resource& resource = m_problem.resources[index];
                if (resource.role == Role::Substation && resource.site == m_problem.network.slacks[source].bus) {
                    ratingMva += investments.capacity(day.year, index);
                }
            }
            curves.addCircle(model, mw, mvar, ratingMva);
        }
        if (inputs.limits.powerFactorLagging) {
            model.add(mvar <= tangentOf(*inputs.limits.powerFactorLagging) * mw);
        }
        if (inputs.limits.powerFactorLeading) {
            model.add(-mvar <= tangentOf(*inputs.limits.powerFactorLeading) * mw);
        }
    }
    addHourlyCost(day, price, gridMw);
    // The planes only keep losses from being too low, so here they must never earn money.
    const double lossPrice = std::max(price + inputs.economics.lossPricePerMwh, 1e-3 * m_problem.typicalPrice);
    for (const Expression& lossMw : flow.lineLossMw) {
        addHourlyCost(day, lossPrice - price, lossMw);
    }
    return inputs.economics.gridEmissionsTPerMwh * gridMw;
}

void WholeModel::addLoads(BranchFlow& flow, const LineStates& states, const OperatingDay& day, const Period& period)
{
    beginFamily(model, Family::Supply);
    const std::optional<double> lostLoadPerMwh = m_problem.inputs.economics.lostLoadPerMwh;
    for (int bus = 0; bus < m_problem.network.busCount(); ++bus) {
        const double mw = period.loadFactor * m_problem.network.load[bus].real();
        const double mvar = period.reactiveLoadFactor * m_problem.network.load[bus].imag();
        const Expression cutOff = states.supplied.empty() ? 0 : 1 - states.supplied[bus];
        Expression shed = cutOff;
        if (mw > 0 && lostLoadPerMwh) {
            shed = model.addBetween("shed", cutOff, 1);
            addHourlyCost(day, *lostLoadPerMwh * mw, shed);
        } else if (mw > 0) {
            model.add(cutOff == 0);
        }
        flow.inject(bus, -mw * (1 - shed), -mvar * (1 - shed));
        if (!cutOff.isConstant()) {
            // Without supply, devices that cannot be turned down have nowhere to send their output.
            const Expression most = m_settings.reachMva * cutOff;
            flow.inject(bus, model.addBetween("idle_p", -most, most), model.addBetween("idle_q", -most, most));
        }
    }
}

void WholeModel::limitReverseFlow(const BranchFlow& flow)
{
    // Where lines are switched or built, which way is towards the source is not known beforehand.
    const std::optional<double> mostKw = m_problem.inputs.limits.maxReverseFlowKw;
    if (!mostKw || m_problem.networkVaries) {
        return;
    }
    beginFamily(model, Family::LineRating);
    for (const powerflow::Tree::Link& link : powerflow::Tree(m_problem.network).links) {
        const Expression& sentMw = flow.sentMw[link.branch];
        const bool leadsAway = m_problem.network.branches[link.branch].to == link.bus;
        model.add((leadsAway ? flow.lineLossMw[link.branch] - sentMw : sentMw) <= *mostKw / 1000);
    }
}

} // namespace feederplan::planning
