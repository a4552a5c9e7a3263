#include "core/verify/accounts.h"

#include "core/verify/devices.h"
#include "core/verify/prices.h"

namespace feederplan::verify {

namespace {

/// Two ways to work out one sum differ by less than this share of it, or than a millionth of a unit of money.
constexpr double sumTolerance = 1e-8;
constexpr double leastMoney = 1e-6;

double roundingIn(double sum)
{
    return sumTolerance * std::abs(sum) + leastMoney;
}

bool followsWeather(const Plant& plant)
{
    return plant.type->kind == DeviceKind::Pv || plant.type->kind == DeviceKind::Wind;
}

/// In a collapse all output is scaled down with the load, which is not curtailment.
double curtailedKw(const Subject& subject, const Plant& plant, const SolvedPeriod& solved)
{
    const bool counts = followsWeather(plant) && subject.outcome.periods[solved.period].converged;
    return counts ? std::max(0.0, availableKw(subject, plant, solved) - plant.kw(solved.period)) : 0;
}

} // namespace

Accounts::Accounts(const Subject& subject)
    : m_subject(subject), m_runningTolerance(subject.inputs.economics.years), m_check{.periods = count(subject.steps)}
{
    for (const Device& device : subject.outcome.plan) {
        m_costs += capitalCostsOf(subject, device);
    }
    for (int year = 1; year <= subject.inputs.economics.years; ++year) {
        YearFigures& figures = m_years.emplace_back(YearFigures{.year = year});
        for (const Device& device : subject.outcome.plan) {
            figures.capital += device.year == year ? priceOf(subject, device) : 0;
            figures.runningCost += upkeepOf(subject, device, year);
        }
        for (const Device& device : subject.inputs.existing) {
            figures.runningCost += upkeepOf(subject, device, year);
        }
        m_costs[CostTerm::Upkeep] += figures.runningCost * worthOfYear(subject.inputs, year);
    }
}

PeriodState Accounts::stateOf(const SolvedPeriod& solved) const
{
    const Feeder& feeder = m_subject.inputs.feeder;
    const double factor = m_subject.steps[solved.period].load;
    // Where the flow has no solution, the result's own figures for the network are all that there is.
    PeriodState state = m_subject.outcome.periods[solved.period];
    if (solved.flow.converged) {
        state.gridKw = state.gridKvar = 0;
        for (int source = 0; source < count(feeder.sources); ++source) {
            state.gridKw += solved.flow.sources[source].kw;
            state.gridKvar += solved.flow.sources[source].kvar;
        }
        state.lossKw = solved.flow.lossKw;
        state.minVoltagePu = solved.flow.minVoltagePu;
        state.maxVoltagePu = solved.flow.maxVoltagePu;
    }
    state.loadKw = state.unservedKw = state.curtailedKw = 0;
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        // A negative load is generation, which is not missed where it is cut off.
        const bool supplied = solved.network.sourceOf[bus] >= 0;
        const double kw = factor * (supplied ? feeder.buses[bus].loadKw : std::max(0.0, feeder.buses[bus].loadKw));
        state.loadKw += kw;
        state.unservedKw += supplied ? kw * (1 - state.carriedFraction) : kw;
    }
    for (const Shedding& shed : state.shedding) {
        state.unservedKw += shed.fraction * state.carriedFraction * factor * feeder.buses[shed.bus].loadKw;
    }
    for (const Plant& plant : m_subject.plants) {
        state.curtailedKw += curtailedKw(m_subject, plant, solved);
    }
    return state;
}

void Accounts::compareState(int period, const PeriodState& found, Findings& findings)
{
    using P = PeriodState;
    static const std::array powers{std::pair{Text::tr("Load in kW"), &P::loadKw},
                                   std::pair{Text::tr("Grid power in kW"), &P::gridKw},
                                   std::pair{Text::tr("Grid power in kvar"), &P::gridKvar},
                                   std::pair{Text::tr("Losses in kW"), &P::lossKw},
                                   std::pair{Text::tr("Unserved load in kW"), &P::unservedKw},
                                   std::pair{Text::tr("Curtailment in kW"), &P::curtailedKw}};
    static const std::array voltages{std::pair{Text::tr("Lowest voltage in pu"), &P::minVoltagePu},
                                     std::pair{Text::tr("Highest voltage in pu"), &P::maxVoltagePu}};
    const PeriodState& stated = m_subject.outcome.periods[period];
    const auto when = [&] { return m_subject.when(period); };
    for (const auto& [name, figure] : powers) {
        findings.compare(name, when, stated.*figure, found.*figure,
                         m_subject.powerToleranceKw + voltageTolerancePu * std::abs(found.*figure));
    }
    for (const auto& [name, figure] : voltages) {
        findings.compare(name, when, stated.*figure, found.*figure, voltageTolerancePu);
        m_check.maxVoltageErrorPu = std::max(m_check.maxVoltageErrorPu, std::abs(stated.*figure - found.*figure));
    }
}

void Accounts::book(const SolvedPeriod& solved, const PeriodState& state)
{
    const Economics& economics = m_subject.inputs.economics;
    const Step& step = m_subject.steps[solved.period];
    const double worth = worthOfYear(m_subject.inputs, step.year);
    const double carbonPerT = economics.carbonPricePerT * grown(economics.carbonPriceGrowth, {}, step.year);
    const double mwhPerKw = step.hours / 1000;
    YearFigures& year = m_years[step.year - 1];
    const auto pay = [&](CostTerm term, double kw, double pricePerMwh) {
        const double amount = kw * mwhPerKw * pricePerMwh;
        const double doubt =
            (m_subject.powerToleranceKw + voltageTolerancePu * std::abs(kw)) * mwhPerKw * std::abs(pricePerMwh);
        year.runningCost += amount;
        m_runningTolerance[step.year - 1] += doubt;
        m_costs[term] += worth * amount;
        m_tolerance[term] += worth * doubt;
    };
    const auto release = [&](double kw, double tPerMwh) {
        year.emissionsT += kw * mwhPerKw * tPerMwh;
        pay(CostTerm::Carbon, kw, tPerMwh * carbonPerT);
    };
    pay(CostTerm::Energy, state.gridKw, step.pricePerMwh);
    pay(CostTerm::Losses, state.lossKw, economics.lossPricePerMwh);
    pay(CostTerm::Unserved, state.unservedKw, state.unservedKw != 0 ? economics.lostLoadPerMwh.value_or(0) : 0);
    release(state.gridKw, economics.gridEmissionsTPerMwh);
    for (const Plant& plant : m_subject.plants) {
        const DeviceType& type = *plant.type;
        const double kw = plant.kw(solved.period);
        if (generates(type.kind)) {
            pay(CostTerm::Running, kw, type.generation.costPerMwh);
            pay(CostTerm::Curtailment, curtailedKw(m_subject, plant, solved), type.generation.curtailmentCostPerMwh);
            release(kw, type.generation.emissionsTPerMwh);
        } else if (type.kind == DeviceKind::Storage) {
            pay(CostTerm::Running, std::max(0.0, kw), type.storage.dischargeCostPerMwh);
        } else {
            pay(CostTerm::Running, nominalKvar(plant, solved), type.capacitor.costPerMvarh);
        }
    }
    year.demandMwh += state.loadKw * mwhPerKw;
    year.gridMwh += state.gridKw * mwhPerKw;
    year.lossMwh += state.lossKw * mwhPerKw;
    year.unservedMwh += state.unservedKw * mwhPerKw;
    year.curtailedMwh += state.curtailedKw * mwhPerKw;
}

void Accounts::add(const SolvedPeriod& solved, Findings& findings)
{
    const bool stated = m_subject.outcome.periods[solved.period].converged;
    m_check.unsolvedPeriods += stated && solved.flow.converged ? 0 : 1;
    if (stated && !solved.flow.converged) {
        findings.add(QT_TRANSLATE_NOOP("Text", "The power flow has no solution for these schedules (%1)."),
                     m_subject.when(solved.period));
    }
    const PeriodState state = stateOf(solved);
    compareState(solved.period, state, findings);
    book(solved, state);
}

double Accounts::emissionsToleranceT() const
{
    const Inputs& inputs = m_subject.inputs;
    return m_subject.powerToleranceKw * inputs.profiles.hoursPerYear / 1000 * inputs.economics.gridEmissionsTPerMwh +
           leastMoney;
}

void Accounts::compare(Findings& findings) const
{
    using Y = YearFigures;
    const double toleranceMwh = m_subject.powerToleranceKw * m_subject.inputs.profiles.hoursPerYear / 1000;
    Costs ofYears;
    for (const Y& found : m_years) {
        const Y& stated = m_subject.outcome.years[found.year - 1];
        const auto compare = [&](const QString& name, double Y::*figure, double tolerance) {
            findings.compare(
                name, [&] { return Text::tr("year %1").arg(found.year); }, stated.*figure, found.*figure,
                tolerance + voltageTolerancePu * std::abs(found.*figure));
        };
        compare(Text::tr("Demand in MWh"), &Y::demandMwh, toleranceMwh);
        compare(Text::tr("Energy from the grid in MWh"), &Y::gridMwh, toleranceMwh);
        compare(Text::tr("Losses in MWh"), &Y::lossMwh, toleranceMwh);
        compare(Text::tr("Unserved energy in MWh"), &Y::unservedMwh, toleranceMwh);
        compare(Text::tr("Curtailed energy in MWh"), &Y::curtailedMwh, toleranceMwh);
        compare(Text::tr("Emissions in t"), &Y::emissionsT, emissionsToleranceT());
        compare(Text::tr("Capital"), &Y::capital, leastMoney);
        compare(Text::tr("Running cost"), &Y::runningCost, m_runningTolerance[found.year - 1] + leastMoney);
        ofYears += stated.costs;
    }
    const auto inAll = [] { return Text::tr("in all"); };
    const Costs& stated = m_subject.outcome.costs;
    double rounding = 0;
    for (int index = 0; index < costTermCount; ++index) {
        const auto term = static_cast<CostTerm>(index);
        rounding += roundingIn(m_costs[term]);
        findings.compare(costLabel(term), inAll, stated[term], m_costs[term],
                         m_tolerance[term] + roundingIn(m_costs[term]));
    }
    findings.compare(Text::tr("Total cost"), inAll, stated.total(), m_costs.total(), m_tolerance.total() + rounding);
    findings.compare(Text::tr("The years' shares of the total"), inAll, ofYears.total(), m_costs.total(),
                     m_tolerance.total() + rounding);
}

AcCheck Accounts::summary() const
{
    AcCheck check = m_check;
    check.totalCost = m_costs.total();
    return check;
}

} // namespace feederplan::verify
