#include "core/planning/purchases.h"

#include "core/study/finance.h"

namespace feederplan::planning {

namespace {

bool fits(const Steps& steps, double amount)
{
    const double units = amount / steps.size;
    return units > steps.least - 1e-6 && units < steps.most + 1e-6 && std::abs(units - std::round(units)) < 1e-6;
}

} // namespace

const QString& siteName(const Inputs& inputs, DeviceKind kind, int site)
{
    return sitsOnLine(kind) ? inputs.feeder.lines[site].name : inputs.feeder.buses[site].name;
}

Build tidied(Build build)
{
    std::ranges::sort(build);
    Build merged;
    for (const Purchase& purchase : build) {
        if (!merged.empty() && merged.back().slot == purchase.slot && merged.back().year == purchase.year) {
            merged.back().size += purchase.size;
            merged.back().kwh += purchase.kwh;
        } else {
            merged.push_back(purchase);
        }
    }
    // Sums of steps such as 0.1 must not leave two equal builds different.
    for (Purchase& purchase : merged) {
        purchase.size = std::round(purchase.size * 1e7) / 1e7;
        purchase.kwh = std::round(purchase.kwh * 1e7) / 1e7;
    }
    std::erase_if(merged, [](const Purchase& purchase) { return purchase.size == 0 && purchase.kwh == 0; });
    return merged;
}

Build buildOf(const Problem& problem, const Plan& plan)
{
    Build build;
    for (const Device& device : plan) {
        const auto slot = std::ranges::find_if(problem.slotTable, [&](const Slot& candidate) {
            const DeviceType& type = problem.inputs.catalog[candidate.type];
            return type.name == device.type && siteName(problem.inputs, type.kind, candidate.site) == device.site;
        });
        if (slot != problem.slotTable.end()) {
            build.push_back({static_cast<int>(slot - problem.slotTable.begin()), device.year,
                             sitsOnLine(device.kind) ? 1 : device.size,
                             device.kind == DeviceKind::Storage ? device.kwh : 0});
        }
    }
    return tidied(build);
}

Device deviceOf(const Problem& problem, const Purchase& purchase)
{
    const Slot& slot = problem.slotTable[purchase.slot];
    const DeviceType& type = problem.inputs.catalog[slot.type];
    return {type.kind,
            type.name,
            siteName(problem.inputs, type.kind, slot.site),
            purchase.year,
            sitsOnLine(type.kind) ? 0 : purchase.size,
            purchase.kwh};
}

Plan planOf(const Problem& problem, const Build& build)
{
    Plan plan;
    for (const Purchase& purchase : build) {
        plan.push_back(deviceOf(problem, purchase));
    }
    return plan;
}

double capacityPerSize(const Problem& problem, const Slot& slot)
{
    const Role role = problem.resources[slot.resource].role;
    return role == Role::LineWork || role == Role::Switch ? 1 : 1e-3;
}

Capacity capacityIn(const Problem& problem, const Build& build, int year)
{
    Capacity capacity(problem.resources.size());
    for (const Build* purchases : {&problem.existing, &build}) {
        for (const Purchase& purchase : *purchases) {
            if (purchase.year <= year) {
                const Slot& slot = problem.slotTable[purchase.slot];
                capacity[slot.resource] += purchase.size * capacityPerSize(problem, slot);
                if (purchase.kwh != 0) {
                    capacity[slot.resource + 1] += purchase.kwh / 1000;
                }
            }
        }
    }
    return capacity;
}

double ownershipCost(const Problem& problem, const Build& build)
{
    double sum = 0;
    for (const Purchase& purchase : build) {
        sum += purchase.times(problem.slotTable[purchase.slot].cost[purchase.year - 1]);
    }
    return sum;
}

double existingUpkeep(const Problem& problem, int year)
{
    double sum = 0;
    for (const Device& device : problem.inputs.existing) {
        sum += device.year <= year ? upkeepInYear(problem.inputs.economics, outlayOf(problem.inputs, device), year) : 0;
    }
    return sum;
}

double fixedCost(const Problem& problem)
{
    double sum = 0;
    for (int year = 1; year <= problem.years(); ++year) {
        sum += yearWeight(problem.inputs, year) * existingUpkeep(problem, year);
    }
    return sum;
}

std::vector<double> ruleUse(const Problem& problem, const Build& build)
{
    std::vector<double> used(problem.rules.size());
    int lastSlot = -1;
    for (const Purchase& purchase : build) {
        for (const RuleUse& use : problem.slotTable[purchase.slot].uses) {
            if (use.year == 0 || use.year == purchase.year) {
                used[use.rule] += purchase.times(use.rate) + (purchase.slot == lastSlot ? 0 : use.perSite);
            }
        }
        lastSlot = purchase.slot;
    }
    return used;
}

bool sizesFit(const Problem& problem, const Build& build)
{
    Purchase sum{.slot = -1};
    Build fixed;
    for (const Purchase& purchase : build) {
        const Slot& slot = problem.slotTable[purchase.slot];
        if (!slot.buyable()) {
            fixed.push_back(purchase);
            continue;
        }
        sum = sum.slot == purchase.slot ? sum : Purchase{.slot = purchase.slot};
        sum.size += purchase.size;
        sum.kwh += purchase.kwh;
        const bool energyFits =
            slot.energy.most > 0 ? fits(slot.energy, sum.kwh) : std::abs(sum.kwh - slot.kwhPerKw * sum.size) < 1e-6;
        if (purchase.size < 0 || purchase.kwh < 0 || purchase.year < 1 || purchase.year > problem.stages() ||
            !fits(slot.units, sum.size) || !energyFits) {
            return false;
        }
    }
    return fixed == problem.pinned;
}

bool isAllowed(const Problem& problem, const Build& build)
{
    if (!sizesFit(problem, build)) {
        return false;
    }
    const std::vector<double> used = ruleUse(problem, build);
    for (int rule = 0; rule < count(used); ++rule) {
        if (used[rule] > problem.rules[rule].allowed * (1 + 1e-9) &&
            used[rule] > ruleUse(problem, problem.pinned)[rule]) {
            return false;
        }
    }
    return true;
}

} // namespace feederplan::planning
