#include "core/planning/search/investments.h"

#include "core/planning/purchases.h"

#include <map>

namespace feederplan::planning {

namespace {

/// For a row that caps two whole numbers, such as the wind and PV units on a bus, adds the edges of the convex hull of
/// its whole points. Without them a fraction of a large unit fills what whole units must leave empty.
void addHull(milp::Model& model, int row)
{
    const auto [fine, coarse] = std::minmax({model.terms(row)[0], model.terms(row)[1]},
                                            [](milp::Term a, milp::Term b) { return a.coefficient < b.coefficient; });
    const double room = model.rows[row].upper;
    if (fine.coefficient <= 0) {
        return;
    }
    std::vector<Complex> hull;
    // With so many units, a fraction of one is of no account.
    constexpr int mostUnits = 1000;
    if (room > mostUnits * coarse.coefficient) {
        return;
    }
    for (int units = 0; units <= model.columns[coarse.column].upper && units * coarse.coefficient <= room + 1e-9;
         ++units) {
        const Complex point(units, std::min(model.columns[fine.column].upper,
                                            std::floor((room - units * coarse.coefficient) / fine.coefficient + 1e-6)));
        while (hull.size() > 1 && dot(outwardNormal(hull.back(), hull[hull.size() - 2]), point - hull.back()) >= 0) {
            hull.pop_back();
        }
        hull.push_back(point);
    }
    for (std::size_t at = 1; at < hull.size(); ++at) {
        const Complex normal = outwardNormal(hull[at], hull[at - 1]);
        model.add(normal.real() * milp::Variable{coarse.column} + normal.imag() * milp::Variable{fine.column} <=
                  dot(normal, hull[at]));
    }
}

} // namespace

Investments::Investments(milp::Model& model, const Problem& problem, double costUnit)
    : m_problem(problem), m_bought(problem.slotTable.size())
{
    std::vector<milp::Expression> used(problem.rules.size());
    for (int index = 0; index < count(problem.slotTable); ++index) {
        const Slot& slot = problem.slotTable[index];
        if (!slot.buyable()) {
            continue;
        }
        Bought& bought = m_bought[index];
        bought.units = addSteps(model, "units", slot.units, index);
        if (slot.energy.most > 0) {
            bought.energy = addSteps(model, "energy_steps", slot.energy, index);
        }
        const milp::Expression present = addPresence(model, slot, bought);
        for (int year = 1; year <= problem.stages(); ++year) {
            model.addCost(1 / costUnit, amount(slot, bought, year, slot.cost[year - 1]));
        }
        for (const RuleUse& use : slot.uses) {
            used[use.rule].add(use.perSite, present);
            for (int year = 1; year <= problem.stages(); ++year) {
                if (use.year == 0 || use.year == year) {
                    used[use.rule] += amount(slot, bought, year, use.rate);
                }
            }
        }
    }
    model.constantCost += ownershipCost(problem, problem.pinned) / costUnit;
    const std::vector<double> byPinned = ruleUse(problem, problem.pinned);
    for (int rule = 0; rule < count(used); ++rule) {
        const double room = std::max(0.0, problem.rules[rule].allowed - byPinned[rule]);
        const double unit = std::max(1.0, room / 100);
        const int row = model.add(std::move(used[rule]) / unit <= room / unit);
        if (row >= 0 && model.terms(row).size() == 2) {
            addHull(model, row);
        }
    }
    addCapacities(model);
    m_slotOfColumn.resize(model.columnCount(), -1);
}

std::vector<milp::Variable> Investments::addSteps(milp::Model& model, const char* name, const Steps& steps, int slot)
{
    std::vector<milp::Variable> byYear;
    for (int year = 1; year <= m_problem.stages(); ++year) {
        byYear.push_back(model.addInteger(name, 0, steps.most));
        m_decisions.push_back(byYear.back().index);
        m_slotOfColumn.resize(model.columnCount(), -1);
        m_slotOfColumn.back() = slot;
        if (year > 1) {
            model.add(byYear[year - 2] <= byYear[year - 1]);
        }
    }
    return byYear;
}

/// Whether the site is ever used, where a rule or a least size needs to know.
milp::Expression Investments::addPresence(milp::Model& model, const Slot& slot, Bought& bought) const
{
    const bool hasLeastSize = slot.units.least > 1 || !bought.energy.empty();
    const bool counted = std::ranges::any_of(slot.uses, [](const RuleUse& use) { return use.perSite != 0; });
    if (!hasLeastSize && (!counted || slot.units.most == 1)) {
        return bought.units.back();
    }
    milp::Variable present;
    for (int at = hasLeastSize ? 0 : m_problem.stages() - 1; at < m_problem.stages(); ++at) {
        present = bought.present.emplace_back(model.addInteger("site", 0, 1));
        model.add(bought.units[at] <= slot.units.most * present);
        model.add(bought.units[at] >= slot.units.least * present);
        if (!bought.energy.empty()) {
            model.add(bought.energy[at] <= slot.energy.most * present);
            model.add(bought.energy[at] >= slot.energy.least * present);
        }
    }
    return present;
}

/// A rate times what is bought in one year.
milp::Expression Investments::amount(const Slot& slot, const Bought& bought, int year, Rate rate) const
{
    milp::Expression sum;
    const auto add = [&](const std::vector<milp::Variable>& byYear, double perStep) {
        if (!byYear.empty() && perStep != 0) {
            sum.add(perStep, byYear[year - 1]);
            sum.add(-perStep, year > 1 ? milp::Expression(byYear[year - 2]) : 0);
        }
    };
    add(bought.units, slot.units.size * (rate.perSize + slot.kwhPerKw * rate.perKwh));
    add(bought.energy, slot.energy.size * rate.perKwh);
    return sum;
}

void Investments::addCapacities(milp::Model& model)
{
    for (int year = 1; year <= m_problem.years(); ++year) {
        m_settled.push_back(capacityIn(m_problem, m_problem.pinned, year));
    }
    for (int at = 0; at < m_problem.stages(); ++at) {
        std::vector<milp::Expression>& chosen = m_chosen.emplace_back(2 * m_problem.resources.size());
        for (int index = 0; index < count(m_bought); ++index) {
            const Slot& slot = m_problem.slotTable[index];
            if (!slot.buyable()) {
                continue;
            }
            chosen[slot.resource].add(slot.units.size * capacityPerSize(m_problem, slot), m_bought[index].units[at]);
            const std::vector<milp::Variable>& present = m_bought[index].present;
            chosen[count(m_problem.resources) + slot.resource] +=
                present.empty() ? m_bought[index].units[at] : present[std::min(at, count(present) - 1)];
            if (!m_bought[index].energy.empty()) {
                chosen[slot.resource + 1].add(slot.energy.size / 1000, m_bought[index].energy[at]);
            } else if (slot.kwhPerKw > 0) {
                chosen[slot.resource + 1].add(slot.kwhPerKw * slot.units.size / 1000, m_bought[index].units[at]);
            }
        }
        // One variable for the banks of a bus keeps every row that uses them short.
        for (milp::Expression& sum : std::span(chosen).first(m_problem.resources.size())) {
            if (sum.terms.size() > 1) {
                double most = 0;
                for (const milp::Term& term : sum.terms) {
                    most += term.coefficient * model.columns[term.column].upper;
                }
                const milp::Variable total = model.addVariable("bank_mvar", 0, most);
                model.add(sum == total);
                m_sums.emplace_back(total, sum);
                sum = total;
            }
        }
    }
}

milp::Expression Investments::capacity(int year, int resource) const
{
    return m_chosen[std::min(year, m_problem.stages()) - 1][resource] + m_settled[year - 1][resource];
}

void Investments::addCapacity(milp::Expression& sum, double factor, int year, int resource) const
{
    sum.add(factor, m_chosen[std::min(year, m_problem.stages()) - 1][resource]);
    sum.constant += resource < count(m_problem.resources) ? factor * m_settled[year - 1][resource] : 0;
}

std::vector<Capacity> Investments::capacitiesAt(std::span<const double> values) const
{
    std::vector<Capacity> capacities = m_settled;
    for (int at = 0; at < count(capacities); ++at) {
        for (int resource = 0; resource < count(capacities[at]); ++resource) {
            const double chosen = m_chosen[std::min(at, m_problem.stages() - 1)][resource].valueAt(values);
            capacities[at][resource] += chosen > 1e-9 ? chosen : 0;
        }
    }
    return capacities;
}

std::vector<std::vector<double>> Investments::sitesAt(std::span<const double> values) const
{
    std::vector<std::vector<double>> sites(m_problem.years());
    for (int at = 0; at < count(sites); ++at) {
        for (const milp::Expression& sum :
             std::span(m_chosen[std::min(at, m_problem.stages() - 1)]).last(m_problem.resources.size())) {
            sites[at].push_back(sum.valueAt(values));
        }
    }
    return sites;
}

std::vector<Capacity> Investments::capacitiesAndSitesAt(std::span<const double> values) const
{
    std::vector<Capacity> capacities = capacitiesAt(values);
    const std::vector<std::vector<double>> sites = sitesAt(values);
    for (int at = 0; at < count(sites); ++at) {
        capacities[at].insert(capacities[at].end(), sites[at].begin(), sites[at].end());
    }
    return capacities;
}

std::vector<Investments::Family> Investments::families() const
{
    using Counts = Family::Counts;
    std::map<std::tuple<int, Counts, int>, std::vector<std::pair<int, int>>> members;
    for (int index = 0; index < count(m_bought); ++index) {
        const Bought& bought = m_bought[index];
        for (const auto& [counts, byYear] : {std::pair{Counts::Units, &bought.units},
                                             {Counts::EnergySteps, &bought.energy},
                                             {Counts::Sites, &bought.present}}) {
            for (int at = 0; at < count(*byYear); ++at) {
                const int stage = at + m_problem.stages() - count(*byYear);
                members[{m_problem.slotTable[index].type, counts, stage}].emplace_back(index, (*byYear)[at].index);
            }
        }
    }
    std::vector<Family> families;
    for (auto& [key, list] : members) {
        families.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), std::move(list)});
    }
    return families;
}

Investments::Amount Investments::amountAt(std::span<const double> values, int slot, int year) const
{
    const Bought& bought = m_bought[slot];
    return {values[bought.units[year - 1].index], bought.energy.empty() ? 0 : values[bought.energy[year - 1].index]};
}

Build Investments::buildAt(std::span<const double> values) const
{
    Build build = m_problem.pinned;
    for (int index = 0; index < count(m_bought); ++index) {
        const Slot& slot = m_problem.slotTable[index];
        Amount before;
        for (int year = 1; year <= count(m_bought[index].units); ++year) {
            const Amount amount = amountAt(values, index, year);
            const double size = std::round(amount.units - before.units) * slot.units.size;
            build.push_back({index, year, size,
                             std::round(amount.energy - before.energy) * slot.energy.size + size * slot.kwhPerKw});
            before = amount;
        }
    }
    return tidied(std::move(build));
}

std::vector<double> Investments::valuesOf(const Build& build) const
{
    std::vector<double> values(m_slotOfColumn.size());
    for (const Purchase& purchase : build) {
        const Slot& slot = m_problem.slotTable[purchase.slot];
        const Bought& bought = m_bought[purchase.slot];
        for (int at = purchase.year - 1; at < count(bought.units); ++at) {
            values[bought.units[at].index] += std::round(purchase.size / slot.units.size);
            if (!bought.present.empty()) {
                values[bought.present[std::min(at, count(bought.present) - 1)].index] = 1;
            }
            if (!bought.energy.empty()) {
                values[bought.energy[at].index] += std::round(purchase.kwh / slot.energy.size);
            }
        }
    }
    return withSums(std::move(values));
}

void Investments::exclude(milp::Model& model, const Build& build) const
{
    const std::vector<double> values = valuesOf(build);
    milp::Expression changes;
    for (const int index : m_decisions) {
        const milp::Variable steps{index};
        const double most = model.columns[index].upper;
        if (values[index] == 0 || values[index] == most) {
            changes += values[index] == 0 ? steps : most - steps;
        } else {
            const milp::Variable more = model.addInteger("more", 0, 1);
            const milp::Variable fewer = model.addInteger("fewer", 0, 1);
            model.add(steps >= (values[index] + 1) * more);
            model.add(steps <= most - (most - values[index] + 1) * fewer);
            changes += more + fewer;
        }
    }
    model.add(std::move(changes) >= 1);
}

std::vector<double> Investments::withSums(std::vector<double> values) const
{
    for (const auto& [total, sum] : m_sums) {
        values[total.index] = sum.valueAt(values);
    }
    return values;
}

} // namespace feederplan::planning
