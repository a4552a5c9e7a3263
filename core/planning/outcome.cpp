#include "core/planning/outcome.h"

#include "core/planning/limit_reports.h"
#include "core/planning/purchases.h"
#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

Costs hourlyCosts(const Economics& economics, const Period& period, const PeriodRecord& record)
{
    Costs costs;
    costs[CostTerm::Energy] = period.pricePerMwh * record.state.gridKw / 1000;
    costs[CostTerm::Running] = record.runningCost;
    costs[CostTerm::Carbon] = carbonPricePerT(economics, period.year) * record.emissionsT;
    costs[CostTerm::Losses] = economics.lossPricePerMwh * record.state.lossKw / 1000;
    costs[CostTerm::Curtailment] = record.curtailmentCost;
    costs[CostTerm::Unserved] = economics.lostLoadPerMwh.value_or(0) * record.state.unservedKw / 1000;
    return costs;
}

void addEnergy(const Problem& problem, const PeriodRecord& record, double hours, YearFigures& year)
{
    const PeriodState& state = record.state;
    year.demandMwh += hours * state.loadKw / 1000;
    year.gridMwh += hours * state.gridKw / 1000;
    year.lossMwh += hours * state.lossKw / 1000;
    year.curtailedMwh += hours * state.curtailedKw / 1000;
    year.unservedMwh += hours * state.unservedKw / 1000;
    year.emissionsT += hours * record.emissionsT;
    year.minVoltagePu = std::min(year.minVoltagePu, state.minVoltagePu);
    year.maxVoltagePu = std::max(year.maxVoltagePu, state.maxVoltagePu);
    for (const UnitRecord& unit : record.units) {
        const DeviceKind kind = problem.typeOf(problem.resources[unit.resource]).kind;
        const double mwh = hours * unit.output.real();
        if (kind == DeviceKind::Storage) {
            (mwh > 0 ? year.dischargedMwh : year.chargedMwh) += std::abs(mwh);
        } else {
            (kind == DeviceKind::Pv ? year.pvMwh : kind == DeviceKind::Wind ? year.windMwh : year.generatorMwh) += mwh;
        }
    }
}

void addOwnership(const Problem& problem, const Plan& plan, YearFigures& year)
{
    const Economics& economics = problem.inputs.economics;
    const double upkeep = existingUpkeep(problem, year.year);
    year.costs[CostTerm::Upkeep] += upkeep * yearWeight(problem.inputs, year.year);
    year.runningCost += upkeep;
    for (const Device& device : plan) {
        const Outlay outlay = outlayOf(problem.inputs, device);
        year.costs += ownershipCosts(problem.inputs, *findNamed(problem.inputs.catalog, device.type), outlay,
                                     device.year, year.year);
        year.capital += device.year == year.year ? outlay.capital : 0;
        year.runningCost += device.year <= year.year ? upkeepInYear(economics, outlay, year.year) : 0;
    }
}

std::vector<Schedule> schedulesOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records)
{
    Build all = build;
    all.insert(all.end(), problem.existing.begin(), problem.existing.end());
    all = tidied(all);
    std::erase_if(all, [&](const Purchase& purchase) {
        const Role role = problem.resources[problem.slotTable[purchase.slot].resource].role;
        return role != Role::Output && role != Role::StoragePower;
    });
    std::vector<Schedule> schedules;
    std::vector<int> scheduleOf;
    for (int index = 0; index < count(all); ++index) {
        if (index == 0 || all[index].slot != all[index - 1].slot) {
            const Device device = deviceOf(problem, all[index]);
            const std::vector<double> zeros(records.size());
            schedules.push_back({device.kind, device.type, device.site, zeros, zeros,
                                 device.kind == DeviceKind::Storage ? zeros : std::vector<double>()});
        }
        scheduleOf.push_back(count(schedules) - 1);
    }
    for (int period = 0; period < count(records); ++period) {
        for (UnitRecord unit : records[period].units) {
            // Banks of several types at a bus are operated as one, and filled in turn here.
            for (int index = 0; index < count(all); ++index) {
                if (problem.slotTable[all[index].slot].resource != unit.resource ||
                    all[index].year > problem.periods[period].year) {
                    continue;
                }
                Schedule& schedule = schedules[scheduleOf[index]];
                const Complex share =
                    schedule.kind == DeviceKind::Capacitor
                        ? Complex(0, std::min(unit.output.imag(), all[index].size / 1000 / unit.outputAtOnePu))
                        : unit.output;
                schedule.kw[period] += 1000 * share.real();
                schedule.kvar[period] += 1000 * share.imag();
                unit.output -= share;
                if (!schedule.storedKwh.empty()) {
                    schedule.storedKwh[period] = 1000 * unit.storedMwh;
                }
            }
        }
    }
    return schedules;
}

} // namespace

Outcome outcomeOf(const Problem& problem, const Build& build, const std::vector<PeriodRecord>& records)
{
    const Economics& economics = problem.inputs.economics;
    Outcome outcome{.plan = planOf(problem, build), .schedules = schedulesOf(problem, build, records)};
    for (int year = 1; year <= problem.years(); ++year) {
        addOwnership(
            problem, outcome.plan,
            outcome.years.emplace_back(YearFigures{.year = year, .minVoltagePu = milp::infinity, .maxVoltagePu = 0}));
    }
    for (const OperatingDay& day : problem.days) {
        YearFigures& year = outcome.years[day.year - 1];
        DayCost& once = outcome.dayCosts.emplace_back(DayCost{day.year, day.day});
        const double weight = yearWeight(problem.inputs, day.year);
        for (int index = day.firstPeriod; index < day.firstPeriod + day.steps; ++index) {
            const Period& period = problem.periods[index];
            const Costs hourly = hourlyCosts(economics, period, records[index]);
            for (int term = 0; term < costTermCount; ++term) {
                year.costs.amounts.at(term) += weight * period.hoursPerYear * hourly.amounts.at(term);
            }
            year.runningCost += period.hoursPerYear * hourly.total();
            once.cost += period.stepHours * hourly.total();
            addEnergy(problem, records[index], period.hoursPerYear, year);
            outcome.periods.push_back(records[index].state);
        }
    }
    for (const YearFigures& year : outcome.years) {
        outcome.costs += year.costs;
    }
    outcome.violations = violationsOf(problem, build, records, outcome.years);
    outcome.existingViolations = existingViolationsOf(problem, records);
    return outcome;
}

} // namespace feederplan::planning
