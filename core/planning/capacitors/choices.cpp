#include "core/planning/capacitors/choices.h"

#include "core/powerflow/tree.h"
#include "core/study/finance.h"
#include "core/study/named.h"

#include <cmath>

namespace feederplan::planning::capacitors {

namespace {

constexpr int unlimited = 1000000;
constexpr double budgetTolerance = 1e-6;

std::vector<Size> sizesOf(const Inputs& inputs)
{
    std::vector<Size> sizes;
    for (int index = 0; index < count(inputs.catalog); ++index) {
        const DeviceType& type = inputs.catalog[index];
        for (int units = 1; type.enabled && units <= type.maxUnitsPerSite; ++units) {
            const Device device{.kind = type.kind, .type = type.name, .size = units * type.unitSize};
            Size size{index, device.size, ownershipCost(inputs, device) + runningCost(inputs, device), {}};
            for (const Budget& budget : inputs.budgets) {
                size.budgetUse.push_back(budgetUse(inputs, budget, device));
            }
            sizes.push_back(size);
        }
    }
    std::ranges::stable_sort(sizes, {}, &Size::kvar);
    return sizes;
}

/// The most kvar of a type that may still be bought at a bus. A source's own bus, or one that is no
/// candidate by default, must be named by the type.
double roomKvar(const Inputs& inputs, const DeviceType& type, const Bus& place, bool atSource)
{
    const QString& bus = place.name;
    const auto bans = [&](const Ban& ban) { return ban.site == bus && (ban.type.isEmpty() || ban.type == type.name); };
    if (std::ranges::any_of(inputs.forbidden, bans) ||
        (type.candidates.isEmpty() ? atSource || !place.isCandidate : !type.candidates.contains(bus))) {
        return 0;
    }
    double room = type.maxUnitsPerSite * type.unitSize;
    for (const Plan* devices : {&inputs.existing, &inputs.pinned}) {
        for (const Device& device : *devices) {
            if (device.kind != DeviceKind::Capacitor || device.site != bus) {
                continue;
            }
            if (device.type == type.name ? devices == &inputs.pinned : inputs.limits.oneCapacitorTypePerBus) {
                return 0;
            }
            room -= device.type == type.name ? device.size : 0;
        }
    }
    return room;
}

} // namespace

double runningCost(const Inputs& inputs, const Device& device)
{
    const DeviceType& type = *findNamed(inputs.catalog, device.type);
    const double mvarh = type.kind == DeviceKind::Capacitor ? device.size / 1000 * inputs.profiles.hoursPerYear : 0;
    return mvarh * type.capacitor.costPerMvarh * yearWeight(inputs, 1);
}

Choices::Choices(const Inputs& inputs)
    : sizes(sizesOf(inputs)), banksLeft(inputs.limits.maxCapacitorBanks.value_or(unlimited)),
      oneBankPerSite(inputs.limits.oneCapacitorTypePerBus ||
                     std::ranges::count(inputs.catalog, true, &DeviceType::enabled) == 1),
      followsVoltage(!sizes.empty() && inputs.catalog[sizes.front().type].capacitor.followsVoltage)
{
    const Feeder feeder = feederInYear(inputs, inputs.pinned, 1);
    const powerflow::Tree tree(powerflow::compileNetwork(feeder));
    for (int bus = 0; bus < count(feeder.buses); ++bus) {
        if (!tree.energised(bus)) {
            continue;
        }
        Site site{bus, {}};
        for (int size = 0; size < count(sizes); ++size) {
            if (sizes[size].kvar <=
                roomKvar(inputs, inputs.catalog[sizes[size].type], feeder.buses[bus], tree.linkOf[bus] < 0) + 1e-9) {
                site.sizes.push_back(size);
            }
        }
        if (!site.sizes.empty()) {
            sites.push_back(site);
        }
    }
    for (const DeviceType& type : inputs.catalog) {
        const auto pinned = static_cast<int>(std::ranges::count(inputs.pinned, type.name, &Device::type));
        sitesLeft.push_back(type.maxSites.value_or(unlimited) - pinned);
        banksLeft -= type.kind == DeviceKind::Capacitor ? pinned : 0;
    }
    int roomOfTypes = 0;
    for (int type = 0; type < count(inputs.catalog); ++type) {
        roomOfTypes += inputs.catalog[type].enabled ? std::clamp(sitesLeft[type], 0, count(sites)) : 0;
    }
    banksLeft = std::min({banksLeft, roomOfTypes, oneBankPerSite ? count(sites) : unlimited});
    for (int budget = 0; budget < count(inputs.budgets); ++budget) {
        double left = inputs.budgets[budget].amount + budgetTolerance;
        for (const Device& device : inputs.pinned) {
            left -= budgetUse(inputs, inputs.budgets[budget], device);
        }
        budgetsLeft.push_back(left);
        double least = 1e300;
        for (const Size& size : sizes) {
            least = std::min(least, size.budgetUse[budget]);
        }
        if (least > 0) {
            banksLeft = static_cast<int>(std::clamp<double>(left / least, 0, std::max(banksLeft, 0)));
        }
    }
    banksLeft = std::max(banksLeft, 0);
}

bool Choices::hasRoom(const Banks& banks, int size) const
{
    for (int budget = 0; budget < count(budgetsLeft); ++budget) {
        double used = sizes[size].budgetUse[budget];
        for (const Bank& bank : banks) {
            used += sizes[bank.size].budgetUse[budget];
        }
        if (used > 0 && used > budgetsLeft[budget]) {
            return false;
        }
    }
    const int type = sizes[size].type;
    const auto sameType = std::ranges::count(banks, type, [&](const Bank& bank) { return sizes[bank.size].type; });
    return count(banks) < banksLeft && sameType < sitesLeft[type];
}

bool Choices::siteIsFree(const Banks& banks, const Bank& bank) const
{
    return std::ranges::none_of(banks, [&](const Bank& other) {
        return other.site == bank.site && (oneBankPerSite || sizes[other.size].type == sizes[bank.size].type);
    });
}

bool Choices::allows(const Banks& banks) const
{
    thread_local Banks earlier;
    earlier.clear();
    for (const Bank& bank : banks) {
        if (!hasRoom(earlier, bank.size) || !siteIsFree(earlier, bank)) {
            return false;
        }
        earlier.push_back(bank);
    }
    return true;
}

double Choices::cost(const Banks& banks) const
{
    double total = 0;
    for (const Bank& bank : banks) {
        total += sizes[bank.size].cost;
    }
    return total;
}

BySite Choices::kvarBySite(const Banks& banks) const
{
    BySite kvar(sites.size());
    for (const Bank& bank : banks) {
        kvar[bank.site] += sizes[bank.size].kvar;
    }
    return kvar;
}

Plan Choices::plan(const Inputs& inputs, const Banks& banks) const
{
    Plan devices = inputs.pinned;
    for (const Bank& bank : banks) {
        devices.push_back({.kind = DeviceKind::Capacitor,
                           .type = inputs.catalog[sizes[bank.size].type].name,
                           .site = inputs.feeder.buses[sites[bank.site].bus].name,
                           .size = sizes[bank.size].kvar});
    }
    return devices;
}

} // namespace feederplan::planning::capacitors
