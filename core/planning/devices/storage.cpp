#include "core/planning/devices/storage.h"

#include <algorithm>

namespace feederplan::planning {

namespace {

/// Stored energy is worth discharging while its value is below `sell`, and worth buying while it is above `buy`.
struct Thresholds {
    double sell;
    double buy;
};

struct Path {
    double cost = 0;
    int rises = 0;
};

/// Marks the steps in which stored energy is worth more than some level: marking step t costs `slopes[t]`, and each
/// run of marks on the repeating day costs `riseCost`. Returns the cheapest marking.
Path cheapestMarking(std::span<const double> slopes, double riseCost)
{
    const auto cheaper = [](Path a, Path b) { return a.cost <= b.cost ? a : b; };
    Path best{milp::infinity, 0};
    for (const bool endsMarked : {false, true}) {
        Path plain{endsMarked ? milp::infinity : 0, 0};
        Path marked{endsMarked ? 0 : milp::infinity, 0};
        for (const double slope : slopes) {
            const Path rising = cheaper(marked, {plain.cost + riseCost, plain.rises + 1});
            plain = cheaper(plain, marked);
            marked = {rising.cost + slope, rising.rises};
        }
        best = cheaper(best, endsMarked ? marked : plain);
    }
    return best;
}

} // namespace

StorageVariables addStorage(milp::Model& model, const StorageTraits& traits, int steps, double stepHours,
                            const milp::Expression& sizeMw, const milp::Expression& sizeMwh)
{
    const double mostMw = sizeMw.isConstant() ? sizeMw.constant : milp::infinity;
    StorageVariables storage;
    for (int step = 0; step < steps; ++step) {
        storage.chargeMw.push_back(model.addVariable("charge", 0, mostMw));
        storage.dischargeMw.push_back(model.addVariable("discharge", 0, mostMw));
        storage.energyMwh.push_back(model.addBetween("stored", traits.minStateOfCharge * sizeMwh, sizeMwh));
        model.add(storage.chargeMw[step] + storage.dischargeMw[step] <= sizeMw);
    }
    // Energy carries over from step to step, and the day ends where it began.
    for (int step = 0; step < steps; ++step) {
        const auto stored = traits.chargeEfficiency * storage.chargeMw[step];
        const auto drawn = storage.dischargeMw[step] / traits.dischargeEfficiency;
        model.add(storage.energyMwh[step] ==
                  storage.energyMwh[(step + steps - 1) % steps] + stepHours * (stored - drawn));
    }
    return storage;
}

// The dual of the store's LP chooses a value of stored energy for each step. Power earns the margin between that
// and the price, and energy earns each rise of it. The choice splits into one yes-or-no problem for each level.
StorageWorth storageWorth(const StorageTraits& traits, std::span<const double> prices, double stepHours,
                          double wearPerMwh, double durationHours)
{
    const double in = traits.chargeEfficiency;
    const double out = 1 / traits.dischargeEfficiency;
    thread_local std::vector<Thresholds> thresholds;
    thread_local std::vector<double> levels;
    thread_local std::vector<double> slopes;
    thresholds.clear();
    levels.clear();
    for (const double price : prices) {
        // At a negative price the two cross, and the store is never idle.
        const double crossing = (2 * price - wearPerMwh) / (in + out);
        thresholds.push_back({std::min((price - wearPerMwh) / out, crossing), std::max(price / in, crossing)});
        levels.push_back(thresholds.back().sell);
        levels.push_back(thresholds.back().buy);
    }
    std::ranges::sort(levels);

    StorageWorth worth;
    for (const double price : prices) {
        worth.perMw += price - wearPerMwh - out * levels.front();
    }
    const double usable = (1 - traits.minStateOfCharge) / stepHours;
    slopes.resize(prices.size());
    for (std::size_t at = 1; at < levels.size(); ++at) {
        const double thickness = levels[at] - levels[at - 1];
        if (thickness > 0) {
            for (std::size_t step = 0; step < slopes.size(); ++step) {
                slopes[step] = levels[at] <= thresholds[step].sell ? -out : levels[at] > thresholds[step].buy ? in : 0;
            }
            const Path path = cheapestMarking(slopes, usable * durationHours);
            worth.perMw += thickness * (path.cost - path.rises * usable * durationHours);
            worth.perMwh += thickness * path.rises * usable;
        }
    }
    return worth;
}

} // namespace feederplan::planning
