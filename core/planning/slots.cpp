#include "core/planning/slots.h"

#include "core/planning/purchases.h"
#include "core/planning/site_rules.h"
#include "core/study/finance.h"
#include "core/study/text.h"

#include <map>

namespace feederplan::planning {

namespace {

/// What is at a site before the planner chooses anything.
struct Settled {
    double existingSize = 0;
    double existingKwh = 0;
    bool pinned = false;
};

using SettledAt = std::map<std::pair<QString, QString>, Settled>; ///< By type and site.

int wholeSteps(double room, double step)
{
    return static_cast<int>(std::clamp(std::floor(room / step + 1e-9), 0.0, 1e9));
}

Steps stepsBetween(double least, double most, double step, double there, bool mayStay = false)
{
    // A store that stands there already may gain power alone, or energy alone.
    return {step,
            std::max(mayStay && there > 0 ? 0 : 1,
                     static_cast<int>(std::clamp(std::ceil((least - there) / step - 1e-9), 0.0, 1e9))),
            wholeSteps(most - there, step)};
}

void setSizes(const DeviceType& type, const Settled& settled, Slot& slot)
{
    if (sitsOnLine(type.kind)) {
        slot.units = {1, 1, settled.existingSize > 0 ? 0 : 1};
    } else if (type.kind != DeviceKind::Storage) {
        slot.units = stepsBetween(0, type.maxUnitsPerSite * type.unitSize, type.unitSize, settled.existingSize);
    } else {
        const StorageTraits& storage = type.storage;
        slot.units =
            stepsBetween(storage.minKw, storage.maxKw, storage.stepKw, settled.existingSize, !storage.durationHours);
        slot.kwhPerKw = storage.durationHours.value_or(0);
        if (!storage.durationHours) {
            slot.energy = stepsBetween(storage.minKwh, storage.maxKwh, storage.stepKwh, settled.existingKwh, true);
        }
    }
    if (slot.units.least > slot.units.most || slot.energy.least > slot.energy.most) {
        slot.units.most = slot.energy.most = 0;
    }
}

class SlotBuilder {
public:
    SlotBuilder(Problem& problem, const Plan& given) : m_problem(problem), m_inputs(problem.inputs)
    {
        for (const Device& device : m_inputs.existing) {
            Settled& settled = m_settled[{device.type, device.site}];
            settled.existingSize += sitsOnLine(device.kind) ? 1 : device.size;
            settled.existingKwh += device.kwh;
            m_generationKw[device.site] += generates(device.kind) ? device.size : 0;
        }
        for (const Device& device : m_inputs.pinned) {
            m_settled[{device.type, device.site}].pinned = true;
        }
        for (const Device& device : given) {
            m_settled[{device.type, device.site}];
        }
    }

    void addType(int index)
    {
        const DeviceType& type = m_inputs.catalog[index];
        const int sites = sitsOnLine(type.kind) ? count(m_inputs.feeder.lines) : count(m_inputs.feeder.buses);
        const SiteRules rules(m_inputs, type);
        std::optional<Slot> priced;
        for (int site = 0; site < sites; ++site) {
            const QString& name = siteName(m_inputs, type.kind, site);
            const auto settled = m_settled.find({type.name, name});
            const bool known = settled != m_settled.end();
            const bool open = !rules.refusal(site) && !(known && settled->second.pinned);
            if (!open && !known) {
                continue;
            }
            if (!priced || sitsOnLine(type.kind)) {
                priced = price(type, name);
            }
            Slot slot = *priced;
            slot.type = index;
            slot.site = site;
            setSizes(type, known ? settled->second : Settled(), slot);
            if (!open) {
                slot.units.most = slot.energy.most = 0;
            }
            if (slot.buyable() || known) {
                slot.resource = resourceFor(index, site);
                addSitingRules(type, name, slot);
                m_problem.slotTable.push_back(std::move(slot));
            }
        }
    }

private:
    /// The rule with this key, made on first use.
    int rule(const QString& key, const Rule& fresh)
    {
        if (!m_rules.contains(key)) {
            m_rules.insert(key, count(m_problem.rules));
            m_problem.rules.push_back(fresh);
        }
        return m_rules[key];
    }

    Slot price(const DeviceType& type, const QString& site)
    {
        Slot slot;
        for (int year = 1; year <= m_problem.years(); ++year) {
            const Device bySize{type.kind, type.name, site, year, 1, 0};
            const Device byEnergy{type.kind, type.name, site, year, 0, 1};
            const bool stores = type.kind == DeviceKind::Storage;
            slot.cost.push_back({ownershipCost(m_inputs, bySize), stores ? ownershipCost(m_inputs, byEnergy) : 0});
            for (const Budget& budget : m_inputs.budgets) {
                // Replacements make a budget's use depend on the year of purchase, and draw on later years' budgets.
                const bool eachYear = budget.measure == BudgetMeasure::EachYear;
                const bool byYear = budget.measure == BudgetMeasure::Total
                                        ? type.lifetimeYears < m_problem.years()
                                        : budget.measure != BudgetMeasure::YearlyPayments;
                for (int ofYear = eachYear ? year : 0; ofYear <= (eachYear ? m_problem.years() : 0); ++ofYear) {
                    const Rate rate{budgetUse(m_inputs, budget, bySize, ofYear),
                                    stores ? budgetUse(m_inputs, budget, byEnergy, ofYear) : 0};
                    if ((rate.perSize != 0 || rate.perKwh != 0) && (byYear || year == 1)) {
                        const Rule fresh{LimitKind::Budget, budget.name, m_inputs.economics.currency, ofYear,
                                         budget.amount};
                        slot.uses.push_back(
                            {rule(QString::number(ofYear) + ' ' + budget.name, fresh), byYear ? year : 0, rate});
                    }
                }
            }
        }
        return slot;
    }

    void addSitingRules(const DeviceType& type, const QString& site, Slot& slot)
    {
        const Limits& limits = m_inputs.limits;
        const auto countSite = [&](const QString& key, const QString& place, const QString& unit, double allowed,
                                   bool shown) {
            slot.uses.push_back({.rule = rule(key, {LimitKind::Siting, place, unit, 0, allowed, shown}), .perSite = 1});
        };
        if (type.maxSites) {
            countSite("sites " + type.name, type.name, Text::tr("sites"), *type.maxSites, true);
        }
        if (type.kind == DeviceKind::Capacitor && limits.maxCapacitorBanks) {
            countSite("banks", Text::tr("Capacitors"), Text::tr("banks"), *limits.maxCapacitorBanks, true);
        }
        if (type.kind == DeviceKind::Capacitor && limits.oneCapacitorTypePerBus) {
            countSite("bank " + site, Text::tr("Bus %1").arg(site), Text::tr("types of capacitor"), 1, false);
        }
        if (type.kind == DeviceKind::Line) {
            countSite("work " + site, Text::tr("Line %1").arg(site), Text::tr("kinds of work"), 1, false);
        }
        if (generates(type.kind) && limits.maxGenerationKwPerBus) {
            const double room = std::max(0.0, *limits.maxGenerationKwPerBus - m_generationKw.value(site));
            const Rule fresh{LimitKind::Siting, Text::tr("Bus %1").arg(site), Text::tr("kW of new generation"), 0,
                             room};
            slot.uses.push_back({.rule = rule("generation " + site, fresh), .rate = {1, 0}});
        }
    }

    int resourceFor(int index, int site)
    {
        const DeviceType& type = m_inputs.catalog[index];
        int alike = type.kind == DeviceKind::Capacitor ? 0 : index;
        while (m_inputs.catalog[alike].kind != type.kind ||
               m_problem.capabilities[alike] != m_problem.capabilities[index]) {
            ++alike;
        }
        std::vector<Resource>& resources = m_problem.resources;
        const auto [entry, fresh] = m_resources.try_emplace({alike, site}, count(resources));
        if (!fresh) {
            return entry->second;
        }
        Resource resource{.type = alike, .site = site};
        if (type.kind == DeviceKind::Storage) {
            resources.push_back({Role::StoragePower, alike, site});
            resource.role = Role::StorageEnergy;
        } else if (type.kind == DeviceKind::Substation) {
            resource.role = Role::Substation;
        } else if (type.kind == DeviceKind::Switch) {
            resource.role = Role::Switch;
        } else if (type.kind == DeviceKind::Line) {
            const Line after = lineAfter(m_inputs, m_inputs.feeder.lines[site], type);
            const powerflow::Branch& before = m_problem.network.branches[site];
            resource.role = Role::LineWork;
            resource.branch =
                powerflow::compileBranch(after, before.from, before.to, m_inputs.feeder.buses[before.to].nominalKv);
            resource.ratingMva = after.ratingKva.value_or(milp::infinity) / 1000;
        }
        resources.push_back(resource);
        return entry->second;
    }

    Problem& m_problem;
    const Inputs& m_inputs;
    SettledAt m_settled;
    QHash<QString, double> m_generationKw;
    QHash<QString, int> m_rules;
    std::map<std::pair<int, int>, int> m_resources;
};

} // namespace

void addSlots(Problem& problem, const Plan& given)
{
    SlotBuilder builder(problem, given);
    for (int type = 0; type < count(problem.inputs.catalog); ++type) {
        builder.addType(type);
    }
    problem.existing = buildOf(problem, problem.inputs.existing);
    problem.pinned = buildOf(problem, problem.inputs.pinned);
}

} // namespace feederplan::planning
