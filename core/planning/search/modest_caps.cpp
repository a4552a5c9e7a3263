#include "core/planning/search/modest_caps.h"

namespace feederplan::planning {

namespace {

// For one site, as multiples of the peak load.
constexpr double hugeShare = 4;
constexpr double modestShare = 1.5;
/// A store that lasts longer than a day gains nothing by it.
constexpr double longestHours = 24;

} // namespace

std::optional<Inputs> withModestCaps(const Problem& problem)
{
    const double peakKva = 1000 * problem.peakLoadMw;
    const auto modest = [&](double most, double step) {
        const double steps = std::ceil(modestShare * peakKva / step) + 1;
        return most > hugeShare * peakKva && most > 2 * steps * step ? steps * step : most;
    };
    Catalog catalog = problem.inputs.catalog;
    for (DeviceType& type : catalog) {
        StorageTraits& storage = type.storage;
        if (!type.enabled || sitsOnLine(type.kind) || type.kind == DeviceKind::Substation) {
            continue;
        }
        if (type.kind != DeviceKind::Storage) {
            const double most = modest(type.maxUnitsPerSite * type.unitSize, type.unitSize);
            type.maxUnitsPerSite = static_cast<int>(std::lround(most / type.unitSize));
        } else if (const double mostKw = modest(storage.maxKw, storage.stepKw); mostKw < storage.maxKw) {
            storage.maxKw = std::min(storage.maxKw, storage.minKw + mostKw);
            storage.maxKwh = std::min(storage.maxKwh, storage.minKwh + storage.stepKwh + longestHours * mostKw);
        }
    }
    if (catalog == problem.inputs.catalog) {
        return std::nullopt;
    }
    Inputs inputs = problem.inputs;
    inputs.catalog = std::move(catalog);
    return inputs;
}

} // namespace feederplan::planning
